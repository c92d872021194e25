//! The two lines at the top of the picture.

use super::axis::{LEFT, RIGHT};
use super::coverage::is_measured;
use crate::chart::{self, Area, Drawn};
use crate::report::{Report, counted};
use crate::text::shortened;
use crate::units::format_seconds;
use plotters::style::TextStyle;
use std::path::Path;

pub(super) const HEIGHT: u32 = 70;

/// The longest name of a file that is shown whole: about a third of the line.
const NAME_LENGTH: usize = 44;

pub(super) fn draw(area: &Area<'_>, report: &Report) -> Drawn {
    draw_fitted(area, &report.headline(), chart::bold, 23, 16)?;
    draw_fitted(area, &subtitle(report), chart::font, 15, 44)
}

/// Draws a line at `size`, or smaller if it must be to fit.
fn draw_fitted(
    area: &Area<'_>,
    text: &str,
    font: fn(u32) -> TextStyle<'static>,
    size: u32,
    top: i32,
) -> Drawn {
    let width = chart::text_width(text, &font(size)).max(RIGHT - LEFT);
    area.draw_text(text, &font(size * (RIGHT - LEFT) as u32 / width as u32), (LEFT, top))
}

fn subtitle(report: &Report) -> String {
    let live = if report.is_simulated() { "simulated band" } else { &report.device };
    let source = report.input_name().map_or(live, |name| {
        Path::new(name).file_name().and_then(|name| name.to_str()).unwrap_or_default()
    });
    let mut parts = vec![
        shortened(source, NAME_LENGTH),
        match &report.sweep_file {
            Some(file) => counted(file.sweeps, "sweep"),
            None => format!("listened for {}", format_seconds(report.air_time_s)),
        },
        format!(
            "floor {:.1} {}, {}",
            report.noise_floor_dbfs,
            report.level_unit(),
            report.floor_source
        ),
    ];
    let unmeasured = report.planned().filter(|found| !is_measured(found)).count();
    if unmeasured > 0 {
        parts.push(format!("{} not measured", counted(unmeasured as u64, "channel")));
    }
    if !report.warnings.is_empty() {
        parts.push(counted(report.warnings.len() as u64, "warning"));
    }
    parts.join("  \u{b7}  ")
}
