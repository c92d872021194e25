//! The model of the level stage.

use holescan_rtl::registers::detector::{LEVEL_BITS, PRESHIFT, scale};

const CEILING: u32 = (1 << LEVEL_BITS) - 1;

/// What one frame adds to a channel's excess, given the words of `SCALE` and `CYCLE_ALLOWANCE`.
pub fn step(sum: u64, scale: u32, allowance: u32) -> i32 {
    let shifted = (sum << PRESHIFT >> scale::SHIFT.get(scale)).min(CEILING.into()) as u32;
    let level = (shifted * scale::GAIN.get(scale)) >> scale::GAIN.width;
    (level as i32 - (allowance & CEILING) as i32) * scale::WEIGHT.get(scale) as i32
}
