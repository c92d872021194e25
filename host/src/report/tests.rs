//! Every form of one made-up report.

use super::*;
use crate::channels::Channel;
use crate::input::{Options, Recording};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use std::path::Path;
use std::time::Duration;

const HOSTILE_NAME: &str = "<b>&\x1b[2J\n";

/// Channels of 200 kHz from 88 MHz: a stop band, a hole at index 3 and every 37th after, and the
/// rest busy.
fn report(channels: usize) -> Report {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let finding = |index: usize| {
        let low_hz = 88e6 + 200e3 * index as f64;
        let (verdict, over_db) = match index {
            0 => (Verdict::Unusable(Obstacle::StopBand), -20.0),
            _ if index % 37 == 3 => (Verdict::Free, 0.25),
            _ => (Verdict::Busy, rng.random_range(3.0..30.0)),
        };
        let free = verdict == Verdict::Free;
        Finding {
            verdict,
            level_dbfs: Some(-50.0 + over_db),
            floor_dbfs: Some(-50.0),
            found_after_s: free.then_some(0.002),
            watched_s: free.then_some(0.5),
            dropped_in_cycle: (verdict == Verdict::Busy).then_some((20.0 / over_db) as usize + 1),
            truly_free: Some(free),
            ..Finding::new(Channel::new(low_hz..low_hz + 200e3))
        }
    };
    let mut channels: Vec<_> = (0..channels).map(finding).collect();
    channels[3].channel.name = Some(HOSTILE_NAME.to_owned());
    let left = |cycle| {
        channels
            .iter()
            .filter(|found| {
                found.is_candidate() && found.dropped_in_cycle.is_none_or(|last| last > cycle)
            })
            .count()
    };
    Report {
        holes: (3..channels.len()).step_by(37).take(3).collect(),
        holes_wanted: Some(2),
        samples: 420,
        looks: 17,
        noise_floor_dbfs: -50.0,
        procedure: "sequential".to_owned(),
        error_target: 0.001,
        min_snr_db: 6.0,
        device: "model".to_owned(),
        points: 1024,
        sample_rate_hz: 2.4e6,
        start_time: Some(SystemTime::UNIX_EPOCH + Duration::from_secs(86_461)),
        air_time_s: 0.5,
        survivors: (1..=7).map(left).collect(),
        channels,
        ..Report::default()
    }
}

fn written(
    report: &Report,
    path: &Path,
    file: fn(&mut Files) -> &mut Option<std::path::PathBuf>,
) -> crate::Result<String> {
    let mut files = Files::default();
    *file(&mut files) = Some(path.to_owned());
    files.check(&[])?;
    files.write(report)?;
    Ok(std::fs::read_to_string(path).unwrap())
}

#[test]
fn the_table_keeps_holes_apart_from_channels_that_are_only_quiet() {
    let table = report(10).to_string();
    let (holes, others) = table.split_once("NOT free").unwrap();
    assert!(
        holes.starts_with("Only 1 of 2 free channels found among 10 from 88 to 90 MHz"),
        "{table}"
    );
    assert!(
        holes.contains(
            "88.6      88.8   <b>&\u{fffd}[2J       +0.3 dB       2.00 ms    500 ms   free"
        ),
        "{table}"
    );
    assert_eq!(others.matches("occupied").count(), MAX_QUIETEST, "{table}");
    assert!(!others.contains("-20.0"), "a stop band is never offered: {table}");
    assert!(others.contains("1 free, 8 busy, 1 unusable (stop band)"), "{table}");
    assert!(!report(100).to_string().contains("NOT free"));
}

#[test]
fn an_undecided_channel_is_never_called_not_free() {
    let mut report = report(10);
    let open = &mut report.channels[5];
    (open.verdict, open.level_dbfs) = (Verdict::Undecided, Some(-49.5));
    let table = report.to_string();
    let (before, busy) = table.split_once("NOT free").unwrap();
    assert!(before.contains("may be free") && before.contains("+0.5 dB"), "{table}");
    assert!(!busy.contains("+0.5 dB"), "{table}");

    report.typed_warnings.push(Warning::Stopped);
    assert!(report.headline().ends_with("; stopped with 1 undecided"));
    assert!(report.quietest().iter().all(|found| found.verdict == Verdict::Busy));
}

