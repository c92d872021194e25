//! What a scan has answered, as its warnings need to know it.

use super::options::Options;
use crate::report::{Finding, Reason, Verdict};

/// A free channel this far under a stated floor shows that the floor is too high. A calibration is
/// already stale at 3 dB, but a floor that is given is flat, and a band's edges may lie 3 dB under it.
const UNDER_FLOOR_DB: f64 = 4.0;

/// Every channel's finding, and the places of the holes among them.
#[derive(Clone, Copy)]
pub(super) struct Answer<'a> {
    pub(super) channels: &'a [Finding],
    pub(super) holes: &'a [usize],
}

impl Answer<'_> {
    /// Whether it has fewer holes than were wanted, or none where all were.
    pub(super) fn is_short(&self, options: &Options) -> bool {
        self.holes.len() < options.search.holes_wanted.unwrap_or(1)
    }

    /// Whether any channel is not free for this reason.
    pub(super) fn has(&self, reason: Reason) -> bool {
        self.channels.iter().any(|finding| finding.reason == Some(reason))
    }

    /// Whether any free channel lies well under its floor. It need not be a hole: where holes keep
    /// away from busy channels, a weak signal on the floor may rank before it.
    pub(super) fn is_under_floor(&self) -> bool {
        let free = self.channels.iter().filter(|finding| finding.verdict == Verdict::Free);
        free.filter_map(Finding::over_floor_db).any(|db| db < -UNDER_FLOOR_DB)
    }
}
