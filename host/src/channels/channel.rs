//! One channel.

use crate::text::quoted;
use crate::units::format_range;
use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;

/// The most channels in a plan.
pub const MAX_CHANNELS: usize = 1_000_000;

/// Edges are rounded to a millihertz, so that neighbours meet exactly however they were computed.
pub(super) const STEPS_PER_HZ: f64 = 1000.0;

/// A range of frequencies that is free or busy as a whole.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Channel {
    /// Its lower edge.
    pub low_hz: f64,
    /// Its upper edge.
    pub high_hz: f64,
    /// What a channel list calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

impl Channel {
    /// A channel with no name.
    pub fn new(range_hz: Range<f64>) -> Self {
        let round = |hz: f64| (hz * STEPS_PER_HZ).round() / STEPS_PER_HZ + 0.0;
        Self { low_hz: round(range_hz.start), high_hz: round(range_hz.end), name: None }
    }

    /// The frequency half way between its edges.
    pub fn center_hz(&self) -> f64 {
        self.low_hz.midpoint(self.high_hz)
    }

    /// The distance between its edges.
    pub fn width_hz(&self) -> f64 {
        self.high_hz - self.low_hz
    }

    /// Whether it shares more than an edge with `range_hz`.
    pub fn overlaps(&self, range_hz: &Range<f64>) -> bool {
        self.low_hz < range_hz.end && range_hz.start < self.high_hz
    }

    /// The order of a plan: by the lower edge, and then by the upper.
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        self.low_hz.total_cmp(&other.low_hz).then(self.high_hz.total_cmp(&other.high_hz))
    }

    /// From edge to edge.
    pub(crate) fn range_hz(&self) -> Range<f64> {
        self.low_hz..self.high_hz
    }

    /// Whether all of it is inside `range_hz`.
    pub fn lies_within(&self, range_hz: &Range<f64>) -> bool {
        range_hz.start <= self.low_hz && self.high_hz <= range_hz.end
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = format_range(&self.range_hz());
        match &self.name {
            Some(name) => write!(f, "{} ({range})", quoted(name)),
            None => f.write_str(&range),
        }
    }
}

/// From the lowest edge of some channels to the highest. Empty if there are none.
pub(crate) fn span_hz<'a>(channels: impl IntoIterator<Item = &'a Channel>) -> Range<f64> {
    let join = |a: Range<f64>, b: Range<f64>| a.start.min(b.start)..a.end.max(b.end);
    channels.into_iter().map(Channel::range_hz).reduce(join).unwrap_or(0.0..0.0)
}

/// Whether any two of some ascending channels overlap.
pub(crate) fn any_overlap(channels: &[Channel]) -> bool {
    channels.windows(2).any(|pair| pair[1].low_hz < pair[0].high_hz)
}

/// How far a signal must reach into a channel that overlaps others to be sure of being seen: the step
/// between them, but at least an eighth of its width.
pub(crate) fn flank(width: f64, step: f64) -> f64 {
    /// A microphone's tuning step is this share of its width. A finer one would need a longer FFT,
    /// in which short bursts are lost.
    const LEAST_SHARE: f64 = 0.125;
    step.max(LEAST_SHARE * width)
}
