//! The FFT on vectors.
//!
//! The early passes work on one frame at a time, with neighbouring positions in the lanes. The late
//! ones would have to combine the lanes of one vector. So the frames are first transposed, a tile of
//! positions at a time, which puts one frame in each lane.

use super::interface::FRAMES;
use super::real::{Real, Row, Vector};
use fearless_simd::prelude::*;
use holescan_rtl::Params;
use holescan_rtl::channelizer::{Widths, tables};
use num_complex::Complex;

/// The positions in a tile if log2 N is odd; otherwise they are half as many. The passes before
/// combine positions that are a tile apart, which is at least the widest vector's 16 lanes.
const LARGEST_TILE: usize = 2 * FRAMES;

/// For each row of a pass's block, its twiddle's factors, divided by what their rounding drops.
type Factors<S, R> = Vec<[Vector<S, R>; 3]>;

pub(super) struct Fft<S: Simd, R: Real> {
    simd: S,
    early: Vec<Factors<S, R>>,
    late: Vec<Factors<S, R>>,
    /// A frame for each lane, `stride` rows apart.
    frames: Vec<Row<S, R>>,
    stride: usize,
    tile: Vec<Row<S, R>>,
}

impl<S: Simd, R: Real> Fft<S, R> {
    pub(super) const LANES: usize = Vector::<S, R>::LEN;

    pub(super) fn new(simd: S, params: &Params) -> Self {
        let (widths, zero) = (Widths::new(params), Vector::<S, R>::splat(simd, R::default()));
        let scale = f64::from(1 << widths.twiddle_shift()).recip();
        let (mut early, mut late) = (Vec::new(), Vec::<Factors<S, R>>::new());
        for pass in 0..widths.twiddles() {
            let table = tables::twiddle_factors(params, pass);
            let (passes, positions_in_row) = match table.len() > LARGEST_TILE {
                true => (&mut early, Self::LANES),
                false => (&mut late, 1),
            };
            let mut factors = vec![[zero; 3]; table.len() / positions_in_row];
            for (vectors, table) in factors.iter_mut().zip(table.chunks(positions_in_row)) {
                for lane in 0..Self::LANES {
                    for (vector, factor) in vectors.iter_mut().zip(table[lane % table.len()]) {
                        vector[lane] = R::from_double(f64::from(factor) * scale);
                    }
                }
            }
            passes.push(factors);
        }
        // Frames that were a power of two apart would compete for the same places in the cache.
        let stride = params.points() / Self::LANES + 1;
        let rows = |count| vec![Complex::new(zero, zero); count];
        let (frames, tile) = (rows(Self::LANES * stride), rows(late[0].len()));
        Self { simd, early, late, frames, stride, tile }
    }

    /// The positions that [`Self::finish`] gives at a time.
    pub(super) fn tile_positions(&self) -> usize {
        self.tile.len()
    }

    /// Makes the early passes on the frame of one lane, once `fill` has given its values.
    #[inline(always)]
    pub(super) fn begin(&mut self, lane: usize, fill: impl FnOnce(&mut [Row<S, R>])) {
        let rows = &mut self.frames[lane * self.stride..][..self.stride - 1];
        fill(rows);
        for factors in &self.early {
            pass::<S, R>(self.simd, rows, factors);
        }
    }

    /// Makes the late passes on a tile of every lane's frame, and gives its rows.
    #[inline(never)]
    pub(super) fn finish(&mut self, tile: usize) -> &[Row<S, R>] {
        let frames = &self.frames[tile * self.tile.len() / Self::LANES..];
        let (simd, stride, late, rows) = (self.simd, self.stride, &self.late, &mut self.tile[..]);
        simd.vectorize(
            #[inline(always)]
            move || {
                for (at, rows) in rows.chunks_exact_mut(Self::LANES).enumerate() {
                    transpose::<S, R>(&frames[at..], stride, rows);
                }
                for factors in late {
                    pass::<S, R>(simd, rows, factors);
                }
                last_pass::<S, R>(rows);
            },
        );
        &self.tile
    }
}

