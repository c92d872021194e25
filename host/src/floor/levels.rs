//! What the look of a row of levels says of each, before any floor is drawn under them.

use super::gap::{DIP_DB, dip_apartness};
use super::reading::Level;

/// Levels are smoothed over up to this many on either side, as far as they bend by less than
/// `BEND_DEVIATIONS` and `BEND_DB`.
const SMOOTHING_REACH: usize = 3;
const BEND_DEVIATIONS: f32 = 7.0;
const BEND_DB: f32 = 0.3;

/// A level this far over another is a signal beside it.
pub(super) const WALL_DB: f32 = 5.0;

/// What it costs to call a dip between two signals a signal too. One narrower than `FULL_DIP` counts
/// for less, since it may be only the gap between two signals, half filled by their edges.
const DIP_EVIDENCE: f32 = 3.0;
const FULL_DIP: f32 = 3.0;

/// The weakest of many signals lie at one level too, so numbers must not outweigh depth. This is the
/// most that all the dips within `ALIKE_DB` of one another count for.
const MOST_EVIDENCE: f32 = 10.0;
const ALIKE_DB: f32 = 3.0;

/// Anything narrower than this many levels may be a spur, which a stop band has too, or a carrier,
/// which may stand on another signal.
pub(super) const WIDE: usize = 4;

/// A fall is sheer if it lies within two steps, and the steps on either side have under this share of it.
const SHEER_SHARE: f32 = 0.15;

/// A sheer fall is sought down a slope as far as this.
const SHEER_REACH_DB: f32 = 20.0;

/// Fills in what each level's neighbours say of it. Those that were not measured are passed over.
pub(super) fn described(mut levels: Vec<Option<Level>>) -> Vec<Option<Level>> {
    let row_db = Vec::from_iter(levels.iter().flatten().map(|level| level.db));
    let reversed_db = Vec::from_iter(row_db.iter().rev().copied());
    for (at, level) in levels.iter_mut().flatten().enumerate() {
        // Each side starts with the level itself.
        let sides = [&reversed_db[row_db.len() - 1 - at..], &row_db[at..]];
        level.smooth_db = smoothed(sides, level.deviation_db);
        level.is_plateau = sides.into_iter().all(|side| sheer_fall(side).is_some());
        let falls_within = |side: &[f32]| side.iter().position(|&db| db < level.db - WALL_DB / 2.0);
        level.is_spur =
            falls_within(sides[0]).zip(falls_within(sides[1])).is_some_and(|(a, b)| a + b <= WIDE);
        if let [Some(below), Some(above)] =
            sides.map(|side| dip_before_wall(side, level.deviation_db))
        {
            let width = (below + above - 1) as f32;
            level.evidence = DIP_EVIDENCE * (width / FULL_DIP).min(1.0).powi(2) / width;
        }
    }
    let is_hole = Vec::from_iter(levels.iter().flatten().map(|level| level.evidence > 0.0));
    for (at, level) in levels.iter_mut().flatten().enumerate() {
        let below = sheer_fall(&reversed_db[row_db.len() - 1 - at..]).map(|steps| at - steps);
        let above = sheer_fall(&row_db[at..]).map(|steps| at + steps);
        level.borders_hole = below.into_iter().chain(above).any(|foot| is_hole[foot]);
    }
    let dips =
        Vec::from_iter(levels.iter().flatten().filter(|level| level.evidence > 0.0).copied());
    for level in levels.iter_mut().flatten().filter(|level| level.evidence > 0.0) {
        let heights_db = Vec::from_iter(row_db.iter().map(|db| f64::from(db - level.db)));
        level.evidence *= dip_apartness(&heights_db);
        let alike = dips.iter().filter(|dip| (dip.db - level.db).abs() <= ALIKE_DB);
        level.evidence *= (MOST_EVIDENCE / alike.map(|dip| dip.evidence).sum::<f32>()).min(1.0);
    }
    levels
}

/// The mean of a level and as many on both sides as lie on a straight line with it, so that a gentle
/// slope shows through the scatter and an edge stays sharp.
fn smoothed([below, above]: [&[f32]; 2], deviation_db: f32) -> f32 {
    let pairs = below.iter().zip(above).map(|(below, above)| below.midpoint(*above)).skip(1);
    let is_straight =
        |db: &f32| 2.0 * (db - above[0]).abs() <= BEND_DEVIATIONS * deviation_db + BEND_DB;
    let pairs = Vec::from_iter(pairs.take(SMOOTHING_REACH).take_while(is_straight));
    (above[0] + 2.0 * pairs.iter().sum::<f32>()) / (1 + 2 * pairs.len()) as f32
}

/// How many levels are like the first before a wide signal comes. None if a lower one comes sooner.
fn dip_before_wall(side_db: &[f32], deviation_db: f32) -> Option<usize> {
    let (least_db, mut count, mut raised) = (side_db[0] - DIP_DB - 2.0 * deviation_db, 0, 0);
    for &db in side_db.iter().take_while(|&&db| db >= least_db) {
        count += usize::from(db <= side_db[0] + DIP_DB);
        raised = if db >= side_db[0] + WALL_DB { raised + 1 } else { 0 };
        if raised == WIDE {
            return Some(count);
        }
    }
    None
}

/// The steps to the foot of a sheer fall, if one comes before any wide signal.
fn sheer_fall(side_db: &[f32]) -> Option<usize> {
    let mut raised = 0;
    for (at, &db) in side_db.iter().enumerate() {
        raised = if db > side_db[0] + WALL_DB { raised + 1 } else { 0 };
        let Some(&[foot_db, beyond_db]) = side_db.get(at + 2..at + 4) else { break };
        if raised > WIDE || db < side_db[0] - SHEER_REACH_DB {
            break;
        }
        let (fall_db, before_db) = (db - foot_db, side_db[at.saturating_sub(1)]);
        let is_sharp = (before_db - db).max(foot_db - beyond_db) < SHEER_SHARE * fall_db;
        if raised == 0 && fall_db >= WALL_DB && is_sharp {
            return Some(at + 2);
        }
    }
    None
}
