//! The blind floor, behind each kind of receiver.

use crate::air::{Air, PLAN, SAMPLES, channel, free_khz};
use crate::desk::{Desk, holes};
use num_complex::{Complex32, Complex64};
use rand::prelude::*;
use serde_json::Value;
use std::f64::consts::TAU;

const HOLES: [i32; 5] = [-350, -200, 50, 150, 300];

fn usual() -> Air {
    Air::noise(1).crowded_but(&HOLES)
}

fn warns(report: &Value, words: &str) -> bool {
    report["warnings"].to_string().contains(words)
}

#[test]
fn ripple_tilt_and_a_dome_are_followed() {
    let ripple: fn(f64) -> f64 = |hz| 0.8 * (TAU * hz / 270e3).cos();
    for response in [ripple, |hz| 4.0 * hz / 1e6, |hz| -6.0 * (hz / 500e3).powi(2)] {
        assert_eq!(usual().filtered(response).free_khz(""), HOLES);
        assert!(Air::noise(2).filtered(response).free_khz("").len() >= 14);
    }
}

#[test]
fn the_holes_are_in_the_passband_of_a_narrow_filter_with_a_shallow_stop_band() {
    let filter = |hz: f64| -10.0 * (1.0 + (hz / 230e3).powi(16)).log10();
    let report = usual().filtered(filter).hiss(3, -15.0, |_| true).report("");
    assert_eq!(free_khz(&report), [-200, 50, 150]);
    assert_eq!(channel(&report, -350e3)["reason"], "stop_band");
}

#[test]
fn a_stop_band_that_slopes_is_not_taken_for_the_floor_around_a_wide_signal() {
    let air = [-125e3, -25e3].into_iter().fold(Air::noise(1), |air, hz| air.band(hz, 30e3, 20.0));
    let passband = air.filtered(|hz| if hz.abs() < 200e3 { 0.0 } else { -60.0 });
    let slope = |hz: f64| -36.0 * (hz.abs() / 1e6 - 0.2).max(0.0);
    let free = passband.hiss(3, -14.0, |_| true).filtered(slope).free_khz("");
    assert!(free.iter().all(|low| (-200..200).contains(low)), "{free:?}");
}

#[test]
fn one_hole_among_even_signals_shows_the_floor_under_all_of_them() {
    for hole in [-350, -100, 250] {
        let is_hole = |hz: f64| (0.0..50e3).contains(&(hz - f64::from(hole) * 1e3));
        let air = Air::noise(14).filtered(|hz| if is_hole(hz) { 0.0 } else { 7.0 });
        assert_eq!(air.free_khz(""), [hole]);
    }
}

#[test]
fn a_spur_does_not_make_a_stop_band_a_passband() {
    let noise = Air::noise(4).filtered(|hz| if hz.abs() < 250e3 { 0.0 } else { -60.0 });
    let report = noise.tone(370e3, -45.0, 0..SAMPLES).report("");
    assert!(holes(&report).iter().all(|hole| hole.start >= -250e3 && hole.end <= 250e3));
}

#[test]
fn one_channel_that_was_filtered_out_of_a_band_is_no_hole() {
    let filter = |hz: f64| if hz.abs() < 35e3 { -9.0 * (hz / 20e3).powi(2) } else { -70.0 };
    assert!(Air::noise(5).filtered(filter).free_khz("").is_empty());
}

#[test]
fn a_carrier_does_not_make_a_wide_signal_the_floor() {
    let air = Air::noise(6).band(0.0, 700e3, 22.0).tone(110e3, 35.0, 0..SAMPLES);
    assert!(air.free_khz("").iter().all(|low| [-400, 350].contains(low)));
}

