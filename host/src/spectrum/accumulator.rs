//! Adds batches of frames' powers to a spectrum: its blocks, peaks, histograms and kurtosis.
//!
//! Every sum is taken in one order whatever the width of the vectors, so that all give one result.

use super::clicks::Declicker;
use super::peaks::Peaks;
use super::store::{Block, Spectrum};
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x4, f32x16};
use holescan_testbench::channelizer::{FRAMES, Powers};
use holescan_testbench::{Sample, vectors};
use std::ops::Range;

/// The kurtosis is taken from this many frames, which fix a single bin's to about 6%.
const KURTOSIS_FRAMES: u64 = 1024;

/// It is taken only from batches whose frames' lifts are within this share of their mean, or this
/// many deviations. Lightning or a change of gain would make every bin seem modulated.
const STEADY_LIFT: f32 = 0.25;
const STEADY_DEVIATIONS: f32 = 6.0;

/// Frames in the windows by which time busy is counted. In fewer, noise alone would often count.
const TIMED_FRAMES: u64 = 4;

/// A power under one count is rounding. This is added where a power divides, since it may be zero.
const LEAST_POWER: f32 = 0.25;

pub(super) struct Accumulator {
    /// The scan's air time, in frames.
    pub(super) now: u64,
    /// What brings a down-converter's powers to the nominal gain.
    pub(super) power_scale: Option<f32>,
    /// Each bin's energy since this was last zeroed. Empty if nobody wants it.
    pub(super) tapped: Vec<f32>,
    declicker: Declicker,
    /// For each bin: the sum of its powers in the batch, its recent mean, and one over that.
    sums: Vec<f32>,
    recent: Vec<f32>,
    weights: Vec<f32>,
    /// For each frame of the batch, each probe's energy.
    probed: Vec<f32>,
    peaks: Peaks,
    /// Each bin's energy in the block that is being filled, and that block's frames.
    energies: Vec<f64>,
    open_frames: u64,
}

impl Accumulator {
    pub(super) fn new(points: usize) -> Self {
        Self {
            now: 0,
            power_scale: None,
            tapped: Vec::new(),
            declicker: Declicker::new(points),
            sums: vec![0.0; points],
            recent: Vec::new(),
            weights: vec![0.0; points],
            probed: Vec::new(),
            peaks: Peaks::new(0),
            energies: vec![0.0; points],
            open_frames: 0,
        }
    }

    /// Gets ready to fill `spectrum`.
    pub(super) fn begin(&mut self, spectrum: &Spectrum) {
        self.recent.clear();
        self.peaks = Peaks::new(spectrum.probes.len());
        self.probed = vec![0.0; FRAMES * spectrum.probes.len()];
    }

    /// Adds a batch of so many frames, which `samples` made. Its clicks are taken out of `powers`.
    pub(super) fn add(
        &mut self,
        spectrum: &mut Spectrum,
        samples: &[Sample],
        frames: usize,
        powers: &mut [Powers],
    ) {
        if frames < FRAMES {
            powers.iter_mut().for_each(|bin| bin[frames..].fill(0.0));
        }
        let mut lifts = self.lifts(powers, frames);
        let clicks =
            self.declicker.remove(powers, &lifts[..frames], &self.recent, samples, spectrum.real);
        if clicks > 0 {
            spectrum.clicks += clicks;
            lifts = self.lifts(powers, frames);
        }
        if let Some(scale) = self.power_scale {
            powers.as_flattened_mut().iter_mut().chain(&mut self.sums).for_each(|it| *it *= scale);
        }
        if frames == FRAMES && spectrum.kurtosis_frames < KURTOSIS_FRAMES {
            dispatch!(vectors::level(), _ => add_kurtosis(spectrum, powers, &lifts));
        }
        dispatch!(vectors::level(), simd => probe(simd, powers, &spectrum.probes, &mut self.probed));
        let mut first = 0;
        while first < frames {
            let room = spectrum.block_frames().saturating_sub(self.open_frames).max(1);
            let end = frames.min(first + room.min(FRAMES as u64) as usize);
            if end - first < frames {
                let sums = powers.iter().map(|bin| bin[first..end].iter().sum());
                self.sums.iter_mut().zip(sums).for_each(|(slot, sum)| *slot = sum);
            }
            dispatch!(vectors::level(), _ => self.add_frames(spectrum, first..end));
            if self.open_frames >= spectrum.block_frames() {
                self.flush(spectrum);
            }
            first = end;
        }
    }

    /// Ends the block that is being filled.
    pub(super) fn flush(&mut self, spectrum: &mut Spectrum) {
        let frames = std::mem::take(&mut self.open_frames);
        if frames > 0 {
            let mean = |energy: &mut f64| (std::mem::take(energy) / frames as f64) as f32;
            let (powers, peaks) = (self.energies.iter_mut().map(mean).collect(), self.peaks.take());
            let start = spectrum.frames();
            spectrum.push(Block {
                start,
                frames,
                ended_at: self.now,
                powers,
                peaks,
                ..Block::default()
            });
        }
    }

