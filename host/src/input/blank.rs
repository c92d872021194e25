//! Stretches of a recording that hold nothing: zeros, a stuck value, NaNs.
//!
//! To the sensor such a stretch is a band full of perfect holes, so it is cut out. The splice can
//! only add energy to a free channel.

use std::ops::Range;

/// The shortest run of one value that counts as blank. It is one frame of the smallest FFT, and
/// noise of a third of a code hardly ever makes it.
pub(super) const MIN_BLANK_SAMPLES: usize = 64;

/// How many samples at the end of `samples` are alike, up to the length of a blank.
pub(super) fn trailing_run<T: PartialEq>(samples: &[T]) -> usize {
    let alike = samples.iter().rev().take_while(|&sample| Some(sample) == samples.last());
    alike.take(MIN_BLANK_SAMPLES).count()
}

/// Removes the blank stretches from `samples`, and tells `found` where each one was.
pub(super) fn cut<T: Copy + PartialEq>(samples: &mut Vec<T>, mut found: impl FnMut(Range<usize>)) {
    // Every blank covers two probes in a row, so most samples are never looked at.
    const STRIDE: usize = MIN_BLANK_SAMPLES / 2;
    let (mut written, mut unmoved, mut probe) = (0, 0, 0);
    while probe + STRIDE < samples.len() {
        let alike = |sample: &&T| **sample == samples[probe];
        if samples[probe] == samples[probe + STRIDE] {
            let start = probe - samples[unmoved..probe].iter().rev().take_while(alike).count();
            let end = probe + samples[probe..].iter().take_while(alike).count();
            if end - start >= MIN_BLANK_SAMPLES {
                samples.copy_within(unmoved..start, written);
                written += start - unmoved;
                (unmoved, probe) = (end, end);
                found(start..end);
                continue;
            }
        }
        probe += STRIDE;
    }
    samples.drain(written..unmoved);
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn exactly_the_long_runs_are_cut(
            runs in prop::collection::vec((0..3_u8, 1..100_usize), 0..12)
        ) {
            let original: Vec<u8> = runs.iter().flat_map(|run| vec![run.0; run.1]).collect();
            let short = original.chunk_by(u8::eq).filter(|run| run.len() < MIN_BLANK_SAMPLES);
            let (mut samples, mut removed) = (original.clone(), 0);
            cut(&mut samples, |blank| removed += blank.len());
            prop_assert_eq!(samples.len() + removed, original.len());
            prop_assert_eq!(samples, short.flatten().copied().collect::<Vec<_>>());
        }
    }
}
