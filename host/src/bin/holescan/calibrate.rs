//! `holescan calibrate`.

use crate::args::device;
use crate::{status, terminal};
use holescan::Result;
use holescan::output::check_writable;
use holescan::scan::{Notice, calibrate};
use holescan::units::parse_duration;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

/// Measure the receiver's noise floor, channel by channel
///
/// Put a load in place of the antenna, and use the gain, rate, centre and channels that the scan
/// will use. Then give the file to `scan --calibration`.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write
    #[arg(long, default_value = "calibration.json", value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    out: PathBuf,
    /// How long to measure each tuning [default: all of a recording, or a moment of a live source]
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    dwell: Option<Duration>,
    /// Print one JSON object instead of a sentence
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    device: device::Args,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let outputs = || [&*args.out].into_iter().chain(args.device.vcd());
    check_writable(outputs(), args.device.inputs())?;
    terminal::make_way(outputs(), args.json)?;
    let input = args.device.input();
    let dwell = args.dwell.or(input.duration.filter(|_| input.path.is_none()));
    let calibration = args.device.with_setup(None, None, |setup| {
        args.device.announce("measuring the floor");
        calibrate(setup, dwell, &mut |notice| {
            if let Notice::Progress(share) = notice {
                status::progress(share);
            }
            Ok(())
        })
    })?;
    calibration.save(&args.out)?;

    let (channels, loud) = (calibration.channels(), calibration.loud_channels());
    let floor_dbfs = calibration.noise_floor_dbfs();
    if loud > 0 {
        terminal::note(format_args!(
            "warning: at least {loud} of {channels} channels hold a signal or a spur, and a scan may call them free: is the antenna off?"
        ));
    }
    if args.json {
        terminal::print_json(&serde_json::json!({
            "calibration": args.out.to_string_lossy(),
            "channels": channels,
            "loud_channels": loud,
            "noise_floor_dbfs": floor_dbfs,
        }))?;
    } else {
        let path = args.out.display();
        terminal::print(format_args!(
            "Wrote {path}: {channels} channels, typical floor {floor_dbfs:.1} dBFS"
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}
