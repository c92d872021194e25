//! The fields of every command's JSON. What a scan measures is held to its type, not its value.

use crate::desk::Desk;
use crate::noise::desk_with_noise;
use crate::shape::assert_fits;
use holescan::channels::Channel;
use holescan::procedure::Procedure;
use holescan::report::{Change, Event, Finding, FloorSource, Obstacle, Verdict};
use holescan::selftest::Fault;
use serde_json::{Value, json};

const INTEGER: &str = "<integer>";
const NUMBER: &str = "<number>";
const TEXT: &str = "<text>";
const LIST: &str = "<list>";

/// A pattern with the fields of both.
fn both(mut pattern: Value, more: Value) -> Value {
    pattern.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    pattern
}

fn channel() -> Value {
    json!({
        "low_hz": NUMBER, "high_hz": NUMBER, "verdict": TEXT, "level_dbfs": "<number>?",
        "floor_dbfs": "<number>?", "found_after_s": "<number>?", "dropped_after_s": "<number>?",
        "dropped_in_cycle": "<integer>?", "watched_s": "<number>?",
    })
}

fn report() -> Value {
    let hole = json!({
        "verdict": "free", "center_hz": NUMBER, "level_dbfs": NUMBER, "floor_dbfs": NUMBER,
        "over_floor_db": NUMBER, "found_after_s": NUMBER, "watched_s": NUMBER,
    });
    json!({
        "version": 1, "holes": [both(channel(), hole)], "quietest_not_free": LIST,
        "holes_wanted": 3, "samples": INTEGER, "looks": INTEGER, "noise_floor_dbfs": NUMBER,
        "floor_source": "known", "verified": false, "procedure": "sequential",
        "error_target": 1e-4, "min_snr_db": NUMBER, "error_basis": TEXT, "assumptions": LIST,
        "warnings": LIST, "input": null, "start_time": TEXT, "device": "model", "points": INTEGER,
        "sample_rate_hz": NUMBER, "center_hz": "<number>?", "air_time_s": NUMBER,
        "wall_time_s": NUMBER, "retunes": INTEGER, "tunings": LIST, "survivors": [INTEGER],
        "channels": [channel()],
    })
}

const NOISE: &str = "noise.cs16 --rate 1M --center 98M --channels plan.csv";

#[test]
fn scan() {
    let found = Desk::new().json("scan", 0);
    assert_fits(&found, &report());
    assert_fits(&found, &json!({"center_hz": 98e6, "holes": [{"truly_free": true}]}));
}

#[test]
fn scan_with_too_few_holes() {
    let quiet = both(channel(), json!({"center_hz": NUMBER, "over_floor_db": NUMBER}));
    let more = json!({"holes_wanted": 90, "quietest_not_free": [quiet]});
    assert_fits(&Desk::new().json("scan --holes 90", 1), &both(report(), more));
}

#[test]
fn scan_of_a_sweep() {
    let more = json!({"tunings": [{
        "low_hz": NUMBER, "high_hz": NUMBER, "visits": INTEGER, "air_time_s": NUMBER,
        "settling_time_s": NUMBER,
    }]});
    assert_fits(&Desk::new().json("scan --range 470M:670M --rate 2.4M", 0), &both(report(), more));
}

#[test]
fn scan_with_watch() {
    let ran = Desk::new().run("scan --watch --duration 5ms --json");
    let mut lines = Vec::from_iter(ran.stdout.lines().map(|line| line.parse::<Value>().unwrap()));
    assert_fits(&lines.pop().unwrap(), &report());
    let event = json!({
        "event": TEXT, "time_s": NUMBER, "low_hz": NUMBER, "high_hz": NUMBER, "watched_s": NUMBER,
    });
    assert_fits(&json!([ran.status, lines[0]["event"], lines]), &json!([0, "found", [event]]));
}

