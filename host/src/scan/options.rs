//! What a scan is asked for.

use super::calibration::Calibration;
use super::error::{FLOOR_DBFS, ScanError};
use super::live::Feed;
use crate::channels::Channel;
use crate::procedure::{Procedure, Settings};
use crate::select::Rules;
use std::ops::Range;
use std::time::Duration;

/// What to look for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The procedure, the holes wanted, the weakest signal and the error. Whatever it says, a
    /// channel is named only after an absolute test.
    pub search: Settings,
    /// How the holes must suit each other, and transmitters that are already in use.
    pub rules: Rules,
    /// Where the noise floor comes from.
    pub floor: Floor,
    /// Where the receiver hears, if that is not to be read from the shape of the band.
    pub passband: Option<Passband>,
    /// The narrowest signal that must be seen at the weakest SNR. By default, a channel's width or
    /// 200 kHz, whichever is less.
    pub signal_width_hz: Option<f64>,
    /// How long a hole must stay quiet. By default, all of a recording, and no time on a live source.
    pub dwell: Option<Duration>,
    /// Go on until the input ends or the scan is stopped, replacing holes as they are lost.
    pub watch: bool,
    /// The most time to spend watching.
    pub duration: Option<Duration>,
    /// Read every channel's level, even where the link is slow and the answer does not need it.
    pub all_levels: bool,
    /// In a sweep, measure every tuning first, even where the answer does not need it.
    pub whole_range: bool,
    /// Give the floor as a [`Notice::Calibration`](super::Notice::Calibration) at the end. A
    /// sweep has all of its floor only with `whole_range`.
    pub keep_floor: bool,
    /// Fixes the order in which a blind sweep surveys its tunings. By default that is drawn afresh,
    /// as its bound assumes, except on the built-in band.
    pub seed: Option<u64>,
    /// Where to show the scan as it goes. The built-in band is then held to real time.
    #[doc(hidden)]
    pub feed: Option<Feed>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            search: Settings::new(Procedure::Sequential, Some(3), Settings::DEFAULT_GAMMA),
            rules: Rules::default(),
            floor: Floor::default(),
            passband: None,
            signal_width_hz: None,
            dwell: None,
            watch: false,
            duration: None,
            all_levels: false,
            whole_range: false,
            keep_floor: false,
            seed: None,
            feed: None,
        }
    }
}

impl Options {
    /// Refuses a floor that no receiver has.
    pub(super) fn check_floor(&self) -> Result<(), ScanError> {
        match self.floor {
            Floor::Given(db) if !FLOOR_DBFS.contains(&db) => Err(ScanError::FloorOutOfRange(db)),
            _ => Ok(()),
        }
    }

    /// Refuses a passband that holds none of some channels.
    pub(super) fn check_passband(&self, channels: &[Channel]) -> Result<(), ScanError> {
        match &self.passband {
            Some(Passband::Within(range_hz))
                if !channels.iter().any(|it| it.overlaps(range_hz)) =>
            {
                Err(ScanError::PassbandHoldsNoChannel(range_hz.clone()))
            }
            _ => Ok(()),
        }
    }
}

/// Where the noise floor comes from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Floor {
    /// The true floor of a synthetic band. On any other, as [`Self::Blind`].
    #[default]
    Automatic,
    /// Estimate it from the band itself.
    Blind,
    /// The level of a free channel, in dBFS. Where widths differ, of a channel of the median width.
    Given(f64),
    /// Measured earlier, channel by channel.
    Calibrated(Calibration),
}

/// Where a receiver hears. No channel outside is free, and nothing inside is taken for a stop band.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Passband {
    /// All that the sample rate covers.
    Full,
    /// These frequencies, in Hz.
    Within(Range<f64>),
}
