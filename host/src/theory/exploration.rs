//! Who survives exploration.

use super::binomial::Binomial;
use super::spending::{Dropped, Spending};
use super::{Holes, Scenario};
use crate::Result;
use crate::gamma::{gamma_median, tails};
use crate::sort::Sort;

/// Survivor counts are summed one by one up to this deviation, which covers any band of 65,536
/// channels. Beyond it the sum steps over some counts, each of which has a chance of under 0.4%.
const EXACT_DEVIATION: f64 = 128.0;

/// One way in which exploration can end.
pub(super) struct Survivors {
    pub(super) chance: f64,
    pub(super) channels: usize,
    pub(super) holes: Holes,
    /// Channels dropped, of each of the two kinds that [`Exploration::spending`] knows.
    pub(super) dropped: [usize; 2],
}

/// Everything about exploration that does not depend on the budget.
pub(super) struct Exploration {
    /// The chance that fewer holes survive than are wanted.
    pub(super) shortage: f64,
    /// The expected share of the channels that each cycle measures, and that detection does.
    pub(super) shares: Vec<f64>,
    /// The likeliest first.
    pub(super) endings: Vec<Survivors>,
    pub(super) spending: Spending,
}

/// What becomes of a channel.
struct Fate {
    /// The chance of being dropped in each cycle.
    drops: Vec<f64>,
    survives: f64,
}

impl Fate {
    /// For a channel whose mean energy is 1 / `advantage` of the weakest occupied channel's.
    fn new(cycles: &[u64], advantage: f64) -> Self {
        let mut fate = Self { drops: Vec::new(), survives: 1.0 };
        for shape in cycles.iter().map(|&samples| samples as f64) {
            let (kept, dropped) = tails(shape, advantage * gamma_median(shape));
            fate.drops.push(fate.survives * dropped);
            fate.survives *= kept;
        }
        fate
    }

    fn mixed(hole: &Self, occupied: &Self, hole_share: f64) -> Self {
        let mix =
            |(hole, occupied): (&f64, &f64)| hole_share * hole + (1.0 - hole_share) * occupied;
        let drops = hole.drops.iter().zip(&occupied.drops).map(mix).collect();
        Self { drops, survives: mix((&hole.survives, &occupied.survives)) }
    }

    fn is_dropped(&self) -> f64 {
        self.drops.iter().sum()
    }

    fn survivors_of(&self, channels: usize) -> Binomial {
        Binomial::new(channels, self.survives, self.is_dropped())
    }

    fn dropped(&self, fewest: usize) -> Dropped {
        let total = self.is_dropped().max(f64::MIN_POSITIVE);
        Dropped { shares: self.drops.iter().map(|drop| drop / total).collect(), fewest }
    }
}

impl Exploration {
    pub(super) fn new(
        scenario: &Scenario,
        gamma: f64,
        wanted: usize,
        cycles: &[u64],
    ) -> Result<Self> {
        let Scenario { channels, holes, .. } = *scenario;
        let (hole, occupied) = (Fate::new(cycles, 1.0 + gamma), Fate::new(cycles, 1.0));
        let typical = Fate::mixed(&hole, &occupied, holes.share(channels));
        let kept_holes = holes.among(channels).thinned(hole.survives, hole.is_dropped());
        let shortage = kept_holes.below(wanted);
        let negligible = (1e-9 * shortage).clamp(1e-35, 1e-12);
        let counts = |count: Binomial| {
            let stride = (count.deviation() / EXACT_DEVIATION).ceil().max(1.0);
            count.outcomes(stride as usize, negligible)
        };

        let mut endings = Vec::new();
        let kinds = match holes {
            // Survivors are then a smaller band of the same sort, only richer in holes.
            Holes::Probability(chance) => {
                let holes =
                    Holes::Probability((chance * hole.survives / typical.survives).min(1.0));
                for (left, chance) in counts(typical.survivors_of(channels)) {
                    let dropped = [0, channels - left];
                    endings.push(Survivors { chance, channels: left, holes, dropped });
                }
                [&typical, &typical]
            }
            Holes::Count(count) => {
                let rivals = counts(occupied.survivors_of(channels - count));
                for (kept, kept_chance) in hole_counts(kept_holes, wanted, negligible) {
                    let ending = |&(rivals, chance): &(usize, f64)| Survivors {
                        chance: chance * kept_chance,
                        channels: kept + rivals,
                        holes: Holes::Count(kept),
                        dropped: [count - kept, channels - count - rivals],
                    };
                    endings.extend(rivals.iter().map(ending).filter(|e| e.chance > negligible));
                }
                [&hole, &occupied]
            }
        };
        endings.order_by_value(|ending| -ending.chance);
        let fewest = |kind: usize| endings.iter().map(|e| e.dropped[kind]).min().unwrap_or(0);
        let kinds = [0, 1].map(|kind| kinds[kind].dropped(fewest(kind)));
        let spending = Spending::new(channels, cycles, kinds)?;

        let mut shares = vec![1.0];
        for drop in &typical.drops {
            shares.push(shares[shares.len() - 1] - drop);
        }
        Ok(Self { shortage, shares, endings, spending })
    }
}

/// The counts of surviving holes to sum over. Well above the number wanted the error is smooth in
/// the count, and steps of half a deviation lose nothing.
fn hole_counts(kept: Binomial, wanted: usize, negligible: f64) -> Vec<(usize, f64)> {
    let stride = (kept.deviation() / 2.0).max(1.0) as usize;
    let coarse = kept.outcomes(stride, negligible);
    let (fewest, most) = (coarse[0].0, coarse[coarse.len() - 1].0);
    let smooth = fewest >= wanted + stride || most + stride < wanted;
    if smooth { coarse } else { kept.outcomes(1, negligible) }
}
