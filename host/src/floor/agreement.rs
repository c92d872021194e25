//! The evidence that a sweep's floor is noise, and not its weakest signals.
//!
//! Transmitters arrive at levels of their own, and weak ones are no rarer a few dB up. So if the
//! quietest dips of far-apart tunings were signals, at most one in three of those near the floor
//! would lie on a smooth line. The others would be off it, or in the gap above. Noise is on the
//! line every time. Each tuning is one observation in Wald's test between the two.

use super::gap::SWEEP_GAP_DB;
use crate::median::median;
use std::ops::Range;

/// A dip agrees if it is within this of the line between the dips on either side. Up to the top of
/// the gap there is then twice the room to dissent that there is to agree.
const AGREE_DB: f64 = 1.0;

/// The chance that a tuning which shows anything agrees: if the floor is noise, and if it is not.
const IF_NOISE: f64 = 0.9;
const IF_SIGNALS: f64 = 1.0 / 3.0;

/// Cells are taken so many at a time. A level counts if two such groups in a row have it, which the
/// edge of a signal seldom does.
const GROUP_CELLS: usize = 4;

/// What one tuning shows.
pub(super) struct Sighting {
    pub(super) center_hz: f64,
    /// The sweep's floor there, and whether that is its own lowest level.
    pub(super) floor_db: f64,
    pub(super) is_seen: bool,
    /// How far each of its cells is over that, in ascending order of frequency.
    pub(super) heights_db: Vec<f64>,
    /// Its quietest cells failed the tests of noise.
    pub(super) is_modulated: bool,
}

impl Sighting {
    fn has_level_in(&self, range_db: Range<f64>) -> bool {
        let groups = self.heights_db.chunks_exact(GROUP_CELLS);
        let is_in = Vec::from_iter(groups.map(|it| range_db.contains(&median(it.iter().copied()))));
        is_in.windows(2).any(|pair| pair == [true, true])
    }

    /// Whether it has a dip among signals. A tuning that is mostly at one level shows nothing: it may
    /// lie inside one wide signal, as its neighbours may.
    fn has_dip(&self) -> bool {
        let quiet = self.heights_db.iter().filter(|&&db| db < SWEEP_GAP_DB.start).count();
        let is_dip =
            2 * quiet < self.heights_db.len() && self.has_level_in(f64::MIN..SWEEP_GAP_DB.start);
        self.is_seen && is_dip && !self.dissents(self.floor_db)
    }

    /// Whether it speaks against a floor of `floor_db`.
    fn dissents(&self, floor_db: f64) -> bool {
        let shift_db = floor_db - self.floor_db;
        self.has_level_in(SWEEP_GAP_DB.start + shift_db..SWEEP_GAP_DB.end + shift_db)
            || self.is_seen && self.is_modulated
    }
}

/// The floor at a frequency, on the line between two tunings.
fn between(low: &Sighting, high: &Sighting, hz: f64) -> f64 {
    let share = (hz - low.center_hz) / (high.center_hz - low.center_hz);
    low.floor_db + (high.floor_db - low.floor_db) * share
}

/// The logarithm of the odds that the floor is noise, from tunings in ascending order.
pub(super) fn log_odds(tunings: &[Sighting]) -> f64 {
    let dips = Vec::from_iter(tunings.iter().filter(|tuning| tuning.has_dip()));
    let agrees = |three: &[&Sighting]| {
        (between(three[0], three[2], three[1].center_hz) - three[1].floor_db).abs() <= AGREE_DB
    };
    // Where no dip shows it, the sweep's floor is drawn up toward the signals. The line is not.
    let on_line = |tuning: &Sighting| {
        let above = dips.partition_point(|dip| dip.center_hz < tuning.center_hz);
        match (dips.get(above.wrapping_sub(1)), dips.get(above)) {
            (Some(low), Some(high)) if !tuning.is_seen => between(low, high, tuning.center_hz),
            _ => tuning.floor_db,
        }
    };
    let dissents = tunings.iter().filter(|it| it.dissents(on_line(it))).map(|_| false);
    let weight = |agrees: bool| match agrees {
        true => (IF_NOISE / IF_SIGNALS).ln(),
        false => ((1.0 - IF_NOISE) / (1.0 - IF_SIGNALS)).ln(),
    };
    dips.windows(3).map(agrees).chain(dissents).map(weight).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;

    /// Tunings of ten channels, under the floor that is kindest to them: through each level that is
    /// within 2.5 dB of the lowest.
    fn odds(tunings: usize, mut level_db: impl FnMut() -> f64) -> f64 {
        let rows = Vec::from_iter((0..tunings).map(|_| [(); 10].map(|()| level_db())));
        let lowest = |row: &[f64]| row.iter().copied().fold(f64::MAX, f64::min);
        let bottom_db = lowest(rows.as_flattened());
        let sighting = |(at, row): (usize, &[f64; 10])| {
            let is_seen = lowest(row) - bottom_db < 2.5;
            let floor_db = if is_seen { lowest(row) } else { bottom_db };
            let heights_db = row.iter().flat_map(|db| [db - floor_db; 20]);
            let (center_hz, heights_db) = (at as f64, heights_db.collect());
            Sighting { center_hz, floor_db, is_seen, heights_db, is_modulated: false }
        };
        log_odds(&Vec::from_iter(rows.iter().enumerate().map(sighting)))
    }

    #[test]
    fn holes_soon_make_the_odds_and_the_weakest_of_many_signals_never_do() {
        let (mut rng, enough) = (StdRng::seed_from_u64(1), 1e4_f64.ln());
        let mut congested =
            || if rng.random_bool(0.05) { 0.0 } else { rng.random_range(7.0..35.0) };
        assert!(odds(50, &mut congested) > enough);
        for trial in 0..600 {
            // Signals that are dense, sparse, or that thin out toward the weakest.
            let (spread_db, shape) =
                [(10.0, 1.0), (30.0, 1.0), (100.0, 1.0), (40.0, 0.5)][trial % 4];
            let level_db = || spread_db * rng.random::<f64>().powf(shape);
            assert!(odds(12 + trial % 50, level_db) < enough, "{trial}");
        }
    }

    #[test]
    fn tunings_that_are_flat_are_no_evidence() {
        assert_eq!(odds(60, || 7.0), 0.0);
    }
}
