//! Real recordings, scanned with no tuning flags. The busy ranges are model-labelled from plots,
//! except FT8's, which are the decode lists that come with the recordings.

use crate::desk::{Desk, holes, recording};
use serde_json::Value;
use std::ops::Range;

fn scan(name: &str, options: &str) -> (i32, Value) {
    let desk = Desk::new();
    let ran = desk.command(&format!("scan --json {options}")).arg(recording(name)).output();
    let ran = crate::desk::Ran::from(ran.unwrap());
    (ran.status, ran.json())
}

fn overlap(a: &Range<f64>, b: &Range<f64>) -> f64 {
    a.end.min(b.end) - a.start.max(b.start)
}

/// Checks that there are at least `fewest` holes, and none in a busy range, given in MHz.
fn check(name: &str, options: &str, fewest: usize, busy_mhz: &[(f64, f64)]) -> Value {
    let (_, report) = scan(name, options);
    let holes = holes(&report);
    assert!(holes.len() >= fewest, "{name} {options}: {holes:?}");
    for (hole, &(low, high)) in
        holes.iter().flat_map(|hole| busy_mhz.iter().map(move |busy| (hole, busy)))
    {
        assert!(overlap(hole, &(low * 1e6..high * 1e6)) < 0.0, "{name} {options}: {hole:?}");
    }
    report
}

const ADSB_PACKETS: &str = "adsb-packets_1090M_2000k.cu8";
const LTE_GSM: &str = "lte-gsm_1852.5M_19200k.cs8";
const LTE_GSM_BUSY: [(f64, f64); 8] = [
    (1842.9, 1847.0),
    (1850.25, 1854.75),
    (1856.6, 1856.6),
    (1857.0, 1857.0),
    (1857.2, 1857.2),
    (1857.8, 1857.8),
    (1858.4, 1858.8),
    (1860.75, 1862.1),
];

#[test]
#[ignore = "needs the recordings"]
fn every_procedure_keeps_clear_of_lte_and_gsm_bursts() {
    for procedure in ["sequential", "quickest", "uniform", "adaptive"] {
        check(LTE_GSM, &format!("--channel-width 200k --procedure {procedure}"), 3, &LTE_GSM_BUSY);
    }
}

#[test]
#[ignore = "needs the recordings and Verilator"]
fn the_rtl_names_the_same_holes_as_the_model() {
    let options = "--rate 19.2M --center 1852.5M --channel-width 200k --holes 3 --verify --device";
    let [model, rtl] = ["model", "rtl"]
        .map(|device| check(LTE_GSM, &format!("{options} {device}"), 3, &LTE_GSM_BUSY));
    assert_eq!((&rtl["channels"], &rtl["verified"]), (&model["channels"], &true.into()));
}

#[test]
#[ignore = "needs the recordings"]
fn a_gap_is_found_in_spite_of_clipping() {
    let busy = [(810.0, 810.45), (811.44, 812.0)];
    let report = check("lte-gap_811M_1920k.cu8", "--channel-width 50k --holes all", 3, &busy);
    assert!(report["warnings"].to_string().contains("clipped"));
}

#[test]
#[ignore = "needs the recordings"]
fn rare_bursts_make_a_channel_busy() {
    for wanted in ["3", "all"] {
        let options = format!("--channel-width 50k --holes {wanted}");
        check("meter-bursts_868.95M_1600k.cu8", &options, 3, &[(868.8, 869.07)]);
    }
}

#[test]
#[ignore = "needs the recordings"]
fn the_neighbours_of_a_very_strong_signal_stay_free() {
    let busy = [(144.47, 144.47), (144.491, 144.51)];
    let report =
        check("strong-nfm_144.47M_280k.cu8", "--channel-width 12.5k --holes all", 3, &busy);
    for hz in [144.48e6, 144.52e6] {
        assert!(holes(&report).iter().any(|hole| hole.contains(&hz)), "{hz}");
    }
}

#[test]
#[ignore = "needs the recordings"]
fn noise_with_ripple_and_roll_off_is_free() {
    check(
        "noise-only.bin",
        "--format cu8 --rate 2M --channel-width 50k --holes all",
        32,
        &[(0.0, 0.0)],
    );
}

