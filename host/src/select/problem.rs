//! What is to be solved: the slots that may be named, and what makes one set better than another.

use super::distances::Distances;
use super::millihertz::Millihertz;
use super::on_air::OnAir;
use super::slot::Slot;
use crate::sort::Sort;
use std::cmp::Ordering;

/// A search for carriers to add to those on the air. A set is a list of places in `slots`.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    /// In ascending order of carrier. Any one of them fits beside the carriers on the air.
    pub(super) slots: Vec<Slot>,
    pub(super) on_air: Vec<Millihertz>,
    /// The spacing is at least the narrowest slot's width, since slots may not overlap.
    pub(super) distances: Distances,
}

impl Problem {
    pub(super) fn new(mut slots: Vec<Slot>, on_air: &OnAir, distances: Distances) -> Self {
        slots.retain(|slot| !on_air.crowds(slot, distances.spacing));
        slots.order_by_key(|slot| slot.carrier);
        let slots = on_air.clear_of_products(&slots, distances);
        let least = |side: fn(&Slot) -> Millihertz| slots.iter().map(side).min().unwrap_or(1);
        let spacing = distances.spacing.max(least(Slot::below) + least(Slot::above));
        Self { slots, on_air: on_air.carriers(), distances: Distances { spacing, ..distances } }
    }

    /// The same, with only the slots at `places`, which are in ascending order.
    pub(super) fn part(&self, places: &[usize]) -> Self {
        let slots = places.iter().map(|&place| self.slots[place]).collect();
        Self { slots, on_air: self.on_air.clone(), distances: self.distances }
    }

    /// From the lowest carrier to the highest.
    pub(super) fn span(&self) -> Millihertz {
        self.slots.last().map_or(0, |highest| highest.carrier - self.slots[0].carrier)
    }

    /// No two slots whose carriers are this far apart crowd each other. It is more than the
    /// spacing only if their widths differ.
    pub(super) fn reach(&self) -> Millihertz {
        let most = |side: fn(&Slot) -> Millihertz| self.slots.iter().map(side).max().unwrap_or(0);
        self.distances.spacing.max(most(Slot::below) + most(Slot::above))
    }

    /// Orders places from the cheapest slot to the dearest, and among equals from the lowest.
    pub(super) fn by_cost(&self, a: usize, b: usize) -> Ordering {
        self.slots[a].cost.total_cmp(&self.slots[b].cost).then(a.cmp(&b))
    }

    /// The cheapest of `places`.
    pub(super) fn cheapest(&self, places: &[usize]) -> Option<usize> {
        places.iter().copied().min_by(|&a, &b| self.by_cost(a, b))
    }

    pub(super) fn cost(&self, set: &[usize]) -> f64 {
        set.iter().map(|&place| self.slots[place].cost).sum()
    }

    /// Makes `set` the `best` if it is larger, or as large and cheaper. Says whether it was.
    pub(super) fn improve(&self, best: &mut Vec<usize>, set: &[usize]) -> bool {
        let is_better = match set.len().cmp(&best.len()) {
            Ordering::Equal => self.cost(set) < self.cost(best),
            order => order.is_gt(),
        };
        if is_better {
            set.clone_into(best);
        }
        is_better
    }
}
