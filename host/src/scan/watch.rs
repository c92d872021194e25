//! Keeps the holes wanted until the input ends, and tells of each one found or lost.

use super::dwell::{hold, tunings_with_holes};
use super::notice::Notice;
use super::search::{Place, Search};
use crate::Result;
use crate::procedure::{Band, Procedure, Settings, Stop};
use crate::report::{Change, Event};
use crate::select::Selection;
use std::time::Duration;

/// The air time between two judgements, and between two searches for a missing hole.
const INTERVAL: Duration = Duration::from_millis(100);

/// With no dwell: how long a channel that was once busy must have been quiet.
const PROBATION: Duration = Duration::from_secs(1);

/// When the sensor loses a hole, the host's tests get this many more frames before they judge: they
/// can tell a click or a step of gain from a signal, but need to see a little past it.
const CONFIRMING_FRAMES: u64 = 16;

/// The most cycles that are remembered for the report.
const MOST_CYCLES: usize = 32;

pub(super) fn watch(search: &mut Search<'_>, selection: &mut Selection<Place>) -> Result<()> {
    let (error, units) = (search.settings.error, search.receiver.units);
    let end = search.options.duration.map_or(u64::MAX, |time| units.frames(time));
    let mut searches = 0.0;
    while search.receiver.ended.is_none() && now(search) < end {
        if search.receiver.band.accepted().len()
            < search.settings.holes_wanted.unwrap_or(usize::MAX)
        {
            // Each search gives an occupied channel a new chance. These shares add up to 1.
            searches += 1.0;
            search.settings.error =
                (error / (searches * (searches + 1.0))).max(Settings::LEAST_ERROR);
            for &tuning in search.cases.keys() {
                search.receiver.band.revive(tuning)?;
            }
            // On one tuning the watch is the search.
            if searches == 1.0 || search.receiver.tunings() > 1 {
                search.run_procedure()?;
                update(search, selection)?;
            }
            (search.settings.procedure, search.settings.budget) = (Procedure::Sequential, None);
        }
        let mut tunings = tunings_with_holes(search);
        // With nothing to watch, time passes where the next search will begin.
        tunings.extend(search.cases.keys().take(usize::from(tunings.is_empty())));
        for tuning in tunings {
            let frames = units.frames(INTERVAL).min(end.saturating_sub(now(search)));
            if search.receiver.ended.is_none() && frames > 0 {
                match hold(search, tuning, frames, true, false)? {
                    Stop::NoSurvivor => search.receiver.pass(tuning, frames)?,
                    Stop::Lost if search.receiver.has_samples() => {
                        hold(search, tuning, CONFIRMING_FRAMES, false, false)?;
                    }
                    _ => {}
                }
            }
            update(search, selection)?;
        }
        search.cycle_ends.truncate(MOST_CYCLES);
    }
    search.settings.error = error;
    Ok(())
}

/// The time that retunes have taken.
fn settling(search: &Search<'_>) -> Duration {
    search.cases.keys().map(|&tuning| search.receiver.band.view(tuning).settling).sum()
}

/// The time since the scan began, in frames: air time and retunes together.
fn now(search: &Search<'_>) -> u64 {
    search.receiver.now() + search.receiver.units.frames(settling(search))
}

/// Tells of each named hole that is lost, and names the best replacements there are.
fn update(search: &mut Search<'_>, selection: &mut Selection<Place>) -> Result<()> {
    let quiet_frames = |search: &Search<'_>, (tuning, channel): Place| {
        search.receiver.frames(tuning) - search.cases[&tuning][channel].quiet_since
    };
    let before =
        Vec::from_iter(selection.named().iter().map(|&place| (place, quiet_frames(search, place))));
    search.detect()?;
    let frames = |time| search.receiver.units.frames(time);
    let dwell = search.options.dwell.map(frames);
    let changes = selection
        .update(search.candidates_after(dwell.unwrap_or(0), dwell.unwrap_or(frames(PROBATION))));
    let now = search.receiver.now();
    let lost = before.into_iter().filter(|(place, _)| changes.lost.contains(place)).map(
        |((tuning, channel), quiet)| {
            let case = &search.cases[&tuning][channel];
            let times =
                [case.history.dropped_at, case.objection().and_then(|objection| objection.by)];
            (
                Change::Lost,
                (tuning, channel),
                times.into_iter().flatten().fold(now, u64::min),
                quiet,
            )
        },
    );
    let found =
        changes.found.iter().map(|&place| (Change::Found, place, now, quiet_frames(search, place)));
    for (change, (tuning, channel), time, quiet) in Vec::from_iter(lost.chain(found)) {
        let layout = search.receiver.layout(tuning);
        let channel = layout.cells[layout.channel_cells[channel]].channel.clone();
        let time_s = search.receiver.time_s(time) + settling(search).as_secs_f64();
        let event = Event::new(change, time_s, channel, search.receiver.units.seconds(quiet));
        (search.listener)(Notice::Event(event))?;
    }
    Ok(())
}
