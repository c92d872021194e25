//! The cheapest floors under a row of levels, by dynamic programming.
//!
//! A *reading* of the data is a path: for each step along the row, a level for the floor and the
//! part of the receiver's response that it is in. It pays for what it leaves unexplained (a level
//! under the floor, a signal, a signal's changes) and for its own changes. The cheapest is the
//! likeliest, and every one that costs little more is still plausible.
//!
//! Costs are rough log-odds. They were fitted on random scenes, by `scripts/bench.sh scenes`.

use super::reading::{LEVEL_DB, Level, Outlook, PARTS, Part, Part::*, Prices, Step};
use fearless_simd::dispatch;
use holescan_testbench::vectors;
use std::ops::Range;

/// A reading that costs up to this much more than the best is plausible.
const MARGIN: f32 = 4.0;

/// Levels are followed this far under the loudest: more than a 16-bit sensor's range.
const MOST_SPAN_DB: f32 = 140.0;

/// Nothing is under the floor, so that is dear: for each dB, and at most.
const UNDER_COST: f32 = 4.0;
const MOST_UNDER_COST: f32 = 60.0;

/// A level counts as a signal in full once it is this much further up. Less may be ripple.
const SIGNAL_DB: f32 = 2.5;

/// What a signal pays for each level that it covers: in the passband or as a spur, and on a
/// skirt. One that no floor could look like pays nothing.
const SIGNAL_COST: f32 = 0.08;
const SKIRT_SIGNAL_COST: f32 = 0.16;

/// Of floors that fit as well, the one through the middle of the levels is best by this for each.
const OFF_CENTRE_COST: f32 = 0.005;

/// A floor may lie this far under every level, where signals cover a skirt.
const HIDDEN_DB: f32 = 8.0;

/// Few signals stand more than this over the floor, and they pay for each further dB.
const TALL_DB: f32 = 45.0;
const TALL_COST: f32 = 0.02;

/// What a signal pays for each dB by which its height over the floor changes. So where signals
/// slope, the floor is taken to slope under them.
pub(super) const CHANGE_COST: f32 = 0.2;

/// The first `GENTLE_DB` of a change cost this much more for each: signals have steep sides, and
/// seldom slope gently as a floor does. Changes under `SCATTER_SHARE` of the levels' deviations are free.
const GENTLE_COST: f32 = 0.3;
const GENTLE_DB: f32 = 1.0;
const SCATTER_SHARE: f32 = 0.25;

/// Falls in one step, in levels: of a skirt, up to that of an analogue filter of high order, and of
/// a cliff, for which those of the data itself are tried as well.
const SKIRT_FALLS: [i32; 3] = [2, 3, 4];
const CLIFF_FALLS: [i32; 7] = [2, 3, 4, 6, 11, 20, 40];

/// For each part and level, a cost.
type Table = [Vec<f32>; PARTS.len()];

/// The plausible floors at one step.
struct Spread {
    /// The floor and the part, in the cheapest reading.
    best_db: f32,
    part: Part,
    lowest_db: f32,
    /// For each part. Minus infinity if no reading has the step in it.
    highest_db: [f32; PARTS.len()],
}

impl Spread {
    fn highest_db(&self, parts: &[Part]) -> f32 {
        parts.iter().map(|&part| self.highest_db[part as usize]).fold(f32::NEG_INFINITY, f32::max)
    }
}

/// For each step, the highest that the passband may be, there or before.
fn highest_so_far<'a>(spreads: impl Iterator<Item = &'a Spread>) -> Vec<f32> {
    let mut highest_db = f32::NEG_INFINITY;
    let raised = |spread: &Spread| {
        highest_db = highest_db.max(spread.highest_db(&[Unseen, Passband]));
        highest_db
    };
    spreads.map(raised).collect()
}

/// The cheapest way to each state of each step.
pub(super) struct Paths<'a> {
    steps: &'a [Step],
    lowest_db: f32,
    levels: usize,
    /// For each step, with that step's levels paid for.
    forward: Vec<Table>,
    /// What the cheapest reading costs. Infinite if no level was measured.
    pub(super) cost: f32,
}

