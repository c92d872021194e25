//! The tests of a supposed floor that need samples: its envelope, gaps, beat and echo.

use super::envelope::{fourth_moment, is_steady};
use crate::median::median;
use crate::spectrum::{CloseUp, Spectrum, fft};
use holescan_testbench::Sample;
use num_complex::Complex32;
use std::f32::consts::LN_2;
use std::ops::Range;

/// The highest of thousands of lags is under five deviations on noise.
const PEAK_DEVIATIONS: f32 = 7.0;

/// A close-up has at most a quarter of an excerpt's samples, so even this asks for a stronger peak.
const CLOSE_UP_DEVIATIONS: f32 = 5.0;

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

/// The transforms of one or more captures of the same bins, in lines much finer than a bin.
pub(super) struct Lines {
    /// Each in ascending frequency.
    captures: Vec<Vec<Complex32>>,
    /// The bin at their DC, their sample rate in bins, and the bins that they show.
    center: usize,
    rate_bins: usize,
    usable: Range<usize>,
    /// How much steadier than noise the samples as a whole are.
    whole_steadiness: f32,
    /// By how many deviations an echo or a beat must stand out.
    deviations: f32,
}

/// The part of one capture that is being tested, whitened.
struct Stretch {
    samples: Vec<Complex32>,
    /// For each of its lines, whether that is kept.
    kept: Vec<bool>,
}

impl Lines {
    /// None if the spectrum has too few samples.
    pub(super) fn of_excerpt(spectrum: &Spectrum) -> Option<Self> {
        let Spectrum { points, real, .. } = *spectrum;
        Self::new(&[spectrum.excerpt.samples()], real, points / 2, points, 0..points)
    }

    /// None if it has too few samples.
    pub(super) fn of_close_up(close_up: &CloseUp) -> Option<Self> {
        let CloseUp { center, rate_bins, ref usable, real, ref captures } = *close_up;
        let captures = Vec::from_iter(captures.iter().map(Vec::as_slice));
        let lines = Self::new(&captures, real, center, rate_bins, usable.clone())?;
        Some(Self { deviations: CLOSE_UP_DEVIATIONS, ..lines })
    }

    fn new(
        captures: &[&[Sample]],
        real: bool,
        center: usize,
        rate_bins: usize,
        usable: Range<usize>,
    ) -> Option<Self> {
        let length = captures.first().map(|it| it.len()).filter(|&it| it >= rate_bins.max(32))?;
        // The ends are tapered, so that strong signals do not leak.
        let tapered = |(at, sample): (usize, &Sample)| {
            let inward = (at.min(length - at) as f32 / (length / 32) as f32).min(1.0);
            Complex32::new(sample.i.into(), sample.q.into())
                * (inward * inward * (3.0 - 2.0 * inward))
        };
        let captures = captures.iter().filter(|it| it.len() == length);
        let mut captures =
            Vec::from_iter(captures.map(|it| Vec::from_iter(it.iter().enumerate().map(tapered))));
        // Real samples fill half as many lines, and their noise has a fourth moment of 3.
        let (sides, usual) = if real { (2.0, 3.0) } else { (1.0, 2.0) };
        let whole_steadiness = sides * (usual - fourth_moment(&captures[0])).max(0.0);
        for lines in &mut captures {
            fft::forward(lines);
            lines.rotate_left(length / 2);
        }
        Some(Self {
            captures,
            center,
            rate_bins,
            usable,
            whole_steadiness,
            deviations: PEAK_DEVIATIONS,
        })
    }

    /// Whether what it shows of some runs of bins, which ascend, is plainly not noise.
    pub(super) fn is_modulated(&self, runs: &[Range<usize>]) -> bool {
        let runs = self.shown(runs);
        let Some((first, last)) = runs.first().zip(runs.last()) else { return false };
        if self.has_steady_envelope(first.start..last.end) {
            return true;
        }
        let stretches = self.stretches(&runs);
        stretches
            .iter()
            .any(|it| has_gaps(&it.samples, it.kept.len()) || it.has_beat(self.deviations))
            || self.has_echo(stretches, last.end - first.start)
    }

    /// Whether the power of what it shows of some runs beats, as that of one signal of symbols does.
    pub(super) fn beats(&self, runs: &[Range<usize>]) -> bool {
        let runs = self.shown(runs);
        !runs.is_empty() && self.stretches(&runs).iter().any(|it| it.has_beat(self.deviations))
    }

    fn shown(&self, runs: &[Range<usize>]) -> Vec<Range<usize>> {
        let cut = |it: &Range<usize>| it.start.max(self.usable.start)..it.end.min(self.usable.end);
        runs.iter().map(cut).filter(|bins| !bins.is_empty()).collect()
    }

    fn length(&self) -> usize {
        self.captures[0].len()
    }

    /// The first line of a bin.
    fn line(&self, bin: usize) -> usize {
        let each = self.length() / self.rate_bins;
        ((bin + self.rate_bins / 2 - self.center) * each).saturating_sub(each / 2)
    }

