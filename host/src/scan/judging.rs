//! Runs the tests on what has been measured, and tells the sensor what they found.

use super::search::Search;
use crate::Result;
use crate::detect::{self, Judgement};
use crate::device::History;
use crate::floor::Standing;
use crate::procedure::{Cycle, Ending, Run, Verdict};
use crate::units::decibels;
use std::ops::Range;

/// An estimated floor is read again once there is twice the data, or this many more samples.
const REFRESH_SAMPLES: u64 = 1 << 25;

impl Search<'_> {
    /// Runs the tests on all that has been measured, and drops the sections that they object to.
    pub(super) fn detect(&mut self) -> Result<()> {
        let Self { receiver, floors, options, settings, .. } = self;
        let is_plain_board = !(receiver.has_samples() || receiver.has_tuner || floors.is_blind());
        let needs_levels =
            options.all_levels || options.keep_floor || settings.hold || self.has_parts;
        self.is_quick = is_plain_board && !needs_levels && self.ending == Ending::Found;
        for tuning in Vec::from_iter(self.cases.keys().copied()) {
            match self.is_quick {
                true => self.receiver.read_accepted()?,
                false => self.receiver.read(tuning)?,
            }
        }
        self.floors.check_calibration(&self.receiver);
        for tuning in Vec::from_iter(self.cases.keys().copied()) {
            self.refresh_floor(tuning);
            self.judge(tuning, !self.options.watch)?;
        }
        if self.receiver.analyses_first {
            Vec::from_iter(self.cases.keys().copied())
                .into_iter()
                .try_for_each(|tuning| self.test_the_rest(tuning))?;
        }
        Ok(())
    }

    /// The floor that the sensor is to test each of its cells against, at the gain of its next frames.
    pub(super) fn sensor_floors(&self, tuning: usize) -> Vec<Option<f64>> {
        let (measured, floor) =
            (self.receiver.measured(tuning), self.floors.of(tuning, &self.receiver));
        let gains = floor.gains(&measured.spectrum);
        let gain = if self.receiver.analyses_first { gains.first() } else { gains.last() };
        let test_floor = |bins: &Range<usize>| {
            let power =
                detect::test_floor(&floor, bins, self.settings.gamma) * gain.unwrap_or(&1.0);
            (floor.standing_in(bins) < Standing::RollOff).then_some(power)
        };
        self.receiver.layout(tuning).tested_cells().map(|cell| test_floor(&cell.bins)).collect()
    }

    /// Reads an estimated floor again if there is much more to read it from, and follows the gain.
    fn refresh_floor(&mut self, tuning: usize) {
        if !self.floors.is_blind() || !self.settings.hold || self.receiver.analyses_first {
            return;
        }
        let settled_at = self.floors.settled_at(tuning).unwrap_or(0);
        let interval = settled_at.min(REFRESH_SAMPLES / self.receiver.info.params.points() as u64);
        let is_due = self.receiver.frames(tuning) >= settled_at + interval;
        // A board's later blocks are coarser than its survey, and a sweep's are few.
        if is_due && self.receiver.has_samples() && self.receiver.tunings() == 1 {
            self.floors.settle(tuning, &self.receiver);
        }
        let floors = self.sensor_floors(tuning);
        self.receiver.band.change_floors(tuning, &floors);
    }

    /// Takes the sensor's word on each of a tuning's sections, and then the tests'. If it is the
    /// `last` word, a section that is in doubt gives up its place too.
    pub(super) fn judge(&mut self, tuning: usize, last: bool) -> Result<()> {
        let (measured, floor) =
            (self.receiver.measured(tuning), self.floors.of(tuning, &self.receiver));
        let (spectrum, view) = (&measured.spectrum, self.receiver.band.view(tuning));
        let (evidence, watches) = (self.evidence(tuning, &floor), self.options.watch);
        let (mut cases, mut is_fit) = (self.cases[&tuning].clone(), Vec::new());
        for (section, (case, target)) in cases.iter_mut().zip(&measured.targets).enumerate() {
            case.hear(view.standing(section));
            // A watch looks only at what is new. Otherwise an objection stands for good.
            let new = spectrum.blocks.partition_point(|block| block.end() <= case.quiet_since);
            let blocks =
                if watches { new.max(spectrum.newest().start) } else { 0 }..spectrum.blocks.len();
            if (watches || case.objection().is_none()) && !blocks.is_empty() {
                let mut judgement = detect::judge(&evidence, target, &blocks);
                let is_lost = case.verdict == Verdict::Dropped && (case.has_passed || watches);
                if is_lost
                    && !self.receiver.has_samples()
                    && !matches!(judgement, Judgement::Objected(_))
                {
                    judgement = case.dropped();
                }
                case.judge(judgement, spectrum.frames());
            }
            if let Some(power) = spectrum.mean_power(&target.bins).filter(|_| case.is_free()) {
                let middle = target.bins.start.midpoint(target.bins.end);
                case.level_db = decibels(power / floor.response[middle]);
            }
            let is_in_doubt = last && case.has_passed && !case.is_free();
            is_fit.push(case.objection().is_none() && !is_in_doubt);
        }
        let is_needed = view.layout.cells_needed(&is_fit).into_iter().enumerate();
        let unfit = is_needed
            .filter(|&(cell, is_needed)| !is_needed && view.verdict(cell) != Verdict::Dropped);
        let unfit = Vec::from_iter(unfit.map(|(cell, _)| cell));
        self.cases.insert(tuning, cases);
        unfit.into_iter().try_for_each(|cell| self.receiver.band.drop_channel(tuning, cell))
    }

    /// A procedure may pass a true hole over, or give it up for a click. On a recording each
    /// section that nothing objects to is therefore tested from the start, and never given up.
    fn test_the_rest(&mut self, tuning: usize) -> Result<()> {
        let Some(cases) = self.cases.get(&tuning) else { return Ok(()) };
        let is_limited = self.settings.budget.is_some() && !self.settings.procedure.is_budgeted();
        let is_open = Vec::from_iter(
            cases.iter().map(|case| !case.has_passed && case.judgement == Judgement::Clear),
        );
        let (frames, mut start) = (self.receiver.frames(tuning), 0);
        if is_open.contains(&true) && !is_limited {
            let floors = self
                .sensor_floors(tuning)
                .into_iter()
                .zip(self.receiver.layout(tuning).cells_needed(&is_open))
                .map(|(floor, is_needed)| floor.filter(|_| is_needed));
            self.receiver.band.set_floors(tuning, &Vec::from_iter(floors));
            self.receiver.band.tune_unless_stopped(tuning)?;
            self.receiver.rewind();
            start = self.receiver.band.elapsed();
            let cycles = &[Cycle { drop_at: None, ..self.test().cycle(frames) }];
            self.samples += self.receiver.run(tuning, &Run { cycles, ..Run::default() })?.samples;
            self.receiver.read(tuning)?;
            let view = self.receiver.band.view(tuning);
            let cases = self.cases.get_mut(&tuning).into_iter().flatten().enumerate();
            for (section, case) in cases.filter(|&(section, _)| is_open[section]) {
                let (verdict, History { accepted_at, .. }) = view.standing(section);
                let accepted_at = accepted_at.and_then(|time| time.checked_sub(start));
                case.hear((verdict, History { accepted_at, dropped_at: None }));
            }
        }
        // A check against the model covers all of the recording.
        if self.receiver.band.sensor().is_checked() {
            self.receiver.band.tune_unless_stopped(tuning)?;
            let done = self.receiver.band.elapsed() - start;
            self.receiver.advance_sensor(tuning, frames.saturating_sub(done))?;
        }
        Ok(())
    }
}
