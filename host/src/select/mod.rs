//! The best set among the channels that are free. It knows nothing of how they were measured.

/// A free channel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate<Id> {
    pub(crate) id: Id,
    /// The lower, the better.
    pub(crate) rank: f64,
    /// It may be newly named. One that is not stays named if it already is.
    pub(crate) is_ready: bool,
}

/// The holes that are named, best first.
#[derive(Clone, Debug)]
pub(crate) struct Selection<Id> {
    /// None for all that there are.
    wanted: Option<usize>,
    named: Vec<Id>,
}

/// How a selection changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Changes<Id> {
    pub(crate) lost: Vec<Id>,
    pub(crate) found: Vec<Id>,
}

impl<Id: Copy + Ord> Selection<Id> {
    pub(crate) fn new(wanted: Option<usize>) -> Self {
        Self { wanted, named: Vec::new() }
    }

    pub(crate) fn named(&self) -> &[Id] {
        &self.named
    }

    /// Whether it would name more, if there were more.
    pub(crate) fn wants_more(&self) -> bool {
        self.wanted.is_none_or(|wanted| self.named.len() < wanted)
    }

    /// Names the best candidates, whatever was named before.
    pub(crate) fn choose(&mut self, candidates: Vec<Candidate<Id>>) {
        self.named.clear();
        self.update(candidates);
    }

    /// Keeps what is named and still a candidate, and fills up with the best of the others.
    pub(crate) fn update(&mut self, mut candidates: Vec<Candidate<Id>>) -> Changes<Id> {
        let standing = std::collections::BTreeSet::from_iter(candidates.iter().map(|it| it.id));
        let lost = self.named.extract_if(.., |id| !standing.contains(id)).collect();
        let kept = std::collections::BTreeSet::from_iter(self.named.iter().copied());
        candidates.retain(|it| it.is_ready && !kept.contains(&it.id));
        candidates.sort_by(|a, b| a.rank.total_cmp(&b.rank).then(a.id.cmp(&b.id)));
        let room = self.wanted.map_or(usize::MAX, |wanted| wanted - self.named.len());
        let found = Vec::from_iter(candidates.iter().take(room).map(|it| it.id));
        self.named.extend(&found);
        Changes { lost, found }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn candidates(ranks: &[(char, f64)]) -> Vec<Candidate<char>> {
        ranks.iter().map(|&(id, rank)| Candidate { id, rank, is_ready: id != 'x' }).collect()
    }

    #[test]
    fn a_lost_hole_is_replaced_by_the_best_that_is_ready_and_the_others_stay() {
        let mut selection = Selection::new(Some(2));
        selection.choose(candidates(&[('a', 3.0), ('b', 1.0), ('c', 2.0)]));
        assert_eq!((selection.named(), selection.wants_more()), (&['b', 'c'][..], false));
        let changes =
            selection.update(candidates(&[('a', 3.0), ('c', 9.0), ('d', 2.0), ('x', 0.0)]));
        assert_eq!(changes, Changes { lost: vec!['b'], found: vec!['d'] });
        assert_eq!(selection.named(), ['c', 'd']);
    }
}
