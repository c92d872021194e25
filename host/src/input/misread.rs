//! Notices samples that are not in the format named.
//!
//! Misread samples look like loud white noise, which is to say a band full of holes. But a
//! receiver's samples lie in rings around one point, so the right format is the one in which they
//! can be described in the fewest bits: by their ring, and their place in it. That holds for noise,
//! bursts and constant envelopes alike. Clipped samples are described by their place on the edge.

use super::format::{Number, SampleFormat};
use super::refusal::Refusal;
use num_complex::Complex64;
use rayon::prelude::*;
use std::cmp::Ordering;
use std::collections::HashSet;
use std::f64::consts::PI;

/// A whole number of samples in every format.
const PIECE_BYTES: usize = 48;
/// Enough pieces to measure a description to a few hundredths of a bit a byte, and the fewest that
/// measure it to a tenth.
const MOST_PIECES: usize = 512;
const FEWEST_PIECES: usize = 64;

/// Rings are 9% wide, which tells a constant envelope from noise.
const RINGS_PER_OCTAVE: f64 = 8.0;

/// How many bits a byte another format must save. Formats of one width err alike, so a little is
/// enough. Real samples lack the check of roundness, so they need a lot.
const MARGIN_SAME_WIDTH: f64 = 0.1;
const MARGIN_OTHER_WIDTH: f64 = 0.25;
const MARGIN_REAL: f64 = 1.0;

/// Read as two narrow numbers, a wide one puts its low half in I and its high half in Q, which is
/// lopsided. Samples of over `LOUD_BITS` a byte leave little to save, so then that is nearly enough.
const MARGIN_LOPSIDED: f64 = 0.03;
const LOUD_BITS: f64 = 7.0;

/// If the low half is only padding, both readings are the same length. The wide one wins, as no
/// receiver's I stands still.
const MARGIN_PADDED: f64 = -0.1;

/// Noise under one code is so short in any reading that a wider one need only save this share.
const MARGIN_SHARE: f64 = 0.25;

/// Samples that take more bits a byte than this are nearly random, so a far shorter description
/// need not be round. Those of a saturated receiver take up to 7.6.
const SENSELESS_BITS: f64 = 7.8;

/// The most that the phases of I/Q may favour two or four directions, from 0 to 1. Samples that
/// fill a square evenly give 0.14.
const MOST_BIAS: f64 = 0.12;

/// At low gain one of I and Q can rest on a code while the other covers this many steps.
const FLICKER_STEPS: f64 = 3.0;

/// The formats that are tried, the commonest first.
const NUMBERS: [Number; 9] = {
    use Number::*;
    [U8, S8, S16, F32, S32, F64, U16, S24, U32]
};

/// Whether `bytes` are lines of text. Quiet unsigned samples can all be letters, but not spaces.
fn is_text(bytes: &[u8]) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_graphic() || b" \t\r\n".contains(byte);
    bytes.len() >= 256 && bytes.iter().all(is_plain) && bytes.iter().any(u8::is_ascii_whitespace)
}

/// The format that `bytes` are in, if it is plainly not `named`.
pub(crate) fn likelier(named: SampleFormat, bytes: &[u8]) -> Option<SampleFormat> {
    let excerpt = excerpt(bytes)?;
    let plain = SampleFormat { number: named.number.container(), ..named };
    let pairs_named = pairs(plain, &excerpt);
    let as_named = Cloud::new(plain, &pairs_named, true);
    let named_bits = as_named.bits_per_byte();
    let margin_wider = match as_named.is_line {
        true if as_named.is_padded() => MARGIN_PADDED,
        true => MARGIN_OTHER_WIDTH.min(MARGIN_SHARE * named_bits),
        false if named_bits > LOUD_BITS && !as_named.is_even(2.0) => MARGIN_LOPSIDED,
        false => MARGIN_OTHER_WIDTH,
    };
    let others = NUMBERS.into_iter().flat_map(|number| {
        let orders = [false, true].into_iter().take(number.bytes());
        orders.map(move |big_endian| SampleFormat { number, big_endian, ..plain })
    });
    let others = Vec::from_iter(others.filter(|&other| other != plain));
    let better = others.into_par_iter().filter_map(|other| {
        let margin = match other.number.bytes().cmp(&plain.number.bytes()) {
            _ if named.real => MARGIN_REAL,
            Ordering::Less => MARGIN_OTHER_WIDTH,
            Ordering::Equal => MARGIN_SAME_WIDTH,
            Ordering::Greater => margin_wider,
        };
        let pairs = pairs(other, &excerpt);
        let mut cloud = Cloud::new(other, &pairs, other.number.is_float());
        // A tone that nearly repeats has few values in a wide format, and many are then extreme.
        cloud.may_be_clipped &= other.number.bytes() <= plain.number.bytes();
        let bits = cloud.bits_per_byte();
        let is_plain = named.real || named_bits > SENSELESS_BITS && bits + MARGIN_REAL < named_bits;
        let is_likely = || cloud.is_filled && !cloud.is_line && (is_plain || cloud.is_round());
        (bits + margin < named_bits && is_likely()).then_some((other, bits))
    });
    let better = better.collect::<Vec<_>>().into_iter();
    let best =
        better.reduce(|best, next| if next.1 + MARGIN_SAME_WIDTH < best.1 { next } else { best });
    best.map(|(format, _)| format).or(overflows(named.number, &pairs_named).then_some(plain))
}

