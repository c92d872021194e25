//! The polyphase filter on vectors, one branch in each lane.

use super::real::{Real, Row};
use crate::Sample;
use fearless_simd::prelude::*;
use holescan_rtl::channelizer::{Widths, tables};
use holescan_rtl::{Params, TAPS};
use num_complex::Complex;

pub(super) struct Filter<S: Simd> {
    simd: S,
    /// For each vector of branches, the weights of their early taps and of their late ones.
    weights: Vec<[S::i16s; TAPS / 2]>,
}

impl<S: Simd> Filter<S> {
    pub(super) fn new(simd: S, params: &Params) -> Self {
        let (points, coefficients) = (params.points(), tables::coefficients(params));
        let mut weights = vec![[S::i16s::splat(simd, 0); TAPS / 2]; points / S::i32s::LEN];
        for (index, &coefficient) in coefficients.iter().enumerate() {
            let (tap, branch) = (index / points, index % points);
            let (vector, lane) = (branch / S::i32s::LEN, branch % S::i32s::LEN);
            weights[vector][tap / 2][2 * lane + tap % 2] = coefficient;
        }
        Self { simd, weights }
    }

    /// Fills `rows` with each branch's output for the frame that starts `samples`.
    #[inline(always)]
    pub(super) fn apply<R: Real>(&self, samples: &[Sample], rows: &mut [Row<S, R>]) {
        let (parts, lanes) = (Sample::parts(samples), S::i16s::LEN);
        let block = self.weights.len() * lanes;
        let tap = |tap: usize| parts[tap * block..][..block].chunks_exact(lanes);
        let taps = tap(0).zip(tap(1)).zip(tap(2).zip(tap(3)));
        let outputs = self.weights.iter().zip(rows.chunks_exact_mut(2 / R::DOUBLES));
        for ((early, late), (&[for_early, for_late], rows)) in taps.zip(outputs) {
            let (early, late) = (self.weigh(early, for_early), self.weigh(late, for_late));
            let re = R::from_singles::<S>(round::<S>(early.re + late.re));
            let im = R::from_singles::<S>(round::<S>(early.im + late.im));
            for (at, row) in rows.iter_mut().enumerate() {
                *row = Complex::new(re[at], im[at]);
            }
        }
    }

    /// The weighted sum of two taps. Each lane is loaded with a sample, whose I is its low half.
    #[inline(always)]
    fn weigh(&self, taps: (&[i16], &[i16]), weights: S::i16s) -> Complex<S::i32s> {
        let first: S::u32s = S::i16s::from_slice(self.simd, taps.0).bitcast();
        let second: S::u32s = S::i16s::from_slice(self.simd, taps.1).bitcast();
        let i: S::i16s = ((first & 0xffff) | (second << 16)).bitcast();
        let q: S::i16s = ((first >> 16) | (second & 0xffff_0000)).bitcast();
        Complex::new(i.pairwise_dot_product(weights), q.pairwise_dot_product(weights))
    }
}

/// Drops the bits that the filter drops, with ties to even. What is left fits an `f32`.
#[inline(always)]
fn round<S: Simd>(sum: S::i32s) -> S::f32s {
    const SHIFT: u32 = Widths::FILTER_SHIFT;
    let odd = (sum >> SHIFT) & 1;
    ((sum + ((1 << (SHIFT - 1)) - 1) + odd) >> SHIFT).to_float()
}
