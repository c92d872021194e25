//! How the receiver's gain moved.
//!
//! When all the noise rises, that is gain or else a signal across the whole band. Gain lifts the
//! steady signals too, and a new signal hardly does. Without them to tell, the lower level stands,
//! and only a slow drift from it is put down to gain.

use super::gain_history::Gains;
use super::quiet::{Slot, start_up};
use crate::median::{median, quantile};
use crate::spectrum::{Block, Spectrum};
use std::ops::Range;

/// If the gain moved by more than this factor (1 dB), the levels are taken again without it.
const STEADY_GAIN: f64 = 1.26;

/// A steady signal is at least this many times the floor: 6 dB.
const STEADY_SIGNAL: f64 = 4.0;

/// A slot is noise up to this many times the floor: 2 dB.
const NOISE: f64 = 1.6;

/// The noise is read in this many groups of slots and the middle one is taken, so that a signal in
/// some of them does not count. Each has at least `GROUP_READINGS` in a block.
const GROUPS: usize = 16;
const GROUP_READINGS: f64 = 24.0;

/// The most slots of either kind that are read. More would add time and no accuracy.
const MOST_SLOTS: usize = 1024;

/// Drift that needs no steady signal to bear it out: 4 dB in all, at up to 5 dB over the input's
/// length. Receivers drift by less as they warm up, and a signal at the default `min_snr` adds 7.
const MOST_DRIFT: f64 = 2.5;
const DRIFT_RATE: f64 = 3.2;

/// Steady signals bear out the noise's gain if theirs is within this factor: 1.5 dB.
const AGREEMENT: f64 = 1.4;

/// A higher gain lasts at least this share of the input, or half of it at either end.
const LASTING_SHARE: f64 = 0.06;

/// A lull is less than this factor (5 dB) under the level that `LULL_SHARE` of the blocks are under.
const LULL: f64 = 3.2;
const LULL_SHARE: f64 = 0.2;

/// At least this share of the slots at the floor are taken to hold nothing else.
const CALM_SHARE: f64 = 0.1;

/// Noise that comes and goes with strong signals is the receiver's own distortion, if it is at most
/// `MOST_DISTORTION` times the floor (12 dB), and the band's power is `DISTORTING` times its own
/// (13 dB, as when a converter clips hard) and has risen by `DISTORTING_RISE` times as much.
const MOST_DISTORTION: f64 = 16.0;
const DISTORTING: f64 = 20.0;
const DISTORTING_RISE: f64 = 5.0;

/// A receiver is distorting if that raises its noise in this share of the blocks.
const DISTORTED_SHARE: f64 = 0.1;

/// Chance moves a block's noise by up to three deviations of a median, which are four of a mean.
const CHANCE_DEVIATIONS: f64 = 4.0;

/// Levels are divided by the gain, which a dropout would make zero.
const LEAST_GAIN: f64 = 1e-9;

/// Reads a floor from levels that are divided by each block's gain. The gain is known only from a
/// floor, so `read` is first given a steady one, and then, if that floor shows it to have moved, the
/// true one.
pub(super) fn without_gain<F>(
    spectrum: &Spectrum,
    read: impl Fn(&[f64]) -> Option<F>,
    gains_of: impl FnOnce(&F) -> Gains,
) -> Option<F> {
    let steady = Gains::steady(spectrum);
    let first = read(&steady)?;
    let gains = gains_of(&first);
    if gains.iter().all(|gain| (STEADY_GAIN.recip()..STEADY_GAIN).contains(gain)) {
        return Some(first);
    }
    // A sweep file's floor takes tens of megabytes.
    drop(first);
    read(&gains).or_else(|| read(&steady))
}

/// Some slots, and the sum of their quiet levels.
#[derive(Clone, Debug)]
struct Group {
    slots: Vec<Range<usize>>,
    power: f64,
}

impl Group {
    fn of<'a>(slots: impl IntoIterator<Item = &'a (Range<usize>, f64)>) -> Self {
        let (slots, powers): (_, Vec<f64>) = slots.into_iter().cloned().unzip();
        Self { slots, power: powers.iter().sum() }
    }

    /// Its power in a block, as a multiple of its quiet level. None if it was not measured.
    fn rise(&self, block: &Block) -> Option<f64> {
        let power: f64 = self.slots.iter().map(|bins| block.power(bins)).sum();
        Some(power / self.power).filter(|rise| !rise.is_nan())
    }
}

/// The parts of the passband by which the gain is followed.
#[derive(Clone, Debug)]
pub(super) struct GainReference {
    noise: Vec<Group>,
    /// Each steady signal, and how many times the floor it is.
    signals: Vec<(Group, f64)>,
    noise_bins: usize,
    /// The passband, and the mean floor of its bins.
    passband: (Range<usize>, f64),
}