/// Refuses `bytes` that are plainly not in the format `named`.
pub(super) fn check(named: SampleFormat, bytes: &[u8]) -> Result<(), Refusal> {
    if is_text(bytes) {
        return Err("holds text, which no --format reads: name a file of samples".into());
    }
    let refusal = |likely| {
        format!(
            "looks like {likely}, not {named}: give --format {likely}, or --trust-format if it is not"
        )
    };
    likelier(named, bytes).map_or(Ok(()), |likely| Err(refusal(likely).into()))
}

/// Whether over a hundredth of the numbers use bits that their format leaves spare.
fn overflows(number: Number, pairs: &[[f64; 2]]) -> bool {
    let full_scale = match number {
        Number::Q11 => 2048.0,
        Number::Q23 => 8_388_608.0,
        _ => return false,
    };
    let numbers = pairs.as_flattened();
    numbers.iter().filter(|value| value.abs() > full_scale).count() * 100 > numbers.len()
}

/// Pieces from all over `bytes`, but not from blank stretches. Those fit any format, as does a short
/// pattern that repeats.
fn excerpt(bytes: &[u8]) -> Option<Vec<u8>> {
    let pieces = bytes.as_chunks::<PIECE_BYTES>().0;
    let live: Vec<_> = pieces.windows(2).filter(|pair| pair[0] != pair[1]).collect();
    let stride = live.len().div_ceil(MOST_PIECES).max(1);
    let chosen: Vec<_> = live.iter().step_by(stride).map(|pair| pair[1]).collect();
    (HashSet::<_>::from_iter(&chosen).len() >= FEWEST_PIECES).then(|| chosen.concat())
}

/// The numbers in `bytes`, unscaled, two by two.
fn pairs(format: SampleFormat, bytes: &[u8]) -> Vec<[f64; 2]> {
    let size = format.number.bytes();
    let value = |stored: &[u8]| {
        let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word = match format.big_endian {
            true => stored.iter().fold(0, append),
            false => stored.iter().rev().fold(0, append),
        };
        let spare_bits = 64 - 8 * size;
        match format.number {
            Number::U8 | Number::U16 | Number::U32 => word as f64,
            Number::F32 => sane(f32::from_bits(word as u32).into()),
            Number::F64 => sane(f64::from_bits(word)),
            _ => ((word << spare_bits).cast_signed() >> spare_bits) as f64,
        }
    };
    bytes.chunks_exact(2 * size).map(|pair| [value(&pair[..size]), value(&pair[size..])]).collect()
}

/// A float, or NaN if it is hundreds of dB from any receiver's level, as integers read as floats are.
fn sane(value: f64) -> f64 {
    if value == 0.0 || (1e-30..1e30).contains(&value.abs()) { value } else { f64::NAN }
}

/// How a sample is described.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// It is written out in full.
    Anywhere,
    Centre,
    Ring(i32),
    /// One of I and Q is the lowest or highest seen, or both are.
    Edge,
    Corner,
}

