//! Brings tunings into the search: surveys each, settles its floor, and gives that to the sensor.

use super::cases::Case;
use super::notice::Notice;
use super::search::Search;
use super::{close_ups, survey};
use crate::Result;
use crate::detect::{self, Judgement, Target};
use crate::device::READINGS_PER_BIN;

/// A blind sweep surveys until this many tunings are at its floor. Fewer may be so by chance.
const FEWEST_QUIET_TUNINGS: usize = 3;

impl Search<'_> {
    /// Does what must come before a procedure's first run.
    pub(super) fn open(&mut self) -> Result<()> {
        // With no budget `uniform` runs no cycle, and the tests need the floor all the same.
        if self.receiver.tunings() == 1 {
            return self.prepare(0);
        }
        let surveys_first = self.floors.is_blind() || self.surveys_all();
        if self.cases.is_empty() && surveys_first { self.open_sweep() } else { Ok(()) }
    }

    /// Brings a tuning into the search, if it is not yet in it.
    pub(super) fn prepare(&mut self, tuning: usize) -> Result<()> {
        if self.cases.contains_key(&tuning) {
            return Ok(());
        }
        let tunings = self.receiver.tunings();
        if tunings > 1 {
            (self.listener)(Notice::Progress(tuning as f64 / tunings as f64))?;
        }
        if self.survey(tuning)? {
            self.floors.settle(tuning, &self.receiver);
            self.floors.join(&self.receiver);
            self.enter(tuning)?;
        }
        Ok(())
    }

    /// Measures what a tuning's floor and tests need. False if the scan ended before there was
    /// anything to settle that floor from.
    fn survey(&mut self, tuning: usize) -> Result<bool> {
        if !self.receiver.visit(tuning)? {
            return Ok(false);
        }
        let measured = self.receiver.measured(tuning);
        let parts =
            measured.targets.iter().filter_map(|target| target.part(&measured.spectrum.probes));
        let frames = |(bins, share): (usize, f64)| {
            let readings = detect::readings_to_prove(self.settings.gamma * share, self.sureness());
            (readings / (bins as f64 * READINGS_PER_BIN)).ceil() as u64
        };
        let part_frames = parts.map(frames).max();
        self.has_parts |= part_frames.is_some();
        let needs_time = part_frames.is_some() || measured.targets.iter().any(Target::has_flanks);
        let mut frames =
            survey::frames(&self.receiver, self.test_frames().max(part_frames.unwrap_or(0)));
        let is_for_levels = self.options.whole_range && self.receiver.tunings() > 1;
        if self.receiver.analyses_first {
            frames = frames.max(self.dwell_frames());
        } else if !self.floors.is_blind() && !needs_time && !is_for_levels {
            frames = 0;
        }
        if frames > 0 {
            let length = self.receiver.length().map(|length| length.min(frames));
            let Self { receiver, listener, .. } = self;
            let is_long = receiver.analyses_first;
            receiver.survey(tuning, frames, &mut |done| match length.filter(|_| is_long) {
                Some(length) => listener(Notice::Progress((done as f64 / length as f64).min(1.0))),
                None => Ok(()),
            })?;
        }
        if self.floors.is_blind() && !self.receiver.has_samples() && !self.receiver.was_stopped() {
            let passband = self.floors.passband(tuning, &self.receiver);
            let Self { receiver, listener, .. } = self;
            // A sweep's progress counts tunings.
            let is_alone = receiver.tunings() == 1;
            let mut progress =
                |done| if is_alone { listener(Notice::Progress(done)) } else { Ok(()) };
            close_ups::take(receiver, tuning, passband.as_ref(), &mut progress)?;
        }
        Ok(frames == 0 || self.receiver.frames(tuning) > 0)
    }

    /// Blind, no tuning can be judged until some hole has been seen, and nothing tells the first
    /// hole from a weak signal. So this surveys tunings at random until it must have met a hole, or
    /// they agree on a floor as weak signals would not, and until it sees the holes wanted. For the
    /// whole range it surveys them all.
    fn open_sweep(&mut self) -> Result<()> {
        // The built-in band is itself drawn at random, and must give the same scan each time.
        let seed = self.options.seed.or(self.receiver.origin.truth.map(|_| 0));
        let (order, must_meet_hole) = survey::order(
            self.receiver.tunings(),
            self.settings.error,
            seed.unwrap_or_else(rand::random),
        );
        let wanted = self.options.search.holes_wanted.filter(|_| !self.surveys_all());
        let (mut surveyed, mut next_check) = (Vec::new(), FEWEST_QUIET_TUNINGS.min(must_meet_hole));
        for &tuning in &order {
            if !self.survey(tuning)? {
                break;
            }
            surveyed.push(tuning);
            if let Some(&next) = order.get(surveyed.len()) {
                self.receiver.set_off_for(next)?;
            }
            self.floors.settle(tuning, &self.receiver);
            let expected = wanted.map_or(order.len(), |_| next_check.max(must_meet_hole));
            (self.listener)(Notice::Progress(surveyed.len() as f64 / expected as f64))?;
            if let Some(wanted) = wanted.filter(|_| surveyed.len() == next_check) {
                let has_met_hole = surveyed.len() >= must_meet_hole;
                if self.sees_holes(&surveyed, wanted, has_met_hole) {
                    self.has_surveyed_enough = true;
                    break;
                }
                let step = if has_met_hole { next_check.div_ceil(8) } else { 1 };
                next_check = order.len().min(next_check + step);
            }
        }
        self.floors.join(&self.receiver);
        // In the report, all of this is one cycle.
        self.cycle_ends = vec![self.receiver.now()];
        surveyed.into_iter().try_for_each(|tuning| self.enter(tuning))
    }

    /// Whether the floor of the tunings surveyed can be trusted, and leaves so many sections unopposed.
    fn sees_holes(&mut self, surveyed: &[usize], wanted: usize, has_met_hole: bool) -> bool {
        self.floors.join(&self.receiver);
        let floor = &self.floors.sweep;
        (has_met_hole || floor.log_odds >= -self.settings.error.ln())
            && floor.quiet_tunings() >= FEWEST_QUIET_TUNINGS
            && surveyed.iter().map(|&tuning| self.unopposed(tuning)).sum::<usize>() >= wanted
    }

    /// Whether every tuning is surveyed, whatever is wanted. A recording is always judged whole.
    fn surveys_all(&self) -> bool {
        self.options.whole_range || self.receiver.analyses_first
    }

    /// How many of a tuning's sections no test objects to.
    fn unopposed(&self, tuning: usize) -> usize {
        let (measured, floor) =
            (self.receiver.measured(tuning), self.floors.of(tuning, &self.receiver));
        let (evidence, blocks) = (self.evidence(tuning, &floor), 0..measured.spectrum.blocks.len());
        let judgements =
            measured.targets.iter().map(|target| detect::judge(&evidence, target, &blocks));
        judgements.filter(|judgement| !matches!(judgement, Judgement::Objected(_))).count()
    }

    /// Gives the sensor a tuning's floors, and keeps out what its survey has shown to be busy.
    fn enter(&mut self, tuning: usize) -> Result<()> {
        let floors = self.sensor_floors(tuning);
        self.receiver.band.set_floors(tuning, &floors);
        let sections = self.receiver.layout(tuning).sections.len();
        self.cases.insert(tuning, vec![Case::default(); sections]);
        if self.receiver.frames(tuning) > 0 && !self.receiver.analyses_first {
            self.judge(tuning, false)?;
        }
        Ok(())
    }
}
