//! The exact error and cost of `uniform` and `adaptive`.
//!
//! The error is summed over every number of holes and occupied channels that exploration may
//! leave, and every number of samples that the budget may then leave for each. Nothing is drawn
//! at random. Occupied channels are all at gamma, which is the paper's worst case.

use super::exploration::Exploration;
use super::selection::Selection;
use super::{Scenario, asymptotic};
use crate::procedure::{Procedure, Settings};
use crate::{Error, Result};
use statrs::function::factorial::ln_binomial;

/// Terms below this share of the error are left out of its sum.
const NEGLIGIBLE: f64 = 1e-8;

/// What a setting of `uniform` or `adaptive` will do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// The samples in each exploration cycle. `uniform` has none.
    pub exploration: Vec<u64>,
    /// Samples per channel.
    pub budget: f64,
    /// The chance of naming an occupied channel, or fewer channels than are wanted.
    pub error_probability: f64,
    /// The part of the error that no budget removes: too few holes exist, or survive exploration.
    pub error_floor: f64,
    /// The error by Theorem 1 or 2.
    pub asymptotic_error_probability: f64,
    /// The mean number of samples.
    pub mean_samples: f64,
    /// The mean number of looks. Between one channel a tuning and one tuning in all, exploration's
    /// part takes the channels as independent even if the hole count is fixed.
    pub mean_looks: f64,
    /// The mean number of retunes, to within one.
    pub mean_retunes: f64,
}

impl Forecast {
    /// The error among the runs in which enough holes survive exploration.
    pub fn conditional_error(&self) -> f64 {
        (self.error_probability - self.error_floor) / (1.0 - self.error_floor)
    }

    /// `settings`, with the procedure, exploration and budget of this forecast.
    pub fn applied_to(&self, settings: &Settings) -> Settings {
        Settings { budget: Some(self.budget), ..exploring(settings, &self.exploration) }
    }
}

/// `settings` for `adaptive` with this exploration, or for `uniform` if there is none.
pub(super) fn exploring(settings: &Settings, exploration: &[u64]) -> Settings {
    let procedure = if exploration.is_empty() { Procedure::Uniform } else { Procedure::Adaptive };
    Settings { procedure, exploration: exploration.to_vec(), ..settings.clone() }
}

/// Forecasts `uniform` or `adaptive` as published, with no absolute test and no known powers.
pub fn forecast(scenario: &Scenario, settings: &Settings) -> Result<Forecast> {
    let mut analysis = Analysis::new(scenario, settings)?;
    let missing = || Error::Setting("a forecast needs a budget: give one".into());
    Ok(analysis.forecast(settings.budget.ok_or_else(missing)?))
}

/// One procedure on one band, ready to be forecast at any budget.
pub(crate) struct Analysis {
    scenario: Scenario,
    settings: Settings,
    holes_wanted: usize,
    exploration: Exploration,
    selection: Selection,
}

impl Analysis {
    pub(crate) fn new(scenario: &Scenario, settings: &Settings) -> Result<Self> {
        scenario.check()?;
        settings.check(scenario.channels)?;
        let as_published = settings.procedure.is_budgeted()
            && !settings.absolute
            && settings.known_powers.is_none();
        let Some(holes_wanted) = settings.holes_wanted.filter(|_| as_published) else {
            return Err(Error::Setting(
                "only uniform and adaptive as published, for a given number of holes, have an \
                 exact forecast: simulate this search instead"
                    .into(),
            ));
        };
        Ok(Self {
            scenario: *scenario,
            settings: settings.clone(),
            holes_wanted,
            exploration: Exploration::new(
                scenario,
                settings.gamma,
                holes_wanted,
                settings.cycles(),
            )?,
            selection: Selection::new(scenario.channels, settings.gamma, holes_wanted),
        })
    }

    pub(super) fn error_floor(&self) -> f64 {
        self.exploration.shortage
    }

