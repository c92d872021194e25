//! Whether a calibration still fits the receiver.
//!
//! A floor that is now too high lets weak signals pass for holes, and a search that stops early may
//! meet nothing else. So there are two signs: quiet cells well under their floor, and, where the file
//! has the levels of a scan, most levels having moved together.

use super::Calibration;
use crate::device::{Cell, READINGS_PER_BIN};
use crate::gamma::divergence;
use crate::median::median;
use crate::scan::receiver::Receiver;
use crate::spectrum::Block;
use crate::units::{decibels, power_ratio};
use std::collections::BTreeMap;
use std::time::Duration;

/// A level that has moved by more than this has changed. At 4 dB, a signal of 6 dB would pass.
const CHANGED_DB: f64 = 3.0;

/// Levels within this of each other are the same, but for the scatter of a short look.
const SAME_DB: f64 = 1.5;

/// A cell is surely under its floor if noise would seem so with a chance of e to minus this.
const SURENESS: f64 = 12.0;

/// This share of the quiet cells may be under their floor: a signal may have leaked in then.
const LEAKED_SHARE: f64 = 0.1;

/// Beyond this, levels that fall together are taken for gain whatever the holes show: a signal that has
/// come into a hole could then lie on its old floor.
const MOST_FADE_DB: f64 = 6.0;

/// Fewer levels than this may move together by chance.
const FEWEST_LEVELS: usize = 6;

/// A watch judges only its latest frames, and a mean over hours would be slow to show a fall. So the
/// last of this much is looked at by itself: half the time for which a channel that was busy must be
/// quiet to be named.
const LATELY: Duration = Duration::from_millis(500);

/// A cell's levels over its calibrated floor.
#[derive(Clone, Copy, Debug)]
struct Seen {
    now_db: f64,
    readings: f64,
    then_db: Option<f64>,
}

/// What one tuning's cells showed, when it had had so many frames.
struct Look {
    frames: u64,
    throughout: Vec<Seen>,
    /// Empty unless it is a watch.
    lately: Vec<Seen>,
}

/// Holds a calibration against a scan as that goes on.
pub(in crate::scan) struct Staleness<'a> {
    pub(in crate::scan) calibration: &'a Calibration,
    watches: bool,
    looks: BTreeMap<usize, Look>,
}

impl<'a> Staleness<'a> {
    pub(in crate::scan) fn new(calibration: &'a Calibration, watches: bool) -> Self {
        Self { calibration, watches, looks: BTreeMap::new() }
    }

    /// Whether what the receiver has measured on some tunings shows that its gain has changed.
    pub(in crate::scan) fn check(
        &mut self,
        receiver: &Receiver,
        tunings: impl Iterator<Item = usize>,
    ) -> bool {
        for tuning in tunings {
            if self.looks.get(&tuning).is_none_or(|look| look.frames != receiver.frames(tuning)) {
                self.looks.insert(tuning, self.look(receiver, tuning));
            }
        }
        let all = |part: fn(&Look) -> &Vec<Seen>| {
            Vec::from_iter(self.looks.values().flat_map(part).copied())
        };
        let throughout = all(|look| &look.throughout);
        // Signals come and go together too often for a shift that is only recent to count.
        has_sunk(&throughout) || has_shifted(&throughout) || has_sunk(&all(|look| &look.lately))
    }

    fn look(&self, receiver: &Receiver, tuning: usize) -> Look {
        let (blocks, frames) =
            (&receiver.measured(tuning).spectrum.blocks, receiver.frames(tuning));
        let since = frames.saturating_sub(receiver.units.frames(LATELY));
        let latest = &blocks[blocks.partition_point(|block| block.end() <= since)..];
        Look {
            frames,
            throughout: self.seen(receiver, tuning, blocks),
            lately: self.seen(receiver, tuning, if self.watches { latest } else { &[] }),
        }
    }

    /// Each sound cell of a tuning that was measured in some blocks.
    fn seen(&self, receiver: &Receiver, tuning: usize, blocks: &[Block]) -> Vec<Seen> {
        let seen = |cell: &Cell| {
            let entry =
                self.calibration.entry(&cell.channel).filter(|entry| entry.flaw.is_none())?;
            let floor = receiver.units.power(entry.floor_dbfs, cell.channel.width_hz());
            let powers = blocks.iter().map(|block| (block.power(&cell.bins), block.frames as f64));
            let measured = powers.filter(|(power, _)| !power.is_nan());
            let frames: f64 = measured.clone().map(|(_, frames)| frames).sum();
            let energy: f64 = measured.map(|(power, frames)| power * frames).sum();
            (frames > 0.0).then(|| Seen {
                now_db: decibels(energy / frames / floor),
                readings: frames * cell.bins.len() as f64 * READINGS_PER_BIN,
                then_db: entry.level_dbfs.map(|dbfs| dbfs - entry.floor_dbfs),
            })
        };
        receiver.layout(tuning).tested_cells().filter_map(seen).collect()
    }
}

fn has_sunk(seen: &[Seen]) -> bool {
    let is_under = |it: &&Seen| {
        it.now_db < -CHANGED_DB && it.readings * divergence(power_ratio(it.now_db)) >= SURENESS
    };
    let quiet = seen.iter().filter(|it| it.now_db < CHANGED_DB).count();
    seen.iter().filter(is_under).count() as f64 > LEAKED_SHARE * quiet as f64
}

/// A wide signal that fades moves many levels too. A hole that is still on its floor tells the two apart.
fn has_shifted(seen: &[Seen]) -> bool {
    let pairs = || seen.iter().filter_map(|it| Some((it.then_db?, it.now_db)));
    let shifts_db = || pairs().map(|(then_db, now_db)| now_db - then_db);
    let (count, shift_db) = (pairs().count(), median(shifts_db()));
    let alike = shifts_db().filter(|db| (db - shift_db).abs() <= SAME_DB).count();
    let has_hole = pairs().any(|(then_db, now_db)| then_db.abs().max(now_db.abs()) <= SAME_DB);
    let may_be_fade = has_hole && shift_db > -MOST_FADE_DB;
    count >= FEWEST_LEVELS && 2 * alike > count && shift_db.abs() > CHANGED_DB && !may_be_fade
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seen(then_db: &[f64], now_db: impl Fn(usize, f64) -> f64) -> Vec<Seen> {
        let seen = |(at, &db)| Seen { now_db: now_db(at, db), readings: 1e3, then_db: Some(db) };
        then_db.iter().enumerate().map(seen).collect()
    }

    #[test]
    fn a_change_of_gain_is_told_from_a_change_on_the_air() {
        let busy_db = [9.0, 30.0, 11.0, 17.0, 25.0, 10.0, 21.0, 14.0];
        for gain_db in [-10.0, 5.0] {
            assert!(has_shifted(&seen(&busy_db, |_, db| db + gain_db)));
        }
        assert!(!has_shifted(&seen(&busy_db, |at, _| busy_db[(at + 3) % 8])));
        let with_hole = [&busy_db[..], &[0.0]].concat();
        let faded = seen(&with_hole, |_, db| (db - 5.0).max(0.0));
        assert!(!has_shifted(&faded) && !has_sunk(&faded));
        assert!(has_sunk(&seen(&with_hole, |_, db| db - 4.0)));
    }

    #[test]
    fn one_cell_that_leaked_among_many_quiet_ones_is_no_change() {
        assert!(!has_sunk(&seen(&[0.0; 20], |at, _| if at == 7 { -5.0 } else { 0.0 })));
    }
}
