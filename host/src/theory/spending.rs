//! The samples that exploration spends on the channels it drops.
//!
//! That is a sum of many independent whole numbers. Its distribution is recovered exactly from
//! its characteristic function, of which only a few dozen frequencies are not negligible.

use crate::{Error, Result};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// Chances below e to minus this count as none.
const DEPTH: f64 = 40.0;

/// The widest spread of the sum, in its own units, that is worked out.
const MOST_SPREAD: f64 = 1e6;

/// Channels of one kind that are dropped.
pub(super) struct Dropped {
    /// The share of them that each cycle drops.
    pub(super) shares: Vec<f64>,
    /// The fewest that there can be.
    pub(super) fewest: usize,
}

/// The distribution of the sum, for any number of dropped channels of each of two kinds.
pub(super) struct Spending {
    /// A channel costs this, plus a whole number of `unit`s.
    least_cost: u64,
    unit: u64,
    /// The mean number of units for each kind.
    means: [f64; 2],
    /// The sum is as good as sure to fall in a window of this many units. Odd.
    period: u64,
    /// Each frequency, with the logarithm of each kind's characteristic function there.
    spectrum: Vec<(f64, [Complex64; 2])>,
}

impl Spending {
    /// For at most so many channels, explored by cycles of these lengths.
    pub(super) fn new(channels: usize, exploration: &[u64], kinds: [Dropped; 2]) -> Result<Self> {
        let (&least_cost, later) = exploration.split_first().unwrap_or((&0, &[]));
        let unit = later.iter().copied().fold(0, num_integer::gcd).max(1);
        let mut units = vec![0.0];
        for samples in later {
            units.push(units[units.len() - 1] + (samples / unit) as f64);
        }
        let top = units[units.len() - 1];
        let moment = |kind: &Dropped, power| -> f64 {
            kind.shares.iter().zip(&units).map(|(share, units)| share * units.powi(power)).sum()
        };
        let variances = kinds.iter().map(|kind| moment(kind, 2) - moment(kind, 1).powi(2));
        let variance = channels as f64 * variances.fold(0.0, f64::max);
        // Bernstein's inequality, or else the whole range.
        let reach = ((2.0 * DEPTH * variance).sqrt() + DEPTH * top).min(channels as f64 * top);
        if reach > MOST_SPREAD {
            return Err(Error::Setting(
                "the exploration cycles are too long and uneven to forecast: use simulate".into(),
            ));
        }
        let period = 2 * reach.ceil() as u64 + 1;

        let ln_characteristic = |kind: &Dropped, frequency: f64| {
            let phasors = units.iter().map(|units| Complex64::cis(frequency * units));
            let value: Complex64 = phasors.zip(&kind.shares).map(|(z, share)| z * share).sum();
            Complex64::new(value.norm().max(f64::MIN_POSITIVE).ln(), value.arg())
        };
        let fewest = kinds.each_ref().map(|kind| kind.fewest);
        let spectrum = (1..=period / 2)
            .map(|index| TAU * index as f64 / period as f64)
            .map(|frequency| (frequency, kinds.each_ref().map(|k| ln_characteristic(k, frequency))))
            .filter(|(_, logarithms)| combined(logarithms, fewest).re > -DEPTH)
            .collect();
        let means = kinds.each_ref().map(|kind| moment(kind, 1));
        Ok(Self { least_cost, unit, means, period, spectrum })
    }

    /// Calls `visit` with each number of samples that `funds`, less the sum, may leave for each of
    /// the `survivors`, and with its chance. The number is rounded down, and at least 1.
    pub(super) fn for_each_share(
        &self,
        dropped: [usize; 2],
        funds: i64,
        survivors: usize,
        mut visit: impl FnMut(u64, f64),
    ) {
        let funds = funds - (dropped[0] + dropped[1]) as i64 * self.least_cost as i64;
        let (unit, survivors) = (self.unit as i64, survivors as i64);
        let share = |units: i64| ((funds - units * unit) / survivors).max(1);
        let mean = dropped[0] as f64 * self.means[0] + dropped[1] as f64 * self.means[1];
        let low = (mean.round() as i64 - self.period as i64 / 2).max(0);
        let end = low + self.period as i64;
        if share(low) == share(end - 1) {
            return visit(share(low) as u64, 1.0);
        }

        let terms: Vec<_> = (self.spectrum.iter())
            .map(|(frequency, logarithms)| (frequency, combined(logarithms, dropped)))
            .filter(|(_, logarithm)| logarithm.re > -DEPTH)
            .map(|(&at, logarithm)| (at, logarithm.exp() / (1.0 - Complex64::cis(-at))))
            .collect();
        // The chance that the sum is below `units`, but for a constant.
        let cumulative = |units: i64| {
            let waves =
                terms.iter().map(|(at, term)| (term * Complex64::cis(-at * units as f64)).re);
            (units as f64 - 2.0 * waves.sum::<f64>()) / self.period as f64
        };
        let (mut from, mut below) = (low, cumulative(low));
        while from < end {
            let samples = share(from);
            let poorer = if samples == 1 { end } else { (funds - samples * survivors) / unit + 1 };
            from = poorer.min(end);
            let before = std::mem::replace(&mut below, cumulative(from));
            // Anything smaller is rounding.
            if below - before > 1e-12 {
                visit(samples as u64, below - before);
            }
        }
    }
}

fn combined(logarithms: &[Complex64; 2], counts: [usize; 2]) -> Complex64 {
    logarithms[0] * counts[0] as f64 + logarithms[1] * counts[1] as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_abs_diff_eq;

    #[test]
    fn agrees_with_direct_convolution() {
        let shares = [[0.5, 0.3, 0.2], [0.1, 0.1, 0.8]];
        let (exploration, costs) = ([3, 2, 4], [3, 5, 9]);
        for (dropped, funds, survivors) in [([2, 1], 30, 2), ([0, 0], 7, 3), ([700, 9], 4000, 40)] {
            let mut chances = vec![1.0];
            for kind in (0..2).flat_map(|kind| vec![kind; dropped[kind]]) {
                let mut next = vec![0.0; chances.len() + 9];
                for (spent, chance) in chances.iter().enumerate() {
                    (0..3).for_each(|cycle| {
                        next[spent + costs[cycle]] += chance * shares[kind][cycle]
                    });
                }
                chances = next;
            }
            let mut residues = vec![0.0; 200];
            for (spent, chance) in chances.iter().enumerate() {
                residues[((funds as usize).saturating_sub(spent) / survivors).max(1)] += chance;
            }

            let kinds = shares.map(|shares| Dropped { shares: shares.to_vec(), fewest: 0 });
            let spending = Spending::new(dropped[0] + dropped[1], &exploration, kinds).unwrap();
            spending.for_each_share(dropped, funds, survivors, |samples, chance| {
                residues[samples as usize] -= chance;
            });
            residues.iter().for_each(|&residue| assert_abs_diff_eq!(residue, 0.0, epsilon = 1e-9));
        }
    }
}
