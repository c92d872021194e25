//! The options that `plan` and `simulate` share: an imagined band, and a search of it.

use super::search::{HolesWanted, SearchArgs};
use holescan::procedure::{Procedure, Settings};
use holescan::theory::{Holes, Scenario};
use holescan::{Error, Result, units};
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Band")]
pub(crate) struct ScenarioArgs {
    /// Channels in the band (n)
    #[arg(long, value_name = "N", default_value_t = 1000)]
    channels: usize,
    /// Exactly this many channels are free
    #[arg(long, value_name = "N", default_value_t = 10)]
    hole_count: usize,
    /// Each channel is free with this chance (epsilon), in place of a fixed count
    #[arg(long, value_name = "CHANCE", conflicts_with = "hole_count")]
    hole_probability: Option<f64>,
    /// Adjacent channels that the receiver sees at once (W) [default: 1]
    #[arg(long, value_name = "N")]
    pub(crate) width: Option<usize>,
    /// What a change of tuning costs: a number of looks, or a time such as 5ms
    #[arg(long, value_name = "COST", default_value = "0", value_parser = parse_retune_cost)]
    retune_cost: RetuneCost,
    /// Sets the air time: one look lasts 1 / this
    #[arg(long, value_name = "HZ", default_value = "200k")]
    #[arg(value_parser = units::parse_positive_frequency)]
    channel_width: f64,

    /// Holes to find (T), or "all"
    #[arg(long, value_name = "N", default_value = "2", help_heading = "Search")]
    holes: HolesWanted,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
}

#[derive(Clone, Copy)]
enum RetuneCost {
    Looks(f64),
    Time(Duration),
}

fn parse_retune_cost(text: &str) -> Result<RetuneCost> {
    match text.parse() {
        Ok(looks) => Ok(RetuneCost::Looks(looks)),
        Err(_) => units::parse_duration(text).map(RetuneCost::Time),
    }
}

impl ScenarioArgs {
    /// The scenario and the settings, checked, with `procedure` unless the options name or imply one.
    pub(crate) fn resolve(&self, procedure: Procedure) -> Result<(Scenario, Settings)> {
        let holes = self.hole_probability.map_or(Holes::Count(self.hole_count), Holes::Probability);
        let mut scenario = Scenario::new(self.channels, holes);
        scenario.width = self.width.unwrap_or(1);
        scenario.retune_cost = match self.retune_cost {
            RetuneCost::Looks(looks) => looks,
            RetuneCost::Time(time) => time.as_secs_f64() * self.channel_width,
        };
        scenario.check()?;
        let settings = self.search.settings(procedure, self.holes)?;
        settings.check(scenario.channels)?;
        if settings.holes_wanted.is_some_and(|wanted| wanted > scenario.channels) {
            return Err(Error::Setting(format!(
                "more holes are wanted than the {} channels: lower --holes",
                scenario.channels
            )));
        }
        Ok((scenario, settings))
    }

    pub(crate) fn air_time_s(&self, scenario: &Scenario, looks: f64, retunes: f64) -> f64 {
        scenario.air_time_looks(looks, retunes) / self.channel_width
    }
}
