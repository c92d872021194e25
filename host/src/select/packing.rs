//! The best set where there are no margins, so that only neighbours can clash.
//!
//! A set is then a chain of slots in ascending order, each clear of the one before, and dynamic
//! programming finds the best chain.

use super::millihertz::Millihertz;
use super::problem::Problem;
use crate::sort::Sort;
use std::collections::BTreeSet;

/// The most pairs of a slot and a count for which the cheapest chain is worked out: 16 MB, and
/// under a second.
const MAX_STATES: usize = 4_000_000;

/// The largest set of at most `wanted`. If it `is_final`, it is the cheapest of those where that
/// is affordable.
pub(super) fn best_set(problem: &Problem, wanted: usize, is_final: bool) -> Vec<usize> {
    let mut set = largest_set(problem);
    if set.len() <= wanted {
        return set;
    }
    if is_final {
        let places = worth_trying(problem, wanted);
        if wanted.saturating_mul(places.len()) <= MAX_STATES {
            let chain = cheapest_chain(&problem.part(&places), wanted);
            return chain.into_iter().map(|it| places[it]).collect();
        }
    }
    set.order_by(|&a, &b| problem.by_cost(a, b));
    set.truncate(wanted);
    problem.improve(&mut set, &cheapest_first(problem, problem.distances.spacing, wanted));
    set
}

/// Places among which there is a cheapest set of `wanted`.
///
/// A slot crowds at most two of any that are out of one another's reach. So once twice as many of
/// those are found as are wanted, one of them can always stand in for a dearer slot.
fn worth_trying(problem: &Problem, wanted: usize) -> Vec<usize> {
    let apart = cheapest_first(problem, problem.reach(), 2 * wanted);
    let dearest = apart.last().filter(|_| apart.len() == 2 * wanted);
    let is_worth = |&place: &usize| dearest.is_none_or(|&it| problem.by_cost(place, it).is_le());
    (0..problem.slots.len()).filter(is_worth).collect()
}

/// The cheapest of the largest sets that obey the spacing. Margins are ignored.
pub(super) fn largest_set(problem: &Problem) -> Vec<usize> {
    let links = Links::new(problem);
    let mut previous = vec![NONE; problem.slots.len()];
    let ends = links.extend(|place, before| {
        previous[place] = before.last;
        (before.then(problem, place), None)
    });
    let last = ends.into_iter().fold(Chain::EMPTY, Chain::better).last;
    let follow = |last: u32| (last != NONE).then_some(last as usize);
    std::iter::successors(follow(last), |&place| follow(previous[place])).collect()
}

/// Takes each slot that is clear of those taken and `spacing` from them, from the cheapest, until
/// there are `wanted`.
pub(super) fn cheapest_first(problem: &Problem, spacing: Millihertz, wanted: usize) -> Vec<usize> {
    let slots = &problem.slots;
    let mut taken = BTreeSet::<usize>::new();
    let take = |&place: &usize| {
        let neighbours = [taken.range(..place).next_back(), taken.range(place..).next()];
        let crowds = |&other: &usize| slots[other].crowds(&slots[place], spacing);
        !neighbours.into_iter().flatten().any(crowds) && taken.insert(place)
    };
    let mut places = Vec::from_iter(0..slots.len());
    places.order_by(|&a, &b| problem.by_cost(a, b));
    places.into_iter().filter(take).take(wanted).collect()
}

/// The cheapest set of `wanted`, which must fit. Each round makes the chains one slot longer.
fn cheapest_chain(problem: &Problem, wanted: usize) -> Vec<usize> {
    let links = Links::new(problem);
    let mut ends = vec![Chain::EMPTY; problem.slots.len()];
    let mut rounds = Vec::new();
    for _ in 0..wanted {
        let mut previous = vec![NONE; ends.len()];
        ends = links.extend(|place, before| {
            previous[place] = before.last;
            (before.then(problem, place), Some(ends[place]))
        });
        rounds.push(previous);
    }
    let mut last = ends.into_iter().fold(Chain::EMPTY, Chain::better).last;
    let step_back = |previous: &Vec<u32>| {
        let place = last as usize;
        last = previous[place];
        place
    };
    rounds.iter().rev().map(step_back).collect()
}

/// In place of a slot, at the start of a chain.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Chain {
    length: u32,
    cost: f64,
    last: u32,
}

impl Chain {
    const EMPTY: Self = Self { length: 0, cost: 0.0, last: NONE };

    fn then(self, problem: &Problem, place: usize) -> Self {
        let cost = self.cost + problem.slots[place].cost;
        Self { length: self.length + 1, cost, last: place as u32 }
    }

    /// The longer, then the cheaper, then the one that ends lower.
    fn better(self, other: Self) -> Self {
        let wins = (self.length, other.cost, other.last) >= (other.length, self.cost, self.last);
        if wins { self } else { other }
    }
}

/// Which slots can come before which: those that are the spacing below it, and end below it. With
/// unequal widths neither implies the other.
struct Links<'a> {
    problem: &'a Problem,
    /// For each slot, how many end before it ends, and how many end before it starts.
    endings: Vec<(usize, usize)>,
}

impl<'a> Links<'a> {
    fn new(problem: &'a Problem) -> Self {
        let mut highs = Vec::from_iter(problem.slots.iter().map(|slot| slot.high));
        highs.sort();
        let up_to = |frequency| highs.partition_point(|&high| high <= frequency);
        let endings = problem.slots.iter().map(|slot| (up_to(slot.high - 1), up_to(slot.low)));
        Self { problem, endings: endings.collect() }
    }

    /// Gives `step` each slot in turn, with the best chain on offer that can come before it.
    /// `step` returns the slot's result, and what to offer to later slots if not that.
    fn extend(&self, mut step: impl FnMut(usize, Chain) -> (Chain, Option<Chain>)) -> Vec<Chain> {
        let (slots, spacing) = (&self.problem.slots, self.problem.distances.spacing);
        // A Fenwick tree, in order of the high edges, of the offers that are far enough below.
        let mut tree = vec![Chain::EMPTY; slots.len()];
        let (mut results, mut offers, mut entered) = (Vec::new(), Vec::<Chain>::new(), 0);
        for (place, slot) in slots.iter().enumerate() {
            while entered < place && slot.carrier - slots[entered].carrier >= spacing {
                let mut node = self.endings[entered].0;
                while node < tree.len() {
                    tree[node] = tree[node].better(offers[entered]);
                    node |= node + 1;
                }
                entered += 1;
            }
            let (mut best, mut count) = (Chain::EMPTY, self.endings[place].1);
            while count > 0 {
                best = best.better(tree[count - 1]);
                count &= count - 1;
            }
            let (result, offer) = step(place, best);
            results.push(result);
            offers.push(offer.unwrap_or(result));
        }
        results
    }
}
