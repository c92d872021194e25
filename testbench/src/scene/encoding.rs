//! Samples as a file holds them.

use super::dice::Dice;
use super::fourier::Wave;
use super::plan::Plan;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Number {
    U8,
    S8,
    S16,
    F32,
}

/// The least noise in each of I and Q, in steps, for which rounding adds only white noise.
const LEAST_NOISE_STEPS: f64 = 0.8;

pub(super) struct Encoded {
    /// As `--format` takes it.
    pub(super) format: String,
    pub(super) data: Vec<u8>,
    /// The density of the noise from rounding, in the samples' own units.
    pub(super) rounding_noise: f64,
}

/// Eight bits are used only where they hold both the peaks and `noise`, which is a power.
pub(super) fn encode(dice: &mut Dice, plan: &Plan, samples: &Wave, noise: f64) -> Encoded {
    let values: Vec<f32> = match plan.is_real() {
        true => samples.iter().map(|sample| sample.re * 2_f32.sqrt()).collect(),
        false => samples.iter().flat_map(|sample| [sample.re, sample.im]).collect(),
    };
    let peak = f64::from(values.iter().fold(0.0, |peak, value| value.abs().max(peak)));
    let deviation = (noise / 2.0).sqrt();
    let byte_scale = (dice.spread(LEAST_NOISE_STEPS..12.0) / deviation).min(126.0 / peak);
    let number = match byte_scale * deviation >= LEAST_NOISE_STEPS && dice.chance(0.7) {
        true => dice.pick(&[Number::U8, Number::S8]),
        false => dice.pick(&[Number::S16, Number::F32]),
    };
    let headroom = dice.spread(0.05..0.9);
    let (name, scale) = match number {
        Number::U8 => ("u8", byte_scale),
        Number::S8 => ("s8", byte_scale),
        Number::S16 => ("s16", 32767.0 * headroom / peak),
        Number::F32 => ("f32", headroom / peak),
    };
    let mut data = Vec::new();
    for value in values.iter().map(|value| value * scale as f32) {
        match number {
            Number::U8 => data.push((value + 127.5).round() as u8),
            Number::S8 => data.extend((value.round() as i8).to_le_bytes()),
            Number::S16 => data.extend((value.round() as i16).to_le_bytes()),
            Number::F32 => data.extend(value.to_le_bytes()),
        }
    }
    // A twelfth of a step squared, from both I and Q, or else folded into half the band.
    let rounding_noise = if number == Number::F32 { 0.0 } else { 1.0 / (6.0 * scale * scale) };
    let format = format!("{}{}", if plan.is_real() { 'r' } else { 'c' }, dice.note("format", name));
    Encoded { format, data, rounding_noise }
}
