//! Shares the channels of a wide plan among tunings.

mod sections;

use crate::channels::Channel;
use crate::sort::Sort;
use crate::{Error, Result};
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

/// Sections stay within this share of the rate from the centre: 1 MHz at 2.4 MS/s. Further out a
/// receiver's filter rolls off and lets aliases in.
pub(super) const REACH: f64 = 5.0 / 12.0;

/// Nothing within this share of the rate from the centre is measured: 4.8 kHz at 2.4 MS/s.
const DC_CLEARANCE: f64 = 1.0 / 500.0;

/// More than 6 GHz takes at a dongle's slowest rate.
const MOST_TUNINGS: usize = 50_000;

/// Centres are whole Hz, so a channel may overstep a limit by the rounding.
const SLACK_HZ: f64 = 0.501;

/// One setting of the tuner, and what is measured there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tuning {
    /// The centre frequency: a whole number.
    pub(crate) center_hz: f64,
    /// Whole channels, and sections of wider ones, in ascending order. What falls on DC is left to
    /// another tuning.
    pub(crate) sections: Vec<Channel>,
}

/// A section: its tuning, and its number within that.
pub(crate) type Place = (usize, usize);

/// The tunings for some channels, and the places of each channel's sections. Each section is in one
/// tuning, where it is clear of the band's edges and of DC. The sensor has an FFT of so many
/// `points`, and takes `real` samples or I/Q.
///
/// A section's outermost bins are guards, so where bins are wide enough DC may lie on the edge
/// between two of them, and none is lost to it.
pub(crate) fn split(
    channels: &[Channel],
    rate_hz: f64,
    points: usize,
    real: bool,
) -> Result<(Vec<Tuning>, Vec<Vec<Place>>)> {
    let window = Window {
        real,
        reach_hz: REACH * rate_hz,
        clearance_hz: (DC_CLEARANCE - 1.0 / points as f64).max(0.0) * rate_hz,
    };
    split_in(&window, channels)
}

/// As [`split`], for a receiver that hears well from its very centre to `reach_hz` on either side.
pub(crate) fn split_evenly_heard(
    channels: &[Channel],
    reach_hz: f64,
) -> Result<(Vec<Tuning>, Vec<Vec<Place>>)> {
    split_in(&Window { real: false, reach_hz, clearance_hz: 0.0 }, channels)
}

fn split_in(window: &Window, channels: &[Channel]) -> Result<(Vec<Tuning>, Vec<Vec<Place>>)> {
    let widest_hz = window.reach_hz - window.clearance_hz + SLACK_HZ / 2.0;
    let of_channels = sections::cut(channels, widest_hz, window.reach_hz)?;
    let mut sections = Vec::from_iter(of_channels.iter().flatten());
    sections.order_by(|a, b| a.order(b));
    sections.dedup_by(|a, b| a.order(b).is_eq());

    // One that lies within an earlier one claims room up to that one's end, so that ends ascend too.
    let claims = sections.iter().scan(f64::MIN, |end_hz, section| {
        *end_hz = section.high_hz.max(*end_hz);
        Some(section.low_hz..*end_hz)
    });
    let mut pending: Pending = claims.enumerate().collect();
    let (mut tunings, mut places) = (Vec::new(), vec![(0, 0); sections.len()]);
    while let Some((first, _)) = pending.front() {
        if tunings.len() == MOST_TUNINGS {
            return Err(Error::Setting(format!(
                "the sweep would take over {MOST_TUNINGS} tunings: narrow --range or raise --rate"
            )));
        }
        let center_hz = window.best_center_hz(&pending).ok_or_else(|| {
            let section = sections[*first];
            Error::Setting(format!("no tuning to a whole Hz holds {section}: raise --rate"))
        })?;
        let (below, above) = window.seen(&pending, center_hz);
        let mut taken: Vec<_> = pending.drain(above).map(|(index, _)| index).collect();
        taken.splice(..0, pending.drain(below).map(|(index, _)| index));
        taken.iter().enumerate().for_each(|(at, &index)| places[index] = (tunings.len(), at));
        let sections = taken.into_iter().map(|index| sections[index].clone()).collect();
        tunings.push(Tuning { center_hz, sections });
    }
    let place =
        |section: &Channel| places[sections.partition_point(|it| it.order(section).is_lt())];
    Ok((tunings, of_channels.iter().map(|all| all.iter().map(place).collect()).collect()))
}

/// The room that each section needs which has no tuning yet, with its number. Starts and ends ascend.
type Pending = VecDeque<(usize, Range<f64>)>;