#[test]
fn a_shape_that_can_be_read_in_two_ways_is_settled_by_the_passband() {
    let skirt = |hz: f64| -40.0 * ((hz.abs() - 200e3) / 20e3).clamp(0.0, 1.0).powi(2);
    let air = Air::noise(7).filtered(skirt);
    let blind = air.report("");
    assert!(holes(&blind).is_empty() && warns(&blind, "--passband"), "{blind}");
    assert_eq!(channel(&blind, 50e3)["reason"], "ambiguous_floor");

    let filter = air.report("--passband -200k:200k");
    assert_eq!(free_khz(&filter), Vec::from_iter((-200..200).step_by(50)));
    assert_eq!(channel(&filter, 300e3)["reason"], "stop_band");
    assert_eq!(air.free_khz("--passband full"), [-400, -350, -300, 250, 300, 350]);
    air.desk().run(&format!("scan air.cf32 {PLAN} --passband 2M:3M")).assert_refused("--passband");
}

#[test]
fn signals_just_over_a_low_min_snr_are_not_the_floor() {
    let is_hole = |hz: f64| HOLES.contains(&((hz / 50e3).floor() as i32 * 50));
    let air = Air::noise(8).filtered(|hz| if is_hole(hz) { 0.0 } else { 1.0 });
    assert!(air.free_khz("--min-snr -6").iter().all(|low| HOLES.contains(low)));
}

#[test]
fn gain_that_steps_or_drifts_costs_no_hole() {
    let rise: fn(f64) -> f64 = |time| if time > 0.6 { 7.0 } else { 0.0 };
    for gain in [rise, |time| if time > 0.1 { -5.0 } else { 0.0 }, |time| 4.0 * time] {
        assert_eq!(usual().with_gain(gain).free_khz(""), HOLES);
    }
}

#[test]
fn a_fall_of_gain_hides_no_signal() {
    let air = usual().tone(175e3, 7.0, 80_000..SAMPLES);
    let air = air.with_gain(|time| if time > 0.3 { -5.0 } else { 0.0 });
    assert_eq!(air.free_khz(""), [-350, -200, 50, 300]);
}

#[test]
fn silence_that_rounds_to_zero_is_still_the_floor() {
    let air = Air::noise(9).hiss(10, 24.0, |at| at % 24_000 > 14_000);
    let codes = air.0.iter().flat_map(|x| [x.re, x.im]).map(|x| (60.0 * x).round() as i8 as u8);
    let desk = Desk::with(&[("air.cs8", &Vec::from_iter(codes))]);
    assert!(holes(&desk.json(&format!("scan air.cs8 {PLAN} --holes all"), 1)).is_empty());
}

#[test]
fn real_samples_are_read_between_a_low_and_a_high_cut() {
    let passband = |hz: f64| -40.0 * (((hz.abs() - 200e3).abs() - 160e3) / 30e3).clamp(0.0, 1.0);
    let carriers = [75e3, 125e3, 225e3, 325e3].into_iter();
    let air = carriers.fold(Air::noise(11), |air, hz| air.band(hz, 40e3, 20.0)).filtered(passband);
    let bytes = Vec::from_iter(air.0.iter().flat_map(|x| (x.re as f32).to_le_bytes()));
    let scan = "scan if.bin --format rf32 --rate 1M --channel-width 50k --holes all";
    assert_eq!(free_khz(&Desk::with(&[("if.bin", &bytes)]).json(scan, 0)), [150, 250]);
}

#[test]
fn audio_with_two_tones_is_a_passband_however_sheer_its_filter() {
    let air = Air::noise(15).tone(85e3, 25.0, 0..SAMPLES).tone(135e3, 25.0, 0..SAMPLES);
    let air = air.filtered(|hz| if (25e3..225e3).contains(&hz.abs()) { 0.0 } else { -40.0 });
    let bytes = Vec::from_iter(air.0.iter().flat_map(|x| (x.re as f32).to_le_bytes()));
    let scan = "scan audio.bin --format rf32 --rate 1M --channel-width 10k --holes all";
    let free = free_khz(&Desk::with(&[("audio.bin", &bytes)]).json(scan, 0));
    assert!(free.len() >= 14 && free.iter().all(|low| (30..220).contains(low)), "{free:?}");
}

fn assert_is_not_noise(air: &Air) {
    let report = air.report("");
    assert!(holes(&report).is_empty() && warns(&report, "modulated"), "{report}");
    assert_eq!(channel(&report, 100e3)["reason"], "not_noise");
}

