//! Whether the supposed floor is noise. Each test can refuse a floor, and none can prove one.
//!
//! | Test | Refuses |
//! |---|---|
//! | Spectral kurtosis | FM, FSK, chirps, hoppers and combs of carriers, whose bins are not Gaussian |
//! | Autocorrelation | OFDM (TV, LTE, Wi-Fi), whose guard interval repeats the symbol's end |
//! | Envelope | FM and FSK, whose power is steady; PSK and QAM, whose power beats at the symbol rate; packets with short gaps |

use super::modulation::Lines;
use crate::spectrum::Spectrum;
use std::ops::Range;

/// Noise has a kurtosis of 1. One FM station at 6 dB has nearly 3, and where the skirts of several
/// overlap it is 1.2 to 2. It counts from this far off 1, and `KURTOSIS_DEVIATIONS` more.
const KURTOSIS_SLACK: f64 = 0.1;
const KURTOSIS_DEVIATIONS: f64 = 4.5;

/// The deviation of one reading's kurtosis is 2, and trimming the mean adds a tenth.
const KURTOSIS_SCATTER: f64 = 2.2;

/// Tests stretches of the band. Each is some runs of bins, which ascend and lie close together.
pub(super) struct NoiseTest<'a> {
    spectrum: &'a Spectrum,
    /// The transforms of the excerpt, or of a board's close-ups.
    samples: Vec<Lines>,
}

impl<'a> NoiseTest<'a> {
    pub(super) fn new(spectrum: &'a Spectrum) -> Self {
        let close_ups = spectrum.close_ups.iter().filter_map(Lines::of_close_up);
        Self {
            spectrum,
            samples: Lines::of_excerpt(spectrum).into_iter().chain(close_ups).collect(),
        }
    }

    /// Whether a stretch is plainly not noise.
    pub(super) fn refuses(&self, runs: &[Range<usize>], suspected: bool) -> bool {
        self.has_kurtosis(runs, suspected) || self.samples.iter().any(|it| it.is_modulated(runs))
    }

    /// Whether the bins of some runs are not Gaussian. If they are `suspected`, because those of the
    /// band as a whole are not, they get no benefit of the doubt.
    pub(super) fn has_kurtosis(&self, runs: &[Range<usize>], suspected: bool) -> bool {
        let Spectrum { kurtosis, kurtosis_frames, kurtosis_bins, .. } = self.spectrum;
        let bins = runs.iter().filter_map(|bins| kurtosis.get(bins.clone())).flatten();
        let mut values = Vec::from_iter(bins.map(|&value| f64::from(value)));
        let estimates = (values.len() as u64 * kurtosis_frames) as f64 / kurtosis_bins;
        let deviation = KURTOSIS_SCATTER / estimates.sqrt();
        // A spur or a burst in a few bins says nothing of the rest.
        values.sort_by(f64::total_cmp);
        let kept = &values[values.len() / 5..values.len() - values.len() / 5];
        let departure = kept.iter().sum::<f64>() / kept.len() as f64 - 1.0;
        // Real noise wavers a little, in many bins at once. A sum of them has less scatter of its
        // own, so it shows that as many times more strongly.
        let slack = KURTOSIS_SLACK * if departure > 0.0 { *kurtosis_bins } else { 1.0 };
        departure.abs() > slack + deviation * if suspected { -1.0 } else { KURTOSIS_DEVIATIONS }
    }

    /// Whether some runs of bins, with whatever lies between them, are one signal of symbols.
    pub(super) fn is_one_signal(&self, runs: &[Range<usize>]) -> bool {
        self.samples.iter().any(|it| it.beats(runs))
    }
}