#[test]
fn calibrate_and_scan_of_a_recording() {
    let desk = desk_with_noise();
    let pattern = json!({
        "calibration": "calibration.json", "channels": 1, "loud_channels": 0,
        "noise_floor_dbfs": NUMBER,
    });
    assert_fits(&desk.json(&format!("calibrate {NOISE}"), 0), &pattern);

    let scan = format!("scan {NOISE} --calibration calibration.json --holes all");
    let found = desk.json(&format!("{scan} --sigmf noise.sigmf-meta"), 0);
    let more = json!({"input": "noise.cs16", "holes_wanted": null, "floor_source": "calibration"});
    assert_fits(&found, &both(report(), more));
    assert_fits(&found, &json!({"holes": [{"name": "A", "low_hz": 98.1e6, "high_hz": 98.2e6}]}));
    let annotations = json!({"annotations": [{
        "core:label": "free", "core:generator": "holescan", "core:comment": TEXT,
        "core:freq_lower_edge": 98.1e6, "core:freq_upper_edge": 98.2e6,
        "core:sample_start": INTEGER, "core:sample_count": INTEGER,
    }]});
    assert_fits(&desk.text("noise.sigmf-meta").parse().unwrap(), &annotations);
}

/// Those that no run above is sure to print.
#[test]
fn names_of_values() {
    let finding = |verdict| {
        let mut finding = Finding::new(Channel::new(0.0..1.0));
        finding.verdict = verdict;
        finding
    };
    let verdicts = [Verdict::Busy, Verdict::Undecided, Verdict::Reference].map(finding);
    let names = ["busy", "undecided", "reference"].map(|name| json!({"verdict": name}));
    assert_fits(&json!(verdicts), &json!(names));

    let obstacles = [Obstacle::StopBand, Obstacle::Dc, Obstacle::NoSignal];
    let names = ["stop_band", "dc", "no_signal"];
    assert_fits(
        &json!(obstacles.map(Verdict::Unusable).map(finding)),
        &json!(names.map(|name| json!({"verdict": "unusable", "reason": name}))),
    );

    assert_eq!(json!([FloorSource::Given, FloorSource::Blind]), json!(["given", "blind"]));
    assert_eq!(json!([Procedure::Uniform, Procedure::Quickest]), json!(["uniform", "quickest"]));
    let lost = Event::new(Change::Lost, 1.0, Channel::new(2.0..3.0), 4.0);
    let fields = json!({"event": "lost", "time_s": 1.0, "low_hz": 2.0, "watched_s": 4.0});
    assert_fits(&json!(lost), &fields);

    assert_fits(
        &json!([
            Fault::Silent,
            Fault::Stuck { line: 1, high: true },
            Fault::Order { reversed: true },
            Fault::Coding { offset_binary: true },
            Fault::Crossed { lines: vec![[1, 2]] },
            Fault::Unclear,
        ]),
        &json!([
            {"fault": "silent"},
            {"fault": "stuck", "line": 1, "high": true},
            {"fault": "order", "reversed": true},
            {"fault": "coding", "offset_binary": true},
            {"fault": "crossed", "lines": [[1, 2]]},
            {"fault": "unclear"},
        ]),
    );
}

/// What `plan` and `simulate` repeat of their options, with the defaults.
fn setting(more: Value) -> Value {
    let defaults = json!({
        "channels": 1000, "width": 1, "retune_cost_looks": 0.0, "holes_wanted": 2, "gamma": NUMBER,
        "target_error": 1e-4, "procedure": "adaptive", "budget": "<number>?", "cycles": INTEGER,
        "cycle_samples": LIST,
    });
    both(defaults, more)
}

fn costs(more: Value) -> Value {
    let costs = json!({
        "mean_samples": NUMBER, "mean_looks": NUMBER, "mean_retunes": NUMBER, "air_time_s": NUMBER,
    });
    both(costs, more)
}

