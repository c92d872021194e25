//! The detector: channel plan, queue of cycles, and results.
//!
//! While `STATUS.BUSY` is set, the arrays read zero and every write but `COMMAND.ABORT` is ignored.

/// Cycles that the queue holds.
pub const QUEUE_CYCLES: usize = 32;

/// Bins in a word of [`MAP`].
pub const BINS_PER_MAP_WORD: usize = 8;

/// Width of a channel's energy.
pub const ENERGY_BITS: usize = 48;

/// Bits that a sum is shifted up before [`scale::SHIFT`] shifts it down, so that a floor of a few
/// counts keeps its precision.
pub const PRESHIFT: u32 = 8;

/// Width of a channel's level in one frame.
pub const LEVEL_BITS: usize = 15;

/// Clocks that the sequencer needs between frames. With a sample on every clock, it misses no
/// frame if no channel ends in the first this many bins.
pub const TURNAROUND_BINS: usize = 32;

/// Values of [`status::STOP`]: why the last run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Every cycle ran to its end.
    Finished = 0,
    /// The wanted number of channels was accepted.
    Found = 1,
    /// No channel was left to measure.
    NoSurvivor = 2,
    /// The budget could not pay for another frame.
    Budget = 3,
    /// An accepted channel was dropped.
    Lost = 4,
    /// The input ended.
    InputEnded = 5,
    /// The host aborted the run.
    Aborted = 6,
}

impl Stop {
    /// The reason in a [`STATUS`] word, if it holds a valid one.
    pub fn from_status(word: u32) -> Option<Self> {
        use Stop::*;
        [Finished, Found, NoSurvivor, Budget, Lost, InputEnded, Aborted]
            .get(status::STOP.get(word) as usize)
            .copied()
    }
}

/// Values of [`verdict::STATE`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// Out of the search.
    #[default]
    Dropped = 0,
    /// Undecided.
    Surviving = 1,
    /// Passed the accept threshold.
    Accepted = 2,
}

impl Verdict {
    /// The state in a [`VERDICT`] word.
    pub fn from_word(word: u32) -> Self {
        match verdict::STATE.get(word) {
            1 => Self::Surviving,
            2 => Self::Accepted,
            _ => Self::Dropped,
        }
    }
}

