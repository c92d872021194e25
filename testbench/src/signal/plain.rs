//! Tones, white noise, and the converter that rounds them.

use crate::Sample;
use num_complex::Complex32;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::TAU;

/// An endless complex tone. Its frequency is a share of the sample rate, from -0.5 to 0.5.
/// Above 0 dBFS it clips.
pub fn tone(sample_bits: u32, frequency: f64, level_dbfs: f64) -> impl Iterator<Item = Sample> {
    let amplitude = power_lsb2(sample_bits, level_dbfs).sqrt() as f32;
    (0u64..).map(move |time| {
        let phase = TAU * (frequency * time as f64).fract();
        quantise(Complex32::from_polar(amplitude, phase as f32), sample_bits)
    })
}

/// Endless complex white Gaussian noise. It begins to clip near -10 dBFS.
pub fn noise(sample_bits: u32, level_dbfs: f64, seed: u64) -> impl Iterator<Item = Sample> {
    let deviation = (power_lsb2(sample_bits, level_dbfs) / 2.0).sqrt() as f32;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    std::iter::repeat_with(move || quantise(gaussian(&mut random) * deviation, sample_bits))
}

/// The mean of |x|^2 at a level.
pub(super) fn power_lsb2(sample_bits: u32, level_dbfs: f64) -> f64 {
    4f64.powi(sample_bits as i32 - 1) * 10f64.powf(level_dbfs / 10.0)
}

/// A complex Gaussian value with unit variance in each part.
#[inline]
pub(super) fn gaussian(random: &mut Xoshiro256PlusPlus) -> Complex32 {
    Complex32::new(random.sample(StandardNormal), random.sample(StandardNormal))
}

/// Rounds and clips, as a converter does.
#[inline]
pub(super) fn quantise(value: Complex32, sample_bits: u32) -> Sample {
    let limit = (1 << (sample_bits - 1)) as f32;
    // `f32::round` is a library call on baseline x86-64, and this runs twice a sample.
    let code = |part: f32| (part + 0.5f32.copysign(part)).clamp(-limit, limit - 1.0) as i16;
    Sample { i: code(value.re), q: code(value.im) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tone_turns_the_right_way_and_clips_at_full_scale() {
        let samples: Vec<_> = tone(12, 0.25, 0.0).take(4).map(|x| (x.i, x.q)).collect();
        assert_eq!(samples, [(2047, 0), (0, 2047), (-2048, 0), (0, -2048)]);
    }

    #[test]
    fn noise_has_its_level() {
        let power = |x: Sample| f64::from(x.i).powi(2) + f64::from(x.q).powi(2);
        let mean = noise(16, -20.0, 1).take(40_000).map(power).sum::<f64>() / 40_000.0;
        approx::assert_relative_eq!(mean, 32768.0 * 32768.0 / 100.0, max_relative = 0.02);
    }
}
