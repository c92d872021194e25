//! A sweep file's levels as a row of cells, with the marks of the tuner's hops taken out.

use super::droop::response;
use super::leakage::own_shares;
use super::notches::{Notch, notches};
use crate::floor::quiet::{Mean, Slot, lowest_level, slots};
use crate::floor::reading::Level;
use crate::spectrum::Spectrum;
use std::ops::Range;

/// The most cells, which keeps the paths' tables under 40 MB, and the most slots.
const MOST_CELLS: usize = 2048;
const MOST_SLOTS: usize = 1 << 16;

/// A patch has about as few readings as can prove a channel free, and a cell is at least that. Slots
/// are finer still, so that a hole shows though it lies across two cells. Were it averaged away,
/// the floor would be drawn over it, and under that floor its neighbours would pass.
const PATCH_READINGS: f64 = 20.0;
const SLOT_READINGS: f64 = 4.0;

/// However noisy the levels, a floor is not drawn through fewer cells than this.
const FEWEST_CELLS: usize = 8;

/// Where a sweep file's bins lie.
pub(crate) struct Geometry<'a> {
    pub(crate) bin_hz: f64,
    pub(crate) marks: &'a Marks,
    /// The bins in which the receiver hears.
    pub(crate) heard: Range<usize>,
}

/// What the hops have done to each bin.
pub(crate) struct Marks {
    /// Its share of the gain in the middle of its hop.
    pub(super) response: Vec<f64>,
    /// The share of its level that is not leakage, if strong signals leak far.
    own: Option<Vec<f64>>,
}

impl Marks {
    /// From the bins of each tuning, if the file shows them.
    pub(crate) fn new(spectrum: &Spectrum, hops: &[Range<usize>]) -> Self {
        Self { response: response(spectrum, hops), own: own_shares(spectrum, hops) }
    }

    /// Whether the levels were made with no window, and strong signals fill the quiet bins.
    pub(crate) fn has_leakage(&self) -> bool {
        self.own.is_some()
    }
}

/// The slots, with the hops' marks taken out.
pub(super) struct Row {
    pub(super) slots: Vec<Slot>,
    slot_hz: f64,
    /// The bins in a patch, and in a cell.
    pub(super) patch_bins: usize,
    pub(super) cell_bins: usize,
    /// Each slot's quiet level, as it would be in the middle of a hop. None if it says nothing of the floor.
    means: Vec<Option<Mean>>,
    notches: Vec<Notch>,
}

impl Row {
    pub(super) fn new(spectrum: &Spectrum, geometry: &Geometry<'_>, gains: &[f64]) -> Self {
        let (points, readings) =
            (spectrum.points, spectrum.frames() as f64 * spectrum.readings_per_bin);
        let bins_for =
            |wanted: f64| ((wanted / readings).ceil() as usize).min(points.div_ceil(FEWEST_CELLS));
        let slot_width = bins_for(SLOT_READINGS).max(points.div_ceil(MOST_SLOTS));
        let patch_bins = bins_for(PATCH_READINGS).next_multiple_of(slot_width);
        let cell_bins = patch_bins.max(points.div_ceil(MOST_CELLS).next_multiple_of(slot_width));
        let slots = slots(spectrum, gains, &geometry.heard, slot_width, 0..points);
        let Marks { response, own } = geometry.marks;
        let own_mean = |slot: &Slot| {
            let mean = |each: &Vec<f64>| {
                each[slot.bins.clone()].iter().sum::<f64>() / slot.bins.len() as f64
            };
            let (quiet, own) = (slot.quiet?, own.as_ref().map_or(1.0, mean));
            // What is left of a level is no less scattered than all of it was.
            Some(Mean {
                power: quiet.power * own / mean(response),
                readings: quiet.readings * own * own,
            })
        };
        let mut means = Vec::from_iter(slots.iter().map(own_mean));
        let heard_db = |slot: &Slot| {
            Some(
                Mean { power: slot.quiet?.power / response[slot.bins.start], ..slot.quiet? }
                    .level(),
            )
        };
        let slot_hz = geometry.bin_hz * slot_width as f64;
        let notches = notches(&Vec::from_iter(slots.iter().map(heard_db)), slot_hz);
        notches
            .iter()
            .filter(|notch| notch.is_dc)
            .for_each(|notch| means[notch.slots.clone()].fill(None));
        Self { slots, slot_hz, patch_bins, cell_bins, means, notches }
    }

    /// The level of each cell's quietest slots.
    pub(super) fn levels(&self) -> Vec<Option<Level>> {
        let cells = self.means.chunks(self.cell_bins / self.slots[0].bins.len());
        let quietest =
            |cell: &[Option<Mean>]| lowest_level(cell.iter().flatten().copied().collect(), 0);
        cells.map(|cell| quietest(cell).map(Mean::level)).collect()
    }

    /// The width of all that was measured.
    pub(super) fn measured_hz(&self) -> f64 {
        self.slot_hz * self.means.iter().flatten().count() as f64
    }

    /// The bins of each notch, and the level of what it is cut into.
    pub(super) fn notches(&self) -> impl Iterator<Item = (Range<usize>, f32)> {
        let bins = |slots: &Range<usize>| {
            self.slots[slots.start].bins.start..self.slots[slots.end - 1].bins.end
        };
        self.notches.iter().map(move |notch| (bins(&notch.slots), notch.shoulder_db))
    }
}
