//! The polyphase filter.

use super::round::round;
use crate::Sample;
use holescan_rtl::channelizer::{Widths, tables};
use holescan_rtl::{Params, TAPS};
use num_complex::Complex;

/// Weights `TAPS * N` samples and folds them into the FFT's N inputs.
#[derive(Clone, Debug)]
pub struct Filter {
    coefficients: Vec<i16>,
}

impl Filter {
    /// The filter of a sensor.
    pub fn new(params: &Params) -> Self {
        Self { coefficients: tables::coefficients(params) }
    }

    /// Fills `values` with each branch's output for one `window`.
    ///
    /// # Panics
    /// Unless there are `TAPS * N` samples and N values.
    pub fn apply(&self, window: &[Sample], values: &mut [Complex<i32>]) {
        let points = self.coefficients.len() / TAPS;
        assert_eq!((window.len(), values.len()), (TAPS * points, points), "wrong frame size");
        for (branch, value) in values.iter_mut().enumerate() {
            let mut sum = Complex::<i64>::default();
            for index in (0..TAPS).map(|tap| tap * points + branch) {
                let Sample { i, q } = window[index];
                sum +=
                    Complex::<i64>::new(i.into(), q.into()) * i64::from(self.coefficients[index]);
            }
            value.re = round(sum.re, Widths::FILTER_SHIFT);
            value.im = round(sum.im, Widths::FILTER_SHIFT);
        }
    }
}
