//! From multiples of the noise floor to the sensor's integers, and back.

use crate::procedure::Cycle;
use holescan_rtl::registers::detector::{LEVEL_BITS, PRESHIFT, mode, scale};

/// The independent readings that one bin of one frame is worth. The filter lets each bin share a
/// little noise with its neighbours in frequency and in time, so a sum of bins varies 11% more than
/// one of independent readings. Counted as whole readings, they would pass too many occupied
/// channels as free.
pub(crate) const READINGS_PER_BIN: f64 = 0.89;

/// The correlation between the powers of two bins that lie side by side in one frame of noise.
const NEIGHBOUR_CORRELATION: f64 = 0.018;

/// The independent readings in the sum of so many bins in one frame.
pub(crate) fn readings_in_frame(bins: usize) -> f64 {
    (bins * bins) as f64 / (bins as f64 + 2.0 * (bins - 1) as f64 * NEIGHBOUR_CORRELATION)
}

/// Weight of one bin. It leaves room for a channel of 2000 bins; a wider one counts as that.
const WEIGHT_PER_BIN: f64 = 8.0;

/// A cycle's words in the queue: mode, allowance, drop and accept.
pub(super) type CycleWords = [u32; 4];

/// The fixed-point units of a search. On average, rounding makes a channel look busier.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// The level of a channel that is exactly at its floor.
    floor_level: f64,
}

impl Scale {
    /// Weak signals need fine steps near the floor; strong ones need room above it. At the
    /// coarsest, a step is under 1% and a frame's level saturates at least 21 dB over the floor.
    pub(super) fn new(gamma: f64) -> Self {
        Self { floor_level: (128.0 / gamma).clamp(128.0, 4096.0).log2().ceil().exp2() }
    }

    /// Under this floor the gain would be too large for its field, or a bin's power mostly rounding.
    pub(super) fn least_floor(&self, bins: usize) -> f64 {
        (self.floor_level / (bins << PRESHIFT) as f64).max(0.25)
    }

    /// The `SCALE` word of a channel of so many bins, each with this mean power when it is free.
    pub(super) fn channel_word(&self, bins: usize, floor: f64) -> u32 {
        let full_gain = f64::from(scale::GAIN.max() + 1);
        let factor = self.floor_level / (floor * bins as f64 * f64::from(1 << PRESHIFT));
        let shift = (-factor.log2()).floor().clamp(0.0, scale::SHIFT.max().into());
        let gain = (factor * shift.exp2() * full_gain).ceil().min(full_gain - 1.0);
        let weight = (bins as f64 * WEIGHT_PER_BIN).min(scale::WEIGHT.max().into());
        scale::GAIN.put(gain as u32)
            | scale::SHIFT.put(shift as u32)
            | scale::WEIGHT.put(weight as u32)
    }

    /// The words of a cycle whose frames fit the mode word.
    pub(super) fn cycle_words(&self, cycle: &Cycle) -> CycleWords {
        let flags = [
            (mode::CLEAR, cycle.clear),
            (mode::DROP, cycle.drop_at.is_some()),
            (mode::ACCEPT, cycle.accept_at.is_some()),
            (mode::EACH_FRAME, cycle.each_frame),
            (mode::HOLD, cycle.hold),
            (mode::STOP_FOUND, cycle.stop_when_found),
            (mode::STOP_LOST, cycle.stop_when_lost),
            (mode::SELECT, cycle.select),
        ];
        let mode = (flags.iter())
            .fold(mode::FRAMES.put(cycle.frames as u32), |word, (field, on)| {
                word | field.put((*on).into())
            });
        // The level is cut short twice, by half a step each time on average. And a saturated level,
        // which may be only half of the largest, must still count against a channel.
        let most = f64::from(1 << (LEVEL_BITS - 2));
        let allowance = (cycle.allowance * self.floor_level - 1.0).clamp(0.0, most);
        let threshold = |excess: Option<f64>| {
            ((excess.unwrap_or(0.0) * self.unit()).floor() as i32).cast_unsigned()
        };
        [mode, allowance as u32, threshold(cycle.drop_at), threshold(cycle.accept_at)]
    }

    /// The meaning of an `EXCESS` word.
    pub(super) fn excess(&self, word: u32) -> f64 {
        f64::from(word.cast_signed()) / self.unit()
    }

    fn unit(&self) -> f64 {
        self.floor_level * WEIGHT_PER_BIN / READINGS_PER_BIN
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use holescan_rtl::channelizer::tables::coefficients;
    use holescan_rtl::{Params, TAPS};
    use holescan_testbench::detector::step;
    use proptest::prelude::*;

    #[test]
    fn a_bin_counts_for_just_under_what_the_filter_makes_it_worth() {
        let params = Params::new(64, 12).unwrap();
        let taps: Vec<_> = coefficients(&params).into_iter().map(f64::from).collect();
        // By Parseval, the squared covariances of a bin with every bin so many frames later.
        let covariances = |frames: usize| {
            let products: Vec<_> =
                taps.iter().zip(&taps[64 * frames..]).map(|(a, b)| a * b).collect();
            let branches = (0..64).map(|branch| products[branch..].iter().step_by(64).sum::<f64>());
            64.0 * branches.map(|sum| sum * sum).sum::<f64>()
        };
        let all = covariances(0) + 2.0 * (1..TAPS).map(covariances).sum::<f64>();
        let worth = taps.iter().map(|tap| tap * tap).sum::<f64>().powi(2) / all;
        assert!((0.0..0.01).contains(&(worth - READINGS_PER_BIN)), "{worth}");
        let in_frame = taps.iter().map(|tap| tap * tap).sum::<f64>().powi(2) / covariances(0);
        assert!((in_frame - readings_in_frame(1000) / 1000.0).abs() < 0.002, "{in_frame}");
    }

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn a_step_is_the_excess_to_within_two_levels_a_reading(
            gamma in 0.05..100.0, bins in 1..2000_usize, log_floor in 5.0..25.0_f64,
            level in 0.0..3.9, allowance in 1.0..2.0,
        ) {
            let (scale, floor) = (Scale::new(gamma), log_floor.exp2());
            let sum = (level * floor * bins as f64) as u64;
            let words = scale.cycle_words(&Cycle { allowance, ..Cycle::default() });
            let got = scale.excess(step(sum, scale.channel_word(bins, floor), words[1]).cast_unsigned());
            let exact = sum as f64 / floor - allowance * bins as f64;
            let levels = (got / READINGS_PER_BIN - exact) / bins as f64 * scale.floor_level;
            prop_assert!((-1.0 - level..2.0 + level * 2.0).contains(&levels), "{levels}");
        }
    }
}