/// Where a section may lie: from `clearance_hz` to `reach_hz` away from the centre, on either side.
struct Window {
    reach_hz: f64,
    clearance_hz: f64,
    /// The samples are real, so only the upper side is seen.
    real: bool,
}

impl Window {
    /// The places in `pending` of the sections seen below and above the centre.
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

    /// The centre that takes the longest unbroken run of the lowest pending sections, then the most
    /// sections, then keeps them furthest from the edges. None if the lowest fits nowhere.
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

    fn grid(start_hz: f64, width_hz: f64, channels: u32) -> Vec<Channel> {
        let edge_hz = |channel| start_hz + f64::from(channel) * width_hz;
        (0..channels).map(|channel| Channel::new(edge_hz(channel)..edge_hz(channel + 1))).collect()
    }

    #[test]
    fn wide_bins_let_dc_lie_between_two_channels() {
        let (tunings, _) = split(&grid(470e6, 200e3, 1000), RATE_HZ, 128, false).unwrap();
        assert_eq!(tunings.len(), 100);
        assert_eq!(tunings[1], Tuning { center_hz: 473e6, sections: grid(472e6, 200e3, 10) });
    }

    #[test]
    fn narrow_channels_on_dc_go_to_the_next_tuning() {
        let (tunings, places) = split(&grid(144e6, 12.5e3, 2360), RATE_HZ, 2048, false).unwrap();
        // Two tunings that cover each other's centres span three half windows of 80 channels.
        assert_eq!(tunings.len(), 20);
        assert!(places[79][0].0 == 1 || places[80][0].0 == 1);
    }

    #[test]
    fn a_few_channels_stay_near_the_centre() {
        let channels = grid(100e6, 200e3, 4);
        let (tunings, _) = split(&channels, RATE_HZ, 128, false).unwrap();
        assert_eq!(tunings, [Tuning { center_hz: 100.4e6, sections: channels }]);
    }

    #[test]
    fn a_tv_channel_takes_under_five_tunings() {
        let (tunings, places) = split(&grid(470e6, 6e6, 23), RATE_HZ, 256, false).unwrap();
        assert!(places.iter().all(|sections| sections.len() == 29));
        assert!(tunings.len() < 5 * 23, "{}", tunings.len());
    }

    #[test]
    fn endless_sections_are_refused() {
        let message = split(&grid(0.0, 1e12, 1), RATE_HZ, 256, false).unwrap_err().to_string();
        assert!(message.contains("sections"), "{message}");
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn each_narrow_signal_in_a_channel_is_whole_in_a_section_that_is_clear_of_edges_and_dc(
            steps_hz in prop::collection::vec(
                (prop_oneof![Just(0.0), -2e6..3e6], prop_oneof![5e3..0.99e6, 0.99e6..9e6]),
                1..40,
            ),
            points in prop::sample::select(vec![64, 256, 512, 4096]),
            real: bool,
        ) {
            let mut edge_hz = 500e6;
            let mut next = |&(gap_hz, width_hz): &(f64, f64)| {
                let low_hz = edge_hz + gap_hz;
                edge_hz = low_hz + width_hz;
                Channel::new(low_hz..edge_hz)
            };
            let plan: Vec<_> = steps_hz.iter().map(&mut next).collect();
            let guard_hz = 2.4e6 / points as f64;
            let (tunings, places) = split(&plan, RATE_HZ, points, real).unwrap();
            for Tuning { center_hz, sections } in &tunings {
                prop_assert!(sections.is_sorted_by_key(|it| it.low_hz) && center_hz.fract() == 0.0);
                for section in sections {
                    let (low_hz, high_hz) = (section.low_hz - center_hz, section.high_hz - center_hz);
                    let lowest_hz = if real { -1.0 } else { -1_000_001.0 };
                    prop_assert!(low_hz > lowest_hz && high_hz < 1_000_001.0);
                    let from_dc_hz = low_hz.max(-high_hz);
                    prop_assert!(from_dc_hz > -1.0 && from_dc_hz + guard_hz > 4799.0);
                }
            }
            for (channel, places) in plan.iter().zip(places) {
                let own = Vec::from_iter(places.iter().map(|&(on, at)| &tunings[on].sections[at]));
                prop_assert_eq!(own[0].low_hz, channel.low_hz);
                prop_assert!((own[own.len() - 1].high_hz - channel.high_hz).abs() < 0.01);
                prop_assert!(own.windows(2).all(|it| it[0].high_hz - it[1].low_hz > 199_999.0));
            }
        }
    }
}
