//! The channelizer on vectors, written once for every instruction set.
//!
//! It works in floating point, but only ever on numbers that the type holds exactly. What is inlined
//! into `vectorize` is compiled for the instruction set, so the loops' functions must be inlined.

use super::fft::Fft;
use super::filter::Filter;
use super::interface::{Batch, FRAMES, Powers, Run, Sums};
use super::real::{Real, Row};
use crate::Sample;
use crate::channelizer::{CEILING, position};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use holescan_rtl::Params;
use holescan_rtl::channelizer::Widths;
use std::ops::{Add, Range};

/// The fastest kernel of an instruction set that is exact for a sensor.
pub(super) fn new(level: Level, params: &Params) -> Box<dyn Batch> {
    let widths = Widths::new(params);
    // The rounder takes two of the mantissa's bits. A twiddle's sign and halving give them back.
    let widest_twiddled = widths.pass_bits(widths.twiddles()) + 1;
    dispatch!(level, simd => match widest_twiddled <= f32::MANTISSA_DIGITS && is_fused(simd) {
        true => Box::new(Kernel::<_, f32>::new(simd, params)) as Box<dyn Batch>,
        false => Box::new(Kernel::<_, f64>::new(simd, params)),
    })
}

/// Whether `mul_add` rounds only once. SSE's does not, so its products need the room of an `f64`.
#[inline(always)]
fn is_fused<S: Simd>(simd: S) -> bool {
    S::f32s::splat(simd, 1.0 + f32::EPSILON).mul_add(1.0 - f32::EPSILON, -1.0)[0] != 0.0
}

struct Kernel<S: Simd, R: Real> {
    simd: S,
    filter: Filter<S>,
    fft: Fft<S, R>,
    power_shift: u32,
    can_saturate: bool,
    /// The bin at each of the FFT's positions.
    bins: Vec<u16>,
    /// The channel that each bin counts towards, in a call of `add_sums`.
    channels: Vec<Option<usize>>,
}

impl<S: Simd, R: Real> Batch for Kernel<S, R> {
    /// A bin is not held to the ceiling here. If it is over it, then so is its channel's sum.
    fn add_sums(
        &mut self,
        samples: &[Sample],
        frames: usize,
        runs: &[Run],
        sums: &mut [Sums],
    ) -> [bool; FRAMES] {
        let mut channels = std::mem::take(&mut self.channels);
        channels.clear();
        channels.resize(self.bins.len(), None);
        runs.iter().for_each(|(channel, bins)| channels[bins.clone()].fill(Some(*channel)));
        let (simd, can_saturate, mut peaks) = (self.simd, self.can_saturate, [0.0; FRAMES]);
        for first in (0..frames).step_by(Self::LANES) {
            let (channels, sums, peaks) = (&channels[..], &mut *sums, &mut peaks);
            self.each_power(
                samples,
                first..frames,
                #[inline(always)]
                move |bin, powers| {
                    if let Some(channel) = channels[bin] {
                        Self::merge(simd, &mut sums[channel][first..], powers, S::f64s::add);
                    }
                    if can_saturate {
                        Self::merge(simd, &mut peaks[first..], powers, S::f64s::max);
                    }
                },
            );
        }
        self.channels = channels;
        peaks.map(|peak| peak >= CEILING as f64)
    }

    fn powers(&mut self, samples: &[Sample], frames: usize, powers: &mut [Powers]) {
        for first in (0..frames).step_by(Self::LANES) {
            let powers = &mut *powers;
            self.each_power(
                samples,
                first..frames,
                #[inline(always)]
                move |bin, [low, high]| {
                    let singles = low.narrow(high).min(CEILING as f32);
                    let lanes = &singles.as_slice()[..Self::LANES];
                    powers[bin][first..][..Self::LANES].copy_from_slice(lanes);
                },
            );
        }
    }
}

impl<S: Simd, R: Real> Kernel<S, R> {
    const LANES: usize = Fft::<S, R>::LANES;

    fn new(simd: S, params: &Params) -> Self {
        let (points, widths) = (params.points(), Widths::new(params));
        let mut bins = vec![0; points];
        (0..points).for_each(|bin| bins[position(bin, points)] = bin as u16);
        Self {
            simd,
            filter: Filter::new(simd, params),
            fft: Fft::new(simd, params),
            power_shift: widths.power_shift(),
            can_saturate: widths.can_saturate(),
            bins,
            channels: Vec::new(),
        }
    }

    /// Replaces the first `LANES` totals by what `combine` makes of each and its power.
    #[inline(always)]
    fn merge(
        simd: S,
        totals: &mut [f64],
        powers: [S::f64s; 2],
        combine: impl Fn(S::f64s, S::f64s) -> S::f64s,
    ) {
        for (totals, power) in totals[..Self::LANES].chunks_exact_mut(S::f64s::LEN).zip(powers) {
            combine(S::f64s::from_slice(simd, totals), power).store_slice(totals);
        }
    }

    /// Gives `take` each bin and its powers in the first `LANES` of some frames.
    #[inline(always)]
    fn each_power(
        &mut self,
        samples: &[Sample],
        frames: Range<usize>,
        mut take: impl FnMut(usize, [S::f64s; 2]),
    ) {
        self.begin(samples, frames);
        let (fft, bins, shift) = (&mut self.fft, &self.bins, self.power_shift);
        self.simd.vectorize(
            #[inline(always)]
            move || {
                for (tile, bins) in bins.chunks_exact(fft.tile_positions()).enumerate() {
                    for (row, &bin) in fft.finish(tile).iter().zip(bins) {
                        take(bin.into(), power::<S, R>(row, shift));
                    }
                }
            },
        );
    }

    /// Takes the first `LANES` of some frames through the filter and the FFT's early passes.
    #[inline(never)]
    fn begin(&mut self, samples: &[Sample], frames: Range<usize>) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                for (lane, frame) in frames.take(Self::LANES).enumerate() {
                    let samples = &samples[frame * self.bins.len()..];
                    self.fft.begin(
                        lane,
                        #[inline(always)]
                        |rows| self.filter.apply::<R>(samples, rows),
                    );
                }
            },
        );
    }
}

/// `|row|² / 2^shift` to the nearest whole number, and upwards on a tie.
#[inline(always)]
fn power<S: Simd, R: Real>(row: &Row<S, R>, shift: u32) -> [S::f64s; 2] {
    let (re, im) = (R::doubles::<S>(row.re), R::doubles::<S>(row.im));
    let [low, high] = [re[0].mul_add(re[0], im[0] * im[0]), re[1].mul_add(re[1], im[1] * im[1])];
    if shift == 0 {
        return [low, high];
    }
    // Half of the least step lifts a tie, and moves nothing else past one.
    let (step, rounder) = (1.0 / f64::from(1 << shift), f64::ROUNDER);
    [
        low.mul_add(step, step / 2.0) + rounder - rounder,
        high.mul_add(step, step / 2.0) + rounder - rounder,
    ]
}
