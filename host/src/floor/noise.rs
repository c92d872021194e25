//! Whether the supposed floor is noise. Each test can refuse a floor, and none can prove one.
//!
//! | Test | Refuses |
//! |---|---|
//! | Spectral kurtosis | FM, FSK, chirps, hoppers and combs of carriers, whose bins are not Gaussian |
//! | Autocorrelation | OFDM (TV, LTE, Wi-Fi), whose guard interval repeats the symbol's end |
//! | Envelope | FM and FSK, whose power is steady; PSK and QAM, whose power beats at the symbol rate; packets with short gaps |

use super::envelope::{fourth_moment, is_steady};
use crate::median::median;
use crate::spectrum::{Spectrum, fft};
use num_complex::Complex32;
use std::f32::consts::LN_2;
use std::ops::Range;

/// Noise has a kurtosis of 1. One FM station at 6 dB has nearly 3, and where the skirts of several
/// overlap it is 1.2 to 2. It counts from this far off 1, and `KURTOSIS_DEVIATIONS` more.
const KURTOSIS_SLACK: f64 = 0.1;
const KURTOSIS_DEVIATIONS: f64 = 4.5;

/// The deviation of one reading's kurtosis is 2, and trimming the mean adds a tenth.
const KURTOSIS_SCATTER: f64 = 2.2;

/// The highest of thousands of lags is under five deviations on noise.
const PEAK_DEVIATIONS: f32 = 7.0;

/// A peak is compared with so many values on either side.
const PEAK_REACH: usize = 64;

/// The least correlation that counts: half that of a guard interval of 1/32 at 6 dB. At lags under
/// `SHORT_LAG`, where a long filter's ripple can show, half that of 1/16.
const LEAST_CORRELATION: f32 = 0.015;
const LEAST_SHORT_CORRELATION: f32 = 0.025;
const SHORT_LAG: usize = 256;

/// The shortest lag, in samples of the band that is tested. Shorter ones only show its shape.
const LEAST_LAG: usize = 12;

/// The least beat that counts, as a share of the mean power: half that of QPSK with a roll-off of
/// 0.2, at 6 dB.
const LEAST_BEAT: f32 = 0.015;

/// The spectrum is whitened in pieces of this many lines at the least, and this many at the most.
const PIECE_LINES: usize = 128;
const MOST_PIECES: usize = 12;

/// Noise passes this many times its mean power once in a thousand. More is a spur or an impulse.
const OUTLIER: f32 = 7.0;

/// A gap is `GAP_SAMPLES` whose power is under this share of the usual: 8 dB down. With
/// `FEWEST_GAPS` of them the floor is a run of packets.
const GAP: f32 = 0.15;
const GAP_SAMPLES: usize = 32;
const FEWEST_GAPS: usize = 4;

/// A steady envelope is sought in parts down to one in so many of the band.
const NARROWEST_SHARE: usize = 64;

/// In fewer lines no correlation that a signal can have would stand out.
const FEWEST_LINES: usize = 512;

/// Tests stretches of the band.
pub(super) struct NoiseTest<'a> {
    spectrum: &'a Spectrum,
    /// The transform of the excerpt, in ascending frequency. Empty if there is none.
    lines: Vec<Complex32>,
    /// How much steadier than noise the excerpt as a whole is.
    whole_steadiness: f32,
}

impl<'a> NoiseTest<'a> {
    pub(super) fn new(spectrum: &'a Spectrum) -> Self {
        let length = spectrum.excerpt.samples().len();
        let mut test = Self { spectrum, lines: Vec::new(), whole_steadiness: 0.0 };
        if length >= spectrum.points {
            // The ends are tapered, so that strong signals do not leak.
            let taper = |at: usize| {
                let inward = (at.min(length - at) as f32 / (length / 32) as f32).min(1.0);
                inward * inward * (3.0 - 2.0 * inward)
            };
            let samples = spectrum.excerpt.samples().iter().enumerate();
            test.lines =
                samples.map(|(at, x)| Complex32::new(x.i.into(), x.q.into()) * taper(at)).collect();
            // Real samples fill half as many lines, and their noise has a fourth moment of 3.
            let (sides, usual) = if spectrum.real { (2.0, 3.0) } else { (1.0, 2.0) };
            test.whole_steadiness = sides * (usual - fourth_moment(&test.lines)).max(0.0);
            fft::forward(&mut test.lines);
            test.lines.rotate_left(length / 2);
        }
        test
    }

