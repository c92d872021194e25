//! What the page is told of a report. Its size does not grow with the number of channels.

use super::axis::Axis;
use crate::floor::Standing;
use crate::report::{Finding, Report, Trace, Verdict};
use crate::sort::Sort;
use serde::Serialize;

/// The holes that are listed: more than a page can usefully show. The exports have them all.
const MOST_HOLES: usize = 256;

/// The runs of channels that are drawn for each verdict: one for each pixel of a wide screen.
const MOST_RUNS: usize = 2048;

/// How many channels may overlap at the cursor and still be searched for a named hole.
const MOST_OVERLAPPING: usize = 1024;

#[derive(Serialize)]
pub(super) struct Summary<'a> {
    /// The recording or the sweep file, if there is one.
    input: Option<&'a str>,
    device: &'a str,
    level_unit: &'a str,
    /// The plan's edges, its channels, and how many of those are free.
    plan_hz: [f64; 2],
    channels: usize,
    free: usize,
    holes_wanted: Option<usize>,
    holes_named: usize,
    holes: Vec<Described<'a>>,
    /// Only if the holes must obey rules.
    set: Option<Set>,
    noise_floor_db: f64,
    floor_source: String,
    warnings: &'a [String],
    assumptions: &'a [String],
    runs: Runs,
    /// For each column, in hundredths of a decibel: the floor, and over a whole file the mean and
    /// the maximum.
    floor: Levels,
    mean: Levels,
    maximum: Levels,
}

type Levels = Vec<Option<i32>>;

/// The transmitters that were kept, and more that could be added to the holes.
#[derive(Serialize)]
struct Set {
    kept_hz: Vec<f64>,
    spares_hz: Vec<f64>,
}

/// The edges of each run of channels that have the same verdict.
#[derive(Serialize)]
struct Runs {
    free: Vec<[f64; 2]>,
    busy: Vec<[f64; 2]>,
    unusable: Vec<[f64; 2]>,
}

/// A channel, with its place among the named holes and its reason in words.
#[derive(Serialize)]
pub(super) struct Described<'a> {
    #[serde(flatten)]
    finding: &'a Finding,
    rank: Option<usize>,
    over_floor_db: Option<f64>,
    why: Option<String>,
}

impl<'a> Summary<'a> {
    /// If it `is_whole`, the verdicts are on all the time measured, and not on its end.
    pub(super) fn new(report: &'a Report, axis: Option<Axis>, is_whole: bool) -> Self {
        let traces = &report.traces[..];
        let floor = axis.map(|axis| axis.gather_traces(traces, |trace| floor(trace, is_whole)));
        let whole = axis.filter(|_| is_whole);
        let mean = |trace: &'a Trace| |bin| trace.spectrum.mean_power(&(bin..bin + 1));
        let maximum = |trace: &'a Trace| |bin: usize| Some(trace.spectrum.maximum[bin].into());
        let channels = || report.planned().map(|found| &found.channel);
        let named = report.named_holes().zip(1..).take(MOST_HOLES);
        Self {
            input: report.input_name(),
            device: &report.device,
            level_unit: report.level_unit(),
            plan_hz: [
                channels().map(|channel| channel.low_hz).fold(f64::INFINITY, f64::min),
                channels().map(|channel| channel.high_hz).fold(f64::NEG_INFINITY, f64::max),
            ],
            channels: channels().count(),
            free: report.planned().filter(|found| found.verdict == Verdict::Free).count(),
            holes_wanted: report.holes_wanted,
            holes_named: report.holes.len(),
            holes: named.map(|(finding, rank)| describe(finding, Some(rank))).collect(),
            set: report.coordination.as_ref().filter(|set| set.rules.any()).map(|set| Set {
                kept_hz: set.kept.iter().map(|kept| kept.frequency_hz).collect(),
                spares_hz: set.spares.iter().map(|spare| spare.frequency_hz).collect(),
            }),
            noise_floor_db: if traces.is_empty() { f64::NAN } else { report.noise_floor_dbfs },
            floor_source: report.floor_source.to_string(),
            warnings: &report.warnings,
            assumptions: &report.assumptions,
            runs: Runs {
                free: runs(report, |verdict| verdict == Verdict::Free),
                busy: runs(report, |verdict| verdict == Verdict::Busy),
                unusable: runs(report, |verdict| matches!(verdict, Verdict::Unusable(_))),
            },
            floor: hundredths(floor),
            mean: hundredths(whole.map(|axis| axis.gather_traces(traces, mean))),
            maximum: hundredths(whole.map(|axis| axis.gather_traces(traces, maximum))),
        }
    }
}

/// The channel that holds a frequency. Of several, a named hole, or else the best centred.
pub(super) fn channel_at(report: &Report, hz: f64) -> Option<Described<'_>> {
    let end = report.channels.partition_point(|found| found.channel.low_hz <= hz);
    let holds = |&at: &usize| {
        let found = &report.channels[at];
        hz < found.channel.high_hz && found.verdict != Verdict::Reference
    };
    let holding = Vec::from_iter((end.saturating_sub(MOST_OVERLAPPING)..end).filter(holds));
    if let Some(place) = report.holes.iter().position(|at| holding.binary_search(at).is_ok()) {
        return Some(describe(&report.channels[report.holes[place]], Some(place + 1)));
    }
    let distance_hz = |found: &Finding| (found.channel.center_hz() - hz).abs();
    let holding = holding.into_iter().map(|at| &report.channels[at]);
    holding.min_by(|a, b| distance_hz(a).total_cmp(&distance_hz(b))).map(|it| describe(it, None))
}

fn describe(finding: &Finding, rank: Option<usize>) -> Described<'_> {
    let why = finding.reason.map(|reason| reason.to_string());
    Described { finding, rank, over_floor_db: finding.over_floor_db(), why }
}

/// The floor of each bin that is heard, at the mean gain or at the latest.
fn floor(trace: &Trace, is_whole: bool) -> impl Fn(usize) -> Option<f64> {
    let Trace { floor, spectrum, .. } = trace;
    let gains = floor.gains(spectrum);
    let gain = if is_whole { gains.mean } else { gains.last().copied().unwrap_or(1.0) };
    move |bin| (floor.standing[bin] < Standing::RollOff).then(|| gain * floor.likely[bin])
}

fn hundredths(levels_db: Option<Vec<f32>>) -> Levels {
    let level = |db: f32| db.is_finite().then(|| (100.0 * db).round() as i32);
    levels_db.into_iter().flatten().map(level).collect()
}

/// Past the limit the narrowest are left out. None is ever widened: that could paint a signal free.
fn runs(report: &Report, has: fn(Verdict) -> bool) -> Vec<[f64; 2]> {
    let mut runs = Vec::<[f64; 2]>::new();
    for Finding { channel, .. } in report.channels.iter().filter(|found| has(found.verdict)) {
        match runs.last_mut() {
            Some([_, high_hz]) if channel.low_hz <= *high_hz => {
                *high_hz = high_hz.max(channel.high_hz);
            }
            _ => runs.push([channel.low_hz, channel.high_hz]),
        }
    }
    if runs.len() > MOST_RUNS {
        runs.order_by_value(|[low, high]| -(high - low));
        runs.truncate(MOST_RUNS);
    }
    runs
}