    /// Sums each bin, and gives each frame's lift: the mean over the bins of their power as a
    /// multiple of their recent mean. Quiet bins count as much as loud ones.
    fn lifts(&mut self, powers: &[Powers], frames: usize) -> Powers {
        let share = if self.recent.is_empty() { 1.0 } else { frames as f32 / FRAMES as f32 };
        self.recent.resize(powers.len(), 0.0);
        let Self { sums, recent, weights, .. } = self;
        dispatch!(vectors::level(), simd => {
            for (sums, bins) in sums.as_chunks_mut().0.iter_mut().zip(powers.as_chunks().0) {
                *sums = totals(simd, bins);
            }
            for ((recent, weight), sum) in recent.iter_mut().zip(&mut *weights).zip(&*sums) {
                *recent = *recent * (1.0 - share) + (sum / frames as f32 + LEAST_POWER) * share;
                *weight = recent.recip();
            }
            let mut lifts = f32x16::splat(simd, 0.0);
            for (bin, &weight) in powers.iter().zip(&*weights) {
                lifts += f32x16::load_array_ref(simd, bin) * weight;
            }
            (lifts / powers.len() as f32).to_array()
        })
    }

    /// Adds some frames of the batch to the open block, once `sums` holds theirs.
    #[inline(always)]
    fn add_frames(&mut self, spectrum: &mut Spectrum, frames: Range<usize>) {
        let scale = (frames.len() as f32).recip();
        for ((energy, most), &sum) in
            self.energies.iter_mut().zip(&mut spectrum.maximum).zip(&self.sums)
        {
            *energy += f64::from(sum);
            *most = most.max(sum * scale);
        }
        self.tapped.iter_mut().zip(&self.sums).for_each(|(energy, sum)| *energy += sum);
        let probes = spectrum.probes.len();
        for frame in frames.clone() {
            self.peaks.add(&mut self.probed[frame * probes..][..probes], |frames, energies| {
                if frames == TIMED_FRAMES {
                    spectrum.add_window(frames, energies);
                }
            });
        }
        self.open_frames += frames.len() as u64;
        self.now += frames.len() as u64;
    }
}

/// Adds Nita and Gary's estimate from one batch, unless the whole band rose or fell in it.
#[inline(always)]
fn add_kurtosis(spectrum: &mut Spectrum, powers: &[Powers], lifts: &Powers) {
    const COUNT: f32 = FRAMES as f32;
    let most = (STEADY_DEVIATIONS / (powers.len() as f32).sqrt()).max(STEADY_LIFT);
    let mean = total(lifts) / COUNT;
    if lifts.iter().any(|lift| (lift - mean).abs() > most * mean) {
        return;
    }
    spectrum.kurtosis.resize(powers.len(), 0.0);
    spectrum.kurtosis_frames += FRAMES as u64;
    let share = COUNT / spectrum.kurtosis_frames as f32;
    for (mean, bin) in spectrum.kurtosis.iter_mut().zip(powers) {
        let powers = bin.map(|power| power + LEAST_POWER);
        let scale = total(&powers).recip();
        let squares = total(&powers.map(|power| (power * scale).powi(2)));
        *mean += ((COUNT + 1.0) / (COUNT - 1.0) * (COUNT * squares - 1.0) - *mean) * share;
    }
}

/// Fills `probed` with each probe's energy, frame by frame.
#[inline(always)]
fn probe<S: Simd>(simd: S, powers: &[Powers], probes: &[Range<usize>], probed: &mut [f32]) {
    let mut rows = probed.chunks_exact_mut(probes.len().max(1));
    let mut frames: [_; FRAMES] =
        std::array::from_fn(|_| &mut rows.next().unwrap_or_default()[..probes.len()]);
    for (at, bins) in probes.iter().enumerate() {
        let mut energies = f32x16::splat(simd, 0.0);
        for bin in &powers[bins.clone()] {
            energies += f32x16::load_array_ref(simd, bin);
        }
        for (frame, energy) in frames.iter_mut().zip(energies.to_array()) {
            frame[at] = energy;
        }
    }
}

/// The sum of one bin's powers.
#[inline(always)]
fn total(lanes: &Powers) -> f32 {
    let quarter = |at: usize| (lanes[at] + lanes[at + 4]) + (lanes[at + 8] + lanes[at + 12]);
    let [a, b, c, d] = std::array::from_fn(quarter);
    (a + c) + (b + d)
}

/// The [`total`] of each of four bins.
#[inline(always)]
fn totals<S: Simd>(simd: S, bins: &[Powers; 4]) -> [f32; 4] {
    let mut quarters = [f32x4::splat(simd, 0.0); 4];
    for (quarter, bin) in quarters.iter_mut().zip(bins) {
        let (low, high) = f32x16::load_array_ref(simd, bin).split();
        let (low, high) = (low.split(), high.split());
        *quarter = (low.0 + low.1) + (high.0 + high.1);
    }
    let (even, odd) = (quarters[0].interleave(quarters[2]), quarters[1].interleave(quarters[3]));
    let (first, second) = (even.0 + even.1).interleave(odd.0 + odd.1);
    (first + second).to_array()
}
