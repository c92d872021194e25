//! `holescan build`: a bitstream for a board and its converter.

use crate::{flags, status, terminal};
use holescan::Result;
use holescan::units::{format_frequency, parse_positive_frequency};
use holescan_rtl::board::{Built, Memory, Overrides, Step, Target, Usage};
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
    /// Load the FPGA, until its power goes, and leave the flash alone: the way to try a design
    #[arg(long, conflicts_with = "flash")]
    load: bool,
    /// Write the bitstream to the board's flash memory, over whatever is there, and verify it
    #[arg(long)]
    flash: bool,
    /// Where in the flash to write; a ULX3S's bootloader wants 0x200000 [default: 0]
    #[arg(long, value_name = "BYTES", requires = "flash", value_parser = parse_offset)]
    flash_offset: Option<u32>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn parse_offset(text: &str) -> std::result::Result<u32, &'static str> {
    let offset = match text.trim().to_ascii_lowercase().strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => text.trim().parse(),
    };
    offset.map_err(|_| "use a number of bytes, such as 0x200000 or 2097152")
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
    let flash = args.flash.then(|| Memory::Flash { offset: args.flash_offset.unwrap_or(0) });
    let memory = flash.or(args.load.then_some(Memory::Sram));
    let loader = memory
        .map(|memory| target.loader(memory))
        .transpose()
        .map_err(flags::name_in_build_error)?;
    if let Some(slow) = target.slow_pll() {
        terminal::note(format_args!("warning: {slow} (--clock)"));
    }
    if memory == Some(Memory::Flash { offset: 0 }) && target.loader(Memory::Sram).is_ok() {
        terminal::note(
            "warning: after the build, --flash erases the start of the flash, and any unprotected \
             bootloader there: to keep one, stop now and use --load or --flash-offset",
        );
    }

    let folder = args.out.join(target.name());
    terminal::note(format_args!("Building in {}", folder.display()));
    status::waiting("building");
    let built = target.build(&folder, args.seed..=args.seed + args.seeds - 1, announce)?;
    let mut confirmed = false;
    if let Some(loader) = loader {
        let doing = if args.load { "Loading" } else { "Flashing" };
        terminal::note(format_args!("{doing} {}", built.bitstream.display()));
        status::waiting("writing to the board");
        confirmed = loader.write(&built).map_err(flags::name_in_build_error)?.confirmed;
        terminal::note(match (confirmed, args.load) {
            (true, true) => "The FPGA is running it, until the power goes",
            (true, false) => "The flash reads back right",
            (false, _) => {
                "warning: openFPGALoader reported neither a fault nor a check of what it wrote: \
                 see that the board answers, with `holescan selftest`"
            }
        });
    }
    match args.json {
        true => terminal::print_json(&object(&target, &built, &args, confirmed)),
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
    args: &Args,
    confirmed: bool,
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
        "flashed": args.flash,
        "loaded": args.load,
        "confirmed": confirmed,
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
