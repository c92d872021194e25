//! The carriers that stay where they are, and which slots they leave.

use super::counts::Counts;
use super::distances::Distances;
use super::locator::Locator;
use super::millihertz::{self, Millihertz};
use super::rules::Rules;
use super::slot::Slot;
use crate::sort::Sort;

/// The carriers that stay where they are.
#[derive(Clone, Debug)]
pub(super) struct OnAir {
    /// In ascending order.
    pub(super) kept: Vec<Millihertz>,
    /// In ascending order, none overlapping another.
    pub(super) named: Vec<Slot>,
}

impl OnAir {
    pub(super) fn new(rules: &Rules, mut named: Vec<Slot>) -> Self {
        let mut kept = Vec::from_iter(rules.kept_hz.iter().copied().map(millihertz::from_hz));
        kept.sort_unstable();
        named.order_by_key(|slot| slot.carrier);
        Self { kept, named }
    }

    pub(super) fn carriers(&self) -> Vec<Millihertz> {
        self.kept.iter().copied().chain(self.named.iter().map(|slot| slot.carrier)).collect()
    }

    /// Whether `slot` overlaps one of them, or is closer to one than `spacing`.
    pub(super) fn crowds(&self, slot: &Slot, spacing: Millihertz) -> bool {
        self.kept_crowd(slot, spacing) || self.named_crowding(slot, spacing).next().is_some()
    }

    fn kept_crowd(&self, slot: &Slot, spacing: Millihertz) -> bool {
        let above = self.kept.partition_point(|&kept| kept < slot.carrier);
        let mut neighbours = self.kept[above.saturating_sub(1)..].iter().take(2);
        neighbours.any(|&kept| slot.overlaps_kept(kept) || (slot.carrier - kept).abs() < spacing)
    }

    /// The places of the named slots that crowd `slot`. A slot cannot reach past a neighbour
    /// without crowding it, so each side ends at the first that does not.
    pub(super) fn named_crowding(
        &self,
        slot: &Slot,
        spacing: Millihertz,
    ) -> impl Iterator<Item = usize> {
        let above = self.named.partition_point(|named| named.carrier < slot.carrier);
        let crowds = move |&place: &usize| self.named[place].crowds(slot, spacing);
        (0..above).rev().take_while(crowds).chain((above..self.named.len()).take_while(crowds))
    }

    /// Those of `slots` that could join them without breaking a margin. Both are in ascending order.
    pub(super) fn clear_of_products(&self, slots: &[Slot], distances: Distances) -> Vec<Slot> {
        if !distances.has_margins() {
            return slots.to_vec();
        }
        let (carriers, locator) = (self.carriers(), Locator::new(slots));
        let mut conflicts = Counts::new(slots.len());
        for (earlier, &carrier) in carriers.iter().enumerate() {
            distances
                .zones(carrier, &carriers[..earlier], |it| conflicts.add(locator.within(it), 1));
        }
        conflicts.zeros().into_iter().map(|place| slots[place]).collect()
    }
}