impl GainReference {
    /// From the slots in the passband, in ascending order and each with its floor.
    pub(super) fn new<'a>(
        spectrum: &Spectrum,
        slots: impl Iterator<Item = (&'a Slot, f64)>,
    ) -> Self {
        let slots =
            slots.filter_map(|(slot, floor)| Some((slot.bins.clone(), slot.quiet?.power, floor)));
        let slots = Vec::from_iter(slots);
        let noise = slots.iter().filter(|(_, power, floor)| *power <= NOISE * floor);
        // One that is quiet only in the pauses of a signal is louder on the whole than the others.
        let loudness =
            |(bins, power, _): &(_, f64, f64)| spectrum.mean_power(bins).unwrap_or(0.0) / power;
        let calmest = quantile(noise.clone().map(loudness), CALM_SHARE);
        let noise = noise.filter(|slot| loudness(slot) <= AGREEMENT * calmest);
        let stride = noise.clone().count().div_ceil(MOST_SLOTS).max(1);
        let noise = Vec::from_iter(noise.step_by(stride).map(|slot| (slot.0.clone(), slot.1)));
        let noise_bins: usize = noise.iter().map(|(bins, _)| bins.len()).sum();
        let block_frames = spectrum.frames() as f64 / spectrum.blocks.len() as f64;
        let groups = (noise_bins as f64 * block_frames / GROUP_READINGS) as usize;
        let size = noise.len().div_ceil(groups.clamp(1, GROUPS)).max(1);

        let is_signal = |(_, power, floor): &(_, f64, f64)| *power >= STEADY_SIGNAL * floor;
        let runs =
            slots.chunk_by(|a, b| is_signal(a) && is_signal(b)).filter(|run| is_signal(&run[0]));
        let signal = |run: &[(Range<usize>, f64, f64)]| {
            let group = Group::of(&Vec::from_iter(run.iter().map(|slot| (slot.0.clone(), slot.1))));
            let height = group.power / run.iter().map(|slot| slot.2).sum::<f64>();
            (group, height)
        };
        let pieces = runs.flat_map(|run| run.chunks(slots.len().div_ceil(GROUPS)));
        let stride = pieces.clone().map(<[_]>::len).sum::<usize>().div_ceil(MOST_SLOTS).max(1);
        Self {
            noise: noise.chunks(size).map(Group::of).collect(),
            signals: pieces.step_by(stride).map(signal).collect(),
            noise_bins,
            passband: (
                slots
                    .first()
                    .zip(slots.last())
                    .map_or(0..0, |(first, last)| first.0.start..last.0.end),
                slots.iter().map(|slot| slot.2).sum::<f64>() / slots.len() as f64,
            ),
        }
    }

    /// The noise in each block, as a multiple of its floor.
    pub(super) fn rises(&self, spectrum: &Spectrum) -> Vec<f64> {
        let rise = |block: &Block| median(self.noise.iter().filter_map(|group| group.rise(block)));
        let starting = start_up(spectrum);
        let rise = |(at, block)| match rise(block) {
            rise if at < starting || rise.is_nan() => rise.max(1.0),
            rise => rise,
        };
        spectrum.blocks.iter().enumerate().map(rise).collect()
    }

    /// The gain in each block, against that at which the floor was estimated.
    pub(super) fn gains(&self, spectrum: &Spectrum) -> Gains {
        let course = self.course(spectrum);
        let (drifted, distorted) = (course.drifted(), self.distorted(&course));
        let borne_out = lasting(course.blocks, &self.borne_out(&course));
        let gain = |at: usize| {
            let gain = course.rises[at].min(drifted[at].max(borne_out[at]).max(distorted[at]));
            // What chance alone could have made of a steady gain is left at that.
            let chance = self.chance(spectrum, &course.blocks[at]);
            if (chance.recip()..chance).contains(&gain) { 1.0 } else { gain.max(LEAST_GAIN) }
        };
        Gains::new(spectrum, (0..course.blocks.len()).map(gain).collect())
    }

    /// Whether the noise often comes and goes with strong signals.
    pub(super) fn is_distorted(&self, spectrum: &Spectrum) -> bool {
        let course = self.course(spectrum);
        let blocks = self.distorted(&course).into_iter().zip(&course.rises);
        let count =
            blocks.filter(|(most, rise)| (NOISE * course.base..=*most).contains(rise)).count();
        count as f64 >= DISTORTED_SHARE * course.blocks.len() as f64
    }

    /// The factor by which chance may move a block's noise.
    fn chance(&self, spectrum: &Spectrum, block: &Block) -> f64 {
        let readings =
            (block.frames * self.noise_bins.max(1) as u64) as f64 * spectrum.readings_per_bin;
        1.0 + CHANCE_DEVIATIONS / readings.sqrt()
    }

