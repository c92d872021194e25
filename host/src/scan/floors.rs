//! Each tuning's floor: stated, or estimated from its spectrum.

use super::calibration::Staleness;
use super::error::ScanError;
use super::options::{Floor, Options, Passband};
use super::overview::{WideFloor, shares};
use super::receiver::Receiver;
use crate::device::Cell;
use crate::floor::{NoiseFloor, Standing, SweepFloor, estimate};
use crate::report::FloorSource;
use crate::units::decibels;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

/// A recording with this many blank stretches, over this share of its length, was squelched or had
/// its silences zeroed. Dropouts are fewer or shorter.
const GATED_GAPS: usize = 4;
const GATED_SHARE: f64 = 0.25;

/// The floor, with the choice made.
enum Basis<'a> {
    Blind,
    /// The power of a bin.
    Flat(f64),
    Calibrated(Staleness<'a>),
    /// That of the simulated tuner.
    Simulated,
}

pub(super) struct Floors<'a> {
    pub(super) source: FloorSource,
    basis: Basis<'a>,
    passband: Option<&'a Passband>,
    /// For each tuning that has one, the floor that it shows by itself, and the frames it was from.
    own: BTreeMap<usize, (NoiseFloor, u64)>,
    /// For each that is zoomed in on, if it is blind, the floor of the whole band about it.
    wide: BTreeMap<usize, Rc<WideFloor>>,
    /// In a blind sweep, what the tunings show together.
    pub(super) sweep: SweepFloor,
    /// The calibration no longer fits the receiver, so all of the floor is in doubt.
    pub(super) is_stale: bool,
}

impl<'a> Floors<'a> {
    pub(super) fn new(options: &'a Options, receiver: &Receiver) -> Result<Self, ScanError> {
        let Receiver { origin, roster, units, info, .. } = receiver;
        let layouts = (0..receiver.tunings()).map(|tuning| receiver.layout(tuning));
        options.check_passband(&roster.channels)?;
        options.check_floor()?;
        let (source, basis) = match (&options.floor, origin.noise) {
            (&Floor::Given(dbfs), _) => {
                (FloorSource::Given, Basis::Flat(units.power(dbfs, roster.typical_width_hz())))
            }
            (Floor::Calibrated(calibration), _) => {
                calibration.check(info, origin.gain_db, layouts.clone())?;
                (
                    FloorSource::Calibration,
                    Basis::Calibrated(Staleness::new(calibration, options.watch)),
                )
            }
            (Floor::Automatic, Some(noise)) => {
                (FloorSource::Known, Basis::Flat(units.power(decibels(noise), info.sample_rate_hz)))
            }
            (Floor::Automatic, None) if receiver.simulated.is_some() => {
                (FloorSource::Known, Basis::Simulated)
            }
            _ => (FloorSource::Blind, Basis::Blind),
        };
        let (passband, sweep) = (options.passband.as_ref(), SweepFloor::default());
        Ok(Self {
            source,
            basis,
            passband,
            own: BTreeMap::new(),
            wide: BTreeMap::new(),
            sweep,
            is_stale: false,
        })
    }

    pub(super) fn is_blind(&self) -> bool {
        matches!(self.basis, Basis::Blind)
    }

    /// The frames that a tuning had had when its floor was last settled, if it ever was.
    pub(super) fn settled_at(&self, tuning: usize) -> Option<u64> {
        self.own.get(&tuning).map(|&(_, frames)| frames)
    }

    /// The passband that was stated, in shares of the sample rate from a tuning's DC.
    pub(super) fn passband(&self, tuning: usize, receiver: &Receiver) -> Option<Range<f64>> {
        self.passband.map(|it| shares(it, &receiver.info, receiver.layout(tuning).center_hz))
    }

