//! Tallies of trials, and the estimates drawn from them.

use crate::procedure::Outcome;

/// Standard deviations either side that make an interval of 95%.
const Z: f64 = 1.959_963_984_540_054;

/// A measured value and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The share or the mean over the trials.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end.
    pub high: f64,
}

impl Estimate {
    /// Wilson's interval, which stays honest when there are few events or none.
    fn share(events: u64, trials: u64) -> Self {
        let (events, trials) = (events as f64, trials as f64);
        let value = events / trials;
        let end = |side: f64| {
            let reach = Z * (events * (1.0 - value) + Z * Z / 4.0).sqrt();
            ((events + Z * Z / 2.0 + side * reach) / (trials + Z * Z)).clamp(0.0, 1.0)
        };
        Self { value, low: end(-1.0).min(value), high: end(1.0).max(value) }
    }

    fn mean(moments: Moments, trials: u64) -> Self {
        let trials = trials as f64;
        let value = moments.sum as f64 / trials;
        let variance = (moments.squares as f64 / trials - value * value).max(0.0);
        let reach = Z * (variance / (trials - 1.0).max(1.0)).sqrt();
        Self { value, low: (value - reach).max(0.0), high: value + reach }
    }
}

/// What an [`Experiment`](super::Experiment) measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Trials run.
    pub trials: u64,
    /// The share of them that went wrong in either way, or in both.
    pub error_rate: Estimate,
    /// The share that named an occupied channel.
    pub named_occupied_rate: Estimate,
    /// The share that named fewer channels than were wanted.
    pub too_few_rate: Estimate,
    /// Samples in a trial.
    pub samples: Estimate,
    /// Looks in a trial.
    pub looks: Estimate,
    /// Retunes in a trial.
    pub retunes: Estimate,
}

#[derive(Clone, Copy, Default)]
struct Moments {
    sum: u128,
    squares: u128,
}

impl Moments {
    fn of(value: u64) -> Self {
        Self { sum: value.into(), squares: u128::from(value).pow(2) }
    }

    fn merge(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, squares: self.squares.saturating_add(other.squares) }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    trials: u64,
    wrong: u64,
    named_occupied: u64,
    too_few: u64,
    samples: Moments,
    looks: Moments,
    retunes: Moments,
}

impl Tally {
    pub(super) fn of(outcome: &Outcome, named_occupied: bool, too_few: bool) -> Self {
        Self {
            trials: 1,
            wrong: (named_occupied || too_few).into(),
            named_occupied: named_occupied.into(),
            too_few: too_few.into(),
            samples: Moments::of(outcome.samples),
            looks: Moments::of(outcome.looks),
            retunes: Moments::of(outcome.retunes),
        }
    }

    pub(super) fn merge(self, other: Self) -> Self {
        Self {
            trials: self.trials + other.trials,
            wrong: self.wrong + other.wrong,
            named_occupied: self.named_occupied + other.named_occupied,
            too_few: self.too_few + other.too_few,
            samples: self.samples.merge(other.samples),
            looks: self.looks.merge(other.looks),
            retunes: self.retunes.merge(other.retunes),
        }
    }

    pub(super) fn summarise(self) -> Summary {
        Summary {
            trials: self.trials,
            error_rate: Estimate::share(self.wrong, self.trials),
            named_occupied_rate: Estimate::share(self.named_occupied, self.trials),
            too_few_rate: Estimate::share(self.too_few, self.trials),
            samples: Estimate::mean(self.samples, self.trials),
            looks: Estimate::mean(self.looks, self.trials),
            retunes: Estimate::mean(self.retunes, self.trials),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_abs_diff_eq;

    #[test]
    fn intervals_have_their_textbook_ends() {
        let (some, none) = (Estimate::share(10, 100), Estimate::share(0, 20));
        assert_abs_diff_eq!(&[some.low, some.high][..], &[0.0552, 0.1744][..], epsilon = 1e-4);
        assert_abs_diff_eq!(&[none.low, none.high][..], &[0.0, 0.1611][..], epsilon = 1e-4);

        let mean = Estimate::mean(Moments::of(9).merge(Moments::of(11)), 2);
        assert_abs_diff_eq!(&[mean.low, mean.high][..], &[10.0 - Z, 10.0 + Z][..]);
    }
}
