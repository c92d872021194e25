//! The report as a picture: panels one above another, sharing an axis of frequency.

mod axis;
mod coverage;
mod levels;
mod look;
mod panel;
mod products;
mod ranks;
mod spectrum;
mod spread;
mod survival;
mod time;
mod title;
mod waterfall;

use super::Report;
use crate::Result;
use crate::chart::{self, Area, Drawn};
use axis::{Axis, WIDTH};
use ranks::RankKey;
use std::path::Path;

const LEVELS_HEIGHT: u32 = 290;
const PRODUCTS_HEIGHT: u32 = 220;
const SPECTRUM_HEIGHT: u32 = 320;
const WATERFALL_HEIGHT: u32 = 250;
const LOWER_PANEL_HEIGHT: u32 = 160;
const FOOT_HEIGHT: u32 = 28;

type Draw = fn(&Area<'_>, &Axis, &Report) -> Drawn;

pub(super) fn write(report: &Report, path: &Path) -> Result<()> {
    let (key, panels) = (RankKey::new(report), panels(report));
    let panels_height: u32 = panels.iter().map(|(height, _)| height).sum();
    let height = title::HEIGHT + key.height() + panels_height + FOOT_HEIGHT;
    let axis = Axis::new(coverage::shown_hz(report));
    chart::write(path, (WIDTH, height), |area| {
        let (top, rest) = area.split_vertically(title::HEIGHT);
        title::draw(&top, report)?;
        let (top, mut rest) = rest.split_vertically(key.height());
        key.draw(&top)?;
        for (height, draw) in panels {
            let (top, below) = rest.split_vertically(height);
            draw(&top, &axis, report)?;
            rest = below;
        }
        axis.draw_caption(&rest)
    })
}

/// The panels that have something to show, from the top, each with its height.
fn panels(report: &Report) -> Vec<(u32, Draw)> {
    let has_one_tuning = report.tunings.len() <= 1;
    let has_times = matches!(&report.traces[..], [trace] if !trace.times_s.is_empty());
    let all: [(bool, u32, Draw); 6] = [
        (true, LEVELS_HEIGHT, levels::draw),
        (report.set().is_some(), PRODUCTS_HEIGHT, products::draw),
        (!report.traces.is_empty(), SPECTRUM_HEIGHT, spectrum::draw),
        (has_one_tuning && has_times, WATERFALL_HEIGHT, waterfall::draw),
        // In a sweep, a channel would seem to survive every cycle before its tuning is visited.
        (has_one_tuning && !report.survivors.is_empty(), LOWER_PANEL_HEIGHT, survival::draw),
        (!report.tunings.is_empty(), LOWER_PANEL_HEIGHT, time::draw),
    ];
    all.into_iter().filter_map(|(shows, height, draw)| shows.then_some((height, draw))).collect()
}
