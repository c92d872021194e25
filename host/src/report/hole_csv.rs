//! The holes as a list of channels, for a spreadsheet or for another scan.

use super::{Report, tenths};
use crate::text::as_cell;
use crate::{Error, Result};

const HEADINGS: [&str; 6] =
    ["rank", "name", "center_mhz", "width_khz", "over_floor_db", "least_margin_khz"];

/// The file's text. With no hole it has only its headings.
pub(super) fn document(report: &Report) -> Result<String> {
    let margin_hz = |rank: usize| {
        let carrier = report.coordination.as_ref()?.named.get(rank)?;
        Some(carrier.least_margin.as_ref()?.distance_hz)
    };
    let rows = report.named_holes().enumerate().map(|(rank, hole)| {
        [
            (rank + 1).to_string(),
            hole.channel.name.as_deref().map(as_cell).unwrap_or_default(),
            decimal(hole.channel.center_hz(), 6),
            decimal(hole.channel.width_hz(), 3),
            hole.over_floor_db().map(|db| format!("{:.1}", tenths(db))).unwrap_or_default(),
            margin_hz(rank).map(|hz| decimal(hz, 3)).unwrap_or_default(),
        ]
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = [HEADINGS.map(String::from)]
        .into_iter()
        .chain(rows)
        .try_for_each(|row| writer.write_record(row));
    let bytes = written
        .map_err(std::io::Error::from)
        .and_then(|()| writer.into_inner().map_err(|error| error.into_error()));
    Ok(String::from_utf8_lossy(&bytes.map_err(Error::io("cannot write CSV"))?).into_owned())
}

/// A frequency in the unit of ten to some power. It is exact to the half millihertz that a centre can
/// fall on, and has at least one decimal, so that its point is never taken for a thousands separator.
fn decimal(hz: f64, exponent: i32) -> String {
    let digits = format!("{:.*}", exponent as usize + 4, hz / 10_f64.powi(exponent));
    let digits = digits.trim_end_matches('0');
    if digits.ends_with('.') { format!("{digits}0") } else { digits.to_owned() }
}
