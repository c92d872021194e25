//! What every kind of fast model does, and the shapes of its data.

use crate::Sample;
use holescan_rtl::TAPS;
use std::ops::Range;

/// Frames in a batch.
pub const FRAMES: usize = 16;

/// Blocks of N samples that a batch is made from.
pub(crate) const BLOCKS: usize = FRAMES + TAPS - 1;

/// A channel's number, and some bins that count towards it.
pub(crate) type Run = (usize, Range<usize>);

/// A channel's sum in each frame of a batch: a whole number, yet to be held to the ceiling.
pub(crate) type Sums = [f64; FRAMES];

/// A bin's power in each frame of a batch.
pub type Powers = [f32; FRAMES];

/// Turns samples into channel sums. Every kind gives the same results, to the last bit.
pub(crate) trait Batch: Send {
    /// Adds the power in each run of bins to its channel's sums, given [`BLOCKS`] of samples. No bin
    /// is in two runs. Only the first `frames` are wanted; the results of the others may be anything.
    /// Returns whether a bin saturated in each frame.
    fn add_sums(
        &mut self,
        samples: &[Sample],
        frames: usize,
        runs: &[Run],
        sums: &mut [Sums],
    ) -> [bool; FRAMES];

    /// As [`Self::add_sums`], but gives each bin's own power, held to the ceiling.
    fn powers(&mut self, samples: &[Sample], frames: usize, powers: &mut [Powers]);
}
