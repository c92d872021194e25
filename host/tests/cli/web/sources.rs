//! What the page is given of each kind of source.

use super::client::{News, Served};
use crate::air::{Air, FLOOR_DBFS, PLAN};
use crate::desk::{Desk, holes};
use approx::assert_abs_diff_eq;
use holescan_testbench::signal::CongestedBand;
use serde_json::json;
use std::time::{Duration, Instant};

/// Checks that there are holes, that they are true, and that the waterfall has them at the floor.
fn assert_true_holes_at_the_floor(news: &News) {
    let holes = holes(&news.summary);
    assert!(!holes.is_empty(), "{}", news.summary);
    for hole in holes {
        assert!(CongestedBand::new(1).is_free(&hole), "{hole:?}");
        let hz = hole.start.midpoint(hole.end);
        let floor_db = news.summary["floor"][news.column(hz)].as_f64().unwrap() / 100.0;
        assert_abs_diff_eq!(news.level_at(hz), floor_db, epsilon = 1.5);
    }
}

#[test]
fn a_recording_has_the_same_answer_and_files_as_without_the_page() {
    let desk = Air::noise(1).crowded_but(&[-200, 100]).desk();
    let scan = format!("air.cf32 {PLAN} --center 500M --level-offset 10 --json")
        .replace("-400k:400k", "499.6M:500.4M");
    let files = "--plot a.svg --workbench a.csv --rtl-power b.csv --csv c.csv";
    let alone = desk.run(&format!("scan {scan} {files}")).json();
    let served = Served::start(&desk, &format!("{scan} --stepped"));
    let news = served.news_once("finished");
    let report = served.get("/holescan.json").json();
    assert_eq!((&report["holes"], &report["channels"]), (&alone["holes"], &alone["channels"]));
    assert_eq!(holes(&news.summary), holes(&alone));
    assert_eq!(served.get("/holescan.svg").body, desk.text("a.svg").as_bytes());
    assert_eq!(served.get("/holescan-workbench.csv").body, desk.text("a.csv").as_bytes());
    assert_eq!(served.get("/holescan-holes.csv").body, desk.text("c.csv").as_bytes());
    // After the date and the time.
    assert_eq!(
        served.get("/holescan-rtl_power.csv").body[20..],
        desk.text("b.csv").as_bytes()[20..]
    );

    assert_abs_diff_eq!(news.level_at(499.825e6), FLOOR_DBFS + 10.0, epsilon = 1.0);
    assert_abs_diff_eq!(news.level_at(499.875e6), FLOOR_DBFS + 25.0, epsilon = 1.0);
    assert_eq!(news.summary["runs"]["free"], json!([[499.8e6, 499.85e6], [500.1e6, 500.15e6]]));
    assert_eq!(served.get("/channel?hz=499860000").json()["why"], "over the floor");
    assert!(
        ["5e9", "NaN"].iter().all(|hz| served.get(&format!("/channel?hz={hz}")).json().is_null())
    );

    let ran = served.interrupt();
    assert_eq!((ran.status, ran.json()), (1, report), "two holes, of three wanted");
}

#[test]
fn a_sweep_file_is_shown_finished() {
    let desk = Desk::new();
    assert_eq!(desk.run("scan --dwell 10ms --rtl-power sweep.csv").status, 0);
    let served = Served::start(&desk, "sweep.csv --channel-width 200k");
    assert_true_holes_at_the_floor(&served.news_once("finished"));
    assert_eq!(served.interrupt().status, 0);
}

#[test]
fn the_built_in_band_is_watched_in_real_time_and_its_end_is_shown() {
    let began = Instant::now();
    let served = Served::start(&Desk::new(), "--rate 400k --center 94.9M --holes 1 --duration 2s");
    let news = served.news_once("ended");
    assert!(began.elapsed() >= Duration::from_secs(2));
    assert_true_holes_at_the_floor(&news);
    assert_eq!(news.status["events"][0]["event"], "found");
    assert_eq!(served.interrupt().status, 0);
}

#[test]
fn a_zoomed_watch_shows_all_its_tunings() {
    // The channels are half a bin wide, so they take several tunings of the down-converter.
    let served = Served::start(&Desk::new(), "--points 64 --range 94M:100M --holes 1");
    let news = served.news(|news| news.status["phase"] == "watching" && news.lines.len() > 2);
    assert!(news.lines[0].iter().all(Option::is_some));
    assert_true_holes_at_the_floor(&news);
    assert!(served.get("/holescan.json").json()["tunings"].as_array().unwrap().len() > 1);
}

#[test]
fn a_sweep_fills_in_tuning_by_tuning() {
    // The third retune waits until the first two tunings have been seen.
    let script = b"echo >> log; while [ $(wc -l < log) = 3 ] && [ -e hold ]; do sleep 0.05; done";
    let desk = Desk::with(&[("tune.sh", script), ("hold", b"")]);
    let sweep = "--rate 2.4M --range 88M:96M --tune-timeout 100s";
    let mut command = desk.command(&format!("scan --web 0 {sweep}"));
    let served = Served::spawn(command.args(["--tune-command", "sh tune.sh"]));
    let share = |news: &News| {
        let first = news.lines.first().map_or(&[][..], |line| line);
        first.iter().flatten().count() as f64 / first.len() as f64
    };
    let news = served.news(|news| share(news) > 0.4);
    assert!(share(&news) < 0.6 && news.lines.len() == 1 && news.summary["holes"] == json!([]));
    std::fs::remove_file(desk.path("hold")).unwrap();
    let news = served.news(|news| news.status["phase"] == "watching" && news.lines.len() > 2);
    assert_eq!(share(&news), 1.0);
    assert_true_holes_at_the_floor(&news);
}

#[test]
fn a_scan_that_fails_ends_with_its_error() {
    let ran = Desk::new().run("scan missing.cu8 --web 0");
    assert!(ran.status == 2 && ran.stderr.contains("missing.cu8"), "{ran:?}");
}

#[test]
#[ignore = "needs verilator"]
fn a_board_is_drawn_from_its_energies() {
    let desk = Desk::new();
    let board = desk.emulate("--points 128 --rate 2.4M --center 95M");
    let plan = "--center 95M --range 94M:96M --channel-width 200k --holes 1 --duration 50ms";
    let served = Served::start(&desk, &format!("--device {} {plan}", board.port));
    assert_true_holes_at_the_floor(&served.news_once("ended"));
}