/// Fills `columns` from as many `rows`, which are `stride` apart.
#[inline(always)]
fn transpose<S: Simd, R: Real>(rows: &[Row<S, R>], stride: usize, columns: &mut [Row<S, R>]) {
    let lanes = Vector::<S, R>::LEN;
    let (mut re, mut im) = ([rows[0].re; FRAMES], [rows[0].im; FRAMES]);
    for line in 0..lanes {
        Complex { re: re[line], im: im[line] } = rows[line * stride];
    }
    transpose_square(&mut re);
    transpose_square(&mut im);
    for line in 0..lanes {
        columns[line] = Complex::new(re[line], im[line]);
    }
}

/// Transposes the square that the first vectors make.
#[inline(always)]
fn transpose_square<S: Simd, V: SimdBase<S>>(lines: &mut [V; FRAMES]) {
    // Each perfect shuffle moves one bit from a number's line to its place in the line.
    for _ in 0..V::LEN.ilog2() {
        let before = *lines;
        for pair in 0..V::LEN / 2 {
            (lines[2 * pair], lines[2 * pair + 1]) =
                before[pair].interleave(before[pair + V::LEN / 2]);
        }
    }
}

/// Two butterflies and a twiddle, on each block of rows.
#[inline(always)]
fn pass<S: Simd, R: Real>(simd: S, mut rows: &mut [Row<S, R>], factors: &[[Vector<S, R>; 3]]) {
    // Cutting every quarter to one length lets the compiler drop the loop's bounds checks.
    let quarter = factors.len() / 4;
    let part = |index: usize| &factors[index * quarter..][..quarter];
    let factors = [part(0), part(1), part(2), part(3)];
    while let Some((a, rest)) = rows.split_at_mut_checked(quarter) {
        let (b, rest) = rest.split_at_mut(quarter);
        let (c, rest) = rest.split_at_mut(quarter);
        let (d, rest) = rest.split_at_mut(quarter);
        for at in 0..quarter {
            let turned = butterflies::<S, R>([a[at], b[at], c[at], d[at]]);
            a[at] = twiddle::<S, R>(simd, turned[0], &factors[0][at]);
            b[at] = twiddle::<S, R>(simd, turned[1], &factors[1][at]);
            c[at] = twiddle::<S, R>(simd, turned[2], &factors[2][at]);
            d[at] = twiddle::<S, R>(simd, turned[3], &factors[3][at]);
        }
        rows = rest;
    }
}

/// It has no twiddle, and only one butterfly if log2 N is odd.
#[inline(always)]
fn last_pass<S: Simd, R: Real>(tile: &mut [Row<S, R>]) {
    if tile.len() < LARGEST_TILE {
        for block in tile.as_chunks_mut().0 {
            *block = butterflies::<S, R>(*block);
        }
    } else {
        // The circuit negates both, which their powers do not show.
        for block in tile.as_chunks_mut().0 {
            *block = butterfly::<S, R>(*block);
        }
    }
}

/// The difference, and then the sum.
#[inline(always)]
fn butterfly<S: Simd, R: Real>([a, b]: [Row<S, R>; 2]) -> [Row<S, R>; 2] {
    [Complex::new(a.re - b.re, a.im - b.im), Complex::new(a.re + b.re, a.im + b.im)]
}

#[inline(always)]
fn butterflies<S: Simd, R: Real>([a, b, c, d]: [Row<S, R>; 4]) -> [Row<S, R>; 4] {
    let ([u, even], [v, odd]) = (butterfly::<S, R>([a, c]), butterfly::<S, R>([b, d]));
    let [second, zeroth] = butterfly::<S, R>([even, odd]);
    let third = Complex::new(u.re - v.im, u.im + v.re);
    let first = Complex::new(u.re + v.im, u.im - v.re);
    [third, first, second, zeroth]
}

/// Each product is left with the rounder added, which cancels in the differences.
#[inline(always)]
fn twiddle<S: Simd, R: Real>(simd: S, row: Row<S, R>, factors: &[Vector<S, R>; 3]) -> Row<S, R> {
    let rounder = Vector::<S, R>::splat(simd, R::ROUNDER);
    let shared = (row.re + row.im).mul_add(factors[0], rounder);
    Complex::new(
        shared - row.im.mul_add(factors[1], rounder),
        shared - row.re.mul_add(factors[2], rounder),
    )
}