#[test]
fn json_keeps_its_promised_fields_and_has_no_nan() {
    let mut report = report(100);
    report.holes = vec![40, 3];
    report.channels[1].level_dbfs = Some(f64::NEG_INFINITY);
    let json: Value = serde_json::from_str(&serde_json::to_string(&report).unwrap()).unwrap();
    assert_eq!(json["holes"][0]["low_hz"], 96e6);
    assert_eq!(json["holes"][1]["high_hz"], 88.8e6);
    assert_eq!(json["holes"][1]["name"], HOSTILE_NAME);
    let promised = ["samples", "looks", "noise_floor_dbfs", "verified"].map(|field| &json[field]);
    assert_eq!(json!(promised), json!([420, 17, -50.0, false]));
    assert_eq!(
        json!([json["channels"][0]["verdict"], json["channels"][0]["reason"]]),
        json!(["unusable", "stop_band"])
    );
    assert!(json["channels"][1]["level_dbfs"].is_null());
}

#[test]
fn an_event_is_one_line_in_either_form() {
    let event = Event::new(Change::Lost, 12.5, report(4).channels[3].channel.clone(), 2.0);
    assert_eq!(
        event.to_string(),
        "    12.500 s  lost   \"<b>&\u{fffd}[2J \" (88.6 to 88.8 MHz), centre 88.7 MHz, quiet for 2.00 s"
    );
    assert!(
        serde_json::to_string(&event)
            .unwrap()
            .starts_with(r#"{"event":"lost","time_s":12.5,"low_hz":88600000.0"#)
    );
}

#[test]
fn csv_rows_centre_each_value_on_its_channel() {
    let mut report = report(4);
    report.center_hz = Some(88.4e6);
    report.channels[1].level_dbfs = Some(-41.0);
    report.channels[2].level_dbfs = None;
    assert_eq!(
        rtl_power::document(&report).unwrap(),
        "1970-01-02, 00:01:01, 88100000, 88500000, 200000.00, 17, -70.00, -41.00, -41.00\n\
         1970-01-02, 00:01:01, 88700000, 88900000, 200000.00, 17, -49.75, -49.75\n"
    );
    assert_eq!(
        workbench::document(&report).unwrap(),
        "88.100000,-70.0\n88.300000,-41.0\n88.700000,-49.8\n"
    );
}

#[test]
fn a_plot_stays_small_and_its_names_stay_text() {
    let svg = plot(&report(10));
    assert!(svg.contains("1: 88.7 MHz, &lt;b&gt;&amp;") && !svg.contains('\x1b'));
    assert!(svg.contains("Cycles survived") && !svg.contains("Time on each tuning"));
    let tunings = vec![Tuning { visits: 1, ..Tuning::default() }];
    let svg = plot(&Report { tunings, ..report(100_000) });
    assert!(svg.contains("Time on each tuning") && svg.len() < 1 << 20, "{}", svg.len());
    assert!(
        plot(&Report { noise_floor_dbfs: f64::NAN, ..Report::default() })
            .contains("No free channel")
    );
}

#[test]
fn a_narrow_plan_fills_its_plot() {
    let mut report = report(100);
    report.holes = vec![3];
    report.channels[10..].iter_mut().for_each(|found| found.verdict = Verdict::Reference);
    let svg = plot(&report);
    assert!(svg.contains("\n90.0\n") && !svg.contains("\n100\n"));
}

/// The numbers over the first panel of an SVG file, from left to right, each with its place.
fn pointers(svg: &str) -> Vec<(i32, usize)> {
    let (_, panel) = svg.split_once("Level, dBFS").unwrap();
    let (panel, _) = panel.split_once("\nfloor\n").unwrap();
    let pointer = |text: &str| {
        let (x, rest) = text.split_once('"')?;
        let (number, rest) = rest.split_once(">\n")?.1.split_once("\n</text>\n")?;
        let is_pointer = rest.starts_with("<polyline") && rest.contains("<polygon");
        is_pointer.then_some((x.parse().ok()?, number.parse().ok()?))
    };
    panel.split("<text x=\"").filter_map(pointer).collect()
}

fn plot(report: &Report) -> String {
    let folder = tempfile::tempdir().unwrap();
    written(report, &folder.path().join("a.svg"), |files| &mut files.plot).unwrap()
}

#[test]
fn crowded_holes_each_keep_their_number_and_their_name() {
    let mut report = report(5000);
    report.holes = (100..130).rev().collect();
    report.channels[100].channel.name = Some("\u{821e}\u{53f0}".to_owned());
    let drawn = plot(&report);
    let (places, numbers): (Vec<_>, Vec<_>) = pointers(&drawn).into_iter().unzip();
    assert_eq!(numbers, Vec::from_iter((1..=30).rev()));
    assert!(places.windows(2).all(|pair| pair[1] - pair[0] >= 20), "{places:?}");
    assert!(drawn.contains("30: 108.1 MHz, \u{821e}\u{53f0}"));

    report.holes = (100..200).collect();
    let drawn = plot(&report);
    assert!(drawn.contains(&format!("and {} more", 100 - pointers(&drawn).len())));
}

#[test]
fn a_sweeps_plot_leaves_out_what_was_not_measured() {
    let mut report = Report { tunings: vec![Tuning::default(); 100], ..report(1000) };
    report.holes = vec![3, 965];
    for found in &mut report.channels[10..960] {
        *found = Finding { reason: Some(Reason::NotTested), ..Finding::new(found.channel.clone()) };
    }
    let drawn = plot(&report);
    assert!(drawn.contains("950 channels not measured") && drawn.contains("axis is broken"));
    // Of the 50 channels that are left, these are the 4th and the 16th.
    let places = Vec::from_iter(pointers(&drawn).into_iter().map(|(x, _)| x));
    assert!((230..245).contains(&(places[1] - places[0])), "{places:?}");
}

#[test]
fn a_gap_in_the_plan_is_not_left_looking_free() {
    let mut report = report(30);
    assert!(!plot(&report).contains("outside the plan"));
    report.channels.drain(10..15);
    assert!(plot(&report).contains("outside the plan"));
}

#[test]
fn the_table_shows_scores_where_levels_do_not_explain_its_order() {
    let mut report = report(100);
    report.order.scores_db = vec![-0.04, 0.2, 0.9];
    let table = report.to_string();
    assert!(table.contains("quietest first") && !table.contains("Score"), "{table}");

    report.channels[40].level_dbfs = Some(-50.01);
    let table = report.to_string();
    assert!(table.contains("ripple") && !table.contains("To busy"), "{table}");
    assert!(table.contains("+0.3 dB    0.0 ") && table.contains("+0.0 dB    0.2 "), "{table}");

    report.order.counts_distance = true;
    let table = report.to_string();
    assert!(table.contains("near a busy channel") && table.contains("200 kHz"), "{table}");
}

#[test]
fn annotations_replace_their_own_kind_and_keep_all_else() {
    let folder = tempfile::tempdir().unwrap();
    let (data, meta) = (folder.path().join("a_89M_2400k.cs8"), folder.path().join("a.sigmf-meta"));
    std::fs::write(&data, [1, 2, 3, 4, 5, 6]).unwrap();
    let recording = Recording::open(&data, &Options::default()).unwrap().metadata;
    let mut report = Report { recording: Some(recording), ..report(10) };
    // Busy channels that overlap are one run too.
    report.channels[5].channel.high_hz += 50e3;
    let annotate = || written(&report, &meta, |files| &mut files.sigmf);

    let mut document: Value = serde_json::from_str(&annotate().unwrap()).unwrap();
    let annotations = document["annotations"].as_array_mut().unwrap();
    let labels: Vec<_> = annotations.iter().map(|annotation| &annotation["core:label"]).collect();
    assert_eq!(json!(labels), json!(["free", "busy", "busy"]));
    assert_eq!(annotations[0]["core:sample_count"], 3);
    annotations.push(json!({"core:sample_start": 1, "my:note": u64::MAX}));
    document["global"]["my:antenna"] = "dipole".into();
    std::fs::write(&meta, document.to_string()).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&annotate().unwrap()).unwrap(), document);
    assert_eq!(Recording::open(&meta, &Options::default()).unwrap().metadata.center_hz, Some(89e6));

    std::fs::write(&meta, "my notes").unwrap();
    assert!(annotate().unwrap_err().to_string().contains("name a new file"));
    assert_eq!(std::fs::read_to_string(&meta).unwrap(), "my notes");
}

#[test]
fn files_that_cannot_or_must_not_be_written_are_refused_beforehand() {
    let input = tempfile::NamedTempFile::new().unwrap();
    let csv = |path: &Path| Files { workbench: Some(path.to_owned()), ..Files::default() };
    for (files, cause) in [
        (csv(input.path()), "also an input"),
        (csv(&input.path().join("a.csv")), "folder does not exist"),
        (csv(Path::new(".")), "is a folder"),
        (Files { rtl_power: Some("./a.csv".into()), ..csv(Path::new("a.csv")) }, "another output"),
        (Files { sigmf: Some("a.json".into()), ..Files::default() }, ".sigmf-meta"),
    ] {
        assert!(files.check(&[input.path()]).unwrap_err().to_string().contains(cause), "{cause}");
    }
}
