//! The blind estimate, from the energies of the first frames.

use super::Floors;
use super::passband::Point;
use super::shape::shape;
use crate::device::{Block, Cell, Layout, Role};
use crate::median::median;
use crate::procedure::ScoreTest;
use crate::report::Obstacle;
use crate::units::{decibels, power_ratio};

/// A cell's quiet level is its mean, but bursts may raise that to no more than this many times
/// its median.
const MOST_OVER_MEDIAN: f64 = 2.0;

/// What the quiet cells do all at once is the noise, whether lightning or a clipping receiver.
/// A hole may gather this many times the excess of the worst such burst in the survey.
const TOLERANCE_PER_BURST: f64 = 4.0;

/// But one frame this many times the floor (20 dB) is never put down to the noise.
const MOST_TOLERATED_LEVEL: f64 = 100.0;

/// The level of a cell whose noise rounds to nothing. It still shows that the others are signals.
const ROUNDED_AWAY: f64 = 0.01;

/// Fewer quiet cells than this cannot outvote a burst in one of them.
const FEWEST_WITNESSES: usize = 3;

/// How a tuning is surveyed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scan) struct Survey {
    pub(in crate::scan) blocks: u64,
    pub(in crate::scan) frames_per_block: u32,
}

impl Survey {
    const FRAMES: u64 = 64;

    /// The fewest frames in a recording that can be scanned blind.
    pub(in crate::scan) const SHORTEST_RECORDING: u64 = 16;

    /// On a live source, where each block costs a round trip.
    pub(in crate::scan) const LIVE: Self =
        Self { blocks: 8, frames_per_block: Self::FRAMES as u32 / 8 };

    /// Frame by frame, so that the shortest burst shows, and leaving frames for the search.
    pub(in crate::scan) fn of_recording(frames: Option<u64>) -> Self {
        let spare = |frames: u64| frames.saturating_sub(Self::SHORTEST_RECORDING).max(frames / 2);
        Self { blocks: frames.map_or(Self::FRAMES, spare).min(Self::FRAMES), frames_per_block: 1 }
    }
}

/// The mean power of a cell's bins in one block.
fn power(layout: &Layout, block: &Block, at: usize) -> f64 {
    block.energies[at].unwrap_or(0.0) / (block.frames * layout.cells[at].bins.len() as u64) as f64
}

/// The mean power of a cell's bins over blocks of equal length.
fn mean_power(layout: &Layout, blocks: &[Block], at: usize) -> f64 {
    blocks.iter().map(|block| power(layout, block, at)).sum::<f64>() / blocks.len() as f64
}

/// The power of a cell's bins between bursts. None if it is stuck.
pub(in crate::scan) fn quiet_level(layout: &Layout, blocks: &[Block], at: usize) -> Option<f64> {
    let powers = blocks.iter().map(|block| power(layout, block, at));
    let level = mean_power(layout, blocks, at).min(MOST_OVER_MEDIAN * median(powers));
    // A stuck converter still leaves rounding errors in the bins, but the same in every frame.
    let varies = blocks.iter().any(|block| block.energies[at] != blocks[0].energies[at]);
    (varies || level == 0.0).then_some(level.max(ROUNDED_AWAY))
}

/// With a signal in every channel, only the strips between channels can show the floor. Gives
/// their level, if some are under half of `base` and too far under it for chance.
fn floor_between_channels(
    layout: &Layout,
    blocks: &[Block],
    floors: &[Result<f64, Obstacle>],
    base: f64,
) -> Option<f64> {
    let frames: u64 = blocks.iter().map(|block| block.frames).sum();
    let level = |(at, cell): (usize, &Cell)| {
        // The roll-off and a notch at DC are low for other reasons.
        let is_witness = cell.role == Role::Strip
            && !layout.holds_dc(cell)
            && floors[at].is_ok_and(|floor| floor >= base);
        let deviation = ((frames * cell.bins.len() as u64) as f64).sqrt().recip();
        let limit = base * (-6.0 * deviation).exp().min(0.5);
        // A bin or two is too little for a median, so this is the plain mean.
        let mean = mean_power(layout, blocks, at);
        (is_witness && mean < limit).then_some(mean.max(ROUNDED_AWAY))
    };
    let levels: Vec<f64> = layout.cells.iter().enumerate().filter_map(level).collect();
    let lowest = levels.iter().copied().reduce(f64::min)?;
    Some(median(levels.into_iter().filter(|&level| level < 2.0 * lowest)))
}

