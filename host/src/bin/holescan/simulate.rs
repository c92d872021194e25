//! `holescan simulate`.

use crate::args::scenario::ScenarioArgs;
use crate::wording::{describe, describe_search, format_chance, with_inputs};
use crate::{status, stop, terminal};
use holescan::procedure::{Procedure, Settings};
use holescan::simulate::{Estimate, Experiment, Summary};
use holescan::theory::{self, Plan, Scenario};
use holescan::{Error, Result, units};
use serde_json::json;
use std::ops::{ControlFlow, RangeInclusive};
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};

/// Try a procedure many times on random bands, and measure its error and cost
///
/// The defaults are sequential on the benchmark band. Without --budget, uniform and adaptive get
/// the cheapest setting that meets --error. A seed gives the same result on any number of cores.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Trials to run
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    trials: u64,
    /// The source of all randomness
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Make occupied channels louder than --min-snr: by so many dB, or evenly from LOW:HIGH
    #[arg(long, value_name = "DB", default_value = "0", allow_hyphen_values = true)]
    #[arg(value_parser = parse_power)]
    extra_power: RangeInclusive<f64>,
    /// The share of occupied channels that get the extra power
    #[arg(long, value_name = "SHARE", default_value_t = 1.0, allow_negative_numbers = true)]
    extra_power_share: f64,
    /// Tell uniform or adaptive each channel's power, so that it selects by the MAP rule
    #[arg(long)]
    known_powers: bool,
    /// Put the channels that uniform or adaptive selects to the absolute test, as scan does
    #[arg(long)]
    absolute: bool,
    /// Run each trial as a signal in time through the bit-accurate model, which sees the whole band
    #[arg(long)]
    pipeline: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    band: ScenarioArgs,
}

fn parse_power(text: &str) -> Result<RangeInclusive<f64>> {
    let (low, high) = text.split_once(':').unwrap_or((text, text));
    Ok(units::parse_decibels(low)?..=units::parse_decibels(high)?)
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let (mut scenario, mut settings) = args.band.resolve(Procedure::Sequential)?;
    if args.pipeline {
        scenario.width = args.band.width.unwrap_or(scenario.channels);
    }
    if settings.procedure.is_budgeted() && settings.budget.is_none() {
        settings = cheapest_setting(&args, &scenario, &settings)?;
    }
    settings.absolute = args.absolute;
    let mut experiment = Experiment::new(scenario, settings, args.trials);
    experiment.seed = args.seed;
    experiment.extra_power_db = args.extra_power.clone();
    experiment.extra_power_share = args.extra_power_share;
    experiment.known_powers = args.known_powers;
    experiment.pipeline = args.pipeline;

    status::working("running the trials");
    let (done, stop) = (AtomicU64::new(0), stop::flag());
    let summary = experiment.run_watched(|trials| {
        let before = done.fetch_add(trials, Ordering::Relaxed);
        status::progress((before + trials) as f64 / args.trials as f64);
        if stop.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    if summary.trials < args.trials {
        terminal::note(format_args!("stopped after {} of {} trials", summary.trials, args.trials));
    }
    let air_time_s = args.band.air_time_s(&scenario, summary.looks.value, summary.retunes.value);
    let print = if args.json { print_json } else { print_table };
    print(&experiment, &summary, air_time_s * experiment.look_length())?;
    Ok(ExitCode::SUCCESS)
}

fn cheapest_setting(args: &Args, scenario: &Scenario, settings: &Settings) -> Result<Settings> {
    status::working("finding the cheapest budget, which can take a minute");
    let explorations = args.band.search.explorations(settings, scenario.channels);
    match theory::cheapest(scenario, settings, &explorations)? {
        Plan::Reachable(options) => Ok(options[0].applied_to(settings)),
        _ => Err(Error::Setting(
            "no budget meets --error (plan says why): give --budget, or a larger --error".into(),
        )),
    }
}

fn print_json(experiment: &Experiment, summary: &Summary, air_time_s: f64) -> Result<()> {
    let mut results = json!({ "trials": summary.trials, "seed": experiment.seed, "pipeline": experiment.pipeline, "air_time_s": air_time_s });
    for (key, estimate) in [
        ("error_rate", summary.error_rate),
        ("named_occupied_rate", summary.named_occupied_rate),
        ("too_few_rate", summary.too_few_rate),
        ("mean_samples", summary.samples),
        ("mean_looks", summary.looks),
        ("mean_retunes", summary.retunes),
    ] {
        results[key] = estimate.value.into();
        results[format!("{key}_interval")] = json!([estimate.low, estimate.high]);
    }
    terminal::print_json(&with_inputs(results, &experiment.scenario, &experiment.settings))
}

fn print_table(experiment: &Experiment, summary: &Summary, air_time_s: f64) -> Result<()> {
    let Experiment { scenario, settings, seed, .. } = experiment;
    let row = |label: &str, estimate: Estimate, format: fn(f64) -> String| {
        let [value, low, high] = [estimate.value, estimate.low, estimate.high].map(format);
        format!("{label:<24}{value:>10}   {low} to {high}")
    };
    let count = |mean: f64| format!("{mean:.1}");
    let lines = [
        describe(scenario, settings),
        format!("{}: {} trials, seed {seed}\n", describe_search(settings), summary.trials),
        format!("{:>34}   95% interval", "mean"),
        row("error", summary.error_rate, format_chance),
        row("  named an occupied one", summary.named_occupied_rate, format_chance),
        row("  named too few", summary.too_few_rate, format_chance),
        row("samples", summary.samples, count),
        row("looks", summary.looks, count),
        row("retunes", summary.retunes, count),
        format!("{:<24}{:>10}", "air time", units::format_seconds(air_time_s)),
    ];
    terminal::print(lines.join("\n"))
}
