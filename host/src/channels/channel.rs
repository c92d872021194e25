//! One channel.

use crate::text::quoted;
use crate::units::format_range;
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

    /// Whether all of it is inside `range_hz`.
    pub fn lies_within(&self, range_hz: &Range<f64>) -> bool {
        range_hz.start <= self.low_hz && self.high_hz <= range_hz.end
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = format_range(&(self.low_hz..self.high_hz));
        match &self.name {
            Some(name) => write!(f, "{} ({range})", quoted(name)),
            None => f.write_str(&range),
        }
    }
}
