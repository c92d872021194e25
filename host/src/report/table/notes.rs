//! The labelled lines under the table.

use super::{order, set};
use crate::report::{Obstacle, Report, SweepSummary, Test, Verdict, counted};
use crate::units::{format_frequency, format_seconds};
use std::collections::BTreeMap;

impl Report {
    /// The labelled lines under the table.
    pub(super) fn notes(&self) -> Vec<(&'static str, String)> {
        let mut notes = Vec::from_iter(order::note(self).map(|text| ("Order", text.to_owned())));
        notes.extend(self.coordination.iter().flat_map(|it| set::notes(self, it)));
        notes.push(("Band", self.tally()));
        if self.is_simulated() {
            let free = self.planned().filter(|found| found.truly_free == Some(true)).count();
            let wrong = self.named_holes().filter(|found| found.truly_free == Some(false)).count();
            notes.push(("Truth", format!("{free} really free; {wrong} named wrongly")));
        }
        notes.extend(
            self.sweep_file
                .as_ref()
                .map_or_else(|| self.sensor_notes(), |file| self.file_notes(file)),
        );
        notes.extend(self.assumptions.iter().map(|text| ("Assumed", text.clone())));
        notes.extend(self.warnings.iter().map(|text| ("Warning", text.clone())));
        notes
    }

    fn risk(&self) -> String {
        format!(
            "a chance of at most {} of naming a channel with a signal of {:.1} dB SNR or more. {}",
            self.error_target, self.min_snr_db, self.error_basis
        )
    }

    fn tests_note(&self) -> Option<(&'static str, String)> {
        let tests = Vec::from_iter(self.tests.iter().map(Test::to_string));
        (!tests.is_empty()).then(|| ("Tests", tests.join(", ")))
    }

    fn file_notes(&self, file: &SweepSummary) -> Vec<(&'static str, String)> {
        let floor =
            format!("{:.1} {}, {}", self.noise_floor_dbfs, file.level_unit, self.floor_source);
        let risk = match file.error_bound {
            Some(_) => self.risk(),
            None => format!("no bound holds. {}", self.error_basis),
        };
        let time = Some(self.air_time_s).filter(|&time| time > 0.0).map(format_seconds);
        let read = format!(
            "{}: {}{} in steps of {}; a level counts as {:.1} readings",
            file.format,
            counted(file.sweeps, "sweep"),
            time.map_or_else(String::new, |time| format!(" over {time}")),
            format_frequency(file.step_hz.round().max(1.0)),
            file.readings_per_level
        );
        [("Floor", floor), ("Error", risk)]
            .into_iter()
            .chain(self.tests_note())
            .chain([("File", read)])
            .collect()
    }

    fn sensor_notes(&self) -> Vec<(&'static str, String)> {
        let (level, unit) = (self.noise_floor_dbfs, self.level_unit());
        let floor = format!("{level:.1} {unit} a channel, {}", self.floor_source);
        let search = format!(
            "listened for {}, with the {} procedure",
            format_seconds(self.air_time_s),
            self.procedure
        );
        let mut notes = vec![("Floor", floor), ("Error", self.risk())];
        notes.extend(self.tests_note());
        notes.push(("Search", search));
        if !self.tunings.is_empty() {
            let visited = self.tunings.iter().filter(|tuning| tuning.visits > 0).count();
            let (retunes, tunings) =
                (counted(self.retunes, "retune"), counted(self.tunings.len() as u64, "tuning"));
            let time = format_seconds(self.wall_time_s);
            let why =
                match visited < self.tunings.len() && self.is_complete() && !self.was_stopped() {
                    true => ". It had enough holes before it came to the others.",
                    false => "",
                };
            notes.push(("Sweep", format!("{retunes} to {visited} of {tunings}, in {time}{why}")));
        }
        let rate = format_frequency(self.sample_rate_hz).replace("Hz", "S/s");
        let verified = if self.verified { "; verified against the model, bit for bit" } else { "" };
        notes.push((
            "Sensor",
            format!("{}, with an FFT of {} points at {rate}{verified}", self.device, self.points),
        ));
        notes
    }

    /// How many channels have each verdict, and why.
    fn tally(&self) -> String {
        let obstacles =
            [Obstacle::StopBand, Obstacle::Dc, Obstacle::NoSignal].map(Verdict::Unusable);
        let verdicts =
            [Verdict::Free, Verdict::Busy, Verdict::Undecided].into_iter().chain(obstacles);
        let parts = verdicts.filter_map(|verdict| {
            let findings = self.planned().filter(|found| found.verdict == verdict);
            let mut reasons = BTreeMap::new();
            for reason in findings
                .clone()
                .filter(|found| found.is_candidate())
                .filter_map(|found| found.reason)
            {
                reasons.entry(reason as u8).or_insert((reason, 0)).1 += 1;
            }
            let why = match &Vec::from_iter(reasons.into_values())[..] {
                [] => String::new(),
                [(reason, _)] => format!(" ({reason})"),
                several => {
                    let each = several.iter().map(|(reason, count)| format!("{reason}: {count}"));
                    format!(" ({})", Vec::from_iter(each).join("; "))
                }
            };
            Some(findings.count())
                .filter(|&count| count > 0)
                .map(|count| format!("{count} {verdict}{why}"))
        });
        parts.collect::<Vec<_>>().join(", ")
    }
}
