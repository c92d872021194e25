//! What the table says of why its holes are in their order.

use super::typeset::Column;
use crate::report::{Centres, Finding, Report, Verdict, tenths};
use crate::units::format_frequency;

/// Whether the holes' levels alone, as they are printed, show their order.
fn is_by_level(report: &Report) -> bool {
    report.named_holes().map(|found| found.over_floor_db().map(tenths)).is_sorted()
}

/// The columns that it takes to explain the order, beside "Over floor".
pub(super) fn columns(report: &Report, holes: &[&Finding]) -> Vec<Column> {
    let mut columns = Vec::new();
    if report.order.counts_distance {
        let busy = report.planned().filter(|found| found.verdict == Verdict::Busy);
        let busy = Centres::of(busy.map(|found| &found.channel));
        columns.push(Column::right("To busy", holes, |hole| {
            busy.distance_hz(&hole.channel).map(format_frequency)
        }));
    }
    if has_scores(report) {
        let scores_db = &report.order.scores_db;
        columns.push(Column::right("Score", scores_db, |&db| Some(format!("{:.1}", tenths(db)))));
    }
    columns
}

fn has_scores(report: &Report) -> bool {
    let is_needed = report.order.counts_distance || !is_by_level(report);
    is_needed && report.holes.len() > 1 && report.order.scores_db.len() == report.holes.len()
}

/// The note that goes with those columns. One hole has no order.
pub(super) fn note(report: &Report) -> Option<&'static str> {
    match (has_scores(report), report.order.counts_distance) {
        (true, true) => Some(
            "lowest score first: the level in dB over a smoothed floor, plus up to 3 near a busy channel",
        ),
        (true, false) => Some(
            "lowest score first: the level in dB over a smoothed floor, which leaves out ripple",
        ),
        (false, _) => (report.holes.len() > 1 && is_by_level(report)).then_some("quietest first"),
    }
}
