//! Measures a calibration.

use super::{Calibration, Entry, FIRST_VERSION, FORMAT, Flaw};
use crate::floor::{NoiseFloor, Standing};
use crate::procedure::Settings;
use crate::scan::floors::Floors;
use crate::scan::notice::{Listener, Notice};
use crate::scan::options::{Floor, Options};
use crate::scan::receiver::Receiver;
use crate::scan::setup::Setup;
use crate::sort::Sort;
use crate::units::{decibels, format_seconds};
use crate::{Error, Result};
use std::time::Duration;

/// Readings of each channel on a live source: they fix its floor to about 0.04 dB.
const LIVE_READINGS: f64 = 12_000.0;

/// A sweep has many tunings to pay for, and takes this share of them.
const SWEEP_SHARE: f64 = 0.25;

/// With fewer readings than this, the floor is out by more than about 0.4 dB.
const FEWEST_READINGS: f64 = 100.0;

/// Noise that was measured is a floor however far down the filter's skirt, until this far.
const STOP_BAND_DB: f64 = 15.0;

/// A channel this far over the floor of its surroundings holds a signal or a spur, not noise.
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
    let options = Options { floor: Floor::Blind, ..Options::default() };
    let mut receiver = Receiver::open(setup, Settings::DEFAULT_GAMMA, None, false)?;
    let mut floors = Floors::new(&options, &receiver)?;
    let tunings = receiver.tunings();
    let cells = (0..tunings).flat_map(|tuning| receiver.layout(tuning).tested_cells());
    let bins = cells.map(|cell| cell.bins.len()).min().unwrap_or(1) as f64;
    let frames = match (dwell, receiver.origin.is_recording) {
        (Some(dwell), _) => receiver.units.frames(dwell),
        (None, true) => receiver.length().unwrap_or(u64::MAX),
        (None, false) => {
            (LIVE_READINGS / bins * if tunings > 1 { SWEEP_SHARE } else { 1.0 }).ceil() as u64
        }
    };
    receiver.simulated.iter().for_each(|tuner| tuner.receiver().disconnect_antenna());
    for tuning in 0..tunings {
        receiver.survey(tuning, frames, &mut |done| {
            listener(Notice::Progress(
                (tuning as f64 + done as f64 / frames as f64) / tunings as f64,
            ))
        })?;
        // Only an endless pipe is meant to be ended by hand.
        if receiver.was_stopped() && frames != u64::MAX {
            return Err(Error::Setting(
                "stopped before the calibration was whole: run it again".into(),
            ));
        }
        if receiver.frames(tuning) as f64 * bins < FEWEST_READINGS {
            let frames = (FEWEST_READINGS / bins).ceil() as u64 + holescan_rtl::TAPS as u64;
            return Err(Error::Input(format!(
                "too short to calibrate: give at least {} of input and of dwell",
                format_seconds(receiver.units.seconds(frames))
            )));
        }
        floors.settle(tuning, &receiver);
    }
    // A signal that leaks in may fill a whole tuning, and must not become its floor.
    floors.join(&receiver);
    let all =
        (0..tunings).flat_map(|tuning| entries(&receiver, tuning, &floors.of(tuning, &receiver)));
    let mut channels = Vec::from_iter(all);
    channels.order_by_value(|it| it.low_hz);
    Ok(Calibration {
        format: FORMAT.into(),
        version: FIRST_VERSION,
        sample_rate_hz: receiver.info.sample_rate_hz,
        gain_db: receiver.origin.gain_db,
        channels,
    })
}

/// One tuning's entries. Each channel's floor is its own level, unless the estimate says that is
/// no noise.
fn entries(receiver: &Receiver, tuning: usize, floor: &NoiseFloor) -> Vec<Entry> {
    let (layout, spectrum) = (receiver.layout(tuning), &receiver.measured(tuning).spectrum);
    let powers = layout.tested_cells().map(|cell| spectrum.mean_power(&cell.bins).unwrap_or(0.0));
    let powers = Vec::from_iter(powers);
    let entry = |(at, cell): (usize, &crate::device::Cell)| {
        let (power, noise) = (powers[at], floor.likely_in(&cell.bins));
        let beside =
            [at.wrapping_sub(1), at + 1].map(|at| powers.get(at).copied().unwrap_or(noise));
        let is_spike =
            layout.holds_dc(cell) && decibels(power / beside[0].max(beside[1])) > SPIKE_DB;
        let is_stopped = floor.standing_in(&cell.bins) == Standing::StopBand
            || decibels(floor.level / noise) > STOP_BAND_DB;
        let flaws = [
            (power == 0.0, Flaw::NoSignal),
            (is_stopped, Flaw::StopBand),
            (is_spike, Flaw::Dc),
            (decibels(power / noise) > SPUR_DB, Flaw::Spur),
        ];
        let flaw = flaws.into_iter().find_map(|(applies, flaw)| applies.then_some(flaw));
        let floor = if flaw == Some(Flaw::Spur) { noise } else { power };
        let dbfs = receiver.units.dbfs(floor, cell.channel.width_hz());
        Entry::new(&cell.channel, layout.center_hz, Entry::rounded(dbfs), flaw)
    };
    layout.tested_cells().enumerate().map(entry).collect()
}
