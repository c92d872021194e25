//! Dips that are no holes: a dongle's DC, or a null where a signal's echo cancels it.

use crate::floor::reading::Level;
use std::ops::Range;

/// Taking out DC clears one bin, and its window spreads that over at most three, or this width.
const DC_SLOTS: usize = 3;
const DC_HZ: f64 = 100e3;

/// DC lies in something level: this many slots on each side are within `LEVEL_DB` of each other.
const SHOULDER_SLOTS: usize = 6;
const LEVEL_DB: f32 = 3.0;

/// A null comes to a point, and a hole has a flat bottom. Power rises with the square of the distance
/// from a null, so it is three times as wide `HIGH_DB` up as `LOW_DB` up. A hole is as wide at both,
/// but for what leaks into it.
const LOW_DB: f32 = 3.0;
const HIGH_DB: f32 = 10.0;
const POINTED: f64 = 2.2;

/// The lowest level in a hole is so many deviations low by chance.
const CHANCE_DEVIATIONS: f32 = 2.5;

/// A bottom wider than this is the gap between two stations, however gentle their skirts.
const NULL_HZ: f64 = 100e3;

/// A run of slots that is neither hole nor floor.
pub(super) struct Notch {
    pub(super) slots: Range<usize>,
    /// The level of what it is cut into.
    pub(super) shoulder_db: f32,
    /// It is too narrow to say anything of the floor. A wider one still shows how high that can be.
    pub(super) is_dc: bool,
}

/// The notches in a row of levels.
pub(super) fn notches(levels: &[Option<Level>], slot_hz: f64) -> Vec<Notch> {
    let row_db = &Vec::from_iter(levels.iter().map(|level| level.map_or(f32::NAN, |it| it.db)))[..];
    let is_lowest = |&at: &usize| row_db[at] < row_db[at - 1] && row_db[at] <= row_db[at + 1];
    let lowest = (1..row_db.len().saturating_sub(1)).filter(is_lowest);
    lowest
        .filter_map(|at| dc(row_db, at, slot_hz).or_else(|| null(row_db, at, levels[at]?, slot_hz)))
        .collect()
}

fn dc(row_db: &[f32], at: usize, slot_hz: f64) -> Option<Notch> {
    let reach = DC_SLOTS / 2;
    let below = row_db.get(at.checked_sub(reach + SHOULDER_SLOTS)?..at - reach)?;
    let shoulders = below.iter().chain(row_db.get(at + reach + 1..=at + reach + SHOULDER_SLOTS)?);
    let shoulder_db = shoulders.clone().copied().fold(f32::INFINITY, f32::min);
    let is_level = shoulders.clone().all(|&db| db <= shoulder_db + LEVEL_DB);
    let is_low = |slot: usize| usize::from(row_db[slot] < shoulder_db - LEVEL_DB / 2.0);
    let slots = at - is_low(at - 1)..at + 1 + is_low(at + 1);
    let is_dc =
        is_level && row_db[at] < shoulder_db - LEVEL_DB && slots.len() as f64 * slot_hz < DC_HZ;
    is_dc.then_some(Notch { slots, shoulder_db, is_dc })
}

fn null(row_db: &[f32], at: usize, lowest: Level, slot_hz: f64) -> Option<Notch> {
    /// Even in the finest file, no more slots than this are searched on each side.
    const MOST_REACH: usize = 256;
    let reach = ((2.0 * POINTED * NULL_HZ / slot_hz) as usize).min(MOST_REACH);
    // The slots about it that are under a height, if none is lower than it and both sides get there.
    let under = |height_db: f32| {
        let side = |side: &mut dyn Iterator<Item = &f32>| {
            side.take(reach)
                .take_while(|&&db| db >= row_db[at])
                .position(|&db| db >= row_db[at] + height_db)
        };
        Some(
            at - side(&mut row_db[..at].iter().rev())?
                ..at + 1 + side(&mut row_db[at + 1..].iter())?,
        )
    };
    let (bottom, slots) =
        (under(LOW_DB + CHANCE_DEVIATIONS * lowest.deviation_db)?.len() as f64, under(HIGH_DB)?);
    let is_null = bottom * slot_hz <= NULL_HZ && slots.len() as f64 >= POINTED * bottom;
    is_null.then_some(Notch { slots, shoulder_db: row_db[at] + HIGH_DB, is_dc: false })
}
