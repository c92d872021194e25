//! The hardware benchmark: places and routes the 1024-point, 12-bit FFT, or the whole sensor
//! without or with its down-converter, on an LFE5U-25F of speed 6.
//!
//! `cargo run --example fit -- fft|sensor|zoom FOLDER [SEEDS]`

use holescan_rtl::board::{Chip, Flow, with_registered_ports};
use holescan_rtl::channelizer::Fft;
use holescan_rtl::{Family, Params, Sensor};
use std::error::Error;

const USAGE: &str = "usage: fit fft|sensor|zoom FOLDER [SEEDS]";

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = std::env::args().skip(1);
    let (design, folder) = args.next().zip(args.next()).ok_or(USAGE)?;
    let seeds: u32 = args.next().map_or(Ok(3), |seeds| seeds.parse()).map_err(|_| USAGE)?;

    let params = Params::new(1024, 12)?.with_family(Family::Ecp5).with_moments(true);
    let (verilog, target_mhz) = match design.as_str() {
        "fft" => (with_registered_ports(Fft::new(&params)), 130.0),
        "sensor" => (with_registered_ports(Sensor::new(&params, 0)), 150.0),
        "zoom" => (with_registered_ports(Sensor::new(&params.with_zoom(true), 0)), 150.0),
        _ => return Err(USAGE.into()),
    };
    let flow = Flow::new(Chip::new("LFE5U-25F", "CABGA381", Some(6))?, folder.as_ref())?;
    let netlist = flow.synthesize(&verilog, "registered")?;
    netlist.check_multipliers()?;

    let mut speeds = Vec::new();
    for seed in 1..=seeds {
        let fit = flow.place_and_route(target_mhz, None, seed)?;
        println!(
            "{design}, seed {seed}: {:.1} MHz, {} LUT4, {} flip-flops, {} block RAMs, {} multipliers",
            fit.fmax_mhz,
            fit.luts.used,
            netlist.cells("TRELLIS_FF"),
            fit.brams.used,
            fit.multipliers.used
        );
        speeds.push(fit.fmax_mhz);
    }
    speeds.sort_by(f64::total_cmp);
    let median = speeds.get(speeds.len() / 2).ok_or(USAGE)?;
    println!("{design}: median {median:.1} MHz, against a target of {target_mhz}");
    Ok(())
}
