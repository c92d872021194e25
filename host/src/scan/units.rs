//! Between the sensor's units and the user's.

use crate::device::Info;
use crate::units::{decibels, power_ratio};
use holescan_testbench::channelizer::Channelizer;
use std::time::Duration;

/// Converts powers to dBFS and frames to seconds.
///
/// 0 dBFS is a full-scale tone in the recording or at the converter. A channel's power is that of
/// its whole width: its guard bins are taken to be like the rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    /// The density, as a share of full scale in each hertz, that gives a bin a power of 1.
    density_per_count: f64,
    frame_s: f64,
}

impl Units {
    /// `gain` is the source's full scale as a multiple of the sensor's.
    pub(super) fn new(info: &Info, gain: f64) -> Self {
        let full_scale = gain * f64::from(1 << (info.params.sample_bits() - 1));
        // A real sine has half the power of a complex tone, and half of that lies below DC.
        let tone = full_scale.powi(2) / if info.real { 4.0 } else { 1.0 };
        let noise_gain = Channelizer::new(&info.params).noise_gain();
        Self {
            density_per_count: 1.0 / (noise_gain * tone * info.sample_rate_hz),
            frame_s: info.params.points() as f64 / info.sample_rate_hz,
        }
    }

    /// The level of a channel whose bins have this mean power. Silence reads very low, not -inf.
    pub(super) fn dbfs(&self, power: f64, width_hz: f64) -> f64 {
        decibels(power.max(1e-6) * self.density_per_count * width_hz)
    }

    /// The inverse of [`Self::dbfs`].
    pub(super) fn power(&self, dbfs: f64, width_hz: f64) -> f64 {
        power_ratio(dbfs) / (self.density_per_count * width_hz)
    }

    pub(super) fn seconds(&self, frames: u64) -> f64 {
        frames as f64 * self.frame_s
    }

    /// The frames that cover a time.
    pub(super) fn frames(&self, time: Duration) -> u64 {
        (time.as_secs_f64() / self.frame_s).ceil() as u64
    }
}