    fn course<'a>(&self, spectrum: &'a Spectrum) -> Course<'a> {
        let (blocks, rises) = (&spectrum.blocks, self.rises(spectrum));
        // Real noise has its lulls. Only a deep one shows that a signal was on for the rest.
        let usual = quantile(rises.iter().copied(), LULL_SHARE);
        let ceilings =
            blocks.iter().zip(&rises).map(|(block, rise)| rise * self.chance(spectrum, block));
        let ceilings =
            Vec::from_iter(ceilings.map(|it| if it * LULL > usual { it.max(usual) } else { it }));
        let least = ceilings.iter().copied().fold(f64::INFINITY, f64::min);
        let calm = Vec::from_iter((0..blocks.len()).filter(|&at| rises[at] <= least * AGREEMENT));
        let base = median(calm.iter().map(|&at| rises[at]));
        Course { blocks, rises, ceilings, calm, base }
    }

    /// For each block, the gain that the steady signals bear out.
    fn borne_out(&self, Course { blocks, rises, calm, base, .. }: &Course<'_>) -> Vec<f64> {
        // Each steady signal's level, and its height over the noise, when the noise is lowest.
        let signals = self.signals.iter().filter_map(|(group, height)| {
            let rise = median(calm.iter().filter_map(|&at| group.rise(&blocks[at])));
            let height = height * rise / base;
            (height >= STEADY_SIGNAL / AGREEMENT).then_some((group, rise, height))
        });
        let signals = Vec::from_iter(signals);
        let borne_out = |(block, &rise): (&Block, &f64)| {
            // With a gain g and a new signal s, the noise rises by g + s and a signal by g + s / height.
            let told = |&(group, calm_rise, height): &(&Group, f64, f64)| {
                Some((group.rise(block)? / calm_rise * height - rise / base) / (height - 1.0))
            };
            let told = base * median(signals.iter().filter_map(told));
            if told * AGREEMENT >= rise { rise } else { told.max(0.0) }
        };
        blocks.iter().zip(rises).map(borne_out).collect()
    }

    /// For each block, the rise that the receiver's own distortion could explain.
    fn distorted(&self, Course { blocks, rises, calm, base, .. }: &Course<'_>) -> Vec<f64> {
        let (bins, floor) = &self.passband;
        let totals = Vec::from_iter(blocks.iter().map(|block| block.power(bins) / floor));
        let calm_total = median(calm.iter().map(|&at| totals[at]));
        let distorted = |at: usize| {
            let (total, rise) = (totals[at], rises[at]);
            let added = DISTORTING_RISE * (rise - base);
            // Strong signals splatter most as they come on or go off.
            let near = &totals[at.saturating_sub(2)..totals.len().min(at + 3)];
            let has_risen = total - calm_total >= added.max(calm_total / 4.0)
                || near.iter().any(|&other| total - other >= added.max(other));
            if has_risen && total >= DISTORTING * rise { MOST_DISTORTION * base } else { 0.0 }
        };
        (0..blocks.len()).map(distorted).collect()
    }
}

/// The noise through time, as a multiple of its floor.
struct Course<'a> {
    blocks: &'a [Block],
    rises: Vec<f64>,
    /// The most that each may truly be, given chance and lulls.
    ceilings: Vec<f64>,
    /// The blocks in which it is lowest, and its level in them.
    calm: Vec<usize>,
    base: f64,
}

impl Course<'_> {
    /// For each block, the most that the gain could have drifted to from any other.
    fn drifted(&self) -> Vec<f64> {
        let frames = self.blocks.last().map_or(1, Block::end);
        let time = |block: &Block| (block.start + block.end()) as f64 / (2 * frames) as f64;
        let most = MOST_DRIFT * self.ceilings.iter().copied().fold(f64::INFINITY, f64::min);
        let drifted = |block: &Block| {
            let from = |(other, ceiling): (&Block, &f64)| {
                ceiling * DRIFT_RATE.powf((time(block) - time(other)).abs())
            };
            self.blocks.iter().zip(&self.ceilings).map(from).fold(most, f64::min)
        };
        self.blocks.iter().map(drifted).collect()
    }
}

/// The gains, less any rise that is soon over. Gain moves seldom; what keeps rising and falling is
/// packets, whose own peaks may have passed for steady signals.
fn lasting(blocks: &[Block], gains: &[f64]) -> Vec<f64> {
    let reach = (LASTING_SHARE / 2.0 * blocks.last().map_or(0, Block::end) as f64) as u64;
    let near = |values: &[f64], at: usize, pick: fn(f64, f64) -> f64| {
        let first = blocks.partition_point(|block| block.end() + reach <= blocks[at].start);
        let end = blocks.partition_point(|block| block.start < blocks[at].end() + reach);
        values[first..end].iter().copied().fold(values[at], pick)
    };
    let least = Vec::from_iter((0..gains.len()).map(|at| near(gains, at, f64::min)));
    (0..gains.len()).map(|at| near(&least, at, f64::max)).collect()
}
