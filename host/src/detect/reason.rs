//! The tests, and why a channel may fail them.

use serde::Serialize;

/// Why a channel is not free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// Its level is over the floor for most of the time.
    Level,
    /// It was loud for a while.
    Burst,
    /// A signal lies on its edge, and is not its neighbour's.
    Edge,
    /// A part of it holds a signal that is narrower than it is.
    NarrowSignal,
    /// It is at what would be the floor, but that is modulated, and so is no noise.
    NotNoise,
    /// The sensor's sequential test dropped it.
    SequentialTest,
    /// It is free in one plausible reading of the floor, and not in another.
    AmbiguousFloor,
    /// It was measured, but for too short a time to prove it free.
    TooLittleEvidence,
    /// The search ended, or passed it over, without testing it.
    NotTested,
    /// The receiver's filter shuts it out.
    StopBand,
    /// The receiver's own DC spike is in it.
    Dc,
    /// It holds nothing at all, not even noise.
    NoSignal,
}

/// A test that a scan can run. Which of them do run depends on the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Test {
    /// Wald's test on the sensor, which the error bound is of.
    Sequential,
    /// The mean level over all the time measured, against the floor.
    Level,
    /// Bursts of every length, frame by frame. On a board, by each cell's loudest frame.
    Burst,
    /// Bursts, by the sensor's cumulative sum.
    Cusum,
    /// Steady signals in the guard bins at a channel's edges.
    Edge,
    /// Bursts in those bins.
    EdgeBurst,
    /// Signals narrower than the channel.
    NarrowSignal,
    /// Whether the estimated floor is noise.
    FloorIsNoise,
}
