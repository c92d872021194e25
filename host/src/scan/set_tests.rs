//! Sweeps of channels that overlap or span tunings, and for sets that obey rules.

use super::sweep_tests::{RATE_HZ, START_HZ, run, wanting};
use crate::channels;
use crate::procedure::Procedure;
use crate::report::{Change, Reason, Report, Verdict};
use crate::scan::{Backend, Floor, Notice, Options, Setup, calibrate, scan};
use crate::select::Profile;
use crate::source::Origin;
use crate::tuner::SimulatedTuner;
use holescan_rtl::Params;
use holescan_testbench::signal::{Receiver, Signal};
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Within 1 dB of the receiver's floor in 200 kHz.
const FLOOR: Floor = Floor::Given(-50.0);

/// A signal between so many kHz above the start.
fn signal(low_khz: f64, high_khz: f64, snr_db: f64) -> Signal {
    Signal::new(START_HZ + low_khz * 1e3..START_HZ + high_khz * 1e3, snr_db)
}

fn plan(span_khz: f64, width_khz: f64, step_khz: f64) -> channels::Options {
    channels::Options {
        range_hz: Some(START_HZ..START_HZ + span_khz * 1e3),
        width_hz: Some(width_khz * 1e3),
        step_hz: Some(step_khz * 1e3),
        ..Default::default()
    }
}

/// A sweep of whatever is on the air. Without samples the host learns only sums, as from a board.
fn setup(air: &Arc<Mutex<Vec<Signal>>>, plan: &channels::Options, has_samples: bool) -> Setup {
    let (air, params) = (air.clone(), Params::new(256, 12).unwrap());
    let antenna = move |_: Range<f64>| air.lock().unwrap().clone();
    let receiver = Receiver::new(&params, START_HZ, RATE_HZ, antenna, 1);
    let tuner = SimulatedTuner::new(receiver, SimulatedTuner::SETTLING_TIME);
    let source = Box::new(tuner.clone());
    let (sensor, tape) = match has_samples {
        true => Backend::default().sensor(params, source, RATE_HZ, false).unwrap(),
        false => (crate::device::Sensor::model(params, source, RATE_HZ, false).unwrap(), None),
    };
    let plan = channels::Plan::new(0.0..1.0, plan).unwrap();
    Setup::with_tuner(sensor, Box::new(tuner), plan, Origin { tape, ..Origin::default() }).unwrap()
}

fn steady(signals: &[Signal], plan: &channels::Options, has_samples: bool) -> Setup {
    setup(&Arc::new(Mutex::new(signals.to_vec())), plan, has_samples)
}

fn khz(hz: f64) -> i64 {
    ((hz - START_HZ) / 1e3).round() as i64
}

/// The lower edges of the channels that are free.
fn free_khz(report: &Report) -> Vec<i64> {
    let free = report.channels.iter().filter(|found| found.verdict == Verdict::Free);
    free.map(|found| khz(found.channel.low_hz)).collect()
}

fn digital(holes: Option<usize>, floor: Floor) -> Options {
    Options { rules: Profile::named("digital").unwrap().rules(), ..wanting(holes, floor) }
}

fn assert_obeys_digital(centres_khz: &[i64]) {
    for (a, b) in centres_khz.iter().flat_map(|a| centres_khz.iter().map(move |b| (a, b))) {
        let mut others = centres_khz.iter().filter(|&c| c != a && c != b);
        assert!(a == b || (a - b).abs() >= 350 && others.all(|c| (2 * a - b - c).abs() >= 75));
    }
}

fn centres_khz(report: &Report) -> Vec<i64> {
    report.named_holes().map(|hole| khz(hole.channel.center_hz())).collect()
}

#[test]
fn channels_that_overlap_find_a_gap_that_lies_off_the_raster() {
    // The second gap lies over the first tuning's centre.
    let signals =
        [signal(-500.0, 325.0, 20.0), signal(525.0, 875.0, 9.0), signal(1175.0, 5e3, 15.0)];
    let gaps = [325, 875, 900, 925, 950, 975];
    let plan = plan(4e3, 200.0, 25.0);
    let calibration = calibrate(steady(&[], &plan, true), None, &mut |_| Ok(())).unwrap();
    for floor in [FLOOR, Floor::Calibrated(calibration)] {
        for &procedure in Procedure::ALL {
            let mut options = wanting(None, floor.clone());
            options.search.procedure = procedure;
            let report = run(steady(&signals, &plan, true), &options);
            assert_eq!((free_khz(&report), report.holes.len()), (gaps.to_vec(), 2), "{report}");
            let is_in_middle = |khz: &i64| (1000..=1050).contains(khz);
            assert!(centres_khz(&report).iter().any(is_in_middle), "{report}");
        }
    }
    let on_board = free_khz(&run(steady(&signals, &plan, false), &wanting(None, FLOOR)));
    assert!(
        on_board.contains(&925) && on_board.iter().all(|low| gaps.contains(low)),
        "{on_board:?}"
    );
}

