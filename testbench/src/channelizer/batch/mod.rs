//! The fast model: many frames at once, with the widest vectors that the processor has.

mod fft;
mod filter;
mod interface;
mod kernel;
mod real;

pub(crate) use interface::{BLOCKS, Batch, Run, Sums};
pub use interface::{FRAMES, Powers};

use super::Channelizer;
use crate::{Sample, vectors};
use holescan_rtl::{Params, TAPS};

/// The channelizer's powers, bin by bin, which the sensor itself only sums.
pub struct Spectrogram(Box<dyn Batch>);

impl Spectrogram {
    /// The fastest kind that runs here.
    pub fn new(params: &Params) -> Self {
        Self(fastest(params))
    }

    /// Fills the first `frames` lanes of each of the N bins, given `FRAMES + TAPS - 1` blocks of N
    /// samples. The other lanes may be anything.
    pub fn powers(&mut self, samples: &[Sample], frames: usize, powers: &mut [Powers]) {
        self.0.powers(samples, frames, powers);
    }
}

/// The fastest kind that runs here.
pub(crate) fn fastest(params: &Params) -> Box<dyn Batch> {
    kernel::new(vectors::level(), params)
}

/// The plain model, a frame at a time, against which the kernel is checked.
impl Batch for Channelizer {
    fn add_sums(
        &mut self,
        samples: &[Sample],
        frames: usize,
        runs: &[Run],
        sums: &mut [Sums],
    ) -> [bool; FRAMES] {
        let points = self.params.points();
        let (mut power, mut overloads) = (vec![0; points], [false; FRAMES]);
        for (frame, window) in
            samples.windows(TAPS * points).step_by(points).take(frames).enumerate()
        {
            overloads[frame] = self.frame(window, &mut power);
            for (channel, bins) in runs {
                sums[*channel][frame] += power[bins.clone()].iter().sum::<u64>() as f64;
            }
        }
        overloads
    }

    fn powers(&mut self, samples: &[Sample], frames: usize, powers: &mut [Powers]) {
        let points = self.params.points();
        let mut exact = vec![0; points];
        for (frame, window) in
            samples.windows(TAPS * points).step_by(points).take(frames).enumerate()
        {
            self.frame(window, &mut exact);
            powers.iter_mut().zip(&exact).for_each(|(bin, &power)| bin[frame] = power as f32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channelizer::CEILING;
    use holescan_rtl::channelizer::tables;
    use rand::prelude::*;

    /// The input that makes the largest values, then noise of every size.
    fn samples(params: &Params) -> Vec<Sample> {
        let (points, taps) = (params.points(), tables::coefficients(params));
        let (mut rng, unused) = (StdRng::seed_from_u64(1), 16 - params.sample_bits());
        let mut part = |index: usize| match taps.get(index) {
            Some(&tap) if tap < 0 => (i16::MAX >> unused) - rng.random_range(0..3),
            Some(_) => (i16::MIN >> unused) + rng.random_range(0..3),
            None => rng.random::<i16>() >> unused >> (index / points).saturating_sub(2 * TAPS),
        };
        (0..BLOCKS * points).map(|n| Sample { i: part(n), q: part(n) }).collect()
    }

    #[test]
    fn every_instruction_set_equals_the_plain_model() {
        let small = [64, 128, 512, 1024, 2048].into_iter().flat_map(|n| [(n, 12), (n, 16)]);
        for (points, bits) in small.chain([(32_768, 12), (65_536, 16)]) {
            let params = Params::new(points, bits).unwrap();
            let (samples, mut plain) = (samples(&params), Channelizer::new(&params));
            let alone = Vec::from_iter((0..points).map(|bin| (bin, bin..bin + 1)));
            let together = [(0, 0..9), (0, 11..points)];
            let results = |batch: &mut dyn Batch, frames: usize| {
                let (mut sums, mut powers) =
                    (vec![[0.0; FRAMES]; points + 1], vec![[0.0; FRAMES]; points]);
                let overloads = batch.add_sums(&samples, frames, &alone, &mut sums);
                batch.add_sums(&samples, frames, &together, &mut sums[points..]);
                batch.powers(&samples, frames, &mut powers);
                let frame = |at: usize| {
                    let sums = Vec::from_iter(sums.iter().map(|sum| sum[at].min(CEILING as f64)));
                    (sums, overloads[at], Vec::from_iter(powers.iter().map(|bin| bin[at])))
                };
                Vec::from_iter((0..frames).map(frame))
            };
            let expected = results(&mut plain, FRAMES);
            let (sums, overload, powers) = &expected[0];
            assert!(powers[5] == sums[5] as f32 && sums[points] > 2_f64.powi(32));
            assert_eq!((*overload, expected[FRAMES - 1].1), (bits == 16 && points > 1024, false));
            for level in vectors::levels() {
                let mut kernel = kernel::new(level, &params);
                for frames in [5, FRAMES] {
                    let is_equal = results(&mut *kernel, frames) == expected[..frames];
                    assert!(is_equal, "{params:?}: {frames} frames differ with {level:?}");
                }
            }
        }
    }
}
