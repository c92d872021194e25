//! The channels' levels, as `rtl_power` writes them.

use super::Report;
use super::levels::levels;
use crate::Result;
use crate::channels::Channel;

/// Edges and widths that differ by less than this are the same.
const SLACK_HZ: f64 = 0.01;

/// The file's text: a row for each run of adjacent channels of one width.
pub(super) fn document(report: &Report) -> Result<String> {
    let time =
        report.timestamp().unwrap_or_else(jiff::Timestamp::now).strftime("%Y-%m-%d, %H:%M:%S");
    let continues = |(a, _): &(Channel, f64), (b, _): &(Channel, f64)| {
        (a.high_hz - b.low_hz).abs() < SLACK_HZ && (a.width_hz() - b.width_hz()).abs() < SLACK_HZ
    };
    let row = |run: &[(Channel, f64)]| {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let step_hz = (last.0.high_hz - first.0.low_hz) / run.len() as f64;
        // Readers centre the first value on the low frequency, and expect the last value twice.
        let low_hz = first.0.center_hz().round() as i64;
        let high_hz = low_hz + (step_hz * run.len() as f64).round() as i64;
        let values: String = run.iter().chain([last]).map(|(_, db)| format!(", {db:.2}")).collect();
        format!("{time}, {low_hz}, {high_hz}, {step_hz:.2}, {}{values}\n", report.looks)
    };
    Ok(levels(report)?.chunk_by(continues).map(row).collect())
}
