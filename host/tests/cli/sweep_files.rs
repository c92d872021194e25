//! `scan` on sweep files. The real ones lie beside the recordings, and their busy ranges are
//! model-labelled from plots.

use crate::desk::{Desk, Ran, holes, low_edges, recording};
use serde_json::Value;
use std::io::Write;

/// 470 to 480 MHz as Workbench has it, with a TV channel from 472 to 478.
fn workbench() -> String {
    let row = |step: u32| {
        let level = if (80..320).contains(&step) { -70.0 } else { -100.0 };
        format!(
            "{:.3},{:.1}\n",
            470.0 + 0.025 * f64::from(step),
            level + 0.1 * f64::from(step.pow(2) % 7)
        )
    };
    (0..=400).map(row).collect()
}

const FREE_HZ: [f64; 4] = [470e6, 471e6, 478e6, 479e6];

#[test]
fn a_sweep_file_is_known_by_its_content_and_reported_in_its_own_unit() {
    let desk =
        Desk::with(&[("venue_433M_250k.cu8", format!("MHz,dBm\n{}", workbench()).as_bytes())]);
    let scan = "scan venue_433M_250k.cu8 --channel-width 1M --holes all";
    let report = desk.json(&format!("{scan} --plot plot.svg --noise-floor -100dBm"), 0);
    assert_eq!(low_edges(&report), FREE_HZ);
    assert_eq!(
        (&report["sweep_file"]["level_unit"], &report["sweep_file"]["error_bound"]),
        (&"dBm".into(), &Value::Null)
    );
    assert!(desk.text("plot.svg").contains("Level, dBm"));
    desk.run("scan --noise-floor -100dBm").assert_refused("give --noise-floor in dBFS");
    let table = desk.run(scan).stdout;
    assert!(table.contains("-99.8 dBm, estimated blind") && !table.contains("dBFS"), "{table}");
}

#[test]
fn a_sweep_file_can_be_piped_in_and_a_cut_line_is_named() {
    let desk = Desk::new();
    let mut scan = desk.command("scan - --channel-width 1M --holes all --json").spawn().unwrap();
    scan.stdin.take().unwrap().write_all((workbench() + "480.025,-1").as_bytes()).unwrap();
    let report = Ran::from(scan.wait_with_output().unwrap()).json();
    assert_eq!(low_edges(&report), FREE_HZ);
    assert!(report["warnings"][0].as_str().unwrap().starts_with("line 402"), "{report}");
}

#[test]
fn our_own_exports_give_the_same_holes_back() {
    let desk = Desk::new();
    let first = desk
        .json("scan --holes all --dwell 10ms --rtl-power power.csv --workbench workbench.csv", 0);
    for name in ["power.csv", "workbench.csv"] {
        let again =
            desk.json(&format!("scan {name} --range 88M:108M --channel-width 200k --holes all"), 0);
        assert_eq!(low_edges(&again), low_edges(&first), "{name}");
    }
}

#[test]
fn options_that_need_samples_are_refused_by_name() {
    let desk = Desk::with(&[("scan.csv", workbench().as_bytes())]);
    for option in [
        "--rate 2M",
        "--center 475M",
        "--format cu8",
        "--swap-iq",
        "--input-gain 3",
        "--watch",
        "--dwell 1s",
        "--stepped",
        "--procedure uniform",
        "--budget 9",
        "--points 256",
        "--verify",
        "--device /dev/null",
        "--sigmf a.sigmf-meta",
    ] {
        let flag = option.split(' ').next().unwrap();
        desk.run(&format!("scan scan.csv {option}"))
            .assert_refused(&format!("no samples: leave out {flag}"));
    }
    desk.run("scan scan.csv --start 1s").assert_refused("gives no times");
    desk.run("scan scan.csv --range 88M:108M")
        .assert_refused("the file covers 469.9875 to 480.0125 MHz");
}

fn scan_real(name: &str, width: &str) -> Value {
    let desk = Desk::new();
    let mut scan = desk.command(&format!("scan --json --holes all --channel-width {width}"));
    Ran::from(scan.arg(recording(&format!("../sweeps/{name}"))).output().unwrap()).json()
}

#[test]
#[ignore = "needs the recordings"]
fn a_real_recording_of_tv_channels_has_its_holes_between_them() {
    for name in ["workbench-uhf.csv", "workbench-uhf.sdb2"] {
        let holes = holes(&scan_real(name, "200k"));
        let within = |low: f64, high: f64| {
            holes.iter().filter(|hole| hole.end > low * 1e6 && hole.start < high * 1e6).count()
        };
        assert_eq!(
            [within(579.0, 584.0), within(590.0, 606.8), within(615.0, 637.0)],
            [0; 3],
            "{name}"
        );
        assert!(within(586.4, 589.2) >= 11 && within(610.7, 612.8) >= 8, "{name}: {holes:?}");
    }
    let narrow = holes(&scan_real("workbench-uhf.csv", "25k"));
    assert!(!narrow.is_empty() && narrow.iter().all(|hole| (hole.start - 591e6).abs() > 1e6));
}

#[test]
#[ignore = "needs the recordings"]
fn a_real_recording_of_single_frames_or_of_one_station_has_no_hole() {
    for (name, width, why) in [
        ("hackrf_sweep-fm.csv", "1M", "averaged too little"),
        ("rtl_power-fm.csv", "10k", "inside one signal"),
    ] {
        let report = scan_real(name, width);
        assert!(
            holes(&report).is_empty() && report["warnings"].to_string().contains(why),
            "{report}"
        );
    }
}
