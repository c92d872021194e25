//! From stored numbers to the sensor's fixed-point samples.

use super::counts::Counts;
use super::decode::{Point, decode};
use super::format::{Number, SampleFormat};
use super::options::Options;
use super::{blank, gain, rails};
use fearless_simd::dispatch;
use holescan_testbench::{Sample, vectors};

/// Turns the bytes of a recording into samples.
pub(super) struct Converter {
    format: SampleFormat,
    pub(super) sample_bits: u32,
    /// The recording's full scale, as a multiple of the sensor's.
    pub(super) gain: f64,
    /// Zero lies between two codes of an 8-bit format, as it does for an RTL-SDR.
    zero_between_codes: bool,
    swap_iq: bool,
    /// The least distance between two values.
    step: f32,
    /// The format's highest value, unless these are floats for which 1.0 is nothing special.
    top_code: Option<f32>,
}

impl Converter {
    /// The converter for a recording that starts with `look_ahead`.
    pub(super) fn suited_to(format: SampleFormat, look_ahead: &[u8], options: &Options) -> Self {
        let mut points = Vec::new();
        decode(format, look_ahead, &mut points);
        let runs = blank::long_runs(&points);
        let left = blank::cut(&mut points, &runs);
        points.truncate(left);
        let sample_bits =
            options.sample_bits.unwrap_or(if format.number.bytes() == 1 { 12 } else { 16 });
        let gain = match options.gain_db {
            Some(db) => 10_f64.powf(db / 20.0),
            None => gain::choose(format, sample_bits, &points),
        };
        let zero_between_codes = gain::zero_between_codes(format.number, format.real, &points);
        let step = rails::step(&points);
        let over_one = points.as_flattened().iter().filter(|value| value.abs() > 1.0).count();
        let top_code = match format.number {
            Number::U8 | Number::S8 => Some(127.0 / 128.0),
            Number::Q11 => Some(2047.0 / 2048.0),
            // A glitch or two may pass 1.0. Floats that hold whole codes pass it, or step by it.
            Number::F32 | Number::F64 if over_one > 2 || step >= 0.5 => None,
            _ => Some(32_767.0 / 32_768.0),
        };
        let swap_iq = options.swap_iq;
        Self { format, sample_bits, gain, zero_between_codes, swap_iq, step, top_code }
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
            counts.at_full_scale += dispatch!(vectors::level(), _ => self.shift_up(bytes, samples));
        } else {
            counts.non_finite += decode(self.format, bytes, scratch);
            dispatch!(vectors::level(), _ => {
                self.quantise(scratch, samples, counts);
                counts.rails.count(scratch, self.step);
            });
        }
        counts.clipped = counts.at_full_scale.max(counts.rails.clipped());
        if self.swap_iq {
            samples.iter_mut().for_each(|sample| *sample = Sample { i: sample.q, q: sample.i });
        }
    }

    /// The fast path for 8-bit I/Q, written without branches so that it vectorises. Returns how
    /// many samples were clipped.
    #[inline(always)]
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

    #[inline(always)]
    fn quantise(&self, points: &[Point], samples: &mut [Sample], counts: &mut Counts) {
        /// Adding 1.5 x 2^23 rounds to a whole number and leaves it in the low bits. Unlike
        /// `round`, that vectorises on every processor.
        const ROUNDER: f32 = 12_582_912.0;
        let limit = (1 << (self.sample_bits - 1)) as f32;
        let scale = limit * self.gain as f32;
        let (bottom_code, top_code) = self.top_code.map_or((f32::NAN, f32::NAN), |top| (-1.0, top));
        let offset = if self.zero_between_codes { 1.0 / 256.0 } else { 0.0 };
        let q_offset = if self.format.real { 0.0 } else { offset };
        let at_limit = |value: f32| (value >= top_code) & (value <= 1.0) | (value == bottom_code);
        let round = |value: f32| (value.clamp(-limit, limit - 1.0) + ROUNDER).to_bits() as i16;
        let (mut clipped, mut overdriven) = (0_u32, 0_u32);
        for (&[i, q], sample) in points.iter().zip(samples) {
            clipped += u32::from(at_limit(i) | at_limit(q));
            let (i, q) = ((i + offset) * scale, (q + q_offset) * scale);
            overdriven += u32::from((i.abs() > limit) | (q.abs() > limit));
            *sample = Sample { i: round(i), q: round(q) };
        }
        counts.at_full_scale += u64::from(clipped);
        counts.overdriven += u64::from(overdriven);
    }
}
