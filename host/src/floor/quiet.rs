//! The level of each part of the band between its signals, in time and in frequency.

use super::reading::Level;
use crate::gamma::divergence;
use crate::sort::Sort;
use crate::spectrum::Spectrum;
use crate::units::decibels;
use std::ops::Range;

/// The cells across the band in which the floor's shape is sought. They resolve the steepest
/// digital filter, and the prices are fitted to this many.
pub(super) const CELLS: usize = 256;

/// A short input gets fewer cells, down to this many, so that each has `CELL_READINGS`.
const FEWEST_CELLS: usize = 32;
const CELL_READINGS: f64 = 48.0;

/// A slot has at least this many readings, which fix its level to 0.4 dB.
const SLOT_READINGS: f64 = 100.0;

/// Blocks are pooled into spans of at least this many readings, and at most `MOST_SPANS` of them.
/// Over shorter times real noise is not steady, and its lulls would pass for pauses.
const SPAN_READINGS: f64 = 16.0;
const MOST_SPANS: u64 = 24;

/// A pause shows the floor if it lasts this share of the input.
const LEAST_PAUSE: f64 = 0.1;

/// Values belong to one level if they are within this many deviations of it, or within 1 dB.
const SAME_DEVIATIONS: f64 = 3.0;
const SAME_SHARE: f64 = 0.26;

/// Low means are a level of their own if chance would give them less than once in e to this power.
const PAUSE_SURENESS: f64 = 15.0;

/// A receiver may give next to nothing as it starts: for this many samples, and no more than one
/// part in `START_SHARE` of the input.
const START_SAMPLES: u64 = 1 << 13;
const START_SHARE: u64 = 10;

/// The level of a slot whose noise rounds to nothing. It still shows that the others are signals.
const ROUNDED_AWAY: f64 = 0.01;

/// A mean power, and the independent readings that it is the mean of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mean {
    pub(super) power: f64,
    pub(super) readings: f64,
}

impl Mean {
    /// As a level for a floor to be drawn under.
    pub(super) fn level(self) -> Level {
        let deviation_db = decibels(1.0 + self.readings.sqrt().recip());
        Level::new(decibels(self.power) as f32, deviation_db as f32)
    }
}

/// One bin, or as few as give a good level.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub(super) bins: Range<usize>,
    /// Its level in its pauses, at a gain of 1. None if it was not measured.
    pub(super) quiet: Option<Mean>,
}

/// A run of slots. They lie alike on both sides of DC, whose own bin is in none.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub(super) bins: Range<usize>,
    /// From DC to its middle, as a share of the sample rate.
    pub(super) offset: f64,
    pub(super) slots: Vec<Slot>,
    /// The level of its quietest slots, so that one narrow hole in it is enough.
    pub(super) quiet: Option<Mean>,
    /// Its mean power over all the input, at a gain of 1. NaN if it was not measured.
    pub(super) power: f64,
}

/// The cells, in ascending order, given the gain in each block. Only the `heard` bins are measured.
pub(super) fn cells(spectrum: &Spectrum, gains: &[f64], heard: &Range<usize>) -> Vec<Cell> {
    let (points, half) = (spectrum.points, spectrum.points / 2);
    let readings = spectrum.frames() as f64 * spectrum.readings_per_bin;
    let bins_for = |wanted: f64| ((wanted / readings).ceil() as usize).next_power_of_two();
    let band = if spectrum.real { half } else { points };
    let width = bins_for(CELL_READINGS).min(band / FEWEST_CELLS).max(band / CELLS).max(1);
    let slot_width = bins_for(SLOT_READINGS).min(width);
    let cell = |start: usize| {
        let slots = slots(spectrum, gains, heard, slot_width, start..start + width);
        let quiet = lowest_level(slots.iter().filter_map(|slot| slot.quiet).collect(), 0);
        let offset = (start as f64 + (width - 1) as f64 / 2.0) / points as f64 - 0.5;
        let (bins, blocks) = (start..start + width, spectrum.blocks.iter().zip(gains));
        let energy: f64 =
            blocks.map(|(block, gain)| block.power(&bins) * block.frames as f64 / gain).sum();
        Cell { bins, offset, slots, quiet, power: energy / spectrum.frames() as f64 }
    };
    let each_side = (half - 1) / width;
    let below = (1..=each_side).rev().map(|at| half - at * width).filter(|_| !spectrum.real);
    below.chain((0..each_side).map(|at| half + 1 + at * width)).map(cell).collect()
}

/// Some bins as slots of a width, of which the last may be narrower.
pub(super) fn slots(
    spectrum: &Spectrum,
    gains: &[f64],
    heard: &Range<usize>,
    width: usize,
    bins: Range<usize>,
) -> Vec<Slot> {
    let (spans, end) = (spans(spectrum, width), bins.end);
    let slot = |start: usize| {
        let bins = start..end.min(start + width);
        let is_heard = heard.start <= bins.start && bins.end <= heard.end;
        let quiet = is_heard.then(|| quiet_level(spectrum, gains, &spans, &bins)).flatten();
        Slot { bins, quiet }
    };
    bins.step_by(width).map(slot).collect()
}

