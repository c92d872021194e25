//! The air time that `sequential` saves over `uniform` when the down-converter is the tuner.
//!
//! The model stands in for a board of 1024 points that hears 3 to 30 MHz. Both look for 3 holes of
//! 3 kHz at the same error, with the floor given. Exits 1 if the target is missed or a hole is wrong.

use holescan::channels;
use holescan::device::Sensor;
use holescan::link::Direct;
use holescan::procedure::Procedure;
use holescan::scan::{Floor, Options, Setup, scan};
use holescan_rtl::Params;
use holescan_testbench::signal::HfBand;
use std::error::Error;
use std::ops::Range;

const RANGE_HZ: Range<f64> = 3e6..30e6;
const HOLES_WANTED: usize = 3;
const TARGET_RATIO: f64 = 20.0;

/// The band repeats after 0.27 s, which is longer than any one visit to a tuning.
const BAND_SAMPLES: usize = 1 << 24;

fn main() -> Result<(), Box<dyn Error>> {
    let seeds: u64 = std::env::args().nth(1).map_or(Ok(3), |seeds| seeds.parse())?;
    let params = Params::new(1024, 12)?.with_zoom(true).with_moments(true);
    let mut plan = channels::Options::default();
    (plan.range_hz, plan.width_hz) = (Some(RANGE_HZ), Some(HfBand::CHANNEL_WIDTH_HZ));
    let mut options = Options::default();
    options.floor = Floor::Given(HfBand::floor_dbfs());
    options.search.holes_wanted = Some(HOLES_WANTED);

    let mut totals_s = [0.0; 2];
    for seed in 1..=seeds {
        let band = HfBand::new(RANGE_HZ, seed);
        let (samples, holes) = (band.samples(BAND_SAMPLES), band.holes());
        for (procedure, total_s) in
            [Procedure::Sequential, Procedure::Uniform].into_iter().zip(&mut totals_s)
        {
            options.search.procedure = procedure;
            let sensor = Sensor::open(Box::new(Direct(HfBand::board(params, samples.clone()))))?;
            let setup = Setup::board(sensor, "model", None, &plan)?;
            let report = scan(setup, &options, &mut |_| Ok(()))?;
            let filling_s: f64 = report.tunings.iter().map(|it| it.settling_time_s).sum();
            let is_true = |hz: f64| holes.iter().any(|hole| hole.contains(&hz));
            let right = report.named_holes().filter(|it| is_true(it.channel.center_hz())).count();
            println!(
                "seed {seed}, {procedure}: {:.3} s of air time and {filling_s:.3} s to fill the filters, {} retunes, {right} true holes",
                report.air_time_s, report.retunes
            );
            if right < HOLES_WANTED {
                return Err(format!("{procedure} did not name {HOLES_WANTED} true holes").into());
            }
            *total_s += report.air_time_s + filling_s;
        }
    }
    let ratio = totals_s[1] / totals_s[0];
    println!("sequential takes {ratio:.0} times less time, against a target of {TARGET_RATIO}");
    if ratio < TARGET_RATIO { Err("the target is missed".into()) } else { Ok(()) }
}
