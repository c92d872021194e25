//! Tells a receiver's stop band from a quiet band around a wide signal.
//!
//! Both look like a raised middle between low edges. The middle is taken for a passband when it
//! has signals standing on it, and the edges are too deep, or too narrow, to be noise.

use crate::median::median;
use std::ops::Range;

/// How far the middle must stand above the edges to need explaining, and a peak above its sides.
const STEP_DB: f64 = 10.0;

/// With signals on the middle, edges this far down are a stop band.
const STOP_BAND_DB: f64 = 20.0;

/// With none, edges less far down than this are the floor around one wide signal.
const WIDE_SIGNAL_DB: f64 = 28.0;

/// A middle that fills this share of the band leaves the edges room only for a filter's skirts.
const SKIRTS_ONLY: f64 = 0.75;

/// A shelf is level to within this.
const SHELF_DB: f64 = 1.0;

/// A cell's quiet level, and its place in the received band from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) place: f64,
    pub(super) db: f64,
}

/// Which points the receiver lets through.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Passband {
    /// All of them.
    Whole,
    /// These, with signals among them.
    Busy(Range<usize>),
    /// These, with signals among them, though they may be one wide signal over a floor.
    Narrow(Range<usize>),
    /// These, which are level: an empty band, unless it is one flat signal.
    Level(Range<usize>),
    /// The raised middle may as well be a signal as the noise.
    Unknown(Range<usize>),
}

pub(super) fn lowest(points: &[Point]) -> f64 {
    points.iter().map(|point| point.db).fold(f64::INFINITY, f64::min)
}

/// Reads the shape of a band. `points` ascend; those of a `real` input run from DC upward.
pub(super) fn passband(points: &[Point], real: bool) -> Passband {
    let walled = between_shelves(points).filter(|_| !real);
    let Some((middle, edge_db)) = walled.clone().or_else(|| raised_middle(points, real)) else {
        return Passband::Whole;
    };
    let raised = &points[middle.clone()];
    let width = raised[raised.len() - 1].place - raised[0].place;
    let skirt = raised.len().div_ceil(10);
    let top = &raised[skirt..raised.len() - skirt];
    let depth_db = lowest(top) - edge_db;
    let typical_db = median(top.iter().map(|point| point.db));
    let is_level = top.iter().all(|point| (point.db - typical_db).abs() < 3.0);
    match (has_peak(raised), width >= SKIRTS_ONLY) {
        (true, false) if depth_db >= STOP_BAND_DB && !real => Passband::Narrow(middle),
        (true, _) if depth_db >= STOP_BAND_DB => Passband::Busy(middle),
        (true, true) if walled.is_none() => Passband::Busy(middle),
        (false, true) if walled.is_none() && is_level => Passband::Level(middle),
        (_, true) => Passband::Unknown(middle),
        (false, false) if depth_db >= WIDE_SIGNAL_DB => Passband::Unknown(middle),
        _ => Passband::Whole,
    }
}

/// The points between two level shelves, one at each end, if they all stand a clear step above
/// them. A filter's skirts go on falling, so this is what a full band over a floor looks like.
/// Gives the level of the shelves too.
fn between_shelves(points: &[Point]) -> Option<(Range<usize>, f64)> {
    let edge_db = points.first()?.db.midpoint(points.last()?.db);
    let on_shelf = |point: &&Point| (point.db - edge_db).abs() <= SHELF_DB;
    let (low, high) = (
        points.iter().take_while(on_shelf).count(),
        points.iter().rev().take_while(on_shelf).count(),
    );
    let middle = low..points.len() - high;
    // The step itself may fall inside a cell.
    let is_walled = low.min(high) >= 2
        && middle.len() >= 4
        && lowest(&points[low + 1..middle.end - 1]) >= edge_db + STEP_DB / 2.0;
    (is_walled && points[middle.end - 1].place - points[low].place >= SKIRTS_ONLY)
        .then_some((middle, edge_db))
}

/// An unbroken run of points well above the edges, placed as a filter would place it, with next
/// to nothing outside it. Gives the level outside too.
fn raised_middle(points: &[Point], real: bool) -> Option<(Range<usize>, f64)> {
    let end = points.len().div_ceil(32);
    let (low_db, high_db) = (lowest(points.get(..end)?), lowest(&points[points.len() - end..]));
    let mut edge_db = if real { high_db } else { high_db.max(low_db) };
    let mut middle = 0..0;
    let outside = |middle: &Range<usize>| {
        let below = if real { &[] } else { &points[..middle.start] };
        below.iter().chain(&points[middle.end..]).map(|point| point.db)
    };
    // A stop band may slope, so its level is taken again from all that proves to lie in it.
    for _ in 0..3 {
        middle = longest_run(points, edge_db + STEP_DB);
        edge_db = edge_db.max(median(outside(&middle)));
    }
    if middle.len() < 4 || middle.end == points.len() {
        return None;
    }
    let (from, to) = (points[middle.start].place, points[middle.end - 1].place);
    let is_placed = match real {
        // Audio: from near DC up to anything.
        true => to >= 0.05 && from <= to / 4.0,
        false => middle.start > 0 && from < 0.5 && to > 0.5 && to - from >= 0.25,
    };
    let strays = outside(&middle).filter(|&db| db > edge_db + STEP_DB).count();
    (is_placed && strays * 20 <= outside(&middle).count()).then_some((middle, edge_db))
}

fn longest_run(points: &[Point], above_db: f64) -> Range<usize> {
    let (mut best, mut start) = (0..0, 0);
    for (at, point) in points.iter().enumerate() {
        if point.db <= above_db {
            start = at + 1;
        } else if at + 1 - start > best.len() {
            best = start..at + 1;
        }
    }
    best
}

/// Whether some point stands well above both its sides. A dome does not: its sides are far off.
fn has_peak(points: &[Point]) -> bool {
    let reach = (points.len() / 6).clamp(2, 64);
    (1..points.len() - 1).any(|at| {
        let before = lowest(&points[at.saturating_sub(reach)..at]);
        let after = lowest(&points[at + 1..points.len().min(at + 1 + reach)]);
        points[at].db >= before.max(after) + STEP_DB
    })
}
