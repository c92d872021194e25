//! What put the holes in their order.

use crate::channels::Channel;

/// The scores by which the named holes were ranked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Order {
    /// For each named hole, best first: its level over the floor without that floor's ripple, and
    /// anything added for a busy channel near it.
    pub(crate) scores_db: Vec<f64>,
    /// Whether distance from busy channels counted.
    pub(crate) counts_distance: bool,
}

/// The centres of some channels, in ascending order.
pub(crate) struct Centres(Vec<f64>);

impl Centres {
    pub(crate) fn of<'a>(channels: impl Iterator<Item = &'a Channel>) -> Self {
        let mut centres_hz = Vec::from_iter(channels.map(Channel::center_hz));
        centres_hz.sort_by(f64::total_cmp);
        Self(centres_hz)
    }

    /// How far the nearest is from a channel's centre.
    pub(crate) fn distance_hz(&self, channel: &Channel) -> Option<f64> {
        let above = self.0.partition_point(|&hz| hz < channel.center_hz());
        let beside = self.0[above.saturating_sub(1)..].iter().take(2);
        beside.map(|hz| (hz - channel.center_hz()).abs()).reduce(f64::min)
    }
}
