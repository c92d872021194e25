//! `holescan plan`.

use crate::args::scenario::ScenarioArgs;
use crate::wording::{describe, describe_search, format_chance, with_inputs};
use crate::{status, terminal};
use holescan::procedure::{Procedure, Settings};
use holescan::simulate::{Experiment, Summary};
use holescan::theory::{self, Forecast, Plan, Scenario};
use holescan::{Error, Result, units};
use serde_json::{Value, json};
use std::process::ExitCode;

/// The samples simulated to estimate the cost of a procedure that stops by itself: about a second's work.
const ESTIMATE_SAMPLES: f64 = 1e7;

/// What the less obvious words of the table mean.
const KEY: &str = "\
A sample is one channel, measured once; budget is samples a channel; K is cycles of exploration.
asymptotic is the paper's error for a very large band; floor is the error that no budget removes.";

/// Give the exact error and cost of a setting, or the cheapest setting for an error
///
/// With --budget, forecasts that setting. Without, finds the least budget that meets --error for
/// each number of cycles, and puts the one of least air time first. The defaults are the benchmark
/// band. Exits with 1 if the error cannot be met.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    band: ScenarioArgs,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let (scenario, settings) = args.band.resolve(Procedure::Adaptive)?;
    let planner = Planner { args, scenario, settings };
    status::working("working out the costs, which can take a minute");
    let met = match planner.settings.procedure.is_budgeted() {
        true => planner.budgeted()?,
        false => planner.self_stopping()?,
    };
    Ok(ExitCode::from(u8::from(!met)))
}

/// Its methods print an answer, and say whether it meets the target.
struct Planner {
    args: Args,
    scenario: Scenario,
    settings: Settings,
}

impl Planner {
    fn budgeted(&self) -> Result<bool> {
        let Self { args, scenario, settings } = self;
        if settings.budget.is_some() {
            let forecast = theory::forecast(scenario, settings)?;
            let met =
                args.band.search.error.is_none_or(|error| forecast.error_probability <= error);
            self.print_forecasts(&[forecast])?;
            if !met {
                terminal::note(
                    "the error is above --error: leave out --budget to find one that is enough",
                );
            }
            return Ok(met);
        }
        let explorations = args.band.search.explorations(settings, scenario.channels);
        match theory::cheapest(scenario, settings, &explorations)? {
            Plan::Reachable(options) => self.print_forecasts(&options).map(|()| true),
            plan => self.print_unreachable(plan),
        }
    }

    /// The error of `quickest` and `sequential` has a bound, and their cost no closed form.
    fn self_stopping(&self) -> Result<bool> {
        let Self { scenario, settings, .. } = self;
        if settings.budget.is_some() {
            return Err(Error::Setting(format!(
                "the error of {} under a budget has no formula: leave out --budget, or use simulate",
                settings.procedure
            )));
        }
        if let Some(plan) = Plan::ruled_out(scenario, settings) {
            return self.print_unreachable(plan);
        }
        let summary = self.estimate(settings)?;
        let (samples, looks, retunes) = (summary.samples, summary.looks, summary.retunes);
        let (bound, floor) = self.bound_and_floor();
        if self.args.json {
            let results = json!({
                "reachable": true,
                "error_probability": bound,
                "error_is_bound": true,
                "error_floor": floor,
                "asymptotic_error_probability": null,
                "trials": summary.trials,
                "mean_samples": samples.value,
                "mean_samples_interval": [samples.low, samples.high],
                "mean_looks": looks.value,
                "mean_retunes": retunes.value,
                "air_time_s": self.args.band.air_time_s(scenario, looks.value, retunes.value),
            });
            return self.print_json(results, settings).map(|()| true);
        }
        self.print_heading()?;
        self.print_estimate(settings, &summary)?;
        terminal::print(format_args!(
            "\nThe error is a proved bound. Costs are means of {} trials; samples are good to {:.1}.",
            summary.trials,
            samples.high - samples.value,
        ))?;
        Ok(true)
    }

    /// Simulates a procedure that stops by itself.
    fn estimate(&self, settings: &Settings) -> Result<Summary> {
        let experiment = |trials| Experiment::new(self.scenario, settings.clone(), trials).run();
        let work = experiment(2)?.samples.value + self.scenario.channels as f64 / 10.0;
        experiment((ESTIMATE_SAMPLES / work).clamp(2.0, 1e5) as u64)
    }

    /// Its error at most, and the part of that which is the band having too few holes.
    fn bound_and_floor(&self) -> (f64, f64) {
        let wanted = self.settings.holes_wanted;
        let floor = wanted.map_or(0.0, |wanted| self.scenario.shortage_probability(wanted));
        ((self.settings.error + floor).min(1.0), floor)
    }

