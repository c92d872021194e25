//! Chooses the power of two that fits a recording to the sensor's fixed-point range.

use super::decode::Point;
use super::format::{Number, SampleFormat};
use crate::sort::Sort;
use num_complex::Complex64;
use rustfft::{Fft, FftDirection, algorithm::Radix4};
use std::f64::consts::TAU;

/// Samples in each block that is measured.
const BLOCK: usize = 1024;
/// The most blocks whose spectra are averaged.
const SPECTRA: usize = 32;
/// How far the peaks stay below full scale if the noise allows: 36 dB, for signals yet to come.
const AMPLE_HEADROOM: f64 = 64.0;
/// How far they stay below it whatever the noise: 12 dB.
const LEAST_HEADROOM: f64 = 4.0;
/// The lowest gain for floats that keep within 1.0. They are unlikely to go far beyond it, and the
/// band may yet fall much quieter than it starts.
const LEAST_GAIN: f64 = 1.0 / 16.0;
/// The gain is at most this power of two either way, so that it is a normal `f32`.
const MAX_EXPONENT: f64 = 100.0;

/// The gain for a recording that starts with `points`.
pub(super) fn choose(format: SampleFormat, sample_bits: u32, points: &[Point]) -> f64 {
    let number = format.number;
    let mut blocks: Vec<_> = points.chunks(BLOCK).map(|block| (peak(block), block)).collect();
    if number.bytes() == 1 || blocks.is_empty() {
        return 1.0;
    }
    blocks.order_by_value(|it| it.0);
    // A glitch or two must not set the scale.
    let peak = blocks[(blocks.len() - 1) * 98 / 100].0;
    let whole = blocks.iter().map(|(_, block)| *block).filter(|block| block.len() == BLOCK);
    let quiet: Vec<_> = whole.take(SPECTRA.min(blocks.len().div_ceil(2))).collect();

    // The gain is rounded down, so this makes 16 to 32 codes of noise in 16 bits and 4 to 8 in 12,
    // which buries the rounding of every later stage.
    let noise_wanted = 2_f64.powi(-2 - sample_bits as i32 / 2);
    let noise = noise_levels(&quiet);
    let for_noise = noise_wanted / noise[BLOCK / 100];
    let for_peaks = 1.0 / (AMPLE_HEADROOM * peak);
    let gain = if for_noise <= for_peaks && peak > 1.0 {
        for_noise
    } else if for_noise <= for_peaks {
        for_noise.max(LEAST_GAIN)
    } else if (1.0 / AMPLE_HEADROOM..=1.0).contains(&peak) {
        // A healthy level: the recording's own full scale is the best guide to what may come.
        for_noise.min(1.0)
    } else {
        // Noise and peaks cannot both have their way, so they share the shortfall.
        (for_noise * for_peaks).sqrt()
    };
    // Noise lost in rounding hides signals, whereas clipping only costs holes and is reported. So
    // the typical bin comes before headroom, except in audio, where it is usually stop band.
    let gain = if format.real { gain } else { gain.max(noise_wanted / noise[BLOCK / 2]) };
    let gain = gain.min(1.0 / (LEAST_HEADROOM * peak));
    // Integers cannot pass full scale, so turning them down gains nothing.
    let least_exponent = if number.is_float() { -MAX_EXPONENT } else { 0.0 };
    gain.log2().floor().clamp(least_exponent, MAX_EXPONENT).exp2()
}

fn peak(block: &[Point]) -> f64 {
    block.as_flattened().iter().fold(0.0, |peak, value| value.abs().max(peak)).into()
}

/// For each bin, quietest first, the RMS in each of I and Q of white noise as strong as it is.
fn noise_levels(blocks: &[&[Point]]) -> Vec<f64> {
    // Nuttall's window leaks at -93 dB, so a strong carrier does not pass for noise.
    let window: Vec<f64> = (0..BLOCK)
        .map(|n| TAU * n as f64 / BLOCK as f64)
        .map(|x| {
            0.355768 - 0.487396 * x.cos() + 0.144232 * (2.0 * x).cos() - 0.012604 * (3.0 * x).cos()
        })
        .collect();
    let fft = Radix4::new(BLOCK, FftDirection::Forward);
    let mut power = vec![0.0; BLOCK];
    for block in blocks {
        let point = |(&[i, q], weight): (&Point, &f64)| Complex64::new(i.into(), q.into()) * weight;
        let mut bins: Vec<_> = block.iter().zip(&window).map(point).collect();
        fft.process(&mut bins);
        power.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
    }
    power.sort_by(f64::total_cmp);
    let weight: f64 = window.iter().map(|weight| weight * weight).sum();
    power.iter().map(|sum| (sum / (2.0 * weight * blocks.len().max(1) as f64)).sqrt()).collect()
}

/// Whether unsigned bytes centre on 127.5, as an RTL-SDR's do, rather than on 128.
pub(super) fn zero_between_codes(number: Number, real: bool, points: &[Point]) -> bool {
    let sum: f64 = points.as_flattened().iter().map(|&value| f64::from(value)).sum();
    let numbers = points.len() * if real { 1 } else { 2 };
    number == Number::U8 && 128.0 * sum < -0.25 * numbers as f64
}
