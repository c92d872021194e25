//! What has been measured on one tuning.

use super::close_up::CloseUp;
use super::excerpt::Excerpt;
use super::histogram::Histogram;
use super::peaks::window_frames;
use crate::device::READINGS_PER_BIN;
use std::ops::Range;

/// The most blocks that are kept. They resolve a pause or a step of gain to a thirtieth of the input.
const MOST_BLOCKS: usize = 64;

/// Large FFTs get fewer blocks, so that all hold at most this many powers: with their peaks, 25 MB.
const MOST_POWERS: usize = 1 << 20;

/// A sweep file's one spectrum may hold this many powers and peaks (32 MB), but has at least
/// `FEWEST_BLOCKS` however wide it is.
const MOST_SWEPT_VALUES: usize = 1 << 23;
const FEWEST_BLOCKS: usize = 4;

/// The newest blocks are never merged, as a share of them all, so that a watch sees recent time finely.
const NEWEST_SHARE: usize = 4;

/// A stretch of frames.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    /// The frames that the tuning had had before it.
    pub(crate) start: u64,
    pub(crate) frames: u64,
    /// The scan's air time, in frames, when it ended. Other tunings' frames count.
    pub(crate) ended_at: u64,
    /// Each bin's mean power. NaN where it was not measured.
    pub(crate) powers: Vec<f32>,
    /// For each scale and then each probe, the most energy in a window that ended in the block.
    /// A board has only the first scale, or none.
    pub(crate) peaks: Vec<f32>,
    /// From a board that keeps it, the mean square of each probe's energy in a frame.
    pub(crate) mean_squares: Vec<f32>,
}

impl Block {
    pub(crate) fn end(&self) -> u64 {
        self.start + self.frames
    }

    /// The mean power of some bins. NaN if any was not measured.
    pub(crate) fn power(&self, bins: &Range<usize>) -> f64 {
        self.powers[bins.clone()].iter().map(|&power| f64::from(power)).sum::<f64>()
            / bins.len() as f64
    }

    /// Takes from each other the bins that only one of them has measured.
    fn share_bins(&mut self, other: &mut Self) {
        for (power, other) in self.powers.iter_mut().zip(&mut other.powers) {
            if power.is_nan() || other.is_nan() {
                (*power, *other) = (power.max(*other), power.max(*other));
            }
        }
    }

    fn append(&mut self, next: &Self) {
        let share = next.frames as f32 / (self.frames + next.frames) as f32;
        let powers = self.powers.iter_mut().zip(&next.powers);
        for (mean, &later) in powers.chain(self.mean_squares.iter_mut().zip(&next.mean_squares)) {
            *mean += (later - *mean) * share;
        }
        self.peaks.iter_mut().zip(&next.peaks).for_each(|(peak, &later)| *peak = peak.max(later));
        (self.frames, self.ended_at) = (self.frames + next.frames, next.ended_at);
    }
}

/// Power by bin and by block of time. As the input grows, so do the blocks.
#[derive(Clone, Debug)]
pub(crate) struct Spectrum {
    /// The FFT size. DC is bin `points / 2`.
    pub(crate) points: usize,
    /// The samples are real, so the bins below DC only mirror those above.
    pub(crate) real: bool,
    /// Its frames are the sweeps of a file, which has any number of bins, no DC and no sensor.
    pub(crate) is_swept: bool,
    /// The independent readings that a bin adds to a sum in each frame.
    pub(crate) readings_per_bin: f64,
    /// The fewest that any sum has in a frame. Bins that share their noise have more alone.
    pub(crate) least_readings: f64,
    /// Runs of bins whose energy is followed frame by frame.
    pub(crate) probes: Vec<Range<usize>>,
    /// In order of time.
    pub(crate) blocks: Vec<Block>,
    /// Each bin's highest mean power over a few frames.
    pub(crate) maximum: Vec<f32>,
    /// Each bin's spectral kurtosis, which is 1 for noise. Empty if it was not measured.
    pub(crate) kurtosis: Vec<f32>,
    /// The frames that the kurtosis rests on.
    pub(crate) kurtosis_frames: u64,
    /// The bins that typically share one estimate of it. On a board they are a cell.
    pub(crate) kurtosis_bins: f64,
    /// From a board, the frames of each of the first blocks, and each bin's kurtosis in it.
    pub(super) block_kurtoses: Vec<(u64, Vec<f32>)>,
    pub(crate) excerpt: Excerpt,
    /// What stands for the excerpt on a board.
    pub(crate) close_ups: Vec<CloseUp>,
    /// The frames in a window of the peaks' first scale.
    pub(super) shortest_window: u64,
    /// Clicks that were taken out.
    pub(crate) clicks: u64,
    /// For the first few probes, how their mean power is spread over time.
    histograms: Vec<Histogram>,
    most_blocks: usize,
}

impl Spectrum {
    /// An empty one. It can give [`Self::share_above`] for the first `timed` probes.
    pub(crate) fn new(points: usize, real: bool, probes: Vec<Range<usize>>, timed: usize) -> Self {
        Self {
            points,
            real,
            is_swept: false,
            readings_per_bin: READINGS_PER_BIN,
            least_readings: 0.0,
            probes,
            blocks: Vec::new(),
            maximum: vec![f32::NAN; points],
            kurtosis: Vec::new(),
            kurtosis_frames: 0,
            kurtosis_bins: 1.0,
            block_kurtoses: Vec::new(),
            excerpt: Excerpt::default(),
            close_ups: Vec::new(),
            shortest_window: window_frames(0),
            clicks: 0,
            histograms: vec![Histogram::default(); timed],
            most_blocks: (MOST_POWERS / points).min(MOST_BLOCKS),
        }
    }

