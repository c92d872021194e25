//! Finds three free channels of 200 kHz in a recording, or in the built-in band if none is named.
//!
//! ```sh
//! cargo run --release --example scan_recording -- band_98M_2400k.cu8
//! ```

use holescan::input::Recording;
use holescan::scan::{Backend, Options, Setup, scan};
use holescan::{Result, channels};

fn main() -> Result<()> {
    let mut plan = channels::Options::default();
    plan.width_hz = Some(200e3);

    let model = Backend::default();
    let setup = match std::env::args_os().nth(1) {
        Some(path) => Setup::recording(Recording::open(path, &Default::default())?, &plan, &model)?,
        None => Setup::built_in(1, None, None, &plan, &model)?,
    };

    let mut options = Options::default();
    options.search.holes_wanted = Some(3);
    options.search.error = 1e-6;
    let report = scan(setup, &options, &mut |_| Ok(()))?;

    for hole in report.named_holes() {
        let over_floor_db = hole.over_floor_db().unwrap_or(f64::NAN);
        println!("{} is free, {over_floor_db:+.1} dB against the floor", hole.channel);
    }
    println!("{} samples in {} looks", report.samples, report.looks);
    Ok(())
}
