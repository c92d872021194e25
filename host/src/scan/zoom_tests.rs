//! Whole scans through the down-converter.

use crate::channels;
use crate::device::Sensor;
use crate::input::{self, Recording};
use crate::link::{Direct, Serial};
use crate::procedure::Procedure;
use crate::report::{Change, Report, Warning};
use crate::scan::{Backend, Floor, Notice, Options, Setup, calibrate, scan};
use holescan_rtl::Params;
use holescan_testbench::signal::{HfBand, Signal, Synthesizer, tone};
use holescan_testbench::sim::{Cable, Simulator, VirtualBoard};
use holescan_testbench::{Sample, Source, Straps};
use std::ops::Range;
use std::time::Duration;
use tempfile::TempDir;

fn plan(range_hz: Range<f64>, width_hz: f64) -> channels::Options {
    channels::Options { range_hz: Some(range_hz), width_hz: Some(width_hz), ..Default::default() }
}

fn wanting(holes: Option<usize>, floor: Floor) -> Options {
    let mut options = Options { floor, ..Options::default() };
    options.search.holes_wanted = holes;
    options
}

fn run(setup: Setup, options: &Options) -> Report {
    scan(setup, options, &mut |_| Ok(())).unwrap()
}

fn holes(report: &Report) -> Vec<Range<f64>> {
    let mut holes = Vec::from_iter(report.named_holes().map(|hole| hole.channel.range_hz()));
    holes.sort_by(|a, b| a.start.total_cmp(&b.start));
    holes
}

fn board(
    params: Params,
    samples: &std::sync::Arc<[Sample]>,
    plan: &channels::Options,
) -> crate::Result<Setup> {
    let sensor = Sensor::open(Box::new(Direct(HfBand::board(params, samples.clone()))))?;
    Setup::board(sensor, "test", None, plan)
}

#[test]
fn a_board_finds_the_holes_of_an_hf_band_beside_carriers_that_are_placed_to_alias() {
    let (params, plan) = (Params::new(1024, 12).unwrap(), plan(7e6..7.3e6, 3e3));
    let band = HfBand::new(7e6..7.3e6, 1);
    let truth = band.holes();
    // Each filter has one carrier that it alone keeps off a hole. The last is two channels from one.
    let middle_hz = |at: usize| truth[at % truth.len()].start + 1.5e3;
    let aliases_hz =
        (1..=7).map(|filter| middle_hz(filter) + HfBand::RATE_HZ / f64::from(1 << filter));
    let folded_hz = aliases_hz.map(|hz| hz.min(HfBand::RATE_HZ - hz));
    let band = band.with_carriers(folded_hz.chain([middle_hz(0) + 6e3]).collect());
    let (samples, truth) = (band.samples(1 << 23), band.holes());

    for floor in [Floor::Given(HfBand::floor_dbfs()), Floor::Blind] {
        let report = run(
            board(params.with_zoom(true).with_moments(true), &samples, &plan).unwrap(),
            &wanting(None, floor),
        );
        assert_eq!(holes(&report), truth, "{report}");
        assert_eq!((report.sample_rate_hz, report.retunes), (HfBand::RATE_HZ / 128.0, 0));
        assert!((report.noise_floor_dbfs - HfBand::floor_dbfs()).abs() < 1.0, "{report}");
    }
    let refusal = board(params, &samples, &plan).err().expect("it has no down-converter");
    assert!(refusal.to_string().contains("too narrow"), "{refusal}");
    let beyond = board(params.with_zoom(true), &samples, &self::plan(31e6..32e6, 3e3)).err();
    assert!(beyond.is_some_and(|it| it.to_string().contains("outside the band received")));
}

#[test]
fn a_signal_that_outgrows_the_gain_leaves_no_hole_named_and_says_so() {
    let (params, plan) = (Params::new(256, 12).unwrap().with_zoom(true), plan(5e6..6e6, 100e3));
    let quiet = HfBand::new(0.0..0.0, 1).samples(1 << 18);
    let options = wanting(None, Floor::Given(HfBand::floor_dbfs() + 15.2));
    let options = Options { dwell: Some(Duration::from_millis(3)), ..options };
    assert_eq!(run(board(params, &quiet, &plan).unwrap(), &options).holes.len(), 10);

    // It comes on after the overview, and is strong enough to clip only after the gain.
    let carrier = tone(12, 5.55e6 / HfBand::RATE_HZ, -8.0).enumerate();
    let loud = quiet.iter().zip(carrier).map(|(it, (at, carrier))| Sample {
        i: it.i + if at > 1 << 17 { carrier.i } else { 0 },
        q: 0,
    });
    let report = run(board(params, &loud.collect(), &plan).unwrap(), &options);
    assert!(
        report.holes.is_empty() && report.typed_warnings.contains(&Warning::ZoomClipped),
        "{report}"
    );
}

