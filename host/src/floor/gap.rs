//! Whether the lowest levels stand apart from the rest. Holes lie at one level, with a gap above them,
//! and the weakest of many signals do not.
//!
//! Each test counts the levels near the floor against those just above it. The ranges differ because
//! the levels do. All heights are in dB over the floor that is in question.
//!
//! | Levels | Near | Because |
//! |---|---|---|
//! | One tuning's cells, about a dip | Within 1.5 dB | No floor has been drawn yet, so the answer only weighs the dip |
//! | A sweep's cells | Under 2 dB | Each tuning's floor is its lowest level, and the response's error lies on top |
//! | A sweep file's cells | Within 1.5 dB and a deviation | They may be hardly averaged, and what lies far under is a notch |

use std::ops::Range;

/// A dip's own levels lie within this of one another, as those of a hole in a sweep file do.
pub(super) const DIP_DB: f32 = 1.5;

/// A dip with no gap above it keeps this share of its evidence.
const LEAST_APART: f32 = 0.25;

/// The gap above a sweep's floor. A signal at the default `min_snr` lies 2 dB beyond it.
pub(super) const SWEEP_GAP_DB: Range<f64> = 2.0..5.0;

/// It is enough that so much of it, at either end, has `SWEEP_RATIO` times fewer cells than the floor.
const SWEEP_PART_DB: f64 = 2.0;
const SWEEP_RATIO: f64 = 2.5;

/// A sweep file's gap is this wide, and has `FILE_RATIO` times fewer cells than the floor. None is
/// needed if `COMMON` of all cells are near the floor.
const FILE_GAP_DB: f64 = 2.5;
const FILE_RATIO: f64 = 3.0;
const COMMON: f64 = 0.5;

/// How many levels are near the floor, and how many are in the gap above it.
struct Counts {
    near: f64,
    in_gap: f64,
}

impl Counts {
    fn of(heights_db: &[f64], near_db: Range<f64>, gap_db: Range<f64>) -> Self {
        let count = |range: Range<f64>| heights_db.iter().filter(|db| range.contains(db)).count();
        Self { near: count(near_db) as f64, in_gap: count(gap_db) as f64 }
    }

    fn show_gap(&self, ratio: f64) -> bool {
        self.near >= ratio * self.in_gap
    }
}

/// How far a dip stands apart from the levels above it, from `LEAST_APART` to 1.
pub(super) fn dip_apartness(heights_db: &[f64]) -> f32 {
    let dip_db = f64::from(DIP_DB);
    let Counts { near, in_gap } = Counts::of(heights_db, -dip_db..dip_db, dip_db..3.0 * dip_db);
    (1.5 - in_gap as f32 / near as f32).clamp(LEAST_APART, 1.0)
}

pub(super) fn sweep_has_gap(heights_db: &[f64]) -> bool {
    let Range { start, end } = SWEEP_GAP_DB;
    [start..start + SWEEP_PART_DB, end - SWEEP_PART_DB..end].into_iter().any(|gap_db| {
        Counts::of(heights_db, f64::NEG_INFINITY..start, gap_db).show_gap(SWEEP_RATIO)
    })
}

/// `deviation_db` is that of one cell.
pub(super) fn file_has_gap(heights_db: &[f64], deviation_db: f32) -> bool {
    let near_db = f64::from(DIP_DB + deviation_db);
    let counts = Counts::of(heights_db, -near_db..near_db, near_db..near_db + FILE_GAP_DB);
    counts.show_gap(FILE_RATIO) || counts.near >= COMMON * heights_db.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holes_under_signals_have_a_gap_and_an_even_spread_of_signals_has_none() {
        let spread = |from_db: f64| (0..200).map(move |at| from_db + 0.1 * f64::from(at));
        let judged = |heights_db: Vec<f64>| {
            let is_apart = dip_apartness(&heights_db) == 1.0;
            [is_apart, sweep_has_gap(&heights_db), file_has_gap(&heights_db, 0.2)]
        };
        assert_eq!(judged(spread(7.0).chain([0.0; 10]).collect()), [true; 3]);
        assert_eq!(judged(spread(0.0).collect()), [false; 3]);
    }
}