    /// Whether some runs of bins, which ascend and lie close together, are plainly not noise.
    pub(super) fn refuses(&self, runs: &[Range<usize>], suspected: bool) -> bool {
        if self.has_kurtosis(runs, suspected) || self.has_steady_envelope(runs) {
            return true;
        }
        let Some((lines, kept)) = self.whitened(runs) else { return false };
        let samples = self.without_impulses(lines);
        let width = runs[runs.len() - 1].end - runs[0].start;
        has_gaps(&samples, kept.len())
            || self.has_beat(&samples, kept.len())
            || self.has_echo(samples, &kept, width)
    }

    /// Whether the bins of some runs are not Gaussian. If they are `suspected`, because those of the
    /// band as a whole are not, they get no benefit of the doubt.
    pub(super) fn has_kurtosis(&self, runs: &[Range<usize>], suspected: bool) -> bool {
        let Spectrum { kurtosis, kurtosis_frames, .. } = self.spectrum;
        let bins = runs.iter().filter_map(|bins| kurtosis.get(bins.clone())).flatten();
        let mut values = Vec::from_iter(bins.map(|&value| f64::from(value)));
        let deviation = KURTOSIS_SCATTER / ((values.len() as u64 * kurtosis_frames) as f64).sqrt();
        // A spur or a burst in a few bins says nothing of the rest.
        values.sort_by(f64::total_cmp);
        let kept = &values[values.len() / 5..values.len() - values.len() / 5];
        let departure = (kept.iter().sum::<f64>() / kept.len() as f64 - 1.0).abs();
        departure > KURTOSIS_SLACK + deviation * if suspected { -1.0 } else { KURTOSIS_DEVIATIONS }
    }

    /// Whether the envelope of much of a stretch is steadier than that of noise.
    fn has_steady_envelope(&self, runs: &[Range<usize>]) -> bool {
        let stretch = self.line(runs[0].start)..self.line(runs[runs.len() - 1].end);
        let narrowest = FEWEST_LINES.max(self.lines.len() / NARROWEST_SHARE);
        // A converter that clips or rounds coarsely steadies the whole band, and each line by its share.
        let each = self.whole_steadiness / self.lines.len() as f32;
        is_steady(&self.lines[stretch], narrowest, each)
    }

    /// The first line of a bin.
    fn line(&self, bin: usize) -> usize {
        let each = self.lines.len() / self.spectrum.points;
        (bin * each).saturating_sub(each / 2)
    }

    /// Whether some runs of bins, with whatever lies between them, are one signal of symbols.
    pub(super) fn is_one_signal(&self, runs: &[Range<usize>]) -> bool {
        self.whitened(runs).is_some_and(|(lines, kept)| {
            let samples = self.without_impulses(lines);
            self.has_beat(&samples, kept.len())
        })
    }

    /// The lines from the first run to the last at a mean power of 1, and which of them are kept.
    /// Spurs are left out.
    fn whitened(&self, runs: &[Range<usize>]) -> Option<(Vec<Complex32>, Vec<bool>)> {
        let line = |bin: usize| self.line(bin);
        let first = line(runs[0].start);
        let mut lines = self.lines.get(first..line(runs[runs.len() - 1].end))?.to_vec();
        let mut kept = vec![false; lines.len()];
        runs.iter()
            .for_each(|bins| kept[line(bins.start) - first..line(bins.end) - first].fill(true));
        let pieces = (lines.len() / PIECE_LINES).clamp(1, MOST_PIECES);
        let size = lines.len().div_ceil(pieces).max(1);
        // The median of a few hundred lines of noise is ln 2 times their mean.
        let level = |(lines, kept): (&[Complex32], &[bool])| {
            let powers = lines.iter().zip(kept).filter(|(_, kept)| **kept).step_by(size / 1024 + 1);
            median(powers.map(|(line, _)| line.norm_sqr().into())) as f32 / LN_2
        };
        let levels = Vec::from_iter(lines.chunks(size).zip(kept.chunks(size)).map(level));
        for (at, (line, kept)) in lines.iter_mut().zip(&mut kept).enumerate() {
            // Steps between the pieces would echo.
            let place = (at as f32 / size as f32 - 0.5).clamp(0.0, (levels.len() - 1) as f32);
            let (low, high) =
                (levels[place as usize], levels[(place as usize + 1).min(levels.len() - 1)]);
            let level = low + (high - low) * (place - (place as usize) as f32);
            *kept &= line.norm_sqr() < OUTLIER * level;
            *line = if *kept { *line / level.sqrt() } else { Complex32::ZERO };
        }
        (kept.iter().filter(|&&kept| kept).count() >= FEWEST_LINES).then_some((lines, kept))
    }

