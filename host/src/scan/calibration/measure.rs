//! Measures a calibration.

use super::{Calibration, Entry, FORMAT, Flaw, VERSION};
use crate::channels::Channel;
use crate::device::{DeviceBand, Layout};
use crate::median::median;
use crate::procedure::{Settings, Stop};
use crate::scan::ruler::Ruler;
use crate::scan::sweep::{Reading, SweepFloor};
use crate::scan::{Listener, Notice, Setup};
use crate::units::decibels;
use crate::{Error, Result};
use std::time::Duration;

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
    let mut band = DeviceBand::new(sensor, layouts, tuner, Settings::DEFAULT_GAMMA);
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
