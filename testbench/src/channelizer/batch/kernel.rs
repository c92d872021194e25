//! The channelizer on vectors, one frame in each lane.
//!
//! It works in floating point, but only ever on whole numbers that the type holds exactly. All of
//! it is inlined into [`Vectors::enter`], and so compiled once for each instruction set.

use super::vector::{Floats, Vectors};
use super::{Batch, FRAMES, Powers, Run, Sums};
use crate::Sample;
use crate::channelizer::{CEILING, position};
use holescan_rtl::channelizer::{Widths, tables};
use holescan_rtl::{Params, TAPS};

/// Rows that fit the processor's first cache, and so go through all their passes together.
const CACHED_ROWS: usize = 256;

/// The fastest kernel of an instruction set that is exact for a sensor.
pub(super) fn fastest<V: Vectors>(params: &Params) -> Option<Box<dyn Batch>> {
    let (vectors, widths) = (V::detect()?, Widths::new(params));
    // The rounder takes two of the mantissa's bits. A twiddle's sign and halving give them back.
    let widest_twiddled = widths.pass_bits(widths.twiddles()) + 1;
    Some(match widest_twiddled <= f32::MANTISSA_DIGITS {
        true => Box::new(Kernel::<V, V::Singles>::new(vectors, params)),
        false => Box::new(Kernel::<V, V::Doubles>::new(vectors, params)),
    })
}

/// One position of the FFT, in every frame.
#[derive(Clone, Copy)]
struct Row<F> {
    re: F,
    im: F,
}

struct Kernel<V: Vectors, F: Floats<V>> {
    vectors: V,
    /// For each branch, the weights of its taps that give I, and those that give Q.
    weights: Vec<[[Sample; TAPS]; 2]>,
    /// Each twiddle's factors, divided by what its rounding drops.
    factors: Vec<Vec<[F::Scalar; 3]>>,
    power_shift: u32,
    can_saturate: bool,
    /// The row of each bin.
    positions: Vec<u16>,
    rows: Vec<Row<F>>,
}

impl<V: Vectors, F: Floats<V>> Batch for Kernel<V, F> {
    fn add_sums(
        &mut self,
        samples: &[Sample],
        frames: usize,
        runs: &[Run],
        sums: &mut [Sums],
    ) -> [bool; FRAMES] {
        let mut peaks = [0.0; FRAMES];
        self.vectors.enter(
            #[inline(always)]
            || {
                for first_frame in (0..frames).step_by(V::LANES) {
                    self.filter(&samples[first_frame * self.rows.len()..]);
                    self.transform();
                    for (channel, bins) in runs {
                        let positions = &self.positions[bins.clone()];
                        self.add_powers(positions, &mut sums[*channel][first_frame..]);
                    }
                    if self.can_saturate {
                        self.find_peaks(&mut peaks[first_frame..]);
                    }
                }
            },
        );
        peaks.map(|peak| peak >= CEILING as f64)
    }

    fn powers(&mut self, samples: &[Sample], frames: usize, powers: &mut [Powers]) {
        self.vectors.enter(
            #[inline(always)]
            || {
                for first_frame in (0..frames).step_by(V::LANES) {
                    self.filter(&samples[first_frame * self.rows.len()..]);
                    self.transform();
                    for (&position, bin) in self.positions.iter().zip(&mut *powers) {
                        let mut exact = [0.0; FRAMES];
                        let power = self.power(&self.rows[usize::from(position)]);
                        self.vectors.store_doubles(power, &mut exact);
                        for (lane, power) in bin[first_frame..][..V::LANES].iter_mut().zip(exact) {
                            *lane = (power as f32).min(CEILING as f32);
                        }
                    }
                }
            },
        );
    }
}

