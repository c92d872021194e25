//! `scan` over a serial port, with `emulate` for the board.

#![cfg(unix)]

use crate::desk::{Desk, Ran, VirtualBoard, holes, recording};
use holescan_rtl::Params;
use holescan_testbench::signal::{CongestedBand, Signal, Synthesizer};
use holescan_testbench::sim::Pty;
use holescan_testbench::{Sample, Source};
use serde_json::Value;
use std::io::Read;
use std::ops::Range;
use std::process::Child;

const BAND: &str = "band.cs16 --rate 64k --input-gain 0";

/// With the floor given: estimating it would take more clocks than rust-hdl's simulator can afford.
const SEARCH: &str = "--range -24k:24k --channel-width 8k --holes 2 --noise-floor -41";

/// The built-in band, for longer than any test.
const ENDLESS_BOARD: &str = "--duration 1h";
const ENDLESS_SEARCH: &str = "--center 98.1M --channel-width 200k";

/// Holds [`BAND`]: six channels, of which two are free.
fn desk() -> Desk {
    let busy = [-24e3, -8e3, 0.0, 16e3].map(|low_hz| Signal::new(low_hz..low_hz + 8e3, 20.0));
    let mut band = Synthesizer::new(&Params::new(64, 16).unwrap(), 0.0, 64e3, busy, 1);
    let mut samples = [Sample::default(); 20 * 64];
    assert_eq!(band.read(&mut samples).unwrap(), samples.len());
    let bytes = samples.iter().flat_map(|s| [s.i, s.q]).flat_map(i16::to_le_bytes);
    Desk::with(&[("band.cs16", &bytes.collect::<Vec<_>>())])
}

/// What every device must agree on exactly.
fn answer(desk: &Desk, arguments: &str) -> (Vec<Range<f64>>, [Value; 2]) {
    let report = desk.json(&format!("scan {arguments}"), 0);
    (holes(&report), ["samples", "looks"].map(|name| report[name].clone()))
}

/// A scan that is under way, and would go on for ever.
fn watcher(desk: &Desk, board: &VirtualBoard) -> Child {
    let watch = format!("scan --device {} {ENDLESS_SEARCH} --watch", board.port);
    let mut scan = desk.command(&watch).spawn().unwrap();
    scan.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    scan
}

#[test]
fn a_virtual_board_needs_no_outside_tool_to_give_the_models_answer() {
    let desk = desk();
    let mut emulate = desk.command(&format!("emulate {BAND} --channel-width 8k"));
    let board = VirtualBoard::start(emulate.env("PATH", ""));
    let through_the_port = answer(&desk, &format!("--device {} {SEARCH}", board.port));
    assert_eq!(through_the_port, answer(&desk, &format!("{BAND} {SEARCH}")));
}

#[test]
#[ignore = "needs verilator and HOLESCAN_RECORDINGS"]
fn a_real_recording_gives_the_models_answer_through_the_serial_port() {
    let desk = Desk::new();
    std::os::unix::fs::symlink(recording("lte-gsm_1852.5M_19200k.cs8"), desk.path("lte.cs8"))
        .unwrap();
    let search = "--center 1852.5M --channel-width 200k --holes 3";
    let board = desk.emulate("lte.cs8 --rate 19.2M");
    let (holes, [_, looks]) = answer(&desk, &format!("--device {} {search}", board.port));
    // A board surveys its first frames for the floor, and the host all of a recording, so the
    // samples that their tests take differ.
    let (models_holes, [_, models_looks]) =
        answer(&desk, &format!("lte.cs8 --rate 19.2M {search}"));
    assert_eq!((holes, looks), (models_holes, models_looks));
}

#[test]
#[ignore = "needs verilator"]
fn verify_passes_a_true_board_and_names_where_an_altered_one_differs() {
    let desk = desk();
    let verify = |alteration: &str| {
        let board = desk.emulate(&format!("{BAND} --points 64 {alteration}"));
        desk.run(&format!("scan {BAND} --device {} {SEARCH} --verify --json", board.port))
    };
    assert_eq!(verify("").json()["verified"], true);
    let altered = verify("--swap-iq");
    assert!(altered.status == 3 && altered.stderr.contains("cycle 1, "), "{altered:?}");
}

#[test]
#[ignore = "needs verilator"]
fn a_board_serves_one_host_at_a_time_and_outlives_a_killed_one() {
    let desk = Desk::new();
    let board = desk.emulate(ENDLESS_BOARD);
    let arguments = format!("--device {} {ENDLESS_SEARCH} --dwell 1ms", board.port);
    let first = answer(&desk, &arguments);
    assert!(first.0.iter().all(|hole| CongestedBand::new(1).is_free(hole)), "{first:?}");
    let mut scan = watcher(&desk, &board);
    let second_host = desk.run(&format!("scan {arguments}"));
    scan.kill().and_then(|()| scan.wait()).unwrap();
    second_host.assert_refused("in use");
    assert_eq!(answer(&desk, &arguments), first);
}

#[test]
#[ignore = "needs verilator"]
fn unplugging_ends_a_scan_with_an_error() {
    let desk = Desk::new();
    let board = desk.emulate(ENDLESS_BOARD);
    let scan = watcher(&desk, &board);
    drop(board);
    Ran::from(scan.wait_with_output().unwrap()).assert_refused("still plugged in");
}

#[test]
fn a_silent_port_times_out() {
    let port = Pty::new().unwrap();
    Desk::new().run(&format!("scan --device {}", port.path())).assert_refused("timed out");
}

#[test]
fn what_is_no_port_is_refused_and_left_as_it_was() {
    let desk = Desk::with(&[("notes", b"kept")]);
    desk.run("scan --device ./absent").assert_refused("no serial port");
    desk.run("scan --device ./notes").assert_refused("as a serial port");
    desk.run("scan --device ./notes --baud 0").assert_refused("--baud");
    assert_eq!(desk.text("notes"), "kept");
}
