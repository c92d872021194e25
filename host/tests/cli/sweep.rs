//! Sweeps of the built-in band, and `--tune-command`.

use crate::program::{holescan, refusal, report};

const SWEEP: &str = "scan --range 470M:670M --rate 2.4M --json";

#[test]
fn a_wide_range_is_swept_and_its_time_accounted_for() {
    let found = report(holescan(SWEEP).output());
    let holes = found["holes"].as_array().unwrap();
    assert!(holes.len() == 3 && holes.iter().all(|hole| hole["truly_free"] == true));
    let tunings = found["tunings"].as_array().unwrap();
    let total = |field| tunings.iter().map(|tuning| tuning[field].as_f64().unwrap()).sum::<f64>();
    assert_eq!((tunings.len(), Some(total("visits"))), (100, found["retunes"].as_f64()));
    approx::assert_relative_eq!(
        total("air_time_s"),
        found["air_time_s"].as_f64().unwrap(),
        max_relative = 1e-6
    );
}

#[test]
fn options_that_cannot_be_honoured_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let noise = holescan_testbench::signal::noise(12, -15.0, 1).take(100_000);
    let bytes: Vec<u8> = noise.flat_map(|x| [(x.i >> 4) as u8, (x.q >> 4) as u8]).collect();
    std::fs::write(folder.path().join("band.cs8"), bytes).unwrap();
    for (options, cure) in [
        (
            "band.cs8 --rate 1M --center 100M --range 90M:110M",
            "cannot be retuned, so narrow --range",
        ),
        ("band.cs8 --rate 1M --tune-command true", "leave out the input"),
        ("band.cs8 --rate 1M --settle 1ms", "--settle needs a tuner"),
        ("--gain 20", "add --device rtl_tcp"),
        ("--range 470M:670M --rate 2.4M --channel-width 2M", "channels of at most"),
    ] {
        let message = refusal(holescan(&format!("scan {options}")).current_dir(&folder).output());
        assert!(message.contains(cure), "{message}");
    }
}

#[cfg(unix)]
mod tune_command {
    use super::*;
    use crate::program::Running;
    use serde_json::Value;
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    /// The report, and the frequencies that the command was given.
    fn scan_with_log(arguments: &str) -> (Value, String) {
        let folder = tempfile::tempdir().unwrap();
        let mut scan = holescan(arguments);
        // What it prints must not get into the JSON.
        scan.args(["--tune-command", "sh -c 'echo $1 | tee -a log' sh"]).current_dir(&folder);
        (report(scan.output()), std::fs::read_to_string(folder.path().join("log")).unwrap())
    }

    #[test]
    fn it_runs_once_for_each_retune() {
        let (found, log) = scan_with_log(SWEEP);
        assert_eq!(found["retunes"], log.lines().count());
        assert!(log.starts_with("471000000\n473000000\n"), "{log}");
    }

    #[test]
    fn its_failure_ends_the_scan() {
        let message = refusal(holescan(SWEEP).arg("--tune-command=false").output());
        assert!(message.contains("cannot tune to 471 MHz"), "{message}");
    }

    #[test]
    #[ignore = "needs verilator"]
    fn it_sweeps_with_a_board() {
        let mut emulate = holescan("emulate --points 128 --rate 2.4M --center 473M");
        let mut board =
            Running(emulate.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let port =
            BufReader::new(board.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let options = "--range 100M:106M --channel-width 200k --holes 3 --json";
        let (found, log) = scan_with_log(&format!("scan --device {port} {options}"));
        assert!(["101", "103", "105"].iter().all(|mhz| log.contains(&format!("{mhz}000000\n"))));
        // The virtual board has no tuner, so every tuning shows its one hole, 200 kHz under the centre.
        let holes = found["holes"].as_array().unwrap().iter();
        let offsets_hz: Vec<_> = holes.map(|hole| hole["low_hz"].as_f64().unwrap() % 2e6).collect();
        assert_eq!(offsets_hz, [800e3; 3]);
    }
}
