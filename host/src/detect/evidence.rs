//! What the tests look at: each probe's energy in windows of time, with the gain taken out.

use super::reason::Reason;
use crate::device::readings_in_frame;
use crate::floor::{Gains, NoiseFloor};
use crate::spectrum::Spectrum;
use std::ops::Range;

/// A reason not to name a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Objection {
    pub(crate) reason: Reason,
    /// The air time, in frames, by which it had shown.
    pub(crate) by: Option<u64>,
}

impl From<Reason> for Objection {
    fn from(reason: Reason) -> Self {
        Self { reason, by: None }
    }
}

/// A stretch of time, in some probes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window<const N: usize> {
    pub(super) frames: u64,
    /// For each probe, the mean power of its bins as a multiple of their likely floor.
    pub(super) levels: [f64; N],
    /// The air time, in frames, at the end of its last block.
    pub(super) ended_at: u64,
    /// As the spectrum has them.
    readings_per_bin: f64,
    least_readings: f64,
}

impl<const N: usize> Window<N> {
    /// The independent readings in so many bins.
    pub(super) fn readings(&self, bins: usize) -> f64 {
        ((self.frames * bins as u64) as f64 * self.readings_per_bin)
            .max(self.frames as f64 * self.least_readings)
    }
}

/// How a probe's level, as a multiple of its floor, varied over the frames of a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spread {
    pub(super) mean: f64,
    pub(super) peak: f64,
    pub(super) variance: f64,
    /// The independent readings in one frame.
    pub(super) readings: f64,
}

/// A tuning's spectrum and floor, and what is asked of its channels.
pub(crate) struct Evidence<'a> {
    pub(super) spectrum: &'a Spectrum,
    pub(super) floor: &'a NoiseFloor,
    pub(crate) gains: Gains,
    /// The weakest signal, as a multiple of the noise.
    pub(super) gamma: f64,
    /// Minus the logarithm of the chance allowed of passing one occupied channel.
    pub(super) sureness: f64,
}

impl<'a> Evidence<'a> {
    pub(crate) fn new(
        spectrum: &'a Spectrum,
        floor: &'a NoiseFloor,
        gamma: f64,
        sureness: f64,
    ) -> Self {
        Self { spectrum, floor, gains: floor.gains(spectrum), gamma, sureness }
    }

    /// Changes what is asked, for a channel that is measured less well than the others.
    pub(crate) fn demand(&mut self, gamma: f64, sureness: f64) {
        (self.gamma, self.sureness) = (gamma, sureness);
    }

    pub(super) fn bins(&self, probe: usize) -> &Range<usize> {
        &self.spectrum.probes[probe]
    }

    /// Each of some blocks in which all of some runs of bins were measured.
    pub(super) fn blocks<const N: usize>(
        &self,
        runs: [&Range<usize>; N],
        blocks: &Range<usize>,
    ) -> Vec<Window<N>> {
        let floors = runs.map(|bins| self.floor.likely_in(bins));
        let window = |at: usize| {
            let block = &self.spectrum.blocks[at];
            let level = |run: usize| block.power(runs[run]) / (floors[run] * self.gains[at]);
            Window {
                frames: block.frames,
                levels: std::array::from_fn(level),
                ended_at: block.ended_at,
                readings_per_bin: self.spectrum.readings_per_bin,
                least_readings: self.spectrum.least_readings,
            }
        };
        let windows = blocks.clone().map(window);
        windows.filter(|window| !window.levels.iter().any(|level| level.is_nan())).collect()
    }

    /// The air time by which `is_loud` first held of a window in some blocks. Every length is tried:
    /// the loudest windows within each block, then runs of 1, 2, 4 ... blocks.
    pub(super) fn first<const N: usize>(
        &self,
        probes: [usize; N],
        blocks: &Range<usize>,
        is_loud: impl Fn(&Window<N>) -> bool,
    ) -> Option<u64> {
        let runs = probes.map(|probe| self.bins(probe));
        let whole = self.blocks(runs, blocks);
        let lengths = (0..).map(|power| 1 << power).take_while(|&length| length < 2 * whole.len());
        let long = lengths.filter_map(|length: usize| {
            let length = length.min(whole.len());
            whole
                .windows(length)
                .step_by(length.div_ceil(4))
                .chain([&whole[whole.len() - length..]])
                .filter_map(joined)
                .find(&is_loud)
        });
        let floors = runs.map(|bins| self.floor.likely_in(bins) * bins.len() as f64);
        let short = blocks.clone().flat_map(|at| self.peaks(probes, floors, at)).find(&is_loud);
        long.chain(short).map(|window| window.ended_at).min()
    }

    /// A probe's spread in a block, if a board has given that.
    pub(super) fn spread(&self, probe: usize, at: usize) -> Option<Spread> {
        let (block, bins) = (&self.spectrum.blocks[at], self.bins(probe));
        let (mean_square, peak) = (*block.mean_squares.get(probe)?, block.peaks[probe]);
        let floor = self.floor.likely_in(bins) * self.gains[at];
        let (mean, in_frame) = (block.power(bins) / floor, floor * bins.len() as f64);
        Some(Spread {
            mean,
            peak: f64::from(peak) / in_frame,
            variance: f64::from(mean_square) / (in_frame * in_frame) - mean * mean,
            readings: readings_in_frame(bins.len()),
        })
    }

    /// The loudest window of each length that ends in a block. `floors` are those of a whole frame.
    fn peaks<const N: usize>(
        &self,
        probes: [usize; N],
        floors: [f64; N],
        at: usize,
    ) -> impl Iterator<Item = Window<N>> {
        let block = &self.spectrum.blocks[at];
        // A window may begin in the block before, and the gain may step at any time in either.
        let near = &self.gains[at.saturating_sub(2)..self.gains.len().min(at + 2)];
        let gain = near.iter().copied().fold(0.0, f64::max);
        let scales = block.peaks.chunks(self.spectrum.probes.len()).enumerate();
        scales.take_while(|&(scale, _)| self.spectrum.window_frames(scale) <= 2 * block.frames).map(
            move |(scale, peaks)| {
                let frames = self.spectrum.window_frames(scale);
                let level = |run: usize| {
                    f64::from(peaks[probes[run]]) / (floors[run] * gain * frames as f64)
                };
                Window {
                    frames,
                    levels: std::array::from_fn(level),
                    ended_at: block.ended_at,
                    readings_per_bin: self.spectrum.readings_per_bin,
                    least_readings: self.spectrum.least_readings,
                }
            },
        )
    }
}

/// Windows that follow one another, as one.
pub(super) fn joined<const N: usize>(windows: &[Window<N>]) -> Option<Window<N>> {
    let frames: u64 = windows.iter().map(|window| window.frames).sum();
    let level = |run: usize| {
        windows.iter().map(|window| window.levels[run] * window.frames as f64).sum::<f64>()
            / frames as f64
    };
    Some(Window { frames, levels: std::array::from_fn(level), ..*windows.last()? })
}

/// The level that so many readings of noise exceed about once in a billion windows.
pub(super) fn chance_level(readings: f64) -> f64 {
    // Within 5% of the Gamma distribution's quantile, from one reading up.
    1.0 + 6.2 / readings.sqrt() + 14.0 / readings
}

/// The level above which the sequential test turns against a channel: 3 dB for a signal of 6 dB.
pub(super) fn allowance(gamma: f64) -> f64 {
    gamma.ln_1p() * (1.0 + gamma) / gamma
}
