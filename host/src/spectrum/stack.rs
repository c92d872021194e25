//! Fills a [`Spectrum`] from sweeps, each of which counts as one frame.

use super::peaks::{Peaks, SCALES};
use super::store::{Block, Spectrum};
use std::ops::Range;

/// With more probes than this, only single sweeps' peaks are kept, so that a block stays under 3 MB.
const MOST_FOLLOWED_PROBES: usize = 1 << 16;

/// Sweeps on their way into a spectrum.
pub(crate) struct Stack {
    spectrum: Spectrum,
    /// The sweeps in the block that is being filled. For each bin, how many measured it, and their sum.
    frames: u64,
    counts: Vec<u32>,
    sums: Vec<f64>,
    /// Each probe's energy in the last sweep, and its most in any of the block.
    energies: Vec<f32>,
    loudest: Vec<f32>,
    peaks: Option<Peaks>,
    /// When the last sweep was made, and when each block has ended, by its last frame.
    time_s: f64,
    ends_s: Vec<(u64, f64)>,
}

impl Stack {
    /// The spectrum can give its `share_above` for the first `timed` probes.
    pub(crate) fn new(bins: usize, probes: Vec<Range<usize>>, timed: usize) -> Self {
        let count = probes.len();
        let peaks = (count <= MOST_FOLLOWED_PROBES).then(|| Peaks::new(count));
        let scales = 1 + peaks.as_ref().map_or(0, |_| SCALES);
        Self {
            spectrum: Spectrum::of_sweeps(bins, probes, timed, scales),
            frames: 0,
            counts: vec![0; bins],
            sums: vec![0.0; bins],
            energies: vec![0.0; count],
            loudest: vec![0.0; count],
            peaks,
            time_s: 0.0,
            ends_s: vec![(0, 0.0)],
        }
    }

    /// Takes each bin's power in a sweep: NaN where it was not measured.
    pub(crate) fn add(&mut self, powers: &[f32], time_s: f64) {
        // A NaN is greater than nothing, so it adds nothing here: what was measured still shows.
        let or_zero = |power: f32| if power > 0.0 { power } else { 0.0 };
        let bins = self.counts.iter_mut().zip(&mut self.sums).zip(&mut self.spectrum.maximum);
        for (((count, sum), most), &power) in bins.zip(powers) {
            *count += u32::from(!power.is_nan());
            *sum += f64::from(or_zero(power));
            *most = most.max(power);
        }
        let probes = self.energies.iter_mut().zip(&mut self.loudest).zip(&self.spectrum.probes);
        for ((energy, loudest), bins) in probes {
            *energy = powers[bins.clone()].iter().copied().map(or_zero).sum();
            *loudest = loudest.max(*energy);
        }
        self.spectrum.add_window(1, &self.energies);
        if let Some(peaks) = &mut self.peaks {
            peaks.add(&mut self.energies, |_, _| {});
        }
        (self.frames, self.time_s) = (self.frames + 1, time_s);
        if self.frames >= self.spectrum.block_frames() {
            self.end_block();
        }
    }

    fn end_block(&mut self) {
        let (start, frames) = (self.spectrum.frames(), std::mem::take(&mut self.frames));
        let mean = |(sum, count): (&mut f64, &mut u32)| {
            (std::mem::take(sum) / f64::from(std::mem::take(count))) as f32
        };
        let powers = self.sums.iter_mut().zip(&mut self.counts).map(mean).collect();
        let longer = self.peaks.as_mut().map(Peaks::take).unwrap_or_default();
        let peaks = [&self.loudest[..], &longer].concat();
        self.loudest.fill(0.0);
        self.ends_s.push((start + frames, self.time_s));
        self.spectrum.push(Block {
            start,
            frames,
            ended_at: start + frames,
            powers,
            peaks,
            ..Block::default()
        });
    }

    /// The spectrum, and when each of its blocks began and ended.
    pub(crate) fn finish(mut self) -> (Spectrum, Vec<[f64; 2]>) {
        if self.frames > 0 {
            self.end_block();
        }
        let time_s = |frame: u64| self.ends_s[self.ends_s.partition_point(|end| end.0 < frame)].1;
        let blocks = self.spectrum.blocks.iter();
        let times_s = blocks.map(|block| [block.start, block.end()].map(time_s)).collect();
        (self.spectrum, times_s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_log_keeps_its_one_loud_sweep_and_loses_nothing_to_a_missing_level() {
        let mut stack = Stack::new(3, vec![0..2, 2..3], 0);
        for sweep in 0..5000 {
            let first = if sweep == 1234 { 900.0 } else { 1.0 };
            stack
                .add(&[first, if sweep % 2 == 0 { f32::NAN } else { 2.0 }, f32::NAN], sweep.into());
        }
        let (spectrum, times_s) = stack.finish();
        let loud = Vec::from_iter(spectrum.blocks.iter().filter(|block| block.peaks[0] > 3.0));
        assert!(matches!(loud[..], [block] if block.peaks[0] == 900.0 && block.start <= 1234));
        assert_eq!((spectrum.mean_power(&(1..2)), spectrum.mean_power(&(2..3))), (Some(2.0), None));
        assert_eq!((spectrum.frames(), times_s.len(), times_s[63][1]), (5000, 64, 4999.0));
    }
}