    /// Settles the floor of a tuning by itself. If it is blind, the tuning must have been surveyed.
    pub(super) fn settle(&mut self, tuning: usize, receiver: &Receiver) {
        let (layout, info, units) = (receiver.layout(tuning), &receiver.info, &receiver.units);
        let points = info.params.points();
        let passband = self.passband(tuning, receiver);
        // A bin that is in no channel takes the floor of the next one.
        let by_channel = |floor: &dyn Fn(&Cell) -> (f64, Standing)| {
            let cells = Vec::from_iter(layout.tested_cells());
            let floors = Vec::from_iter(cells.iter().map(|cell| floor(cell)));
            let next = |bin| {
                cells.partition_point(|cell| cell.bins.end + 1 < bin + 1).min(cells.len() - 1)
            };
            NoiseFloor::stated((0..points).map(|bin| floors[next(bin)]))
        };
        let mut floor = match (&self.basis, &receiver.simulated) {
            (&Basis::Flat(power), _) => NoiseFloor::stated(vec![(power, Standing::Heard); points]),
            (Basis::Calibrated(Staleness { calibration, .. }), _) => {
                by_channel(&|cell| calibration.floor(&cell.channel, units))
            }
            (Basis::Simulated, Some(tuner)) => by_channel(&|Cell { channel, .. }| {
                let dbfs =
                    tuner.receiver().noise_dbfs(layout.center_hz, channel.low_hz..channel.high_hz);
                (units.power(dbfs, channel.width_hz()), Standing::Heard)
            }),
            _ => estimate(&receiver.measured(tuning).spectrum, passband.as_ref()),
        };
        let offset = |bin: usize| bin as f64 / points as f64 - 0.5;
        floor.demote(Standing::StopBand, |bin| {
            passband.as_ref().is_some_and(|band| !band.contains(&offset(bin)))
        });
        let is_gated = self.is_blind() && is_gated(receiver);
        floor.demote(Standing::Ambiguous, |_| is_gated);
        if let Some(zoom) = receiver.band.zoom().filter(|_| self.is_blind()) {
            let known = self.wide.values().find(|it| it.is_about(zoom.overview(tuning).center_hz));
            let read = || Rc::new(WideFloor::new(zoom, tuning, self.passband));
            self.wide.insert(tuning, known.cloned().unwrap_or_else(read));
        }
        self.own.insert(tuning, (floor, receiver.frames(tuning)));
    }

    /// In a blind sweep, reads the floor along all the tunings that have been settled.
    pub(super) fn join(&mut self, receiver: &Receiver) {
        if self.is_blind() && receiver.tunings() > 1 {
            let tunings = self
                .own
                .iter()
                .map(|(&tuning, (floor, _))| (tuning, receiver.layout(tuning).center_hz, floor));
            self.sweep = SweepFloor::new(tunings.collect());
        }
    }

    /// Holds a calibration against all that has been measured.
    pub(super) fn check_calibration(&mut self, receiver: &Receiver) {
        if let Basis::Calibrated(staleness) = &mut self.basis {
            self.is_stale = self.is_stale || staleness.check(receiver, self.own.keys().copied());
        }
    }

    /// The floor of a tuning that has been settled.
    pub(super) fn of(&self, tuning: usize, receiver: &Receiver) -> Cow<'_, NoiseFloor> {
        let mut floor = self.sweep.correct(tuning, &self.own[&tuning].0);
        // Noise that is lost in the rounding of a bin's power would take a weak signal with it.
        let fewest_bins = receiver.layout(tuning).tested_cells().map(|cell| cell.bins.len()).min();
        let least = receiver.band.least_floor(tuning, fewest_bins.unwrap_or(1));
        let is_lost = |floor: &NoiseFloor, bin: usize| {
            floor.likely[bin] < least && floor.standing[bin] < Standing::RollOff
        };
        let lost = Vec::from_iter((0..floor.likely.len()).map(|bin| is_lost(&floor, bin)));
        if lost.contains(&true) {
            floor.to_mut().demote(Standing::Silent, |bin| lost[bin]);
        }
        if self.is_stale {
            floor.to_mut().demote(Standing::Ambiguous, |_| true);
        }
        if let Some(zoom) = receiver.band.zoom() {
            let (floor, center_hz) = (floor.to_mut(), receiver.layout(tuning).center_hz);
            floor.demote(Standing::Ambiguous, |_| zoom.has_clipped(tuning));
            if let Some(wide) = self.wide.get(&tuning) {
                wide.check(floor, &receiver.info, center_hz, zoom.least_floor(tuning));
            }
        }
        floor
    }
}

/// Whether the recording is blank so often that what is left may be only its signals.
pub(super) fn is_gated(receiver: &Receiver) -> bool {
    receiver.origin.recording.as_ref().is_some_and(|(_, monitor)| {
        let counts = monitor.counts();
        counts.gaps.len() >= GATED_GAPS
            && counts.blank as f64 >= GATED_SHARE * counts.samples as f64
    })
}
