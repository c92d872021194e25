//! The report of a finished scan.

use super::answer::Answer;
use super::cases::Case;
use super::error::ScanError;
use super::merging::merged;
use super::notes::notes;
use super::options::Floor;
use super::ranking;
use super::search::Search;
use super::set;
use super::warnings::warnings;
use crate::channels::span_hz;
use crate::detect::{self, Judgement, Reason, Test};
use crate::device::{Role, Section};
use crate::sort::Sort;

use crate::median::median;
use crate::procedure::{self, Procedure, Stop};
use crate::report::{self, Finding, FloorSource, Report, Verdict};
use crate::units::decibels;
use std::ops::Range;

/// The most cycles that the report tells apart.
const MOST_CYCLES: usize = 32;

/// Levels are given to 0.001 dB. Much finer, and they would show the order in which a device summed.
const LEVEL_STEPS_PER_DB: f64 = 1000.0;

/// The report of a search as it stands, less its traces.
pub(super) fn report(search: &Search<'_>) -> Result<Report, ScanError> {
    let Search { receiver, floors, options, .. } = search;
    if receiver.ended == Some(Stop::InputEnded) && !receiver.was_stopped() {
        search.check_length(receiver.now())?;
    }
    let cycle_ends = cycle_ends(search);
    let tunings = 0..receiver.tunings();
    let (sections, references): (Vec<_>, Vec<_>) =
        tunings.clone().map(|tuning| findings(search, tuning, &cycle_ends)).unzip();
    let roster = &receiver.roster;
    let channels = roster.channels.iter().zip(&roster.places).map(|(channel, places)| {
        let own = Vec::from_iter(places.iter().map(|&(tuning, at)| &sections[tuning][at]));
        let truly_free = receiver.origin.truth.map(|band| band.is_free(&channel.range_hz()));
        Finding { truly_free, ..merged(channel, &own) }
    });
    let (mut channels, references) = (Vec::from_iter(channels), references.concat());
    // Reference cells go in among the channels, and move those above them along.
    let index = |id: usize| {
        id + references.partition_point(|it| it.channel.low_hz < roster.channels[id].low_hz)
    };
    let holes = Vec::from_iter(search.selection.named().iter().copied().map(index));
    let (selection, candidates) = (&search.selection, search.candidates());
    let coordination = set::explained(selection, &candidates, options, roster, index);
    channels.extend(references);
    channels.order_by_value(|it| it.channel.low_hz);

    let planned = || channels.iter().filter(|finding| finding.verdict != Verdict::Reference);
    let survived = |cycle: usize| {
        let in_search =
            planned().filter(|finding| !matches!(finding.verdict, Verdict::Unusable(_)));
        in_search.filter(|finding| finding.dropped_in_cycle.is_none_or(|last| last > cycle)).count()
    };
    let width_hz = roster.typical_width_hz();
    let floor_at_width = |finding: &Finding| {
        Some(finding.floor_dbfs? + decibels(width_hz / finding.channel.width_hz()))
    };
    let noise_floor_dbfs = match median(planned().filter_map(floor_at_width)) {
        none if none.is_nan() => {
            let levels = search.cases.keys().map(|&tuning| floors.of(tuning, receiver).level);
            receiver.units.dbfs(median(levels.filter(|level| level.is_finite())).max(0.0), width_hz)
        }
        dbfs => dbfs,
    };
    let looks = tunings.clone().map(|tuning| looks(search, tuning)).sum();
    let swept = tunings.filter(|_| receiver.has_tuner).map(|tuning| time_spent(search, tuning));
    let swept = Vec::from_iter(swept);
    let recording = receiver.origin.recording.as_ref().map(|(metadata, _)| metadata.clone());
    let counts = receiver.origin.recording.as_ref().map(|(_, monitor)| monitor.counts());
    let mut typed_warnings = warnings(search, Answer { channels: &channels, holes: &holes });
    typed_warnings.extend(set::warnings(coordination.as_ref(), width_hz));
    let of_input = counts.into_iter().flat_map(|counts| counts.warnings(receiver.source_rate_hz()));
    let of_source = of_input.chain(receiver.origin.warnings.iter().cloned());
    let sensor = receiver.band.sensor();
    Ok(Report {
        holes_wanted: options.search.holes_wanted,
        samples: search.samples,
        looks,
        noise_floor_dbfs,
        floor_source: floors.source,
        verified: sensor.is_checked() || sensor.trials().is_some(),
        procedure: options.search.procedure.to_string(),
        error_target: options.search.error,
        min_snr_db: decibels(options.search.gamma),
        error_basis: error_basis(search).to_owned(),
        tests: tests(search),
        device: receiver.origin.device.clone(),
        points: receiver.info.params.points(),
        sample_rate_hz: receiver.info.sample_rate_hz,
        center_hz: receiver.origin.center_hz,
        start_time: recording.as_ref().and_then(|metadata| metadata.start_time),
        recording,
        air_time_s: receiver.units.seconds(looks),
        retunes: swept.iter().map(|tuning| tuning.visits).sum(),
        tunings: swept,
        survivors: (1..=cycle_ends.len()).map(survived).collect(),
        assumptions: receiver.origin.assumptions.iter().cloned().chain(notes(search)).collect(),
        warnings: of_source.chain(typed_warnings.iter().map(ToString::to_string)).collect(),
        typed_warnings,
        holes,
        order: ranking::order(selection.named(), &candidates, roster, &options.rules),
        coordination,
        channels,
        ..Report::default()
    })
}