#[test]
fn plan() {
    let forecast = costs(json!({
        "cycles": INTEGER, "budget": NUMBER, "error_probability": NUMBER, "error_floor": NUMBER,
        "asymptotic_error_probability": NUMBER,
    }));
    let exact = json!({"error_is_bound": false, "hole_count": 10, "cycle_samples": [1, 1]});
    let cheapest = json!({
        "channels": 30, "target_error": 0.01, "procedure": TEXT, "error_is_bound": false,
        "reachable": true, "alternatives": [forecast],
    });
    let bounded = costs(json!({
        "procedure": "sequential", "reachable": true, "error_probability": NUMBER,
        "error_is_bound": true, "error_floor": NUMBER, "asymptotic_error_probability": null,
        "trials": INTEGER, "mean_samples_interval": [NUMBER, NUMBER],
    }));
    let out_of_reach = json!({
        "procedure": "uniform", "hole_probability": 0.001, "reachable": false, "reason": TEXT,
        "error_probability": NUMBER, "error_floor": NUMBER, "asymptotic_error_probability": null,
    });
    for (options, status, pattern) in [
        ("--budget 5", 0, both(forecast.clone(), exact)),
        ("--channels 30 --error 0.01", 0, both(forecast, cheapest)),
        ("--procedure sequential", 0, bounded),
        ("--procedure uniform --hole-probability 0.001", 1, out_of_reach),
    ] {
        assert_fits(&Desk::new().json(&format!("plan {options}"), status), &setting(pattern));
    }
}

#[test]
fn simulate() {
    let mut pattern = setting(costs(json!({
        "procedure": "sequential", "hole_count": 10, "trials": 10, "seed": 1, "pipeline": false,
        "error_rate": NUMBER, "named_occupied_rate": NUMBER, "too_few_rate": NUMBER,
    })));
    let rates = ["error_rate", "named_occupied_rate", "too_few_rate"];
    for name in rates.into_iter().chain(["mean_samples", "mean_looks", "mean_retunes"]) {
        pattern[format!("{name}_interval")] = json!([NUMBER, NUMBER]);
    }
    assert_fits(&Desk::new().json("simulate --trials 10", 0), &pattern);
}

#[test]
fn figures() {
    let pattern = json!({"files": [TEXT, TEXT]});
    assert_fits(&Desk::new().json("figures survivors --trials 2", 0), &pattern);
}

/// A candidate's two fields keep their names with those of `link::Candidate`.
#[test]
fn devices() {
    assert_fits(&Desk::new().json("devices", 0), &json!({"devices": LIST}));
}

#[test]
#[cfg(unix)]
#[ignore = "needs verilator"]
fn selftest_and_verify() {
    let desk = desk_with_noise();
    let on_board = |options: &str, command: &str| {
        let board = desk.emulate(options);
        desk.run(&format!("{command} --device {} --json", board.port))
    };
    let sound = json!({
        "passed": true, "points": 128, "sample_rate_hz": NUMBER, "pattern_frames": 1,
        "injected_frames": INTEGER, "captured_frames": INTEGER, "examined_samples": INTEGER,
        "level_dbfs": NUMBER, "clipped_samples": INTEGER, "over_range": false, "findings": [],
        "advice": LIST,
    });
    let faults = json!({"passed": false, "findings": [{"lane": "Q"}], "advice": [TEXT]});
    for (options, status, pattern) in
        [("", 0, sound.clone()), ("--fault stuck-high:q11", 1, both(sound, faults))]
    {
        let ran = on_board(&format!("--points 128 {options}"), "selftest --frames 1");
        assert_fits(&json!([ran.status, ran.json()]), &json!([status, pattern]));
    }

    let scan = format!("scan {NOISE} --holes 1 --duration 2ms --noise-floor -40 --verify");
    let ran = on_board("noise.cs16 --rate 1M --points 64 --swap-iq", &scan);
    assert_eq!(ran.status, 3, "{ran:?}");
}

#[test]
#[cfg(unix)]
fn build() {
    let pattern = json!({
        "bitstream": "build/icebreaker-pmod-ad1/holescan.bin", "part": "iCE40UP5K", "points": 64,
        "sample_rate_hz": INTEGER, "capture_samples": INTEGER, "baud": 1_000_000, "clock_mhz": 24.0,
        "fmax_mhz": NUMBER, "seed": INTEGER, "luts": INTEGER, "brams": INTEGER,
        "multipliers": INTEGER, "flashed": false,
        "available": {"luts": INTEGER, "brams": INTEGER, "multipliers": INTEGER},
    });
    assert_fits(&crate::workshop::Workshop::with_tools().build("--json").json(), &pattern);
}
