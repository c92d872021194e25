//! The model of a row's peak and sum of squares.

use holescan_rtl::registers::detector::peak;

const CEILING: u64 = (1 << (32 + peak::SQUARES.width)) - 1;

/// A row's peak and sum of squares, in units that grow with the peak.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moments {
    /// Sums count in units of four to this power.
    pub exponent: u32,
    /// The largest sum.
    pub peak: u32,
    /// The sum of their squares.
    pub squares: u64,
}

impl Moments {
    /// From the words of `SQUARES` and `PEAK`.
    pub fn from_words([low, high]: [u32; 2]) -> Self {
        Self {
            exponent: peak::EXPONENT.get(high),
            peak: peak::MANTISSA.get(high),
            squares: u64::from(peak::SQUARES.get(high)) << 32 | u64::from(low),
        }
    }

    /// The words of `SQUARES` and `PEAK`.
    pub fn words(&self) -> [u32; 2] {
        let high = peak::EXPONENT.put(self.exponent)
            | peak::MANTISSA.put(self.peak)
            | peak::SQUARES.put((self.squares >> 32) as u32);
        [self.squares as u32, high]
    }

    /// Takes in one frame's sum.
    pub fn add(&mut self, sum: u64) {
        while sum >> (2 * self.exponent) > u64::from(peak::MANTISSA.max()) {
            *self = Self { exponent: self.exponent + 1, peak: 0, squares: self.squares / 16 };
        }
        let value = sum >> (2 * self.exponent);
        self.peak = self.peak.max(value as u32);
        self.squares = (self.squares + value * value).min(CEILING);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;

    #[test]
    fn the_peak_and_the_squares_are_those_of_exact_arithmetic_to_a_few_parts_in_a_thousand() {
        let mut rng = StdRng::seed_from_u64(1);
        for bits in 1..=40 {
            // They grow, so that the exponent rises many times.
            let sums = Vec::from_iter(
                (1..=500).map(|at| rng.random_range(0..=((1 << bits) - 1) * at / 500)),
            );
            let mut row = Moments::default();
            sums.iter().for_each(|&sum| row.add(sum));
            assert_eq!(Moments::from_words(row.words()), row);
            assert_eq!(u64::from(row.peak), sums.iter().max().unwrap() >> (2 * row.exponent));
            let exact: f64 = sums.iter().map(|&sum| (sum as f64).powi(2)).sum();
            let kept = row.squares as f64 * 16_f64.powi(row.exponent as i32);
            assert!((0.995 * exact..=exact).contains(&kept), "{bits}: {kept} {exact}");
        }
    }
}
