//! The report of a sweep file.

use super::averaging::Averaging;
use super::measure::{Measured, Placed};
use crate::channels::Channel;
use crate::detect::{self, Evidence, Judgement, Reason, Target, Test};
use crate::floor::NoiseFloor;
use crate::input::SweepFile;
use crate::median::median;
use crate::report::{Finding, FloorSource, Report, SweepSummary, Trace, Verdict, Warning};
use crate::scan::answer::Answer;
use crate::scan::error::ScanError;
use crate::scan::notes::gain_note;
use crate::scan::options::{Floor, Options};
use crate::scan::ranking::{self, Outlook};
use crate::scan::set;

use crate::select::Effort;
use crate::units::{decibels, format_frequency};

/// What the tests made of a channel that the file reaches over.
#[derive(Clone, Copy)]
pub(super) struct Judged {
    /// Why it is not free.
    reason: Option<Reason>,
    /// The sweep by which that had shown.
    by: Option<u64>,
    busy_share: Option<f64>,
}

impl Judged {
    /// A channel with a bin that was never measured can be busy, but not free.
    pub(super) fn new(
        judgement: Judgement,
        evidence: &Evidence<'_>,
        target: &Target,
        is_whole: bool,
    ) -> Self {
        let (reason, by) = match judgement {
            Judgement::Objected(objection) => (Some(objection.reason), objection.by),
            _ if !is_whole => (Some(Reason::NotTested), None),
            Judgement::Doubtful(reason) => (Some(reason), None),
            Judgement::Clear => (None, None),
        };
        Self { reason, by, busy_share: detect::busy_share(evidence, target).filter(|_| is_whole) }
    }
}

