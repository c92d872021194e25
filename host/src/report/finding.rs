//! What a scan found out about one channel.

use crate::channels::Channel;
use crate::detect::Reason;
use serde::Serialize;

/// What a scan concluded about a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(tag = "verdict", content = "reason", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// It passed the test for a hole, and stayed quiet for as long as it was watched.
    Free,
    /// It was dropped for holding too much energy.
    Busy,
    /// The search ended first.
    #[default]
    Undecided,
    /// The receiver cannot tell whether it is free.
    Unusable(Obstacle),
    /// It is outside the plan, and was measured only to find the noise floor.
    Reference,
}

impl Verdict {
    /// That of a channel which is not free for this reason.
    pub(crate) fn of(reason: Reason) -> Self {
        match reason {
            Reason::StopBand => Self::Unusable(Obstacle::StopBand),
            Reason::Dc => Self::Unusable(Obstacle::Dc),
            Reason::NoSignal => Self::Unusable(Obstacle::NoSignal),
            Reason::AmbiguousFloor | Reason::TooLittleEvidence | Reason::NotTested => {
                Self::Undecided
            }
            _ => Self::Busy,
        }
    }
}

/// Why a channel cannot be judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Obstacle {
    /// The receiver's filter shuts it out.
    StopBand,
    /// The receiver's own DC spike is in it.
    Dc,
    /// It holds nothing at all, not even noise.
    NoSignal,
}

/// Everything learnt about one channel. Times are air time from the start of the scan.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The channel.
    #[serde(flatten)]
    pub channel: Channel,
    /// What it is.
    #[serde(flatten)]
    pub verdict: Verdict,
    /// Why it is not free. None for a hole, and outside the plan.
    #[serde(skip_serializing_if = "is_told_by_verdict")]
    pub reason: Option<Reason>,
    /// Its mean power, if that was read.
    pub level_dbfs: Option<f64>,
    /// The power it would have if it were free.
    pub floor_dbfs: Option<f64>,
    /// The share of the time measured for which it was well over its floor, from 0 to 1.
    pub busy_share: Option<f64>,
    /// When it was accepted as a hole, even if it was lost later.
    pub found_after_s: Option<f64>,
    /// When it was dropped or lost.
    pub dropped_after_s: Option<f64>,
    /// The cycle in which it was dropped or lost, counted from 1.
    pub dropped_in_cycle: Option<usize>,
    /// For how long it has been seen to stay quiet.
    pub watched_s: Option<f64>,
    /// Whether it really is free, on a band whose truth is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truly_free: Option<bool>,
}

/// An unusable channel's verdict writes its reason itself.
fn is_told_by_verdict(reason: &Option<Reason>) -> bool {
    matches!(reason, None | Some(Reason::StopBand | Reason::Dc | Reason::NoSignal))
}

impl Finding {
    /// A channel of which nothing is known yet.
    pub fn new(channel: Channel) -> Self {
        Self { channel, ..Self::default() }
    }

    /// How far its level is above its floor.
    pub fn over_floor_db(&self) -> Option<f64> {
        Some(self.level_dbfs? - self.floor_dbfs?).filter(|db| db.is_finite())
    }

    /// Whether it took part in the search.
    pub(super) fn is_candidate(&self) -> bool {
        matches!(self.verdict, Verdict::Free | Verdict::Busy | Verdict::Undecided)
    }
}
