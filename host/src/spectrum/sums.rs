//! Fills a spectrum from what a sensor keeps of each cell, where the host lacks the samples.

use super::store::{Block, Spectrum};
use crate::device::{Moments, readings_in_frame};
use crate::median::median;
use std::ops::Range;

/// The kurtosis is taken from a tuning's first blocks, which are its survey, if they are this long.
const KURTOSIS_BLOCKS: usize = 8;
const FEWEST_KURTOSIS_FRAMES: u64 = 4;

/// A block whose typical kurtosis is this many times that of the others is left out. Lightning or
/// a change of gain would make every cell seem modulated.
const UNSTEADY: f64 = 1.5;

/// What a sensor has kept of a run of bins.
#[derive(Clone, Debug)]
pub(crate) struct Sum {
    pub(crate) bins: Range<usize>,
    pub(crate) energy: f64,
    /// If the sensor keeps them.
    pub(crate) moments: Option<Moments>,
}

/// How a run of bins varied from frame to frame.
#[derive(Clone, Copy, Debug)]
struct Spread {
    mean: f64,
    /// Its highest sum, less the mean.
    rise: f64,
    variance: f64,
}

impl Sum {
    fn spread(&self, frames: u64) -> Option<Spread> {
        let (Moments { peak, squares }, mean) = (self.moments?, self.energy / frames as f64);
        let variance = (squares / frames as f64 - mean * mean).max(0.0);
        Some(Spread { mean, rise: (peak - mean).max(0.0), variance })
    }

    /// Nita and Gary's generalised estimate, which is 1 for noise.
    fn kurtosis(&self, frames: u64) -> Option<f64> {
        let (Spread { mean, variance, .. }, frames) = (self.spread(frames)?, frames as f64);
        let scale = (frames * readings_in_frame(self.bins.len()) + 1.0) / (frames - 1.0);
        Some(scale * variance / (mean * mean)).filter(|it| it.is_finite())
    }
}

impl Spectrum {
    /// Adds frames of which only some sums are known. Those ascend, and do not overlap.
    pub(crate) fn add_sums(&mut self, frames: u64, ended_at: u64, sums: &[Sum]) {
        let mut powers = vec![f32::NAN; self.points];
        for Sum { bins, energy, .. } in sums {
            let readings = (frames * bins.len() as u64) as f64;
            powers[bins.clone()].fill((energy / readings) as f32);
        }
        let mut block =
            Block { start: self.frames(), frames, ended_at, powers, ..Block::default() };
        if sums.iter().any(|sum| sum.moments.is_some()) {
            let of_probe = |bins: &Range<usize>| {
                let mean = block.power(bins) * bins.len() as f64;
                let (rise, variance) = rise_and_variance(bins, sums, frames);
                ((mean + rise) as f32, (mean * mean + variance) as f32)
            };
            (block.peaks, block.mean_squares) = self.probes.iter().map(of_probe).unzip();
            self.shortest_window = 1;
            self.add_kurtosis(frames, sums);
        }
        self.push_whole(block);
    }

    fn add_kurtosis(&mut self, frames: u64, sums: &[Sum]) {
        if frames < FEWEST_KURTOSIS_FRAMES || self.blocks.len() >= KURTOSIS_BLOCKS {
            return;
        }
        let mut values = vec![f32::NAN; self.points];
        for (sum, kurtosis) in sums.iter().filter_map(|it| Some((it, it.kurtosis(frames)?))) {
            values[sum.bins.clone()].fill(kurtosis as f32);
        }
        self.block_kurtoses.push((frames, values));

        let typical = |values: &[f32]| {
            median(values.iter().filter(|it| !it.is_nan()).map(|&value| f64::from(value)))
        };
        let most = UNSTEADY * median(self.block_kurtoses.iter().map(|(_, it)| typical(it)));
        let steady = Vec::from_iter(self.block_kurtoses.iter().filter(|it| typical(&it.1) <= most));
        let frames: u64 = steady.iter().map(|(frames, _)| frames).sum();
        let mean = |bin: usize| {
            steady.iter().map(|(frames, it)| it[bin] * *frames as f32).sum::<f32>() / frames as f32
        };
        // A bin that was not measured says nothing against noise.
        self.kurtosis =
            (0..self.points).map(mean).map(|it| if it.is_nan() { 1.0 } else { it }).collect();
        let widths = sums.iter().flat_map(|sum| sum.bins.clone().map(|_| sum.bins.len() as f64));
        (self.kurtosis_frames, self.kurtosis_bins) = (frames, median(widths));
    }
}