#[test]
#[ignore = "needs the recordings"]
fn a_band_filled_by_one_signal_has_no_hole() {
    let options = "--format cs16 --rate 20M --channel-width 1M";
    let report = check("wifi-full.dat", &format!("{options} --holes all"), 0, &[(-8.9, 8.9)]);
    let levels =
        report["channels"].as_array().unwrap().iter().filter(|found| found["verdict"] == "busy");
    let mut levels: Vec<f64> = levels.map(|found| found["level_dbfs"].as_f64().unwrap()).collect();
    levels.sort_by(f64::total_cmp);
    let floor = levels[levels.len() / 2] - 15.0;
    let (status, report) =
        scan("wifi-full.dat", &format!("{options} --range -8M:8M --noise-floor {floor}"));
    assert_eq!((status, holes(&report)), (1, vec![]));
}

#[test]
#[ignore = "needs the recordings"]
fn carriers_and_stop_bands_are_never_free() {
    check("fm-on-dc_97.6M_2048k.cf32", "--channel-width 200k --holes all", 3, &[(97.56, 97.64)]);
    let carriers = [(1090.0, 1090.0), (1090.2, 1090.2)];
    check("adsb_offair_2m.sigmf-meta", "--channel-width 100k --holes all", 0, &carriers);
    let kiwi = [(0.07, 0.0745), (0.0775, 0.0775), (0.0805, 0.085)];
    let report =
        check("kiwisdr-dcf77.wav", "--center 77.5k --channel-width 500 --holes all", 0, &kiwi);
    assert!(report["channels"].to_string().contains("stop_band"));
}

#[test]
#[ignore = "needs the recordings"]
fn one_filtered_channel_and_packets_across_the_band_leave_no_hole() {
    for (name, width) in [("nxdn48.wav", "6.25k"), (ADSB_PACKETS, "25k"), (ADSB_PACKETS, "100k")] {
        let (status, report) = scan(name, &format!("--channel-width {width} --holes all"));
        assert_eq!((status, holes(&report)), (1, vec![]), "{name} {width}");
    }
}

#[test]
#[ignore = "needs the recordings"]
fn the_best_hole_is_in_the_quietest_range_and_is_free_when_asked_about_alone() {
    let free = holes(&check(LTE_GSM, "--channel-width 200k --holes all", 3, &LTE_GSM_BUSY[..2]));
    assert!(overlap(&free[0], &(1854.9e6..1855.9e6)) >= 100e3, "{free:?}");
    for Range { start, end } in free {
        check(LTE_GSM, &format!("--channel-width 200k --holes 1 --range {start}:{end}"), 1, &[]);
    }
}

#[test]
#[ignore = "needs the recordings"]
fn wide_channels_get_the_same_floor() {
    check("wifi-full.dat", "--format cs16 --rate 20M --channel-width 5M", 0, &[(-8.9, 8.9)]);
    check(LTE_GSM, "--channel-width 5M", 0, &LTE_GSM_BUSY[..2]);
    check("kiwisdr-dcf77.wav", "--channel-width 2k", 0, &[(-0.006, -0.003), (0.003, 0.006)]);
    check("lte-gap_811M_1920k.cu8", "--channel-width 200k", 1, &[(810.0, 810.45), (811.44, 812.0)]);
}

#[test]
#[ignore = "needs the recordings"]
fn no_ft8_signal_is_named() {
    let mut found = 0;
    for slot in 1..=8 {
        let list = std::fs::read_to_string(recording(&format!("ft8/slot0{slot}.csv"))).unwrap();
        let rows = list.lines().skip(1).map(|row| row.split_once(',').unwrap());
        let strong: Vec<f64> = rows
            .filter(|(_, snr_db)| snr_db.parse::<f64>().unwrap() >= -10.0)
            .map(|(start_hz, _)| start_hz.parse().unwrap())
            .collect();
        assert!(!strong.is_empty());
        let named = |options: &str| {
            let holes = holes(
                &scan(&format!("ft8/slot0{slot}.wav"), &format!("--channel-width 50 {options}")).1,
            );
            for hole in &holes {
                assert!(
                    strong.iter().all(|&hz| overlap(hole, &(hz..hz + 50.0)) < 25.0),
                    "slot {slot}: {hole:?}"
                );
                assert!(hole.end <= 3750.0, "slot {slot}: {hole:?}");
            }
            holes.len()
        };
        found += named("--range 200:3000 --holes 2");
        named("--range 300:2700 --holes all");
        assert!(named("--holes all") > 0);
    }
    assert!(found >= 12, "{found}");
}
