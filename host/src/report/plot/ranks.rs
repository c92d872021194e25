//! Which hole is which: numbered pointers over a panel, and the key to those numbers.

use super::axis::{LEFT, RIGHT, label};
use super::look::FREE;
use super::panel::Panel;
use super::spread::spread;
use crate::chart::{self, Area, Drawn};
use crate::report::Report;
use crate::sort::Sort;
use crate::text::shortened;
use crate::units::FrequencyScale;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The room for a number of two digits, and a space.
const PITCH: i32 = 22;

/// The holes that are numbered. A third more would fit across the picture, but their lines would run together.
const MOST: usize = 32;

/// The room that the pointers need over a panel.
pub(super) const POINTERS_HEIGHT: i32 = 34;

const KEY_ROW_HEIGHT: i32 = 20;

/// The least room between two entries of the key.
const KEY_GAP: i32 = 24;

/// The longest name that is shown whole, as in the table.
const NAME_LENGTH: usize = 32;

/// Points at each numbered hole. Where they are crowded, the numbers move apart and a line leads to each.
pub(super) fn draw_pointers(panel: &Panel<'_, '_>, report: &Report) -> Drawn {
    let centres_hz = report.named_holes().take(MOST).map(|found| found.channel.center_hz());
    let mut holes = Vec::from_iter(centres_hz.zip(1..));
    holes.order_by_value(|it| it.0);
    let holes = Vec::from_iter(holes.into_iter().map(|(hz, rank)| (panel.axis.x(hz), rank)));
    let places = spread(&Vec::from_iter(holes.iter().map(|&(x, _)| x)), PITCH, &(LEFT..RIGHT));
    let (tip, top) = (panel.top, panel.top - POINTERS_HEIGHT);
    for ((x, rank), place) in holes.into_iter().zip(places) {
        panel.area.draw_text(&format!("{rank}"), &label(HPos::Center), (place, top + 5))?;
        panel.line([(place, top + 13), (x, tip - 7)], FREE.colour)?;
        let arrow = [(x - 4, tip - 7), (x + 4, tip - 7), (x, tip)];
        panel.area.draw(&Polygon::new(arrow, FREE.colour.filled()))?;
    }
    Ok(())
}

/// Each numbered hole's frequency and name, in columns.
pub(super) struct RankKey {
    entries: Vec<String>,
    columns: usize,
}

impl RankKey {
    pub(super) fn new(report: &Report) -> Self {
        let holes = report.named_holes().take(MOST).map(|found| &found.channel);
        let scale = FrequencyScale::fitting(holes.clone().map(|channel| channel.center_hz()));
        let mut entries = Vec::from_iter((1..).zip(holes).map(|(rank, channel)| {
            let centre = format!("{rank}: {} {}", scale.number(channel.center_hz()), scale.unit);
            let name = channel.name.as_deref().map(|name| shortened(name, NAME_LENGTH));
            name.map_or(centre.clone(), |name| format!("{centre}, {name}"))
        }));
        let unnumbered = report.holes.len().saturating_sub(MOST);
        entries.extend((unnumbered > 0).then(|| format!("and {unnumbered} more")));
        let widest = entries.iter().map(|it| chart::text_width(it, &label(HPos::Left))).max();
        let columns = (RIGHT - LEFT) / (widest.unwrap_or(0) + KEY_GAP);
        Self { entries, columns: columns.max(1) as usize }
    }

    pub(super) fn height(&self) -> u32 {
        self.entries.len().div_ceil(self.columns) as u32 * KEY_ROW_HEIGHT as u32
    }

    pub(super) fn draw(&self, area: &Area<'_>) -> Drawn {
        self.entries.iter().enumerate().try_for_each(|(at, entry)| {
            let (row, column) = ((at / self.columns) as i32, (at % self.columns) as i32);
            let x = LEFT + column * (RIGHT - LEFT) / self.columns as i32;
            area.draw_text(
                entry,
                &label(HPos::Left),
                (x, row * KEY_ROW_HEIGHT + KEY_ROW_HEIGHT / 2),
            )
        })
    }
}