    fn print_estimate(&self, settings: &Settings, summary: &Summary) -> Result<()> {
        let (bound, floor) = self.bound_and_floor();
        let errors = [format!("<= {}", format_chance(bound)), "-".into(), format_chance(floor)];
        let costs = [summary.samples.value, summary.looks.value, summary.retunes.value];
        self.print_row(settings, &errors, costs)
    }

    /// Puts `sequential` under the budgets, since it is often far cheaper than any, and names the best.
    fn print_verdict(&self, best: &Forecast) -> Result<()> {
        let mut sequential = self.settings.clone();
        sequential.procedure = Procedure::Sequential;
        let summary = self.estimate(&sequential)?;
        self.print_estimate(&sequential, &summary)?;
        terminal::print(format_args!(
            "\nCheapest fixed budget for an error of {}: {}, in {:.0} samples.\n\
             sequential, which stops by itself and is scan's default, takes {:.0} on average.",
            format_chance(self.settings.error),
            describe_search(&best.applied_to(&self.settings)),
            best.mean_samples,
            summary.samples.value,
        ))
    }

    fn print_forecasts(&self, options: &[Forecast]) -> Result<()> {
        if self.args.json {
            let fields = |option: &Forecast| {
                let (looks, retunes) = (option.mean_looks, option.mean_retunes);
                json!({
                    "cycles": option.exploration.len(),
                    "budget": option.budget,
                    "error_probability": option.error_probability,
                    "error_floor": option.error_floor,
                    "asymptotic_error_probability": option.asymptotic_error_probability,
                    "mean_samples": option.mean_samples,
                    "mean_looks": looks,
                    "mean_retunes": retunes,
                    "air_time_s": self.args.band.air_time_s(&self.scenario, looks, retunes),
                })
            };
            let mut results = fields(&options[0]);
            results["error_is_bound"] = false.into();
            if self.settings.budget.is_none() {
                results["reachable"] = true.into();
                results["alternatives"] = options[1..].iter().map(fields).collect();
            }
            return self.print_json(results, &options[0].applied_to(&self.settings));
        }
        self.print_heading()?;
        for option in options {
            let errors =
                [option.error_probability, option.asymptotic_error_probability, option.error_floor];
            let costs = [option.mean_samples, option.mean_looks, option.mean_retunes];
            self.print_row(&option.applied_to(&self.settings), &errors.map(format_chance), costs)?;
        }
        if self.settings.budget.is_none() { self.print_verdict(&options[0]) } else { Ok(()) }
    }

    fn print_unreachable(&self, plan: Plan) -> Result<bool> {
        if let Plan::Unreachable { error_floor, reason, .. } = plan {
            let target = format_chance(self.settings.error);
            terminal::note(format_args!("an error of {target} cannot be reached: {reason}"));
            if self.args.json {
                let results = json!({
                    "reachable": false,
                    "reason": reason,
                    "error_probability": error_floor,
                    "error_floor": error_floor,
                    "asymptotic_error_probability": null,
                });
                self.print_json(results, &self.settings)?;
            }
        }
        Ok(false)
    }

    fn print_json(&self, results: Value, settings: &Settings) -> Result<()> {
        terminal::print_json(&with_inputs(results, &self.scenario, settings))
    }

    fn print_heading(&self) -> Result<()> {
        terminal::print(format_args!("{}\n{KEY}\n", describe(&self.scenario, &self.settings)))?;
        print_line("", ["error", "asymptotic", "floor", "samples", "looks", "retunes", "air time"])
    }

    fn print_row(&self, settings: &Settings, errors: &[String; 3], costs: [f64; 3]) -> Result<()> {
        let air_time = self.args.band.air_time_s(&self.scenario, costs[1], costs[2]);
        let [error, asymptotic, floor] = errors;
        let [samples, looks, retunes] = &costs.map(|cost| format!("{cost:.1}"));
        let air_time = &units::format_seconds(air_time);
        let cells = [error, asymptotic, floor, samples, looks, retunes, air_time];
        print_line(&describe_search(settings), cells.map(String::as_str))
    }
}

fn print_line(label: &str, cells: [&str; 7]) -> Result<()> {
    let cells = cells.iter().zip([11, 10, 9, 9, 9, 8, 9]);
    let cells: Vec<_> = cells.map(|(cell, width)| format!("{cell:>width$}")).collect();
    terminal::print(format_args!("{label:<29} {}", cells.join(" ")))
}
