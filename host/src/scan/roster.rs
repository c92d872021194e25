//! The plan's channels, and where each is measured.

use crate::channels::{Channel, any_overlap};
use crate::median::median;
use crate::tuner::Place;

pub(super) struct Roster {
    /// In ascending order.
    pub(super) channels: Vec<Channel>,
    /// For each channel, its sections: one, unless it is too wide for a tuning.
    pub(super) places: Vec<Vec<Place>>,
    /// For each tuning, the channels that have a section on it.
    pub(super) on_tuning: Vec<Vec<usize>>,
    /// Whether any two channels overlap.
    pub(super) has_overlaps: bool,
}

impl Roster {
    pub(super) fn new(channels: Vec<Channel>, places: Vec<Vec<Place>>, tunings: usize) -> Self {
        let mut on_tuning = vec![Vec::new(); tunings];
        for (channel, places) in places.iter().enumerate() {
            places.iter().for_each(|&(tuning, _)| on_tuning[tuning].push(channel));
        }
        on_tuning.iter_mut().for_each(Vec::dedup);
        Self { has_overlaps: any_overlap(&channels), channels, places, on_tuning }
    }

    /// Channels that are each a section of the only tuning.
    pub(super) fn on_one_tuning(channels: Vec<Channel>) -> Self {
        let places = (0..channels.len()).map(|section| vec![(0, section)]).collect();
        Self::new(channels, places, 1)
    }

    /// The width that a level is of, where it is of no one channel.
    pub(super) fn typical_width_hz(&self) -> f64 {
        median(self.channels.iter().map(Channel::width_hz))
    }

    /// Whether the sensor tests each channel as one, so that what it accepts can be counted as holes.
    pub(super) fn is_plain(&self) -> bool {
        self.places.iter().all(|places| places.len() == 1) && !self.has_overlaps
    }
}