    /// The samples of some lines, at twice their rate or more, with a mean power of 1 and limited.
    /// Two impulses would otherwise pass for an echo.
    fn without_impulses(&self, mut lines: Vec<Complex32>) -> Vec<Complex32> {
        lines.resize((lines.len() + lines.len() / 4).next_power_of_two(), Complex32::ZERO);
        fft::inverse(&mut lines);
        let mean = lines.iter().map(Complex32::norm_sqr).sum::<f32>() / lines.len() as f32;
        for sample in &mut lines {
            *sample /= mean.max(sample.norm_sqr() / OUTLIER).sqrt();
        }
        lines
    }

    /// Whether the samples correlate with themselves at some lag. They span `width` bins.
    fn has_echo(&self, mut samples: Vec<Complex32>, kept: &[bool], width: usize) -> bool {
        let length = samples.len();
        fft::forward(&mut samples);
        let powers =
            samples.iter().zip(kept).filter(|(_, kept)| **kept).map(|(line, _)| line.norm_sqr());
        let (total, count) =
            powers.fold((0.0, 0.0), |sums, power| (sums.0 + f64::from(power), sums.1 + 1.0));
        let (total, mean) = (total as f32, (total / count) as f32);
        for (at, line) in samples.iter_mut().enumerate() {
            let is_kept = kept.get(at).is_some_and(|&kept| kept);
            *line = if is_kept { (line.norm_sqr() - mean) / total } else { 0.0 }.into();
        }
        fft::inverse(&mut samples);
        let first = LEAST_LAG * length / kept.len();
        let short = SHORT_LAG * width * length / (self.spectrum.points * kept.len());
        let least =
            |lag: usize| if lag < short { LEAST_SHORT_CORRELATION } else { LEAST_CORRELATION };
        has_peak(&samples, first..length / 4, least)
    }

    /// Whether the power beats at a rate near the width of `lines`, as that of symbols does.
    fn has_beat(&self, samples: &[Complex32], lines: usize) -> bool {
        let scale = (samples.len() as f32).recip();
        let mut powers =
            Vec::from_iter(samples.iter().map(|x| Complex32::from((x.norm_sqr() - 1.0) * scale)));
        fft::forward(&mut powers);
        has_peak(&powers, lines * 3 / 4..lines, |_| LEAST_BEAT)
    }
}

/// Whether, at some place in a range, a value stands out from those around it and passes `least`
/// there. The band's shape and weak signals in it raise whole stretches, and are no peak.
fn has_peak(values: &[Complex32], range: Range<usize>, least: impl Fn(usize) -> f32) -> bool {
    let stands_out = |at: usize| {
        let around = at.saturating_sub(PEAK_REACH).max(at / 2)..values.len().min(at + PEAK_REACH);
        let powers = values[around].iter().map(|value| f64::from(value.norm_sqr()));
        values[at].norm_sqr() > PEAK_DEVIATIONS.powi(2) * median(powers) as f32 / LN_2
    };
    // Only a value that stands out from all the range need be compared with its surroundings.
    let sparse = values[range.clone()].iter().step_by(range.len() / 1024 + 1);
    let variance = median(sparse.map(|value| value.norm_sqr().into())) as f32 / LN_2;
    let chance = PEAK_DEVIATIONS.powi(2) * variance;
    range.clone().any(|at| values[at].norm_sqr() > chance.max(least(at).powi(2)) && stands_out(at))
}

/// Whether the power keeps falling far under its level for a moment. The samples are of so many lines.
fn has_gaps(samples: &[Complex32], lines: usize) -> bool {
    /// The level is taken afresh from this many windows, so that a step of gain is no gap.
    const STRETCH: usize = 64;
    // The ends were tapered.
    let samples = &samples[samples.len() / 32..samples.len() - samples.len() / 32];
    let windows = samples.chunks_exact(GAP_SAMPLES * samples.len() / lines);
    let powers =
        Vec::from_iter(windows.map(|window| window.iter().map(Complex32::norm_sqr).sum::<f32>()));
    let has_gap = |stretch: &&[f32]| {
        let level = median(stretch.iter().map(|&power| power.into())) as f32;
        stretch.iter().any(|&power| power < GAP * level)
    };
    powers.chunks(STRETCH).filter(has_gap).count() >= FEWEST_GAPS
}
