//! Options for a receiver that can be retuned.

use holescan::tuner::{CommandTuner, RtlTcpSettings, SimulatedTuner, Tuner};
use holescan::units::{parse_decibels, parse_duration};
use holescan::{Error, Result};
use std::path::PathBuf;
use std::time::Duration;

/// What `--device` starts with for an rtl_tcp server.
pub(crate) const RTL_TCP: &str = "rtl_tcp://";

/// A longer settling time is a slip of the unit, and a retune cannot be interrupted.
const LONGEST_SETTLE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
#[group(id = "tuner-options")]
#[command(next_help_heading = "Tuner")]
pub(crate) struct Args {
    /// rtl_tcp: the tuner's fixed gain in dB, raised to its next step [default: 30]
    #[arg(long, value_name = "DB", value_parser = parse_decibels, allow_hyphen_values = true)]
    gain: Option<f64>,
    /// rtl_tcp: the error of the dongle's crystal, in parts per million [default: 0]
    #[arg(long, allow_hyphen_values = true, value_parser = parse_ppm)]
    ppm: Option<i32>,
    /// The longest that a retune takes to reach the samples [default: 100ms for rtl_tcp, 10ms after --tune-command]
    #[arg(long, value_name = "TIME", value_parser = parse_settle, allow_hyphen_values = true)]
    settle: Option<Duration>,
    /// A program that tunes the receiver in front of a board. It is run with no shell, and gets the frequency in Hz in place of {} or as its last argument
    #[arg(long, value_name = "COMMAND", value_hint = clap::ValueHint::CommandString)]
    tune_command: Option<String>,
    /// How long --tune-command may run
    #[arg(long, default_value = "10s", value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true, requires = "tune_command")]
    tune_timeout: Duration,
}

fn parse_settle(text: &str) -> Result<Duration> {
    match parse_duration(text)? {
        settle if settle <= LONGEST_SETTLE => Ok(settle),
        _ => Err(Error::Setting(format!(
            "give at most {} seconds, or a time with its unit, such as 200ms",
            LONGEST_SETTLE.as_secs()
        ))),
    }
}

fn parse_ppm(text: &str) -> std::result::Result<i32, &'static str> {
    let ppm = text.to_ascii_lowercase().trim_end_matches("ppm").trim().parse().ok();
    ppm.filter(|ppm| (-1000..=1000).contains(ppm)).ok_or("give a whole number from -1000 to 1000")
}

impl Args {
    /// The files that the tune command names, such as its script.
    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> {
        let words = self.tune_command.as_deref().and_then(shlex::split).unwrap_or_default();
        words.into_iter().map(PathBuf::from).filter(|word| word.is_file())
    }

    /// Refuses options that `device` would have to ignore.
    pub(crate) fn check(&self, device: &str, has_input: bool) -> Result<()> {
        let is_dongle = device.starts_with(RTL_TCP);
        let is_tuned = is_dongle || self.tune_command.is_some();
        let is_built_in = matches!(device, "model" | "rtl") && !has_input;
        let refusals = [
            (
                is_tuned && has_input,
                "a recording cannot be retuned: leave out the input, or the tuner",
            ),
            (
                is_dongle && self.tune_command.is_some(),
                "rtl_tcp tunes by itself: leave out --tune-command",
            ),
            (
                !is_dongle && (self.gain.is_some() || self.ppm.is_some()),
                "--gain and --ppm set up a dongle: add --device rtl_tcp://HOST:PORT",
            ),
            (
                !is_tuned && !is_built_in && self.settle.is_some(),
                "--settle needs a tuner: add --tune-command or --device rtl_tcp://HOST:PORT",
            ),
        ];
        match refusals.into_iter().find(|&(applies, _)| applies) {
            Some((_, refusal)) => Err(Error::Setting(refusal.into())),
            None => Ok(()),
        }
    }

    pub(crate) fn rtl_tcp(&self, rate_hz: Option<f64>) -> RtlTcpSettings {
        let mut settings = RtlTcpSettings::default();
        settings.rate_hz = rate_hz.unwrap_or(settings.rate_hz);
        settings.gain_db = self.gain.unwrap_or(settings.gain_db);
        settings.ppm = self.ppm.unwrap_or(settings.ppm);
        settings.settle = self.settle.unwrap_or(settings.settle);
        settings
    }

    pub(crate) fn command(&self) -> Result<Option<Box<dyn Tuner>>> {
        let Some(command) = &self.tune_command else { return Ok(None) };
        let settle = self.settle.unwrap_or(CommandTuner::DEFAULT_SETTLE);
        Ok(Some(Box::new(CommandTuner::new(command, settle, self.tune_timeout)?)))
    }

    /// The simulated tuner's settling time, if these options ask for a tuner on the built-in band.
    pub(crate) fn simulated_settle(&self) -> Option<Duration> {
        self.settle.or(self.tune_command.as_ref().map(|_| SimulatedTuner::SETTLING_TIME))
    }
}
