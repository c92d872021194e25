//! Takes out clicks: impulses of a few samples, as from a switch, a spark or a converter's glitch.
//!
//! In a frame's powers, a click and a short packet across the band look the same. In time they do
//! not, though strong signals can bury both. So the bins that the event lifted are turned back into
//! samples, without the others, and it is a click only if nearly all of it lies in one spot.

use super::fft;
use crate::median::median;
use holescan_rtl::TAPS;
use holescan_testbench::Sample;
use holescan_testbench::channelizer::Powers;
use num_complex::Complex32;
use std::f32::consts::PI;
use std::ops::Range;

/// A frame is looked into if its lift is this many deviations over the batch's usual one. Noise
/// gets there once in several thousand frames, which costs only time.
const SUSPECT_DEVIATIONS: f32 = 4.0;

/// With many bins that is a small lift, and a click under this one would cost no channel.
const LEAST_SUSPECT_LIFT: f32 = 0.1;

/// A bin is lifted if it and its neighbours within `LIFT_REACH` are this many times their level.
const LIFTED: f32 = 2.5;
const LIFT_REACH: usize = 2;

/// A click lifts at least this many bins, or its timing would be too blurred to judge.
const FEWEST_LIFTED: usize = 12;

/// They reach over this share of the band, which an audio passband in a wide file still does.
const LEAST_EXTENT: f32 = 0.125;

/// It is flat, so it lifts this share of the bins within that reach that are far under it.
const LEAST_FLATNESS: f32 = 0.8;

/// A click's energy lies within this many samples of its peak.
const CLICK_REACH: usize = 4;

/// The least share of it that does, against a perfect impulse in the same bins. Two clicks in one
/// frame leave each a half; the six pulses of a Mode A reply, a third at most.
const LEAST_CONCENTRATION: f32 = 0.42;

/// A power up to this many times the click's and the bin's own is put down to the click.
const EXPLAINED: f32 = 6.0;

/// Finds clicks in batches of frames.
pub(super) struct Declicker {
    points: usize,
    /// A Hann window on a frame's samples, once it has been needed.
    window: Vec<f32>,
}

impl Declicker {
    pub(super) fn new(points: usize) -> Self {
        Self { points, window: Vec::new() }
    }

    /// Replaces the power of clicks with each bin's usual one, and returns how many there were.
    /// `lifts` has one for each frame that `samples` make, and `recent` each bin's recent mean.
    pub(super) fn remove(
        &mut self,
        powers: &mut [Powers],
        lifts: &[f32],
        recent: &[f32],
        samples: &[Sample],
        real: bool,
    ) -> u64 {
        let bins = if real { self.points / 2..self.points } else { 0..self.points };
        let rise = (SUSPECT_DEVIATIONS / (bins.len() as f32).sqrt()).max(LEAST_SUSPECT_LIFT);
        let limit = (1.0 + rise) * median(lifts.iter().map(|&lift| lift.into())) as f32;
        let (mut clicks, mut first) = (0, 0);
        for run in lifts.chunk_by(|a, b| (*a > limit) == (*b > limit)) {
            let frames = first..first + run.len();
            first = frames.end;
            // The filter spreads a click over no more frames than it has taps.
            if run[0] <= limit || run.len() > TAPS {
                continue;
            }
            let calm = Vec::from_iter((0..lifts.len()).filter(|&frame| lifts[frame] <= limit));
            let usual = |(bin, &recent): (&Powers, &f32)| {
                let mean = calm.iter().map(|&frame| bin[frame]).sum::<f32>() / calm.len() as f32;
                if calm.len() > TAPS { mean.max(1.0) } else { recent }
            };
            let usual = Vec::from_iter(powers.iter().zip(recent).map(usual));
            let loudest = frames.clone().max_by(|&a, &b| lifts[a].total_cmp(&lifts[b]));
            let loudest = loudest.unwrap_or(frames.start);
            let Some(lifted) = lifted_bins(powers, &usual, loudest, &bins) else { continue };
            let window = &samples[loudest * self.points..][..TAPS * self.points];
            if self.concentration(window, &lifted) >= LEAST_CONCENTRATION {
                for frame in frames.start.saturating_sub(1)..lifts.len().min(frames.end + 1) {
                    repair(powers, &usual, frame, &lifted);
                }
                clicks += 1;
            }
        }
        clicks
    }

