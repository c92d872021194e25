//! From a sweep file's spectrum to its floor.

use super::row::{Geometry, Marks, Row};
use crate::floor::gain::{GainReference, without_gain};
use crate::floor::gap::file_has_gap;
use crate::floor::levels::{WALL_DB, described};
use crate::floor::noise_floor::{NoiseFloor, Standing};
use crate::floor::path::Paths;
use crate::floor::quiet::CELLS;
use crate::floor::reading::{LEVEL_DB, Level, Outlook, Prices, Step};
use crate::floor::shape::PERHAPS_DEAF_DB;
use crate::floor::sweep::{SLOPE_DB_PER_HZ, sloping};
use crate::floor::under::RIPPLE_DB;
use crate::median::{median, quantile};
use crate::spectrum::Spectrum;
use crate::units::{decibels, power_ratio};
use std::ops::Range;

/// A signal pays for each stretch of this width as it does for a cell of one tuning, unless the whole
/// file would then count for less than a tuning.
const PRICED_HZ: f64 = 1e6;

/// Dips between a tuner's hops, or at their DC, pull the path this far under the rest of the noise.
const DIP_DB: f32 = 4.0;

/// A file with no signal over its floor may lie inside one. It is taken to if it is no wider than an
/// FM station, or no wider than a TV channel and less level than noise, by `UNEVEN_DB`.
const STATION_HZ: f64 = 300e3;
const TV_HZ: f64 = 8e6;
const UNEVEN_DB: f32 = 1.5;

/// The floor of a sweep file, and what there is to say against it.
pub(crate) struct TraceFloor {
    pub(crate) floor: NoiseFloor,
    /// For each bin, whether it lies at the floor for all of the time.
    pub(crate) is_noise: Vec<bool>,
    /// The quietest levels do not stand apart from the rest, as holes would.
    pub(crate) lacks_gap: bool,
    /// The whole file may be one signal.
    pub(crate) may_be_signal: bool,
    /// The bins of each notch, and the level of what it is cut into.
    notches: Vec<(Range<usize>, f32)>,
}

impl TraceFloor {
    /// None if no bin was measured.
    pub(crate) fn new(spectrum: &Spectrum, geometry: &Geometry<'_>) -> Option<Self> {
        let read = |gains: &[f64]| Self::read(spectrum, geometry, gains);
        without_gain(spectrum, read, |read| read.floor.gains(spectrum))
    }

    /// The floor to test against: this one, or one of a `stated` power in the middle of a hop. Under
    /// either, a notch in a signal is no hole.
    pub(crate) fn settled(self, marks: &Marks, stated: Option<f64>) -> NoiseFloor {
        let mut floor = match stated {
            Some(power) => NoiseFloor::stated(
                marks.response.iter().map(|it| it * power).zip(self.floor.standing),
            ),
            None => self.floor,
        };
        for (bins, shoulder_db) in self.notches {
            let floor_db = decibels(floor.likely[bins.start] / marks.response[bins.start]);
            if shoulder_db >= floor_db as f32 + WALL_DB {
                floor.standing[bins].iter_mut().for_each(|it| *it = Standing::Ambiguous.max(*it));
            }
        }
        floor
    }

