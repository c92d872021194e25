//! What receivers are like, as the prices of a floor's changes.
//!
//! A receiver's response is level, or a gentle dome, in the middle. It falls toward the edges,
//! perhaps into a stop band, and there it is level again. With I/Q samples it is nearly always the
//! same on both sides of DC, give or take a tilt. Prices are rough log-odds, fitted on random scenes
//! by `scripts/bench.sh scenes`.

use super::path::CHANGE_COST;
use super::quiet::{CELLS, Cell};
use super::reading::{Level, Prices, Slope, Step};
use std::ops::Range;

/// Tilts that are tried, in dB across the band, and the price of each dB.
const TILTS_DB: [f32; 5] = [0.0, -2.5, 2.5, -5.0, 5.0];
const TILT: f32 = 0.5;

/// The price of an I/Q receiver whose two sides differ by more than a tilt.
const LOPSIDED: f32 = 6.0;

/// For each dB of a change in the passband, and of one that follows the slope of a dome.
const RIPPLE: f32 = 1.5;
const DOME: f32 = 0.3;

/// For each dB of a rise toward the band's edge, which few receivers have.
const RISE: f32 = 4.0;

/// Where the spectrum is not folded, a change serves one side and has this share of the price. A
/// gentle slope that is no dome's has the price `TILTING` for each dB.
const ONE_SIDED: f32 = 0.7;
const TILTING: f32 = 0.8;

/// The deepest dome at the band's edge: a little more than a CIC decimator's droop.
const DOME_DB: f64 = 12.0;

/// Where the spectrum is not folded, one step in so many may slope at the price of a dome.
const SLOPING_STEPS: usize = 4;

/// A skirt's dB costs a little more than one signal's, and so less than two that match.
const SKIRT: f32 = 1.25 * CHANGE_COST;
const ONE_SIDED_SKIRT: f32 = 0.63 * SKIRT;

/// For a step at which a skirt is level. Real samples have no second side to bear a skirt out.
const LEVEL_SKIRT: f32 = 0.25;
const REAL_LEVEL_SKIRT: f32 = 0.5;

/// For each level that a signal covers in a stop band, which it must be very strong to do.
const STOPPED_SIGNAL: f32 = 0.3;

/// To begin a skirt. Inside `USUAL_EDGE` it is dearer, since few receivers waste so much of their rate.
const EDGE: f32 = 2.0;
const USUAL_EDGE: f64 = 0.25;
const NARROW_EDGE: f64 = 3.0;

/// For each dB of slope in a stop band: near the passband, where a skirt's tail dies away, and
/// beyond `SECOND_FALL`, where a fall is more likely the receiver's own, past the end of a signal.
const TAIL: f32 = 0.5;
const SECOND_FALL_PRICE: f32 = 4.0;
const SECOND_FALL: f64 = 0.32;

/// A notch at DC reaches at most this far, and has this price.
const NOTCH_REACH: f64 = 0.015;
const NOTCH: f32 = 5.0;

/// Beyond this the band is nearly always rolling off, so it is poor evidence of the passband's floor:
/// the price of taking it so, for the whole sample rate further out.
pub(super) const TRUSTED: f64 = 0.42;
const UNTRUSTED: f64 = 150.0;

/// Within a stated passband, a skirt may lie only in this share of it at each end.
const STATED_SKIRT: f64 = 0.1;

/// The cells laid out in a row, for one kind of receiver.
pub(super) struct Row {
    pub(super) steps: Vec<Step>,
    /// What that kind costs.
    pub(super) entry: f32,
    /// For each cell, its step and what was taken off its level.
    pub(super) places: Vec<(usize, f32)>,
}

/// A row for each kind of receiver that is considered. `passband` is in shares of the rate from DC.
pub(super) fn rows(
    cells: &[Cell],
    levels: &[Option<Level>],
    real: bool,
    passband: Option<&Range<f64>>,
) -> Vec<Row> {
    let band = Band { cells, levels, real, passband };
    let folded = TILTS_DB.into_iter().filter(|_| !real).map(|tilt_db| band.folded(tilt_db));
    folded.chain([band.unfolded()]).collect()
}

struct Band<'a> {
    cells: &'a [Cell],
    levels: &'a [Option<Level>],
    real: bool,
    passband: Option<&'a Range<f64>>,
}

