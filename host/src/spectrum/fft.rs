//! The host's own transforms, in floating point and unscaled.

use holescan_testbench::planner::Planner;
use num_complex::Complex32;
use rustfft::FftDirection;
use std::sync::{LazyLock, Mutex, PoisonError};

/// A long transform takes far longer to plan than to run, so all threads share their plans.
static PLANNER: LazyLock<Mutex<Planner>> = LazyLock::new(Mutex::default);

/// From samples to lines.
pub(crate) fn forward(values: &mut [Complex32]) {
    let mut planner = PLANNER.lock().unwrap_or_else(PoisonError::into_inner);
    let plan = planner.plan(values.len(), FftDirection::Forward);
    drop(planner);
    plan.process(values);
}

/// From lines to samples. It is the forward transform read backwards, which needs no second plan.
pub(crate) fn inverse(values: &mut [Complex32]) {
    forward(values);
    values[1..].reverse();
}
