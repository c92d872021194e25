//! The holes that are named, as candidates come and go.

use super::distances::Distances;
use super::explain::{self, Coordination};
use super::on_air::OnAir;
use super::problem::Problem;
use super::rules::Rules;
use super::search::{self, Effort};
use super::slot::{Candidate, Slot};
use crate::sort::Sort;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The holes that are named, best first.
#[derive(Clone, Debug)]
pub(crate) struct Selection<Id> {
    /// None for all that fit.
    wanted: Option<usize>,
    rules: Rules,
    /// Unless candidates may overlap, or there are rules, the cheapest are the best set.
    may_overlap: bool,
    named: Vec<Id>,
    /// Candidates that are known not to fit beside those that are named.
    shut_out: BTreeSet<Id>,
}

/// How a selection changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Changes<Id> {
    pub(crate) lost: Vec<Id>,
    pub(crate) found: Vec<Id>,
}

impl<Id: Copy + Ord> Selection<Id> {
    /// The caller has run [`Rules::check`] and [`Rules::check_size`].
    pub(crate) fn new(wanted: Option<usize>, rules: Rules) -> Self {
        Self { wanted, rules, may_overlap: true, named: Vec::new(), shut_out: BTreeSet::new() }
    }

    /// The same, told whether any two candidates can ever overlap.
    pub(crate) fn with_overlaps(self, may_overlap: bool) -> Self {
        Self { may_overlap, ..self }
    }

    pub(crate) fn named(&self) -> &[Id] {
        &self.named
    }

    /// Whether it would name more, if more fitted.
    pub(crate) fn wants_more(&self) -> bool {
        self.room() > 0
    }

    /// Names the best set of the candidates that are ready. It is never smaller than what was
    /// named before and is still among them.
    pub(crate) fn choose(&mut self, mut candidates: Vec<Candidate<Id>>, effort: Effort) {
        let before = BTreeSet::from_iter(self.named.drain(..));
        self.shut_out.clear();
        candidates.retain(|it| it.is_ready);
        self.named = self.best_beside(Vec::new(), candidates, &before, effort);
    }

    /// Keeps what is named and still a candidate, and fills up with the best of the others.
    pub(crate) fn update(&mut self, mut candidates: Vec<Candidate<Id>>) -> Changes<Id> {
        let named = BTreeSet::from_iter(self.named.iter().copied());
        let staying = Vec::from_iter(candidates.extract_if(.., |it| named.contains(&it.id)));
        let standing = BTreeSet::from_iter(staying.iter().map(|it| it.id));
        let lost = Vec::from_iter(self.named.extract_if(.., |id| !standing.contains(id)));
        if !lost.is_empty() {
            self.shut_out.clear();
        }
        candidates.retain(|it| it.is_ready && !self.shut_out.contains(&it.id));
        if candidates.is_empty() || !self.wants_more() {
            return Changes { lost, found: Vec::new() };
        }

        let tried = Vec::from_iter(candidates.iter().map(|it| it.id));
        let found = self.best_beside(slots(&staying), candidates, &BTreeSet::new(), Effort::Full);
        self.named.extend(&found);
        // A search that ends short has left nothing that fits.
        if self.wants_more() && found.len() < tried.len() {
            self.shut_out.extend(tried);
        }
        Changes { lost, found }
    }

    /// Ranks what is named afresh, since [`Self::update`] leaves it in the order in which it came.
    pub(crate) fn put_best_first(&mut self, candidates: &[Candidate<Id>]) {
        let ranks = BTreeMap::from_iter(candidates.iter().map(|it| (it.id, it.rank)));
        let rank = |id: &Id| ranks.get(id).copied().unwrap_or(f64::INFINITY);
        self.named.order_by(|a, b| rank(a).total_cmp(&rank(b)).then(a.cmp(b)));
    }

    /// Says how well the named set obeys the rules, and what else would fit. `candidates` are
    /// those last chosen or updated from, and the result gives places in that list.
    pub(crate) fn explain(&self, candidates: &[Candidate<Id>]) -> Coordination {
        let places = BTreeMap::from_iter(candidates.iter().enumerate().map(|(i, it)| (it.id, i)));
        let slot = |place: usize| Slot::new(place, &candidates[place]);
        let named = Vec::from_iter(self.named.iter().filter_map(|id| Some(slot(*places.get(id)?))));
        let is_named: HashSet<_> = named.iter().map(|slot| slot.candidate).collect();
        let is_other = |place: &usize| candidates[*place].is_ready && !is_named.contains(place);
        let others = places.values().copied().filter(is_other).map(slot).collect();
        explain::explain(&self.rules, self.wanted, &named, others)
    }

    /// How many more may be named.
    fn room(&self) -> usize {
        self.wanted.unwrap_or(usize::MAX).min(self.rules.most_carriers()) - self.named.len()
    }

    /// The best of `candidates` to add to `staying`, best first. Those in `before` fit together.
    fn best_beside(
        &self,
        staying: Vec<Slot>,
        mut candidates: Vec<Candidate<Id>>,
        before: &BTreeSet<Id>,
        effort: Effort,
    ) -> Vec<Id> {
        if self.rules.any() || self.may_overlap {
            // The order in which candidates came must not decide between equal sets.
            candidates.order_by_key(|it| it.id);
            let on_air = OnAir::new(&self.rules, staying);
            let problem = Problem::new(slots(&candidates), &on_air, Distances::new(&self.rules));
            let candidate = |place: usize| &candidates[problem.slots[place].candidate];
            let start = (0..problem.slots.len()).filter(|&it| before.contains(&candidate(it).id));
            let set = search::best_set(&problem, self.room(), &Vec::from_iter(start), effort);
            candidates = set.into_iter().map(candidate).cloned().collect();
        }
        candidates.order_by(Candidate::best_first);
        candidates.iter().take(self.room()).map(|it| it.id).collect()
    }
}

fn slots<Id>(candidates: &[Candidate<Id>]) -> Vec<Slot> {
    candidates.iter().enumerate().map(|(place, it)| Slot::new(place, it)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn candidates(ranks: &[(char, f64)]) -> Vec<Candidate<char>> {
        let candidate = |&(id, rank): &(char, f64)| {
            let low_hz = f64::from(u32::from(id));
            Candidate { id, range_hz: low_hz..low_hz + 1.0, rank, is_ready: id != 'x' }
        };
        ranks.iter().map(candidate).collect()
    }

    #[test]
    fn a_lost_hole_is_replaced_by_the_best_that_is_ready_and_the_others_stay() {
        let mut selection = Selection::new(Some(2), Rules::default());
        selection.choose(candidates(&[('a', 3.0), ('b', 1.0), ('c', 2.0)]), Effort::Quick);
        assert_eq!((selection.named(), selection.wants_more()), (&['b', 'c'][..], false));
        let changes =
            selection.update(candidates(&[('a', 3.0), ('c', 9.0), ('d', 2.0), ('x', 0.0)]));
        assert_eq!(changes, Changes { lost: vec!['b'], found: vec!['d'] });
        assert_eq!(selection.named(), ['c', 'd']);
    }
}
