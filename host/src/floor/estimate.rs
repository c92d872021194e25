//! From a spectrum to its floor.

use super::gain::{GainReference, without_gain};
use super::noise::NoiseTest;
use super::noise_floor::{NoiseFloor, Standing};
use super::quiet::{CELLS, Cell, cells};
use super::shape::shape;
use super::under::Under;
use crate::spectrum::Spectrum;
use crate::units::power_ratio;
use std::ops::Range;

/// Noise on both sides of up to this many other cells is tested as one stretch, since the ripple
/// of OFDM, or a spur, would otherwise cut it up.
const BRIDGED_CELLS: usize = 4;

/// A slot is tested only if its mean over all the input is within this many times its floor. Any
/// louder and it holds a signal that the other tests will see.
const QUIET: f64 = 2.0;

/// A stretch is too slight to stand against those that fail if they are this many times as wide.
const SLIGHT: usize = 4;

/// Estimates the floor. `passband`, if it is stated, is in shares of the sample rate from DC.
pub(crate) fn estimate(spectrum: &Spectrum, passband: Option<&Range<f64>>) -> NoiseFloor {
    // The test's long transform takes about as long as the reading, and does not depend on it.
    let (reading, test) = rayon::join(|| read(spectrum, passband), || NoiseTest::new(spectrum));
    let Some(mut reading) = reading else {
        return NoiseFloor::stated(vec![(0.0, Standing::Silent); spectrum.points]);
    };
    // Distortion is modulated like the signals that make it, but it is the receiver's floor.
    if !reading.gain.is_distorted(spectrum) {
        reading.refuse_what_is_not_noise(spectrum, &test);
    }
    reading.into_floor(spectrum.points)
}

/// For a board: the bins of the widest stretch that is taken for noise and has had no close-up.
/// None once one stretch has passed its close-ups, since that shows noise at the floor's level.
pub(crate) fn noise_to_test(
    spectrum: &Spectrum,
    passband: Option<&Range<f64>>,
) -> Option<Range<usize>> {
    let stretches = read(spectrum, passband)?.stretches(spectrum, &NoiseTest::new(spectrum));
    let passed = stretches.into_iter().filter(|it| !it.fails);
    let best = passed.max_by_key(|it| (it.has_close_up, it.cells.len()))?;
    (!best.has_close_up).then_some(best.bins)
}

/// The floor before it is tested. None if nothing was measured.
fn read(spectrum: &Spectrum, passband: Option<&Range<f64>>) -> Option<Reading> {
    let bin = |offset: f64| ((offset + 0.5) * spectrum.points as f64).ceil() as usize;
    let heard = passband.map_or(0..spectrum.points, |band| bin(band.start)..bin(band.end));
    let read = |gains: &[f64]| {
        let cells = cells(spectrum, gains, &heard);
        let (unders, level_db) = shape(&cells, spectrum.real, passband)?;
        let passed = cells.iter().zip(&unders).filter(|(_, it)| it.standing <= Standing::Ambiguous);
        let slots = passed.flat_map(|(cell, under)| {
            cell.slots.iter().map(|slot| (slot, power_ratio(under.likely_db.into())))
        });
        let gain = GainReference::new(spectrum, slots);
        Some(Reading { cells, unders, level_db, gain })
    };
    without_gain(spectrum, read, |it| it.gain.gains(spectrum))
}

/// The floor, cell by cell.
struct Reading {
    cells: Vec<Cell>,
    unders: Vec<Under>,
    level_db: f32,
    gain: GainReference,
}

/// Cells that are taken for noise, and are tested as one.
struct Stretch {
    cells: Vec<usize>,
    /// From the first cell's to the last one's.
    bins: Range<usize>,
    /// It is plainly not noise.
    fails: bool,
    has_close_up: bool,
}

impl Reading {
    fn stretches(&self, spectrum: &Spectrum, test: &NoiseTest<'_>) -> Vec<Stretch> {
        let noise = Vec::from_iter((0..self.cells.len()).filter(|&at| self.unders[at].is_noise()));
        let bridged = (BRIDGED_CELLS * self.cells.len()).div_ceil(CELLS);
        let stretches = noise.chunk_by(|a, b| b - a <= bridged + 1);
        let gain = self.gain.gains(spectrum).mean;
        let quiet_bins = |stretch: &[usize]| {
            let quiet = stretch.iter().flat_map(|&at| {
                let most = QUIET * gain * power_ratio(self.unders[at].likely_db.into());
                let slots = self.cells[at].slots.iter().map(|slot| slot.bins.clone());
                slots.filter(move |bins| {
                    spectrum.mean_power(bins).is_some_and(|power| power <= most)
                })
            });
            Vec::from_iter(quiet)
        };
        let all = quiet_bins(&noise);
        let suspected = !all.is_empty() && test.has_kurtosis(&all, false);
        let is_one_signal =
            stretches.clone().count() > 1 && !all.is_empty() && test.is_one_signal(&all);
        let tested = |cells: &[usize]| {
            let quiet = quiet_bins(cells);
            let bins = self.cells[cells[0]].bins.start..self.cells[cells[cells.len() - 1]].bins.end;
            Stretch {
                cells: cells.to_vec(),
                fails: is_one_signal || !quiet.is_empty() && test.refuses(&quiet, suspected),
                has_close_up: spectrum.close_ups.iter().any(|it| it.is_of(&bins, spectrum.points)),
                bins,
            }
        };
        stretches.map(tested).collect()
    }

    /// A stretch that fails takes only itself out. But if most of the supposed noise fails, the
    /// rest is at the level of a signal too. So it is on a board, if all that had close-ups fail.
    fn refuse_what_is_not_noise(&mut self, spectrum: &Spectrum, test: &NoiseTest<'_>) {
        let stretches = self.stretches(spectrum, test);
        let all: usize = stretches.iter().map(|it| it.cells.len()).sum();
        let failed: usize = stretches.iter().filter(|it| it.fails).map(|it| it.cells.len()).sum();
        let is_slight = |it: &Stretch| 2 * failed > all && SLIGHT * it.cells.len() < failed;
        let mut seen = stretches.iter().filter(|it| it.has_close_up).peekable();
        let all_seen_fail = seen.peek().is_some() && seen.all(|it| it.fails);
        for Stretch { cells, .. } in
            stretches.iter().filter(|it| it.fails || is_slight(it) || all_seen_fail)
        {
            let unders = self.unders[cells[0]..=cells[cells.len() - 1]].iter_mut();
            unders.for_each(|under| under.standing = under.standing.max(Standing::NotNoise));
        }
    }

    fn into_floor(self, points: usize) -> NoiseFloor {
        let under = |bin: usize| {
            let at = self.cells.partition_point(|cell| cell.bins.end <= bin);
            self.unders[at.min(self.cells.len() - 1)]
        };
        let power = |db: f32| power_ratio(db.into());
        let measured = |cell: &Cell| Some((cell.bins.start.midpoint(cell.bins.end), cell.quiet?));
        NoiseFloor {
            likely: (0..points).map(|bin| power(under(bin).likely_db)).collect(),
            lowest: (0..points).map(|bin| power(under(bin).lowest_db)).collect(),
            response: (0..points).map(|bin| power(under(bin).response_db)).collect(),
            standing: (0..points).map(|bin| under(bin).standing).collect(),
            level: power(self.level_db),
            cells: self.cells.iter().filter_map(measured).collect(),
            gain: Some(self.gain),
        }
    }
}
