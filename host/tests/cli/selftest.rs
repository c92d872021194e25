//! `selftest`, and the checks of a live board, with `emulate` for the board.

#![cfg(unix)]

use holescan_rtl::Params;
use holescan_testbench::signal::{Signal, Synthesizer};
use holescan_testbench::{Sample, Source};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

fn holescan(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_holescan"));
    command.args(arguments.split_whitespace());
    command
}

/// The exit status and the JSON of a command.
fn run(arguments: &str) -> (i32, Value) {
    let output = holescan(arguments).arg("--json").output().unwrap();
    let report = serde_json::from_slice(&output.stdout);
    let report = report.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    (output.status.code().unwrap(), report)
}

/// A virtual board, which ends when it is dropped.
struct Board {
    child: Child,
    port: String,
}

impl Board {
    fn start(options: &str) -> Self {
        let mut command = holescan(&format!("emulate {options}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let port = BufReader::new(child.stdout.as_mut().unwrap()).lines().next();
        Self { port: port.expect("it ended early").unwrap(), child }
    }

    fn run(&self, arguments: &str) -> (i32, Value) {
        run(&format!("{arguments} --device {}", self.port))
    }
}

impl Drop for Board {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
#[ignore = "needs verilator"]
fn a_sound_board_passes_paced_or_live() {
    for options in ["", "--live"] {
        let (status, report) = Board::start(options).run("selftest --frames 20");
        let frames =
            ["pattern", "injected", "captured"].map(|kind| &report[format!("{kind}_frames")]);
        assert_eq!((status, json!(frames)), (0, json!([20, 2, 2])), "{report}");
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
        let (status, report) = Board::start(&format!("--fault {fault}")).run("selftest --frames 1");
        assert_eq!((status, &report["findings"]), (1, &findings));
    }
}

#[test]
#[ignore = "needs verilator"]
fn the_advised_flags_make_a_miswired_live_board_scan_right() {
    let board = Board::start("--live --fault reversed,offset-binary");
    let (_, report) = board.run("selftest --frames 1");
    let flags = "--adc-reversed --adc-coding offset-binary";
    assert!(report["advice"][0].as_str().unwrap().contains(flags), "{report}");

    let plan = "--center 98M --range 88M:108M --channel-width 200k";
    let (status, report) = board.run(&format!("scan {plan} --holes 2 --verify {flags}"));
    assert_eq!((status, &report["verified"]), (0, &true.into()));
    let (_, truth) = run("scan --holes all");
    let edges = |report: &Value| -> Vec<Value> {
        report["holes"].as_array().unwrap().iter().map(|hole| hole["low_hz"].clone()).collect()
    };
    assert!(edges(&report).iter().all(|edge| edges(&truth).contains(edge)), "{report}");
}

#[test]
#[ignore = "needs verilator"]
fn a_recording_injected_into_a_live_board_gives_the_models_answer() {
    let busy = [-24e3, -8e3, 0.0, 16e3].map(|low_hz| Signal::new(low_hz..low_hz + 8e3, 20.0));
    let mut band = Synthesizer::new(&Params::new(1024, 12).unwrap(), 0.0, 64e3, busy, 1);
    let mut samples = vec![Sample::default(); 20_000];
    assert_eq!(band.read(&mut samples).unwrap(), samples.len());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("band.cs8");
    let bytes =
        samples.iter().flat_map(|sample| [sample.i, sample.q]).map(|value| (value >> 4) as u8);
    std::fs::write(&path, bytes.collect::<Vec<_>>()).unwrap();

    let plan = "--rate 64k --range -24k:24k --channel-width 8k --holes 2 --points 1024 --verify";
    let scan = format!("scan {} {plan}", path.display());
    let answer = |(status, report): (i32, Value)| {
        (status, ["holes", "samples", "looks", "verified"].map(|key| report[key].clone()))
    };
    let injected = answer(Board::start("--live").run(&scan));
    assert_eq!((injected.0, &injected), (0, &answer(run(&scan))));
}
