//! Searches several grids for a large set, and gives more and more work to those that do best.

use super::beam::Beam;
use super::grids::Raster;
use super::walk;
use crate::select::exclusions::Work;
use crate::select::problem::Problem;
use crate::select::tally::Tally;
use crate::sort::Sort;
use rand::Rng;
use std::cmp::Reverse;

/// Each round's beam. No one manner did best on every band: few branches suit long sets, and many
/// suit short ones.
const ROUNDS: [Beam; 4] = [
    Beam { branches: 3, worth_of_open: 2 },
    Beam { branches: 4, worth_of_open: 4 },
    Beam { branches: 2, worth_of_open: 1 },
    Beam { branches: 6, worth_of_open: 2 },
];

/// One grid's search.
struct Runner {
    /// For each of its slots, the place in the whole problem.
    places: Vec<usize>,
    problem: Problem,
    best: Vec<usize>,
}

/// Tries to enlarge `best` to `goal`.
pub(super) fn run(
    problem: &Problem,
    goal: usize,
    budget: Work,
    rng: &mut impl Rng,
    best: &mut Vec<usize>,
) {
    if best.len() >= goal {
        return;
    }
    let runner = |places: Vec<_>| Runner { problem: problem.part(&places), places, best: vec![] };
    let mut runners = Vec::from_iter(Raster::new(problem).grids(problem).into_iter().map(runner));
    for beam in ROUNDS {
        let share = budget / (ROUNDS.len() * runners.len()) as Work;
        for runner in &mut runners {
            runner.advance(goal, beam, share, rng);
            problem.improve(best, &Vec::from_iter(runner.best.iter().map(|&it| runner.places[it])));
            if best.len() >= goal {
                return;
            }
        }
        runners.order_by_key(|runner| Reverse(runner.best.len()));
        runners.truncate(runners.len().div_ceil(2).max(2));
    }
}

impl Runner {
    /// A beam does best where the spacing or an empty band shapes the set, and a walk where busy
    /// channels do. So both run, and the walk starts from the best that either has found.
    fn advance(&mut self, goal: usize, beam: Beam, budget: Work, rng: &mut impl Rng) {
        let mut tally = Tally::new(&self.problem);
        let built = beam.search(&tally.exclusions, goal, budget / 3 * 2);
        if built.len() >= self.best.len() {
            self.best = built;
        }
        tally.become_set(&self.best);
        self.best = walk::search(&mut tally, goal, budget / 3, rng);
    }
}
