//! Receivers that see a part of the band at a time.
//!
//! To sweep with a radio of your own, implement [`Tuner`] for it and give that to
//! [`Setup::tuned`](crate::scan::Setup::tuned).

mod clock;
mod command;
mod corrected;
mod radio;
mod reach;
mod rtl_tcp;
mod simulated;
mod soapy;
mod split;

pub use command::CommandTuner;
pub use corrected::CorrectedTuner;
#[cfg(test)]
pub(crate) use radio::Radio;
pub(crate) use radio::{Facts, SharedRadio};
pub(crate) use rtl_tcp::RtlTcp;
pub use rtl_tcp::RtlTcpSettings;
pub use simulated::SimulatedTuner;
pub(crate) use soapy::Soapy;
pub use soapy::{SoapyError, SoapySettings, local_radios};
pub(crate) use split::{Place, Tuning, split, split_evenly_heard};

use crate::Result;
use std::time::Duration;

/// Moves a receiver's centre frequency. Its gain stays fixed.
pub trait Tuner {
    /// Tunes to `center_hz`. Once this has returned, every sample that the receiver goes on to
    /// give is from the new frequency. The caller must still restart the sensor, whose filter
    /// holds older ones.
    fn tune(&mut self, center_hz: f64) -> Result<()>;

    /// Says that the next [`tune`](Self::tune) is likely to be to `center_hz`. A tuner that sets off
    /// at once, while the caller works on what it has, returns true. The caller must then tune, to
    /// there or elsewhere, before it reads any more.
    fn begin_tune(&mut self, _center_hz: f64) -> Result<bool> {
        Ok(false)
    }

    /// About how long [`tune`](Self::tune) takes.
    fn retune_time(&self) -> Duration;
}
