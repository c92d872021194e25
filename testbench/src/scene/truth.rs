//! What each channel is, measured on the signals themselves before any noise is added.

use super::dice::power;
use super::fourier::{Fourier, Wave, place};
use super::plan::Plan;
use super::receiver::Receiver;
use std::ops::Range;

/// What a scan should say of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// A signal reached 6 dB SNR at the antenna, for long enough to gather 300 times the noise of
    /// one reading. To name it is wrong.
    Busy,
    /// The antenna's noise is under the converter's. To name it is wrong.
    Deaf,
    /// The receiver hears it well, and nothing but clicks comes within 6 dB of the noise.
    Free,
    /// None of those. It may be named or not.
    Marginal,
}

/// The default `--min-snr`, and 0.2 dB so that no verdict turns on how a channel's edge is drawn.
const BUSY_DB: f64 = 6.2;

/// A burst with this energy is plain at any error that is asked for: the noise of so many readings.
const BUSY_ENERGY: f64 = 300.0;

/// A burst is looked for over each of these numbers of readings.
const BURST_READINGS: [usize; 5] = [4, 16, 64, 256, 1024];

/// A scan's filter tapers the recording's ends, so this share of it at each does not make busy.
const TAPERED: f64 = 1.0 / 30.0;

/// In a free channel, all else stays this far under the noise over any `QUIET_READINGS`,
const QUIET_DB: f64 = -6.0;
const QUIET_READINGS: usize = 256;
/// and under this in any one reading, as the noise itself does 99 times in 100.
const QUIET_PEAK: f64 = 5.0;

/// So it does for this share of a channel beyond each edge, since no filter is sheer.
const QUIET_MARGIN: f64 = 0.04;

/// A scan may look for a signal this narrow in a wider channel, so each such part must be quiet.
const WIDEST_PART_HZ: f64 = 200e3;

pub(super) struct Judge<'a> {
    pub(super) fourier: &'a mut Fourier,
    pub(super) plan: &'a Plan,
    pub(super) receiver: &'a Receiver<'a>,
    /// The spectrum of the signals at the antenna.
    pub(super) air: &'a Wave,
    /// The spectrum of the signals, images, spurs and hump that come out of the receiver.
    pub(super) unwanted: &'a Wave,
}

impl Judge<'_> {
    pub(super) fn truth(&mut self, channel: &Range<f64>) -> Truth {
        if self.receiver.is_deaf(channel) {
            Truth::Deaf
        } else if self.is_busy(channel) {
            Truth::Busy
        } else if self.receiver.hears_well(channel) && self.is_quiet(channel) {
            Truth::Free
        } else {
            Truth::Marginal
        }
    }

    fn is_busy(&mut self, channel: &Range<f64>) -> bool {
        // No scan could see a carrier that falls into the notch at DC.
        let heard =
            |bin| self.air[place(bin, self.plan.samples)] * self.receiver.notch(bin).sqrt() as f32;
        let readings = readings(self.fourier, self.plan.whole_bins(channel).map(heard).collect());
        let tapered = (TAPERED * readings.len() as f64) as usize;
        BURST_READINGS.iter().any(|&count| {
            let mean = highest_mean(&readings[tapered..readings.len() - tapered], count);
            mean >= power(BUSY_DB) && mean * count as f64 >= BUSY_ENERGY
        })
    }

    fn is_quiet(&mut self, channel: &Range<f64>) -> bool {
        let parts = (self.plan.width_hz / WIDEST_PART_HZ).ceil();
        let (width, margin) = (self.plan.width() / parts, QUIET_MARGIN * self.plan.width());
        (0..parts as usize).all(|part| {
            let low = channel.start + part as f64 * width;
            let bins = self.plan.whole_bins(&(low - margin..low + width + margin));
            let spectrum = bins.map(|bin| self.unwanted[place(bin, self.plan.samples)]).collect();
            let readings = readings(self.fourier, spectrum);
            let noise = self.receiver.response(&(low..low + width));
            highest_mean(&readings, QUIET_READINGS) < noise * power(QUIET_DB)
                && highest_mean(&readings, 1) < noise * QUIET_PEAK
        })
    }
}

/// The power of some bins through time: as many independent readings as there are bins.
fn readings(fourier: &mut Fourier, bins: Wave) -> Vec<f64> {
    fourier.samples(bins).iter().map(|sample| sample.norm_sqr().into()).collect()
}

/// The highest mean of `count` readings in a row; 0 if there are not so many.
fn highest_mean(readings: &[f64], count: usize) -> f64 {
    let Some((first, later)) = readings.split_at_checked(count) else { return 0.0 };
    let mut sum: f64 = first.iter().sum();
    let mut highest = sum;
    for (entering, leaving) in later.iter().zip(readings) {
        sum += entering - leaving;
        highest = highest.max(sum);
    }
    highest / count as f64
}
