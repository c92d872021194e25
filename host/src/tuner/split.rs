//! Shares the channels of a wide plan among tunings.

use crate::units::{format_frequency, format_range};
use crate::{Error, Result};
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

/// Channels stay within this share of the rate from the centre: 1 MHz at 2.4 MS/s. Further out a
/// receiver's filter rolls off and lets aliases in.
const REACH: f64 = 5.0 / 12.0;

/// Nothing within this share of the rate from the centre is measured: 4.8 kHz at 2.4 MS/s.
const DC_CLEARANCE: f64 = 1.0 / 500.0;

/// More than 6 GHz takes at a dongle's slowest rate.
const MOST_TUNINGS: usize = 50_000;

/// Centres are whole Hz, so a channel may overstep a limit by the rounding.
const SLACK_HZ: f64 = 0.501;

/// One setting of the tuner, and the channels that are measured there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tuning {
    /// The centre frequency: a whole number.
    pub(crate) center_hz: f64,
    /// Indices into the plan, ascending. A channel that falls on DC is left to another tuning, so
    /// they need not be consecutive.
    pub(crate) channels: Vec<usize>,
}

/// Gives each channel to one tuning, in which it is clear of the band's edges and of DC.
/// `channels_hz` must ascend and not overlap. The sensor has an FFT of so many `points`, and takes
/// `real` samples or I/Q.
///
/// A channel's outermost bins are guards, so where bins are wide enough DC may lie on the edge
/// between two channels, and none is lost to it.
pub(crate) fn split(
    channels_hz: &[Range<f64>],
    rate_hz: f64,
    points: usize,
    real: bool,
) -> Result<Vec<Tuning>> {
    let window = Window {
        real,
        reach_hz: REACH * rate_hz,
        clearance_hz: (DC_CLEARANCE - 1.0 / points as f64).max(0.0) * rate_hz,
    };
    let mut pending: VecDeque<_> = channels_hz.iter().cloned().enumerate().collect();
    let mut tunings = Vec::new();
    while let Some((_, first_hz)) = pending.front() {
        let Some(center_hz) = window.best_center_hz(&pending) else {
            return Err(Error::Setting(format!(
                "the channel from {} does not fit between the centre and the edge of a tuning: \
                 use channels of at most {}, or a higher --rate",
                format_range(first_hz),
                format_frequency((window.reach_hz - window.clearance_hz).floor()),
            )));
        };
        if tunings.len() == MOST_TUNINGS {
            return Err(Error::Setting(format!(
                "the sweep would take over {MOST_TUNINGS} tunings: narrow --range or raise --rate"
            )));
        }
        let (below, above) = window.seen(&pending, center_hz);
        let mut channels: Vec<_> = pending.drain(above).map(|(index, _)| index).collect();
        channels.splice(..0, pending.drain(below).map(|(index, _)| index));
        tunings.push(Tuning { center_hz, channels });
    }
    Ok(tunings)
}

/// Channels that have no tuning yet, each with its index in the plan.
type Pending = VecDeque<(usize, Range<f64>)>;

/// Where a channel may lie: from `clearance_hz` to `reach_hz` away from the centre, on either side.
struct Window {
    reach_hz: f64,
    clearance_hz: f64,
    /// The samples are real, so only the upper side is seen.
    real: bool,
}

impl Window {
    /// The places in `pending` of the channels seen below and above the centre.
    fn seen(&self, pending: &Pending, center_hz: f64) -> (Range<usize>, Range<usize>) {
        let within = |low_hz: f64, high_hz: f64| {
            let start = pending.partition_point(|(_, hz)| hz.start < low_hz - SLACK_HZ);
            start..pending.partition_point(|(_, hz)| hz.end <= high_hz + SLACK_HZ).max(start)
        };
        let lowest_hz = if self.real { center_hz } else { center_hz - self.reach_hz };
        let below = within(lowest_hz, center_hz - self.clearance_hz);
        let above = within(center_hz + self.clearance_hz, center_hz + self.reach_hz);
        (below.clone(), above.start.max(below.end)..above.end.max(below.end))
    }

