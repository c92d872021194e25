//! `holescan demo`.

use crate::terminal;
use holescan::output::{check_writable, is_standard_stream, write_whole};
use holescan::{Error, Result};
use holescan_rtl::Params;
use holescan_testbench::signal::CongestedBand;
use holescan_testbench::{Sample, Source};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const DEFAULT_FILE: &str = "band.cs8";

/// 44 ms, or 2 MB: enough to find the floor blind.
const SAMPLES: usize = 1 << 20;

/// The signals' edges are made sharp for an FFT of this size, which suits a step of 25 kHz.
const POINTS: usize = 4096;

/// The narrowest samples that it is made in.
const SAMPLE_BITS: u32 = 12;

/// Save the built-in band, which is simulated, as a recording to try commands on
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write, as signed bytes (cs8); - is standard output [default: band.cs8]
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    out: Option<PathBuf>,
    /// Which built-in band to save
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let out = args.out.as_deref().unwrap_or(Path::new(DEFAULT_FILE));
    if !is_standard_stream(out) && out.extension().is_none_or(|found| found != "cs8") {
        return Err(Error::Setting(format!(
            "{} would hold cs8 samples: end its name in .cs8",
            out.display()
        )));
    }
    check_writable([out], None::<&Path>)?;
    terminal::make_way([out].into_iter(), false)?;
    let bytes = recording(args.seed)?;
    // A real recording may have the default name, and nobody has asked to replace it.
    if args.out.is_none() && out.exists() && !holds(out, &bytes) {
        return Err(Error::Setting(format!(
            "{DEFAULT_FILE} holds something else: give --out another name, or that one to replace it"
        )));
    }
    write_whole(out, &bytes)?;
    let input = match out.display().to_string() {
        _ if is_standard_stream(out) => "- --format cs8".to_owned(),
        name if name.contains(' ') => format!("\"{name}\""),
        name => name,
    };
    terminal::print(format_args!(
        "Wrote a simulated band with 5 free channels from 88 to 108 MHz. Try:\n  \
         holescan scan {input} --rate {}M --center {}M --range 88M:108M --channel-width 200k",
        CongestedBand::RATE_HZ / 1e6,
        CongestedBand::CENTER_HZ / 1e6
    ))?;
    Ok(ExitCode::SUCCESS)
}

/// The band of a seed, as cs8.
fn recording(seed: u64) -> Result<Vec<u8>> {
    let (center_hz, rate_hz) = (CongestedBand::CENTER_HZ, CongestedBand::RATE_HZ);
    let mut source =
        CongestedBand::new(seed).source(&Params::new(POINTS, SAMPLE_BITS)?, center_hz, rate_hz);
    let mut samples = vec![Sample::default(); SAMPLES];
    let count = source.read(&mut samples).map_err(Error::io("cannot make the band"))?;
    let byte =
        |code: i16| (f32::from(code) / f32::from(1_i16 << (SAMPLE_BITS - 8))).round() as i8 as u8;
    Ok(samples[..count].iter().flat_map(|sample| [sample.i, sample.q].map(byte)).collect())
}

/// Whether a file holds just these bytes. One of another length, which may be huge, is not read.
fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|file| file.len() == bytes.len() as u64)
        && std::fs::read(path).is_ok_and(|held| held == bytes)
}
