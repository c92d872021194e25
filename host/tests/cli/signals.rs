//! Signals that are easy to miss, verdicts that must not waver, and the reasons for them.

use crate::air::{Air, FLOOR_DBFS, PLAN, SAMPLES, channel, free_khz};
use crate::desk::holes;
use num_complex::Complex64;
use serde_json::{Value, json};
use std::f64::consts::TAU;

#[test]
fn packets_across_the_band_leave_no_hole_but_clicks_cost_none() {
    assert!(Air::noise(1).hiss(2, 17.0, |at| at % 9000 > 8800).free_khz("").is_empty());
    let clicks = |at| if [5000, 90_000, 90_001, 170_000].contains(&at) { 1.0 } else { 0.0 };
    let report = Air::noise(1).plus(40.0, |at| clicks(at).into()).report("");
    assert_eq!(holes(&report).len(), 16);
    assert!(report["assumptions"].to_string().contains("3 of them were left out"), "{report}");
}

#[test]
fn a_transmitter_that_fills_the_band_is_not_taken_for_gain() {
    let report = Air::noise(3).hiss(4, 15.0, |at| at > 50_000).report("");
    assert!(holes(&report).is_empty() && !report["warnings"].to_string().contains("--start"));
}

#[test]
fn a_burst_on_an_edge_is_seen_at_any_time() {
    for start in [2_000, 101_300, 195_000] {
        let report = Air::noise(5).tone(150e3, 12.0, start..start + 2000).report("");
        let free = free_khz(&report);
        assert!(free.len() >= 14 && !(free.contains(&100) && free.contains(&150)), "{free:?}");
        assert!([100e3, 150e3].iter().any(|&hz| channel(&report, hz)["reason"] == "edge"));
    }
}

#[test]
fn a_narrow_signal_makes_a_wide_channel_busy() {
    let desk = Air::noise(6).band(110e3, 10e3, 10.0).desk();
    let scan = "scan air.cf32 --rate 1M --range -400k:400k --channel-width 400k --holes all";
    assert_eq!(free_khz(&desk.json(scan, 0)), [-400, 0], "it is 3 dB under the noise in 200 kHz");
    let report = desk.json(&format!("{scan} --signal-width 10k"), 0);
    assert_eq!(free_khz(&report), [-400]);
    assert_eq!(channel(&report, 0.0)["reason"], "narrow_signal");
    desk.run(&format!("{scan} --signal-width 1 --points 256")).assert_refused("--signal-width");
}

#[test]
fn a_station_on_the_tuned_frequency_is_busy_and_no_dc_spike() {
    let station = |at: usize| Complex64::cis(15.0 * (TAU * at as f64 / 1000.0).sin());
    let scan = "scan air.cf32 --rate 1M --channel-width 50k --holes all";
    let report = Air::noise(7).plus(15.0, station).desk().json(scan, 0);
    assert_eq!(channel(&report, -25e3)["verdict"], "busy");
}

/// Steady signals and bursts, from well under the threshold to well over it.
fn borderline() -> Air {
    let with_signal = |air: Air, at: usize| {
        let (hz, strength) = (at as f64 * 50e3 - 375e3, (at / 2) as f64);
        match at % 2 {
            0 => air.tone(hz, strength - 4.0, 0..SAMPLES),
            _ => air.tone(hz, strength + 6.0, 11_000 * at..11_000 * at + 600),
        }
    };
    (0..14).fold(Air::noise(8), with_signal)
}

#[test]
fn a_verdict_does_not_depend_on_what_else_was_asked() {
    let desk = borderline().desk();
    let scan = |options: &str| {
        desk.run(&format!("scan air.cf32 --rate 1M --channel-width 50k --json {options}")).json()
    };
    let all = scan("--range -400k:400k --holes all");
    assert!((4..=12).contains(&holes(&all).len()), "{all}");
    for options in [
        "--range -400k:400k --holes 1",
        "--range -400k:400k --exclude -300k:0",
        "--range -100k:100k",
        "--range 150k:200k --holes 1",
    ] {
        let some = scan(options);
        let asked = some["channels"].as_array().unwrap().iter();
        for found in asked.filter(|found| found["verdict"] != "reference") {
            let among_all = channel(&all, found["low_hz"].as_f64().unwrap());
            assert_eq!(found["verdict"], among_all["verdict"], "{options}: {found}");
        }
    }
    assert_eq!(holes(&scan("--range -400k:400k --holes 2")), holes(&all)[..2]);
}

#[test]
fn a_lower_min_snr_never_frees_a_channel() {
    let air = borderline();
    let free = [12, 6, 3, 0, -5, -10].map(|db| air.free_khz(&format!("--min-snr {db}")));
    for pair in free.windows(2) {
        assert!(pair[1].iter().all(|low| pair[0].contains(low)), "{free:?}");
    }
    assert!(free[0].len() > free[5].len(), "{free:?}");
}

#[test]
fn times_count_a_dropout() {
    let mut air = Air::noise(9).tone(175e3, 20.0, 150_000..SAMPLES);
    air.0[50_000..100_000].fill(Complex64::ZERO);
    let scan = format!("scan air.cf32 {PLAN} --holes all --json --watch");
    let lines = air.desk().run(&scan).stdout;
    let mut events = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let lost = events.find(|it| it["event"] == "lost" && it["low_hz"] == 150e3).unwrap();
    assert!((lost["time_s"].as_f64().unwrap() - 0.151).abs() < 0.002, "{lost}");
}

#[test]
fn a_band_with_no_hole_has_reasons_and_a_least_used_channel() {
    let desk = Air::noise(10).busy_but(&[150]).tone(175e3, 20.0, 60_000..80_000).desk();
    let report = desk.json(&format!("scan air.cf32 {PLAN}"), 1);
    for (low_hz, reason, share) in [(150e3, "burst", 0.1), (-200e3, "level", 1.0)] {
        let found = channel(&report, low_hz);
        assert_eq!(found["reason"], reason);
        assert!((found["busy_share"].as_f64().unwrap() - share).abs() < 0.02, "{found}");
    }
    assert_eq!(report["quietest_not_free"][0]["low_hz"], 150e3);
    let table = desk.run(&format!("scan air.cf32 {PLAN}")).stdout;
    assert!(table.contains("Time busy") && table.contains("bursts"), "{table}");
}

#[test]
fn the_report_lists_the_tests_that_ran() {
    let air = Air::noise(11);
    let always = ["sequential", "level", "burst", "edge", "edge_burst"];
    assert_eq!(air.report(&format!("--noise-floor {FLOOR_DBFS}"))["tests"], json!(always));
    let all = [&always[..], &["narrow_signal", "floor_is_noise"]].concat();
    assert_eq!(air.report("--signal-width 10k")["tests"], json!(all));
}
