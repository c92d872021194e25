//! What may have spoilt a scan's answer.

use super::answer::Answer;
use super::floors::is_gated;
use super::search::Search;
use crate::detect::Reason;
use crate::floor::Standing;
use crate::procedure::{Ending, Stop};
use crate::report::{Finding, Verdict, Warning};
use crate::source::Losses;
use holescan_rtl::POWER_BITS;
use holescan_rtl::registers::detector::status;

/// All the noise seeming this many times its floor is a signal across the band: 6 dB.
const BAND_WIDE: f64 = 4.0;

/// The warnings that apply.
pub(super) fn warnings(search: &Search<'_>, answer: Answer<'_>) -> Vec<Warning> {
    let Search { receiver, floors, options, settings, ending, .. } = search;
    let tunings = || search.cases.keys().copied();
    let is_short = answer.is_short(options);
    let is_open = |finding: &Finding| {
        finding.verdict == Verdict::Undecided && finding.reason != Some(Reason::AmbiguousFloor)
    };
    let has_open = answer.channels.iter().any(is_open);
    let is_silent = |tuning| {
        let floor = floors.of(tuning, receiver);
        receiver.layout(tuning).tested_cells().any(|cell| {
            floor.standing_in(&cell.bins) == Standing::Silent && floor.likely_in(&cell.bins) > 0.0
        })
    };
    let rises = tunings().filter(|_| answer.holes.is_empty() && receiver.tunings() == 1).flat_map(
        |tuning| floors.of(tuning, receiver).band_wide_rises(&receiver.measured(tuning).spectrum),
    );
    let loud = Vec::from_iter(rises.map(|rise| rise >= BAND_WIDE));
    let only_at_start = loud.first() == Some(&true) && loud.is_sorted_by(|a, b| a >= b);
    let is_overloaded = |tuning| {
        let maximum = &receiver.measured(tuning).spectrum.maximum;
        let scale = receiver.band.zoom().map_or(1.0, |zoom| zoom.power_scale(tuning) as f32);
        maximum.iter().any(|&power| power / scale >= (1_u64 << (POWER_BITS - 1)) as f32)
    };

    let (flags, dwell) =
        (receiver.band.flags(), options.dwell.map_or(0, |time| receiver.units.frames(time)));
    let (is_gated, has_gap) = (floors.is_blind() && is_gated(receiver), floors.sweep.has_gap());
    let Losses { gaps, time: lost } = receiver.origin.losses();
    let zoom_clipped =
        receiver.band.zoom().is_some_and(|zoom| tunings().any(|at| zoom.has_clipped(at)));
    let warnings = [
        (Warning::Gated, is_gated),
        (Warning::NoGapAboveFloor, !has_gap),
        (
            Warning::AmbiguousFloor,
            answer.has(Reason::AmbiguousFloor)
                && has_gap
                && !is_gated
                && !floors.is_stale
                && !zoom_clipped,
        ),
        (Warning::StaleCalibration, floors.is_stale),
        (Warning::FloorIsNotNoise, answer.has(Reason::NotNoise)),
        (Warning::NoiseUnderRounding, tunings().any(is_silent)),
        (Warning::LoudStart, only_at_start),
        (Warning::BandWideSignal, loud.contains(&true) && !only_at_start),
        (
            Warning::UnwatchedEdges,
            !receiver.has_samples() && tunings().any(|at| receiver.layout(at).lacks_strips),
        ),
        (Warning::UnderStatedFloor, !floors.is_blind() && answer.is_under_floor()),
        (Warning::Clipped, receiver.band.clipped() && receiver.origin.recording.is_none()),
        (Warning::ZoomClipped, zoom_clipped),
        (Warning::Overloaded, status::OVERLOAD.is_set(flags) || tunings().any(is_overloaded)),
        (Warning::Saturated, status::SATURATED.is_set(flags) && !receiver.has_samples()),
        (Warning::MissedFrames, status::GAP.is_set(flags)),
        (Warning::Overruns { gaps, lost }, gaps > 0),
        (Warning::Stopped, receiver.was_stopped()),
        (
            Warning::OnlySelectedWereTested,
            is_short
                && has_open
                && !receiver.analyses_first
                && options.search.procedure.is_budgeted()
                && settings.budget.is_some(),
        ),
        (Warning::BudgetSpent, is_short && *ending == Ending::Budget),
        (Warning::EndedUndecided, is_short && has_open && receiver.ended == Some(Stop::InputEnded)),
        (
            Warning::EndedBeforeDwell,
            receiver.ended == Some(Stop::InputEnded) && receiver.now() < dwell
                || options.duration.is_some_and(|time| receiver.units.frames(time) < dwell),
        ),
    ];
    let warnings = warnings.into_iter().filter_map(|(warning, applies)| applies.then_some(warning));
    warnings
        .chain(receiver.origin.idle_exclusions_hz.iter().map(Warning::nothing_excluded))
        .collect()
}
