//! Watching: more cycles of the same test, in which a hole's excess is held at the accept level.
//!
//! A hole therefore saves up no credit. However long it has been quiet, it is dropped as soon as
//! a burst of any length gathers [enough excess](super::record::Record::burst).

use super::Notice;
use super::findings::MOST_CYCLES;
use super::scanner::{Place, Scanner};
use crate::Result;
use crate::procedure::{Band, Cycle, Ending, Procedure, Run, Settings, Stop, Verdict};
use crate::report::{Change, Event};
use std::time::Duration;

/// Energies are read after each block of frames. Blocks start at this length and grow.
const FIRST_BLOCK_FRAMES: u64 = 64;

/// The most samples in a block, unless that is under `FIRST_BLOCK_FRAMES`.
const BLOCK_SAMPLES: usize = 1 << 22;

/// With `--watch`: the air time between two searches for a missing hole.
const SEARCH_INTERVAL: Duration = Duration::from_millis(100);

/// With `--watch` and no dwell: how long a channel that was once busy must have been quiet.
const PROBATION: Duration = Duration::from_secs(1);

impl Scanner<'_> {
    /// Watches every tuning that may hold a hole for the dwell, or to the end of a recording.
    pub(super) fn dwell(&mut self) -> Result<()> {
        if !self.settings.hold {
            return Ok(());
        }
        let limits = [self.options.dwell, self.options.duration];
        let frames =
            limits.into_iter().flatten().min().map_or(u64::MAX, |time| self.ruler.frames(time));
        for tuning in self.tunings_with_holes() {
            self.collect(tuning)?;
            // `quickest` leaves true holes dropped. The record has what they did meanwhile.
            let mut revive = self.settings.procedure == Procedure::Quickest && !self.has_tuner;
            // A live survey has gaps in it, and does not count.
            let watched = self.band.view(tuning).looks;
            let until = frames.saturating_add(if self.origin.is_recording { 0 } else { watched });
            // With no budget, `uniform` and `adaptive` leave all of their testing to the watch.
            let testing = self.test().frame_limit(self.readings_per_sample());
            let until =
                if self.ending == Ending::Explored { until.max(watched + testing) } else { until };
            // A virtual board may have more of the recording than was asked for.
            let until = until.min(self.origin.frames(&self.info.params).unwrap_or(u64::MAX));
            let mut next_cycle_end = 2 * self.band.elapsed().max(1);
            while self.ended.is_none() && self.band.view(tuning).looks < until {
                let frames = self.block_frames().min(until - self.band.view(tuning).looks);
                if self.hold(tuning, frames, false, std::mem::take(&mut revive))?
                    == Stop::NoSurvivor
                {
                    break;
                }
                self.report_progress(tuning, until)?;
                if self.band.elapsed() >= next_cycle_end {
                    self.cycle_ends.push(self.band.elapsed());
                    next_cycle_end *= 2;
                }
            }
        }
        Ok(())
    }

    /// Measures the rest of a file in which no channel is left, so that its levels cover all of it.
    pub(super) fn measure_the_rest(&mut self) -> Result<()> {
        let frames = match self.origin.frames(&self.info.params) {
            Some(frames) if self.options.dwell.is_none() => frames,
            _ if self.named.is_empty() && !self.has_tuner => FIRST_BLOCK_FRAMES,
            _ => 0,
        };
        while self.ended.is_none() && self.band.view(0).looks < frames {
            let block = self.block_frames().min(frames - self.band.view(0).looks).min(1 << 20);
            let stop = self.band.measure(0, block as u32)?;
            self.note(stop);
            self.collect(0)?;
            self.report_progress(0, frames)?;
        }
        Ok(())
    }

    /// Keeps the holes wanted until the input ends, telling of each one found or lost.
    pub(super) fn follow(&mut self) -> Result<()> {
        let error = self.settings.error;
        let interval = self.ruler.frames(SEARCH_INTERVAL);
        let end = self.options.duration.map_or(u64::MAX, |time| self.ruler.frames(time));
        let mut searches = 0.0;
        while self.ended.is_none() && self.now() < end {
            if Some(self.accepted().len()) < self.settings.holes_wanted.or(Some(usize::MAX)) {
                // Each search gives an occupied channel a new chance. These shares add up to 1.
                searches += 1.0;
                self.settings.error =
                    (error / (searches * (searches + 1.0))).max(Settings::LEAST_ERROR);
                self.revive()?;
                // On one tuning the watch is the search, and tells of a loss at once.
                if searches == 1.0 || self.tunings().len() > 1 {
                    self.search()?;
                }
                self.settings.procedure = Procedure::Sequential;
                self.settings.budget = None;
                self.update_named()?;
            }
            let mut tunings = self.tunings_with_holes();
            // With nothing to watch, time passes where the next search will begin.
            if tunings.is_empty() {
                tunings.push(0);
            }
            for tuning in tunings {
                let frames = interval.min(end.saturating_sub(self.now())).min(1 << 20);
                if self.ended.is_none()
                    && frames > 0
                    && self.hold(tuning, frames, true, false)? == Stop::NoSurvivor
                {
                    let stop = self.band.measure(tuning, frames as u32)?;
                    self.note(stop);
                }
                self.update_named()?;
            }
            // The report has room for the first cycles only.
            self.cycle_ends.truncate(MOST_CYCLES);
        }
        self.settings.error = error;
        Ok(())
    }

    /// The time since the scan began, in frames: air time and retunes together.
    fn now(&self) -> u64 {
        let settling = (0..self.tunings().len()).map(|tuning| self.band.view(tuning).settling);
        self.band.elapsed() + self.ruler.frames(settling.sum())
    }

    /// One tuning always counts, since its undecided channels are watched at no extra cost.
    fn tunings_with_holes(&self) -> Vec<usize> {
        let mut tunings = self.visited();
        tunings.retain(|&tuning| {
            self.tunings().len() == 1 || !self.band.view(tuning).accepted().is_empty()
        });
        tunings
    }

    fn block_frames(&self) -> u64 {
        // A live sensor misses the frames between two runs, so it gets one long one.
        if !self.info.paced {
            return u64::MAX;
        }
        let most = (BLOCK_SAMPLES / self.info.params.points()) as u64;
        (self.band.elapsed() / 8).min(most).max(FIRST_BLOCK_FRAMES)
    }

    fn hold(
        &mut self,
        tuning: usize,
        frames: u64,
        stop_when_lost: bool,
        revive: bool,
    ) -> Result<Stop> {
        let cycles = &[Cycle { hold: true, stop_when_lost, ..self.test().cycle(frames) }];
        let stop = self.run(tuning, &Run { cycles, revive, ..Run::default() })?.stop;
        self.band.take_cycle_ends();
        self.collect(tuning)?;
        Ok(stop)
    }

    fn report_progress(&mut self, tuning: usize, until: u64) -> Result<()> {
        match until.min(self.origin.frames(&self.info.params).unwrap_or(u64::MAX)) {
            u64::MAX => Ok(()),
            frames => (self.listener)(Notice::Progress(
                (self.band.view(tuning).looks as f64 / frames as f64).min(1.0),
            )),
        }
    }

    /// Gives every dropped channel a fresh start.
    fn revive(&mut self) -> Result<()> {
        for tuning in self.visited() {
            self.collect(tuning)?;
            let view = self.band.view(tuning);
            let cells = view.layout.channel_cells.iter().enumerate();
            for (_, &at) in cells.filter(|&(channel, _)| view.verdict(channel) == Verdict::Dropped)
            {
                self.records[tuning].iter_mut().for_each(|record| record.forget(at));
            }
            self.band.revive(tuning)?;
        }
        Ok(())
    }

    /// Tells of each named hole that is lost, and names the best replacements there are.
    fn update_named(&mut self) -> Result<()> {
        self.judge()?;
        let standing = self.candidates(0);
        for place in std::mem::take(&mut self.named) {
            match standing.contains(&place) {
                true => self.named.push(place),
                false => self.tell(Change::Lost, place)?,
            }
        }
        let dwell = self.options.dwell.map(|time| self.ruler.frames(time));
        for place in self.candidates(dwell.unwrap_or(0)) {
            let (record, at) = self.cell(place);
            let was_busy = record.frames_seen(at) < record.frames;
            let is_proven = dwell.is_some()
                || !was_busy
                || record.frames_seen(at) >= self.ruler.frames(PROBATION);
            if is_proven && !self.has_enough() && !self.named.contains(&place) {
                self.named.push(place);
                self.tell(Change::Found, place)?;
            }
        }
        Ok(())
    }

    fn tell(&mut self, change: Change, place: Place) -> Result<()> {
        let (record, at) = self.cell(place);
        let channel = self.band.view(place.0).layout.cells[at].channel.clone();
        let [time_s, watched_s] =
            [self.now(), record.frames_seen(at)].map(|frames| self.ruler.seconds(frames));
        (self.listener)(Notice::Event(Event::new(change, time_s, channel, watched_s)))
    }
}
