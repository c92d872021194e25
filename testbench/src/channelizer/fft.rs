//! The radix-2² FFT.

use super::round::round;
use holescan_rtl::Params;
use holescan_rtl::channelizer::{Widths, tables};
use num_complex::Complex;

/// A decimation-in-frequency FFT in fixed point.
#[derive(Clone, Debug)]
pub struct Fft {
    points: usize,
    widths: Widths,
    /// The factors of each pass but the last.
    factors: Vec<Vec<[i32; 3]>>,
}

impl Fft {
    /// The FFT of a sensor.
    pub fn new(params: &Params) -> Self {
        let widths = Widths::new(params);
        let factors = (0..widths.twiddles()).map(|pass| tables::twiddle_factors(params, pass));
        Self { points: params.points(), widths, factors: factors.collect() }
    }

    /// What the discrete Fourier transform is multiplied by: every twiddle halves it, and every
    /// butterfly negates it.
    pub fn gain(&self) -> f64 {
        (-1.0_f64).powi(self.points.ilog2() as i32) / f64::from(1 << self.widths.twiddles())
    }

    /// Transforms N values in place, into the order in which they leave the circuit: frequency k
    /// is at the position whose bits are those of k, reversed and inverted.
    ///
    /// # Panics
    /// Unless there are N values.
    pub fn transform(&self, values: &mut [Complex<i32>]) {
        assert_eq!(values.len(), self.points, "an FFT takes N values");
        for pass in 0..=self.widths.twiddles() {
            for block in values.chunks_exact_mut(self.points >> (2 * pass)) {
                butterflies(block);
                if block.len() > 2 {
                    let quarter = block.len() / 4;
                    for value in &mut block[quarter..2 * quarter] {
                        *value = Complex::new(value.im, -value.re);
                    }
                    block.chunks_exact_mut(2 * quarter).for_each(butterflies);
                }
                if let Some(factors) = self.factors.get(pass as usize) {
                    for (value, &factors) in block.iter_mut().zip(factors) {
                        *value = twiddle(*value, factors, self.widths.twiddle_shift());
                    }
                }
            }
        }
    }
}

/// Leaves the negated differences of a block's halves, and then their negated sums.
fn butterflies(block: &mut [Complex<i32>]) {
    let (early, late) = block.split_at_mut(block.len() / 2);
    for (early, late) in early.iter_mut().zip(late) {
        (*early, *late) = (*late - *early, -*early - *late);
    }
}

/// Rotates and halves a value with three products, each rounded on its own.
fn twiddle(value: Complex<i32>, factors: [i32; 3], shift: u32) -> Complex<i32> {
    let product = |part: i32, factor: i32| round(i64::from(part) * i64::from(factor), shift);
    let shared = product(value.re + value.im, factors[0]);
    Complex::new(shared - product(value.im, factors[1]), shared - product(value.re, factors[2]))
}