/// The blocks in which a receiver may have been starting, and giving next to nothing.
pub(super) fn start_up(spectrum: &Spectrum) -> usize {
    let frames = (START_SAMPLES / spectrum.points as u64).min(spectrum.frames() / START_SHARE);
    spectrum.blocks.partition_point(|block| block.end() <= frames && !spectrum.is_swept)
}

/// Runs of blocks.
fn spans(spectrum: &Spectrum, slot_width: usize) -> Vec<Range<usize>> {
    let enough = (SPAN_READINGS / (slot_width as f64 * spectrum.readings_per_bin)).ceil() as u64;
    let frames = enough.max(spectrum.frames() / MOST_SPANS);
    let (mut spans, mut first) = (Vec::<Range<usize>>::new(), start_up(spectrum));
    for (at, block) in spectrum.blocks.iter().enumerate().skip(first) {
        if block.end() - spectrum.blocks[first].start >= frames {
            spans.push(first..at + 1);
            first = at + 1;
        }
    }
    // What is left over joins the last.
    let start = spans.pop().map_or(first, |last| last.start);
    spans.push(start..spectrum.blocks.len());
    spans
}

fn quiet_level(
    spectrum: &Spectrum,
    gains: &[f64],
    spans: &[Range<usize>],
    bins: &Range<usize>,
) -> Option<Mean> {
    let span_mean = |span: &Range<usize>| {
        let blocks = spectrum.blocks[span.clone()].iter().zip(&gains[span.clone()]);
        pooled(blocks.filter_map(|(block, gain)| {
            let readings = (block.frames * bins.len() as u64) as f64 * spectrum.readings_per_bin;
            Some(Mean { power: block.power(bins) / gain, readings }).filter(|it| !it.power.is_nan())
        }))
    };
    let means = Vec::from_iter(spans.iter().filter_map(span_mean));
    // A stuck converter still leaves rounding errors in the bins, but the same in every frame.
    // A file's levels are the same because they were rounded.
    let is_stuck = !spectrum.is_swept
        && means.len() > 1
        && means.iter().all(|mean| mean.power == means[0].power);
    let skipped = (LEAST_PAUSE * means.len() as f64).round().max(1.0) as usize - 1;
    let quiet = lowest_level(means, skipped)?;
    Some(Mean { power: if is_stuck { 0.0 } else { quiet.power }.max(ROUNDED_AWAY), ..quiet })
}

/// The lowest level about which some of the means lie, once the `skipped` lowest have been passed
/// over. If all differ only by chance it is their plain mean, so it has no bias to correct.
pub(super) fn lowest_level(mut means: Vec<Mean>, skipped: usize) -> Option<Mean> {
    means.order_by_value(|it| it.power);
    let mut count = (skipped + 1).min(means.len());
    loop {
        let level = pooled(means[..count].iter().copied())?;
        let belongs = |mean: &&Mean| {
            let spread = SAME_DEVIATIONS * (mean.readings.recip() + level.readings.recip()).sqrt();
            mean.power <= level.power * (1.0 + spread.max(SAME_SHARE))
        };
        let more = means[count..].iter().take_while(belongs).count();
        // Among thousands of slots, some have a few means that are low by chance.
        let is_chance = means.get(count.midpoint(means.len())).is_some_and(|typical| {
            level.readings * divergence(level.power / typical.power) < PAUSE_SURENESS
        });
        if more == 0 && !is_chance {
            return Some(level);
        }
        count += more.max(1);
    }
}

fn pooled(means: impl Iterator<Item = Mean>) -> Option<Mean> {
    let (energy, readings) = means.fold((0.0, 0.0), |sums, mean| {
        (sums.0 + mean.power * mean.readings, sums.1 + mean.readings)
    });
    (readings > 0.0).then(|| Mean { power: energy / readings, readings })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;

    #[test]
    fn the_lowest_level_is_unbiased_on_noise_and_finds_a_pause() {
        let (mut rng, readings) = (StdRng::seed_from_u64(1), 16.0);
        let scatter = rand_distr::Gamma::new(readings, 1.0 / readings).unwrap();
        for (busy_spans, tolerance) in [(0, 0.02), (18, 0.04)] {
            let mut level = |_| {
                let power = |span| if span < busy_spans { 8.0 } else { 1.0 };
                let mean = |span| Mean { power: power(span) * rng.sample(scatter), readings };
                lowest_level((0..24).map(mean).collect(), 1).unwrap().power
            };
            let mean = (0..500).map(&mut level).sum::<f64>() / 500.0;
            approx::assert_abs_diff_eq!(mean, 1.0, epsilon = tolerance);
        }
    }
}
