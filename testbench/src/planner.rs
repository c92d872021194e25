//! Plans floating-point FFTs, for test signals and for the host.

use rustfft::{Fft, FftDirection, FftPlanner};
use std::sync::Arc;

/// rustfft's planner, which keeps its plans. Being generic, that one compiles all of its kernels
/// again in each crate that names it. This one compiles them here only.
pub struct Planner(FftPlanner<f32>);

impl Default for Planner {
    #[inline(never)]
    fn default() -> Self {
        Self(FftPlanner::new())
    }
}

impl Planner {
    /// The unscaled transform of `length` points.
    #[inline(never)]
    pub fn plan(&mut self, length: usize, direction: FftDirection) -> Arc<dyn Fft<f32>> {
        self.0.plan_fft(length, direction)
    }
}
