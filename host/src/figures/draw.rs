//! Draws a [`Figure`]: a title, a grid of panels on common axes, and one legend.

use super::figure::{ErrorMap, Figure, Panel, Series};
use crate::Result;
use crate::chart::{self, Area, Drawn, anchored, bold, colour, font};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use std::path::Path;

type Pixel = (i32, i32);

const WIDTH: i32 = 1260;
const HEADING: i32 = 72;
const PANEL_HEIGHT: i32 = 400;
const LEGEND_ROW: i32 = 26;
const LEGEND_COLUMNS: usize = 4;

/// A map's colours, each for errors below a bound.
const BANDS: [(f64, &str, RGBColor); 4] = [
    (0.01, "error below 0.01", RGBColor(0x74, 0xad, 0xd1)),
    (0.1, "error 0.01 to 0.1", RGBColor(0xc6, 0xe2, 0xf0)),
    (0.5, "error 0.1 to 0.5", RGBColor(0xfe, 0xe8, 0xc0)),
    (f64::INFINITY, "error above 0.5", RGBColor(0xf9, 0xb4, 0x84)),
];

/// What a legend entry stands for.
enum Key<'a> {
    Band(RGBColor),
    Line(&'a Series),
}

fn legend(figure: &Figure) -> Vec<(&str, Key<'_>)> {
    let mut entries = Vec::new();
    if figure.panels.iter().any(|panel| panel.map.is_some()) {
        entries.extend(BANDS.map(|(_, label, colour)| (label, Key::Band(colour))));
    }
    for series in figure.panels.iter().flat_map(|panel| &panel.series) {
        if entries.iter().all(|(label, _)| *label != series.label) {
            entries.push((&series.label, Key::Line(series)));
        }
    }
    entries
}

fn legend_top(figure: &Figure) -> i32 {
    HEADING + PANEL_HEIGHT * figure.panels.len().div_ceil(figure.columns) as i32 + 14
}

impl Figure {
    /// Writes the picture, as PNG or SVG by the end of its name.
    pub fn draw(&self, path: &Path) -> Result<()> {
        chart::write(path, size(self), |area| figure(area, self))
    }
}

fn size(figure: &Figure) -> (u32, u32) {
    let rows = legend(figure).len().div_ceil(LEGEND_COLUMNS) as i32;
    (WIDTH as u32, (legend_top(figure) + rows * LEGEND_ROW) as u32)
}

fn figure(area: &Area<'_>, figure: &Figure) -> Drawn {
    area.draw_text(figure.title, &bold(22), (20, 14))?;
    area.draw_text(figure.setting, &font(16), (20, 44))?;
    let panel_width = (WIDTH - 40) / figure.columns as i32;
    for (index, panel) in figure.panels.iter().enumerate() {
        let (row, column) = ((index / figure.columns) as i32, (index % figure.columns) as i32);
        let (left, top) = (30 + column * panel_width, HEADING + row * PANEL_HEIGHT);
        let frame = Frame {
            area,
            figure,
            corner: (left + 52, top + 34),
            opposite: (left + panel_width - 16, top + PANEL_HEIGHT - 56),
        };
        frame.panel(panel, column == 0)?;
    }
    for (index, (label, key)) in legend(figure).into_iter().enumerate() {
        let x = 82 + (index % LEGEND_COLUMNS) as i32 * (WIDTH - 100) / LEGEND_COLUMNS as i32;
        let y = legend_top(figure) + (index / LEGEND_COLUMNS) as i32 * LEGEND_ROW;
        match key {
            Key::Band(colour) => {
                area.draw(&Rectangle::new([(x, y - 8), (x + 30, y + 8)], colour.filled()))?;
            }
            Key::Line(series) => {
                line(area, series, &[(x, y), (x + 30, y)])?;
                dots(area, series, [(x + 15, y)])?;
            }
        }
        area.draw_text(label, &anchored(font(16), HPos::Left), (x + 38, y))?;
    }
    Ok(())
}

/// The plotting rectangle of one panel.
struct Frame<'a, 'b> {
    area: &'a Area<'b>,
    figure: &'a Figure,
    /// Top left.
    corner: Pixel,
    /// Bottom right.
    opposite: Pixel,
}

