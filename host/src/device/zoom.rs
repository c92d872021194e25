//! What the host knows of a sensor's down-converter: its rate, and each tuning's frequency and gain.
//!
//! The gain differs from one tuning to the next, since a strong signal needs room and a quiet band
//! must stand clear of rounding. Powers are scaled to one nominal gain as they are read.

use super::Info;
use crate::source::Tape;
use holescan_rtl::Params;
use holescan_rtl::registers::frontend::EXTREMES_LIMIT;
use holescan_rtl::registers::zoom::zoom_mode;
use holescan_rtl::zoom::tables;
use holescan_testbench::channelizer::Channelizer;
use holescan_testbench::zoom::Setting;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// Full scale as a multiple of a tuning's rms amplitude. Noise never reaches it, and a carrier may
/// grow by 12 dB.
pub(crate) const HEADROOM: f64 = 4.0;

/// Noise of less power than this, in LSB², is half rounding. Not far below, a weak signal would be
/// rounded away with it.
const LEAST_NOISE_LSB2: f64 = 2.0 / 6.0;

/// One sample in so many may clip, as in a click, without a word being said.
const STRAY_CLIPS: u64 = 10_000;

/// The converter's whole band, seen for a moment without the down-converter.
#[derive(Debug)]
pub(crate) struct Overview {
    /// The frequency at the converter's DC.
    pub(crate) center_hz: f64,
    pub(crate) frames: u64,
    /// Runs of bins, and the energy of each.
    pub(crate) sums: Vec<(Range<usize>, f64)>,
}

/// What a retune does to the samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Retune {
    /// Time goes on, as on any receiver.
    RunsOn,
    /// A recording begins again.
    Rewinds,
    /// It does, and the host reads all of it before the sensor begins.
    Rereads,
}

/// A tuning that has been visited.
pub(super) struct Tuning {
    pub(super) setting: Setting,
    pub(super) overview: Arc<Overview>,
    pub(super) has_clipped: bool,
}

/// A down-converter that is in use.
pub(crate) struct Zoom {
    /// The sensor as it is without it.
    pub(crate) wide: Info,
    pub(crate) log2_decimation: u32,
    pub(crate) retune: Retune,
    pub(super) anchor: Anchor,
    /// The converter's samples, if the host has them.
    pub(super) tape: Option<Tape>,
    pub(super) tunings: BTreeMap<usize, Tuning>,
    noise_gain: f64,
}

/// Where the converter's DC is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    /// At this frequency.
    At(f64),
    /// A tuner keeps it this far below each tuning's centre.
    Below(f64),
}

impl Zoom {
    pub(super) fn new(
        wide: Info,
        log2_decimation: u32,
        anchor: Anchor,
        tape: Option<Tape>,
    ) -> Self {
        Self {
            wide,
            log2_decimation,
            retune: Retune::RunsOn,
            anchor,
            tape,
            tunings: BTreeMap::new(),
            noise_gain: Channelizer::new(&wide.params).noise_gain(),
        }
    }

    /// The highest gain that is used: the least at which the converter's noise comes out no smaller.
    pub(super) fn nominal_gain(&self) -> u32 {
        // A real sample's noise is shared between I and Q.
        let gain = self.log2_decimation.div_ceil(2) + 1 + u32::from(self.wide.real);
        gain.min(zoom_mode::GAIN.max())
    }

    /// The amplitude that comes out, at the nominal gain, for each unit of a tone that goes in.
    pub(crate) fn tone_gain(&self) -> f64 {
        tables::gain(self.nominal_gain()) * if self.wide.real { 0.5 } else { 1.0 }
    }

    /// The amplitude to leave room for on a tuning at `center_hz`.
    pub(super) fn amplitude_in(&self, overview: &Overview, center_hz: f64) -> f64 {
        let points = self.wide.params.points() as f64;
        let middle = ((center_hz - overview.center_hz) / self.wide.sample_rate_hz + 0.5) * points;
        // The last filter's skirt ends at 5/8 of the rate, and a signal spreads over two bins.
        let reach =
            points / f64::from(1 << self.log2_decimation) * (1.0 - tables::USABLE / 2.0) + 1.0;
        let is_near = |bins: &Range<usize>| {
            bins.start as f64 <= middle + reach && (bins.end - 1) as f64 >= middle - reach
        };
        let energy: f64 = overview.sums.iter().filter(|it| is_near(&it.0)).map(|it| it.1).sum();
        HEADROOM * (energy / (overview.frames.max(1) as f64 * self.noise_gain * points)).sqrt()
    }

    /// The registers of a tuning that has been visited.
    pub(crate) fn setting(&self, tuning: usize) -> Setting {
        self.tunings[&tuning].setting
    }

    /// The whole band about a tuning that has been visited.
    pub(crate) fn overview(&self, tuning: usize) -> &Arc<Overview> {
        &self.tunings[&tuning].overview
    }

    /// What a tuning's powers are multiplied by, to bring them to the nominal gain.
    pub(crate) fn power_scale(&self, tuning: usize) -> f64 {
        4.0_f64.powi((self.nominal_gain() - self.setting(tuning).gain).cast_signed())
    }

    /// The least power of a bin that is the receiver's noise on a tuning, and not rounding.
    pub(crate) fn least_floor(&self, tuning: usize) -> f64 {
        LEAST_NOISE_LSB2 * self.noise_gain * self.power_scale(tuning)
    }

    /// Whether a signal has outgrown a tuning's gain. Clipping can hide a weak one beside it.
    pub(crate) fn has_clipped(&self, tuning: usize) -> bool {
        self.tunings.get(&tuning).is_some_and(|it| it.has_clipped)
    }

    /// Notes that so many samples have clipped in so many frames.
    pub(super) fn note_clips(&mut self, tuning: usize, clipped: u32, frames: u64) {
        let stray = (frames * self.wide.params.points() as u64 / STRAY_CLIPS).max(2);
        let is_too_many = u64::from(clipped) > stray || clipped == EXTREMES_LIMIT;
        self.tunings.entry(tuning).and_modify(|it| it.has_clipped |= is_too_many);
    }
}

/// The highest gain, up to `most`, at which an amplitude in the converter's LSBs does not clip.
pub(super) fn gain_for(params: &Params, amplitude: f64, most: u32) -> u32 {
    let full_scale = f64::from((1 << (params.sample_bits() - 1)) - 1);
    (0..=most).rev().find(|&gain| amplitude * tables::gain(gain) <= full_scale).unwrap_or(0)
}