/// The frames that a tuning was listened to for.
fn looks(search: &Search<'_>, tuning: usize) -> u64 {
    match search.receiver.has_samples() {
        true => search.receiver.frames(tuning),
        false => search.receiver.band.view(tuning).looks,
    }
}

/// The ends of the sensor's cycles, then of watches that double in length, thinned out if there are
/// many. The last is the end of the scan.
fn cycle_ends(search: &Search<'_>) -> Vec<u64> {
    let now = search.receiver.now();
    let mut ends = Vec::from_iter(search.cycle_ends.iter().copied().filter(|&end| end < now));
    while let Some(next) = Some(2 * ends.last().unwrap_or(&1).max(&1)).filter(|&next| next < now) {
        ends.push(next);
    }
    let step = ends.len().div_ceil(MOST_CYCLES - 1).max(1);
    let mut ends = Vec::from_iter(ends.into_iter().step_by(step).chain([now]));
    ends.dedup();
    ends
}

/// The findings of a tuning's sections, and of its reference cells.
fn findings(
    search: &Search<'_>,
    tuning: usize,
    cycle_ends: &[u64],
) -> (Vec<Finding>, Vec<Finding>) {
    let (receiver, layout) = (&search.receiver, search.receiver.layout(tuning));
    let untested = |section: &Section| Finding {
        reason: Some(Reason::NotTested),
        ..Finding::new(section.channel.clone())
    };
    let mut findings = Vec::from_iter(layout.sections.iter().map(untested));
    let Some(cases) = search.cases.get(&tuning) else { return (findings, Vec::new()) };

    let (measured, floor) = (receiver.measured(tuning), search.floors.of(tuning, receiver));
    let evidence = search.evidence(tuning, &floor);
    let gain = evidence.gains.mean;
    let measure = |finding: &mut Finding, bins: &Range<usize>, width_hz: f64| {
        let dbfs = |power| receiver.units.dbfs(power, width_hz);
        let level_dbfs = measured.spectrum.mean_power(bins).map(dbfs);
        finding.level_dbfs =
            level_dbfs.map(|db| (db * LEVEL_STEPS_PER_DB).round() / LEVEL_STEPS_PER_DB);
        finding.floor_dbfs = floor.likely_if_heard(bins).map(|power| dbfs(gain * power));
    };
    for (finding, (case, target)) in findings.iter_mut().zip(cases.iter().zip(&measured.targets)) {
        measure(finding, &target.bins, finding.channel.width_hz());
        (finding.verdict, finding.reason) = verdict(search, case, finding.level_dbfs.is_some());
        let is_usable = !matches!(finding.verdict, Verdict::Unusable(_));
        finding.busy_share = detect::busy_share(&evidence, target).filter(|_| is_usable);
        finding.found_after_s = case.history.accepted_at.map(|time| receiver.time_s(time));
        if case.is_free() {
            let quiet = measured.spectrum.frames() - case.quiet_since;
            finding.watched_s = Some(receiver.units.seconds(quiet));
        } else if is_usable {
            let dropped_at = case.dropped_at().or(case.objection().map(|_| receiver.now()));
            finding.dropped_after_s = dropped_at.map(|time| receiver.time_s(time));
            finding.dropped_in_cycle = dropped_at.map(|time| {
                1 + cycle_ends.partition_point(|&end| end < time).min(cycle_ends.len() - 1)
            });
        }
    }
    // In a sweep, what lies outside one tuning's sections is another's.
    let cells = layout.cells.iter().filter(|it| it.role == Role::Reference && !receiver.has_tuner);
    let references = cells.filter_map(|cell| {
        let mut finding =
            Finding { verdict: Verdict::Reference, ..Finding::new(cell.channel.clone()) };
        // Reference cells differ in width, so their levels are given as a channel's would be.
        measure(&mut finding, &cell.bins, layout.sections[0].channel.width_hz());
        finding.level_dbfs.is_some().then_some(finding)
    });
    (findings, references.collect())
}

