//! The chance that the T lowest energies include an occupied channel although T holes are there.
//!
//! It is the integral over y of the density of the T-th lowest hole, times the chance that an
//! occupied channel lies below y. In ln y the integrand is smooth and dies away at both ends, so
//! the trapezoid rule converges faster than any power of its step.

use super::Holes;
use crate::gamma::{ln_density, tails};
use statrs::function::factorial::ln_binomial;
use std::collections::HashMap;

/// Chances below e to minus this count as none.
const DEPTH: f64 = 100.0;

/// The integral for one band, with its tables kept for each count of samples.
pub(super) struct Selection {
    gamma: f64,
    holes_wanted: usize,
    ln_channels: f64,
    tables: HashMap<u64, Vec<Node>>,
}

/// The distributions at one y.
struct Node {
    /// The chance that a hole falls in this node's step.
    ln_weight: f64,
    hole_below: f64,
    hole_above: f64,
    ln_hole_below: f64,
    ln_hole_above: f64,
    occupied_below: f64,
    ln_occupied_above: f64,
}

impl Selection {
    /// For any number of candidates up to `channels`.
    pub(super) fn new(channels: usize, gamma: f64, holes_wanted: usize) -> Self {
        Self { gamma, holes_wanted, ln_channels: (channels as f64).ln(), tables: HashMap::new() }
    }

    /// The chance after so many samples of each candidate.
    pub(super) fn confusion(&mut self, candidates: usize, holes: Holes, samples: u64) -> f64 {
        let (wanted, pool) = (self.holes_wanted, holes.among(candidates));
        // Chernoff's bound on any hole outshining any occupied channel.
        let distance = 2.0 * (self.gamma / 2.0).ln_1p() - self.gamma.ln_1p();
        let settled = samples as f64 * distance > DEPTH + 2.0 * self.ln_channels;
        if pool.trials < wanted || pool.success == 0.0 || settled {
            return 0.0;
        }
        let (lower, higher) = ((wanted - 1) as f64, (pool.trials - wanted) as f64);
        let ln_ways = ln_binomial(pool.trials as u64, wanted as u64)
            + (wanted as f64).ln()
            + wanted as f64 * pool.success.ln();
        let term = |node: &Node| {
            let ln_lowest = ln_ways + node.ln_weight + lower * node.ln_hole_below;
            let (ln_higher, ln_no_rival) = match holes {
                Holes::Count(count) => {
                    (node.ln_hole_above, (candidates - count) as f64 * node.ln_occupied_above)
                }
                // Each other candidate is anything but a hole below y.
                Holes::Probability(chance) => {
                    let other = 1.0 - chance + chance * node.hole_above;
                    let rival = (1.0 - chance) * node.occupied_below / other;
                    let ln_other = ln_complement(chance * node.hole_below, other);
                    (ln_other, higher * ln_complement(rival, 1.0 - rival))
                }
            };
            let ln_density = ln_lowest + higher * ln_higher;
            if ln_density < -DEPTH { 0.0 } else { ln_density.exp() * -ln_no_rival.exp_m1() }
        };
        if !self.tables.contains_key(&samples) {
            self.tables.insert(samples, self.tabulate(samples as f64));
        }
        self.tables[&samples].iter().map(term).sum()
    }

    fn tabulate(&self, shape: f64) -> Vec<Node> {
        // The narrowest feature is the T-th lowest of all the channels, far down a hole's tail.
        let steepness = shape.min((2.0 * shape * self.ln_channels).sqrt() + 1.0).max(1.5);
        let step = 0.6 / (steepness * (self.holes_wanted as f64).sqrt());
        let rarity = |index: i32| {
            let ln_ratio = f64::from(index) * step;
            shape * (ln_ratio.exp_m1() - ln_ratio)
        };
        // Errors come from loud holes, so the table need not reach as far down as up.
        let down = (1..).map(|index| -index).take_while(|&i| rarity(i) < 25.0 + self.ln_channels);
        let up = (0..).take_while(|&index| rarity(index) < DEPTH);
        let node = |index: i32| {
            let energy = shape * (f64::from(index) * step).exp();
            let (hole_below, hole_above) = tails(shape, energy);
            let (occupied_below, occupied_above) = tails(shape, energy / (1.0 + self.gamma));
            Node {
                ln_weight: ln_density(shape, energy) + (energy * step).ln(),
                hole_below,
                hole_above,
                ln_hole_below: ln_complement(hole_above, hole_below),
                ln_hole_above: ln_complement(hole_below, hole_above),
                occupied_below,
                ln_occupied_above: ln_complement(occupied_below, occupied_above),
            }
        };
        down.chain(up).map(node).collect()
    }
}

/// ln(1 - `chance`), from whichever of the two is the more exact. Never infinite.
fn ln_complement(chance: f64, complement: f64) -> f64 {
    if chance < 0.5 { (-chance).ln_1p() } else { complement.max(f64::MIN_POSITIVE).ln() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;
    use statrs::function::beta::beta_reg;

    #[test]
    fn one_sample_is_a_race_between_exponentials() {
        for (holes, occupied, wanted) in [(1, 1, 1), (10, 990, 2), (40, 7, 40), (900, 100_000, 3)] {
            let rival_rate = occupied as f64 / 51.0;
            let wins = (0..wanted).map(|won| (holes - won) as f64).map(|h| h / (h + rival_rate));
            let confusion = Selection::new(holes + occupied, 50.0, wanted).confusion(
                holes + occupied,
                Holes::Count(holes),
                1,
            );
            assert_relative_eq!(confusion, 1.0 - wins.product::<f64>(), max_relative = 1e-6);
        }
    }

    #[test]
    fn two_channels_follow_the_beta_distribution_far_into_its_tail() {
        for samples in [2, 15, 100] {
            let confusion = Selection::new(2, 3.0, 1).confusion(2, Holes::Count(1), samples);
            let expected = beta_reg(samples as f64, samples as f64, 1.0 / 5.0);
            assert_relative_eq!(confusion / expected, 1.0, epsilon = 1e-6);
        }
    }

    #[test]
    fn a_random_hole_count_is_the_mixture_of_the_fixed_ones() {
        let (holes, mut selection) = (Holes::Probability(0.1), Selection::new(50, 2.0, 3));
        let counts = holes.among(50).outcomes(1, 0.0);
        let parts =
            counts.iter().map(|&(h, weight)| weight * selection.confusion(50, Holes::Count(h), 6));
        let mixture: f64 = parts.sum();
        assert_relative_eq!(selection.confusion(50, holes, 6), mixture, max_relative = 1e-6);
    }
}