impl<V: Vectors, F: Floats<V>> Kernel<V, F> {
    fn new(vectors: V, params: &Params) -> Self {
        let (points, widths) = (params.points(), Widths::new(params));
        let coefficients = tables::coefficients(params);
        let weights = |branch: usize| {
            let taps: [i16; TAPS] = std::array::from_fn(|tap| coefficients[tap * points + branch]);
            [taps.map(|i| Sample { i, q: 0 }), taps.map(|q| Sample { i: 0, q })]
        };
        let scale = |factor| F::scalar(f64::from(factor) / f64::from(1 << widths.twiddle_shift()));
        let factors =
            |pass| tables::twiddle_factors(params, pass).into_iter().map(|f| f.map(scale));
        let zero = F::splat(vectors, F::scalar(0.0));
        Self {
            vectors,
            weights: (0..points).map(weights).collect(),
            factors: (0..widths.twiddles()).map(|pass| factors(pass).collect()).collect(),
            power_shift: widths.power_shift(),
            can_saturate: widths.can_saturate(),
            positions: (0..points).map(|bin| position(bin, points) as u16).collect(),
            rows: vec![Row { re: zero, im: zero }; points],
        }
    }

    /// Fills the rows, `LANES` branches at a time.
    #[inline(always)]
    fn filter(&mut self, samples: &[Sample]) {
        let (vectors, points) = (self.vectors, self.rows.len());
        // Each branch's sample in each block. A frame's window starts a block after the last one's.
        let mut tile = [[Sample::default(); 2 * FRAMES]; FRAMES];
        let groups = self.rows.chunks_exact_mut(V::LANES).zip(self.weights.chunks_exact(V::LANES));
        for (group, (rows, weights)) in groups.enumerate() {
            let samples = &samples[group * V::LANES..];
            for block in V::LANES..V::LANES + TAPS - 1 {
                for (branch, &sample) in tile.iter_mut().zip(&samples[block * points..][..V::LANES])
                {
                    branch[block] = sample;
                }
            }
            transpose(vectors, samples, points, &mut tile);
            for ((row, [for_i, for_q]), branch) in rows.iter_mut().zip(weights).zip(&tile) {
                let mut taps = [vectors.load(branch); TAPS];
                for (tap, samples) in taps.iter_mut().enumerate() {
                    *samples = vectors.load(&branch[tap..]);
                }
                row.re = F::from_ints(vectors.weigh(taps, for_i));
                row.im = F::from_ints(vectors.weigh(taps, for_q));
            }
        }
    }

    #[inline(always)]
    fn transform(&mut self) {
        let wide_passes = self.factors.partition_point(|pass| pass.len() > CACHED_ROWS);
        let (wide, narrow) = self.factors.split_at(wide_passes);
        for factors in wide {
            pass(self.vectors, &mut self.rows, factors);
        }
        for rows in self.rows.chunks_exact_mut(narrow[0].len()) {
            for factors in narrow {
                pass(self.vectors, rows, factors);
            }
            if rows.len().ilog2().is_multiple_of(2) {
                for group in rows.as_chunks_mut().0 {
                    *group = butterflies(*group);
                }
            } else {
                // The circuit negates both, which their powers do not show.
                for [early, late] in rows.as_chunks_mut().0 {
                    [*early, *late] = butterfly(*early, *late);
                }
            }
        }
    }

    /// A bin is not held to the ceiling here. If it is over it, then so is its channel's sum.
    #[inline(always)]
    fn add_powers(&self, positions: &[u16], sums: &mut [f64]) {
        let mut total = self.vectors.load_doubles(sums);
        for &position in positions {
            total = total + self.power(&self.rows[usize::from(position)]);
        }
        self.vectors.store_doubles(total, sums);
    }

    #[inline(always)]
    fn find_peaks(&self, peaks: &mut [f64]) {
        let mut peak = self.vectors.load_doubles(peaks);
        for row in &self.rows {
            peak = self.vectors.max(peak, self.power(row));
        }
        self.vectors.store_doubles(peak, peaks);
    }