fn verdict(search: &Search<'_>, case: &Case, is_read: bool) -> (Verdict, Option<Reason>) {
    // Only `sequential` drops a channel on evidence that it is busy. The others drop quiet ones too.
    let is_sequential = search.options.search.procedure == Procedure::Sequential;
    let reason = match (case.judgement, case.verdict) {
        _ if case.is_free() => return (Verdict::Free, None),
        (Judgement::Objected(objection), _) => objection.reason,
        (Judgement::Doubtful(Reason::AmbiguousFloor), _) => Reason::AmbiguousFloor,
        (_, procedure::Verdict::Dropped) if is_sequential && !case.has_passed => {
            Reason::SequentialTest
        }
        (Judgement::Clear, procedure::Verdict::Dropped) => Reason::NotTested,
        _ if is_read => Reason::TooLittleEvidence,
        _ => Reason::NotTested,
    };
    (Verdict::of(reason), Some(reason))
}

/// The tests that the device and the settings let run.
fn tests(search: &Search<'_>) -> Vec<Test> {
    let (has_samples, receiver) = (search.receiver.has_samples(), &search.receiver);
    let has_guards = search.cases.keys().all(|&tuning| !receiver.layout(tuning).lacks_strips);
    let has_moments = receiver.band.sensor().reads_moments && !search.is_quick;
    let tests_noise = has_samples || has_moments || receiver.meter.has_close_ups;
    let tests = [
        (Test::Sequential, true),
        (Test::Level, true),
        (Test::Burst, has_samples || has_moments),
        (Test::Cusum, !has_samples && search.settings.hold),
        (Test::Edge, has_samples || has_guards && !search.is_quick),
        (Test::EdgeBurst, has_samples || has_moments && has_guards),
        (Test::NarrowSignal, search.has_parts),
        (Test::FloorIsNoise, tests_noise && search.floors.is_blind()),
    ];
    tests.into_iter().filter_map(|(test, ran)| ran.then_some(test)).collect()
}

fn time_spent(search: &Search<'_>, tuning: usize) -> report::Tuning {
    let view = search.receiver.band.view(tuning);
    let span_hz = span_hz(view.layout.sections.iter().map(|section| &section.channel));
    report::Tuning {
        low_hz: span_hz.start,
        high_hz: span_hz.end,
        visits: view.visits,
        air_time_s: search.receiver.units.seconds(looks(search, tuning)),
        settling_time_s: view.settling.as_secs_f64(),
    }
}

fn error_basis(search: &Search<'_>) -> &'static str {
    match search.floors.source {
        FloorSource::Known => {
            "That holds for a signal that fills its channel and is on throughout."
        }
        FloorSource::Given => {
            "That rests on the floor given, and on a signal that is on throughout."
        }
        FloorSource::Calibration if matches!(&search.options.floor, Floor::Calibrated(it) if it.is_from_scan()) => {
            "That rests on the floor that an earlier scan found, on the gain being as it was, and on a signal that is on throughout."
        }
        FloorSource::Calibration => {
            "That rests on the gain being as calibrated, and on a signal that is on throughout."
        }
        FloorSource::Blind if search.receiver.tunings() > 1 => {
            "That rests on one tuning in ten having a hole, on weak signals not sharing one level, and on the floor changing little from one hole to the next."
        }
        FloorSource::Blind => {
            "That rests on the quietest part of the passband being noise: a band filled evenly with noise-like signals looks the same as an empty one."
        }
    }
}