    /// How nearly the lifted bins of a frame's samples are one impulse: 1 if they are.
    fn concentration(&mut self, samples: &[Sample], lifted: &[(usize, f32)]) -> f32 {
        let length = samples.len();
        if self.window.is_empty() {
            let hann = |at: usize| (PI * at as f32 / length as f32).sin().powi(2);
            self.window = (0..length).map(hann).collect();
        }
        let weighted = |(sample, weight): (&Sample, &f32)| {
            Complex32::new(sample.i.into(), sample.q.into()) * weight
        };
        let mut lines = Vec::from_iter(samples.iter().zip(&self.window).map(weighted));
        fft::forward(&mut lines);
        let (mut event, mut impulse) =
            (vec![Complex32::ZERO; length], vec![Complex32::ZERO; length]);
        for &(bin, weight) in lifted {
            let first = TAPS * (bin + self.points / 2) - TAPS / 2;
            for line in (first..first + TAPS).map(|line| line % length) {
                event[line] = lines[line] * weight;
                impulse[line] = event[line].norm().into();
            }
        }
        let [event, impulse] = [event, impulse].map(|mut lines| {
            fft::inverse(&mut lines);
            let power = |at: usize| lines[at % length].norm_sqr();
            let peak = (0..length).max_by(|&a, &b| power(a).total_cmp(&power(b))).unwrap_or(0);
            (length + peak - CLICK_REACH..=length + peak + CLICK_REACH).map(power).sum::<f32>()
        });
        event / impulse
    }
}

/// The bins that a frame lifts, if they are spread as a click's are, each with a weight that keeps
/// the noisy ones from drowning the others.
fn lifted_bins(
    powers: &[Powers],
    usual: &[f32],
    frame: usize,
    bins: &Range<usize>,
) -> Option<Vec<(usize, f32)>> {
    let rises = Vec::from_iter(bins.clone().map(|bin| powers[bin][frame] / usual[bin]));
    let is_lifted = |&bin: &usize| {
        let at = bin - bins.start;
        let near = &rises[at.saturating_sub(LIFT_REACH)..rises.len().min(at + LIFT_REACH + 1)];
        rises[at] > 1.0 && near.iter().sum::<f32>() >= LIFTED * near.len() as f32
    };
    let lifted = Vec::from_iter(bins.clone().filter(is_lifted));
    let extent = *lifted.first()?..*lifted.last()? + 1;
    if lifted.len() < FEWEST_LIFTED || (extent.len() as f32) < LEAST_EXTENT * bins.len() as f32 {
        return None;
    }
    let level = median(lifted.iter().map(|&bin| powers[bin][frame].into())) as f32;
    // Chance lifts a few bins anywhere, so the reach is that of all but the outermost.
    let inner = lifted[lifted.len() / 10]..=lifted[lifted.len() - 1 - lifted.len() / 10];
    let quiet = inner.filter(|&bin| 2.0 * usual[bin] < level);
    let hit = quiet.clone().filter(|bin| lifted.binary_search(bin).is_ok()).count();
    let weigh = |&bin: &usize| (bin, (usual[bin] + level).sqrt().recip());
    (hit as f32 >= LEAST_FLATNESS * quiet.count() as f32)
        .then(|| lifted.iter().map(weigh).collect())
}

/// What stands far above the click is left, since it is a signal.
fn repair(powers: &mut [Powers], usual: &[f32], frame: usize, lifted: &[(usize, f32)]) {
    let excess = |&(bin, _): &(usize, f32)| f64::from(powers[bin][frame] - usual[bin]);
    let level = median(lifted.iter().map(excess)).max(0.0) as f32;
    for (bin, &usual) in powers.iter_mut().zip(usual) {
        if level > usual / 8.0 && bin[frame] <= EXPLAINED * (level + usual) {
            bin[frame] = usual;
        }
    }
}
