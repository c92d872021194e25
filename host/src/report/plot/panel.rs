//! What the panels share: the frame, bars and legends.

use super::axis::{Axis, LEFT, RIGHT, label};
use super::look::Look;
use crate::chart::{self, Area, Drawn, colour};
use crate::report::Finding;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use std::collections::BTreeMap;
use std::ops::Range;

/// The room above a panel for its heading, and below it for the frequencies.
const ABOVE: i32 = 34;
const BELOW: i32 = 26;

/// At most `count` round values in `range`.
pub(super) fn ticks(range: &Range<f64>, count: usize) -> Vec<f64> {
    RangedCoordf64::from(range.clone()).key_points(count)
}

/// A plotting area with a linear scale of values.
pub(super) struct Panel<'a, 'b> {
    pub(super) area: &'a Area<'b>,
    pub(super) axis: &'a Axis,
    values: Range<f64>,
    pub(super) top: i32,
    pub(super) bottom: i32,
}

impl<'a, 'b> Panel<'a, 'b> {
    pub(super) fn new(area: &'a Area<'b>, axis: &'a Axis, values: Range<f64>) -> Self {
        Self { area, axis, values, top: ABOVE, bottom: area.dim_in_pixel().1 as i32 - BELOW }
    }

    /// The same, with room between its heading and its top.
    pub(super) fn lowered(self, by: i32) -> Self {
        Self { top: self.top + by, ..self }
    }

    pub(super) fn y(&self, value: f64) -> i32 {
        let share = (value - self.values.start) / (self.values.end - self.values.start);
        self.bottom - (share.clamp(0.0, 1.0) * f64::from(self.bottom - self.top)).round() as i32
    }

    pub(super) fn fill(
        &self,
        (left, right): (i32, i32),
        (top, bottom): (i32, i32),
        colour: impl Color,
    ) -> Drawn {
        self.area.draw(&Rectangle::new([(left, top), (right, bottom)], colour.filled()))
    }

    pub(super) fn line(
        &self,
        points: impl Into<Vec<(i32, i32)>>,
        style: impl Into<ShapeStyle>,
    ) -> Drawn {
        self.area.draw(&PathElement::new(points, style))
    }

    /// Draws the heading, the grid at `marks` and both scales.
    pub(super) fn draw_frame(
        &self,
        heading: &str,
        marks: impl IntoIterator<Item = (f64, String)>,
    ) -> Drawn {
        let style = chart::anchored(chart::bold(15), HPos::Left);
        self.area.draw_text(heading, &style, (LEFT, ABOVE / 2))?;
        for (value, text) in marks {
            let y = self.y(value);
            self.rule(y, colour::GRID)?;
            self.area.draw_text(&text, &label(HPos::Right), (LEFT - 8, y))?;
        }
        for (x, text) in self.axis.ticks() {
            self.line([(x, self.bottom), (x, self.bottom + 5)], colour::INK)?;
            self.area.draw_text(&text, &label(HPos::Center), (x, self.bottom + 16))?;
        }
        self.rule(self.bottom + 1, colour::INK)
    }

    /// A line across the panel, broken where the axis is.
    fn rule(&self, y: i32, colour: RGBColor) -> Drawn {
        self.axis.pieces().try_for_each(|(left, right)| self.line([(left, y), (right, y)], colour))
    }

    /// Draws a bar up to each channel's `value`. Channels that share a pixel share their tallest
    /// bar, so the picture's size does not grow with their number.
    pub(super) fn draw_bars<'c>(
        &self,
        findings: impl Iterator<Item = &'c Finding>,
        colour: RGBColor,
        value: impl Fn(&Finding) -> Option<f64>,
    ) -> Drawn {
        let mut tops = BTreeMap::new();
        for found in findings {
            let Some(y) = value(found).map(|value| self.y(value).min(self.bottom - 2)) else {
                continue;
            };
            let top =
                tops.entry(self.axis.bar(found.channel.low_hz, found.channel.high_hz)).or_insert(y);
            *top = y.min(*top);
        }
        tops.into_iter().try_for_each(|(sides, top)| self.fill(sides, (top, self.bottom), colour))
    }

    /// Draws a legend from right to left, level with the heading.
    pub(super) fn draw_legend(&self, keys: impl DoubleEndedIterator<Item = (Key, Look)>) -> Drawn {
        let (mut x, y) = (RIGHT, ABOVE / 2);
        for (key, Look { label: text, colour }) in keys.rev() {
            x -= chart::text_width(text, &label(HPos::Left));
            self.area.draw_text(text, &label(HPos::Left), (x, y))?;
            match key {
                Key::Bar => self.fill((x - 17, x - 6), (y - 6, y + 5), colour)?,
                Key::Line => self.line([(x - 20, y), (x - 6, y)], colour.stroke_width(2))?,
                Key::Dot => self.area.draw(&Circle::new((x - 11, y), 3, colour.filled()))?,
            }
            x -= 34;
        }
        Ok(())
    }
}

/// The shape that stands for something in a legend.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    Bar,
    Line,
    Dot,
}
