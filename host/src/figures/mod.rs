//! The five experiments of Tajer, Castro and Wang's paper, with `sequential` added.
//!
//! Figures for `uniform` and `adaptive` are exact. Those for `quickest` and `sequential` are
//! simulated.

mod draw;
mod experiments;

use crate::{Error, Result, chart, output};
use plotters::style::RGBColor;
use std::ops::Range;
use std::path::Path;

/// One of the paper's experiments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Subject {
    /// Error against the size of the band, at a fixed budget
    Reliability,
    /// Samples against the size of the band, at a fixed error
    Agility,
    /// The sparsities and signal powers at which each procedure succeeds
    Detectability,
    /// Samples against sparsity, beside quickest search
    Quickest,
    /// The channels left after each cycle
    Survivors,
}

impl Subject {
    /// Every experiment, in the paper's order.
    pub const ALL: &[Self] =
        &[Self::Reliability, Self::Agility, Self::Detectability, Self::Quickest, Self::Survivors];

    /// A name for its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reliability => "reliability",
            Self::Agility => "agility",
            Self::Detectability => "detectability",
            Self::Quickest => "quickest",
            Self::Survivors => "survivors",
        }
    }

    /// Runs the experiment, with so many trials behind each simulated point of a curve, and a
    /// tenth as many behind each cell of a map.
    pub fn work_out(self, trials: u64, seed: u64) -> Result<Figure> {
        let lab = experiments::Lab { trials, seed };
        match self {
            Self::Reliability => lab.reliability(),
            Self::Agility => lab.agility(),
            Self::Detectability => lab.detectability(),
            Self::Quickest => lab.quickest(),
            Self::Survivors => lab.survivors(),
        }
    }
}

/// The results of an experiment.
#[derive(Clone, Debug)]
pub struct Figure {
    title: &'static str,
    setting: &'static str,
    x: Axis,
    y: Axis,
    columns: usize,
    panels: Vec<Panel>,
}

#[derive(Clone, Debug)]
struct Axis {
    label: &'static str,
    /// The heading in the CSV file.
    key: &'static str,
    range: Range<f64>,
    logarithmic: bool,
    ticks: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
struct Panel {
    title: String,
    series: Vec<Series>,
    map: Option<ErrorMap>,
}

#[derive(Clone, Debug)]
struct Series {
    label: String,
    colour: RGBColor,
    /// Dashed lines are limits and theory; solid ones, with a dot at each point, are results.
    dashed: bool,
    points: Vec<(f64, f64)>,
}

/// The error at each point of a grid.
#[derive(Clone, Debug)]
struct ErrorMap {
    spacing: (f64, f64),
    cells: Vec<((f64, f64), f64)>,
}

impl Figure {
    /// Writes the picture, as PNG or SVG by the end of its name.
    pub fn draw(&self, path: &Path) -> Result<()> {
        chart::write(path, draw::size(self), |area| draw::figure(area, self))
    }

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
