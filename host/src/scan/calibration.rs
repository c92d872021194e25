//! A receiver's noise floor, measured channel by channel and kept in a file.

use super::floor::Floors;
use super::ruler::{Ruler, decibels, median};
use super::sweep::{Reading, SweepFloor};
use super::{Listener, Notice, Options, Setup};
use crate::channels::Channel;
use crate::device::{DeviceBand, Info, Layout};
use crate::output::write_whole;
use crate::procedure::Stop;
use crate::report::Obstacle;
use crate::units::format_frequency;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::time::Duration;

const FORMAT: &str = "holescan-calibration";
const VERSION: u32 = 1;

/// Readings of each channel on a live source: they fix its floor to about 0.04 dB.
const LIVE_READINGS: f64 = 12_000.0;

/// With fewer readings than this, the floor is out by more than about 0.4 dB.
const FEWEST_READINGS: f64 = 100.0;

/// Frames between two reads of the energies. In these, no sum of noise can saturate.
const BLOCK_FRAMES: u64 = 1024;

/// A channel this far under the typical loud one is in the stop band.
const STOP_BAND_DB: f64 = 15.0;

/// A channel this far over the typical one holds a signal or a spur, not noise.
const SPUR_DB: f64 = 6.0;

/// A spike at DC raises its channel this far over its louder neighbour.
const SPIKE_DB: f64 = 0.5;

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

/// Measures each channel's floor. The antenna should be replaced by a load. It takes `dwell` on
/// each tuning or, without one, all of a recording or a moment of a live source.
///
/// # Errors
/// If the input is too short, the device fails, or the measurement is stopped.
pub fn calibrate(
    setup: Setup,
    dwell: Option<Duration>,
    listener: Listener<'_>,
) -> Result<Calibration> {
    let Setup { sensor, layouts, tuner, origin } = setup;
    let (info, tunings, is_swept) = (*sensor.info(), layouts.len(), tuner.is_some());
    let ruler = Ruler::new(&info, origin.gain());
    let bins =
        layouts.iter().flat_map(Layout::channels).map(|cell| cell.bins.len()).min().unwrap_or(1)
            as f64;
    let frames = match (dwell, origin.is_recording) {
        (Some(dwell), _) => ruler.frames(dwell),
        (None, true) => origin.frames(&info.params).unwrap_or(u64::MAX),
        // A sweep has many tunings to pay for.
        (None, false) => (LIVE_READINGS / bins / if tunings > 1 { 4.0 } else { 1.0 }).ceil() as u64,
    };
    let mut band = DeviceBand::new(sensor, layouts, tuner, Options::DEFAULT_GAMMA);
    if let Some(tuner) = &origin.simulated {
        tuner.receiver().disconnect_antenna();
    }
    let mut measured = Vec::new();
    for tuning in 0..tunings {
        let layout = band.view(tuning).layout.clone();
        let (mut energies, mut taken) = (vec![0.0; layout.cells.len()], 0);
        let mut stop = Stop::Finished;
        while taken < frames && stop == Stop::Finished {
            stop = band.measure(tuning, BLOCK_FRAMES.min(frames - taken) as u32)?;
            let block = band.collect(tuning)?;
            energies
                .iter_mut()
                .zip(block.energies.iter().flatten())
                .for_each(|(sum, more)| *sum += more);
            taken += block.frames;
            listener(Notice::Progress(
                (tuning as f64 + taken as f64 / frames as f64) / tunings as f64,
            ))?;
        }
        // Only an endless pipe is meant to be ended by hand.
        if band.sensor().is_stopped() && frames != u64::MAX {
            return Err(Error::Setting(
                "stopped before the calibration was whole: run it again".into(),
            ));
        }
        if taken as f64 * bins < FEWEST_READINGS {
            let seconds =
                ruler.seconds((FEWEST_READINGS / bins).ceil() as u64 + holescan_rtl::TAPS as u64);
            return Err(Error::Input(format!(
                "too short to calibrate: give at least {} of input and of --dwell",
                crate::units::format_seconds(seconds)
            )));
        }
        let powers = layout
            .channel_cells
            .iter()
            .map(|&at| energies[at] / (taken * layout.cells[at].bins.len() as u64) as f64);
        let powers = Vec::from_iter(powers);
        measured.push((layout, powers));
    }
    let swept = if is_swept { swept_floor(&measured) } else { None };
    let all = measured
        .iter()
        .flat_map(|(layout, powers)| entries(layout, powers, &ruler, swept.as_ref()));
    let mut channels: Vec<_> = all.collect();
    channels.sort_by(|a: &Entry, b| a.low_hz.total_cmp(&b.low_hz));
    Ok(Calibration {
        format: FORMAT.into(),
        version: VERSION,
        sample_rate_hz: info.sample_rate_hz,
        gain_db: origin.gain_db,
        channels,
    })
}

