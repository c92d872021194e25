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

/// Where `samples` hold one value for [`MIN_BLANK_SAMPLES`] or more.
pub(super) fn long_runs<T: PartialEq>(samples: &[T]) -> Vec<Range<usize>> {
    // Every such run covers two probes in a row, so most samples are never looked at.
    const STRIDE: usize = MIN_BLANK_SAMPLES / 2;
    let (mut runs, mut probe) = (Vec::new(), 0);
    while probe + STRIDE < samples.len() {
        let alike = |sample: &&T| **sample == samples[probe];
        if samples[probe] == samples[probe + STRIDE] {
            let start = probe - samples[..probe].iter().rev().take_while(alike).count();
            let end = probe + samples[probe..].iter().take_while(alike).count();
            if end - start >= MIN_BLANK_SAMPLES {
                runs.push(start..end);
                probe = end;
                continue;
            }
        }
        probe += STRIDE;
    }
    runs
}

/// Removes `runs`, which are in ascending order, and returns how many samples are left.
pub(super) fn cut<T: Copy>(samples: &mut [T], runs: &[Range<usize>]) -> usize {
    let (mut written, mut unmoved) = (0, 0);
    for run in runs {
        samples.copy_within(unmoved..run.start, written);
        written += run.start - unmoved;
        unmoved = run.end;
    }
    if written < unmoved {
        samples.copy_within(unmoved.., written);
    }
    written + samples.len() - unmoved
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
            let mut samples = original.clone();
            let left = cut(&mut samples, &long_runs(&original));
            samples.truncate(left);
            prop_assert_eq!(samples, short.flatten().copied().collect::<Vec<_>>());
        }
    }
}
