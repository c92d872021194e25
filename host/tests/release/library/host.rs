//! The documented items of `holescan`. Made by scripts/list_api.py.

use holescan::*;
use holescan_rtl as rtl;
use holescan_testbench as testbench;
use std::fmt::Debug;
use std::fmt::Display;
use std::io::Read;
use std::ops::ControlFlow;
use std::ops::Range;
use std::ops::RangeInclusive;
use std::path::Path;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use std::time::SystemTime;
use super::*;

fields! { all Error::Setting; 0: String }
fields! { all Error::Input; 0: String }
fields! { all Error::Device; 0: String }
fields! { all Error::Mismatch; 0: String }
fields! { all Error::Io; action: String, source: std::io::Error }
variants! { some Error; Setting(..), Input(..), Device(..), Mismatch(..), Io { .. } }
traits! { Error; Debug, Display, From<rtl::ParamsError>, From<rtl::board::BuildError>, Send, Sync,
    Unpin, std::error::Error }
functions! { Error;
    fn io(action: impl Into<String>) -> impl FnOnce(std::io::Error) -> It;
}

const _: fn(Result<Outside>) -> std::result::Result<Outside, Error> = |it| it;

fields! { some channels::Channel; low_hz: f64, high_hz: f64, name: Option<String> }
traits! { channels::Channel; Auto, Clone, Debug, Default, Display, PartialEq, serde::Serialize }
functions! { channels::Channel;
    fn new(range_hz: Range<f64>) -> It;
    fn center_hz(it: &It) -> f64;
    fn width_hz(it: &It) -> f64;
    fn overlaps(it: &It, range_hz: &Range<f64>) -> bool;
    fn lies_within(it: &It, range_hz: &Range<f64>) -> bool;
}

fields! { some channels::Options; width_hz: Option<f64>, range_hz: Option<Range<f64>>,
    excluded_hz: Vec<Range<f64>>, list: Option<PathBuf> }
traits! { channels::Options; Auto, Clone, Debug, Default }

fields! { some channels::Plan; channels: Vec<channels::Channel>, assumptions: Vec<String> }
traits! { channels::Plan; Auto, Clone, Debug, PartialEq }
functions! { channels::Plan;
    fn new(usable_hz: Range<f64>, options: &channels::Options) -> Result<It>;
    fn span_hz(it: &It) -> Range<f64>;
}

traits! { device::DeviceBand; Unpin, procedure::Band }
functions! { device::DeviceBand;
    fn new(sensor: device::Sensor, layouts: Vec<device::Layout>, tuner: Option<Box<dyn tuner::Tuner>>, gamma: f64) -> It;
    fn set_floors(it: &mut It, tuning: usize, floors: &[Option<f64>]);
}

fields! { some device::Info; params: rtl::Params, sample_rate_hz: f64, real: bool, paced: bool }
traits! { device::Info; Auto, Clone, Copy, Debug, PartialEq }

traits! { device::Layout; Auto, Clone, Debug, PartialEq }
functions! { device::Layout;
    fn points_for(channels: &[channels::Channel], rate_hz: f64) -> usize;
    fn new(info: &device::Info, center_hz: f64, channels: &[channels::Channel]) -> Result<It>;
}

