//! What is asked of a radio once it is set up.

use super::error::{SoapyError, refused};
use super::ffi::{Device, Reading};
use super::format::Scaler;
use super::habits::Habits;
use crate::units::format_frequency;
use holescan_testbench::Sample;

/// A radio may miss its frequency by this share of the sample rate: a quarter of a bin of the
/// usual FFT. Synthesizers step far finer, so a greater miss is a radio that stayed in its range.
const TUNING_TOLERANCE: f64 = 1.0 / 1024.0;

/// A radio's stream and its tuner.
pub(super) trait Feed: Send + 'static {
    /// Returns once the module has. Old samples stay queued.
    fn tune(&mut self, center_hz: f64) -> Result<(), SoapyError>;

    /// Ends any stream.
    fn stop(&mut self);

    /// Begins a new stream, which has no sample from before the call.
    fn start(&mut self) -> Result<(), SoapyError>;

    /// The stream's next samples, if they come soon.
    fn read(&mut self) -> Result<Reading<Vec<Sample>>, SoapyError>;
}

pub(super) struct DeviceFeed {
    device: Device,
    scaler: Scaler,
    habits: Habits,
    rate_hz: f64,
}

impl DeviceFeed {
    pub(super) fn new(device: Device, scaler: Scaler, habits: Habits, rate_hz: f64) -> Self {
        Self { device, scaler, habits, rate_hz }
    }
}

impl Feed for DeviceFeed {
    fn tune(&mut self, center_hz: f64) -> Result<(), SoapyError> {
        // SoapySDR would hand any fraction of a hertz to a dongle as its crystal's error.
        let center_hz = center_hz.round();
        let said = match self.device.set_frequency(center_hz) {
            Ok(hz) if (hz - center_hz).abs() <= TUNING_TOLERANCE * self.rate_hz => return Ok(()),
            Ok(hz) => format!("it took {}", format_frequency(hz)),
            Err(said) => said,
        };
        Err(refused(&format!("tune to {}", format_frequency(center_hz)))(said))
    }

    fn stop(&mut self) {
        self.device.stop();
    }

    fn start(&mut self) -> Result<(), SoapyError> {
        let pairs = self.habits.stream_arguments.iter();
        let arguments = pairs.map(|&(key, value)| (key.into(), value.into())).collect();
        let started = self.device.start(self.scaler.format_name(), &arguments);
        started.map_err(refused("stream"))
    }

    fn read(&mut self) -> Result<Reading<Vec<Sample>>, SoapyError> {
        Ok(match self.device.read(self.habits.read_timeout).map_err(refused("give samples"))? {
            Reading::Samples(bytes) => Reading::Samples(self.scaler.scale(bytes)),
            Reading::Nothing => Reading::Nothing,
            Reading::Loss => Reading::Loss,
        })
    }
}
