//! Tells real audio that was saved as stereo from I and Q.

use super::decode::{Point, decode};
use super::format::SampleFormat;

/// Two copies of one sound differ at most by their dither. I and Q differ by about their own power,
/// so 40 dB under that is no receiver's.
const MOST_DIFFERENCE: f64 = 1e-4;

/// At low gain one of I and Q can rest on a code while the other flickers among two or three.
const FEWEST_LEVELS: usize = 16;

/// The format in which to read `bytes` if they are one real signal, and the reason.
pub(super) fn as_mono(format: SampleFormat, bytes: &[u8]) -> Option<(SampleFormat, &'static str)> {
    let mut points = Vec::new();
    decode(format, bytes, &mut points);
    let first = *points.first().filter(|_| !format.real)?;
    let is_silent = |channel: usize| points.iter().all(|point| point[channel] == first[channel]);
    let is_lively = |channel: usize| {
        let mut levels: Vec<_> = points.iter().map(|point| point[channel].to_bits()).collect();
        levels.sort_unstable();
        levels.dedup();
        levels.len() >= FEWEST_LEVELS
    };
    let difference = variance(&points, |[left, right]| left - right);
    let (channel, why) = if is_silent(1) && is_lively(0) {
        (0, "the right channel is silent")
    } else if is_silent(0) && is_lively(1) {
        (1, "the left channel is silent")
    } else if difference <= MOST_DIFFERENCE * variance(&points, |[left, _]| left) {
        (0, "left and right are the same")
    } else {
        return None;
    };
    Some((SampleFormat { real: true, stereo_channel: Some(channel), ..format }, why))
}

fn variance(points: &[Point], value: impl Fn(Point) -> f32) -> f64 {
    let values = || points.iter().map(|&point| f64::from(value(point)));
    let mean = values().sum::<f64>() / points.len() as f64;
    values().map(|value| (value - mean).powi(2)).sum::<f64>() / points.len() as f64
}
