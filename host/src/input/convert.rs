//! From stored numbers to the sensor's fixed-point samples.

use super::blank::{self, MIN_BLANK_SAMPLES};
use super::counts::Counts;
use super::format::{Number, SampleFormat};
use super::{Options, gain};
use holescan_testbench::Sample;

/// I and Q as shares of the recording's full scale.
pub(super) type Point = [f32; 2];

/// The most non-finite samples in a run of [`MIN_BLANK_SAMPLES`] that are patched with zeros. More
/// would dim a signal by over 1 dB, so the whole run is blanked instead.
const MAX_PATCHED: usize = MIN_BLANK_SAMPLES / 10;

/// Replaces `points` with the samples in `bytes`. Returns how many were not finite.
pub(super) fn decode(format: SampleFormat, bytes: &[u8], points: &mut Vec<Point>) -> u64 {
    const TO_8: f32 = 1.0 / 128.0;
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
        Number::F32 => input.each(f32::from_le_bytes),
        Number::F64 => input.each(|b| f64::from_le_bytes(b) as f32),
    }
    if format.number.is_float() { points.chunks_mut(MIN_BLANK_SAMPLES).map(patch).sum() } else { 0 }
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
        if self.format.real {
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

/// Turns the bytes of a recording into samples.
pub(super) struct Converter {
    format: SampleFormat,
    pub(super) sample_bits: u32,
    /// The recording's full scale, as a multiple of the sensor's.
    pub(super) gain: f64,
    /// Zero lies between two codes of an 8-bit format, as it does for an RTL-SDR.
    zero_between_codes: bool,
    swap_iq: bool,
}

impl Converter {
    /// The converter for a recording that starts with `look_ahead`.
    pub(super) fn suited_to(format: SampleFormat, look_ahead: &[u8], options: &Options) -> Self {
        let mut points = Vec::new();
        decode(format, look_ahead, &mut points);
        blank::cut(&mut points, drop);
        let sample_bits =
            options.sample_bits.unwrap_or(if format.number.bytes() == 1 { 12 } else { 16 });
        let gain = match options.gain_db {
            Some(db) => 10_f64.powf(db / 20.0),
            None => gain::choose(format, sample_bits, &points),
        };
        let zero_between_codes = gain::zero_between_codes(format.number, format.real, &points);
        Self { format, sample_bits, gain, zero_between_codes, swap_iq: options.swap_iq }
    }

    /// Writes the samples in `bytes` to `samples`, which has exactly the room for them.
    pub(super) fn convert(
        &self,
        bytes: &[u8],
        scratch: &mut Vec<Point>,
        samples: &mut [Sample],
        counts: &mut Counts,
    ) {
        if self.format.number.bytes() == 1 && !self.format.real && self.gain == 1.0 {
            counts.clipped += self.shift_up(bytes, samples);
        } else {
            counts.non_finite += decode(self.format, bytes, scratch);
            self.quantise(scratch, samples, counts);
        }
        if self.swap_iq {
            samples.iter_mut().for_each(|sample| *sample = Sample { i: sample.q, q: sample.i });
        }
    }

    /// The fast path for 8-bit I/Q, written without branches so that it vectorises. Returns how
    /// many samples were clipped.
    fn shift_up(&self, bytes: &[u8], samples: &mut [Sample]) -> u64 {
        let sign = if self.format.number == Number::U8 { 0x8080 } else { 0 };
        let shift = 16 - self.sample_bits;
        let half_code = if self.zero_between_codes { 0x80 } else { 0 };
        let mut total = 0;
        // Counting in 16 bits keeps every lane of the vector the same width.
        let block = usize::from(u16::MAX);
        for (pairs, samples) in bytes.as_chunks().0.chunks(block).zip(samples.chunks_mut(block)) {
            let mut clipped = 0_u16;
            for (&pair, sample) in pairs.iter().zip(samples) {
                let word = u16::from_le_bytes(pair) ^ sign;
                let (i, q) = ((word << 8) as i16, (word & 0xff00) as i16);
                let at_limit = (i.max(q) == 0x7f00) | (i.min(q) == i16::MIN);
                clipped = clipped.wrapping_add(u16::from(at_limit));
                *sample = Sample { i: (i | half_code) >> shift, q: (q | half_code) >> shift };
            }
            total += u64::from(clipped);
        }
        total
    }

    fn quantise(&self, points: &[Point], samples: &mut [Sample], counts: &mut Counts) {
        /// Adding 1.5 x 2^23 rounds to a whole number and leaves it in the low bits. Unlike
        /// `round`, that vectorises on every processor.
        const ROUNDER: f32 = 12_582_912.0;
        let limit = (1 << (self.sample_bits - 1)) as f32;
        let scale = limit * self.gain as f32;
        let top_code =
            if self.format.number.bytes() == 1 { 127.0 / 128.0 } else { 32_767.0 / 32_768.0 };
        let offset = if self.zero_between_codes { 1.0 / 256.0 } else { 0.0 };
        let q_offset = if self.format.real { 0.0 } else { offset };
        let at_limit = |value: f32| (value >= top_code) & (value <= 1.0) | (value == -1.0);
        let round = |value: f32| (value.clamp(-limit, limit - 1.0) + ROUNDER).to_bits() as i16;
        let (mut clipped, mut overdriven) = (0_u32, 0_u32);
        for (&[i, q], sample) in points.iter().zip(samples) {
            clipped += u32::from(at_limit(i) | at_limit(q));
            let (i, q) = ((i + offset) * scale, (q + q_offset) * scale);
            overdriven += u32::from((i.abs() > limit) | (q.abs() > limit));
            *sample = Sample { i: round(i), q: round(q) };
        }
        counts.clipped += u64::from(clipped);
        counts.overdriven += u64::from(overdriven);
    }
}
