//! What travels through the detector's pipeline, and what the sequencer tells it to do.

#![allow(missing_docs, reason = "`LogicStruct` derives undocumented public methods")]

use crate::registers::detector::Verdict;
use rust_hdl::prelude::*;

/// One clock's worth of a pass over the channels.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Token {
    /// The token stands for a channel.
    pub valid: Bit,
    /// The pass ends with this token.
    pub last: Bit,
    /// Which channel.
    pub channel: Bits<16>,
}

/// What the pass in the pipeline does to each channel. Only one pass is in it at a time.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Pass {
    /// The pass is a frame: add it to the sums.
    pub measure: Bit,
    /// Survivors start from no excess.
    pub clear: Bit,
    /// Apply the drop threshold.
    pub drop: Bit,
    /// Apply the accept threshold.
    pub accept: Bit,
    /// Accepted channels are measured too.
    pub hold: Bit,
    /// Treat every channel as dropped.
    pub forget: Bit,
    /// Dropped channels survive again.
    pub revive: Bit,
    /// Zero the energies.
    pub clear_energy: Bit,
    /// Find the survivor of lowest excess.
    pub rank: Bit,
    /// Drop the survivors that ranking did not pick.
    pub settle: Bit,
}

/// A survivor that lowest-T selection has picked. The host never sees this state.
pub(super) const PICKED: u64 = 3;

pub(super) fn state(verdict: Verdict) -> Constant<Bits<2>> {
    Constant::new((verdict as u64).into())
}
