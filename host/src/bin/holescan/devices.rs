//! `holescan devices`.

use crate::args::drivers::DRIVERS;
use crate::{status, terminal};
use holescan::Result;
use holescan::link::Candidate;
use std::process::ExitCode;

/// List the radios on this computer, and the serial ports and PCIe cards that a sensor may be on
///
/// No port or card is opened, and no network is searched.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    status::waiting("looking for devices");
    let mut found = Vec::new();
    for driver in DRIVERS {
        match driver.list() {
            Ok(candidates) => found.extend(candidates),
            Err(reason) => {
                terminal::note(format_args!("note: the list may lack some, as {reason}"))
            }
        }
    }
    if args.json {
        terminal::print_json(&serde_json::json!({ "devices": found }))?;
    } else if found.is_empty() {
        terminal::note(
            "No radio, USB serial port or FPGA card found. `holescan emulate` makes a virtual board.",
        );
    } else {
        let width = found.iter().map(|candidate| candidate.device.len()).max().unwrap_or(0);
        for Candidate { device, description, .. } in found {
            terminal::print(format_args!("{device:width$}  {description}"))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