    /// An empty one for a sweep file, whose blocks will have peaks at so many scales.
    pub(super) fn of_sweeps(
        bins: usize,
        probes: Vec<Range<usize>>,
        timed: usize,
        scales: usize,
    ) -> Self {
        let most_blocks =
            (MOST_SWEPT_VALUES / (bins + scales * probes.len())).clamp(FEWEST_BLOCKS, MOST_BLOCKS);
        // A sweep is not spread over two, as a frame is.
        Self {
            is_swept: true,
            shortest_window: 1,
            most_blocks,
            ..Self::new(bins, false, probes, timed)
        }
    }

    /// The frames in a window of a scale of the peaks.
    pub(crate) fn window_frames(&self, scale: usize) -> u64 {
        self.shortest_window << scale
    }

    /// The frames in all the blocks.
    pub(crate) fn frames(&self) -> u64 {
        self.blocks.last().map_or(0, Block::end)
    }

    /// The length that a new block should have, in order to be like the others.
    pub(super) fn block_frames(&self) -> u64 {
        (self.frames() / self.most_blocks as u64 + 1).next_power_of_two().max(self.window_frames(0))
    }

    /// The blocks that are too new to have been merged.
    pub(crate) fn newest(&self) -> Range<usize> {
        self.blocks.len().saturating_sub(self.most_blocks / NEWEST_SHARE)..self.blocks.len()
    }

    /// Adds a block whose frames were not seen one by one.
    pub(super) fn push_whole(&mut self, block: Block) {
        self.maximum
            .iter_mut()
            .zip(&block.powers)
            .for_each(|(most, &power)| *most = most.max(power));
        for (histogram, bins) in self.histograms.iter_mut().zip(&self.probes) {
            let power = Some(block.power(bins)).filter(|power| !power.is_nan());
            power.into_iter().for_each(|power| histogram.add(power as f32, block.frames));
        }
        self.push(block);
    }

    /// Counts a window of frames, in which each probe had this energy, in the histograms.
    pub(super) fn add_window(&mut self, frames: u64, energies: &[f32]) {
        let probes = self.probes.iter().zip(energies);
        for (histogram, (bins, energy)) in self.histograms.iter_mut().zip(probes) {
            histogram.add(energy / (frames * bins.len() as u64) as f32, frames);
        }
    }

    pub(super) fn push(&mut self, block: Block) {
        self.blocks.push(block);
        if self.blocks.len() > self.most_blocks {
            self.merge_shortest(self.newest().start);
        }
    }

    /// Merges the two shortest neighbours among the first `among` blocks.
    fn merge_shortest(&mut self, among: usize) {
        let frames = |&at: &usize| self.blocks[at - 1].frames + self.blocks[at].frames;
        if let Some(at) = (1..among).min_by_key(frames) {
            let mut later = self.blocks.remove(at);
            // In a long log, every block would otherwise come to lack a level that any sweep lacked.
            if self.is_swept {
                self.blocks[at - 1].share_bins(&mut later);
            }
            self.blocks[at - 1].append(&later);
        }
    }

    /// Keeps only a few blocks and no samples, for a sweep that has thousands of tunings to hold.
    pub(crate) fn compact(&mut self) {
        const BLOCKS: usize = 4;
        while self.blocks.len() > BLOCKS {
            self.merge_shortest(self.blocks.len());
        }
        (self.excerpt, self.close_ups, self.kurtosis, self.block_kurtoses) = Default::default();
    }

    /// The mean power of some bins, over the blocks in which they were measured.
    pub(crate) fn mean_power(&self, bins: &Range<usize>) -> Option<f64> {
        let blocks = self.blocks.iter().map(|block| (block.power(bins), block.frames as f64));
        let (energy, frames) = (blocks.filter(|(power, _)| !power.is_nan()))
            .fold((0.0, 0.0), |sums, (power, frames)| (sums.0 + power * frames, sums.1 + frames));
        (frames > 0.0).then(|| energy / frames)
    }

    /// The share of the time for which the mean power of a probe's bins was above `power`.
    pub(crate) fn share_above(&self, probe: usize, power: f64) -> Option<f64> {
        self.histograms[probe].share_above(power as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_is_bounded_and_merging_loses_no_energy() {
        let mut spectrum = Spectrum::new(64, false, Vec::new(), 0);
        for block in 0..1000 {
            let mut powers = vec![f32::NAN; 64];
            powers[..2].fill(block as f32);
            spectrum.push_whole(Block { start: 3 * block, frames: 3, powers, ..Block::default() });
        }
        assert_eq!((spectrum.blocks.len(), spectrum.frames()), (MOST_BLOCKS, 3000));
        assert!(spectrum.blocks[spectrum.newest()].iter().all(|block| block.frames == 3));
        assert!(spectrum.blocks.iter().all(|block| block.frames < 3 * 3000 / MOST_BLOCKS as u64));
        approx::assert_relative_eq!(spectrum.mean_power(&(0..2)).unwrap(), 499.5, epsilon = 0.01);
        assert_eq!((spectrum.maximum[1], spectrum.mean_power(&(1..3))), (999.0, None));
    }
}
