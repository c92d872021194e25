//! `uniform` and `adaptive`: explore, spend the rest of the budget evenly, select the quietest.
//!
//! `uniform` is the case of no exploration. Selection gathers its evidence under the absolute
//! test's allowance and from a cleared excess, so the test can go on from there: its bound covers
//! every channel of the band from that moment, and choosing among them cannot break it.

use super::ledger::{Ledger, lowest, tuning_of};
use super::{Band, Cycle, Ending, Outcome, Procedure, Run, RunReport, Stop, Verdict, score};
use crate::Result;
use crate::gamma::gamma_median;

pub(super) fn search<B: Band + ?Sized>(mut ledger: Ledger<'_, B>) -> Result<Outcome> {
    let mut cycles = exploration(&ledger);
    let Some(budget) = ledger.settings.budget else {
        cycles.push(Cycle { clear: true, ..Cycle::default() });
        let ending = explore(&mut ledger, &cycles)?.err().unwrap_or(Ending::Explored);
        ledger.outcome.survivors.truncate(cycles.len() - 1);
        return Ok(ledger.close(Vec::new(), ending));
    };
    let detection = Cycle { clear: true, allowance: ledger.test.allowance(), ..Cycle::default() };
    let fixed_frames = (ledger.settings.procedure == Procedure::Uniform).then_some(budget as u64);
    if ledger.tunings() == 1 && ledger.settings.known_powers.is_none() {
        return select_on_sensor(ledger, cycles, detection, fixed_frames);
    }

    // Whether a channel survives depends on no other, so each tuning explores in one visit.
    let surviving = match explore(&mut ledger, &cycles)? {
        Ok(surviving) => surviving,
        Err(ending) => return Ok(ledger.close(Vec::new(), ending)),
    };
    let total = surviving.iter().sum::<usize>().max(1) as u64;
    let share = ledger.budget_left().unwrap_or(0) / total;
    let frames = fixed_frames.unwrap_or(share.max(1));
    select_on_host(ledger, &surviving, Cycle { frames, ..detection })
}

/// Cycles that each drop a channel whose fresh energy reaches an occupied channel's median.
fn exploration<B: Band + ?Sized>(ledger: &Ledger<'_, B>) -> Vec<Cycle> {
    let cycle = |&frames: &u64| {
        let readings = frames as f64 * ledger.band.readings_per_sample();
        // As an allowance, the threshold follows each channel's own count of readings.
        let allowance = (1.0 + ledger.settings.gamma) * gamma_median(readings) / readings;
        Cycle { frames, clear: true, allowance, drop_at: Some(0.0), ..Cycle::default() }
    };
    ledger.settings.cycles().iter().map(cycle).collect()
}

/// Runs `cycles` on every tuning. Gives the survivors in each, or what cut it short.
fn explore<B: Band + ?Sized>(
    ledger: &mut Ledger<'_, B>,
    cycles: &[Cycle],
) -> Result<std::result::Result<Vec<usize>, Ending>> {
    let mut surviving: Vec<_> = ledger.band.tunings().iter().map(|tuning| tuning.len()).collect();
    if ledger.settings.cycles().is_empty() {
        return Ok(Ok(surviving));
    }
    let step = if ledger.settings.stepped { 1 } else { cycles.len() };
    for (tuning, surviving) in surviving.iter_mut().enumerate() {
        for (index, cycles) in cycles.chunks(step).enumerate() {
            let report = ledger.run(tuning, &Run { cycles, ..Run::default() })?;
            ledger.record(tuning, index)?;
            *surviving = report.surviving;
            if let Some(ending) = Ending::forced_by(report.stop) {
                return Ok(Err(ending));
            }
        }
    }
    Ok(Ok(surviving))
}

/// The whole procedure as one schedule, in which the sensor shares out the budget and selects.
fn select_on_sensor<B: Band + ?Sized>(
    mut ledger: Ledger<'_, B>,
    mut cycles: Vec<Cycle>,
    detection: Cycle,
    fixed_frames: Option<u64>,
) -> Result<Outcome> {
    // Detection's first cycle is always run; the second takes what more the budget pays for.
    cycles.push(Cycle { frames: fixed_frames.unwrap_or(1), ..detection });
    let budget = ledger.budget_left().filter(|_| fixed_frames.is_none());
    cycles.push(Cycle { frames: budget.unwrap_or(0), clear: false, select: true, ..detection });
    if ledger.settings.absolute {
        cycles.extend(ledger.test_cycles(ledger.settings.stepped));
    }

    let mut report = play(&mut ledger, &cycles, budget.is_some())?;
    if report.stop == Stop::Budget {
        // A run has one budget, and it binds even the cycles that are owed whatever they cost.
        let rest = remainder(&cycles, ledger.outcome.looks);
        report = play(&mut ledger, &rest, false)?;
    }

    let ending = Ending::forced_by(report.stop);
    if ledger.settings.absolute {
        let left = if report.surviving > 0 { Ending::Undecided } else { Ending::Exhausted };
        return ledger.name_accepted(ending.unwrap_or(left));
    }
    let holes = lowest(ranking(&mut ledger, 0, 0)?, ledger.wanted);
    Ok(ledger.close(holes, ending.unwrap_or(Ending::Exhausted)))
}

