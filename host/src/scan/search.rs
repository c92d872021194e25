//! The state of a search: the receiver, its floors, and where each channel stands.

use super::cases::Case;
use super::error::ScanError;
use super::floors::Floors;
use super::notice::Listener;
use super::options::Options;
use super::receiver::Receiver;
use super::set;
use crate::Result;
use crate::detect::{self, Evidence};
use crate::floor::NoiseFloor;
use crate::procedure::{Band, Cycle, Ending, Run, RunReport, ScoreTest, Settings};
use crate::select::Selection;
use holescan_rtl::TAPS;
use std::collections::BTreeMap;

/// Samples per channel for `uniform` and `adaptive` where no recording sets the budget.
const LIVE_BUDGET: f64 = 5.0;

/// In fewer frames than this the band's shape is too rough to read a floor from.
const FEWEST_BLIND_FRAMES: u64 = 12;

pub(super) struct Search<'a> {
    pub(super) receiver: Receiver,
    pub(super) floors: Floors<'a>,
    pub(super) options: &'a Options,
    pub(super) listener: Listener<'a>,
    /// The options' own, as they suit the source.
    pub(super) settings: Settings,
    /// For each tuning that has entered the search, those of its sections.
    pub(super) cases: BTreeMap<usize, Vec<Case>>,
    /// The channels that are named, by their numbers in the plan.
    pub(super) selection: Selection<usize>,
    /// Any holes will do, and the sensor tests each as one. So the procedure can count them.
    pub(super) counts_holes: bool,
    /// If it cannot: a set of as many as are wanted has been seen in this round.
    pub(super) has_enough: bool,
    /// A blind survey has seen the holes wanted, so the procedure is first kept to its tunings.
    pub(super) has_surveyed_enough: bool,
    /// Samples that the tests on the sensor have spent, until they had their answer.
    pub(super) samples: u64,
    /// The air time, in frames, at which each of their cycles ended.
    pub(super) cycle_ends: Vec<u64>,
    pub(super) ending: Ending,
    /// Only the channels that a board accepted were read from it.
    pub(super) is_quick: bool,
    /// Whether any tuning has sections that are searched for narrower signals.
    pub(super) has_parts: bool,
    /// How often the procedure has been run.
    pub(super) rounds: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        receiver: Receiver,
        floors: Floors<'a>,
        options: &'a Options,
        listener: Listener<'a>,
    ) -> std::result::Result<Self, ScanError> {
        let channels = receiver.band.tunings().last().map_or(0, |all| all.end);
        let mut settings = options.search.clone();
        settings.absolute = true;
        settings.hold = receiver.origin.is_recording || options.watch || options.dwell.is_some();
        if settings.procedure.is_budgeted()
            && (!settings.hold || options.watch || receiver.has_tuner)
        {
            settings.budget.get_or_insert(LIVE_BUDGET);
        }
        settings.check(channels)?;
        let counts_holes = receiver.roster.is_plain() && !options.rules.any();
        settings.holes_wanted = settings.holes_wanted.filter(|_| counts_holes);
        let selection = set::selection(options, &receiver.roster)?;
        if receiver.origin.is_recording && !options.watch {
            // No verdict may depend on what else was asked. So all are tested, and the error is
            // shared as if the sensor were full and each channel were tested twice.
            let share = channels as f64 / (2 * receiver.info.params.max_channels()) as f64;
            settings.error = (settings.error * share.min(0.5)).max(Settings::LEAST_ERROR);
            settings.holes_wanted =
                settings.holes_wanted.filter(|_| settings.procedure.is_budgeted());
        }
        let search = Self {
            receiver,
            floors,
            options,
            listener,
            settings,
            cases: BTreeMap::new(),
            selection,
            counts_holes,
            has_enough: false,
            has_surveyed_enough: false,
            samples: 0,
            cycle_ends: Vec::new(),
            ending: Ending::default(),
            is_quick: false,
            has_parts: false,
            rounds: 0,
        };
        search.receiver.length().map_or(Ok(()), |frames| search.check_length(frames))?;
        Ok(search)
    }

    pub(super) fn test(&self) -> ScoreTest {
        ScoreTest::new(&self.settings, self.receiver.band.tunings().last().map_or(0, |all| all.end))
    }

    /// Refuses an input of so many frames, if nothing could be proved free in them.
    pub(super) fn check_length(&self, frames: u64) -> std::result::Result<(), ScanError> {
        let fewest =
            self.test_frames().max(if self.floors.is_blind() { FEWEST_BLIND_FRAMES } else { 0 });
        if frames >= fewest {
            return Ok(());
        }
        let (recording, blocks) =
            (self.receiver.origin.recording.as_ref(), fewest + TAPS as u64 - 1);
        Err(ScanError::TooShort {
            name: recording.map_or("the input", |(metadata, _)| &metadata.name).to_owned(),
            samples: blocks * self.receiver.info.params.points() as u64,
            seconds: self.receiver.units.seconds(blocks),
        })
    }

    /// What the tests look at on a tuning.
    pub(super) fn evidence<'e>(&'e self, tuning: usize, floor: &'e NoiseFloor) -> Evidence<'e> {
        Evidence::new(
            &self.receiver.measured(tuning).spectrum,
            floor,
            self.settings.gamma,
            self.sureness(),
        )
    }

    /// The score at which the sensor accepts. The other proofs are held to the same.
    pub(super) fn sureness(&self) -> f64 {
        self.test().score(self.test().accept_at())
    }

    /// The frames in which a hole can be expected to pass the sensor's test.
    pub(super) fn test_frames(&self) -> u64 {
        (self.test().typical_readings() / self.receiver.band.readings_per_sample()).ceil() as u64
    }

    /// The frames for which a hole is to be watched.
    pub(super) fn dwell_frames(&self) -> u64 {
        let limits = [self.options.dwell, self.options.duration].into_iter().flatten();
        limits.min().map_or(u64::MAX, |time| self.receiver.units.frames(time))
    }

    /// Runs cycles on a tuning that has entered the search.
    pub(super) fn run_cycles(&mut self, tuning: usize, run: &Run<'_>) -> Result<RunReport> {
        // A hole that is being watched is given up only for a burst, as the host's test would be.
        // A threshold of zero is a procedure's own rule.
        let for_burst = self.test().accept_at() + detect::BURST_READINGS;
        let least = if self.settings.hold { for_burst } else { 0.0 };
        let tolerant = |cycle: &Cycle| Cycle {
            drop_at: cycle.drop_at.map(|at| if at > 0.0 { at.max(least) } else { at }),
            ..*cycle
        };
        let cycles = Vec::from_iter(run.cycles.iter().map(tolerant));
        self.receiver.run(tuning, &Run { cycles: &cycles, ..*run })
    }
}
