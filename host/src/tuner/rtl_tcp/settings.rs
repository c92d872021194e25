//! How a dongle is set up.

use std::time::Duration;

/// How a dongle is set up.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RtlTcpSettings {
    /// The sample rate.
    pub rate_hz: f64,
    /// The tuner's gain. The dongle takes its next step up from it, or its highest.
    pub gain_db: f64,
    /// The error of its crystal, in parts per million.
    pub ppm: i32,
    /// The longest that a command takes to reach the server and take effect. The stream has no mark
    /// where a retune happened, so keeping the old frequency out rests on this.
    pub settle: Duration,
    /// Exchange I and Q, for a server that sends Q first.
    pub swap_iq: bool,
}

impl Default for RtlTcpSettings {
    fn default() -> Self {
        Self {
            rate_hz: 2.4e6,
            gain_db: 30.0,
            ppm: 0,
            settle: Duration::from_millis(100),
            swap_iq: false,
        }
    }
}
