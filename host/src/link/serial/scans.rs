//! Whole scans over a bad line.

use super::Serial;
use super::faulty::FaultyWire;
use crate::device::Sensor;
use crate::link::{DEFAULT_BAUD, Direct, Link};
use crate::procedure::Procedure;
use crate::scan::{Options, Setup, scan};
use crate::{Error, Result, channels};
use holescan_rtl::Params;
use holescan_testbench::signal::CongestedBand;
use holescan_testbench::sim::Excerpt;
use holescan_testbench::{Model, Straps};

/// An eighth of the built-in band, so that a scan takes little time.
const RATE_HZ: u32 = 3_200_000;
const CENTER_HZ: f64 = 98e6;

fn model() -> Model {
    let params = Params::new(128, 12).unwrap();
    let holes = |band: &CongestedBand| 14 - band.signals(96.6e6..99.4e6).count();
    let band = (0..).map(CongestedBand::new).find(|band| holes(band) >= 3).unwrap();
    let source = Excerpt::new(band.source(&params, CENTER_HZ, RATE_HZ.into()), 100 * 128);
    Model::new(params, Box::new(source), Straps { sample_rate_hz: RATE_HZ, real: false })
}

/// Everything that a scan found out, to the last digit.
fn findings(link: impl Link + 'static, variant: usize) -> Result<String> {
    let plan = channels::Options {
        width_hz: Some(200e3),
        range_hz: Some(96.6e6..99.4e6),
        ..Default::default()
    };
    let setup = Setup::board(Sensor::open(Box::new(link))?, "board", Some(CENTER_HZ), &plan)?;
    let mut options = Options { all_levels: true, ..Options::default() };
    options.search.procedure = Procedure::ALL[variant / 2];
    options.search.stepped = variant % 2 == 1;
    let report = scan(setup, &options, &mut |_| Ok(()))?;
    assert!(!report.holes.is_empty());
    Ok(format!("{:?}", (report.holes, report.samples, report.looks, report.channels)))
}

/// How many scans finish. None may be wrong, and the wire panics if one hangs.
fn finished(scans: usize, fault_rate: f64) -> usize {
    let variants = 2 * Procedure::ALL.len();
    let right: Vec<_> = (0..variants).map(|at| findings(Direct(model()), at).unwrap()).collect();
    let finishes = |&seed: &usize| {
        let link =
            Serial::open(FaultyWire::new(model(), fault_rate, seed as u64), "", DEFAULT_BAUD);
        match link.and_then(|link| findings(link, seed % variants)) {
            Ok(found) => {
                assert_eq!(found, right[seed % variants], "seed {seed}");
                true
            }
            Err(Error::Device(message)) if message.starts_with("timed out") => false,
            Err(error) => panic!("seed {seed}: {error}"),
        }
    };
    (0..scans).filter(finishes).count()
}

#[test]
fn at_one_fault_in_1000_bytes_none_of_1000_scans_is_wrong_and_99_percent_finish() {
    let finished = finished(1000, 1e-3);
    println!("{finished} of 1000 finished");
    assert!(finished >= 990);
}

#[test]
fn on_a_far_worse_line_scans_fail_but_none_is_wrong() {
    let finished = finished(100, 1e-2);
    println!("{finished} of 100 finished");
    assert!((1..100).contains(&finished));
}
