//! `quickest`, after Lai, Poor, Xin and Georgiadis (2011): stay while the score is at least 0.
//!
//! The original has an endless supply of channels. Here the search goes round the band a limited
//! number of times, and a tuning is left when each of its channels has fallen below 0 or passed.

use super::ledger::Ledger;
use super::{Band, Cycle, Ending, Outcome, Run};
use crate::Result;

pub(super) fn search<B: Band + ?Sized>(mut ledger: Ledger<'_, B>) -> Result<Outcome> {
    let mut ending = None;
    for pass in 0..ledger.test.passes() {
        if ending.is_some() || ledger.found() {
            break;
        }
        ending = go_round(&mut ledger, pass)?;
        if ledger.tunings() == 1 {
            ledger.record_all()?;
        }
    }
    if ledger.tunings() > 1 {
        ledger.record_all()?;
    }
    ledger.name_accepted(ending.unwrap_or(Ending::Exhausted))
}

/// Visits each tuning in turn until the holes are found. Gives any ending forced on it.
fn go_round<B: Band + ?Sized>(ledger: &mut Ledger<'_, B>, pass: u64) -> Result<Option<Ending>> {
    let test = ledger.test.for_pass(pass);
    let readings_per_sample = ledger.band.readings_per_sample();
    let limit = test.frame_limit(readings_per_sample);
    // Held channels keep a run going when its last survivor has gone, so such runs are short.
    let short = (test.typical_readings() / readings_per_sample).ceil() as u64;
    let frames = if ledger.settings.hold { short } else { limit };
    let cycle = Cycle { drop_at: Some(0.0), ..ledger.testing(&test, frames) };

    for tuning in 0..ledger.tunings() {
        let mut looks = 0;
        while looks < limit {
            let arriving = looks == 0;
            let cycles = [Cycle { clear: arriving, ..cycle }];
            let run = Run { revive: arriving && pass > 0, ..ledger.request(tuning, &cycles) };
            let report = ledger.run(tuning, &run)?;
            let forced = Ending::forced_by(report.stop);
            if forced.is_some() || ledger.found() {
                return Ok(forced);
            }
            if report.surviving == 0 {
                break;
            }
            looks += frames;
        }
    }
    Ok(None)
}