impl<'a> Paths<'a> {
    /// Every reading pays `entry` to begin with.
    pub(super) fn new(steps: &'a [Step], entry: f32) -> Self {
        let measured = || steps.iter().flat_map(|step| step.levels).flatten().map(|level| level.db);
        let top_db = measured().fold(f32::MIN, f32::max);
        let lowest_db = measured().fold(top_db, f32::min).max(top_db - MOST_SPAN_DB) - HIDDEN_DB;
        let levels = ((top_db - lowest_db) / LEVEL_DB) as usize + 2;
        let mut paths = Self { steps, lowest_db, levels, forward: Vec::new(), cost: f32::INFINITY };
        let mut table = paths.table(f32::INFINITY);
        let first = steps.first().map_or(Prices::ENDLESS, |step| step.prices);
        table[Unseen as usize].fill(entry);
        if first.passband_start.is_finite() {
            table[..Unseen as usize].iter_mut().for_each(|costs| costs.fill(entry));
        }
        for at in 0..steps.len() {
            if at > 0 {
                table = paths.moved(&table, at, true);
            }
            paths.pay_for_levels(&mut table, at);
            paths.forward.push(table.clone());
            paths.change_parts(&mut table, at, true);
        }
        let ends = table[Passband as usize..].iter().flatten();
        paths.cost = ends.copied().fold(f32::INFINITY, f32::min);
        paths
    }

    /// Each step's outlook among the readings within the margin of `best_cost`, which may be that
    /// of another row. None if there is no such reading.
    pub(super) fn outlooks(&self, best_cost: f32) -> Option<Vec<Outlook>> {
        if !(self.cost.is_finite() && self.cost <= best_cost + MARGIN) {
            return None;
        }
        let mut table = self.table(f32::INFINITY);
        table[Passband as usize..].iter_mut().for_each(|costs| costs.fill(0.0));
        let mut spreads = Vec::with_capacity(self.steps.len());
        for at in (0..self.steps.len()).rev() {
            self.change_parts(&mut table, at, false);
            spreads.push(self.spread(&self.forward[at], &table, best_cost + MARGIN));
            if at > 0 {
                self.pay_for_levels(&mut table, at);
                table = self.moved(&table, at, false);
            }
        }
        spreads.reverse();
        let earlier_db = highest_so_far(spreads.iter());
        let later_db = highest_so_far(spreads.iter().rev());
        let passbands_db = earlier_db.into_iter().zip(later_db.into_iter().rev());
        let outlook = |(spread, (earlier_db, later_db)): (&Spread, _)| {
            // The passband comes after the first skirt and stop band, and before the last.
            let over = |first: &[Part], last: &[Part]| {
                let if_in = |parts, db| {
                    if spread.highest_db(parts).is_finite() { db } else { f32::NEG_INFINITY }
                };
                if_in(first, later_db).max(if_in(last, earlier_db))
            };
            Outlook {
                best_db: spread.best_db,
                part: spread.part,
                lowest_db: spread.lowest_db,
                over_skirt_db: over(&[FirstCliff, FirstSkirt], &[LastSkirt, LastCliff]),
                over_stop_band_db: over(&[FirstStopBand], &[LastStopBand]),
            }
        };
        Some(spreads.iter().zip(passbands_db).map(outlook).collect())
    }

    /// The floors at a step whose costs, up to it and beyond it, add up to no more than `limit`.
    fn spread(&self, before: &Table, after: &Table, limit: f32) -> Spread {
        // Sums of the same costs in another order differ by less than this.
        const ROUNDING: f32 = 2e-3;
        let mut spread = Spread {
            best_db: f32::INFINITY,
            part: Passband,
            lowest_db: f32::INFINITY,
            highest_db: [f32::NEG_INFINITY; PARTS.len()],
        };
        for part in PARTS {
            let costs = before[part as usize].iter().zip(&after[part as usize]).map(|(a, b)| a + b);
            for (level, cost) in costs.enumerate().filter(|&(_, cost)| cost <= limit + ROUNDING) {
                let db = self.db(level);
                if cost <= self.cost + ROUNDING * (1.0 + self.cost / 100.0) && db < spread.best_db {
                    (spread.best_db, spread.part) = (db, part);
                }
                spread.lowest_db = spread.lowest_db.min(db);
                spread.highest_db[part as usize] = db;
            }
        }
        spread
    }

