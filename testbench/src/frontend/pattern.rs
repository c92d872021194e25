//! The model of the pattern generator.

use super::wiring::from_word;
use crate::{Sample, Source};
use holescan_rtl::Params;
use holescan_rtl::registers::frontend::PATTERN_LAGS;
use std::io;

/// The raw samples of the on-chip pattern: full-scale white noise that repeats after 2^31 - 1 samples.
#[derive(Clone, Debug)]
pub struct Pattern {
    word: u32,
    sample_bits: u32,
}

impl Pattern {
    /// The pattern from sample number `first` on. Any number takes a few microseconds.
    pub fn starting_at(params: &Params, first: u64) -> Self {
        // On inverted words a step is linear, so it is a matrix of bits that can be squared.
        let mut steps: [u32; 32] = std::array::from_fn(|bit| !step(!(1 << bit)));
        let mut inverted = !0;
        for power in 0..u64::BITS - first.leading_zeros() {
            if first >> power & 1 == 1 {
                inverted = apply(&steps, inverted);
            }
            steps = steps.map(|column| apply(&steps, column));
        }
        Self { word: !inverted, sample_bits: params.sample_bits() }
    }
}

fn step(word: u32) -> u32 {
    let [near, far] = PATTERN_LAGS;
    (0..32).fold(word, |bits, _| bits >> 1 | !(bits >> (32 - near) ^ bits >> (32 - far)) << 31)
}

fn apply(columns: &[u32; 32], word: u32) -> u32 {
    (0..32).filter(|bit| word >> bit & 1 == 1).fold(0, |sum, bit| sum ^ columns[bit])
}

impl Iterator for Pattern {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        let sample = from_word(self.word, self.sample_bits);
        self.word = step(self.word);
        Some(sample)
    }
}

impl Source for Pattern {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        Ok(samples.iter_mut().zip(self).map(|(slot, sample)| *slot = sample).count())
    }

    fn restart(&mut self) -> io::Result<()> {
        self.word = 0;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_lands_where_stepping_does() {
        let params = Params::new(64, 16).unwrap();
        let from = |first, skip| -> Vec<_> {
            Pattern::starting_at(&params, first).skip(skip).take(8).collect()
        };
        assert_eq!(from(12_345, 0), from(0, 12_345));
        assert_eq!(from((1 << 40) + 77, 0), from(1 << 40, 77));
        assert_eq!(from((1 << 31) + 99, 0), from(100, 0));
    }
}
