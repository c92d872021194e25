//! The report of a finished scan.

use super::record::Objection;
use super::scanner::Scanner;
use crate::device::Role;
use crate::median::median;
use crate::procedure::{self, Band, Ending, Stop};
use crate::report::{self, Finding, FloorSource, Report, Verdict};
use crate::units::decibels;
use holescan_rtl::registers::detector::status;

/// The most cycles that the report tells apart.
pub(super) const MOST_CYCLES: usize = 32;

impl Scanner<'_> {
    pub(super) fn report(&self) -> Report {
        let cycle_ends = self.reported_cycle_ends();
        let tunings = 0..self.tunings().len();
        let mut findings: Vec<_> =
            tunings.clone().flat_map(|tuning| self.findings(tuning, &cycle_ends)).collect();
        findings.sort_by(|a, b| a.1.channel.low_hz.total_cmp(&b.1.channel.low_hz));
        let mut holes = vec![0; self.named.len()];
        let ranks: std::collections::HashMap<_, _> = self.named.iter().zip(0..).collect();
        for (index, (place, _)) in findings.iter().enumerate() {
            if let Some(&rank) = place.and_then(|place| ranks.get(&place)) {
                holes[rank] = index;
            }
        }
        let channels: Vec<Finding> = findings.into_iter().map(|(_, finding)| finding).collect();
        let planned = || channels.iter().filter(|finding| finding.verdict != Verdict::Reference);
        let survived = |cycle: usize| {
            let in_search =
                planned().filter(|finding| !matches!(finding.verdict, Verdict::Unusable(_)));
            in_search
                .filter(|finding| finding.dropped_in_cycle.is_none_or(|last| last > cycle))
                .count()
        };
        let width_hz = median(planned().map(|finding| finding.channel.width_hz()));
        let floor_at_width = |finding: &Finding| {
            Some(finding.floor_dbfs? + decibels(width_hz / finding.channel.width_hz()))
        };
        let noise_floor_dbfs = match median(planned().filter_map(floor_at_width)) {
            none if none.is_nan() => self.ruler.dbfs(0.0, width_hz),
            dbfs => dbfs,
        };
        let looks = tunings.clone().map(|tuning| self.band.view(tuning).looks).sum();
        let swept: Vec<_> =
            tunings.filter(|_| self.has_tuner).map(|tuning| self.time_spent(tuning)).collect();
        let recording = self.origin.recording.as_ref().map(|(metadata, _)| metadata.clone());
        Report {
            holes_wanted: self.settings.holes_wanted,
            samples: self.samples,
            looks,
            noise_floor_dbfs,
            floor_source: self.floor_source,
            verified: self.band.sensor().is_checked() || self.band.sensor().trials().is_some(),
            procedure: self.options.search.procedure.to_string(),
            error_target: self.settings.error,
            min_snr_db: decibels(self.settings.gamma),
            error_basis: self.error_basis().to_owned(),
            device: self.origin.device.clone(),
            points: self.info.params.points(),
            sample_rate_hz: self.info.sample_rate_hz,
            center_hz: self.origin.center_hz,
            start_time: recording.as_ref().and_then(|metadata| metadata.start_time),
            recording,
            air_time_s: self.ruler.seconds(looks),
            wall_time_s: 0.0,
            retunes: swept.iter().map(|tuning| tuning.visits).sum(),
            tunings: swept,
            survivors: (1..=cycle_ends.len()).map(survived).collect(),
            assumptions: self.origin.assumptions.clone(),
            warnings: self.warnings(&holes, &channels),
            holes,
            channels,
        }
    }

    /// The ends of the cycles, thinned out if there are many. The last is the end of the scan.
    fn reported_cycle_ends(&self) -> Vec<u64> {
        let step = self.cycle_ends.len().div_ceil(MOST_CYCLES - 1).max(1);
        let mut ends: Vec<u64> = self.cycle_ends.iter().copied().step_by(step).collect();
        ends.push(self.band.elapsed());
        ends.dedup();
        ends
    }

    /// A tuning's channels, each with its place, and its reference cells.
    fn findings(
        &self,
        tuning: usize,
        cycle_ends: &[u64],
    ) -> Vec<(Option<(usize, usize)>, Finding)> {
        let (view, record) = (self.band.view(tuning), self.records[tuning].as_ref());
        let mut findings = Vec::new();
        for (at, cell) in view.layout.cells.iter().enumerate() {
            // Reference cells differ in width, so their levels are given as a channel's would be.
            let like = view
                .layout
                .channels()
                .next()
                .filter(|_| cell.role != Role::Channel)
                .unwrap_or(cell);
            let dbfs = |power| self.ruler.dbfs(power, like.channel.width_hz());
            let mut finding = Finding::new(cell.channel.clone());
            finding.level_dbfs = record.and_then(|record| record.power(at)).map(dbfs);
            finding.floor_dbfs = record.and_then(|record| record.floors.cells[at].ok()).map(dbfs);
            let Ok(channel) = view.layout.channel_cells.binary_search(&at) else {
                // In a sweep, what lies outside one tuning's channels is another's.
                if cell.role == Role::Reference && finding.level_dbfs.is_some() && !self.has_tuner {
                    findings.push((None, Finding { verdict: Verdict::Reference, ..finding }));
                }
                continue;
            };
            let range_hz = cell.channel.low_hz..cell.channel.high_hz;
            finding.truly_free = self.origin.truth.map(|band| band.is_free(&range_hz));
            if let Some(record) = record {
                let history = view.history[channel];
                finding.verdict = match (record.objection(at), view.verdict(channel)) {
                    (Some(Objection::Unusable(obstacle)), _) => Verdict::Unusable(obstacle),
                    (_, procedure::Verdict::Accepted) => Verdict::Free,
                    (_, procedure::Verdict::Dropped) => {
                        self.dropped_verdict(finding.over_floor_db())
                    }
                    (_, procedure::Verdict::Surviving) => Verdict::Undecided,
                };
                let seconds = |frames| self.ruler.seconds(frames);
                finding.found_after_s = history.accepted_at.map(seconds);
                finding.dropped_after_s = history.dropped_at.map(seconds);
                finding.dropped_in_cycle = history
                    .dropped_at
                    .map(|time| 1 + cycle_ends.partition_point(|&end| end < time));
                finding.watched_s =
                    (finding.verdict == Verdict::Free).then(|| seconds(record.frames_seen(at)));
            }
            findings.push((Some((tuning, channel)), finding));
        }
        findings
    }

    /// Only `sequential` drops a channel on evidence that it is busy. The others drop quiet ones too.
    fn dropped_verdict(&self, over_floor_db: Option<f64>) -> Verdict {
        let is_loud = over_floor_db.is_some_and(|db| db > decibels(self.test().allowance()));
        match is_loud || self.options.search.procedure == procedure::Procedure::Sequential {
            true => Verdict::Busy,
            false => Verdict::Undecided,
        }
    }

    fn time_spent(&self, tuning: usize) -> report::Tuning {
        let view = self.band.view(tuning);
        let edges = || view.layout.channels().map(|cell| &cell.channel);
        report::Tuning {
            low_hz: edges().next().map_or(0.0, |channel| channel.low_hz),
            high_hz: edges().last().map_or(0.0, |channel| channel.high_hz),
            visits: view.visits,
            air_time_s: self.ruler.seconds(view.looks),
            settling_time_s: view.settling.as_secs_f64(),
        }
    }

    fn error_basis(&self) -> &'static str {
        match self.floor_source {
            FloorSource::Known => {
                "That holds for a signal that fills its channel and is on throughout."
            }
            FloorSource::Given => {
                "That rests on the floor given, and on a signal that is on throughout."
            }
            FloorSource::Calibration => {
                "That rests on the gain being as calibrated, and on a signal that is on throughout."
            }
            FloorSource::Blind if self.tunings().len() > 1 => {
                "That rests on one tuning in ten having a hole, and on the floor changing little from one hole to the next."
            }
            FloorSource::Blind => {
                "That rests on the quietest part of the band being noise alone: a band filled evenly looks the same as an empty one."
            }
        }
    }

    fn warnings(&self, holes: &[usize], channels: &[Finding]) -> Vec<String> {
        let counts = self.origin.recording.as_ref().map(|(_, monitor)| monitor.counts());
        let mut warnings =
            counts.map_or(Vec::new(), |counts| counts.warnings(self.info.sample_rate_hz));
        warnings.extend_from_slice(&self.origin.warnings);
        let records = || self.records.iter().flatten();
        let mut warn = |applies: bool, text: &str| {
            if applies && !warnings.iter().any(|warning| warning == text) {
                warnings.push(text.to_owned());
            }
        };
        records().filter_map(|record| record.floors.doubt).for_each(|doubt| warn(true, doubt));
        warn(
            records().any(|record| record.floor_has_fallen()),
            "the whole band grew much quieter, so what was taken for its floor was a signal, or the receiver's gain changed: give --start or --noise-floor",
        );

        warn(
            holes.is_empty() && records().any(|record| record.floor_has_risen()),
            "the whole band grew louder after its floor was taken: if that is the receiver settling, give --start",
        );
        warn(
            self.visited().into_iter().any(|tuning| self.band.view(tuning).layout.lacks_strips),
            "the sensor has no rows left for the bins between channels, so a narrow signal on a channel's edge goes unseen: raise --channel-width or narrow --range",
        );
        let widest = records().max_by(|a, b| a.burst().total_cmp(&b.burst()));
        let (burst, tolerance) =
            widest.map_or((0.0, 0.0), |record| (record.burst(), record.floors.tolerance));
        let level =
            |excess: f64| decibels(self.test().allowance() + excess / self.readings_per_sample());
        warn(
            2.0 * tolerance > burst,
            &format!(
                "the noise comes in band-wide bursts, so a burst of one frame counts from {:.0} dB over the floor, not {:.0} dB",
                level(burst),
                level(burst - tolerance)
            ),
        );
        let best_db = holes.first().and_then(|&hole| channels[hole].over_floor_db());
        warn(
            best_db.is_some_and(|db| db < -4.0) && self.floor_source != FloorSource::Blind,
            "the best hole is well under the stated floor, so weak signals can hide under it too: check the floor and the gain",
        );
        warn(
            self.band.clipped() && self.origin.recording.is_none(),
            "the converter clipped, which spreads strong signals over the band: lower the gain",
        );
        let flags = self.band.flags();
        warn(
            status::OVERLOAD.is_set(flags),
            "the sensor overloaded, so strong channels read low: lower the gain",
        );
        warn(
            status::SATURATED.is_set(flags),
            "the strongest channels filled their accumulators, and read low",
        );
        warn(
            status::GAP.is_set(flags),
            "the sensor missed frames, and any burst in them: keep the lowest channel clear of the band's edge",
        );
        warn(
            self.band.sensor().is_stopped(),
            "the scan was stopped, so the holes are free only for the time watched",
        );
        let is_short = self.settings.holes_wanted.is_some_and(|wanted| holes.len() < wanted);
        let undecided = channels.iter().any(|finding| finding.verdict == Verdict::Undecided);
        warn(
            is_short
                && undecided
                && self.options.search.procedure.is_budgeted()
                && self.settings.budget.is_some(),
            "with a budget, uniform and adaptive test only the channels they select: use sequential to test them all",
        );
        warn(is_short && self.ending == Ending::Budget, "the budget ran out: raise --budget");
        warn(
            is_short && undecided && self.ending == Ending::InputEnded,
            "the input ended with channels undecided: record for longer, or raise --min-snr or --error",
        );
        let dwell = self.options.dwell.map_or(0, |time| self.ruler.frames(time));
        warn(
            self.ended == Some(Stop::InputEnded) && self.band.elapsed() < dwell,
            "the input ended before the dwell, so the holes are free only for the time watched",
        );
        warnings
    }
}
