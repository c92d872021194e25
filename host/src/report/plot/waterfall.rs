//! The spectrum by time, for a receiver that stayed on one tuning.

use super::axis::{Axis, LEFT, RIGHT};
use super::look::Look;
use super::panel::{Key, Panel, ticks};
use crate::chart::{Area, Drawn};
use crate::report::Report;
use crate::units::{decibels, format_seconds};
use plotters::prelude::*;
use std::collections::BTreeMap;

/// A shade for each step over the floor, from under it upward: viridis, which stays in order in grey
/// and under every common colour blindness. Noise gets the second.
const SHADES: [(f64, RGBColor); 9] = [
    (f64::NEG_INFINITY, RGBColor(0x22, 0x05, 0x33)),
    (-6.0, RGBColor(0x44, 0x22, 0x6e)),
    (3.0, RGBColor(0x3b, 0x52, 0x8b)),
    (6.0, RGBColor(0x2c, 0x72, 0x8e)),
    (10.0, RGBColor(0x21, 0x91, 0x8c)),
    (15.0, RGBColor(0x28, 0xae, 0x80)),
    (20.0, RGBColor(0x5e, 0xc9, 0x62)),
    (30.0, RGBColor(0xad, 0xdc, 0x30)),
    (40.0, RGBColor(0xfd, 0xe7, 0x25)),
];
const KEYS: [(&str, usize); 5] = [("floor", 1), ("+6", 3), ("+15", 5), ("+30", 7), ("+40 dB", 8)];

/// The pixels across one patch. Narrower ones would only make an SVG file large.
const PATCH: i32 = 3;

pub(super) fn draw(area: &Area<'_>, axis: &Axis, report: &Report) -> Drawn {
    let [trace] = &report.traces[..] else { return Ok(()) };
    let end_s = trace.times_s.last().map_or(1.0, |[_, end_s]| *end_s);
    // Time runs downward.
    let panel = Panel::new(area, axis, -end_s..0.0);
    let marks = ticks(&(0.0..end_s), 5).into_iter().map(|time| (-time, format_seconds(time)));
    panel.draw_frame("Waterfall", marks)?;
    let mut patches = BTreeMap::<i32, Vec<usize>>::new();
    for (bin, range_hz) in trace.bins() {
        let columns = axis.columns(&range_hz).map(|x| x.div_euclid(PATCH));
        columns.for_each(|patch| patches.entry(patch).or_default().push(bin));
    }
    let floor = |bin: usize| trace.floor.level_or_likely(bin);
    for (block, [start_s, end_s]) in trace.spectrum.blocks.iter().zip(&trace.times_s) {
        let top = if block.start == 0 { panel.top } else { panel.y(-start_s) };
        let shade = |(&patch, bins): (&i32, &Vec<usize>)| {
            let level: f64 =
                bins.iter().map(|&bin| f64::from(block.powers[bin]) / floor(bin)).sum();
            let db = decibels(level / bins.len() as f64);
            Some((patch, SHADES.iter().rposition(|&(from_db, _)| db >= from_db)?))
        };
        let row = Vec::from_iter(patches.iter().filter_map(shade));
        for run in row.chunk_by(|a, b| a.1 == b.1 && b.0 == a.0 + 1) {
            let sides = (LEFT.max(run[0].0 * PATCH), RIGHT.min((run[run.len() - 1].0 + 1) * PATCH));
            panel.fill(sides, (top, panel.y(-end_s).max(top + 1)), SHADES[run[0].1].1)?;
        }
    }
    panel.draw_legend(
        KEYS.into_iter().map(|(label, at)| (Key::Bar, Look { label, colour: SHADES[at].1 })),
    )
}
