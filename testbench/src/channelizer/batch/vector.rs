//! What the kernel needs of an instruction set.
//!
//! A value of any of these types can be had only by way of [`Vectors::detect`], so it is proof
//! that the processor has the instructions.

use crate::Sample;
use holescan_rtl::TAPS;
use std::ops::{Add, Sub};

/// An instruction set.
pub(super) trait Vectors: Copy + Send + 'static {
    /// Numbers in a vector.
    const LANES: usize;

    /// 32-bit integers, or samples.
    type Ints: Copy;
    type Singles: Floats<Self>;
    type Doubles: Floats<Self, Scalar = f64>;

    /// The instruction set, if this processor has it.
    fn detect() -> Option<Self>;

    /// Runs `work`, which must be inlined, compiled for this instruction set.
    fn enter(self, work: impl FnOnce());

    /// The first `LANES` samples.
    fn load(self, samples: &[Sample]) -> Self::Ints;

    /// Replaces the first `LANES` samples.
    fn store(self, ints: Self::Ints, samples: &mut [Sample]);

    /// The lanes of `a` and `b` by turns.
    fn interleave(self, a: Self::Ints, b: Self::Ints) -> [Self::Ints; 2];

    /// The sum over the taps of `sample.i * weight.i + sample.q * weight.q`, rounded as the
    /// filter rounds it.
    fn weigh(self, samples: [Self::Ints; TAPS], weights: &[Sample; TAPS]) -> Self::Ints;

    fn max(self, a: Self::Doubles, b: Self::Doubles) -> Self::Doubles;

    fn floor(self, doubles: Self::Doubles) -> Self::Doubles;

    /// The first `LANES` numbers.
    fn load_doubles(self, numbers: &[f64]) -> Self::Doubles;

    /// Replaces the first `LANES` numbers.
    fn store_doubles(self, doubles: Self::Doubles, numbers: &mut [f64]);
}

/// A vector of floating-point numbers.
pub(super) trait Floats<V: Vectors>:
    Copy + Send + Add<Output = Self> + Sub<Output = Self> + 'static
{
    type Scalar: Copy + Send;

    /// So large that a sum with it has no fraction bits. Adding it rounds, ties to even.
    const ROUNDER: Self::Scalar;

    fn scalar(number: f64) -> Self::Scalar;

    fn splat(vectors: V, scalar: Self::Scalar) -> Self;

    fn from_ints(ints: V::Ints) -> Self;

    /// `self * factor + term`, rounded only once.
    fn mul_add(self, factor: Self, term: Self) -> Self;

    fn doubles(self) -> V::Doubles;
}
