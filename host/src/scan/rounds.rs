//! The procedure's rounds: it says where to look next, and for how long.

use super::search::Search;
use crate::Result;
use crate::procedure::{self, Band, ChannelState, Ending, Procedure, Run, RunReport, Stop};
use std::ops::Range;

/// The most searches for holes to replace those that fail afterwards.
const MOST_ROUNDS: usize = 64;

impl Search<'_> {
    /// Whether running the procedure, or running it again, could find a hole.
    pub(super) fn may_find_more(&self) -> bool {
        let stopped_early = self.ending == Ending::Found && !self.settings.procedure.is_budgeted();
        let has_more = self.receiver.ended.is_none() && !self.receiver.origin.is_recording;
        self.rounds == 0
            || self.rounds < MOST_ROUNDS && stopped_early && has_more && !self.floors.is_stale
    }

    pub(super) fn run_procedure(&mut self) -> Result<()> {
        (self.rounds, self.has_enough) = (self.rounds + 1, false);
        self.open()?;
        let mut settings = self.settings.clone();
        self.has_surveyed_enough &= !settings.procedure.is_budgeted();
        self.ending = procedure::search(self, &settings)?.ending;
        let is_exhausted = matches!(self.ending, Ending::Exhausted | Ending::Undecided);
        if std::mem::take(&mut self.has_surveyed_enough) && is_exhausted {
            self.ending = procedure::search(self, &settings)?.ending;
        }
        if self.ending == Ending::Explored {
            (settings.procedure, settings.holes_wanted) = (Procedure::Sequential, None);
            self.ending = procedure::search(self, &settings)?.ending;
        }
        self.cycle_ends.extend(self.receiver.band.take_cycle_ends());
        Ok(())
    }

    /// Whether a run that the procedure asks for is worth the receiver's time.
    fn is_worth_running(&self, tuning: usize, run: &Run<'_>) -> bool {
        let band = &self.receiver.band;
        let has_prospects = match self.cases.contains_key(&tuning) {
            // Once all of it is decided, it is not worth a retune.
            true => band.tuned() == Some(tuning) || run.revive || band.view(tuning).has_survivors(),
            // While the survey's own tunings have the holes wanted, it can wait.
            false => !self.has_surveyed_enough,
        };
        has_prospects && !self.is_ruled_out(tuning)
    }

    /// Whether every channel on a tuning has a section elsewhere that rules it out. A watch gives such
    /// a section new chances, so it rules out nothing.
    pub(super) fn is_ruled_out(&self, tuning: usize) -> bool {
        let roster = &self.receiver.roster;
        let is_out = |&channel: &usize| {
            let elsewhere = roster.places[channel].iter().filter(|&&(other, _)| other != tuning);
            elsewhere.filter_map(|&place| self.case(place)).any(|case| case.objection().is_some())
        };
        !self.options.watch && roster.on_tuning[tuning].iter().all(is_out)
    }
}

/// The band as the procedure sees it: a tuning is surveyed when it is first looked at.
impl Band for Search<'_> {
    fn tunings(&self) -> &[Range<usize>] {
        self.receiver.band.tunings()
    }

    fn readings_per_sample(&self) -> f64 {
        self.receiver.band.readings_per_sample()
    }

    fn retune_cost(&self) -> f64 {
        self.receiver.band.retune_cost()
    }

    fn run(&mut self, tuning: usize, run: &Run<'_>) -> Result<RunReport> {
        let accepted = self.receiver.band.view(tuning).accepted().len();
        let idle = |stop| RunReport { accepted, ..RunReport::new(stop, 0, 0, &[]) };
        if !self.is_worth_running(tuning, run) {
            return Ok(idle(Stop::NoSurvivor));
        }
        self.prepare(tuning)?;
        if !self.cases.contains_key(&tuning) {
            return Ok(idle(self.receiver.ended.unwrap_or(Stop::Aborted)));
        }
        let report = self.run_cycles(tuning, run)?;
        self.samples += report.samples;
        if report.accepted > accepted || report.surviving == 0 && report.looks > 0 {
            self.take_stock(tuning)?;
        }
        Ok(report)
    }

    fn states(&mut self, tuning: usize) -> Result<&[ChannelState]> {
        self.receiver.band.states(tuning)
    }

    fn accepted(&self) -> Vec<usize> {
        self.receiver.band.accepted()
    }

    fn has_enough(&self) -> bool {
        self.has_enough
    }
}
