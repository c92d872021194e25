//! From the sections' cases to the channels that may be named, and whether they are enough.

use super::cases::Case;
use super::options::Options;
use super::ranking::{self, Outlook};
use super::search::Search;
use crate::Result;
use crate::procedure::{Band, Verdict};
use crate::select::{Candidate, Effort};
use crate::tuner::Place;
use std::time::Duration;

/// In a watch with no dwell: how long a channel that was once busy must have been quiet.
const PROBATION: Duration = Duration::from_secs(1);

impl Search<'_> {
    /// Names the best set of the channels that are free.
    pub(super) fn select(&mut self) {
        let candidates = self.candidates();
        self.selection.choose(candidates, Effort::Full);
    }

    /// The free channels. In a watch, those that have not been quiet for long enough are not ready.
    pub(super) fn candidates(&self) -> Vec<Candidate<usize>> {
        let (Options { watch, dwell, .. }, units) = (self.options, self.receiver.units);
        let frames =
            |time: Option<Duration>| time.filter(|_| *watch).map_or(0, |it| units.frames(it));
        self.candidates_after(frames(*dwell), frames(dwell.or(Some(PROBATION))))
    }

    /// The free channels. One is ready to be named once it has been quiet for `settling` frames,
    /// or, if it was never busy, for `dwell`.
    fn candidates_after(&self, dwell: u64, settling: u64) -> Vec<Candidate<usize>> {
        let outlook = |places: &Vec<Place>| {
            let cases = places.iter().map(|&place| self.case(place));
            let is_out =
                |case: &Case| case.objection().is_some() || case.verdict == Verdict::Dropped;
            if !cases.clone().all(|case| case.is_some_and(Case::is_free)) {
                let is_busy = cases.flatten().any(|case| is_out(case) && !case.is_free());
                return if is_busy { Outlook::Busy } else { Outlook::Undecided };
            }
            let is_ready = places.iter().zip(cases.clone().flatten()).all(|(&place, case)| {
                self.quiet_frames(place) >= if case.quiet_since > 0 { settling } else { dwell }
            });
            let level_db = cases.flatten().map(|case| case.level_db).sum::<f64>();
            Outlook::Free { level_db: level_db / places.len() as f64, is_ready }
        };
        let roster = &self.receiver.roster;
        let outlooks = Vec::from_iter(roster.places.iter().map(outlook));
        ranking::candidates(roster, &outlooks, &self.options.rules)
    }

    /// A section's case, if its tuning has entered the search.
    pub(super) fn case(&self, (tuning, section): Place) -> Option<&Case> {
        Some(&self.cases.get(&tuning)?[section])
    }

    /// The frames for which a section has been measured since it was last objected to.
    pub(super) fn quiet_frames(&self, place: Place) -> u64 {
        self.case(place).map_or(0, |case| self.receiver.frames(place.0) - case.quiet_since)
    }

    /// Whether the holes wanted are there, if only some have yet to stay quiet for long enough.
    pub(super) fn has_holes_in_sight(&mut self) -> bool {
        let Some(wanted) = self.options.search.holes_wanted else { return false };
        if self.counts_holes {
            return self.receiver.band.accepted().len() >= wanted;
        }
        let candidates = self.candidates_after(0, 0);
        if self.options.watch {
            // What is named stays, and the watch must be the one to tell of any change.
            let mut trial = self.selection.clone();
            trial.update(candidates);
            return !trial.wants_more();
        }
        self.selection.choose(candidates, Effort::Quick);
        !self.selection.wants_more()
    }

    /// In a sweep whose holes cannot simply be counted, judges a tuning on which the sensor has
    /// news, and sees whether there is a set yet.
    pub(super) fn take_stock(&mut self, tuning: usize) -> Result<()> {
        if self.counts_holes || self.receiver.tunings() == 1 {
            return Ok(());
        }
        self.receiver.read(tuning)?;
        self.judge(tuning, false)?;
        // If all of the range is measured anyway, the best set may lie anywhere in it.
        let may_stop = !self.options.whole_range || self.options.watch;
        self.has_enough =
            may_stop && self.cases[&tuning].iter().any(Case::is_free) && self.has_holes_in_sight();
        Ok(())
    }
}