    #[inline(always)]
    fn power(&self, row: &Row<F>) -> V::Doubles {
        let (vectors, re, im) = (self.vectors, row.re.doubles(), row.im.doubles());
        let exact = re.mul_add(re, im.mul_add(im, V::Doubles::splat(vectors, 0.0)));
        if self.power_shift == 0 {
            return exact;
        }
        let scale = V::Doubles::splat(vectors, 1.0 / f64::from(1 << self.power_shift));
        vectors.floor(exact.mul_add(scale, V::Doubles::splat(vectors, 0.5)))
    }
}

/// Turns `LANES` lines of `LANES` samples, `stride` apart, into the starts of the lines of `tile`.
#[inline(always)]
fn transpose<V: Vectors>(
    vectors: V,
    samples: &[Sample],
    stride: usize,
    tile: &mut [[Sample; 2 * FRAMES]; FRAMES],
) {
    let mut lines = [vectors.load(samples); FRAMES];
    for (index, line) in lines[..V::LANES].iter_mut().enumerate() {
        *line = vectors.load(&samples[index * stride..]);
    }
    // Each perfect shuffle moves one bit from a sample's line number to its place in the line.
    for _ in 0..V::LANES.ilog2() {
        let before = lines;
        for pair in 0..V::LANES / 2 {
            [lines[2 * pair], lines[2 * pair + 1]] =
                vectors.interleave(before[pair], before[pair + V::LANES / 2]);
        }
    }
    for (line, samples) in lines[..V::LANES].iter().zip(tile) {
        vectors.store(*line, samples);
    }
}

/// Two butterflies and a twiddle, on each block of rows.
#[inline(always)]
fn pass<V: Vectors, F: Floats<V>>(vectors: V, rows: &mut [Row<F>], factors: &[[F::Scalar; 3]]) {
    let quarter = factors.len() / 4;
    for block in rows.chunks_exact_mut(factors.len()) {
        for first in 0..quarter {
            let at = [first, first + quarter, first + 2 * quarter, first + 3 * quarter];
            let [a, b, c, d] =
                butterflies([block[at[0]], block[at[1]], block[at[2]], block[at[3]]]);
            block[at[0]] = twiddle(vectors, a, &factors[at[0]]);
            block[at[1]] = twiddle(vectors, b, &factors[at[1]]);
            block[at[2]] = twiddle(vectors, c, &factors[at[2]]);
            block[at[3]] = twiddle(vectors, d, &factors[at[3]]);
        }
    }
}

/// The difference, and then the sum.
#[inline(always)]
fn butterfly<V: Vectors, F: Floats<V>>(a: Row<F>, b: Row<F>) -> [Row<F>; 2] {
    [Row { re: a.re - b.re, im: a.im - b.im }, Row { re: a.re + b.re, im: a.im + b.im }]
}

#[inline(always)]
fn butterflies<V: Vectors, F: Floats<V>>([a, b, c, d]: [Row<F>; 4]) -> [Row<F>; 4] {
    let ([u, even], [v, odd]) = (butterfly(a, c), butterfly(b, d));
    let [second, zeroth] = butterfly(even, odd);
    let third = Row { re: u.re - v.im, im: u.im + v.re };
    let first = Row { re: u.re + v.im, im: u.im - v.re };
    [third, first, second, zeroth]
}

/// Each product is left with the rounder added, which cancels in the differences.
#[inline(always)]
fn twiddle<V: Vectors, F: Floats<V>>(vectors: V, row: Row<F>, factors: &[F::Scalar; 3]) -> Row<F> {
    let rounder = F::splat(vectors, F::ROUNDER);
    let shared = (row.re + row.im).mul_add(F::splat(vectors, factors[0]), rounder);
    Row {
        re: shared - row.im.mul_add(F::splat(vectors, factors[1]), rounder),
        im: shared - row.re.mul_add(F::splat(vectors, factors[2]), rounder),
    }
}
