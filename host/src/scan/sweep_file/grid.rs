//! The even bins on to which a file's levels are laid.

use crate::input::{Level, Sweep};
use crate::median::{median, quantile};
use std::f32::consts::LOG2_10;
use std::ops::Range;

/// The most bins. A finer file has several levels in each, and the highest stands for them.
const MOST_BINS: f64 = (1 << 20) as f64;

/// The most levels that are looked at to find the step and the usual level.
const MOST_SAMPLED: usize = 1 << 16;

/// Steps within this share of the median are the same step, rounded.
const SAME_STEP: f64 = 0.25;

/// A level covers a little more than its step, so that rounded frequencies leave no bin between them.
const COVER: f64 = 1.1;

/// A low level of the file gets this power, which is about that of noise on a sensor.
const LOW_SHARE: f64 = 0.05;
const LOW_POWER_DB: f32 = 30.0;

/// Levels further than this from that power are clipped, so that sums of them stay finite.
const MOST_DB: f32 = 250.0;

/// Workbench writes -140 where it has no data, and others write less. That is no measurement if it
/// is the lowest level, by `MARKER_GAP_DB`.
const MOST_MARKER_DB: f32 = -140.0;
const MARKER_GAP_DB: f32 = 10.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// The middle of the first bin.
    pub(super) first_hz: f64,
    pub(super) step_hz: f64,
    pub(super) bins: usize,
    /// The level, in the file's unit, of a power of 1.
    pub(super) unit_db: f32,
    /// A level that stands for none.
    marker_db: f32,
}

impl Grid {
    /// The grid that holds some sweeps. None if they have too few levels to show a step.
    pub(super) fn of(sweeps: &[Sweep]) -> Option<Self> {
        let levels = || sweeps.iter().flat_map(|sweep| &sweep.levels);
        let sampled = levels().step_by(levels().count().div_ceil(MOST_SAMPLED).max(1) | 1);
        let widths = sampled.clone().map(|level| f64::from(level.width_hz)).filter(|&hz| hz > 0.0);
        let usual = Some(median(widths.clone())).filter(|hz| hz.is_finite())?;
        let alike = widths.filter(|hz| (hz / usual - 1.0).abs() < SAME_STEP);
        let step_hz = alike.clone().sum::<f64>() / alike.count() as f64;
        // A level that is wider than a step reaches beyond its own bin.
        let beyond = |level: &Level| {
            (f64::from(level.width_hz) / step_hz / 2.0 - 0.5).max(0.0).floor() * step_hz
        };
        let first_hz =
            levels().map(|level| level.center_hz - beyond(level)).fold(f64::MAX, f64::min);
        let last_hz =
            levels().map(|level| level.center_hz + beyond(level)).fold(f64::MIN, f64::max);
        let step_hz = step_hz * ((last_hz - first_hz) / step_hz / MOST_BINS).ceil().max(1.0);

        let lowest_db = |over: f32| {
            levels().map(|level| level.db).filter(|&db| db > over).fold(f32::MAX, f32::min)
        };
        let least_db = lowest_db(f32::MIN);
        let is_marker =
            least_db <= MOST_MARKER_DB && lowest_db(least_db) >= least_db + MARKER_GAP_DB;
        let marker_db = if is_marker { least_db } else { f32::MIN };
        let measured = sampled.filter(|level| level.db > marker_db).map(|level| level.db.into());
        let low_db = Some(quantile(measured, LOW_SHARE) as f32).filter(|db| db.is_finite());
        let bins = ((last_hz - first_hz) / step_hz).round() as usize + 1;
        Some(Self {
            first_hz,
            step_hz,
            bins,
            unit_db: low_db.unwrap_or(0.0) - LOW_POWER_DB,
            marker_db,
        })
    }

    /// A frequency in bins, of which bin k has its centre at k.
    pub(super) fn place(&self, hz: f64) -> f64 {
        (hz - self.first_hz) / self.step_hz
    }

    /// From the low edge of the first bin to the high edge of the last.
    pub(super) fn span_hz(&self) -> Range<f64> {
        let low_hz = self.first_hz - self.step_hz / 2.0;
        low_hz..low_hz + self.step_hz * self.bins as f64
    }

    /// The bins whose centres lie in a range of places.
    #[inline]
    pub(super) fn between(&self, low: f64, high: f64) -> Range<usize> {
        // A cast rounds down, and gives 0 for what is less.
        let after = |place: f64| ((place + 1.0) as u32 as usize).min(self.bins);
        after(low)..after(high)
    }

    /// Sets each bin's power, and its share of a level of its own. Returns whether every level fitted.
    pub(super) fn lay(&self, sweep: &Sweep, powers: &mut [f32], shares: &mut [f32]) -> bool {
        powers.fill(f32::NEG_INFINITY);
        shares.fill(0.0);
        let (per_hz, mut fits) = (self.step_hz.recip(), true);
        for level in sweep.levels.iter().filter(|level| level.db > self.marker_db) {
            let (place, width) =
                ((level.center_hz - self.first_hz) * per_hz, f64::from(level.width_hz) * per_hz);
            let reach = if COVER * width > 1.0 { COVER * width / 2.0 } else { 0.5 };
            let share = if width > 1.0 + SAME_STEP { width.recip() as f32 } else { 1.0 };
            let bins = self.between(place - reach, place + reach);
            fits &= !bins.is_empty();
            for bin in bins {
                if level.db > powers[bin] {
                    (powers[bin], shares[bin]) = (level.db, share);
                }
            }
        }
        for power in powers {
            *power = match *power - self.unit_db {
                f32::NEG_INFINITY => f32::NAN,
                db => (db.clamp(-MOST_DB, MOST_DB) * (LOG2_10 / 10.0)).exp2(),
            };
        }
        fits
    }
}
