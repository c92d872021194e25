//! Samples of a part of the band, from a board's capture RAM.

use holescan_testbench::Sample;
use std::ops::Range;

/// Captures that were taken one after another, at one setting of the down-converter.
#[derive(Clone, Debug)]
pub(crate) struct CloseUp {
    /// The bin at their DC.
    pub(crate) center: usize,
    /// Their sample rate, in bins: a power of two.
    pub(crate) rate_bins: usize,
    /// The bins that they show with no alias.
    pub(crate) usable: Range<usize>,
    /// They have no Q.
    pub(crate) real: bool,
    /// Each has the same power of two of samples.
    pub(crate) captures: Vec<Vec<Sample>>,
}

impl CloseUp {
    /// Whether it was aimed at some bins, or else shows all the `points` of the band.
    pub(crate) fn is_of(&self, bins: &Range<usize>, points: usize) -> bool {
        self.rate_bins == points || bins.contains(&self.center)
    }
}
