//! `scan` through the real SoapySDR and its rtlsdr and hackrf modules, on the stand-ins.

#![cfg(target_os = "linux")]

use crate::desk::{Desk, Ran, low_edges};
use crate::stand_in::{ON_AIR, PLAN, signal, true_holes, with_stand_ins};
use serde_json::Value;
use std::fs::File;
use std::process::Child;
use std::thread::sleep;
use std::time::{Duration, Instant};

const DONGLE: &str = "--device soapy:driver=rtlsdr";

/// A low rate, so that a loaded machine can make the samples in time.
const HACKRF: &str = "--device soapy:driver=hackrf --rate 3M";

/// One tuning, with two holes in it.
const NARROW: &str = "--range 472.4M:474.2M --channel-width 200k --holes 2";
const NARROW_HOLES: [f64; 2] = [472.8e6, 474e6];

/// The program, running on the stand-ins.
struct Running {
    child: Child,
    desk: Desk,
}

impl Running {
    fn start(arguments: &str, scene: &[(&str, &str)]) -> Self {
        let desk = with_stand_ins();
        let mut command = desk.command(arguments);
        command.env("LD_LIBRARY_PATH", desk.path("")).envs(scene.iter().copied());
        let [out, log] = ["out", "log"].map(|name| File::create(desk.path(name)).unwrap());
        Self { child: command.stdout(out).stderr(log).spawn().unwrap(), desk }
    }

    /// Waits until the standard output (`out`) or error (`log`) has said `text` so many times.
    fn wait_for(&self, stream: &str, text: &str, times: usize) {
        let start = Instant::now();
        while self.desk.text(stream).matches(text).count() < times {
            assert!(start.elapsed().as_secs() < 30, "no {text:?} in {}", self.desk.text("log"));
            sleep(Duration::from_millis(2));
        }
    }

