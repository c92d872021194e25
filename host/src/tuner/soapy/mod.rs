//! Any radio that SoapySDR has a module for. The library is loaded when it is first needed.

mod choice;
mod error;
mod feed;
mod ffi;
mod find;
mod format;
mod habits;
mod lateness;
mod pump;
mod queue;
mod settings;
#[cfg(test)]
mod tests;

use super::radio::{Facts, Radio};
use super::reach::reaches;
use super::split::REACH;
use crate::units::format_frequency;
pub use error::SoapyError;
use error::refused;
use feed::DeviceFeed;
use ffi::{Device, Span};
pub use find::local_radios;
use format::Scaler;
use habits::Habits;
use holescan_testbench::Sample;
use queue::Reader;
pub use settings::SoapySettings;
use std::io;
use std::ops::Range;
use std::time::Duration;

/// A rate that is read back within this share of the one asked for is that rate, to the precision
/// of the radio's clock divider.
const RATE_TOLERANCE: f64 = 1e-3;

/// The gain where none is given, as for rtl_tcp.
const USUAL_GAIN_DB: f64 = 30.0;

/// A tuning uses this share of the sample rate, so the radio's filter must pass as much.
const USED_SHARE: f64 = 2.0 * REACH;

/// A radio that is set up. It streams from its first tuning on.
pub(crate) struct Soapy {
    reader: Reader,
    facts: Facts,
    reach_hz: Vec<Span>,
}

impl Soapy {
    /// Opens the radio that `arguments` names, and fixes its rate and gain.
    pub(crate) fn open(arguments: &str, settings: &SoapySettings) -> Result<Self, SoapyError> {
        let (driver, mut device) = find::open(arguments)?;
        let (habits, mut notes) = (Habits::of(&driver), Vec::new());
        device.garbles_errors = habits.garbles_errors;
        let rate_hz = set_rate(&device, settings.rate_hz, habits.usual_rate_hz, &mut notes)?;
        let gain_db = set_gain(&device, settings.gain_db, &mut notes)?;
        let (format, full_scale) = device.native_format().map_err(refused("name its format"))?;
        let scaler = Scaler::new(&format, full_scale);
        let reach_hz = device.frequencies().map_err(refused("give its frequency range"))?;
        let facts = Facts { rate_hz, sample_bits: scaler.sample_bits(), gain_db, notes };
        let settle = settings.settle.unwrap_or(habits.settle);
        let feed = DeviceFeed::new(device, scaler, habits, rate_hz);
        Ok(Self { reader: pump::start(feed, rate_hz, settle), facts, reach_hz })
    }

    pub(crate) fn rate_hz(&self) -> f64 {
        self.facts.rate_hz
    }

    /// Refuses channels that the radio cannot tune to, if it says what it can.
    pub(crate) fn check_reach(
        &self,
        channels_hz: impl Iterator<Item = Range<f64>>,
    ) -> Result<(), SoapyError> {
        let spans_hz = Vec::from_iter(self.reach_hz.iter().map(|span| span.least..span.most));
        let missed =
            channels_hz.filter(|range_hz| !spans_hz.is_empty() && !reaches(&spans_hz, range_hz));
        match missed.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end)) {
            Some(range_hz) => {
                Err(SoapyError::OutOfReach { range_hz, choices: choice::describe(&self.reach_hz) })
            }
            None => Ok(()),
        }
    }
}

impl Radio for Soapy {
    fn facts(&self) -> Facts {
        self.facts.clone()
    }

    fn begin_tune(&mut self, center_hz: f64) -> crate::Result<()> {
        self.reader.begin_tune(center_hz);
        Ok(())
    }

    fn finish_tune(&mut self) -> crate::Result<()> {
        Ok(self.reader.finish_tune()?)
    }

    fn retune_time(&self) -> Duration {
        self.reader.retune_time()
    }

    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        self.reader.read(samples)
    }

    fn discard(&mut self) -> io::Result<()> {
        self.reader.discard();
        Ok(())
    }
}

/// Sets the sample rate and a filter to suit it. Gives the rate as the radio has it.
fn set_rate(
    device: &Device,
    asked_hz: Option<f64>,
    usual_hz: f64,
    notes: &mut Vec<String>,
) -> Result<f64, SoapyError> {
    let rates = device.rates().map_err(refused("list its sample rates"))?;
    let wanted_hz = asked_hz.unwrap_or_else(|| choice::at_most(&rates, usual_hz));
    let is_near = |hz: f64| (hz / wanted_hz - 1.0).abs() <= RATE_TOLERANCE;
    let refuse = |said| SoapyError::Rate { wanted_hz, choices: choice::describe(&rates), said };
    // A HackRF lists whole MHz but takes any rate between, so only the ends are held against it.
    let hull = choice::hull(&rates);
    if !is_near(choice::at_most(hull.as_slice(), wanted_hz)) {
        return Err(refuse(None));
    }
    let rate_hz = device.set_rate(wanted_hz).map_err(|said| refuse(Some(said)))?;
    if !(is_near(rate_hz) || asked_hz.is_none() && (1.0..f64::INFINITY).contains(&rate_hz)) {
        return Err(refuse(Some(format!("it took {}", format_frequency(rate_hz)))));
    }
    if asked_hz.is_none() {
        notes.push(format!("the radio samples at {}", format_frequency(rate_hz)));
    }
    let widths = device.bandwidths().unwrap_or_default();
    if !widths.is_empty() {
        let width_hz = Some(choice::at_most(&widths, rate_hz))
            .filter(|&width_hz| width_hz >= USED_SHARE * rate_hz)
            .unwrap_or_else(|| choice::at_least(&widths, rate_hz));
        device.set_bandwidth(width_hz).map_err(refused("set its filter"))?;
    }
    Ok(rate_hz)
}

fn set_gain(
    device: &Device,
    asked_db: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<f64, SoapyError> {
    let Span { least, most, .. } = device.gains().map_err(refused("give its gains"))?;
    let gain_db = asked_db.unwrap_or(USUAL_GAIN_DB.min(most).max(least));
    if !(least..=most).contains(&gain_db) {
        return Err(SoapyError::Gain { gain_db, least_db: least, most_db: most });
    }
    device.fix_gain(gain_db).map_err(refused("fix its gain"))?;
    if asked_db.is_none() {
        notes.push(format!("a fixed gain of {gain_db} dB, of the radio's {least} to {most}"));
    }
    Ok(gain_db)
}
