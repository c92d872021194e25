//! Keeps the holes wanted until the input ends, and tells of each one found or lost.

use super::cases::Case;
use super::dwell::{hold, tunings_with_holes};
use super::notice::Notice;
use super::search::Search;
use super::showing::Showing;
use crate::Result;
use crate::procedure::{Procedure, Settings, Stop};
use crate::report::{Change, Event};
use std::time::Duration;

/// The air time between two judgements, and between two searches for a missing hole.
const INTERVAL: Duration = Duration::from_millis(100);

/// When the sensor loses a hole, the host's tests get this many more frames before they judge: they
/// can tell a click or a step of gain from a signal, but need to see a little past it.
const CONFIRMING_FRAMES: u64 = 16;

/// The most cycles that are remembered for the report.
const MOST_CYCLES: usize = 32;

pub(super) fn watch(search: &mut Search<'_>, mut showing: Option<Showing<'_>>) -> Result<()> {
    let (error, units) = (search.settings.error, search.receiver.units);
    let end = search.options.duration.map_or(u64::MAX, |time| units.frames(time));
    let mut searches = 0.0;
    while search.receiver.ended.is_none() && now(search) < end {
        if !search.has_holes_in_sight() {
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
                update(search, showing.as_mut())?;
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
            update(search, showing.as_mut())?;
        }
        search.cycle_ends.truncate(MOST_CYCLES);
    }
    search.settings.error = error;
    let candidates = search.candidates();
    search.selection.put_best_first(&candidates);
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
fn update(search: &mut Search<'_>, showing: Option<&mut Showing<'_>>) -> Result<()> {
    let quiet_frames = |search: &Search<'_>, channel: usize| {
        let places = search.receiver.roster.places[channel].iter();
        places.map(|&place| search.quiet_frames(place)).min().unwrap_or(0)
    };
    let named = search.selection.named().iter();
    let before = Vec::from_iter(named.map(|&channel| (channel, quiet_frames(search, channel))));
    search.detect()?;
    let candidates = search.candidates();
    let changes = search.selection.update(candidates);
    let now = search.receiver.now();
    let lost_at = |channel: usize| {
        let cases = search.receiver.roster.places[channel].iter().filter_map(|&at| search.case(at));
        cases.filter(|case| !case.is_free()).filter_map(Case::dropped_at).fold(now, u64::min)
    };
    let lost = before.into_iter().filter(|(channel, _)| changes.lost.contains(channel));
    let lost = lost.map(|(channel, quiet)| (Change::Lost, channel, lost_at(channel), quiet));
    let found = changes.found.iter().map(|&at| (Change::Found, at, now, quiet_frames(search, at)));
    let events = Vec::from_iter(lost.chain(found).map(|(change, channel, time, quiet)| {
        let channel = search.receiver.roster.channels[channel].clone();
        let time_s = search.receiver.time_s(time) + settling(search).as_secs_f64();
        Event::new(change, time_s, channel, search.receiver.units.seconds(quiet))
    }));
    if let Some(showing) = showing {
        showing.judged(search, &events)?;
    }
    events.into_iter().try_for_each(|event| (search.listener)(Notice::Event(event)))
}