    fn read(spectrum: &Spectrum, geometry: &Geometry<'_>, gains: &[f64]) -> Option<Self> {
        let (row, response) = (Row::new(spectrum, geometry, gains), &geometry.marks.response);
        let levels = described(row.levels());
        let [path_db, lowest_db] = paths_db(&levels, geometry.bin_hz * row.cell_bins as f64)?;
        let heights = Heights::new(&levels, &path_db);

        let by_bin = |cell_db: &dyn Fn(usize) -> f32| {
            let cells = response.chunks(row.cell_bins).enumerate();
            let cells = cells.map(|(cell, response)| (power_ratio(cell_db(cell).into()), response));
            Vec::from_iter(
                cells.flat_map(|(power, response)| response.iter().map(move |it| it * power)),
            )
        };
        let likely = by_bin(&|cell| path_db[cell] + heights.ripple_db);
        let lowest = by_bin(&|cell| lowest_db[cell].min(path_db[cell] + heights.ripple_db));
        let gain = GainReference::new(
            spectrum,
            row.slots.iter().map(|slot| (slot, likely[slot.bins.start])),
        );

        let (points, mean_gain) = (spectrum.points, gain.gains(spectrum).mean);
        let loudness_db = |start: usize| {
            let power = spectrum.mean_power(&(start..points.min(start + row.patch_bins)));
            power.map_or(f32::NAN, |power| decibels(power / (mean_gain * likely[start])) as f32)
        };
        let loudness_db = Vec::from_iter((0..points).step_by(row.patch_bins).map(loudness_db));
        let is_noise = |bin: usize| {
            loudness_db[bin / row.patch_bins].abs() <= RIPPLE_DB + heights.deviation_db
        };
        let has_signal = loudness_db.iter().any(|&db| db >= WALL_DB + heights.deviation_db);
        let widest_signal_hz = if heights.are_uneven() { TV_HZ } else { STATION_HZ };
        let standing = |&response: &f64| match -decibels(response) as f32 {
            PERHAPS_DEAF_DB.. => Standing::RollOff,
            _ => Standing::Heard,
        };
        Some(Self {
            is_noise: (0..points).map(is_noise).collect(),
            lacks_gap: heights.lack_gap(),
            may_be_signal: !has_signal && row.measured_hz() <= widest_signal_hz,
            notches: row.notches().collect(),
            floor: NoiseFloor {
                response: likely.clone(),
                likely,
                lowest,
                standing: response.iter().map(standing).collect(),
                level: f64::INFINITY,
                cells: Vec::new(),
                gain: Some(gain),
            },
        })
    }
}

/// How far the cells lie over a path.
struct Heights {
    each_db: Vec<f64>,
    /// The usual height of those that are noise, and a cell's usual deviation.
    ripple_db: f32,
    deviation_db: f32,
}

impl Heights {
    fn new(levels: &[Option<Level>], path_db: &[f32]) -> Self {
        let heights =
            levels.iter().zip(path_db).filter_map(|(level, db)| Some(level.as_ref()?.db - db));
        let each_db = Vec::from_iter(heights.map(f64::from));
        let ripple_db =
            median(each_db.iter().copied().filter(|db| db.abs() <= DIP_DB.into())) as f32;
        let deviation_db =
            median(levels.iter().flatten().map(|level| level.deviation_db.into())) as f32;
        Self { each_db, ripple_db: if ripple_db.is_nan() { 0.0 } else { ripple_db }, deviation_db }
    }

    fn lack_gap(&self) -> bool {
        let over_noise = self.each_db.iter().map(|&db| f64::from(db as f32 - self.ripple_db));
        !file_has_gap(&Vec::from_iter(over_noise), self.deviation_db)
    }

    fn are_uneven(&self) -> bool {
        // Nine tenths and one tenth of a normal variable are under three deviations apart.
        let [low_db, high_db] =
            [0.1, 0.9].map(|share| quantile(self.each_db.iter().copied(), share) as f32);
        high_db - low_db > UNEVEN_DB + 3.0 * self.deviation_db
    }
}

/// For each cell, the cheapest floor and the lowest that is plausible.
fn paths_db(levels: &[Option<Level>], cell_hz: f64) -> Option<[Vec<f32>; 2]> {
    let width = ((cell_hz / PRICED_HZ) as f32).max(CELLS as f32 / levels.len() as f32).min(1.0);
    // Cells are narrow, so the floor may move only at those where it has earned a whole level.
    let earned = |at: usize| (SLOPE_DB_PER_HZ * cell_hz * at as f64 / f64::from(LEVEL_DB)) as i64;
    let step = |(at, &level): (usize, &Option<Level>)| {
        let reach_db = LEVEL_DB * (earned(at + 1) - earned(at)) as f32;
        Step { levels: [level, None], prices: Prices { width, ..sloping(reach_db) } }
    };
    let steps = Vec::from_iter(levels.iter().enumerate().map(step));
    levels.iter().flatten().next()?;
    let paths = Paths::new(&steps, 0.0);
    let outlooks = paths.outlooks(paths.cost)?;
    let lowest_db = outlooks.iter().map(Outlook::lowest_distinct_db);
    Some([outlooks.iter().map(|it| it.best_db).collect(), lowest_db.collect()])
}
