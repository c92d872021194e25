//! Each channel's level and verdict, the floor, and the holes that are named.

use super::axis::Axis;
use super::look::{BUSY, FLOOR, FREE, LOOKS, Look, REFERENCE};
use super::panel::{Key, Panel, ticks};
use super::ranks::{POINTERS_HEIGHT, draw_pointers};
use crate::channels::Channel;
use crate::chart::{Area, Drawn, colour};
use crate::report::levels::stretches;
use crate::report::{Finding, Report};
use plotters::prelude::*;
use std::ops::Range;

const TRUTH: Look = Look { label: "really free", colour: colour::BLUE };

/// How far the scale reaches below the floor, however deep a stop band is.
const DEPTH_DB: Range<f64> = 8.0..40.0;
/// The least that it reaches above the floor, so that ripple does not look like signals.
const HEIGHT_DB: f64 = 12.0;
/// The fewest pixels between two channels that are shaded: more than a break in the axis has.
const LEAST_GAP: i32 = 8;

pub(super) fn draw(area: &Area<'_>, axis: &Axis, report: &Report) -> Drawn {
    let shown = &axis.shown(&report.channels);
    let levels_dbfs = levels_dbfs(shown, report.noise_floor_dbfs);
    let panel = Panel::new(area, axis, levels_dbfs.clone()).lowered(if report.holes.is_empty() {
        0
    } else {
        POINTERS_HEIGHT
    });
    let sides = |found: &Finding| axis.bar(found.channel.low_hz, found.channel.high_hz);
    let mut shaded: Vec<_> = report.named_holes().map(sides).collect();
    shaded.sort_unstable();
    shaded.dedup();
    for sides in shaded {
        panel.fill(sides, (panel.top, panel.bottom), FREE.tint())?;
    }
    // Left white, a stretch with no channel would look like the widest hole of all.
    let gaps = gaps(axis, shown);
    for &sides in &gaps {
        panel.fill(sides, (panel.top, panel.bottom), REFERENCE.tint())?;
    }
    let marks = ticks(&levels_dbfs, 8).into_iter().map(|db| (db, format!("{}", db.round() as i64)));
    panel.draw_frame(&format!("Level, {}", report.level_unit()), marks)?;
    // A channel whose level was not read still shows its verdict, as a stub.
    let level = |found: &Finding| found.level_dbfs.unwrap_or(levels_dbfs.start + 1.0);
    for look in LOOKS {
        panel.draw_bars(look.among(shown.iter().copied()), look.colour, |found| {
            Some(level(found))
        })?;
        // Only what stands above the floor is signal.
        if look == BUSY {
            let noise = |found: &Finding| Some(found.floor_dbfs?.min(found.level_dbfs?));
            panel.draw_bars(look.among(shown.iter().copied()), look.tint(), noise)?;
        }
    }
    draw_floor(&panel, shown)?;

    let truly_free = shown.iter().filter(|found| found.truly_free == Some(true));
    let mut dots: Vec<_> = truly_free.map(|found| axis.x(found.channel.center_hz())).collect();
    dots.dedup();
    for &x in &dots {
        area.draw(&Circle::new((x, panel.top + 6), 3, TRUTH.colour.filled()))?;
    }
    draw_pointers(&panel, report)?;

    let present = |&look: &Look| {
        look.among(shown.iter().copied()).next().is_some() || look == REFERENCE && !gaps.is_empty()
    };
    let bars = LOOKS.into_iter().rev().filter(present).map(|look| (Key::Bar, look));
    panel.draw_legend(
        bars.chain([(Key::Line, FLOOR)]).chain(dots.first().map(|_| (Key::Dot, TRUTH))),
    )
}

/// The pixels between channels that lie apart. The channels are in order of their lower edges.
fn gaps(axis: &Axis, findings: &[&Finding]) -> Vec<(i32, i32)> {
    let mut covered_to_hz = f64::NEG_INFINITY;
    let between = findings.windows(2).map(|pair| {
        covered_to_hz = covered_to_hz.max(pair[0].channel.high_hz);
        (axis.x(covered_to_hz), axis.x(pair[1].channel.low_hz))
    });
    between.filter(|(left, right)| right - left >= LEAST_GAP).collect()
}

/// The range of levels to show, with room at the top for the dots of the truth.
fn levels_dbfs(findings: &[&Finding], floor_dbfs: f64) -> Range<f64> {
    let floor = if floor_dbfs.is_finite() { floor_dbfs } else { 0.0 };
    let levels = findings.iter().flat_map(|found| [found.level_dbfs, found.floor_dbfs]);
    let levels = levels.flatten().filter(|db| db.is_finite());
    let low = floor
        - (floor + 4.0 - levels.clone().fold(floor, f64::min)).clamp(DEPTH_DB.start, DEPTH_DB.end);
    let high = levels.fold(floor + HEIGHT_DB, f64::max);
    low..high + 0.08 * (high - low)
}

fn draw_floor(panel: &Panel<'_, '_>, findings: &[&Finding]) -> Drawn {
    let floor = |found: &Finding| found.floor_dbfs.filter(|db| db.is_finite());
    let joined = |(a, below): &(&Finding, Channel), (b, above): &(&Finding, Channel)| {
        floor(a).is_some() == floor(b).is_some()
            && panel.axis.x(above.low_hz) - panel.axis.x(below.high_hz) <= 1
    };
    for run in stretches(findings.iter().copied()).chunk_by(joined) {
        let mut points: Vec<(i32, i32)> = Vec::new();
        for (found, stretch) in run {
            let Some(y) = floor(found).map(|db| panel.y(db)) else { break };
            let (left, right) = (panel.axis.x(stretch.low_hz), panel.axis.x(stretch.high_hz));
            if right > left {
                points.extend([(left, y), (right, y)]);
            }
        }
        if !points.is_empty() {
            panel.line(points, FLOOR.colour.stroke_width(2))?;
        }
    }
    Ok(())
}