/// Samples, as points in the plane.
struct Cloud<'a> {
    number: Number,
    pairs: &'a [[f64; 2]],
    centre: [f64; 2],
    /// The lowest and highest of I, and of Q.
    extremes: [[f64; 2]; 2],
    /// The distance between neighbouring values.
    step: f64,
    /// I or Q says nothing new, as in real samples that are stored as complex ones.
    is_line: bool,
    /// The values have no wide gap among them, as those of a repeating pattern do.
    is_filled: bool,
    /// The samples that are extreme may have been clipped.
    may_be_clipped: bool,
}

impl<'a> Cloud<'a> {
    /// Honest samples may have been scaled by anything, so floats and the format named are allowed
    /// `any_step`. In other integers a step is likelier to be chance, unless every value keeps to it.
    fn new(format: SampleFormat, pairs: &'a [[f64; 2]], any_step: bool) -> Self {
        let lanes = [0, 1].map(|lane| {
            let values = pairs.iter().map(|pair| pair[lane]);
            let mut values: Vec<_> = values.filter(|value| value.is_finite()).collect();
            values.sort_by(f64::total_cmp);
            values
        });
        let at = |values: &[f64], index: usize| values.get(index).copied().unwrap_or(0.0);
        let extremes = lanes.each_ref().map(|v| [at(v, 0), at(v, v.len().saturating_sub(1))]);
        let step = least_step(&lanes[0]).min(least_step(&lanes[1]));
        let finest = if format.number.is_float() { f64::MIN_POSITIVE } else { 1.0 };
        let is_exact = |values: &Vec<f64>| values.iter().all(|it| (it - values[0]) % step == 0.0);
        // With the wrong sign, a quiet receiver leaps from one end of the format to the other. A
        // saturated one is mostly at the ends too, but passes through the middle.
        let range = (8.0 * format.number.bytes() as f64).exp2();
        let mut moving = lanes.iter().filter(|values| values.first() != values.last());
        let leaps = !format.number.is_float() && moving.all(|values| leaps(values, range));
        let is_coarser = step.is_normal() && step != finest;
        let is_believed = is_coarser && !leaps && (any_step || lanes.iter().all(is_exact));
        Self {
            may_be_clipped: !leaps,
            is_filled: lanes.iter().all(|values| is_filled(values, step)),
            number: format.number,
            pairs,
            centre: lanes.each_ref().map(|values| at(values, values.len() / 2)),
            extremes,
            step: if is_believed { step } else { finest },
            is_line: extremes.iter().any(|[low, high]| low == high)
                || pairs.iter().all(|[i, q]| i == q),
        }
    }

    /// The length of the description, which is 8 for bytes that make no sense.
    fn bits_per_byte(&self) -> f64 {
        let (mut places, bits): (Vec<_>, Vec<_>) =
            self.pairs.iter().map(|&pair| self.describe(pair)).unzip();
        places.sort_unstable();
        let count = places.len() as f64;
        let naming = |alike: &[Place]| alike.len() as f64 * (count / alike.len() as f64).log2();
        let total = places.chunk_by(Place::eq).map(naming).chain(bits).sum::<f64>();
        (total / (count * 2.0 * self.number.bytes() as f64)).min(8.0)
    }

    /// Where a sample is, and the bits that pick it out from all that could be there.
    fn describe(&self, pair: [f64; 2]) -> (Place, f64) {
        let in_full = (Place::Anywhere, 16.0 * self.number.bytes() as f64);
        let radius = (pair[0] - self.centre[0]).hypot(pair[1] - self.centre[1]);
        if !radius.is_finite() {
            return in_full;
        } else if radius == 0.0 {
            return (Place::Centre, 0.0);
        }
        // The bits in the radius, counted in steps of I and of Q.
        let [i_bits, q_bits] = pair.map(|value| {
            radius.log2() - self.resolution(if value == 0.0 { radius } else { value }).log2()
        });
        let growth = RINGS_PER_OCTAVE.recip().exp2();
        let in_ring = match self.is_line {
            true => ((2.0 * (growth - 1.0)).log2() + i_bits.min(q_bits)).max(1.0),
            false => ((PI * (growth * growth - 1.0)).log2() + i_bits + q_bits).max(2.0),
        };
        let ring = (Place::Ring((radius.log2() * RINGS_PER_OCTAVE).floor() as i32), in_ring);
        let side = self.extremes.iter().map(|[low, high]| high - low).fold(self.step, f64::max);
        let clipped = match [0, 1].map(|lane| self.extremes[lane].contains(&pair[lane])) {
            _ if !self.may_be_clipped => in_full,
            [true, true] => (Place::Corner, 2.0),
            [false, false] => in_full,
            _ => (Place::Edge, (4.0 * side / radius).log2() + i_bits.max(q_bits)),
        };
        [ring, clipped]
            .into_iter()
            .fold(in_full, |best, next| if next.1 < best.1 { next } else { best })
    }

