//! The floor across the band, from how quiet each cell is.
//!
//! One hole is enough to show the floor, so it is taken from the quietest cell and those like it,
//! away from the band's edges. It then follows the roll-off down, and gentle ripple up. Wherever
//! the evidence leaves a choice the floor is put low, which can lose a hole but not invent one.

use super::passband::{Passband, Point, lowest, passband};
use std::ops::Range;

/// The share of the passband, at each end, in which a filter is expected to roll off.
const ROLL_OFF: f64 = 0.1;

/// A wider roll-off is followed inward in steps of this share, up to a quarter of the passband.
const ROLL_OFF_STEP: f64 = 0.05;

/// How steeply the floor may climb out of the roll-off, in dB over the whole passband.
const ROLL_OFF_SLOPE_DB: f64 = 60.0;

/// A cell this far under the floor is in the stop band.
const STOP_BAND_DB: f64 = 6.0;

/// Ripple is smooth: this many neighbours lie within `RIPPLE_DB` of each other.
const RIPPLE_POINTS: usize = 5;
const RIPPLE_DB: f64 = 1.2;

/// The floor at each point.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    /// `None` in the stop band.
    pub(super) floor_db: Vec<Option<f64>>,
    pub(super) base_db: f64,
    /// The points that `base_db` is the mean of.
    pub(super) quiet: Vec<usize>,
    pub(super) doubt: Option<&'static str>,
}

/// Finds the floor under at least one point. Levels that differ by `margin_db` or less are taken
/// for noise; it must be well short of what the weakest signal adds.
pub(super) fn shape(points: &[Point], real: bool, margin_db: f64) -> Shape {
    let (passed, doubt) = match passband(points, real) {
        Passband::Whole => (0..points.len(), None),
        Passband::Busy(passed) => (passed, None),
        Passband::Narrow(passed) => (
            passed,
            Some(
                "the band's sides were taken for the receiver's stop band; if they are its floor, the middle is one wide signal and no hole: give --noise-floor or --calibration",
            ),
        ),
        Passband::Level(passed) => (
            passed,
            Some(
                "the band is level between steep edges, and was taken to be empty; if one wide signal fills it, no channel is free: give --noise-floor or --calibration",
            ),
        ),
        Passband::Unknown(raised) => {
            // Against the lowest level seen, all of the middle is busy.
            let base_db = lowest(points);
            let floor_db = (0..points.len()).map(|at| raised.contains(&at).then_some(base_db));
            let doubt = "the band is one hump, which may be a wide signal or the receiver's own noise, so nothing in it is called free: give --noise-floor or --calibration";
            return Shape {
                floor_db: floor_db.collect(),
                base_db,
                quiet: Vec::new(),
                doubt: Some(doubt),
            };
        }
    };
    let span = match passed.len() == points.len() {
        true => 0.0..1.0,
        false => points[passed.start].place..points[passed.end - 1].place,
    };
    // From -0.5 at the lower end of the passband to 0.5 at the upper.
    let offset = |at: usize| (points[at].place - span.start) / (span.end - span.start) - 0.5;
    let depth = |at: usize| 0.5 - offset(at).abs();
    let roll_off = roll_off(points, passed.clone(), offset);
    let (mut inner, mut outer): (Vec<_>, Vec<_>) =
        passed.clone().partition(|&at| depth(at) >= roll_off);
    if inner.is_empty() {
        inner = std::mem::take(&mut outer);
    }

    let least_db = inner.iter().map(|&at| points[at].db).fold(f64::INFINITY, f64::min);
    let quiet: Vec<usize> =
        inner.iter().copied().filter(|&at| points[at].db <= least_db + margin_db).collect();
    let base_db = quiet.iter().map(|&at| points[at].db).sum::<f64>() / quiet.len() as f64;

    let mut floor_db = vec![None; points.len()];
    for &at in &inner {
        floor_db[at] = Some(
            ripple(points, at)
                .filter(|&db| db <= base_db + margin_db)
                .map_or(base_db, |db| db.max(base_db)),
        );
    }
    // A signal hides the roll-off at its own place, but not beside it or, in I/Q, at the other end.
    let (below, above): (Vec<usize>, _) = outer.iter().partition(|&&at| real && offset(at) < 0.0);
    for (mut end, is_cut) in [(below, passed.start > 0), (above, passed.end < points.len())] {
        end.sort_by(|&a, &b| depth(a).total_cmp(&depth(b)));
        let stop_db = base_db - STOP_BAND_DB;
        let mut previous = (0.0, if is_cut { stop_db } else { base_db });
        let climb = |&at: &usize| {
            let reach_db = previous.1 + ROLL_OFF_SLOPE_DB * (depth(at) - previous.0);
            previous = (depth(at), points[at].db.clamp(stop_db, base_db).min(reach_db));
            previous.1
        };
        let levels: Vec<f64> = end.iter().map(climb).collect();
        // Toward the edge, the floor only falls.
        let mut lowest_db = base_db;
        for (&at, level) in end.iter().zip(levels).rev() {
            lowest_db = lowest_db.min(level);
            floor_db[at] = (points[at].db > stop_db).then_some(lowest_db);
        }
    }
    Shape { floor_db, base_db, quiet, doubt }
}

/// The share of the passband at each end that is roll-off: more than usual if, at both ends, the
/// lowest level climbs steadily from the very edge.
fn roll_off(points: &[Point], passed: Range<usize>, offset: impl Fn(usize) -> f64) -> f64 {
    let mut steps = [[f64::INFINITY; 6]; 2];
    for at in passed {
        let step = ((0.5 - offset(at).abs()) / ROLL_OFF_STEP) as usize;
        if let Some(level) = steps[usize::from(offset(at) > 0.0)].get_mut(step) {
            *level = level.min(points[at].db);
        }
    }
    let climbs = |side: &[f64; 6]| {
        side.windows(2).take_while(|pair| (1.0..10.0).contains(&(pair[1] - pair[0]))).count()
    };
    (climbs(&steps[0]).min(climbs(&steps[1])) as f64 * ROLL_OFF_STEP).max(ROLL_OFF)
}

/// The mean level around a point, if it is as smooth there as noise is.
fn ripple(points: &[Point], at: usize) -> Option<f64> {
    let around = points.get(at.checked_sub(RIPPLE_POINTS / 2)?..)?.get(..RIPPLE_POINTS)?;
    let smooth = around.iter().all(|point| point.db <= lowest(around) + RIPPLE_DB);
    smooth.then(|| around.iter().map(|point| point.db).sum::<f64>() / RIPPLE_POINTS as f64)
}
