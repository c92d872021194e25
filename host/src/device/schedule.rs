//! One run in the terms of the registers: what is asked, and what comes back.

use super::scale::CycleWords;
use holescan_rtl::registers::detector::{Stop, command};

/// Cycles to run, as words.
#[derive(Clone, Copy)]
pub(super) struct Schedule<'a> {
    pub(super) cycles: &'a [CycleWords],
    pub(super) wanted: usize,
    pub(super) budget: u32,
    /// Fields of `COMMAND` to send with `START`.
    pub(super) options: u32,
}

impl<'a> Schedule<'a> {
    /// Cycles that begin with a restart, new verdicts and no energy, and have no budget to keep.
    pub(super) fn afresh(cycles: &'a [CycleWords]) -> Self {
        let options = [command::RESTART, command::FORGET, command::REVIVE, command::CLEAR_ENERGY];
        Self {
            cycles,
            wanted: 0,
            budget: u32::MAX,
            options: options.iter().map(|it| it.mask()).sum(),
        }
    }
}

/// What the registers say of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Finish {
    pub(super) stop: Stop,
    pub(super) status: u32,
    pub(super) samples: u32,
    pub(super) surviving: usize,
    /// The accepted rows.
    pub(super) holes: Vec<usize>,
    /// Frames counted by each cycle that began.
    pub(super) frames: Vec<u32>,
}

impl Finish {
    pub(super) fn looks(&self) -> u64 {
        self.frames.iter().map(|&frames| u64::from(frames)).sum()
    }
}