    fn table(&self, cost: f32) -> Table {
        PARTS.map(|_| vec![cost; self.levels])
    }

    fn db(&self, level: usize) -> f32 {
        self.lowest_db + LEVEL_DB * level as f32
    }

    /// How far a measured level is above each level of the floor.
    fn heights_db(&self, measured: Level) -> impl Iterator<Item = f32> {
        let height_db = measured.db.max(self.lowest_db) - self.lowest_db;
        (0..self.levels as i32).map(move |level| height_db - LEVEL_DB * level as f32)
    }

    fn pay_for_levels(&self, table: &mut Table, at: usize) {
        dispatch!(vectors::level(), _ => self.add_level_costs(table, at));
    }

    #[inline(always)]
    fn add_level_costs(&self, table: &mut Table, at: usize) {
        for measured in self.steps[at].levels.into_iter().flatten() {
            let tolerance_db = measured.tolerance_db();
            for part in PARTS {
                let signal_cost = match part {
                    Unseen | Passband if measured.is_plateau || measured.borders_hole => 0.0,
                    Unseen | Passband => SIGNAL_COST,
                    FirstCliff | FirstSkirt | LastSkirt | LastCliff => SKIRT_SIGNAL_COST,
                    FirstStopBand | LastStopBand if measured.is_spur => SIGNAL_COST,
                    FirstStopBand | LastStopBand => self.steps[at].prices.stopped_signal,
                };
                // A hole counts for a reading only if that reading has it in the passband.
                let lost = if part.is_stop_band() { measured.evidence } else { 0.0 };
                let signal_cost =
                    signal_cost * self.steps[at].prices.width + measured.evidence - lost;
                for (cost, height_db) in
                    table[part as usize].iter_mut().zip(self.heights_db(measured))
                {
                    let under = (UNDER_COST * (-height_db - tolerance_db - measured.deviation_db))
                        .clamp(0.0, MOST_UNDER_COST);
                    let signal = ((height_db - tolerance_db) / SIGNAL_DB).clamp(0.0, 1.0);
                    let off_centre = OFF_CENTRE_COST * height_db.abs().min(1.0);
                    *cost += under
                        + TALL_COST * most(height_db - TALL_DB, 0.0)
                        + signal * signal_cost
                        + off_centre
                        + lost;
                }
            }
        }
    }

    /// Lets paths go on to later parts within a step or, backwards, come from earlier ones.
    fn change_parts(&self, table: &mut Table, at: usize, forwards: bool) {
        let Step { levels, prices } = self.steps[at];
        let mut touches = vec![f32::INFINITY; self.levels];
        for measured in levels.into_iter().flatten() {
            let near = touches.iter_mut().zip(self.heights_db(measured));
            near.filter(|(_, height_db)| height_db.abs() <= measured.tolerance_db())
                .for_each(|(cost, _)| *cost = prices.first_touch);
        }
        let fees = [
            0.0,
            prices.stop_band,
            prices.passband_start,
            0.0,
            prices.passband_end,
            prices.stop_band,
            0.0,
        ];
        for turn in 0..fees.len() {
            let early = if forwards { turn } else { fees.len() - 1 - turn };
            let [earlier, later] = table.get_disjoint_mut([early, early + 1]).expect("they differ");
            let (from, to) = if forwards { (earlier, later) } else { (later, earlier) };
            let fee = fees[early];
            match PARTS[early] {
                Unseen => lower(to, from, &touches, 0.0),
                _ => to.iter_mut().zip(from).for_each(|(to, from)| *to = least(*to, *from + fee)),
            }
        }
    }