#[test]
fn a_channel_that_reaches_a_step_into_the_weakest_signal_is_not_free() {
    for seed in 1..=4 {
        let plan = channels::Options { step_hz: Some(25e3), ..Default::default() };
        let setup = Setup::built_in(seed, None, None, &plan, &Backend::default()).unwrap();
        let report = run(setup, &wanting(None, Floor::Automatic));
        let mut free = report.channels.iter().filter(|found| found.verdict == Verdict::Free);
        assert!(report.holes.len() == 5 && free.all(|it| it.truly_free == Some(true)), "{report}");
    }
}

#[test]
fn such_a_channel_is_not_free_when_it_is_the_only_one_asked_about() {
    let is_free = |low_khz: f64| {
        let range_hz = Some(signal(low_khz, low_khz + 200.0, 0.0).range_hz);
        let plan = channels::Options { range_hz, ..plan(200.0, 200.0, 25.0) };
        let air = [signal(0.0, 400.0, 6.0), signal(600.0, 1000.0, 6.0)];
        let options = Options { dwell: Some(Duration::from_millis(50)), ..wanting(None, FLOOR) };
        !run(steady(&air, &plan, true), &options).holes.is_empty()
    };
    assert_eq!([375.0, 400.0, 425.0].map(is_free), [false, true, false]);
}

#[test]
fn one_silent_microphone_anywhere_makes_a_wide_channel_busy() {
    let plan = plan(9e3, 3e3, 3e3);
    // The floor that is given is that of a whole channel.
    let options = wanting(None, Floor::Given(-38.2));
    for has_samples in [true, false] {
        // These fall on the centres and the edges of tunings, among other places.
        for at_khz in (3200..4700).step_by(200).map(f64::from) {
            // A bare carrier, 8 dB over the noise in 200 kHz.
            let carrier = signal(at_khz - 1.0, at_khz + 1.0, 28.0);
            let report = run(steady(&[carrier], &plan, has_samples), &options);
            assert_eq!(free_khz(&report), [0, 6000], "{at_khz}: {report}");
            assert_eq!(report.channels[1].verdict, Verdict::Busy, "{at_khz}: {report}");
        }
    }
}

#[test]
fn the_rest_of_a_wide_channel_is_not_visited_once_it_is_busy() {
    let report = run(
        steady(&[signal(0.0, 16e3, 20.0)], &plan(32e3, 8e3, 8e3), true),
        &wanting(Some(1), Floor::Given(-34.0)),
    );
    assert_eq!(centres_khz(&report), [20_000]);
    let visits = |range_khz: Range<i64>| {
        let within = report.tunings.iter().filter(|it| range_khz.contains(&khz(it.low_hz)));
        within.map(|tuning| tuning.visits).sum::<u64>()
    };
    assert!(visits(0..14_000) <= 2 && visits(24_000..32_000) == 0, "{:?}", report.tunings);
    assert_eq!(report.channels[3].reason, Some(Reason::NotTested));
}

#[test]
fn a_sweep_stops_as_soon_as_it_has_a_set() {
    let signals = [signal(1e3, 5e3, 20.0), signal(6e3, 6.2e3, 12.0)];
    for has_samples in [true, false] {
        let mut options = digital(Some(8), FLOOR);
        options.rules.kept_hz.push(START_HZ + 6.1e6);
        let report = run(steady(&signals, &plan(60e3, 200.0, 25.0), has_samples), &options);
        assert!(report.is_complete() && report.retunes <= 8, "{report}");
        let mut ranges_hz = report.named_holes().map(|hole| hole.channel.range_hz());
        assert!(ranges_hz.all(|hz| !signals.iter().any(|signal| signal.overlaps(&hz))), "{report}");
        assert_obeys_digital(&[centres_khz(&report), vec![6100]].concat());
    }
}

#[test]
fn a_watch_replaces_a_lost_frequency_and_moves_no_other() {
    let air = Arc::new(Mutex::new(Vec::new()));
    let duration = Some(Duration::from_millis(700));
    let options = Options { watch: true, duration, ..digital(Some(8), FLOOR) };
    let mut events = Vec::new();
    let listener = &mut |notice| {
        if let Notice::Event(event) = notice {
            if events.is_empty() {
                air.lock().unwrap().push(Signal::new(event.channel.range_hz(), 15.0));
            }
            events.push((event.change, khz(event.channel.center_hz())));
        }
        Ok(())
    };
    let report = scan(setup(&air, &plan(20e3, 200.0, 25.0), true), &options, listener).unwrap();
    let changes = Vec::from_iter(events.iter().map(|&(change, _)| change));
    assert_eq!(changes, [&[Change::Found; 8][..], &[Change::Lost, Change::Found]].concat());
    assert_eq!(events[8].1, events[0].1);
    let stayed_and_new = events[1..8].iter().chain(&events[9..]).map(|&(_, khz)| khz);
    assert_eq!(BTreeSet::from_iter(centres_khz(&report)), BTreeSet::from_iter(stayed_and_new));
    assert!(report.order.scores_db.len() == 8 && report.order.scores_db.is_sorted());
    assert_obeys_digital(&centres_khz(&report));
}
