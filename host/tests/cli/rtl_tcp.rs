//! `scan` against the real rtl_tcp on loopback, fed by the librtlsdr stand-in.

#![cfg(target_os = "linux")]

use crate::program::{Running, holescan, refusal, report};
use holescan_testbench::signal::CongestedBand;
use serde_json::Value;
use std::fs::File;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};
use tempfile::TempDir;

const SEED: u64 = 1;

/// Ten tunings. The settling time is generous, so that a loaded machine does not outlast it.
const SWEEP: &str = "--range 470M:490M --channel-width 200k --settle 250ms";

struct Server {
    process: Running,
    folder: TempDir,
    device: String,
}

impl Server {
    /// Without a seed, the antenna is off.
    fn start(seed: Option<u64>) -> Self {
        let library =
            Path::new(env!("CARGO_BIN_EXE_holescan")).with_file_name("examples/librtlsdr.so");
        assert!(library.exists(), "run `cargo build --example rtlsdr` first");
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(library, folder.path().join("librtlsdr.so.0")).unwrap();
        let log = File::create(folder.path().join("log")).unwrap();
        let port = free_port().to_string();
        let mut command = Command::new("stdbuf");
        command.args(["-oL", "rtl_tcp", "-a", "127.0.0.1", "-p", &port]);
        command.env("LD_LIBRARY_PATH", folder.path());
        command.envs(seed.map(|seed| ("STAND_IN_SEED", seed.to_string())));
        let process =
            Running(command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap());
        let server =
            Self { process, folder, device: format!("--device rtl_tcp://127.0.0.1:{port}") };
        server.wait_for("listening", 1);
        // It announces itself just before it listens.
        sleep(Duration::from_millis(300));
        server
    }

    fn log(&self) -> String {
        std::fs::read_to_string(self.folder.path().join("log")).unwrap()
    }

    fn wait_for(&self, text: &str, times: usize) {
        let start = Instant::now();
        while self.log().matches(text).count() < times {
            assert!(start.elapsed().as_secs() < 30, "no {text:?} from rtl_tcp: {}", self.log());
            sleep(Duration::from_millis(10));
        }
    }

    fn holescan(&self, arguments: &str) -> Command {
        let mut command = holescan(&format!("{arguments} {}", self.device));
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }
}

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// The lower edges of the holes named, ascending.
fn named(report: &Value) -> Vec<f64> {
    let holes = report["holes"].as_array().unwrap().iter();
    let mut edges_hz: Vec<_> = holes.map(|hole| hole["low_hz"].as_f64().unwrap()).collect();
    edges_hz.sort_by(f64::total_cmp);
    edges_hz
}

/// The lower edges of the holes that there are in the range of [`SWEEP`].
fn true_holes() -> Vec<f64> {
    let edges_hz = (0..100).map(|channel| 470e6 + 200e3 * f64::from(channel));
    edges_hz.filter(|&hz| CongestedBand::new(SEED).is_free(&(hz..hz + 200e3))).collect()
}

#[test]
#[ignore = "needs rtl_tcp"]
fn a_calibrated_sweep_stops_once_it_has_its_holes() {
    let load = Server::start(None);
    let file = load.folder.path().join("floor.json");
    let dongle = format!("{SWEEP} --gain 25.4 --ppm -7 --json");
    report(load.holescan(&format!("calibrate {dongle}")).arg("--out").arg(&file).output());

    let server = Server::start(Some(SEED));
    let scan = |options: &str| {
        server.holescan(&format!("scan {options}")).arg("--calibration").arg(&file).output()
    };
    let found = report(scan(&format!("{dongle} --holes 2 --verify")));
    assert_eq!(named(&found), true_holes()[..2]);
    assert_eq!((&found["retunes"], &found["verified"]), (&3.into(), &true.into()));
    assert!(found["wall_time_s"].as_f64() > Some(0.75) && found["air_time_s"].as_f64() < Some(0.1));
    let log = server.log();
    for setting in ["gain mode 1", "gain 254", "freq correction -7", "agc mode 0"] {
        assert!(log.contains(&format!("set {setting}\n")), "{log}");
    }
    assert!(!log.contains("set freq 477000000"), "{log}");

    server.wait_for("listening", 2);
    assert!(refusal(scan(SWEEP)).contains("give --gain 25.4"));
}

#[test]
#[ignore = "needs rtl_tcp"]
fn a_reader_that_stalls_still_finds_exactly_the_true_holes() {
    let server = Server::start(Some(SEED));
    let scan = server.holescan(&format!("scan {SWEEP} --holes all --json")).spawn().unwrap();
    let signal = |name: &str| {
        let script = format!("kill -{name} {}", scan.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    };
    for retunes in [2, 6] {
        server.wait_for("set freq 4", retunes);
        signal("STOP");
        // The server says so when blocks queue up behind a full socket.
        server.wait_for("ll+", server.log().matches("ll+").count() + 5);
        signal("CONT");
    }
    assert_eq!(named(&report(scan.wait_with_output())), true_holes());
}

#[test]
#[ignore = "needs rtl_tcp"]
fn one_tuning_is_watched_without_retuning() {
    let server = Server::start(Some(SEED));
    let options = "scan --range 472M:474M --channel-width 200k --holes 1 --watch --duration 1s";
    let output = server.holescan(options).arg("--settle=250ms").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && text.contains("found  472.8 to 473.0 MHz"), "{text}");
    assert!(!text.contains("lost") && text.contains("1 retune "), "{text}");
}

#[test]
#[ignore = "needs rtl_tcp"]
fn a_server_that_dies_is_an_error_and_no_answer() {
    let server = Server::start(Some(SEED));
    let scan = server.holescan(&format!("scan {SWEEP} --holes all --json")).spawn().unwrap();
    server.wait_for("set freq 4", 2);
    drop(server.process);
    assert!(refusal(scan.wait_with_output()).contains("closed the connection"));
}

#[test]
fn a_refused_connection_says_to_start_the_server() {
    let arguments = format!("scan {SWEEP} --device rtl_tcp://127.0.0.1:{}", free_port());
    assert!(refusal(holescan(&arguments).output()).contains("refused the connection: start it"));
}
