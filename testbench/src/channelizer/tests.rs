//! The model against floating point. `tests/rtl` holds the circuits to the model.

use super::*;
use holescan_rtl::{POWER_BITS, TAPS};
use num_complex::Complex64;
use rand::prelude::*;
use rand_distr::StandardNormal;
use rustfft::{Fft as _, FftDirection, algorithm::Radix4};
use std::f64::consts::TAU;

fn every_size() -> impl Iterator<Item = Params> {
    (6..=16).flat_map(|log2| [12, 16].map(|bits| Params::new(1 << log2, bits).unwrap()))
}

fn full_scale(params: &Params) -> f64 {
    f64::from(1 << (params.sample_bits() - 1))
}

fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// Rounds and clips a signal as a converter would.
fn convert(params: &Params, count: usize, signal: impl FnMut(usize) -> Complex64) -> Vec<Sample> {
    let code = |part: f64| part.round().clamp(-full_scale(params), full_scale(params) - 1.0) as i16;
    (0..count).map(signal).map(|value| Sample { i: code(value.re), q: code(value.im) }).collect()
}

/// Noise with this deviation in each of I and Q.
fn noise(rng: &mut StdRng, deviation: f64) -> Complex64 {
    Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal)) * deviation
}

/// Sample `index` of a tone at the centre of `bin`, which need not be whole.
fn tone(params: &Params, bin: f64, amplitude: f64, index: usize) -> Complex64 {
    Complex64::from_polar(amplitude, TAU * (bin / params.points() as f64 - 0.5) * index as f64)
}

