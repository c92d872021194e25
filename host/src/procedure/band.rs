//! What a procedure asks of a band, and what it learns. This is the sensor's own vocabulary, in
//! units of the noise floor.
//!
//! One sample of a channel holds some number of independent *readings*: one in the paper, nearly one
//! for each bin on the sensor. On a hole, a reading's energy is exponential with mean 1. A
//! channel's *excess* is the sum, over its readings, of their energy less the cycle's allowance.

use crate::Result;
pub use holescan_rtl::registers::detector::{Stop, Verdict};
use std::ops::Range;

/// So many frames, with the thresholds that follow them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cycle {
    /// Frames to take, at most.
    pub frames: u64,
    /// Survivors start with no excess.
    pub clear: bool,
    /// Subtracted from the energy of each reading.
    pub allowance: f64,
    /// A channel is dropped when its excess is at least this.
    pub drop_at: Option<f64>,
    /// A survivor is accepted when its excess is at most this.
    pub accept_at: Option<f64>,
    /// Compare after every frame, not only after the last.
    pub each_frame: bool,
    /// Keep measuring accepted channels, with their excess never below `accept_at`.
    pub hold: bool,
    /// End the run once the wanted number of channels in this tuning is accepted.
    pub stop_when_found: bool,
    /// End the run when an accepted channel is dropped.
    pub stop_when_lost: bool,
    /// Afterwards drop all survivors but the wanted number with the lowest excess. Such a cycle
    /// leaves the budget a sample for each of them, and ends, without ending the run, when it must.
    pub select: bool,
}

/// Cycles to run on one tuning without a word from the procedure in between.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Run<'a> {
    /// The cycles, in order.
    pub cycles: &'a [Cycle],
    /// Holes wanted from this tuning (T), those already accepted in it included.
    pub holes_wanted: usize,
    /// The most samples to spend. A frame is taken only if every channel in it can be paid for.
    pub budget: Option<u64>,
    /// Dropped channels survive again first, with no excess.
    pub revive: bool,
}

/// How a run went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunReport {
    /// Why it ended.
    pub stop: Stop,
    /// Samples spent.
    pub samples: u64,
    /// Frames taken.
    pub looks: u64,
    /// Undecided channels in the tuning.
    pub surviving: usize,
    /// Accepted channels in the tuning.
    pub accepted: usize,
}

/// The evidence on one channel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ChannelState {
    /// Where it stands.
    pub verdict: Verdict,
    /// Its energy over its allowance.
    pub excess: f64,
}

/// Channels that can be measured, one tuning at a time. At first every usable channel survives
/// with no excess, and a channel's state is kept while other tunings are looked at.
pub trait Band {
    /// The channels that each tuning sees: consecutive ranges, from 0.
    fn tunings(&self) -> &[Range<usize>];

    /// Independent readings in one sample of a typical channel.
    fn readings_per_sample(&self) -> f64;

    /// The time that a change of tuning takes, in looks.
    fn retune_cost(&self) -> f64;

    /// Runs cycles on one tuning.
    fn run(&mut self, tuning: usize, run: &Run<'_>) -> Result<RunReport>;

    /// The state of each channel in a tuning. On a board this is the costly call.
    fn states(&mut self, tuning: usize) -> Result<&[ChannelState]>;

    /// The accepted channels of all tunings, in ascending order. Cheap on any band.
    fn accepted(&self) -> Vec<usize>;
}