    pub(crate) fn forecast(&mut self, budget: f64) -> Forecast {
        self.settings.budget = Some(budget);
        let (scenario, settings, exploration) = (&self.scenario, &self.settings, &self.exploration);
        let (channels, cycles) = (scenario.channels, settings.cycles());
        let total = settings.total_budget(channels).unwrap_or(0) as i64;
        let survivor_cost = cycles.iter().sum::<u64>() as i64;

        let mut error = exploration.shortage;
        let mut samples = channels as f64 * self.exploring_cost(|share| share);
        let mut looks = self.exploring_cost(|share| tunings_in_use(scenario, share));
        let mut revisits = 0.0;
        for left in exploration.endings.iter().filter(|left| left.channels > 0) {
            // The error only grows, so what is negligible beside it now is so in the end.
            if left.chance < NEGLIGIBLE * error.min(1e-3) {
                break;
            }
            let tunings = tunings_holding(scenario, left.channels);
            revisits += left.chance * tunings;
            let detect = |each: u64, chance: f64| {
                let chance = chance * left.chance;
                if chance > NEGLIGIBLE * error {
                    error += chance * self.selection.confusion(left.channels, left.holes, each);
                }
                samples += chance * each as f64 * left.channels as f64;
                looks += chance * each as f64 * tunings;
            };
            let funds = total - survivor_cost * left.channels as i64;
            exploration.spending.for_each_share(left.dropped, funds, left.channels, detect);
        }

        let sweep = (channels.div_ceil(scenario.width) - 1) as f64;
        Forecast {
            exploration: cycles.to_vec(),
            budget,
            error_probability: error.min(1.0),
            error_floor: exploration.shortage,
            asymptotic_error_probability: asymptotic::adaptive_error(
                scenario.holes.share(channels),
                settings.gamma,
                asymptotic::detection_samples(budget, cycles),
                cycles.len(),
                self.holes_wanted,
            ),
            mean_samples: samples,
            mean_looks: looks,
            mean_retunes: if sweep == 0.0 || cycles.is_empty() { sweep } else { sweep + revisits },
        }
    }

    /// The forecast for the least budget that `suffices`, if any does. Budgets go in hundredths,
    /// or in whole samples for `uniform`, from what the obligatory samples cost on average.
    pub(crate) fn least_budget(
        &mut self,
        suffices: impl Fn(&Forecast) -> bool,
    ) -> Option<Forecast> {
        let steps = if self.settings.cycles().is_empty() { 1.0 } else { 100.0 };
        let shares = &self.exploration.shares;
        let least = self.exploring_cost(|share| share) + shares[shares.len() - 1];
        let most = Settings::MOST_SAMPLES_PER_CHANNEL * steps as u64;
        let mut attempt = |step: u64| Some(self.forecast(step as f64 / steps)).filter(&suffices);

        let mut enough = ((least * steps).ceil() as u64).min(most);
        let mut too_few = enough - 1;
        let mut best = loop {
            match attempt(enough) {
                Some(forecast) => break forecast,
                None if enough == most => return None,
                None => (too_few, enough) = (enough, (2 * enough).min(most)),
            }
        };
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            match attempt(middle) {
                Some(forecast) => (best, enough) = (forecast, middle),
                None => too_few = middle,
            }
        }
        Some(best)
    }

    /// The sum over exploration's frames of a cost that depends on the share of channels measured.
    fn exploring_cost(&self, cost: impl Fn(f64) -> f64) -> f64 {
        let cycles = self.settings.cycles().iter().zip(&self.exploration.shares);
        cycles.map(|(&frames, &share)| frames as f64 * cost(share)).sum()
    }
}

/// The expected number of tunings with a survivor, given the chance that one of a width has none.
fn occupied_tunings(scenario: &Scenario, empty: impl Fn(usize) -> f64) -> f64 {
    let width = scenario.width.min(scenario.channels);
    let (whole, rest) = (scenario.channels / width, scenario.channels % width);
    whole as f64 * (1.0 - empty(width)) + (1.0 - empty(rest))
}

