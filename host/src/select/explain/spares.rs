//! Channels to fall back on: spares beside the set, and a replacement for each of its carriers.

use super::coordination::Spare;
use crate::select::millihertz;
use crate::select::on_air::OnAir;
use crate::select::packing;
use crate::select::problem::Problem;
use crate::select::slot::Slot;
use crate::select::tally::Tally;
use std::collections::HashMap;

/// As many as a rack of receivers holds.
const MOST_SPARES: usize = 12;

/// Slots that can all be added to what is on the air, best first.
pub(super) fn spares(problem: &Problem) -> Vec<Spare> {
    let set = if problem.distances.has_margins() {
        let mut tally = Tally::new(problem);
        tally.fill_cheapest(MOST_SPARES);
        tally.set().to_vec()
    } else {
        packing::cheapest_first(problem, problem.distances.spacing, MOST_SPARES)
    };
    set.into_iter().map(|place| spare(&problem.slots[place])).collect()
}

/// For each named candidate, the best slot that is clear of it and fits once it is gone. `whole`
/// has only the kept on the air, and the named among its slots.
pub(super) fn replacements(whole: &Problem, on_air: &OnAir) -> HashMap<usize, Spare> {
    let best = if whole.distances.has_margins() {
        under_margins(whole, &on_air.named)
    } else {
        under_spacing(whole, on_air)
    };
    let found = on_air.named.iter().zip(best);
    found.filter_map(|(named, best)| Some((named.candidate, spare(best?)))).collect()
}

/// Takes each named slot out in turn, and sees what opens.
fn under_margins<'a>(whole: &'a Problem, named: &[Slot]) -> Vec<Option<&'a Slot>> {
    let slots = &whole.slots;
    let places: HashMap<_, _> = slots.iter().enumerate().map(|(i, it)| (it.candidate, i)).collect();
    let mut tally = Tally::new(whole);
    let place_of = |slot: &Slot| places.get(&slot.candidate).copied();
    tally.become_set(&Vec::from_iter(named.iter().filter_map(place_of)));
    let replace = |gone: &Slot| {
        let place = place_of(gone)?;
        tally.remove(place);
        let best =
            cheapest(tally.open().into_iter().map(|it| &slots[it]).filter(|it| !it.overlaps(gone)));
        tally.add(place);
        best
    };
    named.iter().map(replace).collect()
}

/// There may be a million named, so this goes once through the slots: each can replace any named
/// one if none crowds it, or else the only one that does.
fn under_spacing<'a>(whole: &'a Problem, on_air: &OnAir) -> Vec<Option<&'a Slot>> {
    let (mut for_any, mut for_each) = (None, vec![None; on_air.named.len()]);
    for slot in &whole.slots {
        let mut crowding = on_air.named_crowding(slot, whole.distances.spacing);
        let best = match (crowding.next(), crowding.next()) {
            (None, _) => &mut for_any,
            (Some(only), None) if !on_air.named[only].overlaps(slot) => &mut for_each[only],
            _ => continue,
        };
        *best = cheapest(best.iter().copied().chain([slot]));
    }
    for_each.into_iter().map(|own| cheapest(own.into_iter().chain(for_any))).collect()
}

fn cheapest<'a>(slots: impl Iterator<Item = &'a Slot>) -> Option<&'a Slot> {
    slots.min_by(|a, b| a.cost.total_cmp(&b.cost))
}

fn spare(slot: &Slot) -> Spare {
    Spare { candidate: slot.candidate, frequency_hz: millihertz::to_hz(slot.carrier) }
}
