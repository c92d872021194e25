//! The `holescan` command.

mod args;
mod bands;
mod build;
mod calibrate;
mod completions;
mod demo;
mod devices;
#[cfg(unix)]
mod emulate;
mod figures;
mod flags;
mod generate;
mod plan;
mod scan;
mod selftest;
mod simulate;
mod status;
mod stop;
mod terminal;
mod web;
mod wording;

use clap::{CommandFactory, Parser, Subcommand};
use holescan::output::printable;
use holescan::{Error, Result};
use std::process::ExitCode;

/// Finds free channels in a congested radio band.
#[derive(Parser)]
#[command(version, after_help = "To begin, run `holescan scan`, then `holescan scan --help`.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Scan(Box<scan::Args>),
    Calibrate(Box<calibrate::Args>),
    Bands(bands::Args),
    Demo(demo::Args),
    Plan(plan::Args),
    Simulate(simulate::Args),
    Figures(figures::Args),
    #[cfg(unix)]
    Emulate(emulate::Args),
    #[cfg(not(unix))]
    #[command(hide = true, disable_help_flag = true)]
    Emulate {
        #[arg(allow_hyphen_values = true)]
        _ignored: Vec<std::ffi::OsString>,
    },
    Generate(generate::Args),
    Devices(devices::Args),
    Build(build::Args),
    Selftest(selftest::Args),
    Completions(completions::Args),
}

fn run(command: Command) -> Result<ExitCode> {
    holescan_testbench::vectors::chosen().map_err(|error| Error::Setting(error.to_string()))?;
    match command {
        Command::Scan(args) => scan::run(&args),
        Command::Calibrate(args) => calibrate::run(&args),
        Command::Bands(args) => bands::run(args),
        Command::Demo(args) => demo::run(args),
        Command::Plan(args) => plan::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Figures(args) => figures::run(args),
        #[cfg(unix)]
        Command::Emulate(args) => emulate::run(args),
        #[cfg(not(unix))]
        Command::Emulate { .. } => Err(Error::Setting(
            "emulate needs a pseudo-terminal, which Windows lacks: run it in WSL, or simulate the \
             same circuit with `scan --device rtl`"
                .into(),
        )),
        Command::Generate(args) => generate::run(args),
        Command::Devices(args) => devices::run(args),
        Command::Build(args) => build::run(args),
        Command::Selftest(args) => selftest::run(args),
        Command::Completions(args) => completions::run(args, Cli::command()),
    }
}

/// The command, or the fault in its options on one line, as every other error is.
fn parse() -> Result<Command> {
    Cli::try_parse().map(|cli| cli.command).map_err(|error| {
        let text = error.to_string();
        let Some(fault) = text.strip_prefix("error: ").filter(|_| error.use_stderr()) else {
            error.exit()
        };
        let is_fault = |line: &&str| !line.starts_with("Usage:") && !line.starts_with("For more");
        let lines =
            fault.lines().take_while(is_fault).map(str::trim).filter(|line| !line.is_empty());
        Error::Setting(Vec::from_iter(lines).join(" "))
    })
}

fn main() -> ExitCode {
    // Commands say what they are doing where they know it to be slow. This covers the rest.
    status::waiting("working");
    let outcome = parse().and_then(run);
    status::rest();
    outcome.unwrap_or_else(|error| {
        terminal::note(format_args!("error: {}", printable(&error.to_string())));
        ExitCode::from(if matches!(error, Error::Mismatch(_)) { 3 } else { 2 })
    })
}