    /// The costs at step `at` from those at the step before or, backwards, the other way.
    fn moved(&self, table: &Table, at: usize, forwards: bool) -> Table {
        let mut next = self.table(f32::INFINITY);
        let mut moves = self.moves(at);
        moves.retain(|&(_, shift, cost)| {
            cost.is_finite() && shift.unsigned_abs() < self.levels as u32
        });
        moves.sort_by_key(|&(_, shift, _)| shift);
        for moves in moves.chunk_by(|a, b| a.1 == b.1) {
            let shift = moves[0].1;
            let span = |shift: i32| (-shift).max(0) as usize..self.levels - shift.max(0) as usize;
            let (before, after) = (span(shift), span(-shift));
            let changes = self.change_costs(at, shift, &before);
            let (from, to) = if forwards { (before, after) } else { (after, before) };
            for &(part, _, cost) in moves {
                let part = part as usize;
                lower(&mut next[part][to.clone()], &table[part][from.clone()], &changes, cost);
            }
        }
        next
    }

    /// Each way that the floor may move on to a step: in which part, by how many levels, at what cost.
    fn moves(&self, at: usize) -> Vec<(Part, i32, f32)> {
        let (before, Step { levels, prices }) = (self.steps[at - 1].levels, self.steps[at]);
        let db = |shift: i32| LEVEL_DB * shift.abs() as f32;
        let mut moves = Vec::new();
        for part in [Unseen, Passband] {
            moves.push((part, 0, 0.0));
            for shift in 1..=prices.reach {
                moves.extend([
                    (part, shift, prices.rise.cost(shift)),
                    (part, -shift, prices.fall.cost(shift)),
                ]);
            }
        }
        let jumps = before.into_iter().zip(levels).filter_map(|(a, b)| Some(b?.db - a?.db));
        let jumps = jumps.map(|db| (db / LEVEL_DB).round() as i32);
        let mut sides = vec![([LastSkirt, LastCliff, LastStopBand], -1)];
        sides.extend(
            prices
                .passband_start
                .is_finite()
                .then_some(([FirstSkirt, FirstCliff, FirstStopBand], 1)),
        );
        for ([skirt, cliff, stop_band], sign) in sides {
            // A skirt that hardly falls is no skirt.
            let cost = |size: i32| {
                (prices.skirt * db(size)).max(prices.level_skirt * (prices.width - db(size)))
            };
            let gentle = SKIRT_FALLS.into_iter().map(|size| size * prices.reach).chain([0, 1]);
            moves.extend(gentle.map(|size| (skirt, sign * size, cost(size))));
            let steep = jumps
                .clone()
                .map(|jump| sign * jump)
                .chain(CLIFF_FALLS)
                .filter(|&size| size >= CLIFF_FALLS[0]);
            moves.extend(steep.map(|size| (cliff, sign * size, cost(size))));
            moves.extend((-2..=2).map(|shift| (stop_band, shift, prices.stop * db(shift * shift))));
        }
        moves
    }

    /// What signals pay as the floor moves on to a step by `shift`, from each of some levels.
    fn change_costs(&self, at: usize, shift: i32, from: &Range<usize>) -> Vec<f32> {
        let mut costs = vec![0.0; from.len()];
        for (before, after) in self.steps[at - 1].levels.into_iter().zip(self.steps[at].levels) {
            let Some((before, after)) = before.zip(after) else { continue };
            let scatter_db = SCATTER_SHARE * (before.deviation_db + after.deviation_db);
            let base_db = self.db(from.start) + before.tolerance_db().max(after.tolerance_db());
            let (before_db, after_db) =
                (before.smooth_db - base_db, after.smooth_db - base_db - LEVEL_DB * shift as f32);
            for (level, cost) in (0_i32..).zip(&mut costs) {
                let floor_db = LEVEL_DB * level as f32;
                let change_db = most(after_db, floor_db) - most(before_db, floor_db);
                let change_db = most(change_db.abs() - scatter_db, 0.0);
                *cost += CHANGE_COST * change_db + GENTLE_COST * least(change_db, GENTLE_DB);
            }
        }
        costs
    }
}

/// Lowers each of `costs` to the sum of the other three, where that is less.
fn lower(costs: &mut [f32], from: &[f32], extras: &[f32], fee: f32) {
    for ((cost, from), extra) in costs.iter_mut().zip(from).zip(extras) {
        *cost = least(*cost, from + extra + fee);
    }
}

/// Unlike `f32::min` and `f32::max`, which look out for NaN, each is one vector instruction.
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

fn most(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
