//! Options that name a recording and say how to read it.

use crate::stop;
use holescan::input::{Options, SampleFormat};
use holescan::units::{parse_decibels, parse_duration, parse_frequency, parse_positive_frequency};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[group(id = "input-options")]
#[command(next_help_heading = "Input")]
pub(crate) struct Args {
    /// A raw, WAV, SDRangel or SigMF recording, a sweep file, or - for standard input
    #[arg(value_name = "INPUT", help_heading = None, value_hint = clap::ValueHint::FilePath)]
    pub(crate) path: Option<PathBuf>,
    /// How raw samples are stored: cu8, cs8, cs16, cf32, sc16q11, or a SigMF type such as ri16_be
    #[arg(long, requires = "path")]
    format: Option<SampleFormat>,
    /// Read the samples in the format named, even if they look like another
    #[arg(long, requires = "path")]
    trust_format: bool,
    /// Samples a second, such as 2.4M [default: from the header or the file name]
    #[arg(long, value_name = "HZ", value_parser = parse_positive_frequency, allow_hyphen_values = true)]
    pub(crate) rate: Option<f64>,
    /// The frequency the receiver was tuned to [default: from the header or the file name, else 0]
    #[arg(long, alias = "centre", value_name = "HZ", value_parser = parse_frequency, allow_hyphen_values = true)]
    pub(crate) center: Option<f64>,
    /// Exchange I and Q, for a recording or a server whose spectrum is mirrored
    #[arg(long)]
    pub(crate) swap_iq: bool,
    /// Pass over this much of the recording, such as 1.5s or 500ms
    #[arg(long, requires = "path", value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    start: Option<Duration>,
    /// Read at most this much
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    pub(crate) duration: Option<Duration>,
    /// Scale the recording by this much for the sensor [default: chosen from its first samples]
    #[arg(long, requires = "path", value_name = "DB", value_parser = parse_decibels, allow_hyphen_values = true)]
    input_gain: Option<f64>,
}

impl Args {
    /// Whether each option that only samples can use was given.
    pub(crate) fn for_samples(&self) -> [(bool, &'static str); 6] {
        [
            (self.format.is_some(), "--format"),
            (self.trust_format, "--trust-format"),
            (self.rate.is_some(), "--rate"),
            (self.center.is_some(), "--center"),
            (self.swap_iq, "--swap-iq"),
            (self.input_gain.is_some(), "--input-gain"),
        ]
    }

    /// How to read [`Self::path`]. Ctrl-C ends the recording.
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.format = self.format;
        options.trust_format = self.trust_format;
        options.sample_rate_hz = self.rate;
        options.center_hz = self.center;
        options.swap_iq = self.swap_iq;
        options.start = self.start.unwrap_or_default();
        options.duration = self.duration;
        options.gain_db = self.input_gain;
        options.stop = Some(stop::flag());
        options
    }
}