/// Those of a probe, from the cells that it overlaps. A cell is taken to be even across its bins.
/// Cells need not have peaked together, so only the highest rise counts.
fn rise_and_variance(probe: &Range<usize>, sums: &[Sum], frames: u64) -> (f64, f64) {
    let first = sums.partition_point(|sum| sum.bins.end <= probe.start);
    let overlapped = sums[first..].iter().take_while(|sum| sum.bins.start < probe.end);
    let parts = overlapped.filter_map(|sum| {
        let shared = sum.bins.end.min(probe.end) - sum.bins.start.max(probe.start);
        Some((shared as f64 / sum.bins.len() as f64, sum.spread(frames)?))
    });
    parts.fold((0.0, 0.0), |(rise, variance), (share, spread)| {
        (f64::max(rise, share * spread.rise), variance + share * share * spread.variance)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;
    use holescan_rtl::{Params, TAPS};
    use holescan_testbench::channelizer::Channelizer;
    use holescan_testbench::signal::noise;

    /// What a sensor would keep of cells of so many bins, in frames of noise that `lift` multiplies.
    fn surveyed(width: usize, lift: impl Fn(usize) -> f64) -> Spectrum {
        let (points, mut spectrum) = (1024, Spectrum::new(1024, false, Vec::new(), 0));
        let mut channelizer = Channelizer::new(&Params::new(points, 12).unwrap());
        let samples = Vec::from_iter(noise(12, -30.0, 1).take((64 + TAPS - 1) * points));
        let frames = samples.windows(TAPS * points).step_by(points).enumerate();
        let frames = Vec::from_iter(frames.map(|(at, window)| {
            let mut powers = vec![0; points];
            channelizer.frame(window, &mut powers);
            Vec::from_iter(powers.chunks(width).map(|it| it.iter().sum::<u64>() as f64 * lift(at)))
        }));
        for block in frames.chunks(8) {
            let sum = |cell: usize| {
                let sums = || block.iter().map(move |frame| frame[cell]);
                let (peak, squares) = (sums().fold(0.0, f64::max), sums().map(|it| it * it).sum());
                let bins = cell * width..(cell + 1) * width;
                Sum { bins, energy: sums().sum(), moments: Some(Moments { peak, squares }) }
            };
            spectrum.add_sums(8, 0, &Vec::from_iter((0..points / width).map(sum)));
        }
        spectrum
    }

    #[test]
    fn noise_has_a_kurtosis_of_one_in_narrow_and_wide_cells_and_even_with_a_click() {
        let mean = |spectrum: Spectrum| spectrum.kurtosis.iter().sum::<f32>() / 1024.0;
        for width in [2, 4, 16] {
            assert_relative_eq!(mean(surveyed(width, |_| 1.0)), 1.0, epsilon = 0.05);
        }
        let click = |frame| if frame == 20 { 4.0 } else { 1.0 };
        assert_relative_eq!(mean(surveyed(16, click)), 1.0, epsilon = 0.05);
        assert!(mean(surveyed(16, |frame| 1.0 + (frame % 2) as f64)) > 2.0);
    }

    #[test]
    fn a_probe_has_the_highest_rise_of_its_cells_and_a_share_of_one_that_is_wider() {
        let mut spectrum = Spectrum::new(64, false, vec![0..8, 0..2, 6..10], 0);
        // In two frames, one cell had 4 and 12, and the other 1 and 3.
        let sum = |bins, [a, b]: [f64; 2]| Sum {
            bins,
            energy: a + b,
            moments: Some(Moments { peak: b, squares: a * a + b * b }),
        };
        spectrum.add_sums(2, 0, &[sum(0..4, [4.0, 12.0]), sum(4..8, [1.0, 3.0])]);
        let Block { peaks, mean_squares, .. } = &spectrum.blocks[0];
        assert_eq!((&peaks[..2], &mean_squares[..2]), (&[14.0, 6.0][..], &[117.0, 20.0][..]));
        assert!(peaks[2].is_nan() && spectrum.window_frames(0) == 1);
    }
}
