//! `holescan selftest`: a board against the model, and its converter's wiring.

use crate::args::adc;
use crate::{status, terminal};
use holescan::device::{Info, Sensor};
use holescan::selftest::{self, Options, Report};
use holescan::units::format_frequency;
use holescan::{Result, link};
use serde_json::json;
use std::process::ExitCode;

/// Check a board against the model, and diagnose its converter's wiring
///
/// Give the converter any signal that crosses mid-scale. Exits with 1 if the wiring has a fault,
/// and with 3 if the board disagrees with the model.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A serial port's path, or pcie:ADDRESS
    #[arg(long)]
    device: String,
    /// The serial port's rate
    #[arg(long, default_value_t = link::DEFAULT_BAUD)]
    baud: u32,
    /// Frames of the on-chip pattern to compare
    #[arg(long, default_value_t = Options::default().pattern_frames)]
    frames: u32,
    /// The converter's bits, if it has fewer than the sensor
    #[arg(long, value_name = "BITS")]
    adc_bits: Option<u32>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    adc: adc::Args,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    status::waiting("testing the board");
    let mut sensor = args.adc.apply(Sensor::open(link::open(&args.device, args.baud)?)?, false)?;
    let mut options = Options::default();
    (options.pattern_frames, options.converter_bits) = (args.frames, args.adc_bits);
    let report = selftest::run(&mut sensor, options)?;
    let (info, passed) = (sensor.info(), report.findings.is_empty());
    if args.json {
        let mut object = json!(report);
        object["passed"] = passed.into();
        object["points"] = info.params.points().into();
        object["sample_rate_hz"] = info.sample_rate_hz.into();
        terminal::print_json(&object)?;
    } else {
        terminal::print(table(info, &report))?;
    }
    Ok(ExitCode::from(u8::from(!passed)))
}

fn table(info: &Info, report: &Report) -> String {
    let (points, bits) = (info.params.points(), info.params.sample_bits());
    let (kind, rate) =
        (if info.real { "real" } else { "I/Q" }, format_frequency(info.sample_rate_hz));
    let compared = |frames| match frames {
        0 => "not compared: the capture RAM does not hold a frame".to_owned(),
        1 => "1 frame equals the model".to_owned(),
        _ => format!("{frames} frames equal the model"),
    };
    let mut rows = vec![
        ("Sensor", format!("{points} points, {bits}-bit {kind} samples at {rate}")),
        ("Pattern", compared(report.pattern_frames)),
        ("Injection", compared(report.injected_frames)),
        ("Capture", compared(report.captured_frames)),
    ];
    if report.zoomed_frames > 0 {
        rows.push(("Zoom", compared(report.zoomed_frames)));
    }
    if let Some(level) = report.level_dbfs {
        let (clipped, all) = (report.clipped_samples, report.examined_samples);
        let flagged = if report.over_range { ", over range" } else { "" };
        rows.push((
            "Input",
            format!("{level:.1} dBFS, {clipped} of {all} samples clipped{flagged}"),
        ));
    }
    rows.extend(report.findings.iter().map(|finding| ("Fault", finding.to_string())));
    rows.extend(report.advice.iter().map(|advice| ("Advice", advice.clone())));
    match (report.examined_samples, report.findings.len()) {
        (0, _) => rows.push(("Wiring", "not examined: too few samples were captured".into())),
        (_, 0) => rows.push(("Wiring", "no fault found".into())),
        _ => {}
    }
    rows.iter().map(|(name, text)| format!("{name:<10} {text}")).collect::<Vec<_>>().join("\n")
}
