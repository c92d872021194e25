//! Whole scans of a live board, whose samples the host does not have. Each case is also run on a
//! sensor that lacks the circuit which the case needs, to show that it is that which sees it.

use crate::channels;
use crate::detect::{Reason, Test};
use crate::device::Sensor;
use crate::link::Direct;
use crate::report::{Report, Verdict};
use crate::scan::{Floor, Options, Setup, scan};
use holescan_rtl::Params;
use holescan_rtl::registers::frontend::CAPTURE_SIZE;
use holescan_testbench::signal::{live_board, noise};
use holescan_testbench::{Bus, MemorySource, Model, Sample, Straps};
use num_complex::Complex32;
use rand::prelude::*;
use std::f64::consts::TAU;
use std::io;
use std::time::Duration;

const POINTS: usize = 256;
const NOISE_DBFS: f64 = -36.0;

/// Twelve channels of 16 bins, about DC.
const CHANNELS: usize = 12;
const CHANNEL_SHARE: f64 = 1.0 / 16.0;

fn plain() -> Params {
    Params::new(POINTS, 12).unwrap()
}

/// Noise, plus a signal whose unit is the noise's rms amplitude.
fn air(count: usize, mut signal: impl FnMut(usize) -> Complex32) -> Vec<Sample> {
    let unit = 2048.0 * 10_f32.powf(NOISE_DBFS as f32 / 20.0);
    let add = |(at, hiss): (usize, Sample)| {
        let value = signal(at) * unit;
        Sample { i: hiss.i + value.re.round() as i16, q: hiss.q + value.im.round() as i16 }
    };
    noise(12, NOISE_DBFS, 1).take(count).enumerate().map(add).collect()
}

fn turns(count: f64) -> Complex32 {
    Complex32::cis((TAU * count.fract()) as f32)
}

fn board(params: Params, rate_hz: f64, samples: &[Sample]) -> impl Bus + use<> {
    live_board(params, Straps { sample_rate_hz: rate_hz as u32, real: false }, samples.into())
}

/// A board that says that it has no capture RAM.
struct WithoutCapture<B>(B);

impl<B: Bus> Bus for WithoutCapture<B> {
    fn read(&mut self, address: u32) -> io::Result<u32> {
        if address == CAPTURE_SIZE.address { Ok(0) } else { self.0.read(address) }
    }

    fn write(&mut self, address: u32, word: u32) -> io::Result<()> {
        self.0.write(address, word)
    }
}

fn scanned(params: Params, rate_hz: f64, samples: &[Sample], options: &Options) -> Report {
    scanned_on(board(params, rate_hz, samples), options)
}

fn scanned_on(board: impl Bus + 'static, options: &Options) -> Report {
    let sensor = Sensor::open(Box::new(Direct(board))).unwrap();
    let rate_hz = sensor.info().sample_rate_hz;
    let (width_hz, half) = (rate_hz * CHANNEL_SHARE, CHANNELS as f64 / 2.0);
    let range_hz = Some(-half * width_hz..half * width_hz);
    let plan = channels::Options { range_hz, width_hz: Some(width_hz), ..Default::default() };
    let mut options = Options { signal_width_hz: Some(width_hz), ..options.clone() };
    options.search.holes_wanted = None;
    scan(Setup::board(sensor, "test", None, &plan).unwrap(), &options, &mut |_| Ok(())).unwrap()
}

/// The channels that fail for a reason.
fn failing(report: &Report, reason: Reason) -> Vec<usize> {
    let planned = report.channels.iter().filter(|it| it.verdict != Verdict::Reference);
    planned.enumerate().filter(|(_, it)| it.reason == Some(reason)).map(|(at, _)| at).collect()
}

/// A watch of 4000 frames against the true floor, with a tone for some frames on the edge between
/// channels 8 and 9. Its power is so many times the noise of one bin.
fn with_edge_burst(params: Params, frames: usize, power: f32) -> Report {
    let burst = 2000 * POINTS..(2000 + frames) * POINTS;
    let amplitude = |at| if burst.contains(&at) { (power / POINTS as f32).sqrt() } else { 0.0 };
    let samples = air(4200 * POINTS, |at| turns(3.0 * CHANNEL_SHARE * at as f64) * amplitude(at));
    let floor = Floor::Given(NOISE_DBFS + crate::units::decibels(CHANNEL_SHARE));
    let dwell = Some(Duration::from_secs_f64(4000.0 * POINTS as f64 / 1e6));
    scanned(params, 1e6, &samples, &Options { floor, dwell, ..Options::default() })
}

#[test]
fn a_short_burst_on_an_edge_shows_in_the_peak_and_a_weaker_one_in_the_squares() {
    for (frames, power) in [(2, 300.0), (30, 20.0)] {
        let report = with_edge_burst(plain().with_moments(true), frames, power);
        assert_eq!(failing(&report, Reason::Edge), [8, 9], "{report}");
        assert_eq!(report.holes.len(), CHANNELS - 2, "{report}");
        assert!(report.tests.contains(&Test::EdgeBurst));

        let report = with_edge_burst(plain(), frames, power);
        assert_eq!(report.holes.len(), CHANNELS, "{report}");
        assert!(!report.tests.contains(&Test::EdgeBurst));
    }
}