    /// Whether the envelope of much of some bins is steadier than that of noise.
    fn has_steady_envelope(&self, bins: Range<usize>) -> bool {
        let narrowest = FEWEST_LINES.max(self.length() / NARROWEST_SHARE);
        // A converter that clips or rounds coarsely steadies the whole band, and each line by its share.
        let each = self.whole_steadiness / self.length() as f32;
        is_steady(&self.captures[0][self.line(bins.start)..self.line(bins.end)], narrowest, each)
    }

    /// Some runs of bins in each capture, unless they have too few lines.
    fn stretches(&self, runs: &[Range<usize>]) -> Vec<Stretch> {
        let whitened = self.captures.iter().filter_map(|lines| self.whitened(lines, runs));
        whitened.map(|(lines, kept)| Stretch { samples: without_impulses(lines), kept }).collect()
    }

    /// The lines from the first run to the last at a mean power of 1, and which of them are kept.
    /// Spurs are left out.
    fn whitened(
        &self,
        lines: &[Complex32],
        runs: &[Range<usize>],
    ) -> Option<(Vec<Complex32>, Vec<bool>)> {
        let line = |bin: usize| self.line(bin);
        let first = line(runs[0].start);
        let mut lines = lines.get(first..line(runs[runs.len() - 1].end))?.to_vec();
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

    /// Whether the samples correlate with themselves at some lag. They span `width` bins.
    fn has_echo(&self, stretches: Vec<Stretch>, width: usize) -> bool {
        let Some(lines) = stretches.first().map(|it| it.kept.len()) else { return false };
        // An echo has the same phase in every capture, so they add up where chance does not.
        let (count, length) = (stretches.len() as f32, stretches[0].samples.len());
        let mut correlations = vec![Complex32::ZERO; length];
        for stretch in stretches {
            let ripple = correlations.iter_mut().zip(stretch.ripple());
            ripple.for_each(|(sum, ripple)| sum.re += ripple / count);
        }
        fft::inverse(&mut correlations);
        let first = LEAST_LAG * length / lines;
        let short = SHORT_LAG * width * length / (self.rate_bins * lines);
        let least =
            |lag: usize| if lag < short { LEAST_SHORT_CORRELATION } else { LEAST_CORRELATION };
        has_peak(&correlations, first..length / 4, self.deviations, least)
    }
}

impl Stretch {
    /// Each line's power less the mean, as a share of the total. Its transform is the autocorrelation.
    fn ripple(self) -> impl Iterator<Item = f32> {
        let Self { mut samples, kept } = self;
        fft::forward(&mut samples);
        let powers =
            samples.iter().zip(&kept).filter(|(_, kept)| **kept).map(|(line, _)| line.norm_sqr());
        let (total, count) =
            powers.fold((0.0, 0.0), |sums, power| (sums.0 + f64::from(power), sums.1 + 1.0));
        let (total, mean) = (total as f32, (total / count) as f32);
        let lines = samples.into_iter().zip(kept);
        lines.map(
            move |(line, is_kept)| if is_kept { (line.norm_sqr() - mean) / total } else { 0.0 },
        )
    }

    /// Whether the power beats at a rate near the stretch's width, as that of symbols does.
    fn has_beat(&self, deviations: f32) -> bool {
        let (scale, lines) = ((self.samples.len() as f32).recip(), self.kept.len());
        let powers = self.samples.iter().map(|x| Complex32::from((x.norm_sqr() - 1.0) * scale));
        let mut powers = Vec::from_iter(powers);
        fft::forward(&mut powers);
        has_peak(&powers, lines * 3 / 4..lines, deviations, |_| LEAST_BEAT)
    }
}

/// The samples of some lines, at twice their rate or more, with a mean power of 1 and limited.
/// Two impulses would otherwise pass for an echo.
fn without_impulses(mut lines: Vec<Complex32>) -> Vec<Complex32> {
    lines.resize((lines.len() + lines.len() / 4).next_power_of_two(), Complex32::ZERO);
    fft::inverse(&mut lines);
    let mean = lines.iter().map(Complex32::norm_sqr).sum::<f32>() / lines.len() as f32;
    for sample in &mut lines {
        *sample /= mean.max(sample.norm_sqr() / OUTLIER).sqrt();
    }
    lines
}

/// Whether, at some place in a range, a value stands out from those around it and passes `least`
/// there. The band's shape and weak signals in it raise whole stretches, and are no peak.
fn has_peak(
    values: &[Complex32],
    range: Range<usize>,
    deviations: f32,
    least: impl Fn(usize) -> f32,
) -> bool {
    let stands_out = |at: usize| {
        let around = at.saturating_sub(PEAK_REACH).max(at / 2)..values.len().min(at + PEAK_REACH);
        let powers = values[around].iter().map(|value| f64::from(value.norm_sqr()));
        values[at].norm_sqr() > deviations.powi(2) * median(powers) as f32 / LN_2
    };
    // Only a value that stands out from all the range need be compared with its surroundings.
    let sparse = values[range.clone()].iter().step_by(range.len() / 1024 + 1);
    let variance = median(sparse.map(|value| value.norm_sqr().into())) as f32 / LN_2;
    let chance = deviations.powi(2) * variance;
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
