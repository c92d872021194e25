//! A hump in the band is a filter or a signal. Where the cheapest reading is sure of one, these
//! checks say whether the other would explain the data too.

use super::levels::WALL_DB;
use super::noise_floor::Standing;
use super::quiet::{CELLS, Cell};
use super::reading::{Level, Outlook, Part};
use super::under::Under;
use crate::median::median;
use crate::units::decibels;
use std::ops::Range;

/// A stop band of fewer cells than this is only the foot of a skirt.
const LEAST_SHELF: usize = 3;

/// A signal of this many cells is no carrier or spur, as may stand on another signal.
const WIDE_SIGNAL: usize = 6;

/// No signal has skirts this long, both together and as a share of its width. A filter has.
const ANALOGUE_SKIRT: f32 = 0.35;

/// A passband that fills this share of the band is an anti-alias filter's, if its skirts take at
/// least `DIGITAL_SKIRT` cells.
const ANTI_ALIAS: f32 = 0.78;
const DIGITAL_SKIRT: usize = 3;

/// A hump may be a passband if it spans this share of the band, and has a hole of `WIDE_HOLE` cells.
const PASSBAND: Range<f32> = 0.3..0.9;
const WIDE_HOLE: usize = 3;

/// A receiver's audio starts within this share of the band: 300 Hz is 7.5% of it at 8 kS/s.
const AUDIO_LOW_CUT: f32 = 0.1;

/// The levels, as the prices see them. A plateau has the look of a signal, unless it starts near
/// 0 Hz in real samples, as a receiver's audio does.
pub(super) fn priced(levels: &[Option<Level>], real: bool) -> Vec<Option<Level>> {
    let lowest = &levels[..(AUDIO_LOW_CUT * levels.len() as f32) as usize];
    let is_audio = real && lowest.iter().flatten().any(|level| level.is_plateau && !level.is_spur);
    let priced = |level: Level| Level { is_plateau: level.is_plateau && !is_audio, ..level };
    levels.iter().map(|level| level.map(priced)).collect()
}

/// Whether a passband of real samples starts near 0 Hz and has a signal in it, however narrow.
pub(super) fn is_audio_in_use(cells: &[Cell], unders: &[Under]) -> bool {
    let has_signal = |(cell, under): (&Cell, &Under)| {
        let mut levels = cell.slots.iter().filter_map(|slot| Some(slot.quiet?.level().db));
        under.standing == Standing::Heard && levels.any(|db| db >= under.likely_db + 2.0 * WALL_DB)
    };
    unders[..(AUDIO_LOW_CUT * unders.len() as f32) as usize].iter().any(Under::is_noise)
        && cells.iter().zip(unders).any(has_signal)
}

/// Whether the passband may as well be one signal, and the stop band the floor around it.
///
/// The prices favour the filter, since any signal pays for its height. But people do tune to one
/// wide signal and record it, far more often than they record an empty filter. So the filter must be
/// borne out: by a hole between two signals, or by skirts that no signal has.
pub(super) fn may_be_one_signal(
    cells: &[Cell],
    outlooks: &[Outlook],
    levels: &[Option<Level>],
    unders: &[Under],
    top_db: f32,
    real: bool,
) -> bool {
    let stopped = || outlooks.iter().filter(|outlook| outlook.part == Part::LastStopBand);
    // A signal that comes and goes is not in the quiet levels, but it is in the mean.
    let is_signal = |(cell, under): (&Cell, &Under)| {
        decibels(cell.power) as f32 >= under.likely_db + WALL_DB
            && under.standing <= Standing::Ambiguous
    };
    let is_signal = Vec::from_iter(cells.iter().zip(unders).map(is_signal));
    let signals = is_signal.chunk_by(|a, b| a == b).filter(|run| run[0]);
    let has_signals = signals.clone().count() >= if real { 2 } else { 3 }
        || signals.into_iter().any(|run| run.len() * CELLS >= WIDE_SIGNAL * unders.len());
    let noise = levels.iter().zip(unders).filter(|(_, under)| under.is_noise());
    let on_mesa =
        noise.clone().filter(|(level, _)| level.is_some_and(|level| level.is_plateau)).count();
    let is_mesa = 2 * on_mesa > noise.count();
    if has_signals || is_mesa || stopped().count() < LEAST_SHELF {
        return is_mesa && !has_signals;
    }
    let shelf_db = median(stopped().map(|outlook| outlook.best_db.into())) as f32;
    let count = |range_db: Range<f32>| {
        levels.iter().flatten().filter(|level| range_db.contains(&level.db)).count() as f32
    };
    let (skirts, width) = (count(shelf_db + 3.0..top_db - 3.0), count(top_db - 3.0..f32::MAX));
    let cells = levels.len() as f32;
    let is_anti_alias =
        width >= ANTI_ALIAS * cells && skirts >= (2 * DIGITAL_SKIRT) as f32 * cells / CELLS as f32;
    !is_anti_alias && skirts < ANALOGUE_SKIRT * width
}

/// Whether what was taken for the floor may as well be a stop band: it holds nothing but spurs, and
/// all the signals stand on one hump, which has a hole between two of them.
pub(super) fn may_be_passband(levels: &[Option<Level>], unders: &[Under]) -> bool {
    let cells = levels
        .iter()
        .zip(unders)
        .filter_map(|(level, under)| Some(((*level)?, under.height_db >= WALL_DB)));
    let cells = Vec::from_iter(cells);
    let is_wide = |run: &[(Level, bool)], least: usize| run.len() * CELLS >= least * cells.len();
    let runs = Vec::from_iter(cells.chunk_by(|a, b| a.1 == b.1));
    let is_raised = |run: &&[(Level, bool)]| run[0].1 && is_wide(run, WIDE_SIGNAL);
    let Some((first, last)) = runs.iter().position(is_raised).zip(runs.iter().rposition(is_raised))
    else {
        return false;
    };
    // Only a notch at DC may cut it.
    let (mut start, middle) = (0, cells.len() / 2);
    for (at, run) in runs.iter().enumerate() {
        let is_notch = (start..=start + run.len()).contains(&middle) && run.len() <= WIDE_SIGNAL;
        if (first..last).contains(&at) && !run[0].1 && !is_notch {
            return false;
        }
        start += run.len();
    }
    let hump = runs[first..=last].concat();
    let mut dips = hump.chunk_by(|a, b| (a.0.evidence > 0.0) == (b.0.evidence > 0.0));
    PASSBAND.contains(&(hump.len() as f32 / cells.len() as f32))
        && dips.any(|run| run[0].0.evidence > 0.0 && is_wide(run, WIDE_HOLE))
}
