//! A bin's power.

use num_complex::Complex;

/// `|bin|² / 2^shift` to the nearest whole number, and upwards on a tie.
pub fn power(bin: Complex<i32>, shift: u32) -> u64 {
    let square = |part: i32| u64::from(part.unsigned_abs()).pow(2);
    (square(bin.re) + square(bin.im) + (1 << shift >> 1)) >> shift
}