impl Band<'_> {
    /// From DC outward, with both sides in each step. The floor pays once for a change that they
    /// share, and signals twice.
    fn folded(&self, tilt_db: f32) -> Row {
        let half = self.cells.len() / 2;
        let tilted_db = |at: usize| tilt_db * self.cells[at].offset as f32;
        let level = |at: usize| Some(self.levels[at]?.lowered(tilted_db(at)));
        let dome_levels =
            |at: usize| (4.0 * DOME_DB * (2.0 * self.cells[at].offset).powi(2)) as i32;
        let step = |index: usize| {
            let (below, above) = (half - 1 - index, half + index);
            let distance = self.cells[above].offset;
            let easy_levels = dome_levels(above) - dome_levels(above - 1);
            let prices = Prices {
                fall: Slope { price: RIPPLE, easy_price: DOME, easy_levels },
                passband_start: if distance <= NOTCH_REACH { NOTCH } else { f32::INFINITY },
                ..self.prices(distance, distance, 1.0)
            };
            let prices = self.within_passband(prices, &[-distance, distance]);
            Step { levels: [level(below), level(above)], prices }
        };
        let place = |at: usize| (if at < half { half - 1 - at } else { at - half }, tilted_db(at));
        Row {
            steps: (0..half).map(step).collect(),
            entry: TILT * tilt_db.abs(),
            places: (0..self.cells.len()).map(place).collect(),
        }
    }

    /// From the lowest frequency to the highest, for real samples or a passband that is off centre.
    fn unfolded(&self) -> Row {
        let step = |at: usize| {
            let offset = self.cells[at].offset;
            // Real samples have a band from DC up, and its filter may end anywhere.
            let (distance, edge_distance) = match self.real {
                true => ((2.0 * offset - 0.5).max(0.0), USUAL_EDGE),
                false => (offset.abs(), offset.abs()),
            };
            let usual = self.prices(distance, edge_distance, ONE_SIDED);
            let edge = |applies: bool| if applies { usual.passband_end } else { f32::INFINITY };
            let easy_levels = (at * usual.reach as usize).is_multiple_of(SLOPING_STEPS).into();
            let outward = Slope { easy_price: TILTING, easy_levels, ..usual.rise };
            let inward = Slope { easy_price: DOME, easy_levels, ..usual.fall };
            let inward = if self.real { outward } else { inward };
            let prices = Prices {
                rise: if offset < 0.0 { inward } else { outward },
                fall: if offset < 0.0 { outward } else { inward },
                stop: if self.real { TAIL / 2.0 } else { usual.stop },
                passband_start: edge(offset < if self.real { USUAL_EDGE } else { 0.0 }),
                passband_end: edge(offset > 0.0),
                ..usual
            };
            Step {
                levels: [self.levels[at], None],
                prices: self.within_passband(prices, &[offset]),
            }
        };
        Row {
            steps: (0..self.cells.len()).map(step).collect(),
            entry: if self.real { 0.0 } else { LOPSIDED },
            places: (0..self.cells.len()).map(|at| (at, 0.0)).collect(),
        }
    }

    /// The prices at a distance from the band's middle, if a change there is `share` of a folded one.
    fn prices(&self, distance: f64, edge_distance: f64, share: f32) -> Prices {
        let narrowness = (USUAL_EDGE / edge_distance).ln().max(0.0);
        Prices {
            rise: Slope::at(share * RISE),
            width: CELLS as f32 / (self.cells.len() + 2) as f32,
            fall: Slope::at(share * RIPPLE),
            reach: CELLS.div_ceil(self.cells.len() + 2) as i32,
            skirt: if share < 1.0 { ONE_SIDED_SKIRT } else { SKIRT },
            level_skirt: if self.real { REAL_LEVEL_SKIRT } else { share * LEVEL_SKIRT },
            stopped_signal: STOPPED_SIGNAL,
            stop: share * if distance < SECOND_FALL { TAIL } else { SECOND_FALL_PRICE },
            passband_start: f32::INFINITY,
            passband_end: EDGE + (NARROW_EDGE * narrowness.powi(2)) as f32,
            stop_band: 0.0,
            first_touch: (UNTRUSTED * (distance - TRUSTED).max(0.0)) as f32,
        }
    }

    /// A passband that was stated holds no stop band, and no more than the start of its skirts.
    fn within_passband(&self, prices: Prices, offsets: &[f64]) -> Prices {
        let Some(passband) = self.passband else { return prices };
        let skirt = STATED_SKIRT * (passband.end - passband.start);
        let inner = passband.start + skirt..passband.end - skirt;
        let is_outer = offsets.iter().all(|offset| !inner.contains(offset));
        let edge = |price: f32| if is_outer && price.is_finite() { EDGE } else { f32::INFINITY };
        Prices {
            passband_start: match offsets {
                [_, _] => f32::INFINITY,
                _ => edge(prices.passband_start),
            },
            passband_end: edge(prices.passband_end),
            level_skirt: 0.0,
            stop_band: f32::INFINITY,
            first_touch: 0.0,
            ..prices
        }
    }
}