/// The floor that the tunings of a sweep show together. A signal that leaks in may fill a whole
/// tuning, and must not become its floor.
fn swept_floor(measured: &[(Layout, Vec<f64>)]) -> Option<SweepFloor> {
    let readings = measured.iter().enumerate().flat_map(|(tuning, (layout, powers))| {
        let cells = layout.channels().zip(powers);
        cells.filter_map(move |(cell, &power)| Reading::new(tuning, layout, cell, power))
    });
    SweepFloor::new(&Vec::from_iter(readings), SPUR_DB / 2.0)
}

/// One tuning's entries, from the mean power of a bin in each channel. A sweep, whose floor is
/// `swept`, has no channel at DC or in the stop band.
fn entries(
    layout: &Layout,
    powers: &[f64],
    ruler: &Ruler,
    swept: Option<&SweepFloor>,
) -> Vec<Entry> {
    let middle = median(powers.iter().copied());
    let loud = median(powers.iter().copied().filter(|&power| power >= middle));
    let is_stopped = |power: f64| swept.is_none() && decibels(loud / power) > STOP_BAND_DB;
    let typical = median(powers.iter().copied().filter(|&power| !is_stopped(power)));
    let entry = |(at, cell): (usize, &crate::device::Cell)| {
        let (power, typical) =
            (powers[at], swept.map_or(typical, |floor| floor.power(layout, cell)));
        let beside =
            [at.wrapping_sub(1), at + 1].map(|at| powers.get(at).copied().unwrap_or(typical));
        let is_spike =
            layout.holds_dc(cell) && decibels(power / beside[0].max(beside[1])) > SPIKE_DB;
        let flaw = [
            (power == 0.0, Flaw::NoSignal),
            (is_stopped(power), Flaw::StopBand),
            (is_spike, Flaw::Dc),
            (decibels(power / typical) > SPUR_DB, Flaw::Spur),
        ];
        let flaw = flaw.into_iter().find_map(|(applies, flaw)| applies.then_some(flaw));
        let floor = if flaw == Some(Flaw::Spur) { typical } else { power };
        let Channel { low_hz, high_hz, .. } = cell.channel;
        let floor_dbfs = (ruler.dbfs(floor, high_hz - low_hz) * 100.0).round() / 100.0;
        Entry { low_hz, high_hz, center_hz: layout.center_hz, floor_dbfs, flaw }
    };
    layout.channels().enumerate().map(entry).collect()
}