impl Frame<'_, '_> {
    fn panel(&self, panel: &Panel, leftmost: bool) -> Drawn {
        let (area, Figure { x, y, .. }) = (self.area, self.figure);
        let ((left, top), (right, bottom)) = (self.corner, self.opposite);
        for &tick in &x.ticks {
            let at = self.pixel((x.place(tick), 0.0)).0;
            area.draw(&PathElement::new([(at, top), (at, bottom)], colour::GRID))?;
            area.draw_text(&number(tick), &anchored(font(15), HPos::Center), (at, bottom + 14))?;
        }
        for &tick in &y.ticks {
            let at = self.pixel((0.0, y.place(tick))).1;
            area.draw(&PathElement::new([(left, at), (right, at)], colour::GRID))?;
            area.draw_text(&number(tick), &anchored(font(15), HPos::Right), (left - 7, at))?;
        }
        panel.map.iter().try_for_each(|map| self.map(map))?;
        area.draw(&Rectangle::new([self.corner, self.opposite], colour::GREY))?;
        panel.series.iter().try_for_each(|series| self.series(series))?;

        let middle = (left + right) / 2;
        area.draw_text(&panel.title, &anchored(bold(16), HPos::Center), (middle, top - 16))?;
        area.draw_text(x.label, &anchored(font(16), HPos::Center), (middle, bottom + 37))?;
        if leftmost {
            let upright = anchored(font(16), HPos::Center).transform(FontTransform::Rotate270);
            area.draw_text(y.label, &upright, (left - 62, (top + bottom) / 2))?;
        }
        Ok(())
    }

    fn map(&self, map: &ErrorMap) -> Drawn {
        let (half_x, half_y) = (map.spacing.0 / 2.0, map.spacing.1 / 2.0);
        for &((x, y), error) in &map.cells {
            let band = BANDS.partition_point(|&(bound, ..)| bound <= error);
            let corners = [(x - half_x, y + half_y), (x + half_x, y - half_y)];
            let corners = corners.map(|point| self.pixel(self.place(point)));
            self.area.draw(&Rectangle::new(corners, BANDS[band].2.filled()))?;
        }
        Ok(())
    }

    /// Draws the parts of a series that lie between the frame's top and bottom.
    fn series(&self, series: &Series) -> Drawn {
        let places: Vec<_> = series.points.iter().map(|&point| self.place(point)).collect();
        let inside = |place: &(f64, f64)| (0.0..=1.0).contains(&place.1);
        let clip = |from: (f64, f64), to: (f64, f64)| {
            let y = from.1.clamp(0.0, 1.0);
            let share = if inside(&from) { 0.0 } else { (y - from.1) / (to.1 - from.1) };
            self.pixel((from.0 + share * (to.0 - from.0), y))
        };
        let mut path = Vec::new();
        // A zero has no place on a logarithmic axis, and breaks the line.
        for pair in places.windows(2) {
            let shown = pair.iter().any(inside) && pair.iter().all(|place| place.1.is_finite());
            if shown {
                path.extend([clip(pair[0], pair[1]), clip(pair[1], pair[0])]);
                path.dedup();
            }
            if !shown || !inside(&pair[1]) {
                line(self.area, series, &std::mem::take(&mut path))?;
            }
        }
        line(self.area, series, &path)?;
        dots(self.area, series, places.into_iter().filter(inside).map(|place| self.pixel(place)))
    }

    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.figure.x.place(x), self.figure.y.place(y))
    }

    fn pixel(&self, (x, y): (f64, f64)) -> Pixel {
        let between =
            |from: i32, to: i32, share: f64| from + (f64::from(to - from) * share).round() as i32;
        (between(self.corner.0, self.opposite.0, x), between(self.opposite.1, self.corner.1, y))
    }
}

fn line(area: &Area<'_>, series: &Series, path: &[Pixel]) -> Drawn {
    let style = series.colour.stroke_width(2);
    match path {
        [] | [_] => Ok(()),
        _ if series.dashed => area.draw(&DashedPathElement::new(path.to_vec(), 7, 5, style)),
        _ => area.draw(&PathElement::new(path, style)),
    }
}

fn dots(area: &Area<'_>, series: &Series, at: impl IntoIterator<Item = Pixel>) -> Drawn {
    let mut at = at.into_iter().filter(|_| !series.dashed);
    at.try_for_each(|at| area.draw(&Circle::new(at, 3, series.colour.filled())))
}

fn number(value: f64) -> String {
    if value != 0.0 && value < 0.005 { format!("{value:e}") } else { value.to_string() }
}