/// The floor of each cell, from a survey of at least one block. A sample of a typical channel has
/// so many `readings`.
pub(in crate::scan) fn estimate(
    layout: &Layout,
    real: bool,
    blocks: &[Block],
    test: &ScoreTest,
    gamma: f64,
    readings: f64,
) -> Floors {
    let levels: Vec<_> =
        (0..layout.cells.len()).map(|at| quiet_level(layout, blocks, at)).collect();
    let is_alive = |at: usize| levels[at].is_some();
    let mut witnesses: Vec<usize> = (0..layout.cells.len())
        .filter(|&at| layout.cells[at].role != Role::Strip && is_alive(at))
        .collect();
    // A cell that stands up at DC may hold the receiver's own spike, and tells nothing of the band.
    if let Some(dc) = witnesses.iter().position(|&at| layout.holds_dc(&layout.cells[at])) {
        let mut beside =
            [dc.wrapping_sub(1), dc + 1].into_iter().filter_map(|at| witnesses.get(at));
        if beside.any(|&at| levels[at] < levels[witnesses[dc]]) {
            witnesses.remove(dc);
        }
    }
    if witnesses.is_empty() {
        return Floors::stated(vec![Err(Obstacle::NoSignal); layout.cells.len()]);
    }
    let point = |&at: &usize| {
        let offset = layout.offset(&layout.cells[at]);
        Point {
            place: if real { 2.0 * offset } else { offset + 0.5 },
            db: levels[at].map_or(f64::NAN, decibels),
        }
    };
    // Half the way from where the test turns against a channel to where the weakest signal puts it.
    let margin_db = (decibels((1.0 + gamma) / test.allowance()) / 2.0).clamp(1.0, 2.0);
    let shape = shape(&Vec::from_iter(witnesses.iter().map(point)), real, margin_db);

    let floor = |at: usize| {
        let nearest = witnesses.partition_point(|&witness| witness < at).min(witnesses.len() - 1);
        match shape.floor_db[nearest] {
            Some(db) if is_alive(at) => Ok(power_ratio(db)),
            Some(_) => Err(Obstacle::NoSignal),
            None => Err(Obstacle::StopBand),
        }
    };
    let mut cells: Vec<_> = (0..layout.cells.len()).map(floor).collect();
    let base = power_ratio(shape.base_db);
    if let Some(lower) = floor_between_channels(layout, blocks, &cells, base) {
        cells.iter_mut().flatten().for_each(|floor| *floor *= lower / base);
        return Floors { base: lower, doubt: shape.doubt, ..Floors::stated(cells) };
    }
    let quiet: Vec<usize> = shape.quiet.iter().map(|&index| witnesses[index]).collect();

    let (mut surge, mut peak) = (0.0, 0.0_f64);
    for block in blocks.iter().filter(|_| quiet.len() >= FEWEST_WITNESSES) {
        let level = median(quiet.iter().map(|&at| power(layout, block, at))) / base;
        surge = (surge + (level - test.allowance()) * readings * block.frames as f64).max(0.0);
        peak = peak.max(surge);
    }
    Floors {
        cells,
        base,
        quiet,
        tolerance: (TOLERANCE_PER_BURST * peak).min(MOST_TOLERATED_LEVEL * readings),
        doubt: shape.doubt,
    }
}
