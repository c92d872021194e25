//! The noise floor of each cell: given, calibrated, or estimated from the band itself.

mod fine;
mod passband;
mod shape;
mod survey;
#[cfg(test)]
mod tests;

use super::Calibration;
use crate::report::Obstacle;
pub(super) use fine::Fine;
pub(super) use survey::{Survey, estimate, quiet_level};

/// Floors that may be stated, in dBFS.
pub(super) const FLOOR_DBFS: std::ops::RangeInclusive<f64> = -400.0..=100.0;

/// Where the noise floor comes from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Floor {
    /// The true floor of a synthetic band. On any other, as [`Self::Blind`].
    #[default]
    Automatic,
    /// Estimate it from the quietest parts of the band.
    Blind,
    /// The level of a free channel, in dBFS. Where widths differ, of a channel of the median width.
    Given(f64),
    /// Measured earlier, channel by channel.
    Calibrated(Calibration),
}

/// The floor of one tuning, as the mean power of a bin of noise.
#[derive(Clone, Debug)]
pub(super) struct Floors {
    /// For each cell, its floor or why it has none.
    pub(super) cells: Vec<Result<f64, Obstacle>>,
    /// The floor away from the band's edges, without its ripple.
    pub(super) base: f64,
    /// If it was estimated: the cells that it was taken from, in ascending order.
    pub(super) quiet: Vec<usize>,
    /// Excess that a hole may gather on top of the test's give-up level, because the noise itself
    /// comes in bursts.
    pub(super) tolerance: f64,
    /// Why the estimate may be wrong, if there is a sign of that.
    pub(super) doubt: Option<&'static str>,
}

impl Floors {
    /// Takes the floor from cells whose noise is lost in the rounding of a bin's power, since a weak
    /// signal would be lost with it.
    pub(super) fn resolved(mut self, least: f64) -> Self {
        for cell in self.cells.iter_mut().filter(|cell| cell.is_ok_and(|power| power < least)) {
            *cell = Err(Obstacle::NoSignal);
            self.doubt = Some(
                "the noise is below the sensor's rounding, so a free channel cannot be told from a weak signal: raise the gain or --channel-width",
            );
        }
        self
    }

    /// Floors that come from outside the scan.
    pub(super) fn stated(cells: Vec<Result<f64, Obstacle>>) -> Self {
        Self { cells, base: f64::INFINITY, quiet: Vec::new(), tolerance: 0.0, doubt: None }
    }
}
