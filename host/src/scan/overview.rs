//! Holds a zoomed tuning's blind floor against that of the converter's whole band.
//!
//! A tuning may lie wholly inside one wide signal, and then looks just like an empty band.

use super::options::Passband;
use crate::device::{Info, Zoom};
use crate::floor::{NoiseFloor, Standing, estimate};
use crate::spectrum::{Spectrum, Sum};
use holescan_rtl::zoom::tables;
use std::ops::Range;

/// A tuning's floor may be this many times the whole band's: 3 dB, for the error in both.
const MOST_OVER_WIDE: f64 = 2.0;

/// Under a run of signals the lowest plausible floor sags by up to as much again, with nothing to
/// show for it. Both together are still less than a signal of 6 dB SNR adds.
const MOST_SAG: f64 = 2.0;

/// The floor of the whole band about a tuning.
pub(super) struct WideFloor {
    /// As the power of a zoomed bin.
    level: Vec<f64>,
    /// What was measured, signals included, in the same unit.
    power: Vec<f64>,
    standing: Vec<Standing>,
    center_hz: f64,
    rate_hz: f64,
}

impl WideFloor {
    /// Reads it from the overview of a tuning that has been visited.
    pub(super) fn new(zoom: &Zoom, tuning: usize, passband: Option<&Passband>) -> Self {
        let (overview, wide) = (zoom.overview(tuning), &zoom.wide);
        let points = wide.params.points();
        let mut spectrum = Spectrum::new(points, wide.real, Vec::new(), 0);
        if overview.frames > 0 {
            let seen = overview.sums.iter().filter(|it| !wide.real || it.0.start >= points / 2);
            let sums = seen.cloned().map(|(bins, energy)| Sum { bins, energy, moments: None });
            spectrum.add_sums(overview.frames, overview.frames, &Vec::from_iter(sums));
        }
        let passband = passband.map(|it| shares(it, wide, overview.center_hz));
        let floor = estimate(&spectrum, passband.as_ref());
        let gain = tables::gain(zoom.setting(tuning).gain).powi(2) * zoom.power_scale(tuning);
        let scale = gain / f64::from(1 << zoom.log2_decimation);
        Self {
            level: (floor.likely.iter().zip(&floor.lowest))
                .map(|(likely, lowest)| likely.min(MOST_SAG * lowest) * scale)
                .collect(),
            power: (0..points)
                .map(|bin| spectrum.mean_power(&(bin..bin + 1)).unwrap_or(0.0) * scale)
                .collect(),
            standing: floor.standing,
            center_hz: overview.center_hz,
            rate_hz: wide.sample_rate_hz,
        }
    }

    /// Whether it is the one about a converter whose DC is at `center_hz`.
    pub(super) fn is_about(&self, center_hz: f64) -> bool {
        self.center_hz == center_hz
    }

    /// Puts in doubt the bins of a tuning whose floor is higher than this one allows, and marks those
    /// that lie where the receiver is deaf. `rounding` is the power that the down-converter adds.
    pub(super) fn check(&self, floor: &mut NoiseFloor, info: &Info, center_hz: f64, rounding: f64) {
        let points = self.level.len() as f64;
        let wide_bin = |bin: usize| {
            let hz = center_hz + (bin as f64 / points - 0.5) * info.sample_rate_hz;
            let at = ((hz - self.center_hz) / self.rate_hz + 0.5) * points;
            (at.round() as usize).min(self.level.len() - 1)
        };
        let is_in_doubt = |(bin, &power): (usize, &f64)| {
            let at = wide_bin(bin);
            // A floor that shows between a cell's signals settles what the whole band left open.
            let is_settled = self.power[at] > MOST_OVER_WIDE * power;
            power > MOST_OVER_WIDE * (self.level[at] + rounding)
                || self.standing[at] == Standing::Ambiguous && !is_settled
        };
        let in_doubt = Vec::from_iter(floor.lowest.iter().enumerate().map(is_in_doubt));
        floor.demote(Standing::Ambiguous, |bin| in_doubt[bin]);
        for standing in [Standing::RollOff, Standing::StopBand] {
            floor.demote(standing, |bin| self.standing[wide_bin(bin)] == standing);
        }
    }
}

/// A passband in shares of the sample rate from `center_hz`.
pub(super) fn shares(passband: &Passband, info: &Info, center_hz: f64) -> Range<f64> {
    match passband {
        Passband::Full if info.real => 0.0..0.5,
        Passband::Full => -0.5..0.5,
        Passband::Within(Range { start, end }) => {
            let offset = |hz: &f64| ((hz - center_hz) / info.sample_rate_hz).clamp(-0.5, 0.5);
            offset(start)..offset(end)
        }
    }
}
