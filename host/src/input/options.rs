//! What the user says about a recording.

use super::format::SampleFormat;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// How to read a recording. Whatever is set here overrides what the recording says.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How the samples are stored.
    pub format: Option<SampleFormat>,
    /// Read the samples in the format named, even if they look like another.
    pub trust_format: bool,
    /// The sample rate.
    pub sample_rate_hz: Option<f64>,
    /// The frequency that the receiver was tuned to.
    pub center_hz: Option<f64>,
    /// Exchange I and Q, which mirrors the spectrum.
    pub swap_iq: bool,
    /// How much of the beginning to pass over.
    pub start: Duration,
    /// How much to read, at most.
    pub duration: Option<Duration>,
    /// The sensor's sample width, 12 or 16, if the recording may not choose it.
    pub sample_bits: Option<u32>,
    /// The gain to apply, if it is not to be chosen from the first samples.
    pub gain_db: Option<f64>,
    /// Once this is set the recording ends, even while it waits on a pipe.
    pub stop: Option<&'static AtomicBool>,
}