/// If each channel survives with a chance of `share`.
fn tunings_in_use(scenario: &Scenario, share: f64) -> f64 {
    occupied_tunings(scenario, |width| (1.0 - share).powi(width as i32))
}

/// If exactly so many survive.
fn tunings_holding(scenario: &Scenario, survivors: usize) -> f64 {
    let ln_ways = |channels: usize| ln_binomial(channels as u64, survivors as u64);
    occupied_tunings(scenario, |width| {
        (ln_ways(scenario.channels - width) - ln_ways(scenario.channels)).exp()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::Holes;
    use approx::assert_relative_eq;
    use proptest::prelude::*;

    fn settings(gamma: f64, wanted: usize, budget: f64, exploration: &[u64]) -> Settings {
        let settings = Settings::new(Procedure::Uniform, Some(wanted), gamma);
        Settings { budget: Some(budget), ..exploring(&settings, exploration) }
    }

    #[test]
    fn two_channels_and_one_cycle_can_be_worked_out_by_hand() {
        // The hole is lost with chance 2^-4. If both survive they get one sample each, and the
        // occupied channel is the quieter with chance 1/5. A lone survivor gets two.
        let scenario = Scenario::new(2, Holes::Count(1));
        let forecast = forecast(&scenario, &settings(3.0, 1, 2.0, &[1])).unwrap();
        assert_relative_eq!(forecast.error_floor, 1.0 / 16.0, epsilon = 1e-9);
        assert_relative_eq!(forecast.conditional_error(), 1.0 / 10.0, epsilon = 1e-7);
        assert_relative_eq!(forecast.mean_samples, 2.0 + 2.0 * 31.0 / 32.0, epsilon = 1e-9);
    }

    #[test]
    fn uniform_costs_what_it_is_given() {
        let scenario = Scenario { width: 16, ..Scenario::new(1000, Holes::Count(10)) };
        let forecast = forecast(&scenario, &settings(4.0, 2, 15.9, &[])).unwrap();
        assert_relative_eq!(forecast.mean_samples, 15_000.0);
        assert_relative_eq!(forecast.mean_looks, 945.0);
        assert_relative_eq!(forecast.mean_retunes, 62.0);
    }

    #[test]
    fn the_theorems_are_the_limit_of_the_exact_error() {
        let scenario = Scenario::new(1_000_000, Holes::Probability(1e-2));
        for (budget, exploration) in [(1.0, &[][..]), (1.7, &[1])] {
            let forecast = forecast(&scenario, &settings(999.0, 2, budget, exploration)).unwrap();
            let ratio = forecast.error_probability / forecast.asymptotic_error_probability;
            assert_relative_eq!(ratio, 1.0, epsilon = 0.02);
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn any_setting_gives_probabilities_that_fall_with_the_budget(
            channels in 1..40_usize,
            share in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
            fixed: bool,
            gamma_db in -30.0..60.0_f64,
            wanted in 1..6_usize,
            budget in 1.0..30.0_f64,
            exploration in prop::collection::vec(1..4_u64, 0..4),
        ) {
            let count = Holes::Count((share * channels as f64) as usize);
            let scenario = Scenario::new(channels, if fixed { count } else { Holes::Probability(share) });
            let settings = settings(10_f64.powf(gamma_db / 10.0), wanted, budget, &exploration);
            let mut analysis = Analysis::new(&scenario, &settings).unwrap();
            let (poor, rich) = (analysis.forecast(budget), analysis.forecast(2.0 * budget));
            prop_assert!((rich.error_floor..=1.0).contains(&rich.error_probability));
            prop_assert!(rich.error_probability <= poor.error_probability * 1.0001 + 1e-30);
            prop_assert!((0.0..=1.0).contains(&rich.asymptotic_error_probability));
            prop_assert!((rich.mean_looks / rich.mean_samples - 1.0).abs() < 1e-6);
        }
    }
}