#[test]
fn a_band_filled_by_ofdm_is_not_empty() {
    const SIZE: usize = 4096;
    let (mut rng, fft) =
        (StdRng::seed_from_u64(1), rustfft::FftPlanner::new().plan_fft_inverse(SIZE));
    let mut samples = Vec::new();
    while samples.len() < SAMPLES {
        let point = |_| Complex32::I.powi(rng.random_range(0..4)) / (SIZE as f32).sqrt();
        let mut symbol = Vec::from_iter((0..SIZE).map(point));
        fft.process(&mut symbol);
        samples.extend([&symbol[SIZE - SIZE / 16..], &symbol].concat());
    }
    let ofdm = |at: usize| Complex64::new(samples[at].re.into(), samples[at].im.into());
    assert_is_not_noise(&Air::noise(12).plus(8.0, ofdm));
}

#[test]
fn a_band_filled_by_fm_is_not_empty() {
    let station = |air: Air, number: i32| {
        // A triangular sweep fills its channel evenly.
        let (period, mut phase) = (f64::from(3001 + 97 * number), 0.0);
        air.plus(-3.0, |at| {
            let swing = (2.0 * (at as f64 / period).fract() - 1.0).abs();
            phase += TAU * 0.05 * (f64::from(number) + swing);
            Complex64::cis(phase)
        })
    };
    assert_is_not_noise(&(-10..10).fold(Air::noise(13), station));
}

#[test]
fn a_saved_floor_serves_a_full_band_and_is_refused_once_the_gain_has_changed() {
    let desk = Air::noise(1).crowded_but(&[-200, 100, 250]).desk();
    desk.json(&format!("scan air.cf32 {PLAN} --save-calibration floor.json"), 0);
    let scan = |air: Air, options: &str| {
        std::fs::write(desk.path("now.cf32"), air.bytes()).unwrap();
        desk.run(&format!("scan now.cf32 {PLAN} --holes all --json {options}"))
    };
    let report = scan(Air::noise(2).crowded_but(&[50]), "--calibration floor.json").json();
    assert_eq!((free_khz(&report), report["warnings"].to_string()), (vec![50], "[]".into()));
    // At this gain every signal lies on the saved floor.
    for free_khz in [&[][..], &[50]] {
        let air = Air::noise(2).crowded_but(free_khz).louder(-15.0, 0..SAMPLES);
        let ran = scan(air, "--calibration floor.json");
        assert!(ran.status == 1 && ran.stdout.contains("no longer fit the calibration"), "{ran:?}");
    }
    let before = desk.text("floor.json");
    let ran = scan(Air(vec![Default::default(); SAMPLES]), "--save-calibration floor.json");
    assert!(ran.status == 2 && desk.text("floor.json") == before, "{ran:?}");
}

#[test]
fn a_gain_that_falls_late_in_a_watch_makes_no_hole_of_a_signal() {
    let desk = Air::noise(1).desk();
    desk.json(&format!("calibrate air.cf32 {PLAN} --out floor.json"), 0);
    // At the lower gain the signals lie on the old floor, for longer than a channel must be quiet.
    let air = || Air::noise(2).band(-175e3, 440e3, 6.5);
    let (before, after) = (air().bytes(), air().louder(-7.0, 0..SAMPLES).bytes());
    std::fs::write(desk.path("air.cf32"), [before.repeat(12), after.repeat(8)].concat()).unwrap();
    let watch = "--calibration floor.json --watch --holes all";
    let ran = desk.run(&format!("scan air.cf32 {PLAN} {watch} --json"));
    let mut lines = Vec::from_iter(ran.stdout.lines().map(|line| line.parse::<Value>().unwrap()));
    assert!(warns(&lines.pop().unwrap(), "no longer fit the calibration"), "{ran:?}");
    let found = lines.iter().filter(|event| event["event"] == "found");
    let lows_hz = Vec::from_iter(found.map(|event| event["low_hz"].as_f64().unwrap()));
    assert!(!lows_hz.is_empty() && lows_hz.iter().all(|&hz| hz >= 50e3), "{lows_hz:?}");
}