    /// What the program did, and apart from that what the stand-in logged.
    fn finish(mut self) -> (Ran, String) {
        let status = self.child.wait().unwrap().code().expect("it was killed");
        let log = self.desk.text("log");
        let (logged, stderr): (String, String) =
            log.split_inclusive('\n').partition(|line| line.starts_with("stand-in:"));
        (Ran { status, stdout: self.desk.text("out"), stderr }, logged)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn run(arguments: &str, scene: &[(&str, &str)]) -> Ran {
    Running::start(arguments, scene).finish().0
}

fn has_overrun(report: &Value) -> bool {
    report["warnings"].as_array().unwrap().iter().any(|it| it.to_string().contains("overrun"))
}

#[test]
#[ignore = "needs SoapySDR"]
fn a_blind_sweep_finds_exactly_the_true_holes_at_a_fixed_gain() {
    for (device, settings) in [
        (DONGLE, "gain mode 1\nstand-in: gain 300\n"),
        (&format!("{HACKRF} --gain 24 --verify"), "LNA gain 16\nstand-in: VGA gain 8\n"),
    ] {
        let arguments = format!("scan {PLAN} {device} --holes all --json");
        let (ran, logged) = Running::start(&arguments, &[ON_AIR]).finish();
        assert_eq!((low_edges(&ran.json()), ran.stderr.as_str()), (true_holes(), ""), "{device}");
        assert!(logged.contains(settings), "{logged}");
    }
}

#[test]
#[ignore = "needs SoapySDR"]
fn a_calibration_serves_a_later_sweep() {
    let floor = Desk::new();
    let file = floor.path("floor.json").display().to_string();
    assert_eq!(run(&format!("calibrate {PLAN} {DONGLE} --out {file}"), &[]).status, 0);
    let scan = format!("scan {PLAN} {DONGLE} --calibration {file} --holes 2 --json");
    let report = run(&scan, &[ON_AIR]).json();
    assert_eq!(low_edges(&report), true_holes()[..2]);
    assert!(report["retunes"].as_u64() < Some(10), "{}", report["retunes"]);
    run(&format!("{scan} --gain 20"), &[ON_AIR]).assert_refused("give --gain 30");
}

/// The stall is of the whole program, so what queues up is in the stand-in, the module and here.
#[test]
#[ignore = "needs SoapySDR"]
fn a_reader_that_stalls_still_finds_exactly_the_true_holes() {
    for device in [DONGLE, HACKRF] {
        let scene = [ON_AIR, ("STAND_IN_RETUNE_MS", "100")];
        let scan = Running::start(&format!("scan {PLAN} {device} --holes all --json"), &scene);
        for (retunes, stall_ms) in [(2, 150), (4, 1200)] {
            scan.wait_for("log", "tuned to", retunes);
            signal(&scan.child, "STOP");
            sleep(Duration::from_millis(stall_ms));
            signal(&scan.child, "CONT");
        }
        assert_eq!(low_edges(&scan.finish().0.json()), true_holes(), "{device}");
    }
}

#[test]
#[ignore = "needs SoapySDR"]
fn lost_samples_are_reported_and_cost_no_hole() {
    for device in [DONGLE, HACKRF] {
        let arguments = format!("scan {NARROW} {device} --dwell 1s --json");
        let report = run(&arguments, &[ON_AIR, ("STAND_IN_LOSE_MS", "500:700")]).json();
        assert!(has_overrun(&report), "{}", report["warnings"]);
        assert_eq!(low_edges(&report), NARROW_HOLES, "{device}");
    }
}

#[test]
#[ignore = "needs SoapySDR"]
fn a_watch_outlasts_an_overrun_sees_a_new_signal_and_ends_at_ctrl_c() {
    let scene = [ON_AIR, ("STAND_IN_SIGNALS", "474e6:474.2e6:15@5000")];
    let watch = Running::start(&format!("scan {NARROW} {DONGLE} --watch"), &scene);
    watch.wait_for("out", "found", 2);
    // Longer than all the queues.
    signal(&watch.child, "STOP");
    sleep(Duration::from_millis(2000));
    signal(&watch.child, "CONT");
    watch.wait_for("out", "lost   474.0 to 474.2 MHz", 1);
    signal(&watch.child, "INT");
    let ran = watch.finish().0;
    // Its time counts what was lost.
    let lost = ran.stdout.lines().find(|line| line.contains("lost   474.0")).unwrap();
    assert!(lost.split_whitespace().next().unwrap().parse::<f64>().unwrap() > 4.5, "{lost}");
    assert!(ran.status == 1 && !ran.stdout.contains("lost   472.8"), "{ran:?}");
}

#[test]
#[ignore = "needs SoapySDR"]
fn an_unplugged_radio_is_an_error_and_no_answer() {
    let dwell = format!("{NARROW} --dwell 1h");
    let sweep = "--range 100M:1700M --channel-width 200k --holes all";
    let scans = [DONGLE, HACKRF].map(|device| {
        [&dwell, sweep].map(|plan| {
            Running::start(
                &format!("scan {plan} {device}"),
                &[ON_AIR, ("STAND_IN_UNPLUG_MS", "300")],
            )
        })
    });
    for scan in scans.into_iter().flatten() {
        scan.wait_for("log", "error:", 1);
        let ran = scan.finish().0;
        ran.assert_refused("plugged in");
        assert_eq!(ran.stdout, "");
    }
}

#[test]
#[ignore = "needs SoapySDR"]
fn what_the_radio_lacks_is_refused_with_what_it_has() {
    for (options, cause) in [
        ("rtlsdr --rate 5M", "from 225.001 to 300.000 kHz or 0.900001 to 3.200000 MHz (--rate)"),
        ("rtlsdr --rate 2M", "rate of 2 MHz (setSampleRate failed"),
        ("hackrf --rate 2M", "rate of 2 MHz (hackrf_set_sample_rate"),
        ("hackrf --rate 40M", "from 1 to 20 MHz"),
        ("rtlsdr --gain 60", "from 0 to 49.6 (--gain)"),
        ("rtlsdr --offset 2G", "would have to hear 2470 to 2490 MHz"),
        ("hackrf,Antenna=RX2", "no antenna \"RX2\": choose TX/RX"),
        ("rtlsdr,serial=none", "no radio matches"),
        ("rtlsdr --tune-command true", "tunes by itself"),
        ("absent", "sudo apt install --no-install-recommends soapysdr0.8-module-absent"),
    ] {
        let arguments = format!("scan {PLAN} --device soapy:driver={options}");
        run(&arguments, &[("STAND_IN_REFUSED_RATE", "2e6")]).assert_refused(cause);
    }
    let unstated = format!("scan {PLAN} --device soapy:HackRF");
    run(&unstated, &[("STAND_IN_REFUSED_RATE", "10e6")]).assert_refused("rate of 10 MHz");
}

#[test]
#[ignore = "needs SoapySDR"]
fn a_converter_and_a_fast_crystal_move_the_tuning_and_not_the_report() {
    let plan = "--range 347.4M:349.2M --center 348.3M --channel-width 200k --holes 2";
    let arguments = format!("scan {plan} {DONGLE},antenna=rx --offset 125M --ppm 2 --json");
    let (ran, logged) = Running::start(&arguments, &[ON_AIR]).finish();
    assert_eq!(low_edges(&ran.json()), NARROW_HOLES.map(|hz| hz - 125e6));
    assert!(logged.contains("tuned to 473299053\n"), "{logged}");
}

#[test]
#[ignore = "needs SoapySDR"]
fn each_local_radio_is_listed_under_a_name_that_opens_it() {
    let listed = run("devices --json", &[]).json();
    for driver in ["rtlsdr", "hackrf"] {
        let mut names =
            listed["devices"].as_array().unwrap().iter().flat_map(|it| it["device"].as_str());
        let name = names.find(|name| name.starts_with(&format!("soapy:driver={driver}"))).unwrap();
        let ran = run(&format!("scan {NARROW} --device {name} --rate 3M --json"), &[ON_AIR]);
        assert_eq!(low_edges(&ran.json()), NARROW_HOLES, "{name}");
    }
}

#[test]
fn a_missing_library_gives_the_command_that_installs_it() {
    let (desk, cure) = (Desk::new(), "sudo apt install --no-install-recommends libsoapysdr0.8");
    let run = |arguments: &str| -> Ran {
        let mut command = desk.command(arguments);
        command.env("HOLESCAN_SOAPYSDR", desk.path("absent")).output().unwrap().into()
    };
    run(&format!("scan {PLAN} {DONGLE}")).assert_refused(cure);
    let listed = run("devices");
    assert!(listed.status == 0 && listed.stderr.contains(cure), "{listed:?}");
}

#[test]
fn a_tune_command_is_corrected_too_and_a_recording_is_not() {
    let desk = Desk::with(&[("tune.sh", b"echo $1 >>tuned")]);
    let tuned = |corrections: &str| {
        let mut command = desk.command(&format!("scan {NARROW} --rate 2.4M {corrections}"));
        assert!(command.args(["--tune-command", "sh tune.sh"]).output().unwrap().status.success());
        desk.text("tuned").lines().last().unwrap().parse::<f64>().unwrap()
    };
    assert_eq!(((tuned("") - 400e6) / 1.000_01).round(), tuned("--offset -400M --ppm 10"));
    desk.run("scan --offset 125M").assert_refused("--ppm and --offset correct a tuner");
    desk.run("scan --tune-command true --offset -1G").assert_refused("check its sign");
}