#[test]
fn a_strong_neighbour_that_comes_and_goes_costs_only_its_own_channel() {
    // Tones fill channel 8 to its edges, 35 dB over the noise, for 100 frames in each 400.
    let (mut rng, period) = (StdRng::seed_from_u64(2), 64 * POINTS);
    let lines = Vec::from_iter((0..period / 16).map(|_| rng.random::<f64>()));
    let mut wave = vec![Complex32::ZERO; period];
    let amplitude = (3000.0 / period as f32).sqrt();
    lines
        .iter()
        .enumerate()
        .for_each(|(at, &phase)| wave[period / 8 + at] = turns(phase) * amplitude);
    crate::spectrum::fft::inverse(&mut wave);
    let envelope =
        |at: usize| (4.0 * (turns(at as f64 / (400 * POINTS) as f64).im - 0.6)).clamp(0.0, 1.0);
    let samples = air(4000 * POINTS, |at| wave[at % period] * envelope(at));
    let options = Options { dwell: Some(Duration::from_millis(900)), ..Options::default() };
    let report = scanned(plain().with_moments(true), 1e6, &samples, &options);
    assert_eq!(report.holes.len(), CHANNELS - 1, "{report}");
}

#[test]
fn a_burst_during_the_survey_shows_in_the_peak() {
    // One frame of the survey, in the middle of channel 3: too brief for the mean of its block.
    let amplitude =
        |at| if (at + POINTS / 2) / POINTS == 30 { (190.0 / POINTS as f32).sqrt() } else { 0.0 };
    let samples = air(400 * POINTS, |at| turns(-2.5 * CHANNEL_SHARE * at as f64) * amplitude(at));
    let report = scanned(plain().with_moments(true), 1e6, &samples, &Options::default());
    assert_eq!((failing(&report, Reason::Burst), report.holes.len()), (vec![3], CHANNELS - 1));
    assert_eq!(scanned(plain(), 1e6, &samples, &Options::default()).holes.len(), CHANNELS);
}

#[test]
fn an_empty_band_passes_every_test_of_its_floor() {
    let params = plain().with_moments(true).with_zoom(true);
    let report = scanned(params, 16e6, &air(1 << 20, |_| Complex32::ZERO), &Options::default());
    assert_eq!(report.holes.len(), CHANNELS, "{report}");
    assert!(report.tests.contains(&Test::FloorIsNoise));
}

#[test]
fn a_band_full_of_fm_is_refused_by_its_kurtosis() {
    // A station at 10 dB in every four bins. Together their envelope is as unsteady as noise.
    let mut rng = StdRng::seed_from_u64(3);
    let mut stations =
        Vec::from_iter((0..POINTS / 4).map(|_| (rng.random::<f64>(), rng.random::<f64>())));
    let samples = air(1 << 15, |at| {
        let swing = |tone: f64| {
            (2.0 * (TAU * at as f64 * (1.0 + tone) / 700.0).sin() + 0.5) / POINTS as f64
        };
        let each = stations.iter_mut().enumerate().map(|(station, (phase, tone))| {
            *phase += (4 * station + 1) as f64 / POINTS as f64 + swing(*tone) / 2.0;
            turns(*phase)
        });
        each.sum::<Complex32>() * (40.0 / POINTS as f32).sqrt()
    });
    let scan =
        |params| scanned_on(WithoutCapture(board(params, 1e6, &samples)), &Options::default());
    let report = scan(plain().with_moments(true));
    assert!(report.holes.is_empty() && !failing(&report, Reason::NotNoise).is_empty(), "{report}");
    assert!(!scan(plain()).holes.is_empty());
}

/// A band that one OFDM signal fills at 10 dB. Its symbols end with a sixteenth of themselves.
fn ofdm(symbol: usize) -> Vec<Sample> {
    let (mut hiss, mut wave) = (noise(12, -20.0, 4), Vec::new());
    while wave.len() < 1 << 20 {
        let start = wave.len();
        wave.extend(hiss.by_ref().take(symbol));
        wave.extend_from_within(start..start + symbol / 16);
    }
    air(wave.len(), |at| Complex32::new(wave[at].i.into(), wave[at].q.into()) / 65.0)
}

#[test]
fn a_band_full_of_television_is_refused_by_its_echo_behind_the_down_converter() {
    // The symbols last a millisecond, as long as all that the capture RAM holds of the whole band.
    let (samples, params) = (ofdm(16_000), plain().with_moments(true));
    let report = scanned(params.with_zoom(true), 16e6, &samples, &Options::default());
    assert!(report.holes.is_empty() && !failing(&report, Reason::NotNoise).is_empty(), "{report}");
    assert_eq!(scanned(params, 16e6, &samples, &Options::default()).holes.len(), CHANNELS);
}

#[test]
fn a_sensor_as_released_refuses_short_symbols_by_its_raw_captures() {
    let report = scanned(plain(), 1e6, &ofdm(512), &Options::default());
    assert!(report.holes.is_empty() && report.tests.contains(&Test::FloorIsNoise), "{report}");
}

#[test]
fn a_recording_goes_on_from_where_it_was_after_a_close_up() {
    // The burst is in channel 3, from frame 200 of 400.
    let amplitude = |at: usize| if (200..210).contains(&(at / POINTS)) { 1.0 } else { 0.0 };
    let samples = air(400 * POINTS, |at| turns(-2.5 * CHANNEL_SHARE * at as f64) * amplitude(at));
    let straps = Straps { sample_rate_hz: 16_000_000, real: false };
    let params = plain().with_moments(true).with_zoom(true);
    let board = Model::new(params, Box::new(MemorySource::new(samples)), straps);
    let report = scanned_on(board, &Options::default());
    assert_eq!((report.looks, report.holes.len()), (400 - 3, CHANNELS - 1), "{report}");
    let dropped_s = report.channels.iter().find_map(|it| it.dropped_after_s).unwrap();
    assert!((200.0..270.0).contains(&(dropped_s * 16e6 / POINTS as f64)), "{dropped_s}");
}