super::declare! {
    /// Channels in the map, 1 to N/4.
    CHANNELS: ReadWrite @ 0x10;
    /// Holes wanted (T), up to N/4.
    WANTED: ReadWrite @ 0x11;
    /// Samples the run may still spend. A frame costs one for each channel it measures, and is
    /// taken only if it can be paid for in full. Counts down.
    BUDGET: ReadWrite @ 0x12;
    /// Starts or stops a run.
    COMMAND: Write @ 0x13 mod command {
        /// Runs the first CYCLES entries of the queue.
        START: 0..1,
        /// Ends the run once the frame in hand is counted.
        ABORT: 1..2,
        /// Empties the channelizer, numbers frames from 0 again and rewinds a recording.
        RESTART: 2..3,
        /// With START: dropped channels of non-zero weight survive again, with no excess.
        REVIVE: 3..4,
        /// With START: every verdict is forgotten first. Use it with REVIVE to begin a search.
        FORGET: 4..5,
        /// With START: every energy begins at zero, as do SQUARES and PEAK.
        CLEAR_ENERGY: 5..6,
        /// With RESTART: samples pass through the down-converter, as ZOOM_FREQUENCY and ZOOM_MODE
        /// now stand. A restart without this bypasses it.
        ZOOM: 6..7,
        /// With START: cycles to run, 0 to 32.
        CYCLES: 8..14,
    };
    /// State of the sequencer. The flags cover the last run.
    STATUS: Read @ 0x14 mod status {
        /// A run is in progress.
        BUSY: 0..1,
        /// Why the run ended: 0 finished, 1 found, 2 no survivor, 3 budget, 4 hole lost, 5 input
        /// ended, 6 aborted.
        STOP: 1..4,
        /// The channelizer saturated in a counted frame.
        OVERLOAD: 4..5,
        /// An energy stuck at its largest value.
        SATURATED: 5..6,
        /// A frame was missed in the middle of a cycle.
        GAP: 6..7,
        /// Cycles begun.
        CYCLES: 8..14,
    };
    /// Channels in each state.
    TALLY: Read @ 0x15 mod tally {
        /// Undecided channels.
        SURVIVING: 0..16,
        /// Accepted channels, which HOLES lists.
        ACCEPTED: 16..32,
    };
    /// Frames that have left the channelizer since the last restart. Wraps at 2^30.
    FRAME: Read @ 0x16;
    /// The first word of each cycle in the queue.
    CYCLE_MODE: ReadWrite @ 0x100 [32] mod mode {
        /// Frames to take, at most. A cycle of 0 frames can still clear or select.
        FRAMES: 0..24,
        /// Survivors start the cycle with no excess.
        CLEAR: 24..25,
        /// Drop a channel whose excess is at least CYCLE_DROP.
        DROP: 25..26,
        /// Accept a survivor whose excess is at most CYCLE_ACCEPT.
        ACCEPT: 26..27,
        /// Compare after every frame, not only after the last.
        EACH_FRAME: 27..28,
        /// Keep measuring accepted channels, their excess never below CYCLE_ACCEPT.
        HOLD: 28..29,
        /// End the run when WANTED channels are accepted.
        STOP_FOUND: 29..30,
        /// End the run when an accepted channel is dropped.
        STOP_LOST: 30..31,
        /// Afterwards keep only the WANTED survivors of lowest excess. Such a cycle leaves WANTED
        /// samples of the budget for testing them, and ends, without ending the run, when it must.
        SELECT: 31..32,
    };
    /// Subtracted from each channel's level in every frame (15 bits).
    CYCLE_ALLOWANCE: ReadWrite @ 0x120 [32];
    /// The drop threshold, signed.
    CYCLE_DROP: ReadWrite @ 0x140 [32];
    /// The accept threshold, signed.
    CYCLE_ACCEPT: ReadWrite @ 0x160 [32];
    /// The number of the frame after the last one that the cycle counted. Written by the sensor.
    CYCLE_END: ReadWrite @ 0x180 [32];
    /// Frames that the cycle counted. Written by the sensor.
    CYCLE_FRAMES: ReadWrite @ 0x1a0 [32];
    /// Bits 31:0 of the sum of the squares of each channel's sums, over the frames in its energy. Each
    /// sum is first rounded down to the units of PEAK.EXPONENT. Zero without GEOMETRY.MOMENTS.
    SQUARES: Read @ 0x800 [0x800];
    /// Each channel's largest sum in one of those frames. Zero without GEOMETRY.MOMENTS.
    PEAK: Read @ 0x1000 [0x800] mod peak {
        /// Bits 47:32 of SQUARES, which saturates, but not in 2^24 frames.
        SQUARES: 0..16,
        /// The largest sum, in those units.
        MANTISSA: 16..28,
        /// Sums count in units of 4^EXPONENT, the least in which the largest fits. At each step up,
        /// SQUARES is divided by 16.
        EXPONENT: 28..32,
    };
    /// The channel map, eight bins a word. Bin 0 is at minus half the sample rate.
    MAP: Write @ 0x2000 [0x2000] mod map {
        /// Bit k: the bin's power is added to the current channel.
        USED: 0..8,
        /// Bit k: the bin is the current channel's last.
        LAST: 8..16,
    };
    /// Each channel's noise floor. level = min(sum << 8 >> SHIFT, 32767) * GAIN >> 12, and each frame
    /// adds (level - allowance) * WEIGHT to the channel's excess.
    SCALE: ReadWrite @ 0x4000 [0x4000] mod scale {
        /// Mantissa of the floor's reciprocal.
        GAIN: 0..12,
        /// Exponent of the floor.
        SHIFT: 12..18,
        /// In proportion to the channel's bins; 0 keeps it out of the search.
        WEIGHT: 18..32,
    };
    /// Each channel's energy over its allowance. Signed; saturates.
    EXCESS: ReadWrite @ 0x8000 [0x4000];
    /// Each channel's verdict.
    VERDICT: ReadWrite @ 0xc000 [0x4000] mod verdict {
        /// 0 dropped, 1 surviving, 2 accepted.
        STATE: 0..2,
        /// When the state last changed: the number of the frame after the last one counted.
        FRAME: 2..32,
    };
    /// Bits 31:0 of each channel's energy: its bins' power summed over every counted frame,
    /// whatever its verdict. Saturates.
    ENERGY_LOW: Read @ 0x10000 [0x4000];
    /// Bits 47:32 of each channel's energy.
    ENERGY_HIGH: Read @ 0x14000 [0x4000];
    /// The accepted channels after a run, in ascending order.
    HOLES: Read @ 0x18000 [0x4000];
}
