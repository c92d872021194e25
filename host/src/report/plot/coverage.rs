//! Which frequencies the picture shows.

use crate::report::{Finding, Reason, Report, span_hz};
use crate::sort::Sort;
use std::ops::Range;

/// How far the picture reaches beyond the plan, as a share of the plan's width.
const MARGIN: f64 = 0.25;

/// An axis is easier to read unbroken, so it is broken only if that would leave more than this share empty.
const MOST_EMPTY: f64 = 0.25;

/// A gap of under this share of what was measured is no wider than a break would be.
const LEAST_GAP: f64 = 0.01;

/// The ranges to show, in ascending order: the plan, with a little of whatever was measured around it.
/// Of a sweep or a sweep file, only what was measured.
pub(super) fn shown_hz(report: &Report) -> Vec<Range<f64>> {
    let is_swept = !report.tunings.is_empty() || report.sweep_file.is_some();
    let seen_hz = span_hz(report.planned().filter(|found| is_measured(found)));
    if !is_swept || seen_hz.is_empty() {
        let plan_hz = span_hz(report.planned());
        let margin_hz = MARGIN * (plan_hz.end - plan_hz.start);
        let near_hz = plan_hz.start - margin_hz..plan_hz.end + margin_hz;
        return vec![span_hz(report.channels.iter().filter(|it| it.channel.lies_within(&near_hz)))];
    }
    // A sweep file has levels between the plan's channels too, and the spectrum shows them.
    let traces = report.traces.iter().filter(|_| report.sweep_file.is_some());
    let bins_hz = traces.flat_map(|trace| {
        let measured = trace.bins().filter(|&(bin, _)| trace.mean_dbfs(bin).is_some());
        measured.map(|(_, hz)| hz).filter(|hz| seen_hz.start <= hz.start && hz.end <= seen_hz.end)
    });
    let channels = report.planned().filter(|found| is_measured(found));
    let measured_hz =
        joined(channels.map(|it| it.channel.range_hz()).chain(bins_hz).collect(), 0.0);
    let total_hz: f64 = measured_hz.iter().map(|hz| hz.end - hz.start).sum();
    match total_hz < (1.0 - MOST_EMPTY) * (seen_hz.end - seen_hz.start) {
        true => joined(measured_hz, LEAST_GAP * total_hz),
        false => vec![seen_hz],
    }
}

/// Whether the scan came to a channel.
pub(super) fn is_measured(found: &Finding) -> bool {
    found.level_dbfs.is_some() || found.reason != Some(Reason::NotTested)
}

/// What some ranges cover, in ascending order, with gaps of up to `gap_hz` filled.
fn joined(mut ranges_hz: Vec<Range<f64>>, gap_hz: f64) -> Vec<Range<f64>> {
    ranges_hz.order_by_value(|it| it.start);
    ranges_hz.dedup_by(|next, kept| {
        let is_near = next.start - kept.end <= gap_hz;
        if is_near {
            kept.end = kept.end.max(next.end);
        }
        is_near
    });
    ranges_hz
}
