//! The constants that the circuits and their models share.

use super::Widths;
use crate::{Params, TAPS};
use std::f64::consts::{PI, TAU};

/// The Kaiser window's shape: about 66 dB of isolation one bin away from a bin's edge.
const KAISER_BETA: f64 = 6.0;

/// The largest gain of any branch for any input. The slack absorbs every later rounding error.
const PEAK_GAIN: f64 = 0.99;

/// The multiple of the base frequency that each quarter of a pass's output holds.
pub const QUARTER_HARMONICS: [usize; 4] = [3, 1, 2, 0];

/// The filter's `TAPS * N` coefficients: a Kaiser-windowed sinc, cut off at half a bin. They read
/// the same backwards.
pub fn coefficients(params: &Params) -> Vec<i16> {
    let points = params.points();
    let centre = (TAPS * points - 1) as f64 / 2.0;
    let shape: Vec<f64> = (0..TAPS * points)
        .map(|index| {
            let offset = (index as f64 - centre).abs();
            let phase = PI * offset / points as f64;
            phase.sin() / phase * bessel_i0(KAISER_BETA * (1.0 - (offset / centre).powi(2)).sqrt())
        })
        .collect();
    let peak = (0..points)
        .map(|branch| shape[branch..].iter().step_by(points).map(|tap| tap.abs()).sum())
        .fold(0.0, f64::max);
    let scale = PEAK_GAIN / peak * f64::from(1 << (Widths::COEFFICIENT_BITS - 1));
    shape.iter().map(|tap| (tap * scale).round() as i16).collect()
}

/// The modified Bessel function of order zero. The series has converged long before it ends.
fn bessel_i0(x: f64) -> f64 {
    (1..25).rev().fold(1.0, |rest, k| 1.0 + rest * (x / f64::from(2 * k)).powi(2))
}

/// One turn of a cosine in N steps, at the scale of a twiddle factor.
pub(super) fn cosines(params: &Params) -> Vec<i32> {
    let one = f64::from(1 << (Widths::new(params).factor_bits() - 2));
    let step = TAU / params.points() as f64;
    (0..params.points()).map(|index| (one * (step * index as f64).cos()).round() as i32).collect()
}

/// The factors for each position in a block of `N / 4^pass` values. For a rotation by `c + jd`
/// they are `[c, c + d, c - d]`, with which three real products make the complex one.
pub fn twiddle_factors(params: &Params, pass: u32) -> Vec<[i32; 3]> {
    let (points, cosines) = (params.points(), cosines(params));
    let quarter = points >> (2 * pass + 2);
    (0..4 * quarter)
        .map(|position| {
            let steps =
                (QUARTER_HARMONICS[position / quarter] * (position % quarter)) << (2 * pass);
            let (c, d) = (cosines[steps], cosines[(steps + points / 4) % points]);
            [c, c + d, c - d]
        })
        .collect()
}
