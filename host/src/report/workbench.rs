//! The channels' levels, as Wireless Workbench imports them: MHz and dBm, with no header.

use super::levels::levels;
use super::{Report, span_hz};
use crate::{Error, Result};
use std::ops::RangeInclusive;

/// The frequencies that Workbench takes, and its least step.
const REACH_HZ: RangeInclusive<f64> = 30e6..=2000e6;
const LEAST_STEP_HZ: i64 = 25_000;

/// Centres are rounded to a hertz, so channels a step apart may seem this much closer.
const ROUNDING_HZ: i64 = 1;

/// Whether the report's frequencies are those on the air, and not offsets from an unknown centre.
pub(super) fn is_absolute(report: &Report) -> bool {
    let is_placed =
        report.center_hz.is_some() || !report.tunings.is_empty() || report.sweep_file.is_some();
    is_placed && span_hz(report.planned()).start >= 0.0
}

/// Whether Workbench takes the frequency of every channel.
pub(super) fn is_in_reach(report: &Report) -> bool {
    report.planned().all(|found| REACH_HZ.contains(&found.channel.center_hz()))
}

/// The file's text.
pub(super) fn document(report: &Report) -> Result<String> {
    if !is_absolute(report) {
        let why = "Workbench takes absolute frequencies, and these are offsets: give --center";
        return Err(Error::Setting(why.to_owned()));
    }
    let levels = levels(report)?.into_iter();
    let points = merged(levels.map(|(channel, db)| (channel.center_hz().round() as i64, db)));
    Ok(points.iter().map(|(hz, db)| format!("{:.6},{db:.1}\n", *hz as f64 / 1e6)).collect())
}

/// Ascending points, at least a step apart. Closer ones become one at their middle, with the highest
/// of their levels, as a mean would hide a narrow signal.
fn merged(points: impl Iterator<Item = (i64, f64)>) -> Vec<(i64, f64)> {
    let (mut points, mut merged) = (points.peekable(), Vec::<(i64, f64)>::new());
    while let Some((first_hz, mut highest_db)) = points.next() {
        let mut last_hz = first_hz;
        let is_close = |(hz, _): &(i64, f64)| hz - first_hz + ROUNDING_HZ < LEAST_STEP_HZ;
        while let Some((hz, db)) = points.next_if(is_close) {
            (last_hz, highest_db) = (hz, highest_db.max(db));
        }
        let least_hz = merged.last().map_or(0, |(hz, _)| hz.saturating_add(LEAST_STEP_HZ));
        merged.push((first_hz.midpoint(last_hz).max(least_hz), highest_db));
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn narrow_channels_are_merged_by_their_maximum() {
        let levels = [-90.0, -40.0, -91.0, -92.0, -93.0, -89.0, -95.0];
        assert_eq!(
            merged((100_000..).step_by(10_000).zip(levels)),
            [(110_000, -40.0), (140_000, -89.0), (165_000, -95.0)]
        );
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn steps_are_wide_enough_and_no_level_is_hidden_or_moved_far(
            rows in prop::collection::vec(
                (prop_oneof![1..40_000_i64, Just(8333), Just(25_000)], -120.0..0.0_f64),
                1..60,
            )
        ) {
            let mut hz = 0;
            let points = Vec::from_iter(rows.into_iter().map(|(step_hz, db)| {
                hz += step_hz;
                (hz, db)
            }));
            let merged = merged(points.iter().copied());
            prop_assert!(merged.windows(2).all(|pair| pair[1].0 - pair[0].0 >= LEAST_STEP_HZ));
            for (hz, db) in points {
                let covers = |it: &(i64, f64)| (it.0 - hz).abs() < 12_600 && it.1 >= db;
                prop_assert!(merged.iter().any(covers));
            }
        }
    }
}
