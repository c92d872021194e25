//! The spectrum bin by bin, with its maximum, and the floor with its uncertainty.

use super::axis::Axis;
use super::look::{FLOOR, Look, UNUSABLE};
use super::panel::{Key, Panel, ticks};
use crate::chart::{Area, Drawn, colour};
use crate::floor::Standing;
use crate::report::Report;
use plotters::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;

const MEAN: Look = Look { label: "mean", colour: colour::BLUE };
const MAXIMUM: Look = Look { label: "maximum", colour: RGBColor(0xf0, 0xc0, 0x70) };
const PLAUSIBLE: Look = Look { label: "floor may be lower", colour: RGBColor(0xe3, 0xb5, 0xcf) };
const DEAF: Look = Look { label: "not heard", colour: RGBColor(0xee, 0xee, 0xee) };
const UNSURE: Look = Look { label: "floor in doubt", colour: RGBColor(0xfa, 0xea, 0xf2) };

/// How far the scale reaches below the floor, however deep a stop band is, and the least above it.
const MOST_DEPTH_DB: f64 = 45.0;
const LEAST_HEIGHT_DB: f64 = 12.0;

/// The bins in one column of pixels, in dBFS.
#[derive(Clone, Copy)]
struct Column {
    /// The lowest and the highest of their means.
    means: [f64; 2],
    maximum: f64,
    likely: f64,
    lowest: f64,
    standing: Standing,
}

pub(super) fn draw(area: &Area<'_>, axis: &Axis, report: &Report) -> Drawn {
    let columns = columns(axis, report);
    let levels_dbfs = levels_dbfs(&columns);
    let panel = Panel::new(area, axis, levels_dbfs.clone());
    let mut keys = vec![(Key::Line, MEAN), (Key::Bar, MAXIMUM), (Key::Line, FLOOR)];
    let mut show =
        |look: Look| keys.extend((!keys.contains(&(Key::Bar, look))).then_some((Key::Bar, look)));
    for (&x, column) in &columns {
        let shade = match column.standing {
            Standing::Heard => continue,
            Standing::Ambiguous | Standing::NotNoise => UNSURE,
            _ => DEAF,
        };
        panel.fill((x, x + 1), (panel.top, panel.bottom), shade.colour)?;
        show(shade);
    }
    let marks = ticks(&levels_dbfs, 7).into_iter().map(|db| (db, format!("{}", db.round() as i64)));
    let each = if report.sweep_file.is_some() { "" } else { " a channel" };
    panel.draw_frame(&format!("Spectrum, {}{each}", report.level_unit()), marks)?;
    for (&x, column) in &columns {
        panel.fill(
            (x, x + 1),
            (panel.y(column.maximum), panel.y(column.means[1])),
            MAXIMUM.colour,
        )?;
        let (likely, lowest) = (panel.y(column.likely), panel.y(column.lowest));
        if lowest > likely + 1 && column.standing < Standing::RollOff {
            panel.fill((x, x + 1), (likely, lowest), PLAUSIBLE.colour)?;
            show(PLAUSIBLE);
        }
    }
    let columns = Vec::from_iter(columns);
    for run in columns.chunk_by(|a, b| b.0 == a.0 + 1) {
        let means = run.iter().flat_map(|(x, column)| column.means.map(|db| (*x, panel.y(db))));
        panel.line(corners(means), MEAN.colour)?;
        for part in run.chunk_by(|a, b| {
            (a.1.standing < Standing::RollOff) == (b.1.standing < Standing::RollOff)
        }) {
            let look = if part[0].1.standing < Standing::RollOff { FLOOR } else { UNUSABLE };
            panel.line(
                corners(part.iter().map(|(x, column)| (*x, panel.y(column.likely)))),
                look.colour,
            )?;
        }
    }
    panel.draw_legend(keys.into_iter())
}

/// The points of a line, less those that lie level between their neighbours.
fn corners(points: impl Iterator<Item = (i32, i32)>) -> Vec<(i32, i32)> {
    let points = Vec::from_iter(points);
    let mut corners = Vec::from_iter(
        points.chunk_by(|a, b| a.1 == b.1).flat_map(|level| [level[0], level[level.len() - 1]]),
    );
    corners.dedup();
    corners
}

fn columns(axis: &Axis, report: &Report) -> BTreeMap<i32, Column> {
    let mut columns = BTreeMap::new();
    for trace in &report.traces {
        let gain = trace.floor.mean_gain(&trace.spectrum);
        for (bin, range_hz) in trace.bins() {
            let Some(mean) = trace.mean_dbfs(bin) else { continue };
            let here = Column {
                means: [mean; 2],
                maximum: trace.dbfs(trace.spectrum.maximum[bin].into()),
                likely: trace.dbfs(gain * trace.floor.likely[bin]),
                lowest: trace.dbfs(gain * trace.floor.lowest[bin]),
                standing: trace.floor.standing[bin],
            };
            for x in axis.columns(&range_hz) {
                let column = columns.entry(x).or_insert(here);
                column.means = [column.means[0].min(mean), column.means[1].max(mean)];
                column.maximum = column.maximum.max(here.maximum);
                column.lowest = column.lowest.min(here.lowest);
                column.standing = column.standing.max(here.standing);
            }
        }
    }
    columns
}

fn levels_dbfs(columns: &BTreeMap<i32, Column>) -> Range<f64> {
    let floor = columns.values().map(|column| column.likely).reduce(f64::max).unwrap_or(0.0);
    let low =
        columns.values().map(|column| column.means[0].min(column.lowest)).fold(floor, f64::min);
    let high =
        columns.values().map(|column| column.maximum).fold(floor + LEAST_HEIGHT_DB, f64::max);
    low.max(floor - MOST_DEPTH_DB) - 3.0..high + 1.0
}