impl Calibration {
    /// Reads a file that [`Self::save`] wrote, in this version or any before it.
    pub fn load(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u32,
        }
        let refuse = |why: String| Error::Input(format!("{} {why}", path.display()));
        let text = crate::text::read(path)?;
        let invalid = |error: serde_json::Error| {
            refuse(format!("is not a calibration ({error}): make one with `holescan calibrate`"))
        };
        let header: Header = serde_json::from_str(&text).map_err(invalid)?;
        if header.format != FORMAT {
            return Err(refuse("is not a calibration: make one with `holescan calibrate`".into()));
        }
        if header.version != VERSION {
            return Err(refuse(format!(
                "is a calibration of version {}, and this program reads {VERSION}: update holescan",
                header.version
            )));
        }
        let mut calibration: Self = serde_json::from_str(&text).map_err(invalid)?;
        if calibration.channels.iter().any(|entry| !(-400.0..=100.0).contains(&entry.floor_dbfs)) {
            return Err(refuse("has a floor outside -400 to 100 dBFS: calibrate again".into()));
        }
        calibration.channels.sort_by(|a, b| a.low_hz.total_cmp(&b.low_hz));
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

    /// How many of them were far louder than noise, and will be busy for as long as they stay so.
    pub fn loud_channels(&self) -> usize {
        self.channels.iter().filter(|entry| entry.flaw == Some(Flaw::Spur)).count()
    }

    /// The median of the channels' floors.
    pub fn noise_floor_dbfs(&self) -> f64 {
        median(self.channels.iter().map(|entry| entry.floor_dbfs))
    }

    /// The floors of each layout, if it has every one of their channels as they will be measured.
    pub(super) fn floors(
        &self,
        info: &Info,
        gain_db: Option<f64>,
        layouts: &[Layout],
        ruler: &Ruler,
    ) -> Result<Vec<Floors>> {
        // A board knows its rate only to the hertz.
        if (self.sample_rate_hz - info.sample_rate_hz).abs() >= 1.0 {
            let [then, now] = [self.sample_rate_hz, info.sample_rate_hz].map(format_frequency);
            return Err(Error::Input(format!(
                "the calibration was made at a sample rate of {then}, not {now}: calibrate again at this rate"
            )));
        }
        if let Some((then, now)) = self.gain_db.zip(gain_db).filter(|(then, now)| then != now) {
            return Err(Error::Input(format!(
                "the calibration was made at a gain of {then} dB, not {now} dB: give --gain {then}, or calibrate again"
            )));
        }
        let floors = |layout: &Layout| {
            let floors =
                layout.channels().map(|cell| self.floor(&cell.channel, layout.center_hz, ruler));
            let floors = floors.collect::<Result<Vec<_>>>()?;
            // Cells between channels take the floor of the next one.
            let next =
                |at| layout.channel_cells.partition_point(|&cell| cell < at).min(floors.len() - 1);
            Ok(Floors::stated((0..layout.cells.len()).map(|at| floors[next(at)]).collect()))
        };
        layouts.iter().map(floors).collect()
    }

    fn floor(
        &self,
        channel: &Channel,
        center_hz: f64,
        ruler: &Ruler,
    ) -> Result<std::result::Result<f64, Obstacle>> {
        let same = |a: f64, b: f64| (a - b).abs() < SAME_HZ;
        let at = self.channels.partition_point(|entry| entry.low_hz < channel.low_hz - SAME_HZ);
        let entry = (self.channels.get(at))
            .filter(|entry| same(entry.low_hz, channel.low_hz) && same(entry.high_hz, channel.high_hz))
            .ok_or_else(|| Error::Input(format!(
                "the calibration has no channel {channel}: use the plan it was made with, or calibrate again"
            )))?;
        if !same(entry.center_hz, center_hz) {
            let [then, now] = [entry.center_hz, center_hz].map(format_frequency);
            return Err(Error::Input(format!(
                "the channel {channel} was calibrated with the receiver at {then}, not {now}: use the same --center and --range, or calibrate again"
            )));
        }
        Ok(match entry.flaw {
            None | Some(Flaw::Spur) => Ok(ruler.power(entry.floor_dbfs, channel.width_hz())),
            Some(Flaw::StopBand) => Err(Obstacle::StopBand),
            Some(Flaw::Dc) => Err(Obstacle::Dc),
            Some(Flaw::NoSignal) => Err(Obstacle::NoSignal),
        })
    }
}