/// Runs a schedule on the only tuning, queued or stepped.
fn play<B: Band + ?Sized>(
    ledger: &mut Ledger<'_, B>,
    mut cycles: &[Cycle],
    within_budget: bool,
) -> Result<RunReport> {
    loop {
        let (now, later) = cycles.split_at(if ledger.settings.stepped { 1 } else { cycles.len() });
        let run = ledger.request(0, now);
        // Selection keeps a sample back for each hole. That is the test's first, and comes on top.
        let budget =
            run.budget.filter(|_| within_budget).map(|left| left + run.holes_wanted as u64);
        let report = ledger.run(0, &Run { budget, ..run })?;
        // Detection's two cycles are one in the record, as is a cycle that has to be resumed.
        if report.stop != Stop::Budget && !later.first().is_some_and(|next| next.select) {
            ledger.record_all()?;
        }
        if report.stop != Stop::Finished || later.is_empty() {
            return Ok(report);
        }
        cycles = later;
    }
}

/// What is still owed of a schedule that ran out of budget after so many frames.
fn remainder(cycles: &[Cycle], mut frames_taken: u64) -> Vec<Cycle> {
    let mut rest = cycles.to_vec();
    while !rest[0].select && frames_taken >= rest[0].frames {
        frames_taken -= rest.remove(0).frames;
    }
    if rest[0].select {
        // Selection itself never stops a run, so it was the test that did.
        rest.remove(0);
    } else {
        rest[0].frames -= frames_taken;
        rest[0].clear = frames_taken == 0;
        rest.iter_mut().filter(|cycle| cycle.select).for_each(|cycle| cycle.frames = 0);
    }
    rest
}

/// Detection in each tuning that has a survivor, then selection across all of them.
fn select_on_host<B: Band + ?Sized>(
    mut ledger: Ledger<'_, B>,
    surviving: &[usize],
    detection: Cycle,
) -> Result<Outcome> {
    let mut ranked = Vec::new();
    let mut ending = None;
    for tuning in (0..surviving.len()).filter(|&tuning| surviving[tuning] > 0) {
        let report = ledger.run(tuning, &Run { cycles: &[detection], ..Run::default() })?;
        ending = Ending::forced_by(report.stop);
        if ending.is_some() {
            break;
        }
        ranked.extend(ranking(&mut ledger, tuning, detection.frames)?);
    }
    let selected = lowest(ranked, ledger.wanted);
    let mut in_order = selected.clone();
    in_order.sort_unstable();
    if ledger.settings.stepped {
        ledger.outcome.survivors.push(in_order.clone());
    }
    if !ledger.settings.absolute {
        return Ok(ledger.close(selected, ending.unwrap_or(Ending::Exhausted)));
    }
    let ending = match ending {
        Some(ending) => ending,
        None => test_selected(&mut ledger, &in_order)?,
    };
    if ledger.settings.stepped {
        ledger.outcome.survivors.push(ledger.band.accepted());
    }
    ledger.name_accepted(ending)
}

/// A tuning's survivors, each with a key that is the lower the likelier it is a hole.
fn ranking<B: Band + ?Sized>(
    ledger: &mut Ledger<'_, B>,
    tuning: usize,
    frames: u64,
) -> Result<Vec<(f64, usize)>> {
    let readings = frames as f64 * ledger.band.readings_per_sample();
    let key = |excess: f64, channel: usize| match &ledger.settings.known_powers {
        Some(powers) => {
            -score(readings, excess + readings * ledger.test.allowance(), powers[channel])
        }
        None => excess,
    };
    let channels = ledger.band.tunings()[tuning].clone().zip(ledger.band.states(tuning)?);
    let survivors = channels.filter(|(_, state)| state.verdict == Verdict::Surviving);
    Ok(survivors.map(|(channel, state)| (key(state.excess, channel), channel)).collect())
}

/// Tests the selected channels, given in ascending order, tuning by tuning.
fn test_selected<B: Band + ?Sized>(
    ledger: &mut Ledger<'_, B>,
    selected: &[usize],
) -> Result<Ending> {
    let tunings: Vec<_> = selected.iter().map(|&channel| tuning_of(ledger.band, channel)).collect();
    let select = Cycle { select: true, ..Cycle::default() };
    let cycles = &[select, ledger.testing(&ledger.test, ledger.frame_limit())];
    let mut ending = Ending::Exhausted;
    for group in tunings.chunk_by(|a, b| a == b) {
        let run = Run { cycles, holes_wanted: group.len(), ..Run::default() };
        let report = ledger.run(group[0], &run)?;
        if let Some(forced) = Ending::forced_by(report.stop) {
            return Ok(forced);
        }
        if report.surviving > 0 {
            ending = Ending::Undecided;
        }
    }
    Ok(ending)
}
