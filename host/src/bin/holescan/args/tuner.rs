//! Options for a receiver that can be retuned.

use super::input;
use holescan::tuner::{
    CommandTuner, CorrectedTuner, RtlTcpSettings, SimulatedTuner, SoapySettings, Tuner,
};
use holescan::units::{parse_decibels, parse_duration, parse_frequency};
use holescan::{Error, Result};
use std::path::PathBuf;
use std::time::Duration;

/// A longer settling time is a slip of the unit, and a retune cannot be interrupted.
const LONGEST_SETTLE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
#[group(id = "tuner-options")]
#[command(next_help_heading = "Tuner")]
pub(crate) struct Args {
    /// A radio's fixed gain in dB [default: 30]
    #[arg(long, value_name = "DB", value_parser = parse_decibels, allow_hyphen_values = true)]
    pub(crate) gain: Option<f64>,
    /// The error of the receiver's crystal, in parts per million [default: 0]
    #[arg(long, allow_hyphen_values = true, value_parser = parse_ppm)]
    ppm: Option<i32>,
    /// What a converter before the receiver adds to every frequency: 125M for an upconverter, -9750M for an LNB
    #[arg(long, value_name = "HZ", value_parser = parse_frequency, allow_hyphen_values = true)]
    offset: Option<f64>,
    /// The longest that a retune takes to reach the samples [default: 5ms to 100ms, to suit the radio; 10ms after --tune-command]
    #[arg(long, value_name = "TIME", value_parser = parse_settle, allow_hyphen_values = true)]
    pub(crate) settle: Option<Duration>,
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
        let words = self.tune_command.as_deref().and_then(CommandTuner::words).unwrap_or_default();
        words.into_iter().map(PathBuf::from).filter(|word| word.is_file())
    }

    pub(crate) fn has_command(&self) -> bool {
        self.tune_command.is_some()
    }

    pub(crate) fn has_correction(&self) -> bool {
        self.ppm.is_some() || self.offset.is_some()
    }

    pub(crate) fn rtl_tcp(&self, input: &input::Args) -> RtlTcpSettings {
        let mut settings = RtlTcpSettings::default();
        settings.rate_hz = input.rate.unwrap_or(settings.rate_hz);
        settings.gain_db = self.gain.unwrap_or(settings.gain_db);
        settings.ppm = self.ppm.unwrap_or(settings.ppm);
        settings.offset_hz = self.offset_hz();
        settings.settle = self.settle.unwrap_or(settings.settle);
        settings.trust_marks = self.settle.is_none();
        settings.swap_iq = input.swap_iq;
        settings
    }

    pub(crate) fn soapy(&self, input: &input::Args) -> SoapySettings {
        let mut settings = SoapySettings::default();
        (settings.rate_hz, settings.swap_iq) = (input.rate, input.swap_iq);
        (settings.gain_db, settings.settle) = (self.gain, self.settle);
        (settings.ppm, settings.offset_hz) = (self.ppm(), self.offset_hz());
        settings
    }

    pub(crate) fn command(&self) -> Result<Option<Box<dyn Tuner>>> {
        let Some(command) = &self.tune_command else { return Ok(None) };
        let settle = self.settle.unwrap_or(CommandTuner::DEFAULT_SETTLE);
        let tuner = Box::new(CommandTuner::new(command, settle, self.tune_timeout)?);
        Ok(Some(Box::new(CorrectedTuner::new(tuner, self.offset_hz(), self.ppm()))))
    }

    fn offset_hz(&self) -> f64 {
        self.offset.unwrap_or(0.0)
    }

    fn ppm(&self) -> f64 {
        self.ppm.unwrap_or(0).into()
    }

    /// The simulated tuner's settling time, if these options ask for a tuner on the built-in band.
    pub(crate) fn simulated_settle(&self) -> Option<Duration> {
        self.settle.or(self.tune_command.as_ref().map(|_| SimulatedTuner::SETTLING_TIME))
    }
}
