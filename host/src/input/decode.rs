//! From stored numbers to shares of full scale.

use super::blank::MIN_BLANK_SAMPLES;
use super::format::{Number, SampleFormat};
use fearless_simd::dispatch;
use holescan_testbench::vectors;

/// I and Q as shares of the recording's full scale.
pub(super) type Point = [f32; 2];

/// The most non-finite samples in a run of [`MIN_BLANK_SAMPLES`] that are patched with zeros. More
/// would dim a signal by over 1 dB, so the whole run is blanked instead.
const MAX_PATCHED: usize = MIN_BLANK_SAMPLES / 10;

/// Replaces `points` with the samples in `bytes`. Returns how many were not finite.
pub(super) fn decode(format: SampleFormat, bytes: &[u8], points: &mut Vec<Point>) -> u64 {
    const TO_8: f32 = 1.0 / 128.0;
    const TO_12: f32 = 1.0 / 2048.0;
    const TO_24: f32 = 1.0 / 8_388_608.0;
    const TO_16: f32 = 1.0 / 32_768.0;
    const TO_32: f32 = 1.0 / 2_147_483_648.0;
    points.clear();
    let mut input = Decoder { format, bytes, points };
    match format.number {
        Number::U8 => input.each(|[byte]| f32::from((byte ^ 0x80) as i8) * TO_8),
        Number::S8 => input.each(|[byte]| f32::from(byte as i8) * TO_8),
        Number::U16 => input.each(|b| f32::from(i16::from_le_bytes(b) ^ i16::MIN) * TO_16),
        Number::S16 => input.each(|b| f32::from(i16::from_le_bytes(b)) * TO_16),
        Number::S24 => input.each(|[a, b, c]| i32::from_le_bytes([0, a, b, c]) as f32 * TO_32),
        Number::U32 => input.each(|b| (i32::from_le_bytes(b) ^ i32::MIN) as f32 * TO_32),
        Number::S32 => input.each(|b| i32::from_le_bytes(b) as f32 * TO_32),
        Number::Q11 => input.each(|b| f32::from(i16::from_le_bytes(b)) * TO_12),
        Number::Q23 => input.each(|b| i32::from_le_bytes(b) as f32 * TO_24),
        Number::F32 => input.each(f32::from_le_bytes),
        Number::F64 => input.each(|b| f64::from_le_bytes(b) as f32),
    }
    if !format.number.is_float() || dispatch!(vectors::level(), _ => are_finite(points)) {
        return 0;
    }
    points.chunks_mut(MIN_BLANK_SAMPLES).map(patch).sum()
}

/// Unlike `all`, this does not stop early, and so it vectorises.
#[inline(always)]
fn are_finite(points: &[Point]) -> bool {
    let mut are_finite = true;
    for value in points.as_flattened() {
        are_finite &= value.is_finite();
    }
    are_finite
}

struct Decoder<'a> {
    format: SampleFormat,
    bytes: &'a [u8],
    points: &'a mut Vec<Point>,
}

impl Decoder<'_> {
    /// Decodes with `value`, which takes a little-endian number.
    fn each<const SIZE: usize>(&mut self, value: impl Fn([u8; SIZE]) -> f32) {
        if self.format.big_endian {
            self.in_order(|mut number: [u8; SIZE]| {
                number.reverse();
                value(number)
            });
        } else {
            self.in_order(value);
        }
    }

    fn in_order<const SIZE: usize>(&mut self, value: impl Fn([u8; SIZE]) -> f32) {
        let numbers = self.bytes.as_chunks::<SIZE>().0;
        if let Some(channel) = self.format.stereo_channel {
            let pairs = numbers.as_chunks::<2>().0;
            self.points.extend(pairs.iter().map(|pair| [value(pair[channel]), 0.0]));
        } else if self.format.real {
            self.points.extend(numbers.iter().map(|&i| [value(i), 0.0]));
        } else {
            self.points.extend(numbers.as_chunks().0.iter().map(|&[i, q]| [value(i), value(q)]));
        }
    }
}

/// Zeroes the samples that are not finite, and returns how many there were.
fn patch(run: &mut [Point]) -> u64 {
    let faulty = |point: &Point| !(point[0].is_finite() & point[1].is_finite());
    let count = run.iter().filter(|point| faulty(point)).count();
    if count > MAX_PATCHED {
        run.fill([0.0; 2]);
    } else if count > 0 {
        run.iter_mut().filter(|point| faulty(point)).for_each(|point| *point = [0.0; 2]);
    }
    count as u64
}
