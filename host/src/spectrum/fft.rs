//! The host's own transforms, in floating point and unscaled.

use holescan_testbench::planner::Planner;
use num_complex::Complex32;
use rustfft::FftDirection;
use std::cell::RefCell;

thread_local! {
    /// A long transform takes far longer to plan than to run, so all share their plans.
    static PLANNER: RefCell<Planner> = RefCell::default();
}

/// From samples to lines.
pub(crate) fn forward(values: &mut [Complex32]) {
    PLANNER
        .with_borrow_mut(|planner| planner.plan(values.len(), FftDirection::Forward))
        .process(values);
}

/// From lines to samples. It is the forward transform read backwards, which needs no second plan.
pub(crate) fn inverse(values: &mut [Complex32]) {
    forward(values);
    values[1..].reverse();
}
