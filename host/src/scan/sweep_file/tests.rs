//! Scans of sweep files whose truth is known.

use super::scan_sweeps;
use crate::channels;
use crate::input::Input;
use crate::report::{Reason, Report, Verdict, Warning};
use crate::scan::{Floor, Options, ScanError};
use crate::units::{decibels, power_ratio};
use rand::prelude::*;
use std::fmt::Write;

const LOW_HZ: f64 = 470e6;
const STEP_HZ: f64 = 25e3;
const NOISE_DB: f64 = -100.0;

/// The bins in a channel of 200 kHz, and in a hop.
const CHANNEL: usize = 8;
const HOP: usize = 80;

/// A band as it is measured.
struct Band<F> {
    bins: usize,
    sweeps: usize,
    /// The readings in each level.
    readings: f64,
    /// From a sweep and a bin to its mean level over the noise, in dB. NaN if it is not measured.
    height_db: F,
}

impl<F: Fn(usize, usize) -> f64> Band<F> {
    fn levels(&self, seed: u64) -> Vec<Vec<f64>> {
        let noise = rand_distr::Gamma::new(self.readings, 1.0 / self.readings).unwrap();
        let mut rng = StdRng::seed_from_u64(seed);
        let mut level =
            |sweep, bin| NOISE_DB + (self.height_db)(sweep, bin) + decibels(rng.sample(noise));
        (0..self.sweeps)
            .map(|sweep| (0..self.bins).map(|bin| level(sweep, bin)).collect())
            .collect()
    }

    /// Its levels lie half a step inside the channels' edges.
    fn columns(&self, seed: u64) -> String {
        let row = |(bin, db): (usize, f64)| {
            format!("{},{db:.1}\n", LOW_HZ + STEP_HZ * (bin as f64 + 0.5))
        };
        self.levels(seed)
            .into_iter()
            .flat_map(|levels| levels.into_iter().enumerate().map(row))
            .collect()
    }

    fn rtl_power(&self, seed: u64, frames: f64) -> String {
        let mut text = String::new();
        for (second, levels) in self.levels(seed).iter().enumerate() {
            for (hop, levels) in levels.chunks(HOP).enumerate() {
                let edge_hz = |bin: usize| LOW_HZ + STEP_HZ * ((hop * HOP + bin) as f64 + 0.5);
                let time =
                    format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
                write!(
                    text,
                    "2024-05-01, {time}, {}, {}, {STEP_HZ:.2}, {frames}",
                    edge_hz(0),
                    edge_hz(levels.len())
                )
                .unwrap();
                levels
                    .iter()
                    .chain(levels.last())
                    .for_each(|db| write!(text, ", {db:.2}").unwrap());
                text.push('\n');
            }
        }
        text
    }
}

fn try_scan(
    text: &str,
    width_hz: f64,
    change: impl FnOnce(&mut Options, &mut channels::Options),
) -> Result<Report, ScanError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let Input::Sweeps(file) = Input::open(file.path(), &Default::default())? else {
        panic!("a recording")
    };
    let (mut options, mut channels) = (Options::default(), channels::Options::default());
    (options.search.holes_wanted, channels.width_hz) = (None, Some(width_hz));
    change(&mut options, &mut channels);
    scan_sweeps(*file, &channels, &options)
}

fn scan(text: &str) -> Report {
    try_scan(text, 200e3, |_, _| {}).unwrap()
}

fn holes(report: &Report) -> Vec<usize> {
    let mut holes = report.holes.clone();
    holes.sort_unstable();
    holes
}

/// Each channel's height: one in eight is free, and the others hold signals of 6 dB SNR and up.
fn congested(seed: u64, channels: usize) -> Vec<f64> {
    let mut rng = StdRng::seed_from_u64(seed);
    let height_db = |_| {
        if rng.random_ratio(1, 8) {
            0.0
        } else {
            decibels(1.0 + power_ratio(rng.random_range(6.0..30.0)))
        }
    };
    (0..channels).map(height_db).collect()
}

#[test]
fn a_congested_band_gives_its_holes_though_each_hop_droops_and_the_floor_slopes() {
    let (mut found, mut free) = (0, 0);
    for seed in 0..8 {
        let heights_db = congested(seed, 200);
        let droop_db = |bin: usize| decibels(1.0 + 4.0 * ((bin % HOP) as f64 / 40.0 - 1.0).powi(8));
        let height_db =
            |_, bin: usize| heights_db[bin / CHANNEL] - droop_db(bin) + bin as f64 / 800.0;
        let band =
            Band { bins: 200 * CHANNEL, sweeps: 1 + seed as usize % 3, readings: 200.0, height_db };
        let report = scan(&band.rtl_power(seed, 200.0));
        assert!(report.holes.iter().all(|&hole| heights_db[hole] == 0.0), "{seed}: {report}");
        assert!(report.warnings.is_empty(), "{seed}: {report}");
        assert_eq!(report.sweep_file.unwrap().error_bound, Some(1e-4));
        (found, free) =
            (found + report.holes.len(), free + heights_db.iter().filter(|&&db| db == 0.0).count());
    }
    assert!(10 * found >= 9 * free, "{found} of {free}");
}

