//! `selftest`, and the checks of a live board, with `emulate` for the board.

#![cfg(unix)]

use crate::desk::{Desk, low_edges};
use holescan_rtl::Params;
use holescan_testbench::signal::{Signal, Synthesizer};
use holescan_testbench::{Sample, Source};
use serde_json::{Value, json};

/// The report of `command`, which must exit with `status`, on a board started with `options`.
fn on_board(desk: &Desk, options: &str, command: &str, status: i32) -> Value {
    let board = desk.emulate(options);
    desk.json(&format!("{command} --device {}", board.port), status)
}

#[test]
#[ignore = "needs verilator"]
fn a_sound_board_passes_paced_or_live() {
    for options in ["", "--live"] {
        let report = on_board(&Desk::new(), options, "selftest --frames 20", 0);
        let frames = ["pattern", "zoomed", "injected", "captured"]
            .map(|kind| &report[format!("{kind}_frames")]);
        assert_eq!(json!(frames), json!([20, 2, 2, 2]), "{report}");
    }
}

#[test]
#[ignore = "needs verilator"]
fn each_fault_is_named() {
    let both = |fault: Value| {
        let of = |lane: &str| {
            let mut fault = fault.clone();
            fault["lane"] = lane.into();
            fault
        };
        json!([of("I"), of("Q")])
    };
    let cases = [
        ("stuck-low:i0", json!([{"lane": "I", "fault": "stuck", "line": 0, "high": false}])),
        ("stuck-high:q11", json!([{"lane": "Q", "fault": "stuck", "line": 11, "high": true}])),
        ("crossed:q3:q10", json!([{"lane": "Q", "fault": "crossed", "lines": [[3, 10]]}])),
        ("reversed", both(json!({"fault": "order", "reversed": true}))),
        ("offset-binary", both(json!({"fault": "coding", "offset_binary": true}))),
    ];
    for (fault, findings) in cases {
        let board = format!("--points 128 --fault {fault}");
        let report = on_board(&Desk::new(), &board, "selftest --frames 1", 1);
        assert_eq!(report["findings"], findings);
    }
}

#[test]
#[ignore = "needs verilator"]
fn the_advised_flags_make_a_miswired_live_board_scan_right() {
    let (desk, board) = (Desk::new(), "--live --center 98M --fault reversed,offset-binary");
    let report = on_board(&desk, board, "selftest --frames 1", 1);
    let flags = "--adc-reversed --adc-coding offset-binary";
    assert!(report["advice"][0].as_str().unwrap().contains(flags), "{report}");

    let plan = "--center 98M --range 88M:108M --channel-width 200k";
    let report = on_board(&desk, board, &format!("scan {plan} --holes 2 --verify {flags}"), 0);
    assert_eq!(report["verified"], true);
    let free = low_edges(&desk.json("scan --holes all", 0));
    assert!(low_edges(&report).iter().all(|edge| free.contains(edge)), "{report}");
}

#[test]
#[ignore = "needs verilator"]
fn a_recording_injected_into_a_live_board_gives_the_models_answer() {
    let busy = [-24e3, -8e3, 0.0, 16e3].map(|low_hz| Signal::new(low_hz..low_hz + 8e3, 20.0));
    let mut band = Synthesizer::new(&Params::new(1024, 12).unwrap(), 0.0, 64e3, busy, 1);
    let mut samples = vec![Sample::default(); 20_000];
    assert_eq!(band.read(&mut samples).unwrap(), samples.len());
    let values = samples.iter().flat_map(|sample| [sample.i, sample.q]);
    let desk = Desk::with(&[("band.cs8", &Vec::from_iter(values.map(|value| (value >> 4) as u8)))]);

    let scan = "scan band.cs8 --rate 64k --range -24k:24k --channel-width 8k --holes 2 --points 1024 --verify";
    let answer =
        |report: Value| ["holes", "samples", "looks", "verified"].map(|key| report[key].clone());
    assert_eq!(answer(on_board(&desk, "--live", scan, 0)), answer(desk.json(scan, 0)));
}

#[test]
fn wiring_flags_need_a_board() {
    Desk::new().run("scan --adc-reversed").assert_refused("give its port as --device");
}