/// The recordings' rate, and the width of their channels: two bins of 64 would be twice as wide.
const RATE_HZ: f64 = 1e6;
const WIDTH_HZ: f64 = 10e3;

/// Twenty channels, which take five tunings.
const RANGE_HZ: Range<f64> = 100e3..300e3;

fn channel(number: u32) -> Range<f64> {
    let edge_hz = |number| RANGE_HZ.start + f64::from(number) * WIDTH_HZ;
    edge_hz(number)..edge_hz(number + 1)
}

/// A recording of some signals, to which `extra` adds.
struct Taped(TempDir);

impl Taped {
    const SAMPLES: usize = 300_000;

    fn new(signals: Vec<Signal>, mut extra: impl FnMut(usize) -> Sample) -> Self {
        let mut band = Synthesizer::new(&Params::new(1024, 12).unwrap(), 0.0, RATE_HZ, signals, 1);
        let (mut samples, mut filled) = (vec![Sample::default(); Self::SAMPLES], 0);
        while filled < samples.len() {
            filled += band.read(&mut samples[filled..]).unwrap();
        }
        let sums = samples.iter().enumerate().map(|(at, it)| (it, extra(at)));
        let bytes = sums.flat_map(|(a, b)| [a.i + b.i, a.q + b.q]).flat_map(i16::to_le_bytes);
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("band.cs16"), Vec::from_iter(bytes)).unwrap();
        Self(folder)
    }

    /// Every third channel is busy, and channel 13 too for 5 ms, two thirds of the way through.
    fn with_a_late_burst() -> Self {
        let busy = (0..20).step_by(3).map(|number| Signal::new(channel(number), 15.0));
        let mut burst = tone(12, (channel(13).start + WIDTH_HZ / 2.0) / RATE_HZ, -20.0);
        Self::new(busy.collect(), |at| match at {
            200_000..205_000 => burst.next().unwrap(),
            _ => Sample::default(),
        })
    }

    fn open(&self, options: input::Options) -> Recording {
        let options = input::Options { sample_rate_hz: Some(RATE_HZ), ..options };
        Recording::open(self.0.path().join("band.cs16"), &options).unwrap()
    }

    fn setup(&self, backend: &Backend) -> Setup {
        Setup::recording(self.open(Default::default()), &plan(RANGE_HZ, WIDTH_HZ), backend).unwrap()
    }
}

fn coarse() -> Backend {
    Backend { points: Some(64), ..Backend::default() }
}

fn quiet_throughout() -> Vec<Range<f64>> {
    (0..20).filter(|number| number % 3 != 0 && *number != 13).map(channel).collect()
}

#[test]
fn every_tuning_hears_all_of_a_recording_and_gives_the_levels_of_a_fine_fft() {
    let taped = Taped::with_a_late_burst();
    let fine = run(taped.setup(&Backend::default()), &wanting(None, Floor::Blind));
    for floor in [Floor::Blind, Floor::Given(fine.noise_floor_dbfs)] {
        let zoomed = run(taped.setup(&Backend { verify: true, ..coarse() }), &wanting(None, floor));
        assert!(zoomed.verified && zoomed.tunings.len() > 2);
        assert_eq!(holes(&zoomed), quiet_throughout(), "{zoomed}");
        // The burst's tuning has a lower gain than the others.
        for (a, b) in
            zoomed.planned().zip(fine.planned()).filter(|it| it.0.channel.range_hz() != channel(13))
        {
            assert!((a.level_dbfs.unwrap() - b.level_dbfs.unwrap()).abs() < 1.0, "{a:?} {b:?}");
        }
    }
}

#[test]
fn a_blind_zoom_into_one_wide_signal_names_nothing() {
    let taped = Taped::new(vec![Signal::new(20e3..380e3, 12.0)], |_| Sample::default());
    let report = run(taped.setup(&coarse()), &wanting(None, Floor::Blind));
    assert!(report.holes.is_empty(), "{report}");
}

