//! The channels' levels as a spectrum, for the plot and for other tools.

use super::{Finding, Report};
use crate::channels::Channel;
use crate::sort::Sort;
use crate::{Error, Result};

/// The level written for a channel that holds nothing at all.
const SILENCE_DBFS: f64 = -200.0;

/// The levels that were read, in ascending order, each with the frequencies that it stands for.
pub(super) fn levels(report: &Report) -> Result<Vec<(Channel, f64)>> {
    let levels = stretches(report.planned())
        .into_iter()
        .filter_map(|(found, stretch)| Some((stretch, found.level_dbfs?.max(SILENCE_DBFS))));
    let levels: Vec<_> = levels.collect();
    if levels.is_empty() {
        return Err(Error::Input(
            "no channel's level was measured, so there is no spectrum to write".to_owned(),
        ));
    }
    Ok(levels)
}

/// Some channels in the order of their centres, each with the frequencies that its level stands for.
/// That is all of it or, where it overlaps the next on either side, a step's width around its centre.
pub(super) fn stretches<'a>(
    findings: impl Iterator<Item = &'a Finding>,
) -> Vec<(&'a Finding, Channel)> {
    let mut findings = Vec::from_iter(findings);
    findings.order_by_value(|it| it.channel.center_hz());
    let stretch = |(at, &found): (usize, &&'a Finding)| {
        let (center_hz, range_hz) = (found.channel.center_hz(), found.channel.range_hz());
        let beside = [at.wrapping_sub(1), at + 1].into_iter().filter_map(|at| findings.get(at));
        let overlapping = beside.filter(|other| other.channel.overlaps(&range_hz));
        let steps_hz = overlapping.map(|other| (other.channel.center_hz() - center_hz).abs());
        let step_hz = steps_hz.filter(|&hz| hz > 0.0).reduce(f64::min);
        let around = |hz: f64| center_hz - hz / 2.0..center_hz + hz / 2.0;
        (found, Channel::new(step_hz.map_or(range_hz.clone(), around)))
    };
    findings.iter().enumerate().map(stretch).collect()
}
