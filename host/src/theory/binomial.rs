//! The binomial distribution, accurate in both tails.

use statrs::function::factorial::ln_binomial;

/// The number of successes in independent trials.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binomial {
    pub(super) trials: usize,
    pub(super) success: f64,
    /// Kept apart, because 1 - `success` would round a tiny chance to nothing.
    failure: f64,
}

impl Binomial {
    pub(super) fn new(trials: usize, success: f64, failure: f64) -> Self {
        Self { trials, success, failure }
    }

    /// The successes left if each is kept or lost with these chances.
    pub(super) fn thinned(self, kept: f64, lost: f64) -> Self {
        Self::new(self.trials, self.success * kept, self.failure + self.success * lost)
    }

    pub(super) fn deviation(self) -> f64 {
        (self.trials as f64 * self.success * self.failure).sqrt()
    }

    /// The chance of fewer than `count` successes.
    pub(super) fn below(self, count: usize) -> f64 {
        if count > self.trials {
            return 1.0;
        }
        (0..count).fold(0.0, |sum, count| sum + self.chance(count)).min(1.0)
    }

    /// Every `stride`-th count whose chance is above `negligible`, in ascending order, with a
    /// weight that makes up for the counts stepped over.
    pub(super) fn outcomes(self, stride: usize, negligible: f64) -> Vec<(usize, f64)> {
        let mode = (((self.trials + 1) as f64 * self.success) as usize).min(self.trials);
        let weigh = |count| {
            let chance = self.chance(count);
            (chance > negligible).then_some((count, chance * stride as f64))
        };
        let mut outcomes: Vec<_> = (0..=mode).rev().step_by(stride).map_while(weigh).collect();
        outcomes.reverse();
        outcomes.extend((mode + stride..=self.trials).step_by(stride).map_while(weigh));
        outcomes
    }

    fn chance(self, count: usize) -> f64 {
        let ln_power = |base: f64, power| if power == 0 { 0.0 } else { power as f64 * base.ln() };
        let ways = ln_binomial(self.trials as u64, count as u64);
        (ways + ln_power(self.success, count) + ln_power(self.failure, self.trials - count)).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn certain_and_nearly_certain_trials_keep_their_tails() {
        assert_eq!(Binomial::new(5, 1.0, 0.0).outcomes(1, 1e-30), [(5, 1.0)]);
        assert_eq!(Binomial::new(5, 0.0, 1.0).outcomes(1, 1e-30), [(0, 1.0)]);
        let tail = Binomial::new(3, 1.0, 0.0).thinned(1.0, 1e-20).below(2);
        assert_relative_eq!(tail / 3e-40, 1.0, epsilon = 1e-9);
    }

    #[test]
    fn a_stride_keeps_the_total_and_the_mean() {
        let outcomes = Binomial::new(1000, 0.3, 0.7).outcomes(7, 1e-15);
        assert_relative_eq!(outcomes.iter().map(|(_, w)| w).sum::<f64>(), 1.0, epsilon = 1e-9);
        let mean: f64 = outcomes.iter().map(|&(count, weight)| count as f64 * weight).sum();
        assert_relative_eq!(mean, 300.0, epsilon = 1e-6);
    }
}
