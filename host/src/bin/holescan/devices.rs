//! `holescan devices`.

use crate::terminal;
use holescan::Result;
use holescan::link::{Candidate, candidates};
use std::process::ExitCode;

/// List the serial ports and PCIe cards that a sensor may be on, without opening any
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let found = candidates();
    if args.json {
        terminal::print_json(&serde_json::json!({ "devices": found }))?;
    } else if found.is_empty() {
        terminal::note(
            "No USB serial port or FPGA card found. `holescan emulate` makes a virtual board.",
        );
    } else {
        let width = found.iter().map(|candidate| candidate.device.len()).max().unwrap_or(0);
        for Candidate { device, description, .. } in found {
            terminal::print(format_args!("{device:width$}  {description}"))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
