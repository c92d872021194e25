//! A receiver's noise floor, measured channel by channel and kept in a file.

mod kept;
mod measure;
mod staleness;

pub(super) use kept::kept;
pub use measure::calibrate;
pub(super) use staleness::Staleness;

use super::error::{FLOOR_DBFS, ScanError};
use super::units::Units;
use crate::channels::Channel;
use crate::device::{Info, Layout};
use crate::floor::Standing;
use crate::median::median;
use crate::output::write_whole;
use crate::sort::Sort;
use crate::text::{self, shown_path};
use crate::units::decibels;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::path::Path;

const FORMAT: &str = "holescan-calibration";

/// A scan's floor has this version, for its levels and its flaw `unsure`. One that is measured with
/// a load needs neither, and stays at the first, which every release reads.
const VERSION: u32 = 2;
const FIRST_VERSION: u32 = 1;

/// Frequencies that differ by less than this are the same.
const SAME_HZ: f64 = 0.01;

/// Why a channel has no floor.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Flaw {
    StopBand,
    Dc,
    NoSignal,
    /// It was far louder than noise. It gets the typical floor, against which it is busy.
    Spur,
    /// The scan that it comes from could not tell its floor from a signal.
    Unsure,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Entry {
    low_hz: f64,
    high_hz: f64,
    /// Where the receiver was tuned.
    center_hz: f64,
    floor_dbfs: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    flaw: Option<Flaw>,
    /// Its level in the scan that the floor comes from, signals and all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    level_dbfs: Option<f64>,
}

impl Entry {
    fn new(channel: &Channel, center_hz: f64, floor_dbfs: f64, flaw: Option<Flaw>) -> Self {
        let Channel { low_hz, high_hz, .. } = *channel;
        Self { low_hz, high_hz, center_hz, floor_dbfs, flaw, level_dbfs: None }
    }

    /// A level as it is stored.
    fn rounded(db: f64) -> f64 {
        (db * 100.0).round() / 100.0
    }
}

/// The noise floor of each channel of a plan, for one receiver at one gain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calibration {
    format: String,
    version: u32,
    sample_rate_hz: f64,
    /// The receiver's gain, if it was set from here.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    gain_db: Option<f64>,
    /// In ascending order.
    channels: Vec<Entry>,
}

impl Calibration {
    /// Reads a file that [`Self::save`] wrote, in this version or any before it.
    pub fn load(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u32,
        }
        let refuse = |why: String| Error::Input(format!("{} {why}", shown_path(path)));
        let text = text::read(path)?;
        let invalid = |error: serde_json::Error| {
            refuse(format!("is not a calibration ({error}): make one with `holescan calibrate`"))
        };
        let header: Header = serde_json::from_str(&text).map_err(invalid)?;
        if header.format != FORMAT {
            return Err(refuse("is not a calibration: make one with `holescan calibrate`".into()));
        }
        if !(FIRST_VERSION..=VERSION).contains(&header.version) {
            return Err(refuse(format!(
                "is a calibration of version {}, and this program reads up to {VERSION}: update holescan",
                header.version
            )));
        }
        let mut calibration: Self = serde_json::from_str(&text).map_err(invalid)?;
        if calibration.channels.iter().any(|entry| !FLOOR_DBFS.contains(&entry.floor_dbfs)) {
            return Err(refuse(format!(
                "has a floor outside {FLOOR_DBFS:?} dBFS: calibrate again"
            )));
        }
        calibration.channels.order_by_value(|it| it.low_hz);
        Ok(calibration)
    }

    /// Writes it as JSON, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        let text = serde_json::to_string_pretty(self).map_err(std::io::Error::from);
        write_whole(path, (text.map_err(Error::io("cannot write JSON"))? + "\n").as_bytes())
    }

    /// How many channels it covers.
    pub fn channels(&self) -> usize {
        self.channels.len()
    }

    /// How many of them were louder than noise is: far over the rest, or a step over a neighbour.
    pub fn loud_channels(&self) -> usize {
        const STEP_DB: f64 = 4.0;
        let density_db = |at: usize| {
            let entry = self.channels.get(at).filter(|entry| entry.flaw.is_none())?;
            Some(entry.floor_dbfs - decibels(entry.high_hz - entry.low_hz))
        };
        let steps_up = |at: usize, from: usize| {
            density_db(at).zip(density_db(from)).is_some_and(|(db, from_db)| db > from_db + STEP_DB)
        };
        let is_loud = |&at: &usize| {
            self.channels[at].flaw == Some(Flaw::Spur)
                || steps_up(at, at.wrapping_sub(1))
                || steps_up(at, at + 1)
        };
        (0..self.channels.len()).filter(is_loud).count()
    }

    /// The median of the channels' floors.
    pub fn noise_floor_dbfs(&self) -> f64 {
        median(self.channels.iter().map(|entry| entry.floor_dbfs))
    }

    /// Whether it is a scan's floor, which was estimated among signals.
    pub(super) fn is_from_scan(&self) -> bool {
        self.version > FIRST_VERSION
    }

    /// Refuses a scan unless it has every one of its channels, as they will be measured.
    pub(super) fn check<'a>(
        &self,
        info: &Info,
        gain_db: Option<f64>,
        layouts: impl Iterator<Item = &'a Layout>,
    ) -> std::result::Result<(), ScanError> {
        let (then_hz, now_hz) = (self.sample_rate_hz, info.sample_rate_hz);
        // A board knows its rate only to the hertz.
        if (then_hz - now_hz).abs() >= 1.0 {
            return Err(ScanError::CalibratedAtOtherRate { then_hz, now_hz });
        }
        if let Some((then_db, now_db)) = self.gain_db.zip(gain_db).filter(|(then, now)| then != now)
        {
            return Err(ScanError::CalibratedAtOtherGain { then_db, now_db });
        }
        for (layout, cell) in
            layouts.flat_map(|layout| layout.tested_cells().map(move |cell| (layout, cell)))
        {
            let channel = || cell.channel.clone();
            let entry =
                self.entry(&cell.channel).ok_or_else(|| ScanError::NotCalibrated(channel()))?;
            let (then_hz, now_hz) = (entry.center_hz, layout.center_hz);
            if (then_hz - now_hz).abs() >= SAME_HZ {
                return Err(ScanError::CalibratedElsewhere { channel: channel(), then_hz, now_hz });
            }
        }
        Ok(())
    }

    /// A channel's floor, as the power of a bin, and its standing.
    pub(super) fn floor(&self, channel: &Channel, units: &Units) -> (f64, Standing) {
        let Some(entry) = self.entry(channel) else { return (0.0, Standing::Silent) };
        let standing = match entry.flaw {
            None | Some(Flaw::Spur) => Standing::Heard,
            Some(Flaw::StopBand) => Standing::StopBand,
            Some(Flaw::Unsure) => Standing::Ambiguous,
            Some(Flaw::Dc) => Standing::Dc,
            Some(Flaw::NoSignal) => Standing::Silent,
        };
        (units.power(entry.floor_dbfs, channel.width_hz()), standing)
    }

    fn entry(&self, channel: &Channel) -> Option<&Entry> {
        let same = |a: f64, b: f64| (a - b).abs() < SAME_HZ;
        let at = self.channels.partition_point(|entry| entry.low_hz < channel.low_hz - SAME_HZ);
        let entry = self.channels.get(at)?;
        (same(entry.low_hz, channel.low_hz) && same(entry.high_hz, channel.high_hz))
            .then_some(entry)
    }
}
