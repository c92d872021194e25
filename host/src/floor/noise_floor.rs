//! The floor of one tuning.

use super::gain::GainReference;
use super::gain_history::Gains;
use super::quiet::Mean;
use crate::spectrum::Spectrum;

use std::ops::Range;

/// What can be made of a bin. Of several, the greatest speaks for them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    /// The receiver hears it.
    Heard,
    /// It is heard in one plausible reading of the data, and in another it is not, or its floor is
    /// a signal.
    Ambiguous,
    /// What would be its floor is modulated, so the true floor lies lower.
    NotNoise,
    /// It is well down the filter's skirt.
    RollOff,
    /// It is beyond the skirt, or outside the passband that was stated.
    StopBand,
    /// It holds the receiver's spike or notch at DC.
    Dc,
    /// It has too little noise to measure.
    Silent,
}

/// For each bin, the mean power of noise at a gain of 1, and its standing.
#[derive(Clone, Debug)]
pub(crate) struct NoiseFloor {
    /// In the likeliest reading of the data.
    pub(crate) likely: Vec<f64>,
    /// In the plausible reading that has it lowest. For a stated floor, the same.
    pub(crate) lowest: Vec<f64>,
    /// The likely floor without its ripple, and no higher than in the middle of the passband.
    pub(crate) response: Vec<f64>,
    pub(crate) standing: Vec<Standing>,
    /// The floor in the middle of the passband, without its ripple.
    pub(crate) level: f64,
    /// If it was estimated, the middle bin of each cell that was measured, and its quiet level.
    pub(super) cells: Vec<(usize, Mean)>,
    /// If it was estimated, the bins by which to follow the gain.
    pub(super) gain: Option<GainReference>,
}

impl NoiseFloor {
    /// A floor that is not estimated, from each bin's power and standing.
    pub(crate) fn stated(bins: impl IntoIterator<Item = (f64, Standing)>) -> Self {
        let (likely, standing): (Vec<_>, _) = bins.into_iter().unzip();
        let (lowest, response, level) = (likely.clone(), likely.clone(), f64::INFINITY);
        Self { likely, lowest, response, standing, level, cells: Vec::new(), gain: None }
    }

    /// Whether it was estimated from the spectrum.
    pub(crate) fn is_estimated(&self) -> bool {
        self.gain.is_some()
    }

    /// The receiver's gain in each block of the spectrum. A stated floor is taken to hold throughout.
    pub(crate) fn gains(&self, spectrum: &Spectrum) -> Gains {
        self.gain.as_ref().map_or_else(|| Gains::steady(spectrum), |it| it.gains(spectrum))
    }

    /// The mean of [`Self::gains`], for a caller that needs nothing else of them.
    pub(crate) fn mean_gain(&self, spectrum: &Spectrum) -> f64 {
        self.gains(spectrum).mean
    }

    /// The floor in the middle of the passband or, if it was stated, that of a bin.
    pub(crate) fn level_or_likely(&self, bin: usize) -> f64 {
        if self.level.is_finite() { self.level } else { self.likely[bin] }
    }

    /// For each block, how many times its floor the band's noise seemed to be, gain apart. Where
    /// that is well over 1 a signal covered the band. Empty for a stated floor.
    pub(crate) fn band_wide_rises(&self, spectrum: &Spectrum) -> Vec<f64> {
        let rises = self.gain.iter().flat_map(|reference| reference.rises(spectrum));
        rises.zip(self.gains(spectrum).iter()).map(|(rise, gain)| rise / gain).collect()
    }

    /// The likely floor of some bins: the mean of theirs.
    pub(crate) fn likely_in(&self, bins: &Range<usize>) -> f64 {
        self.likely[bins.clone()].iter().sum::<f64>() / bins.len() as f64
    }

    /// The same, unless the receiver is deaf to any of them.
    pub(crate) fn likely_if_heard(&self, bins: &Range<usize>) -> Option<f64> {
        (self.standing_in(bins) < Standing::RollOff).then(|| self.likely_in(bins))
    }

    /// The lowest plausible floor of some bins.
    pub(crate) fn lowest_in(&self, bins: &Range<usize>) -> f64 {
        self.lowest[bins.clone()].iter().sum::<f64>() / bins.len() as f64
    }

    /// The worst standing among some bins.
    pub(crate) fn standing_in(&self, bins: &Range<usize>) -> Standing {
        self.standing[bins.clone()].iter().copied().max().unwrap_or(Standing::Heard)
    }

    /// Whether any of some bins is heard, in any reading.
    pub(crate) fn hears_any(&self, bins: &Range<usize>) -> bool {
        self.standing[bins.clone()].iter().any(|&standing| standing < Standing::RollOff)
    }

    /// Gives the bins that `applies` picks out a standing, unless theirs is worse.
    pub(crate) fn demote(&mut self, standing: Standing, applies: impl Fn(usize) -> bool) {
        let bins = self.standing.iter_mut().enumerate().filter(|&(bin, _)| applies(bin));
        bins.for_each(|(_, current)| *current = standing.max(*current));
    }
}