#[test]
fn in_a_watch_the_tunings_of_a_recording_take_turns_until_it_ends() {
    let taped = Taped::with_a_late_burst();
    let floor_dbfs = run(taped.setup(&Backend::default()), &Options::default()).noise_floor_dbfs;
    let options = Options { watch: true, ..wanting(Some(4), Floor::Given(floor_dbfs)) };
    let mut found = Vec::new();
    let report =
        scan(taped.setup(&Backend { verify: true, ..coarse() }), &options, &mut |notice| {
            if let Notice::Event(event) = notice
                && event.change == Change::Found
            {
                found.push(event.channel.range_hz());
            }
            Ok(())
        });
    assert!(report.unwrap().air_time_s < Taped::SAMPLES as f64 / RATE_HZ);
    assert!(
        found.len() == 4 && found.iter().all(|it| quiet_throughout().contains(it)),
        "{found:?}"
    );
}

#[test]
fn every_procedure_zooms_with_and_without_a_tuner_ahead() {
    let backend = Backend { points: Some(128), verify: true, ..Backend::default() };
    for (range_hz, rate_hz) in [(88e6..108e6, 24e6), (88e6..108e6, 12e6)] {
        let plan = plan(range_hz, 200e3);
        let setup = || Setup::built_in(1, None, Some(rate_hz), &plan, &backend).unwrap();
        for &procedure in Procedure::ALL {
            let mut options = wanting(Some(2), Floor::Automatic);
            options.search.procedure = procedure;
            let report = run(setup(), &options);
            assert!(report.is_complete() && report.sample_rate_hz < rate_hz, "{report}");
            assert!(report.named_holes().all(|hole| hole.truly_free == Some(true)), "{report}");
        }
    }
}

#[test]
fn a_calibration_serves_a_zoomed_scan() {
    let noise = Taped::new(Vec::new(), |_| Sample::default());
    let calibration = calibrate(noise.setup(&coarse()), None, &mut |_| Ok(())).unwrap();
    let report = run(noise.setup(&coarse()), &wanting(None, Floor::Calibrated(calibration)));
    assert_eq!(report.holes.len(), 20, "{report}");
}

#[test]
#[ignore = "needs verilator"]
fn the_rtl_equals_the_model_through_a_scans_retunes() {
    let backend = Backend { rtl: Some(Simulator::default()), verify: true, ..coarse() };
    let setup = Setup::built_in(1, None, None, &plan(88e6..108e6, 200e3), &backend).unwrap();
    let report = run(setup, &wanting(Some(2), Floor::Automatic));
    assert!(report.verified && report.is_complete() && report.retunes > 2, "{report}");
}

#[test]
#[ignore = "needs verilator"]
fn a_board_equals_the_model_on_its_own_samples_on_injected_ones_and_on_its_pattern() {
    let (taped, params) =
        (Taped::with_a_late_burst(), Params::new(64, 12).unwrap().with_zoom(true));
    let floor_dbfs = run(taped.setup(&Backend::default()), &Options::default()).noise_floor_dbfs;
    let start = || {
        let duration = Some(Duration::from_millis(12));
        taped.open(input::Options { duration, sample_bits: Some(12), ..Default::default() })
    };
    let sensor = |live: bool| {
        let straps = Straps { sample_rate_hz: RATE_HZ as u32, real: false };
        let board =
            VirtualBoard::new(params, start().source, straps, Simulator::default()).unwrap();
        let cable = Cable::new(if live { board.live() } else { board });
        Sensor::open(Box::new(Serial::open(cable, "the virtual board", 250_000).unwrap())).unwrap()
    };
    let plan = plan(channel(0).start..channel(8).end, WIDTH_HZ);
    let options = wanting(None, Floor::Given(floor_dbfs));
    let replay = |sensor| Setup::replay(sensor, "test", start(), &plan, true).unwrap();
    // So many samples would take the virtual board's UART a minute, so the model takes those.
    let injected = Direct(HfBand::board(params, [Sample::default()].into()));
    for sensor in [sensor(false), Sensor::open(Box::new(injected)).unwrap()] {
        let report = run(replay(sensor), &options);
        assert!(report.verified && report.retunes > 1, "{report}");
        assert_eq!(holes(&report), [1, 2, 4, 5, 7, 8].map(channel), "{report}");
    }
    let refusal = scan(replay(sensor(false)), &Options { watch: true, ..options }, &mut |_| Ok(()));
    assert!(refusal.is_err_and(|it| it.to_string().contains("rewinds its recording")));
    Setup::board(sensor(true).tried_against_model().unwrap(), "test", None, &plan).unwrap();
}
