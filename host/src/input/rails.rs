//! Finds clipping at a converter's limit, where that is not the limit of the file's format.
//!
//! 12 bits may be stored in 16, and floats may hold anything. Whatever the limit is, clipped values
//! pile up on it: more of them are at the highest magnitude than in the stretch just under it.
//! The crests of a steady tone pile up too, but not so sharply.

use super::decode::Point;

/// The stretch under the limit is this share of it, and at least this many steps.
const NEAR_SHARE: f32 = 1.0 / 64.0;
const NEAR_STEPS: f32 = 8.0;
/// A converter has at least seven bits. Fewer steps are a quiet recording, or a repeating pattern.
const FEWEST_STEPS: f32 = 60.0;
/// Some value is always the highest, and by chance a few are.
const FEWEST_IN_PILE: u64 = 8;

/// The least distance between two values at the start of a recording.
pub(super) fn step(points: &[Point]) -> f32 {
    /// Enough to meet two neighbouring codes of any converter.
    const NUMBERS: usize = 8192;
    let numbers = points.as_flattened();
    let mut values: Vec<_> =
        numbers.iter().step_by(2 * (numbers.len() / NUMBERS) + 2).copied().collect();
    values.sort_by(f32::total_cmp);
    let gaps = values.windows(2).map(|pair| pair[1] - pair[0]);
    gaps.filter(|&gap| gap > 0.0).fold(f32::INFINITY, f32::min)
}

/// The samples at and near the highest magnitude so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Rails {
    /// That magnitude, as [`magnitude`] gives it.
    top: i32,
    at_top: u64,
    near_top: u64,
    /// Samples that had piled up at a lower one, before a glitch passed it.
    earlier: u64,
}

/// The bits of the larger of I and Q, which sort as the floats do and compare faster.
fn magnitude([i, q]: Point) -> i32 {
    i.abs().to_bits().cast_signed().max(q.abs().to_bits().cast_signed())
}

impl Rails {
    /// Counts finite `points`, whose values are `step` apart.
    #[inline(always)]
    pub(super) fn count(&mut self, points: &[Point], step: f32) {
        let mut top = 0;
        for &point in points {
            top = top.max(magnitude(point));
        }
        let value = |bits: i32| f32::from_bits(bits.cast_unsigned());
        // The two limits of a signed number are one step apart.
        let slack = 1.5 * step;
        if value(top) > value(self.top) + slack {
            *self = Self { top, earlier: self.clipped(), ..Self::default() };
        }
        let limit = value(self.top);
        let at = magnitude([limit - slack, 0.0]);
        let near = magnitude([limit - slack - (NEAR_SHARE * limit).max(NEAR_STEPS * step), 0.0]);
        if limit >= FEWEST_STEPS * step && top >= near {
            let (mut from_at, mut from_near) = (0_u32, 0_u32);
            for &point in points {
                from_at += u32::from(magnitude(point) >= at);
                from_near += u32::from(magnitude(point) >= near);
            }
            self.at_top += u64::from(from_at);
            self.near_top += u64::from(from_near - from_at);
        }
    }

    /// How many samples were clipped.
    pub(super) fn clipped(&self) -> u64 {
        let is_pile = self.at_top >= FEWEST_IN_PILE && self.at_top > self.near_top;
        self.earlier + if is_pile { self.at_top } else { 0 }
    }
}
