//! `sequential`: keep every channel's score, and look where the sum of exp(score) is highest.
//!
//! While holes are rare, that sum is in proportion to the chance that a tuning holds one.

use super::ledger::Ledger;
use super::{Band, Ending, Outcome, Stop, Verdict};
use crate::Result;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A run may last this share of a retune's time. It wastes little, and where retunes are slow it
/// spares a round trip for every frame.
const RUN_PER_RETUNE: f64 = 1.0 / 16.0;

pub(super) fn search<B: Band + ?Sized>(mut ledger: Ledger<'_, B>) -> Result<Outcome> {
    let ending =
        if ledger.tunings() == 1 { test_whole_band(&mut ledger)? } else { roam(&mut ledger)? };
    ledger.name_accepted(ending)
}

/// With one tuning there is nothing to choose, and the sensor needs no word from the host.
fn test_whole_band<B: Band + ?Sized>(ledger: &mut Ledger<'_, B>) -> Result<Ending> {
    let mut ending = Ending::Exhausted;
    // Held channels keep a run going when its last survivor has gone, so such runs are short.
    for cycle in ledger.test_cycles(ledger.settings.stepped || ledger.settings.hold) {
        let report = ledger.run(0, &ledger.request(0, &[cycle]))?;
        ledger.record_all()?;
        let left = if report.surviving > 0 { Ending::Undecided } else { Ending::Exhausted };
        ending = Ending::forced_by(report.stop).unwrap_or(left);
        if report.stop != Stop::Finished || report.surviving == 0 {
            break;
        }
    }
    Ok(ending)
}

/// A tuning that may still hold a hole.
#[derive(Clone, Copy)]
struct Candidate {
    /// The logarithm of the sum of exp(score) over its survivors.
    promise: f64,
    tuning: usize,
    looks: u64,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.promise.total_cmp(&other.promise).then(other.tuning.cmp(&self.tuning))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

/// The tunings that wait for a look. Those never visited step up one at a time, in order, so a
/// search that ends early pays nothing for the rest of the band.
struct Waiting {
    visited: BinaryHeap<Candidate>,
    unvisited: Option<Candidate>,
}

impl Waiting {
    fn on<B: Band + ?Sized>(band: &B) -> Self {
        Self { visited: BinaryHeap::new(), unvisited: Self::fresh(band, 0) }
    }

    fn fresh<B: Band + ?Sized>(band: &B, tuning: usize) -> Option<Candidate> {
        let channels = band.tunings().get(tuning)?;
        Some(Candidate { promise: (channels.len() as f64).ln(), tuning, looks: 0 })
    }

    fn best(&self) -> Option<Candidate> {
        self.visited.peek().copied().max(self.unvisited)
    }

    fn take_best<B: Band + ?Sized>(&mut self, band: &B) -> Option<Candidate> {
        let best = self.best()?;
        if best.looks > 0 {
            return self.visited.pop();
        }
        self.unvisited = Self::fresh(band, best.tuning + 1);
        Some(best)
    }
}

fn roam<B: Band + ?Sized>(ledger: &mut Ledger<'_, B>) -> Result<Ending> {
    let limit = ledger.frame_limit();
    let retune_cost = ledger.band.retune_cost();
    // A look elsewhere takes 1 + cost times as long as a look here, and must promise that much more.
    let reluctance = retune_cost.ln_1p();
    let step = ledger.testing(&ledger.test, 1 + (retune_cost * RUN_PER_RETUNE) as u64);

    let mut waiting = Waiting::on(ledger.band);
    let mut ending = Ending::Exhausted;
    'search: while let Some(mut here) = waiting.take_best(ledger.band) {
        let rival = waiting.best().map_or(f64::NEG_INFINITY, |rival| rival.promise);
        loop {
            if ledger.found() {
                break 'search;
            }
            let report = ledger.run(here.tuning, &ledger.request(here.tuning, &[step]))?;
            here.looks += step.frames;
            if let Some(forced) = Ending::forced_by(report.stop) {
                ending = forced;
                break 'search;
            }
            if report.surviving == 0 {
                break;
            }
            if here.looks >= limit {
                ending = Ending::Undecided;
                break;
            }
            here.promise = promise(ledger, here.tuning)?;
            if here.promise + reluctance < rival {
                waiting.visited.push(here);
                break;
            }
        }
    }
    ledger.record_all()?;
    Ok(ending)
}

fn promise<B: Band + ?Sized>(ledger: &mut Ledger<'_, B>, tuning: usize) -> Result<f64> {
    let test = ledger.test;
    // A survivor's score lies between the two levels, so its exponential is in range.
    Ok(match ledger.band.states(tuning)? {
        [only] => test.score(only.excess),
        states => {
            let survivors = states.iter().filter(|state| state.verdict == Verdict::Surviving);
            survivors.map(|state| test.score(state.excess).exp()).sum::<f64>().ln()
        }
    })
}
