//! The floor under each cell, from all the readings of the band that are plausible.

use super::humps::{is_audio_in_use, may_be_one_signal, may_be_passband, priced};
use super::levels::described;
use super::noise_floor::Standing;
use super::path::Paths;
use super::prices::rows;
use super::quiet::{CELLS, Cell, Mean};
use super::reading::{Level, Outlook};
use super::under::Under;
use crate::median::median;
use crate::sort::Sort;
use rayon::prelude::*;
use std::ops::Range;

/// A cell this far down the receiver's response hears too little of the band to be judged. In a
/// passband that was stated, only one that is `STATED_DEAF_DB` down.
const DEAF_DB: f32 = 6.0;
const STATED_DEAF_DB: f32 = 15.0;

/// The same for a reading that is only plausible, whose skirt and passband are each less sure.
pub(super) const PERHAPS_DEAF_DB: f32 = 10.0;

/// Ripple is smooth over this many cells on either side: a period of a tenth of the band.
const RIPPLE_REACH: usize = 6;

/// The floor under each cell, and its level in the middle of the passband. None if no cell was
/// measured. `passband`, if it is stated, is in shares of the sample rate from DC.
pub(super) fn shape(
    cells: &[Cell],
    real: bool,
    passband: Option<&Range<f64>>,
) -> Option<(Vec<Under>, f32)> {
    let level = |cell: &Cell| cell.quiet.map(Mean::level);
    let levels = described(cells.iter().map(level).collect());
    let (outlooks, top_db) = outlooks(cells, &priced(&levels, real), real, passband)?;
    let deaf_db = if passband.is_some() { STATED_DEAF_DB } else { DEAF_DB };
    let under = |(outlook, level): (&Outlook, &Option<Level>)| {
        let db = level.map_or(outlook.best_db, |level| level.db);
        let may_be_deaf = outlook.over_stop_band_db > db + DEAF_DB
            || outlook.over_skirt_db > db + deaf_db.max(PERHAPS_DEAF_DB);
        let standing = match outlook {
            Outlook { part, best_db, .. }
                if part.is_stop_band() && *best_db < top_db - DEAF_DB / 2.0 =>
            {
                Standing::StopBand
            }
            Outlook { best_db, .. } if *best_db < top_db - deaf_db => Standing::RollOff,
            _ if may_be_deaf => Standing::Ambiguous,
            _ => Standing::Heard,
        };

        Under {
            likely_db: outlook.best_db,
            lowest_db: outlook.lowest_distinct_db(),
            response_db: outlook.best_db.min(top_db),
            standing,
            height_db: level.map_or(f32::NAN, |level| level.db - outlook.best_db),
        }
    };
    let mut unders = Vec::from_iter(outlooks.iter().zip(&levels).map(under));
    let is_doubted = may_be_one_signal(cells, &outlooks, &levels, &unders, top_db, real)
        && !(real && is_audio_in_use(cells, &unders))
        || passband.is_none() && may_be_passband(&levels, &unders);
    if is_doubted {
        unders
            .iter_mut()
            .for_each(|under| under.standing = under.standing.max(Standing::Ambiguous));
    }
    follow_ripple(&mut unders, &levels);
    fill_troughs(&mut unders);
    Some((unders, top_db))
}

/// Each cell's outlook over every kind of receiver, and the top of the best reading's passband.
fn outlooks(
    cells: &[Cell],
    levels: &[Option<Level>],
    real: bool,
    passband: Option<&Range<f64>>,
) -> Option<(Vec<Outlook>, f32)> {
    let rows = rows(cells, levels, real, passband);
    let paths = rows.par_iter().map(|row| (row, Paths::new(&row.steps, row.entry)));
    let mut kinds: Vec<_> = paths.collect();
    kinds.order_by_value(|(_, paths)| paths.cost.into());
    let best_cost = kinds[0].1.cost;
    let mut all = kinds.iter().filter_map(|(row, paths)| {
        let steps = paths.outlooks(best_cost)?;
        let passband = steps.iter().filter(|step| step.part.is_passband());
        let top_db = Some(median(passband.map(|step| step.best_db.into())) as f32)
            .filter(|db| !db.is_nan())
            .unwrap_or(steps[0].best_db);
        let at_cell = |&(step, tilt_db): &(usize, f32)| Outlook {
            best_db: steps[step].best_db + tilt_db,
            lowest_db: steps[step].lowest_db + tilt_db,
            ..steps[step]
        };
        Some((Vec::from_iter(row.places.iter().map(at_cell)), top_db))
    });
    let (mut best, top_db) = all.next()?;
    for (others, _) in all {
        for (best, other) in best.iter_mut().zip(others) {
            best.lowest_db = best.lowest_db.min(other.lowest_db);
            best.over_skirt_db = best.over_skirt_db.max(other.over_skirt_db);
            best.over_stop_band_db = best.over_stop_band_db.max(other.over_stop_band_db);
        }
    }
    Some((best, top_db))
}

/// A receiver's response falls toward the edges. A trough between two higher parts is quieter noise.
fn fill_troughs(unders: &mut [Under]) {
    let Some(peak) =
        (0..unders.len()).max_by(|&a, &b| unders[a].response_db.total_cmp(&unders[b].response_db))
    else {
        return;
    };
    let (below, above) = unders.split_at_mut(peak);
    let raise = |highest_db: f32, under: &mut Under| {
        under.response_db = under.response_db.max(highest_db);
        under.response_db
    };
    below.iter_mut().fold(f32::MIN, raise);
    above.iter_mut().rev().fold(f32::MIN, raise);
}

/// A path's levels are coarse, and it keeps under the ripple. This moves the likely floor on to
/// the noise, and the lowest to the bottom of the deepest trough.
fn follow_ripple(unders: &mut [Under], levels: &[Option<Level>]) {
    let reach = (RIPPLE_REACH * unders.len()).div_ceil(CELLS);
    let heights_db = Vec::from_iter(unders.iter().map(|it| it.is_noise().then_some(it.height_db)));
    let mut trough_db = f32::INFINITY;
    for (at, under) in unders.iter_mut().enumerate().filter(|(_, under)| under.is_noise()) {
        let near =
            heights_db[at.saturating_sub(reach)..heights_db.len().min(at + reach + 1)].iter();
        let least_db = near.clone().flatten().copied().fold(f32::INFINITY, f32::min);
        // A weak signal beside a hole is no ripple.
        let scatter_db = levels[at].map_or(0.0, |level| 5.0 * level.deviation_db);
        let like = near.flatten().filter(|&&db| db <= least_db + scatter_db.max(1.0));
        let ripple_db = like.clone().sum::<f32>() / like.count() as f32;
        under.likely_db += ripple_db;
        trough_db = trough_db.min(ripple_db);
    }
    for under in unders.iter_mut().filter(|_| trough_db.is_finite()) {
        under.lowest_db = (under.lowest_db + trough_db).min(under.likely_db);
    }
}
