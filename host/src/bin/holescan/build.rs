//! `holescan build`: a bitstream for a board and its converter.

use crate::terminal;
use holescan::Result;
use holescan::units::{format_frequency, parse_positive_frequency};
use holescan_rtl::board::{Built, Overrides, Step, Target, Usage};
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;

/// Build a bitstream for a board and its converter
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A built-in board (see --list), or the path of a board's description
    #[arg(long, required_unless_present = "list")]
    board: Option<String>,
    /// The converter; needed if the board can take more than one
    #[arg(long)]
    adc: Option<String>,
    /// Print each built-in board and converter
    #[arg(long, exclusive = true)]
    list: bool,
    /// Where to make the target's folder, for the bitstream and the logs
    #[arg(long, value_name = "FOLDER", default_value = "build")]
    out: PathBuf,
    /// FFT size [default: from the description]
    #[arg(long)]
    points: Option<usize>,
    /// Samples in the capture RAM, 0 for none [default: from the description]
    #[arg(long, value_name = "SAMPLES")]
    capture: Option<usize>,
    /// The sensor's clock, which sets the sample rate [default: from the description]
    #[arg(long, value_name = "HZ", value_parser = parse_positive_frequency)]
    clock: Option<f64>,
    /// The UART's rate [default: 1000000]
    #[arg(long)]
    baud: Option<u32>,
    /// The placer's first seed
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(..1 << 30))]
    seed: u32,
    /// Seeds to try before giving up on timing
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=1000))]
    seeds: u32,
    /// Write the bitstream to the board's flash memory, with openFPGALoader
    #[arg(long)]
    flash: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let Some(board) = &args.board else {
        for (board, adc) in Target::built_in() {
            terminal::print(format_args!("--board {board} --adc {adc}"))?;
        }
        return Ok(ExitCode::SUCCESS);
    };
    let mut overrides = Overrides::default();
    overrides.points = args.points;
    overrides.capture_samples = args.capture;
    overrides.clock_hz = args.clock.map(|hz| hz.round() as u32);
    overrides.baud = args.baud;
    let target = Target::new(board, args.adc.as_deref(), overrides)?;
    let flasher = args.flash.then(|| target.flasher()).transpose()?;

    let folder = args.out.join(target.name());
    terminal::note(format_args!("Building in {}", folder.display()));
    let built = target.build(&folder, args.seed..=args.seed + args.seeds - 1, announce)?;
    if let Some(flasher) = flasher {
        terminal::note(format_args!("Flashing {}", built.bitstream.display()));
        flasher.flash(&built)?;
    }
    match args.json {
        true => terminal::print_json(&object(&target, &built, args.flash)),
        false => terminal::print(table(&target, &built)),
    }?;
    Ok(ExitCode::SUCCESS)
}

fn announce(step: Step) {
    terminal::note(match step {
        Step::Synthesize => {
            "[1/3] Synthesizing (PyPI's tools take minutes longer the first time)".into()
        }
        Step::PlaceAndRoute { seed, best_mhz } => {
            let why =
                best_mhz.map_or(String::new(), |mhz| format!(", as {mhz:.1} MHz is too slow"));
            format!("[2/3] Placing and routing with seed {seed}{why}")
        }
        _ => "[3/3] Packing".into(),
    });
}

fn clock_mhz(target: &Target) -> f64 {
    f64::from(target.timing().clock_hz()) / 1e6
}

fn object(
    target: &Target,
    Built { bitstream, fit, .. }: &Built,
    flashed: bool,
) -> serde_json::Value {
    json!({
        "bitstream": bitstream.to_string_lossy(),
        "part": target.chip().part(),
        "points": target.params().points(),
        "sample_rate_hz": target.sample_rate_hz(),
        "capture_samples": target.capture_samples(),
        "baud": target.timing().baud(),
        "clock_mhz": clock_mhz(target),
        "fmax_mhz": fit.fmax_mhz,
        "seed": fit.seed,
        "luts": fit.luts.used,
        "brams": fit.brams.used,
        "multipliers": fit.multipliers.used,
        "available": {
            "luts": fit.luts.available,
            "brams": fit.brams.available,
            "multipliers": fit.multipliers.available,
        },
        "flashed": flashed,
    })
}

fn table(target: &Target, Built { bitstream, fit, .. }: &Built) -> String {
    let usage = |usage: Usage| format!("{} of {}", usage.used, usage.available);
    let (params, clock_mhz) = (target.params(), clock_mhz(target));
    let rows = [
        ("Bitstream", bitstream.display().to_string()),
        ("Sensor", format!("{} points, {}-bit samples", params.points(), params.sample_bits())),
        ("Sample rate", format_frequency(target.sample_rate_hz().into())),
        ("UART", format!("{} baud", target.timing().baud())),
        ("Clock", format!("{clock_mhz} MHz; seed {} allows {:.1} MHz", fit.seed, fit.fmax_mhz)),
        ("LUTs", usage(fit.luts)),
        ("Block RAMs", usage(fit.brams)),
        ("Multipliers", usage(fit.multipliers)),
    ];
    rows.map(|(name, value)| format!("{name:<12} {value}")).join("\n")
}