pub(super) fn report(
    file: &SweepFile,
    measured: Measured,
    floor: NoiseFloor,
    averaging: Averaging,
    judged: &[Option<Judged>],
    [doubt, leakage]: [Option<Warning>; 2],
    options: &Options,
) -> Result<Report, ScanError> {
    let Measured { grid, spectrum, roster, placed, times_s, .. } = &measured;
    let mut selection = set::selection(options, roster)?;
    let gains = floor.gains(spectrum);
    let finding = |((channel, placed), judged): ((&Channel, &Option<Placed>), &Option<Judged>)| {
        let mut finding =
            Finding { reason: Some(Reason::NotTested), ..Finding::new(channel.clone()) };
        let (Some(Placed { target, .. }), Some(judged)) = (placed, judged) else { return finding };
        let db = |power: f64| f64::from(grid.unit_db) + decibels(power);
        (finding.verdict, finding.reason) =
            (judged.reason.map_or(Verdict::Free, Verdict::of), judged.reason);
        finding.level_dbfs = spectrum.mean_power(&target.bins).map(db);
        let heard = finding.level_dbfs.and(floor.likely_if_heard(&target.bins));
        finding.floor_dbfs = heard.map(|power| db(gains.mean * power));
        finding.busy_share = heard.and(judged.busy_share).filter(|_| spectrum.frames() > 1);
        let time_s = |sweep: u64| {
            Some(times_s.as_ref()?.get(spectrum.blocks.partition_point(|it| it.end() < sweep))?[1])
        };
        finding.watched_s = time_s(spectrum.frames()).filter(|_| finding.verdict == Verdict::Free);
        finding.dropped_after_s = judged.by.and_then(time_s);
        finding
    };
    let channels = Vec::from_iter(roster.channels.iter().zip(placed).zip(judged).map(finding));

    let outlook = |found: &Finding| match (found.verdict, found.over_floor_db()) {
        (Verdict::Free, Some(level_db)) => Outlook::Free { level_db, is_ready: true },
        (Verdict::Busy, _) => Outlook::Busy,
        _ => Outlook::Undecided,
    };
    let outlooks = Vec::from_iter(channels.iter().map(outlook));
    let candidates = ranking::candidates(roster, &outlooks, &options.rules);
    selection.choose(candidates.clone(), Effort::Full);
    let coordination = set::explained(&selection, &candidates, options, roster, |id| id);
    let holes = selection.named().to_vec();

    let is_given = matches!(options.floor, Floor::Given(_));
    let answer = Answer { channels: &channels, holes: &holes };
    let (is_short, has) = (answer.is_short(options), |reason| answer.has(reason));
    let warnings = [
        doubt
            .or((is_short && has(Reason::AmbiguousFloor)).then_some(Warning::SweepHasNoClearFloor)),
        leakage,
        (is_short && has(Reason::TooLittleEvidence)).then_some(Warning::SweepTooNoisy),
        has(Reason::NotTested).then_some(Warning::SweepLacksChannels),
        (is_given && answer.is_under_floor()).then_some(Warning::UnderStatedFloor),
        measured.strayed_at.map(Warning::SweepRangeChanged),
        file.about.cut_line.map(Warning::LineCutShort),
        file.was_stopped().then_some(Warning::Stopped),
    ];
    let of_set = set::warnings(coordination.as_ref(), roster.typical_width_hz());
    let idle = measured.idle_exclusions_hz.iter().map(Warning::nothing_excluded);
    let warnings = Vec::from_iter(warnings.into_iter().flatten().chain(idle).chain(of_set));
    let coarse = format!(
        "signals are at least {} wide, the file's step: a narrower one must be stronger to be seen",
        format_frequency(grid.step_hz)
    );
    let notes = [measured.is_coarse.then_some(coarse), gain_note(gains.range_db())];

    let has_bound = averaging.is_confirmed;
    let (sweeps, floors) =
        (spectrum.frames(), channels.iter().filter_map(|finding| finding.floor_dbfs));
    let mut report = Report {
        holes_wanted: options.search.holes_wanted,
        samples: sweeps * placed.iter().flatten().count() as u64,
        looks: sweeps,
        noise_floor_dbfs: Some(median(floors))
            .filter(|db| !db.is_nan())
            .unwrap_or_else(|| f64::from(grid.unit_db) + decibels(floor.likely[0])),
        floor_source: if is_given { FloorSource::Given } else { FloorSource::Blind },
        procedure: "none".to_owned(),
        error_target: options.search.error,
        min_snr_db: decibels(options.search.gamma),
        error_basis: error_basis(has_bound, is_given, measured.frames.is_some()),
        tests: tests(&measured),
        device: file.about.format.to_owned(),
        points: grid.bins,
        start_time: file.start_time,
        air_time_s: times_s.iter().flatten().last().map_or(0.0, |[_, end_s]| *end_s),
        assumptions: [&file.about.assumptions, &measured.assumptions]
            .into_iter()
            .flatten()
            .cloned()
            .chain(notes.into_iter().flatten())
            .collect(),
        warnings: warnings.iter().map(ToString::to_string).collect(),
        typed_warnings: warnings,
        sweep_file: Some(SweepSummary {
            name: file.name.clone(),
            format: file.about.format,
            level_unit: file.about.unit,
            sweeps,
            step_hz: grid.step_hz,
            readings_per_level: averaging.readings,
            error_bound: has_bound.then_some(options.search.error),
        }),
        order: ranking::order(&holes, &candidates, roster, &options.rules),
        holes,
        coordination,
        channels,
        ..Report::default()
    };
    let Measured { grid, spectrum, times_s, .. } = measured;
    let (bins, times_s) = (vec![0..grid.bins; 1], times_s.unwrap_or_default());
    let unit_dbfs = grid.unit_db.into();
    report.traces.push(Trace {
        spectrum,
        floor,
        first_hz: grid.first_hz,
        bin_hz: grid.step_hz,
        bins,
        unit_dbfs,
        times_s,
    });
    Ok(report)
}

fn tests(Measured { spectrum, placed, .. }: &Measured) -> Vec<Test> {
    let targets = || placed.iter().flatten().map(|placed| &placed.target);
    let (has_time, has_guards) = (spectrum.frames() > 1, targets().any(Target::has_guards));
    let tests = [
        (Test::Level, true),
        (Test::Burst, has_time),
        (Test::Edge, has_guards),
        (Test::EdgeBurst, has_guards && has_time),
        (Test::NarrowSignal, targets().any(|target| target.part(&spectrum.probes).is_some())),
    ];
    tests.into_iter().filter_map(|(test, ran)| ran.then_some(test)).collect()
}

fn error_basis(has_bound: bool, is_given: bool, is_stated: bool) -> String {
    let floor = match is_given {
        true => "the floor given",
        false => "the file's quietest levels being noise",
    };
    match (has_bound, is_stated) {
        (true, _) => format!("That rests on {floor}, and on a signal that is on in every sweep."),
        (false, true) => format!(
            "The levels' scatter does not confirm the averaging that the file states. The answer rests on {floor}."
        ),
        (false, false) => format!(
            "The file does not say how its levels were averaged, so that was estimated from their scatter. The answer rests on {floor}."
        ),
    }
}
