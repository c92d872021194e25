//! The receiver's gain through the time of a spectrum.

use crate::spectrum::Spectrum;
use crate::units::decibels;
use std::ops::Deref;

/// The gain in each block, against that at which the floor holds. Following it takes a pass over the
/// spectrum, so whoever needs it twice keeps this.
#[derive(Clone, Debug)]
pub(crate) struct Gains {
    each: Vec<f64>,
    /// Over time.
    pub(crate) mean: f64,
}

impl Gains {
    pub(super) fn new(spectrum: &Spectrum, each: Vec<f64>) -> Self {
        let weighted = spectrum.blocks.iter().zip(&each).map(|(it, gain)| it.frames as f64 * gain);
        Self { mean: weighted.sum::<f64>() / spectrum.frames() as f64, each }
    }

    pub(super) fn steady(spectrum: &Spectrum) -> Self {
        Self { each: vec![1.0; spectrum.blocks.len()], mean: 1.0 }
    }

    /// How far it moved.
    pub(crate) fn range_db(&self) -> f64 {
        let gains = self.each.iter().copied();
        decibels(gains.clone().fold(0.0, f64::max) / gains.fold(f64::INFINITY, f64::min))
    }
}

impl Deref for Gains {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.each
    }
}