#[test]
fn however_little_the_levels_are_averaged_no_signal_is_named() {
    for (seed, readings) in (0..24).zip([1.0, 2.0, 4.0, 10.0, 30.0, 1000.0].into_iter().cycle()) {
        let heights_db = congested(seed, 100);
        let band = Band {
            bins: 100 * CHANNEL,
            sweeps: 1,
            readings,
            height_db: |_, bin: usize| heights_db[bin / CHANNEL],
        };
        for floor in [Floor::Blind, Floor::Given(NOISE_DB)] {
            let report =
                try_scan(&band.columns(seed), 200e3, |options, _| options.floor = floor).unwrap();
            assert!(report.holes.iter().all(|&hole| heights_db[hole] == 0.0), "{seed}: {report}");
            assert!(
                if readings <= 2.0 {
                    report.holes.is_empty()
                } else {
                    readings < 30.0 || report.is_complete()
                },
                "{seed}: {report}"
            );
            assert!(
                report.to_string().contains("no bound holds")
                    && !report.tests.contains(&crate::report::Test::Sequential)
            );
        }
    }
}

#[test]
fn the_floor_stays_under_holes_that_are_few_and_filled_by_their_neighbours() {
    for seed in 0..6 {
        let heights_db = congested(seed, 200);
        // What a rectangular window leaks falls with the distance.
        let leaked = |bin: usize| {
            let edges =
                (0..200).map(|at| (at, (bin as f64 + 0.5 - (at * CHANNEL + 4) as f64).abs() - 4.0));
            let leak = |(at, beyond): (usize, f64)| {
                power_ratio(heights_db[at]) * 0.05 * (1.0 / beyond - 1.0 / (beyond + 8.0))
            };
            edges.filter(|&(_, beyond)| beyond > 0.0).map(leak).sum::<f64>()
        };
        let height_db =
            |_, bin: usize| decibels(power_ratio(heights_db[bin / CHANNEL]) + leaked(bin));
        let report = scan(
            &Band { bins: 200 * CHANNEL, sweeps: 1, readings: 16.0, height_db }
                .rtl_power(seed, 16.0),
        );
        assert!(report.holes.iter().all(|&hole| heights_db[hole] == 0.0), "{seed}: {report}");
        assert!(report.typed_warnings.contains(&Warning::SweepLeaks), "{seed}: {report}");
    }
}

#[test]
fn sweeps_add_up_to_proof_but_copies_of_one_do_not() {
    let band = |sweeps| Band {
        bins: 100 * CHANNEL,
        sweeps,
        readings: 1.0,
        height_db: |_, bin| if bin < 80 { 20.0 } else { 0.0 },
    };
    let (once, often) = (band(1).columns(1), scan(&band(40).columns(1)));
    assert_eq!(holes(&often), Vec::from_iter(10..100));
    assert!((often.noise_floor_dbfs - NOISE_DB).abs() < 0.3, "{often}");
    assert!(scan(&once).typed_warnings.contains(&Warning::SweepTooNoisy));
    assert!(scan(&once.repeat(40)).holes.is_empty());
}

#[test]
fn a_signal_in_one_sweep_of_thousands_is_seen() {
    let height_db = |sweep, bin| if (sweep, bin / CHANNEL) == (1234, 3) { 7.0 } else { 0.0 };
    let report =
        scan(&Band { bins: HOP, sweeps: 3000, readings: 300.0, height_db }.rtl_power(1, 300.0));
    assert_eq!(holes(&report), [0, 1, 2, 4, 5, 6, 7, 8, 9]);
    assert_eq!(
        (report.channels[3].reason, report.channels[0].watched_s),
        (Some(Reason::Burst), Some(2999.0))
    );
    assert!(
        report.channels[3].dropped_after_s.is_some_and(|time| (1234.0..1400.0).contains(&time))
    );
}

#[test]
fn a_narrow_signal_is_seen_anywhere_in_a_wide_channel() {
    for place in (80..153).step_by(6) {
        let height_db = |_, bin| if (place..place + CHANNEL).contains(&bin) { 7.0 } else { 0.0 };
        let text = Band { bins: 400, sweeps: 1, readings: 100.0, height_db }.columns(1);
        assert_eq!(holes(&try_scan(&text, 2e6, |_, _| {}).unwrap()), [0, 2, 3, 4], "{place}");
    }
}

