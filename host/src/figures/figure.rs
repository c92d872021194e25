//! The results of an experiment, as panels of curves.

use crate::{Error, Result, output};
use plotters::style::RGBColor;
use std::ops::Range;
use std::path::Path;

/// The results of an experiment.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(super) title: &'static str,
    pub(super) setting: &'static str,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) columns: usize,
    pub(super) panels: Vec<Panel>,
}

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub(super) label: &'static str,
    /// The heading in the CSV file.
    pub(super) key: &'static str,
    pub(super) range: Range<f64>,
    pub(super) logarithmic: bool,
    pub(super) ticks: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Panel {
    pub(super) title: String,
    pub(super) series: Vec<Series>,
    pub(super) map: Option<ErrorMap>,
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub(super) label: String,
    pub(super) colour: RGBColor,
    /// Dashed lines are limits and theory; solid ones, with a dot at each point, are results.
    pub(super) dashed: bool,
    pub(super) points: Vec<(f64, f64)>,
}

/// The error at each point of a grid.
#[derive(Clone, Debug)]
pub(super) struct ErrorMap {
    pub(super) spacing: (f64, f64),
    pub(super) cells: Vec<((f64, f64), f64)>,
}

impl Axis {
    pub(super) fn linear(
        label: &'static str,
        key: &'static str,
        range: Range<f64>,
        ticks: &[f64],
    ) -> Self {
        Self { label, key, range, logarithmic: false, ticks: ticks.to_vec() }
    }

    /// With a tick at every power of ten.
    pub(super) fn logarithmic(label: &'static str, key: &'static str, range: Range<f64>) -> Self {
        let decades = range.start.log10().ceil() as i32..=range.end.log10().floor() as i32;
        let tick =
            |power: i32| if power < 0 { 1.0 / 10_f64.powi(-power) } else { 10_f64.powi(power) };
        Self { label, key, range, logarithmic: true, ticks: decades.map(tick).collect() }
    }

    /// Where a value lies, from 0 at the axis's start to 1 at its end.
    pub(super) fn place(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.logarithmic { value.ln() } else { value };
        let start = scaled(self.range.start);
        (scaled(value) - start) / (scaled(self.range.end) - start)
    }
}

impl Panel {
    pub(super) fn new(title: impl Into<String>, series: Vec<Series>) -> Self {
        Self { title: title.into(), series, map: None }
    }
}

impl Figure {
    /// Writes every point as a row: its panel, its series and its two coordinates. A figure with
    /// maps has a fifth column, the error in each cell.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let columns = if self.panels.iter().any(|panel| panel.map.is_some()) { 5 } else { 4 };
        let table = || -> csv::Result<Vec<u8>> {
            let mut table = csv::Writer::from_writer(Vec::new());
            table.write_record(&["panel", "series", self.x.key, self.y.key, "error"][..columns])?;
            for panel in &self.panels {
                let mut row = |series: &str, (x, y): (f64, f64), error: String| {
                    let row = [&panel.title, series, &x.to_string(), &y.to_string(), &error];
                    table.write_record(&row[..columns])
                };
                for &(point, error) in panel.map.iter().flat_map(|map| &map.cells) {
                    row("map", point, format!("{error:e}"))?;
                }
                for series in &panel.series {
                    let mut points = series.points.iter();
                    points.try_for_each(|&point| row(&series.label, point, String::new()))?;
                }
            }
            Ok(table.into_inner().map_err(|error| error.into_error())?)
        };
        let cannot = Error::io(format!("cannot write {}", path.display()));
        output::write_whole(path, &table().map_err(|error| cannot(error.into()))?)
    }
}
