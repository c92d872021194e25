//! What a scan measured on one tuning, kept for its picture.

use crate::floor::NoiseFloor;
use crate::spectrum::Spectrum;
use crate::units::decibels;
use std::ops::Range;

/// A tuning's fine spectrum and its floor.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub(crate) spectrum: Spectrum,
    pub(crate) floor: NoiseFloor,
    /// The frequency of the first bin, and the distance to the next.
    pub(crate) first_hz: f64,
    pub(crate) bin_hz: f64,
    /// The bins that it speaks for.
    pub(crate) bins: Vec<Range<usize>>,
    /// The level of a typical channel whose bins have a power of 1.
    pub(crate) unit_dbfs: f64,
    /// When each block of the spectrum began and ended.
    pub(crate) times_s: Vec<[f64; 2]>,
}

impl Trace {
    /// Its bins, each with the frequencies that it covers.
    pub(crate) fn bins(&self) -> impl Iterator<Item = (usize, Range<f64>)> {
        let edge_hz = |bin: usize| self.first_hz + (bin as f64 - 0.5) * self.bin_hz;
        self.bins.iter().cloned().flatten().map(move |bin| (bin, edge_hz(bin)..edge_hz(bin + 1)))
    }

    /// A bin's mean level, if it was measured.
    pub(crate) fn mean_dbfs(&self, bin: usize) -> Option<f64> {
        self.spectrum.mean_power(&(bin..bin + 1)).map(|power| self.dbfs(power))
    }

    /// The level of a typical channel whose bins all have this power.
    pub(crate) fn dbfs(&self, power: f64) -> f64 {
        self.unit_dbfs + decibels(power + 1e-3)
    }
}
