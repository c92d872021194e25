//! The model of the comparator.

use holescan_rtl::registers::detector::Verdict;

/// What one frame does to the channels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rule {
    /// Survivors start from no excess.
    pub clear: bool,
    /// Apply `drop_at`.
    pub drop: bool,
    /// Apply `accept_at`.
    pub accept: bool,
    /// Accepted channels are measured too, and kept from falling below `accept_at`.
    pub hold: bool,
    /// The drop threshold.
    pub drop_at: i32,
    /// The accept threshold.
    pub accept_at: i32,
}

impl Rule {
    /// Whether a channel in this state takes part in the frame.
    pub fn measures(&self, verdict: Verdict) -> bool {
        verdict == Verdict::Surviving || (self.hold && verdict == Verdict::Accepted)
    }

    /// A measured channel's verdict and excess after a step.
    pub fn judge(&self, verdict: Verdict, excess: i32, step: i32) -> (Verdict, i32) {
        let start = if self.clear && verdict == Verdict::Surviving { 0 } else { excess };
        let excess = start.saturating_add(step);
        let verdict = if self.drop && excess >= self.drop_at {
            Verdict::Dropped
        } else if self.accept && excess <= self.accept_at {
            Verdict::Accepted
        } else {
            verdict
        };
        let held = self.hold && verdict == Verdict::Accepted;
        (verdict, if held { excess.max(self.accept_at) } else { excess })
    }
}
