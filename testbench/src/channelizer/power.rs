//! A bin's power.

use holescan_rtl::POWER_BITS;
use num_complex::Complex;

/// The largest power of a bin, and the largest sum of a channel.
pub(crate) const CEILING: u64 = (1 << POWER_BITS) - 1;

/// `|bin|² / 2^shift` to the nearest whole number, and upwards on a tie. It saturates.
pub fn power(bin: Complex<i32>, shift: u32) -> u64 {
    let square = |part: i32| u64::from(part.unsigned_abs()).pow(2);
    CEILING.min((square(bin.re) + square(bin.im) + (1 << shift >> 1)) >> shift)
}
