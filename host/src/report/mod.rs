//! What a scan found, and the forms it can be written in.
//!
//! A [`Report`] displays as a table and serializes as the JSON of `holescan scan --json`. [`Files`]
//! writes it as a plot, as a list of its holes, as CSV for other tools, and as SigMF annotations.

mod annotations;
mod event;
mod files;
mod finding;
mod headline;
mod hole_csv;
mod json;
mod levels;
mod order;
mod plot;
mod rtl_power;
mod sweep_file;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod warning;
mod workbench;

use crate::channels;
pub use crate::detect::{Reason, Test};
use crate::input::Metadata;
use crate::select::Coordination;
use crate::sort::Sort;
pub use event::{Change, Event};
pub use files::Files;
pub use finding::{Finding, Obstacle, Verdict};
pub(crate) use order::{Centres, Order};
use serde::Serialize;
use std::ops::Range;
use std::time::SystemTime;
pub use sweep_file::SweepSummary;
pub(crate) use trace::Trace;
pub use warning::Warning;

/// The most channels listed as "quietest, but not free".
const MAX_QUIETEST: usize = 5;

/// The unit of levels that are absolute.
const DBM: &str = "dBm";

/// Where the noise floor came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FloorSource {
    /// The user gave it.
    Given,
    /// A calibration file.
    Calibration,
    /// The band is synthetic, so it is known exactly.
    Known,
    /// It was estimated from the band itself.
    #[default]
    Blind,
}

/// The time that a sweep spent on one tuning.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tuning {
    /// The lower edge of its lowest channel.
    pub low_hz: f64,
    /// The upper edge of its highest channel.
    pub high_hz: f64,
    /// How often the receiver was tuned to it.
    pub visits: u64,
    /// The time spent measuring.
    pub air_time_s: f64,
    /// The time spent waiting for the receiver to get there.
    pub settling_time_s: f64,
}

/// The outcome of a scan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The holes that are named, best first, as indices into `channels`.
    pub holes: Vec<usize>,
    /// How many holes were asked for; `None` for all of them.
    pub holes_wanted: Option<usize>,
    /// How well the holes suit each other, and what else would fit. It is there if the scan had rules,
    /// or if too few holes were named among channels that overlap. Its places are in `channels`.
    pub coordination: Option<Coordination>,
    /// Samples spent: one channel, once.
    pub samples: u64,
    /// Frames taken.
    pub looks: u64,
    /// The floor of a typical channel.
    pub noise_floor_dbfs: f64,
    /// What has been added to every level to make it dBm, whatever the names of the fields say.
    pub level_offset_db: Option<f64>,
    /// Where the floor came from.
    pub floor_source: FloorSource,
    /// Whether the device was checked against the model, and agreed.
    pub verified: bool,
    /// The name of the search procedure.
    pub procedure: String,
    /// The most chance of naming an occupied channel that was allowed.
    pub error_target: f64,
    /// The weakest signal that counts as occupying a channel.
    pub min_snr_db: f64,
    /// A sentence on what the error bound rests on.
    pub error_basis: String,
    /// The tests that ran. A board runs fewer than a recording does.
    pub tests: Vec<Test>,
    /// The sensor.
    pub device: String,
    /// The FFT size.
    pub points: usize,
    /// The sample rate.
    pub sample_rate_hz: f64,
    /// The frequency at DC, if it is known and there is only one.
    pub center_hz: Option<f64>,
    /// The recording, if the samples came from one.
    pub recording: Option<Metadata>,
    /// The sweep file, if the levels came from one. There is then no sensor, and a look is a sweep.
    pub sweep_file: Option<SweepSummary>,
    /// When the first sample was taken or, failing that, when the scan began.
    pub start_time: Option<SystemTime>,
    /// The length of the signal that was measured.
    pub air_time_s: f64,
    /// How long the scan took.
    pub wall_time_s: f64,
    /// How often the receiver was tuned.
    pub retunes: u64,
    /// Where the time of a sweep went; empty if there is no tuner.
    pub tunings: Vec<Tuning>,
    /// How many channels were still in the search after each cycle, holes included.
    pub survivors: Vec<usize>,
    /// What was not given, and what was taken instead.
    pub assumptions: Vec<String>,
    /// Whatever may have spoilt the answer.
    pub warnings: Vec<String>,
    /// Those of the warnings that are the scan's own, not the input's, as values.
    pub typed_warnings: Vec<Warning>,
    /// Every channel, in ascending order of their lower edges.
    pub channels: Vec<Finding>,
    /// What put the holes in their order.
    pub(crate) order: Order,
    /// What was measured on each tuning.
    pub(crate) traces: Vec<Trace>,
}

