//! The survey of a sweep whose floor is not known.
//!
//! No tuning can be judged until some hole has been seen, and nothing tells the first hole from a
//! weak signal. So the search waits for a survey of enough tunings, drawn at random, to have met
//! one. The others are surveyed if and when the search comes to them.

use super::{Reading, SweepFloor};
use crate::Result;
use crate::device::Block;
use crate::procedure::Band;
use crate::report::Obstacle;
use crate::scan::Notice;
use crate::scan::floor::{Floors, quiet_level};
use crate::scan::scanner::Scanner;
use crate::units::decibels;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

/// The survey assumes that at least one tuning in so many holds a hole.
const TUNINGS_PER_HOLE: usize = 10;

/// Fewer quiet cells than this may have a gap above them by chance.
const FEWEST_QUIET: usize = 3;

const NO_GAP: &str = "the quietest channels are too few, or do not stand apart from the rest, so \
                      they may be weak signals and not noise: give --calibration";

/// What the tunings surveyed so far say of the floor.
#[derive(Debug, Default)]
pub(in crate::scan) struct BlindSweep {
    readings: Vec<Reading>,
    floor: Option<SweepFloor>,
    has_begun: bool,
}

impl BlindSweep {
    /// Channels that are at the floor.
    fn holes(&self, step_db: f64) -> usize {
        self.rises_db().filter(|&(db, is_channel)| is_channel && db <= step_db).count()
    }

    /// Holes lie at one level, with a gap above them. The weakest of many signals do not.
    fn has_gap(&self, step_db: f64) -> bool {
        let under = |limit_db| self.rises_db().filter(|&(db, _)| db <= limit_db).count();
        let quiet = under(step_db);
        quiet >= FEWEST_QUIET.max(4 * (under(1.5 * step_db) - quiet))
    }

    fn rises_db(&self) -> impl Iterator<Item = (f64, bool)> {
        self.floor
            .iter()
            .flat_map(|floor| self.readings.iter().map(|r| (floor.rise_db(r), r.is_channel)))
    }
}

impl Scanner<'_> {
    /// Settles a tuning's floor, and on the first call those of the whole opening survey.
    pub(in crate::scan) fn prepare_blind_sweep(&mut self, tuning: usize) -> Result<()> {
        if !std::mem::replace(&mut self.blind_sweep.has_begun, true) {
            self.open_survey()?;
        }
        if self.records[tuning].is_some() {
            return Ok(());
        }
        let known = self.blind_sweep.readings.len();
        let Some(blocks) = self.read_tuning(tuning)? else { return Ok(()) };
        let BlindSweep { readings, floor, .. } = &self.blind_sweep;
        let is_news = |reading| floor.as_ref().is_none_or(|floor| floor.rise_db(reading) < 0.0);
        if readings[known..].iter().any(is_news) {
            self.track();
        }
        self.enter_tracked(tuning, &blocks, None)
    }

    /// A channel that is further than this over the floor fails the test.
    fn step_db(&self) -> f64 {
        decibels(self.test().allowance())
    }

    /// Surveys until it must have met a hole, sees the holes wanted, and can tell them from signals.
    fn open_survey(&mut self) -> Result<()> {
        let (order, mut next_check) = survey_order(self.tunings().len(), self.settings.error);
        let (wanted, step_db) = (self.settings.holes_wanted.unwrap_or(usize::MAX), self.step_db());
        let mut surveyed = Vec::new();
        for &tuning in &order {
            let Some(blocks) = self.read_tuning(tuning)? else { break };
            surveyed.push((tuning, blocks));
            let expected =
                if self.settings.holes_wanted.is_some() { next_check } else { order.len() };
            (self.listener)(Notice::Progress(surveyed.len() as f64 / expected as f64))?;
            if surveyed.len() == next_check {
                self.track();
                if self.blind_sweep.holes(step_db) >= wanted && self.blind_sweep.has_gap(step_db) {
                    break;
                }
                next_check = order.len().min(next_check + next_check.div_ceil(8));
            }
        }
        self.track();
        // In the report, all of this is one cycle.
        self.cycle_ends = vec![self.band.elapsed()];
        let doubt = (!self.blind_sweep.has_gap(step_db)).then_some(NO_GAP);
        surveyed.iter().try_for_each(|(tuning, blocks)| self.enter_tracked(*tuning, blocks, doubt))
    }

    /// Surveys a tuning and keeps its readings. None if the scan is stopped first.
    fn read_tuning(&mut self, tuning: usize) -> Result<Option<Vec<Block>>> {
        let blocks = self.survey(tuning)?;
        if blocks.is_empty() {
            return Ok(None);
        }
        let layout = &self.band.view(tuning).layout;
        let reading =
            |(at, cell)| Reading::new(tuning, layout, cell, quiet_level(layout, &blocks, at)?);
        self.blind_sweep.readings.extend(layout.cells.iter().enumerate().filter_map(reading));
        Ok(Some(blocks))
    }

    /// Estimates the floor anew. Where it proves lower, holes already accepted are judged by it.
    fn track(&mut self) {
        self.blind_sweep.floor = SweepFloor::new(&self.blind_sweep.readings, self.step_db());
        let Some(floor) = &self.blind_sweep.floor else { return };
        for (tuning, record) in self.records.iter_mut().enumerate() {
            let layout = &self.band.view(tuning).layout;
            let powers = record.iter_mut().flat_map(|record| &mut record.floors.cells);
            for (power, cell) in powers.zip(&layout.cells) {
                *power = power.map(|power| power.min(floor.power(layout, cell)));
            }
        }
    }

    fn enter_tracked(
        &mut self,
        tuning: usize,
        blocks: &[Block],
        doubt: Option<&'static str>,
    ) -> Result<()> {
        let layout = &self.band.view(tuning).layout;
        let power = |(at, cell)| {
            let floor = quiet_level(layout, blocks, at).and(self.blind_sweep.floor.as_ref());
            floor.map(|floor| floor.power(layout, cell)).ok_or(Obstacle::NoSignal)
        };
        let floors = Floors::stated(layout.cells.iter().enumerate().map(power).collect());
        self.enter(tuning, Floors { doubt, ..floors }, blocks)
    }
}

/// The order in which to survey so many tunings, and how many of the first it takes for the chance
/// of meeting no hole to fall to `error`.
fn survey_order(tunings: usize, error: f64) -> (Vec<usize>, usize) {
    // In a random order the chance holds however the holes cluster.
    let mut order: Vec<_> = (0..tunings).collect();
    order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(0));
    let barren = tunings - tunings.div_ceil(TUNINGS_PER_HOLE);
    let (mut needed, mut chance) = (0, 1.0);
    while chance > error {
        chance *= (barren - needed) as f64 / (tunings - needed) as f64;
        needed += 1;
    }
    (order, needed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_survey_is_long_enough_to_meet_a_hole() {
        let needed = |tunings| survey_order(tunings, 1e-4).1;
        assert_eq!([2, 10, 100, 10_000].map(needed), [2, 10, 58, 88]);
    }
}
