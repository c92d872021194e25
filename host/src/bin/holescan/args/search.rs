//! The options that choose a procedure and set it up.

use crate::terminal;
use holescan::procedure::{Procedure, Settings};
use holescan::units::{parse_decibels, power_ratio};
use holescan::{Error, Result};
use std::str::FromStr;

/// The value of `--holes`: a number, or `None` for all.
#[derive(Clone, Copy)]
pub(crate) struct HolesWanted(Option<usize>);

impl FromStr for HolesWanted {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text.parse() {
            Ok(wanted @ 1..) => Ok(Self(Some(wanted))),
            _ if text.eq_ignore_ascii_case("all") => Ok(Self(None)),
            _ => Err("give a number from 1 up, or \"all\""),
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArgs {
    /// How to search
    #[arg(long)]
    pub(crate) procedure: Option<Procedure>,
    /// The weakest signal that makes a channel occupied, in dB over the noise [default: 6]
    #[arg(long, value_name = "DB", value_parser = parse_decibels, allow_hyphen_values = true)]
    min_snr: Option<f64>,
    /// The same as --min-snr, as a ratio of powers
    #[arg(long, value_name = "RATIO", conflicts_with = "min_snr", allow_negative_numbers = true)]
    gamma: Option<f64>,
    /// The chance of a wrong answer to allow [default: 1e-4]
    #[arg(long, value_name = "CHANCE", allow_negative_numbers = true)]
    pub(crate) error: Option<f64>,
    /// Samples per channel (M): what uniform and adaptive spend, or a limit on the others
    #[arg(long, value_name = "SAMPLES", allow_negative_numbers = true)]
    budget: Option<f64>,
    /// Exploration cycles of adaptive (K) [default: 2]
    #[arg(long, value_name = "K")]
    #[arg(value_parser = clap::value_parser!(u8).range(..=Settings::MOST_CYCLES as i64))]
    cycles: Option<u8>,
    /// Samples in each exploration cycle (M_k): one number for all, or a list [default: 1]
    #[arg(long, value_name = "SAMPLES", value_delimiter = ',')]
    cycle_samples: Vec<u64>,
}

impl SearchArgs {
    /// Whether each option that only samples can use was given.
    pub(crate) fn for_samples(&self) -> [(bool, &'static str); 4] {
        [
            (self.procedure.is_some(), "--procedure"),
            (self.budget.is_some(), "--budget"),
            (self.cycles.is_some(), "--cycles"),
            (!self.cycle_samples.is_empty(), "--cycle-samples"),
        ]
    }

    /// The settings, with `procedure` where the options name or imply no other.
    pub(crate) fn settings(&self, procedure: Procedure, holes: HolesWanted) -> Result<Settings> {
        let explores =
            self.cycles.is_some_and(|cycles| cycles > 0) || !self.cycle_samples.is_empty();
        let implied =
            if explores || self.cycles.is_some() { Procedure::Adaptive } else { procedure };
        let procedure = self.procedure.unwrap_or(implied);
        if explores && procedure != Procedure::Adaptive {
            terminal::note(format_args!("note: {procedure} has no exploration cycles to set"));
        }
        let from_db = self.min_snr.map(power_ratio);
        let mut settings = Settings::new(
            procedure,
            holes.0,
            self.gamma.or(from_db).unwrap_or(Settings::DEFAULT_GAMMA),
        );
        settings.error = self.error.unwrap_or(settings.error);
        settings.budget = self.budget;

        let cycles = self.cycles.map(usize::from);
        let listed = self.cycle_samples.len();
        if listed > 1 && cycles.is_some_and(|cycles| cycles != listed) {
            return Err(Error::Setting(format!(
                "--cycle-samples lists {listed} cycles: make --cycles agree, or leave it out"
            )));
        }
        settings.exploration = match self.cycle_samples[..] {
            [_, _, ..] => self.cycle_samples.clone(),
            _ => self.exploration(cycles.unwrap_or(settings.exploration.len())),
        };
        Ok(settings)
    }

    /// The explorations that a planner may choose from. The empty one stands for `uniform`.
    pub(crate) fn explorations(&self, settings: &Settings, channels: usize) -> Vec<Vec<u64>> {
        if settings.procedure == Procedure::Uniform {
            return vec![Vec::new()];
        }
        if self.cycles.is_some() || self.cycle_samples.len() > 1 {
            return vec![settings.exploration.clone()];
        }
        // Each cycle halves the band, and there is no gain in halving the last few channels.
        let cycles = usize::from(self.procedure.is_some())..=channels.ilog2().max(1) as usize;
        cycles.map(|cycles| self.exploration(cycles)).collect()
    }

    fn exploration(&self, cycles: usize) -> Vec<u64> {
        vec![self.cycle_samples.first().copied().unwrap_or(1); cycles]
    }
}
