//! How often is a blind scan wrong? Scans random bands through random receivers, with known truth.
//!
//! ```sh
//! cargo run --release --example scenes -- --count 200 --keep failures
//! ```

#[path = "../tests/scenes/blind.rs"]
mod blind;

use clap::Parser;
use holescan::output::write_whole;
use holescan::{Error, Result};
use holescan_testbench::scene::{Scene, Score, Truth};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Scores blind scans of random scenes. Exits 1 if over 2% of them are wrong, or under 70% of the
/// free channels are found.
#[derive(Parser)]
struct Args {
    /// The first seed
    #[arg(long, default_value_t = 0)]
    first: u32,
    /// How many scenes
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    count: u32,
    /// A folder for the scenes that are wrong, or lose over half of their free channels
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

/// Writes the recording, and beside it how to scan it and what should be found.
fn keep(folder: &Path, scene: &Scene, named: &[usize]) -> Result<()> {
    let Scene { seed, format, rate_hz, center_hz, range_hz, width_hz, .. } = scene;
    let mut text = format!(
        "--format {format} --rate {rate_hz} --center {center_hz} --channel-width {width_hz} \
         --range {}:{} --holes all\ntraits: {:?}\n",
        range_hz.start, range_hz.end, scene.traits
    );
    for (name, truth) in [("busy", Truth::Busy), ("deaf", Truth::Deaf), ("free", Truth::Free)] {
        text += &format!("{name}: {:?}\n", scene.channels(truth));
    }
    text += &format!("named: {named:?}\n");
    write_whole(&folder.join(format!("{seed}.bin")), &scene.data)?;
    write_whole(&folder.join(format!("{seed}.txt")), text.as_bytes())
}

fn run(args: &Args) -> Result<Score> {
    if let Some(folder) = &args.keep {
        std::fs::create_dir_all(folder)
            .map_err(Error::io(format!("cannot make {}", folder.display())))?;
    }
    let first = u64::from(args.first);
    blind::score(first..first + u64::from(args.count), |scene, named, mark| {
        let is_poor = mark.is_wrong || mark.found.is_some_and(|found| found < 0.5);
        args.keep.iter().filter(|_| is_poor).try_for_each(|folder| keep(folder, scene, named))
    })
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(score) => {
            println!("{score}");
            ExitCode::from(u8::from(!score.meets_targets()))
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