    /// The centre that takes the longest unbroken run of the lowest pending channels, then the most
    /// channels, then keeps them furthest from the edges. None if the lowest fits nowhere.
    fn best_center_hz(&self, pending: &Pending) -> Option<f64> {
        let (_, first_hz) = pending.front()?;
        let highest_hz = first_hz.start + self.reach_hz;
        // A centre can be raised at no loss until DC meets a channel or the first one meets the edge.
        let beside_dc = pending
            .iter()
            .take_while(|(_, hz)| hz.start - self.clearance_hz <= highest_hz + SLACK_HZ)
            .flat_map(|(_, hz)| [hz.start - self.clearance_hz, hz.end + self.clearance_hz]);
        let merit = |center_hz: f64| {
            let (below, above) = self.seen(pending, center_hz);
            let count = below.len() + above.len();
            let unbroken = if below.end == above.start { count } else { below.end };
            let last = if above.is_empty() { below.end } else { above.end }.checked_sub(1)?;
            let reach_hz = (center_hz - first_hz.start).max(pending[last].1.end - center_hz);
            (below.start == 0 && unbroken > 0).then_some((
                unbroken,
                count,
                Reverse(reach_hz as u64),
            ))
        };
        let candidates = beside_dc.chain([highest_hz]).map(f64::round);
        let rated = candidates.filter_map(|center_hz| Some((merit(center_hz)?, center_hz)));
        rated.max_by_key(|&(merit, _)| merit).map(|(_, center_hz)| center_hz)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const RATE_HZ: f64 = 2.4e6;

    fn grid(start_hz: f64, width_hz: f64, channels: u32) -> Vec<Range<f64>> {
        let edge_hz = |channel| start_hz + f64::from(channel) * width_hz;
        (0..channels).map(|channel| edge_hz(channel)..edge_hz(channel + 1)).collect()
    }

    #[test]
    fn wide_bins_let_dc_lie_between_two_channels() {
        let tunings = split(&grid(470e6, 200e3, 1000), RATE_HZ, 128, false).unwrap();
        assert_eq!(tunings.len(), 100);
        assert_eq!(tunings[1], Tuning { center_hz: 473e6, channels: (10..20).collect() });
    }

    #[test]
    fn narrow_channels_on_dc_go_to_the_next_tuning() {
        let tunings = split(&grid(144e6, 12.5e3, 2360), RATE_HZ, 2048, false).unwrap();
        // Two tunings that cover each other's centres span three half windows of 80 channels.
        assert_eq!(tunings.len(), 20);
        assert!(!tunings[0].channels.contains(&79) || !tunings[0].channels.contains(&80));
    }

    #[test]
    fn a_few_channels_stay_near_the_centre() {
        let tunings = split(&grid(100e6, 200e3, 4), RATE_HZ, 128, false).unwrap();
        assert_eq!(tunings, [Tuning { center_hz: 100.4e6, channels: vec![0, 1, 2, 3] }]);
    }

    #[test]
    fn a_channel_wider_than_half_a_tuning_is_refused() {
        let message = split(&grid(470e6, 1.1e6, 4), RATE_HZ, 64, false).unwrap_err().to_string();
        assert!(message.contains("at most 1 MHz"), "{message}");
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn each_channel_is_in_one_tuning_and_clear_of_edges_and_dc(
            steps_hz in prop::collection::vec((prop_oneof![Just(0.0), 0.0..3e6], 5e3..0.99e6), 1..60),
            points in prop::sample::select(vec![64, 256, 512, 4096]),
            real: bool,
        ) {
            let mut edge_hz = 50e6;
            let mut next = |&(gap_hz, width_hz): &(f64, f64)| {
                let low_hz = edge_hz + gap_hz;
                edge_hz = low_hz + width_hz;
                low_hz..edge_hz
            };
            let plan: Vec<_> = steps_hz.iter().map(&mut next).collect();
            let guard_hz = 2.4e6 / points as f64;
            let mut placed = Vec::new();
            for Tuning { center_hz, channels } in split(&plan, RATE_HZ, points, real).unwrap() {
                prop_assert!(channels.is_sorted() && center_hz.fract() == 0.0);
                for hz in channels.iter().map(|&channel| &plan[channel]) {
                    let (low_hz, high_hz) = (hz.start - center_hz, hz.end - center_hz);
                    let lowest_hz = if real { -1.0 } else { -1_000_001.0 };
                    prop_assert!(low_hz > lowest_hz && high_hz < 1_000_001.0);
                    let from_dc_hz = low_hz.max(-high_hz);
                    prop_assert!(from_dc_hz > -1.0 && from_dc_hz + guard_hz > 4799.0);
                }
                placed.extend(channels);
            }
            placed.sort_unstable();
            prop_assert_eq!(placed, (0..plan.len()).collect::<Vec<_>>());
        }
    }
}