    /// The distance from `value` to the next that could have been stored.
    fn resolution(&self, value: f64) -> f64 {
        let epsilon = match self.number {
            Number::F32 => f32::EPSILON.into(),
            Number::F64 => f64::EPSILON,
            _ => return self.step,
        };
        self.step.max(epsilon * value.abs().log2().floor().exp2())
    }

    /// Whether the phases are spread as a receiver's are. Honest samples that were saturated or
    /// scaled oddly can be short to describe in another format, but they are not round in it.
    fn is_round(&self) -> bool {
        self.is_even(2.0) && self.is_even(4.0)
    }

    /// Whether the phases favour no set of so many evenly spaced `directions`.
    fn is_even(&self, directions: f64) -> bool {
        let offsets = self.pairs.iter().map(|[i, q]| [i - self.centre[0], q - self.centre[1]]);
        // Within a few codes of the centre, the grid itself favours some directions.
        let clear =
            offsets.filter(|[i, q]| (2.5 * self.step..f64::INFINITY).contains(&i.hypot(*q)));
        let turned: Vec<_> = clear.map(|[i, q]| Complex64::cis(directions * q.atan2(i))).collect();
        let count = turned.len() as f64;
        turned.iter().sum::<Complex64>().norm() <= MOST_BIAS * count + 3.0 * count.sqrt()
    }

    /// Whether I is a byte of 0 or 128 throughout, while Q moves by more than a low gain's flicker.
    fn is_padded(&self) -> bool {
        let [[i, highest_i], [low, high]] = self.extremes;
        let is_filler = self.number.bytes() == 1 && i == highest_i && i % 128.0 == 0.0;
        is_filler && high - low > FLICKER_STEPS * self.step
    }
}

/// Whether the sorted `values` reach both ends of a format's `range`, and under a thousandth of
/// them are in its middle half. Noise 40 dB over full scale leaves four thousandths there.
fn leaps(values: &[f64], range: f64) -> bool {
    let Some((low, high)) = values.first().zip(values.last()) else { return false };
    let is_between = |value: &&f64| (low + range / 4.0..high - range / 4.0).contains(*value);
    high - low > 0.9 * range && values.iter().filter(is_between).count() * 1000 < values.len()
}

/// The spacing of the grid on which the sorted `values` lie, or 0 if they show none. Where
/// most of them repeat, the rest are strays, such as a header that was read as samples.
fn least_step(values: &[f64]) -> f64 {
    /// By chance, this many gaps are near the least once in two thousand times.
    const FEWEST_GAPS: usize = 8;
    let runs = || values.chunk_by(f64::eq);
    let repeats = || runs().map(<[f64]>::len).filter(|&length| length > 2);
    // Two values that repeat are the limits of a saturated receiver, unless there is next to nothing
    // else: noise under one code flickers between two.
    let (others, most_others) = (values.len() - repeats().sum::<usize>(), values.len() / 10);
    let do_repeat =
        others < if repeats().count() > 2 { most_others } else { most_others / 100 + 1 };
    let levels = runs().filter(|run| run.len() > 2 || !do_repeat).map(|run| run[0]);
    let gaps: Vec<_> = levels.clone().zip(levels.skip(1)).map(|(low, high)| high - low).collect();
    let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
    let is_grid = do_repeat || gaps.iter().filter(|&&gap| gap < 1.5 * least).count() >= FEWEST_GAPS;
    if is_grid { least } else { 0.0 }
}

/// Whether no gap in the middle four fifths of the sorted `values` is over a tenth of their range.
fn is_filled(values: &[f64], step: f64) -> bool {
    let middle = &values[values.len() / 10..values.len() - values.len() / 10];
    let Some((low, high)) = middle.first().zip(middle.last()) else { return false };
    let widest = ((high - low) / 10.0).max(1.5 * step);
    middle.windows(2).all(|pair| pair[1] - pair[0] <= widest)
}
