//! The built-in band.

use super::{Signal, Synthesizer};
use holescan_rtl::Params;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::ops::Range;

/// Channels are dealt in groups, so that every seed leaves the same number of holes.
const GROUP_CHANNELS: usize = 100;
const GROUP_HOLES: usize = 5;
const GROUP_HZ: f64 = GROUP_CHANNELS as f64 * CongestedBand::CHANNEL_WIDTH_HZ;

/// A band of 200 kHz channels, of which 5 in every 100 are free and the rest hold signals from
/// 6 to 35 dB over the noise. It has no ends: what lies at a frequency depends only on the seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CongestedBand {
    seed: u64,
}

impl CongestedBand {
    /// The width of its channels, whose edges are the multiples of this.
    pub const CHANNEL_WIDTH_HZ: f64 = 200e3;
    /// The part that is scanned by default: 100 channels, exactly 5 of them free.
    pub const RANGE_HZ: Range<f64> = 88e6..108e6;
    /// The default centre frequency.
    pub const CENTER_HZ: f64 = 98e6;
    /// The default sample rate. With 1024 points, a channel has eight and a half bins.
    pub const RATE_HZ: f64 = 24e6;
    /// The signals' SNRs are spread evenly over this range.
    pub const SNR_DB: Range<f64> = 6.0..35.0;

    /// The band of this seed.
    pub fn new(seed: u64) -> Self {
        Self { seed }
    }

    /// The signals that lie in `range_hz`, wholly or partly, in ascending order.
    pub fn signals(self, range_hz: Range<f64>) -> impl Iterator<Item = Signal> {
        let group = |hz: f64| ((hz - Self::RANGE_HZ.start) / GROUP_HZ).floor() as i64;
        (group(range_hz.start)..=group(range_hz.end))
            .flat_map(move |group| self.group(group))
            .filter(move |signal| signal.overlaps(&range_hz))
    }

    /// The truth: whether no signal lies in `range_hz`.
    pub fn is_free(self, range_hz: &Range<f64>) -> bool {
        self.signals(range_hz.clone()).next().is_none()
    }

    /// What a perfect receiver hears of it: no roll-off, no spike, a flat floor.
    pub fn source(self, params: &Params, center_hz: f64, rate_hz: f64) -> Synthesizer {
        let signals = self.signals(center_hz - rate_hz / 2.0..center_hz + rate_hz / 2.0);
        Synthesizer::new(params, center_hz, rate_hz, signals, self.seed)
    }

    /// The signals of one group. Group 0 is the default range.
    fn group(self, group: i64) -> impl Iterator<Item = Signal> {
        // Scrambling the seed first keeps one seed's groups apart from the next seed's.
        let key: u64 = Xoshiro256PlusPlus::seed_from_u64(self.seed).random();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(key.wrapping_add_signed(group));
        let holes = rand::seq::index::sample(&mut random, GROUP_CHANNELS, GROUP_HOLES).into_vec();
        let start_hz = Self::RANGE_HZ.start + group as f64 * GROUP_HZ;
        (0..GROUP_CHANNELS).filter(move |channel| !holes.contains(channel)).map(move |channel| {
            let low_hz = start_hz + channel as f64 * Self::CHANNEL_WIDTH_HZ;
            Signal::new(low_hz..low_hz + Self::CHANNEL_WIDTH_HZ, random.random_range(Self::SNR_DB))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holes(band: CongestedBand, start_hz: f64, width_hz: f64, channels: u32) -> Vec<u32> {
        let edge_hz = |channel: u32| start_hz + f64::from(channel) * width_hz;
        (0..channels).filter(|&k| band.is_free(&(edge_hz(k)..edge_hz(k + 1)))).collect()
    }

    #[test]
    fn every_seed_leaves_five_holes_of_its_own() {
        let mut seen = std::collections::HashSet::new();
        for band in (0..20).map(CongestedBand::new) {
            for start_hz in [88e6, 108e6, -12e6] {
                let holes = holes(band, start_hz, 200e3, 100);
                assert_eq!(holes.len(), 5);
                assert!(seen.insert(holes));
            }
        }
    }

    #[test]
    fn the_truth_holds_for_other_channel_widths() {
        let band = CongestedBand::new(1);
        let halves = holes(band, 88e6, 200e3, 100).into_iter().flat_map(|k| [2 * k, 2 * k + 1]);
        assert_eq!(holes(band, 88e6, 100e3, 200), halves.collect::<Vec<_>>());
        assert!(!band.is_free(&(0.0..1e18)));
    }

    #[test]
    fn a_signal_is_the_same_from_wherever_it_is_seen() {
        let band = CongestedBand::new(3);
        let wide: Vec<_> = band.signals(400e6..600e6).collect();
        let narrow: Vec<_> = band.signals(507.1e6..509.5e6).collect();
        assert!(narrow.len() > 8 && wide.windows(narrow.len()).any(|run| run == narrow));
        assert!(wide.iter().all(|signal| CongestedBand::SNR_DB.contains(&signal.snr_db)));
    }
}
