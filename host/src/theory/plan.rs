//! The cheapest setting that meets an error target.

use super::exact::exploring;
use super::{Analysis, Forecast, Scenario};
use crate::Result;
use crate::procedure::Settings;
use crate::sort::Sort;
use rayon::prelude::*;

/// The answer to "what does this error cost?".
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Plan {
    /// The least budget for each exploration that can meet the target, by rising air time.
    Reachable(Vec<Forecast>),
    /// None can.
    #[non_exhaustive]
    Unreachable {
        /// The error that an unlimited budget would leave.
        error_floor: f64,
        /// The cause and the cure, in one line.
        reason: String,
    },
}

/// Finds the least budget with which each of `explorations` has an error of at most
/// `settings.error`. An empty exploration stands for `uniform`.
pub fn cheapest(
    scenario: &Scenario,
    settings: &Settings,
    explorations: &[Vec<u64>],
) -> Result<Plan> {
    let target = settings.error;
    let attempt = |exploration: &Vec<u64>| {
        let mut analysis = Analysis::new(scenario, &exploring(settings, exploration))?;
        let floor = analysis.error_floor();
        let search = || analysis.least_budget(|forecast| forecast.error_probability <= target);
        Ok((floor, (floor < target).then(search).flatten()))
    };
    let attempts = explorations.par_iter().map(attempt).collect::<Result<Vec<_>>>()?;
    let error_floor = attempts.iter().map(|(floor, _)| *floor).fold(1.0, f64::min);

    let mut options: Vec<_> = attempts.into_iter().filter_map(|(_, forecast)| forecast).collect();
    let air_time =
        |option: &Forecast| scenario.air_time_looks(option.mean_looks, option.mean_retunes);
    options.order_by_value(air_time);
    if !options.is_empty() {
        return Ok(Plan::Reachable(options));
    }
    if let Some(plan) = Plan::ruled_out(scenario, settings) {
        return Ok(plan);
    }
    let reason = if error_floor >= target {
        format!(
            "exploration keeps too few holes with a chance of {error_floor:.2e}, whatever the \
             budget: use fewer or longer cycles, or another procedure"
        )
    } else {
        "no budget within the limit is enough: allow a larger error or a stronger signal".into()
    };
    Ok(Plan::Unreachable { error_floor, reason })
}

impl Plan {
    /// The plan for a band that too often lacks the holes wanted for any procedure to meet
    /// `settings.error`, if this is such a band.
    pub fn ruled_out(scenario: &Scenario, settings: &Settings) -> Option<Self> {
        let wanted = settings.holes_wanted?;
        let error_floor = scenario.shortage_probability(wanted);
        (error_floor >= settings.error).then(|| Self::Unreachable {
            error_floor,
            reason: format!(
                "the band has fewer holes than the {wanted} wanted with a chance of \
                 {error_floor:.2e}, so no procedure can: ask for fewer, allow a larger error, or \
                 give a hole count of at least {wanted}"
            ),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::procedure::Procedure;
    use crate::theory::{Holes, forecast};

    fn plan(holes: Holes, cycles: impl Iterator<Item = usize>) -> Plan {
        let explorations: Vec<_> = cycles.map(|cycles| vec![1; cycles]).collect();
        let settings = Settings::new(Procedure::Adaptive, Some(2), 3.981);
        cheapest(&Scenario::new(1000, holes), &settings, &explorations).unwrap()
    }

    #[test]
    fn adaptive_needs_a_fifth_of_the_samples_of_uniform_on_the_benchmark_band() {
        let Plan::Reachable(options) = plan(Holes::Count(10), 0..=6) else { panic!() };
        let (best, uniform) = (&options[0], &options[options.len() - 1]);
        assert_eq!((uniform.exploration.len(), uniform.budget), (0, 15.0));
        assert!(5.0 * best.mean_samples <= uniform.mean_samples, "{best:?}");
        assert!(best.error_probability <= 1e-4);

        let mut poorer = best.applied_to(&Settings::new(Procedure::Adaptive, Some(2), 3.981));
        poorer.budget = Some(best.budget - 0.01);
        let poorer = forecast(&Scenario::new(1000, Holes::Count(10)), &poorer).unwrap();
        assert!(poorer.error_probability > 1e-4);
    }

    #[test]
    fn an_unreachable_target_is_blamed_on_its_cause() {
        for (holes, cause) in
            [(Holes::Count(3), "exploration"), (Holes::Probability(0.01), "band has")]
        {
            let Plan::Unreachable { error_floor, reason } = plan(holes, 1..=4) else { panic!() };
            assert!(error_floor > 1e-4 && reason.contains(cause), "{reason}");
        }
    }
}
