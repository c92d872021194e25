//! The floor of a sweep: a level that follows the frequency, less the roll-off of every tuning.

use super::tracking::{Level, TrackedFloor};
use crate::device::{Cell, Layout, Role};
use crate::median::median;
use crate::scan::floor::Floors;
use crate::scan::ruler::Ruler;
use crate::tuner::{REACH, SimulatedTuner};
use crate::units::{decibels, power_ratio};

/// A receiver is taken to be flat up to this share of the rate from its centre. Beyond, its
/// roll-off is measured in rings of `RING_WIDTH`.
const FLAT: f64 = 0.25;
const RING_WIDTH: f64 = 0.03;
const RINGS: usize = ((REACH - FLAT) / RING_WIDTH) as usize + 2;

/// A ring's roll-off is believed once this many tunings have shown it. Until then the quietest
/// edge channels pull the whole floor down, which is the safe way.
const FEWEST_WITNESSES: usize = 5;

/// The floors of the simulated receiver, which are known exactly.
pub(in crate::scan) fn true_floors(
    tuner: &SimulatedTuner,
    layouts: &[Layout],
    ruler: &Ruler,
) -> Vec<Floors> {
    let receiver = tuner.receiver();
    let floors = |layout: &Layout| {
        let powers = layout.cells.iter().map(|Cell { channel, .. }| {
            let dbfs = receiver.noise_dbfs(layout.center_hz, channel.low_hz..channel.high_hz);
            Ok(ruler.power(dbfs, channel.width_hz()))
        });
        Floors::stated(powers.collect())
    };
    layouts.iter().map(floors).collect()
}

/// The level of one cell of one tuning.
#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Reading {
    level: Level,
    tuning: usize,
    /// 0 in the flat middle.
    ring: usize,
    pub(super) is_channel: bool,
}

impl Reading {
    /// None if the cell says nothing of the floor. `power` is the mean of its bins.
    pub(in crate::scan) fn new(
        tuning: usize,
        layout: &Layout,
        cell: &Cell,
        power: f64,
    ) -> Option<Self> {
        let is_clear = match cell.role {
            Role::Channel => true,
            Role::Reference => layout.offset(cell).abs() < REACH && !layout.holds_dc(cell),
            Role::Strip => false,
        };
        (is_clear && power > 0.0).then(|| Self {
            level: Level { hz: cell.channel.center_hz(), db: decibels(power) },
            tuning,
            ring: ring(layout, cell),
            is_channel: cell.role == Role::Channel,
        })
    }
}

fn ring(layout: &Layout, cell: &Cell) -> usize {
    (((layout.offset(cell).abs() - FLAT) / RING_WIDTH).ceil() as usize).min(RINGS - 1)
}

/// The floor of any cell of any tuning, estimated from some of them.
#[derive(Clone, Debug)]
pub(in crate::scan) struct SweepFloor {
    tracked: TrackedFloor,
    /// For each ring; never positive.
    roll_off_db: [f64; RINGS],
}

impl SweepFloor {
    /// A tuning's readings must be together. One at most `step_db` over the floor is taken for a
    /// hole. None if there is no reading.
    pub(in crate::scan) fn new(readings: &[Reading], step_db: f64) -> Option<Self> {
        let flat = Self::with_roll_off(readings, [0.0; RINGS], step_db)?;
        // The edges have pulled that floor down, so the middle's holes may be over a step above it.
        let roll_off_db = flat.measure_roll_off(readings, 1.5 * step_db);
        Self::with_roll_off(readings, roll_off_db, step_db)
    }

    /// The mean power of a bin of noise in a cell.
    pub(in crate::scan) fn power(&self, layout: &Layout, cell: &Cell) -> f64 {
        power_ratio(
            self.tracked.db_at(cell.channel.center_hz()) + self.roll_off_db[ring(layout, cell)],
        )
    }

    pub(super) fn rise_db(&self, reading: &Reading) -> f64 {
        reading.level.db - self.tracked.db_at(reading.level.hz) - self.roll_off_db[reading.ring]
    }

    fn with_roll_off(
        readings: &[Reading],
        roll_off_db: [f64; RINGS],
        step_db: f64,
    ) -> Option<Self> {
        let flattened = |r: &Reading| Level { db: r.level.db - roll_off_db[r.ring], ..r.level };
        let mut levels: Vec<_> = readings.iter().map(flattened).collect();
        levels.sort_by(|a, b| a.hz.total_cmp(&b.hz));
        Some(Self { tracked: TrackedFloor::new(&levels, step_db)?, roll_off_db })
    }

    /// Compares the holes in each ring with those in the middle of the same tuning.
    fn measure_roll_off(&self, readings: &[Reading], quiet_db: f64) -> [f64; RINGS] {
        let mut drops_db: [Vec<f64>; RINGS] = Default::default();
        for tuning in readings.chunk_by(|a, b| a.tuning == b.tuning) {
            let level_db = |ring| {
                let quiet = tuning.iter().filter(|r| r.ring == ring && self.rise_db(r) <= quiet_db);
                median(quiet.map(|reading| reading.level.db))
            };
            let middle_db = level_db(0);
            for (ring, drops_db) in drops_db.iter_mut().enumerate() {
                drops_db.extend(Some(level_db(ring) - middle_db).filter(|db| db.is_finite()));
            }
        }
        drops_db.map(|drops_db| match drops_db.len() {
            FEWEST_WITNESSES.. => median(drops_db).min(0.0),
            _ => 0.0,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How far over their floor the middle and the edge of the first of so many empty tunings
    /// seem, when each tuning's edges are 2.5 dB down.
    fn rises_db(tunings: usize) -> [f64; 2] {
        let reading = |index: usize| {
            let (ring, db) = [(0, 0.0), (RINGS - 1, -2.5)][index % 2];
            let level = Level { hz: index as f64 * 1e6, db };
            Reading { level, tuning: index / 2, ring, is_channel: true }
        };
        let readings: Vec<_> = (0..2 * tunings).map(reading).collect();
        let floor = SweepFloor::new(&readings, 3.0).unwrap();
        [0, 1].map(|index| floor.rise_db(&readings[index]))
    }

    #[test]
    fn a_roll_off_seen_often_enough_is_taken_out() {
        assert_eq!(rises_db(FEWEST_WITNESSES), [0.0, 0.0]);
    }

    #[test]
    fn until_then_it_pulls_the_floor_down() {
        let [middle_db, edge_db] = rises_db(FEWEST_WITNESSES - 1);
        assert!(middle_db > 2.0 && edge_db == 0.0, "{middle_db} {edge_db}");
    }
}
