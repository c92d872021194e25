//! The fast model: many frames at once, with the widest vectors that the processor has.

mod interface;
#[cfg(target_arch = "x86_64")]
mod kernel;
#[cfg(target_arch = "x86_64")]
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use interface::{BLOCKS, Batch, Run, Sums};
pub use interface::{FRAMES, Powers};

use super::Channelizer;
use crate::Sample;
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
    kernels(params).next().unwrap_or_else(|| Box::new(Channelizer::new(params)))
}

/// A kernel for each instruction set that this processor has, fastest first.
fn kernels(params: &Params) -> impl Iterator<Item = Box<dyn Batch>> {
    type Maker = fn(&Params) -> Option<Box<dyn Batch>>;
    const MAKERS: &[Maker] = &[
        #[cfg(target_arch = "x86_64")]
        kernel::fastest::<x86::Avx512>,
        #[cfg(target_arch = "x86_64")]
        kernel::fastest::<x86::Avx2>,
    ];
    MAKERS.iter().filter_map(|make| make(params))
}

/// The portable kind: the plain model, a frame at a time.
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
            // Each bin alone, and then all of them in two runs.
            let alone = (0..points).map(|bin| (bin, bin..bin + 1));
            let runs: Vec<_> = alone.chain([(points, 0..9), (points, 9..points)]).collect();
            let samples = samples(&params);
            let sums = |batch: &mut dyn Batch| {
                let mut sums = vec![[0.0; FRAMES]; points + 1];
                let overloads = batch.add_sums(&samples, FRAMES, &runs, &mut sums);
                sums.as_flattened_mut().iter_mut().for_each(|sum| *sum = sum.min(CEILING as f64));
                let mut powers = vec![[0.0; FRAMES]; points];
                batch.powers(&samples, FRAMES, &mut powers);
                (sums, overloads, powers)
            };
            let expected = sums(&mut Channelizer::new(&params));
            assert_eq!(expected.2[5], expected.0[5].map(|sum| sum as f32));
            assert!(expected.0[points][0] > 2_f64.powi(32));
            assert_eq!(
                (expected.1[0], expected.1[FRAMES - 1]),
                (bits == 16 && points > 1024, false)
            );
            for (index, mut kernel) in kernels(&params).enumerate() {
                assert!(sums(&mut *kernel) == expected, "{params:?}: kernel {index} differs");
            }
        }
    }
}
