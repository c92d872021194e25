//! The numbers in the kernel's vectors: `f32` where that is exact, and otherwise `f64`.

use fearless_simd::prelude::*;

/// The widest vector of `R` in the instruction set `S`.
pub(super) type Vector<S, R> = <R as SimdFloatElement>::Native<S>;

/// Complex numbers, one in each lane.
pub(super) type Row<S, R> = num_complex::Complex<Vector<S, R>>;

/// A floating-point type in which the FFT can be worked out.
pub(super) trait Real: SimdFloatElement + Send + 'static {
    /// So large that a sum with it has no fraction bits. Adding it rounds, ties to even.
    const ROUNDER: Self;

    /// How many vectors of `f64` it takes to hold one of these.
    const DOUBLES: usize = size_of::<f64>() / size_of::<Self>();

    fn from_double(number: f64) -> Self;

    /// A vector of `f32` as vectors of these. Only the first `2 / DOUBLES` count.
    fn from_singles<S: Simd>(singles: S::f32s) -> [Vector<S, Self>; 2];

    /// A vector of these as vectors of `f64`. Only the first `DOUBLES` count.
    fn doubles<S: Simd>(vector: Vector<S, Self>) -> [S::f64s; 2];
}

impl Real for f32 {
    const ROUNDER: f32 = (3 << 22) as f32;

    fn from_double(number: f64) -> f32 {
        number as f32
    }

    #[inline(always)]
    fn from_singles<S: Simd>(singles: S::f32s) -> [S::f32s; 2] {
        [singles; 2]
    }

    #[inline(always)]
    fn doubles<S: Simd>(vector: S::f32s) -> [S::f64s; 2] {
        vector.widen().into()
    }
}

impl Real for f64 {
    const ROUNDER: f64 = (3_u64 << 51) as f64;

    fn from_double(number: f64) -> f64 {
        number
    }

    #[inline(always)]
    fn from_singles<S: Simd>(singles: S::f32s) -> [S::f64s; 2] {
        singles.widen().into()
    }

    #[inline(always)]
    fn doubles<S: Simd>(vector: S::f64s) -> [S::f64s; 2] {
        [vector; 2]
    }
}
