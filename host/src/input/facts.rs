//! What the options, a header or a file name say about a recording.

use super::format::SampleFormat;
use jiff::Timestamp;

/// What one source of information says about a recording.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts {
    /// The source, as a report names it.
    pub(super) source: &'static str,
    pub(super) format: Option<SampleFormat>,
    pub(super) sample_rate_hz: Option<f64>,
    pub(super) center_hz: Option<f64>,
    /// The centre was stored in 32 bits, so it may lack a multiple of 4.29 GHz.
    pub(super) center_wraps: bool,
    /// The two numbers of a sample may be left and right, and not I and Q.
    pub(super) may_be_audio: bool,
    pub(super) start_time: Option<Timestamp>,
    pub(super) captures: Vec<Capture>,
}

impl From<&'static str> for Facts {
    fn from(source: &'static str) -> Self {
        Self { source, ..Self::default() }
    }
}

/// A run of samples taken with one setting of the receiver.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Capture {
    pub(super) first_sample: u64,
    pub(super) center_hz: Option<f64>,
    pub(super) time: Option<Timestamp>,
    pub(super) header_bytes: u64,
}