#[test]
fn a_notch_is_neither_a_hole_nor_the_floor() {
    let height_db = |_, bin: usize| match bin {
        // DC in a signal and in noise, and a null in a signal.
        60 => 0.0,
        260 => -20.0,
        100..140 => decibels(1.0 + 0.5 * (bin as f64 - 120.0).powi(2)).min(25.0),
        ..200 => 25.0,
        _ => 0.0,
    };
    let text = Band { bins: 400, sweeps: 1, readings: 400.0, height_db }.columns(1);
    for floor in [Floor::Blind, Floor::Given(NOISE_DB)] {
        let report = try_scan(&text, STEP_HZ, |options, _| options.floor = floor).unwrap();
        assert_eq!(holes(&report), Vec::from_iter((200..400).filter(|&bin| bin != 260)));
    }
}

#[test]
fn a_file_that_may_lie_inside_one_signal_names_nothing_until_its_floor_is_given() {
    let text = Band { bins: 10, sweeps: 20, readings: 100.0, height_db: |_, _| 0.0 }.columns(1);
    let report = try_scan(&text, 50e3, |_, _| {}).unwrap();
    assert_eq!(
        (&report.holes[..], &report.typed_warnings[..]),
        (&[][..], &[Warning::SweepMayBeOneSignal][..])
    );
    assert_eq!(
        try_scan(&text, 50e3, |options, _| options.floor = Floor::Given(NOISE_DB))
            .unwrap()
            .holes
            .len(),
        5
    );
}

#[test]
fn a_floor_that_is_too_high_is_told_of_though_a_weak_signal_ranks_first() {
    // The one true hole lies beside a station, and the weak signals beyond it are on the floor given.
    let height_db = |_, bin: usize| [30.0, 0.0].get(bin / CHANNEL).copied().unwrap_or(7.0);
    let text = Band { bins: 80, sweeps: 1, readings: 400.0, height_db }.columns(1);
    let report = try_scan(&text, 200e3, |options, _| {
        (options.floor, options.rules.spacing_hz) = (Floor::Given(NOISE_DB + 7.0), 400e3);
        options.search.holes_wanted = Some(1);
    });
    let report = report.unwrap();
    assert!(matches!(report.holes[..], [hole] if hole > 1), "{report}");
    assert_eq!(report.typed_warnings, [Warning::UnderStatedFloor]);
}

#[test]
fn what_was_not_measured_is_never_free() {
    let height_db = |_, bin| if bin == 16 { f64::NAN } else { 0.0 };
    let text = Band { bins: 80, sweeps: 1, readings: 100.0, height_db }.columns(1);
    let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
    lines[43] = format!("{},-140", LOW_HZ + STEP_HZ * 43.5);
    lines.drain(58..61);
    let range = |_: &mut Options, channels: &mut channels::Options| {
        channels.range_hz = Some(LOW_HZ..LOW_HZ + 2.4e6)
    };
    let report = try_scan(&lines.join("\n"), 200e3, range).unwrap();
    assert_eq!(holes(&report), [0, 1, 3, 4, 6, 8, 9]);
    assert!([2, 5, 7, 10, 11].iter().all(|&at| report.channels[at].verdict == Verdict::Undecided));
    assert_eq!(report.typed_warnings, [Warning::SweepLacksChannels]);
}

#[test]
fn channels_that_the_file_cannot_show_are_refused() {
    let text = Band { bins: 80, sweeps: 1, readings: 100.0, height_db: |_, _| 0.0 }.columns(1);
    assert!(matches!(try_scan(&text, 5e3, |_, _| {}), Err(ScanError::StepTooWide { .. })));
    assert!(matches!(
        try_scan(&text, 1e5, |_, it| it.range_hz = Some(1e6..2e6)),
        Err(ScanError::OutsideSweep(_))
    ));
    assert!(matches!(
        try_scan(&text, 1e5, |it, _| it.watch = true),
        Err(ScanError::NeedsSamples(_))
    ));
    assert!(matches!(
        try_scan("470,nan\n471,nan\n472,nan\n", 1e6, |_, _| {}),
        Err(ScanError::NoLevels(_))
    ));
}

#[test]
fn a_hop_may_run_downward() {
    let text = Band { bins: 80, sweeps: 1, readings: 100.0, height_db: |_, _| 0.0 }.columns(1);
    let rows = Vec::from_iter(text.lines().rev()).join("\n");
    assert_eq!(scan(&format!("# Acquisition start: 2024-05-01 12:00:00\n{rows}")).holes.len(), 10);
}