impl Report {
    /// Whether all the holes asked for were found. Asking for all of them asks for at least one.
    pub fn is_complete(&self) -> bool {
        self.holes.len() >= self.holes_wanted.unwrap_or(1)
    }

    /// The holes that are named, best first.
    pub fn named_holes(&self) -> impl Iterator<Item = &Finding> + Clone {
        self.holes.iter().filter_map(|&index| self.channels.get(index))
    }

    /// When there are too few holes, the channels that are not free but least used: those that were
    /// busy for the least time, to the nearest percent, and among those the quietest. A scan
    /// that was stopped lists only busy ones, as it may have been about to name the others.
    pub fn quietest(&self) -> Vec<&Finding> {
        if self.is_complete() {
            return Vec::new();
        }
        // Free channels were left over, so it is the rules that stood in the way.
        if self.coordination.iter().filter_map(|set| set.shortfall).any(|it| it.others > 0) {
            return Vec::new();
        }
        let with_undecided = !self.was_stopped();
        let others = self.planned().filter(|found| {
            found.verdict == Verdict::Busy || with_undecided && found.verdict == Verdict::Undecided
        });
        let mut others: Vec<_> =
            others.filter_map(|found| Some((found.over_floor_db()?, found))).collect();
        let percent =
            |found: &Finding| found.busy_share.map_or(100, |share| (100.0 * share).round() as u8);
        others.order_by(|a, b| percent(a.1).cmp(&percent(b.1)).then(a.0.total_cmp(&b.0)));
        others.into_iter().take(MAX_QUIETEST).map(|(_, found)| found).collect()
    }

    /// Makes every level dBm by adding `db` to it. No verdict changes.
    pub fn offset_levels(&mut self, db: f64) {
        let found =
            self.channels.iter_mut().flat_map(|it| [&mut it.level_dbfs, &mut it.floor_dbfs]);
        let drawn = self.traces.iter_mut().map(|trace| &mut trace.unit_dbfs);
        let others = [&mut self.noise_floor_dbfs, self.level_offset_db.get_or_insert(0.0)];
        found.flatten().chain(drawn).chain(others).for_each(|level| *level += db);
        self.sweep_file.iter_mut().for_each(|file| file.level_unit = DBM);
    }

    /// The set, if there were rules for it to obey.
    fn set(&self) -> Option<&Coordination> {
        self.coordination.as_ref().filter(|set| set.rules.any())
    }

    /// Whether it is of a band whose truth is known.
    fn is_simulated(&self) -> bool {
        self.planned().any(|found| found.truly_free.is_some())
    }

    fn was_stopped(&self) -> bool {
        self.typed_warnings.contains(&Warning::Stopped)
    }

    /// The channels of the plan.
    pub(crate) fn planned(&self) -> impl Iterator<Item = &Finding> + Clone {
        self.channels.iter().filter(|found| found.verdict != Verdict::Reference)
    }

    /// The path of the recording or the sweep file.
    pub(crate) fn input_name(&self) -> Option<&str> {
        let sweeps = self.sweep_file.as_ref().map(|file| file.name.as_str());
        self.recording.as_ref().map(|recording| recording.name.as_str()).or(sweeps)
    }

    /// The unit of its levels.
    pub(crate) fn level_unit(&self) -> &'static str {
        let of_samples = self.level_offset_db.map_or("dBFS", |_| DBM);
        self.sweep_file.as_ref().map_or(of_samples, |file| file.level_unit)
    }

    fn timestamp(&self) -> Option<jiff::Timestamp> {
        self.start_time?.try_into().ok()
    }
}

/// From the lowest edge of some channels to the highest.
fn span_hz<'a>(findings: impl Iterator<Item = &'a Finding>) -> Range<f64> {
    channels::span_hz(findings.map(|found| &found.channel))
}

/// A level rounded as it is printed. What rounds to zero loses its sign.
fn tenths(db: f64) -> f64 {
    (db * 10.0).round() / 10.0 + 0.0
}

/// "1 look", "2 looks".
fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