traits! { device::Sensor; Unpin }
functions! { device::Sensor;
    fn built_wiring(it: &mut It) -> Result<rtl::registers::frontend::Wiring>;
    fn with_wiring(it: It, wiring: rtl::registers::frontend::Wiring) -> Result<It>;
    fn open(link: Box<dyn link::Link>) -> Result<It>;
    fn model(params: rtl::Params, source: Box<dyn testbench::Source>, rate_hz: f64, real: bool) -> Result<It>;
    fn info(it: &It) -> &device::Info;
    fn with_rate(it: It, rate_hz: f64) -> It;
    fn with_stop_flag(it: It, stop: &'static AtomicBool) -> It;
    fn tried_against_model(it: It) -> Result<It>;
}

traits! { figures::Figure; Auto, Clone, Debug }
functions! { figures::Figure;
    fn draw(it: &It, path: &Path) -> Result<()>;
    fn write_csv(it: &It, path: &Path) -> Result<()>;
}

variants! { some figures::Subject; Reliability, Agility, Detectability, Quickest, Survivors }
traits! { figures::Subject; Auto, Clone, Copy, Debug, Eq, PartialEq, clap::ValueEnum }
constants! { figures::Subject: &[It]; ALL }
functions! { figures::Subject;
    fn name(it: It) -> &'static str;
    fn work_out(it: It, trials: u64, seed: u64) -> Result<figures::Figure>;
}

fields! { some input::Counts; samples: u64, clipped: u64, overdriven: u64, non_finite: u64,
    blank: u64, gaps: Vec<Range<u64>>, partial_sample: bool, cut_short: bool }
traits! { input::Counts; Auto, Clone, Debug, Default, Eq, PartialEq }
functions! { input::Counts;
    fn warnings(it: &It, sample_rate_hz: f64) -> Vec<String>;
}

fields! { some input::Metadata; name: String, format: input::SampleFormat, sample_rate_hz: f64,
    center_hz: Option<f64>, first_sample: u64, samples: Option<u64>, start_time: Option<SystemTime>,
    rewinds: bool, sample_bits: u32, gain: f64, assumptions: Vec<String> }
traits! { input::Metadata; Auto, Clone, Debug }

traits! { input::Monitor; Auto, Clone, Debug, Default }
functions! { input::Monitor;
    fn counts(it: &It) -> input::Counts;
}

fields! { some input::Options; format: Option<input::SampleFormat>, sample_rate_hz: Option<f64>,
    center_hz: Option<f64>, swap_iq: bool, start: Duration, duration: Option<Duration>,
    sample_bits: Option<u32>, gain_db: Option<f64>, stop: Option<&'static AtomicBool> }
traits! { input::Options; Auto, Clone, Debug, Default }

fields! { some input::Recording; metadata: input::Metadata, monitor: input::Monitor,
    source: Box<dyn testbench::Source> }
traits! { input::Recording; Send, Unpin }
functions! { input::Recording;
    fn open(path: impl AsRef<Path>, options: &input::Options) -> Result<It>;
    fn from_reader(reader: impl Read + Send + 'static, name: &str, options: &input::Options) -> Result<It>;
}

traits! { input::SampleFormat; Auto, Clone, Copy, Debug, Display, Eq, FromStr, PartialEq }
functions! { input::SampleFormat;
    fn is_real(it: It) -> bool;
    fn bytes(it: It) -> usize;
}

fields! { some link::Candidate; device: String, description: String }
traits! { link::Candidate; Auto, Clone, Debug, Eq, Ord, PartialEq, PartialOrd, serde::Serialize }

use link::DEFAULT_BAUD as _;

fields! { all link::Direct; 0: Outside }
traits! { link::Direct<Outside>; Auto, link::Link }

implement! { link::Link;
    fn transact(&mut self, ops: &[link::Op]) -> Result<Vec<u32>>;
}

fields! { all link::Op::Write; address: u32, words: Vec<u32> }
fields! { all link::Op::Read; address: u32, count: usize }
fields! { all link::Op::AwaitClear; address: u32, mask: u32, patience: Duration }
variants! { some link::Op; Write { .. }, Read { .. }, AwaitClear { .. } }
traits! { link::Op; Auto, Clone, Debug, Eq, PartialEq }

traits! { link::Serial<Outside>; Auto, link::Link }
functions! { link::Serial<Outside>;
    fn open(wire: Outside, name: &str, baud: u32) -> Result<It>;
}

implement! { procedure::Band;
    fn tunings(&self) -> &[Range<usize>];
    fn readings_per_sample(&self) -> f64;
    fn retune_cost(&self) -> f64;
    fn run(&mut self, tuning: usize, run: &procedure::Run<'_>) -> Result<procedure::RunReport>;
    fn states(&mut self, tuning: usize) -> Result<&[procedure::ChannelState]>;
    fn accepted(&self) -> Vec<usize>;
}

fields! { some procedure::ChannelState; verdict: rtl::registers::detector::Verdict, excess: f64 }
traits! { procedure::ChannelState; Auto, Clone, Copy, Debug, Default, PartialEq }

fields! { some procedure::Cycle; frames: u64, clear: bool, allowance: f64, drop_at: Option<f64>,
    accept_at: Option<f64>, each_frame: bool, hold: bool, stop_when_found: bool,
    stop_when_lost: bool, select: bool }
traits! { procedure::Cycle; Auto, Clone, Copy, Debug, Default, PartialEq }

variants! { some procedure::Ending; Found, Exhausted, Undecided, Budget, Explored, InputEnded,
    Aborted }
traits! { procedure::Ending; Auto, Clone, Copy, Debug, Default, Eq, PartialEq }

fields! { some procedure::Outcome; holes: Vec<usize>, ending: procedure::Ending, samples: u64,
    looks: u64, retunes: u64, survivors: Vec<Vec<usize>> }
traits! { procedure::Outcome; Auto, Clone, Debug, Default, PartialEq }

variants! { some procedure::Procedure; Uniform, Adaptive, Quickest, Sequential }
traits! { procedure::Procedure; Auto, Clone, Copy, Debug, Default, Display, Eq, PartialEq,
    clap::ValueEnum, serde::Serialize }
constants! { procedure::Procedure: &[It]; ALL }
functions! { procedure::Procedure;
    fn is_budgeted(it: It) -> bool;
}

fields! { some procedure::Run; cycles: &[procedure::Cycle], holes_wanted: usize,
    budget: Option<u64>, revive: bool }
traits! { procedure::Run<'static>; Auto, Clone, Copy, Debug, Default, PartialEq }

fields! { some procedure::RunReport; stop: rtl::registers::detector::Stop, samples: u64, looks: u64,
    surviving: usize, accepted: usize }
traits! { procedure::RunReport; Auto, Clone, Copy, Debug, Eq, PartialEq }

traits! { procedure::ScoreTest; Auto, Clone, Copy, Debug, PartialEq }
functions! { procedure::ScoreTest;
    fn new(settings: &procedure::Settings, channels: usize) -> It;
    fn allowance(it: &It) -> f64;
    fn accept_at(it: &It) -> f64;
    fn give_up_at(it: &It) -> f64;
    fn score(it: &It, excess: f64) -> f64;
    fn typical_readings(it: &It) -> f64;
    fn frame_limit(it: &It, readings_per_sample: f64) -> u64;
    fn cycle(it: &It, frames: u64) -> procedure::Cycle;
}

fields! { some procedure::Settings; procedure: procedure::Procedure, holes_wanted: Option<usize>,
    gamma: f64, error: f64, budget: Option<f64>, exploration: Vec<u64>, stepped: bool,
    absolute: bool, hold: bool, known_powers: Option<Vec<f64>> }
traits! { procedure::Settings; Auto, Clone, Debug, PartialEq }
constants! { procedure::Settings: f64; DEFAULT_GAMMA, DEFAULT_ERROR }
constants! { procedure::Settings: usize; MOST_CYCLES }
functions! { procedure::Settings;
    fn new(procedure: procedure::Procedure, holes_wanted: Option<usize>, gamma: f64) -> It;
    fn check(it: &It, channels: usize) -> Result<()>;
}

traits! { procedure::StatisticalBand; Auto, Clone, Debug, procedure::Band }
functions! { procedure::StatisticalBand;
    fn new(powers: &[f64], width: usize, seed: u64) -> It;
    fn with_retune_cost(it: It, looks: f64) -> It;
}

const _: fn(procedure::Stop) -> rtl::registers::detector::Stop = |it| it;

const _: fn(procedure::Verdict) -> rtl::registers::detector::Verdict = |it| it;

variants! { some report::Change; Found, Lost }
traits! { report::Change; Auto, Clone, Copy, Debug, Eq, PartialEq, serde::Serialize }

fields! { some report::Event; change: report::Change, time_s: f64, channel: channels::Channel,
    watched_s: f64 }
traits! { report::Event; Auto, Clone, Debug, Display, PartialEq, serde::Serialize }
functions! { report::Event;
    fn new(change: report::Change, time_s: f64, channel: channels::Channel, watched_s: f64) -> It;
}

fields! { some report::Files; plot: Option<PathBuf>, rtl_power: Option<PathBuf>,
    workbench: Option<PathBuf>, sigmf: Option<PathBuf> }
traits! { report::Files; Auto, Clone, Debug, Default }
functions! { report::Files;
    fn need_levels(it: &It) -> bool;
    fn check(it: &It, inputs: &[&Path]) -> Result<()>;
    fn write(it: &It, report: &report::Report) -> Result<()>;
}

fields! { some report::Finding; channel: channels::Channel, verdict: report::Verdict,
    level_dbfs: Option<f64>, floor_dbfs: Option<f64>, found_after_s: Option<f64>,
    dropped_after_s: Option<f64>, dropped_in_cycle: Option<usize>, watched_s: Option<f64>,
    truly_free: Option<bool> }
traits! { report::Finding; Auto, Clone, Debug, Default, PartialEq, serde::Serialize }
functions! { report::Finding;
    fn new(channel: channels::Channel) -> It;
    fn over_floor_db(it: &It) -> Option<f64>;
}

variants! { some report::FloorSource; Given, Calibration, Known, Blind }
traits! { report::FloorSource; Auto, Clone, Copy, Debug, Default, Display, Eq, PartialEq,
    serde::Serialize }

variants! { some report::Obstacle; StopBand, Dc, NoSignal }
traits! { report::Obstacle; Auto, Clone, Copy, Debug, Eq, PartialEq, serde::Serialize }

fields! { some report::Report; holes: Vec<usize>, holes_wanted: Option<usize>, samples: u64,
    looks: u64, noise_floor_dbfs: f64, floor_source: report::FloorSource, verified: bool,
    procedure: String, error_target: f64, min_snr_db: f64, error_basis: String, device: String,
    points: usize, sample_rate_hz: f64, center_hz: Option<f64>, recording: Option<input::Metadata>,
    start_time: Option<SystemTime>, air_time_s: f64, wall_time_s: f64, retunes: u64,
    tunings: Vec<report::Tuning>, survivors: Vec<usize>, assumptions: Vec<String>,
    warnings: Vec<String>, channels: Vec<report::Finding> }
traits! { report::Report; Auto, Clone, Debug, Default, Display, serde::Serialize }
functions! { report::Report;
    fn is_complete(it: &It) -> bool;
    fn named_holes(it: &It) -> impl Iterator<Item = &report::Finding> + Clone;
    fn quietest(it: &It) -> Vec<&report::Finding>;
}

fields! { some report::Tuning; low_hz: f64, high_hz: f64, visits: u64, air_time_s: f64,
    settling_time_s: f64 }
traits! { report::Tuning; Auto, Clone, Debug, Default, PartialEq, serde::Serialize }

fields! { all report::Verdict::Unusable; 0: report::Obstacle }
variants! { some report::Verdict; Free, Busy, Undecided, Unusable(..), Reference }
traits! { report::Verdict; Auto, Clone, Copy, Debug, Default, Display, Eq, PartialEq,
    serde::Serialize }

fields! { some scan::Backend; rtl: Option<testbench::sim::Simulator>, verify: bool,
    points: Option<usize> }
traits! { scan::Backend; Auto, Clone, Debug, Default }

traits! { scan::Calibration; Auto, Clone, Debug, PartialEq, serde::Serialize,
    serde::de::DeserializeOwned }
functions! { scan::Calibration;
    fn load(path: &Path) -> Result<It>;
    fn save(it: &It, path: &Path) -> Result<()>;
    fn channels(it: &It) -> usize;
    fn loud_channels(it: &It) -> usize;
    fn noise_floor_dbfs(it: &It) -> f64;
}

fields! { all scan::Floor::Given; 0: f64 }
fields! { all scan::Floor::Calibrated; 0: scan::Calibration }
variants! { some scan::Floor; Automatic, Blind, Given(..), Calibrated(..) }
traits! { scan::Floor; Auto, Clone, Debug, Default }

const _: fn(scan::Listener<'static>) -> &'static mut dyn FnMut(scan::Notice) -> Result<()> = |it| it;

fields! { all scan::Notice::Progress; 0: f64 }
fields! { all scan::Notice::Event; 0: report::Event }
variants! { some scan::Notice; Progress(..), Event(..) }
traits! { scan::Notice; Auto, Clone, Debug, PartialEq }

fields! { some scan::Options; search: procedure::Settings, floor: scan::Floor,
    dwell: Option<Duration>, watch: bool, duration: Option<Duration>, all_levels: bool }
traits! { scan::Options; Auto, Clone, Debug, Default }

traits! { scan::Setup; Unpin }
functions! { scan::Setup;
    fn recording(recording: input::Recording, channels: &channels::Options, backend: &scan::Backend) -> Result<It>;
    fn built_in(seed: u64, center_hz: Option<f64>, rate_hz: Option<f64>, channels: &channels::Options, backend: &scan::Backend) -> Result<It>;
    fn board(sensor: device::Sensor, name: &str, center_hz: Option<f64>, channels: &channels::Options) -> Result<It>;
    fn replay(sensor: device::Sensor, name: &str, copy: input::Recording, channels: &channels::Options, verify: bool) -> Result<It>;
    fn with_stop_flag(it: It, stop: &'static AtomicBool) -> It;
    fn tuned(sensor: device::Sensor, name: &str, tuner: Box<dyn tuner::Tuner>, center_hz: Option<f64>, channels: &channels::Options) -> Result<It>;
    fn rtl_tcp(address: &str, settings: &tuner::RtlTcpSettings, center_hz: Option<f64>, channels: &channels::Options, backend: &scan::Backend) -> Result<It>;
    fn built_in_sweep(seed: u64, rate_hz: Option<f64>, settle: Duration, follower: Option<Box<dyn tuner::Tuner>>, channels: &channels::Options, backend: &scan::Backend) -> Result<It>;
}

fields! { all selftest::Fault::Stuck; line: u32, high: bool }
fields! { all selftest::Fault::Order; reversed: bool }
fields! { all selftest::Fault::Coding; offset_binary: bool }
fields! { all selftest::Fault::Crossed; lines: Vec<[u32; 2]> }
variants! { some selftest::Fault; Silent, Stuck { .. }, Order { .. }, Coding { .. }, Crossed { .. },
    Unclear }
traits! { selftest::Fault; Auto, Clone, Debug, Eq, PartialEq, serde::Serialize }

fields! { some selftest::Finding; lane: selftest::Lane, fault: selftest::Fault }
traits! { selftest::Finding; Auto, Clone, Debug, Display, Eq, PartialEq, serde::Serialize }

variants! { all selftest::Lane; I, Q }
traits! { selftest::Lane; Auto, Clone, Copy, Debug, Eq, PartialEq, serde::Serialize }

fields! { some selftest::Options; pattern_frames: u32, converter_bits: Option<u32> }
traits! { selftest::Options; Auto, Clone, Copy, Debug, Default }

fields! { some selftest::Report; pattern_frames: u32, injected_frames: u32, captured_frames: u32,
    examined_samples: usize, level_dbfs: Option<f64>, clipped_samples: usize, over_range: bool,
    findings: Vec<selftest::Finding>, advice: Vec<String> }
traits! { selftest::Report; Auto, Clone, Debug, serde::Serialize }

fields! { some simulate::Estimate; value: f64, low: f64, high: f64 }
traits! { simulate::Estimate; Auto, Clone, Copy, Debug, PartialEq }

fields! { some simulate::Experiment; scenario: theory::Scenario, settings: procedure::Settings,
    trials: u64, seed: u64, extra_power_db: RangeInclusive<f64>, extra_power_share: f64,
    known_powers: bool, pipeline: bool }
traits! { simulate::Experiment; Auto, Clone, Debug, PartialEq }
functions! { simulate::Experiment;
    fn new(scenario: theory::Scenario, settings: procedure::Settings, trials: u64) -> It;
    fn look_length(it: &It) -> f64;
    fn run(it: &It) -> Result<simulate::Summary>;
    fn run_watched(it: &It, progress: impl Fn(u64) -> ControlFlow<()> + Sync) -> Result<simulate::Summary>;
}

fields! { some simulate::Summary; trials: u64, error_rate: simulate::Estimate,
    named_occupied_rate: simulate::Estimate, too_few_rate: simulate::Estimate,
    samples: simulate::Estimate, looks: simulate::Estimate, retunes: simulate::Estimate }
traits! { simulate::Summary; Auto, Clone, Debug, PartialEq }

fields! { some theory::Forecast; exploration: Vec<u64>, budget: f64, error_probability: f64,
    error_floor: f64, asymptotic_error_probability: f64, mean_samples: f64, mean_looks: f64,
    mean_retunes: f64 }
traits! { theory::Forecast; Auto, Clone, Debug, PartialEq }
functions! { theory::Forecast;
    fn conditional_error(it: &It) -> f64;
    fn applied_to(it: &It, settings: &procedure::Settings) -> procedure::Settings;
}

fields! { all theory::Holes::Probability; 0: f64 }
fields! { all theory::Holes::Count; 0: usize }
variants! { some theory::Holes; Probability(..), Count(..) }
traits! { theory::Holes; Auto, Clone, Copy, Debug, PartialEq }
functions! { theory::Holes;
    fn share(it: It, channels: usize) -> f64;
}

fields! { all theory::Plan::Reachable; 0: Vec<theory::Forecast> }
fields! { some theory::Plan::Unreachable; error_floor: f64, reason: String }
variants! { some theory::Plan; Reachable(..), Unreachable { .. } }
traits! { theory::Plan; Auto, Clone, Debug, PartialEq }
functions! { theory::Plan;
    fn ruled_out(scenario: &theory::Scenario, settings: &procedure::Settings) -> Option<It>;
}

fields! { some theory::Scenario; channels: usize, holes: theory::Holes, width: usize,
    retune_cost: f64 }
traits! { theory::Scenario; Auto, Clone, Copy, Debug, PartialEq }
functions! { theory::Scenario;
    fn new(channels: usize, holes: theory::Holes) -> It;
    fn shortage_probability(it: &It, holes_wanted: usize) -> f64;
    fn air_time_looks(it: &It, looks: f64, retunes: f64) -> f64;
    fn check(it: &It) -> Result<()>;
}

traits! { tuner::CommandTuner; Auto, Clone, Debug, tuner::Tuner }
constants! { tuner::CommandTuner: Duration; DEFAULT_SETTLE }
functions! { tuner::CommandTuner;
    fn new(command: &str, settle: Duration, timeout: Duration) -> Result<It>;
}

fields! { some tuner::RtlTcpSettings; rate_hz: f64, gain_db: f64, ppm: i32, settle: Duration }
traits! { tuner::RtlTcpSettings; Auto, Clone, Debug, Default, PartialEq }

traits! { tuner::SimulatedTuner; Auto, Clone, testbench::Source, tuner::Tuner }
constants! { tuner::SimulatedTuner: Duration; SETTLING_TIME }
functions! { tuner::SimulatedTuner;
    fn new(receiver: testbench::signal::Receiver, settle: Duration) -> It;
}

implement! { tuner::Tuner;
    fn tune(&mut self, center_hz: f64) -> Result<()>;
    fn retune_time(&self) -> Duration;
}

constants! { channels: usize; MAX_CHANNELS }

functions! { mod link;
    fn candidates() -> Vec<link::Candidate>;
    fn open(device: &str, baud: u32) -> Result<Box<dyn link::Link>>;
}

functions! { mod procedure;
    fn score(readings: f64, energy: f64, power: f64) -> f64;
    fn search(band: &mut (impl procedure::Band + ?Sized), settings: &procedure::Settings) -> Result<procedure::Outcome>;
}

functions! { mod scan;
    fn calibrate(setup: scan::Setup, dwell: Option<Duration>, listener: scan::Listener<'_>) -> Result<scan::Calibration>;
    fn scan(setup: scan::Setup, options: &scan::Options, listener: scan::Listener<'_>) -> Result<report::Report>;
}

constants! { selftest: u32; MAX_PATTERN_FRAMES }
functions! { mod selftest;
    fn run(sensor: &mut device::Sensor, options: selftest::Options) -> Result<selftest::Report>;
}

functions! { mod theory::asymptotic;
    fn adaptive_critical_gamma(epsilon: f64, budget: f64, cycles: usize) -> f64;
    fn adaptive_error(epsilon: f64, gamma: f64, detection_samples: f64, cycles: usize, holes_wanted: usize) -> f64;
    fn agility_gain(budget: f64, cycles: usize) -> f64;
    fn detection_samples(budget: f64, exploration: &[u64]) -> f64;
    fn optimal_cycles(epsilon: f64) -> f64;
    fn uniform_critical_gamma(epsilon: f64, budget: f64) -> f64;
    fn uniform_error(epsilon: f64, gamma: f64, budget: f64, holes_wanted: usize) -> f64;
}

functions! { mod theory;
    fn cheapest(scenario: &theory::Scenario, settings: &procedure::Settings, explorations: &[Vec<u64>]) -> Result<theory::Plan>;
    fn forecast(scenario: &theory::Scenario, settings: &procedure::Settings) -> Result<theory::Forecast>;
}

functions! { mod units;
    fn decibels(ratio: f64) -> f64;
    fn format_frequency(hz: f64) -> String;
    fn format_seconds(seconds: f64) -> String;
    fn parse_duration(text: &str) -> Result<Duration>;
    fn parse_frequency(text: &str) -> Result<f64>;
    fn parse_positive_frequency(text: &str) -> Result<f64>;
    fn parse_range(text: &str) -> Result<Range<f64>>;
    fn power_ratio(decibels: f64) -> f64;
}