/// Each bin's mean power over some frames.
fn spectrum(params: &Params, frames: usize, signal: impl FnMut(usize) -> Complex64) -> Vec<f64> {
    let points = params.points();
    let samples = convert(params, (frames + TAPS - 1) * points, signal);
    let mut channelizer = Channelizer::new(params);
    let (mut power, mut means) = (vec![0; points], vec![0.0; points]);
    for window in samples.windows(TAPS * points).step_by(points) {
        channelizer.frame(window, &mut power);
        means.iter_mut().zip(&power).for_each(|(mean, &bin)| *mean += bin as f64 / frames as f64);
    }
    means
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The FFT's ratio of signal to error, with rustfft as the truth.
fn sqnr_db(params: &Params, signal: impl FnMut(usize) -> Complex64) -> f64 {
    let (points, fft) = (params.points(), Fft::new(params));
    let widen = |part: i16| i32::from(part) << Widths::FRACTION_BITS;
    let float = |value: &Complex<i32>| Complex64::new(value.re.into(), value.im.into());
    let samples = convert(params, points, signal);
    let mut values: Vec<_> = samples.iter().map(|s| Complex::new(widen(s.i), widen(s.q))).collect();
    let mut truth: Vec<_> = values.iter().map(|value| float(value) * fft.gain()).collect();
    Radix4::new(points, FftDirection::Forward).process(&mut truth);
    truth.rotate_left(points / 2);
    fft.transform(&mut values);
    let error =
        |bin: usize| (float(&values[reorder::position(bin, points)]) - truth[bin]).norm_sqr();
    decibels(
        truth.iter().map(Complex64::norm_sqr).sum::<f64>() / (0..points).map(error).sum::<f64>(),
    )
}

/// Prints its figures, which `scripts/bench.sh` shows.
#[test]
fn fft_is_within_55_db_of_rustfft() {
    let mut rng = StdRng::seed_from_u64(1);
    for params in every_size() {
        let (points, bits) = (params.points(), params.sample_bits());
        let rms = |dbfs: f64| full_scale(&params) * 10_f64.powf(dbfs / 20.0);
        let on_noise = sqnr_db(&params, |_| noise(&mut rng, rms(-15.0) / 2_f64.sqrt()));
        let on_tone = sqnr_db(&params, |n| tone(&params, 0.6 * points as f64, rms(-1.0), n));
        println!(
            "SQNR, {points} points, {bits} bits: noise {on_noise:.1} dB, tone {on_tone:.1} dB"
        );
        let wanted = 55.0 + 6.0 * f64::from(bits - 12);
        assert!(on_noise >= wanted && on_tone >= wanted + 12.0);
    }
}

#[test]
fn tones_land_in_their_bins_on_both_sides() {
    for params in every_size().filter(|params| params.points() <= 4096) {
        let points = params.points();
        for bin in [0, 1, points / 5, points / 2 - 1, points / 2, points / 2 + 1, points - 1] {
            for offset in [-0.4, 0.4] {
                let bins = spectrum(&params, 1, |n| tone(&params, bin as f64 + offset, 900.0, n));
                let loudest = (0..points).max_by(|&a, &b| bins[a].total_cmp(&bins[b]));
                assert_eq!(loudest, Some(bin), "{params:?}");
            }
        }
    }
}

#[test]
fn filter_isolates_a_bin_from_its_neighbours() {
    let params = Params::new(256, 16).unwrap();
    let response = |bin: f64| spectrum(&params, 1, |n| tone(&params, bin, 30_000.0, n))[100];
    for eighths in 8..80 {
        let offset = f64::from(eighths) / 8.0;
        let leak =
            decibels(response(100.0 + offset).max(response(100.0 - offset)) / response(100.0));
        assert!(leak <= if offset < 2.5 { -65.0 } else { -82.0 }, "{leak:.1} dB at {offset} bins");
    }
}

#[test]
fn noise_of_one_lsb_reads_true() {
    let mut rng = StdRng::seed_from_u64(2);
    for params in every_size() {
        let bins = spectrum(&params, 65_536 / params.points(), |_| noise(&mut rng, 1.0));
        let converted = 2.0 * (1.0 + 1.0 / 12.0);
        let error = decibels(mean(&bins) / (converted * Channelizer::new(&params).noise_gain()));
        assert!(error.abs() < 0.7, "{params:?}: {error:.2} dB");
    }
}

#[test]
fn rounding_leaves_no_spur_in_quiet_noise() {
    let (params, mut rng) = (Params::new(256, 12).unwrap(), StdRng::seed_from_u64(3));
    let bins = spectrum(&params, 2000, |_| noise(&mut rng, 1.0));
    let floor = mean(&bins);
    assert!(bins.iter().all(|bin| decibels(bin / floor).abs() < 0.6), "{bins:?}");
}

#[test]
fn floor_reads_true_beside_a_tone_80_db_above_all_the_noise() {
    let (params, mut rng) = (Params::new(1024, 16).unwrap(), StdRng::seed_from_u64(4));
    let (deviation, noise_power) = (2.0, 8.0_f64);
    let amplitude = (noise_power * 1e8).sqrt();
    let signal = |n| tone(&params, 200.3, amplitude, n) + noise(&mut rng, deviation);
    let bins = spectrum(&params, 32, signal);
    let error =
        decibels(mean(&bins[400..]) / (noise_power * Channelizer::new(&params).noise_gain()));
    assert!(error.abs() < 1.0, "{error:.2} dB");
}

#[test]
fn hole_between_neighbours_40_db_up_reads_within_1_db_of_the_floor() {
    let (params, mut rng) = (Params::new(256, 12).unwrap(), StdRng::seed_from_u64(5));
    let (frames, deviation) = (253, 4.0);
    // Noise that fills the eight bins on each side of a hole in bins 100 to 107.
    let length = 256 * (frames + TAPS - 1);
    let mut signal: Vec<_> = (0..length)
        .map(|line| {
            let bin = (line as f64 / 256.0 + 128.0) % 256.0;
            let busy = (91.5..99.5).contains(&bin) || (107.5..115.5).contains(&bin);
            noise(&mut rng, deviation * if busy { 100.0 } else { 1.0 }) / (length as f64).sqrt()
        })
        .collect();
    Radix4::new(length, FftDirection::Inverse).process(&mut signal);
    let bins = spectrum(&params, frames, |n| signal[n]);
    let floor = 2.0 * deviation * deviation * Channelizer::new(&params).noise_gain();
    assert!(decibels(mean(&bins[93..99]) / floor) > 39.5);
    assert!(decibels(mean(&bins[101..107]) / floor).abs() < 1.0);
}

#[test]
fn the_worst_input_fits_every_width_or_is_flagged() {
    for params in every_size() {
        let (points, widths) = (params.points(), Widths::new(&params));
        let taps = tables::coefficients(&params);
        for bin in [points / 2, points / 8, 3] {
            // Clipped hard, and turned over wherever a coefficient is negative.
            let signal = |n: usize| {
                let amplitude = 1e9 * f64::from(taps[n]);
                tone(&params, bin as f64, amplitude, n) * Complex64::new(-1.0, -1.0)
            };
            let mut channelizer = Channelizer::new(&params);
            let mut power = vec![0; points];
            let overload = channelizer.frame(&convert(&params, TAPS * points, signal), &mut power);
            assert_eq!(overload, widths.can_saturate(), "{params:?}");
            assert!(overload || power.iter().sum::<u64>() < 1 << POWER_BITS, "{params:?}");
            let largest = channelizer.values.iter().map(|bin| bin.l1_norm()).max().unwrap();
            let limit = 1 << (widths.bin_bits() - 1);
            assert!((limit / 2..limit).contains(&largest), "{params:?}: {largest} of {limit}");
        }
    }
}
