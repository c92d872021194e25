//! Monte Carlo trials of the procedures that `scan` runs.
//!
//! Each trial draws its band and its noise from the seed and its own number, and the tallies are
//! whole numbers, so a result does not depend on the number of threads.

mod pipeline;
mod summary;
#[cfg(test)]
mod tests;

pub use summary::{Estimate, Summary};

use crate::procedure::{ScoreTest, Settings, StatisticalBand, search};
use crate::theory::{Holes, Scenario};
use crate::units::power_ratio;
use crate::{Error, Result};
use pipeline::Pipeline;
use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};
use rayon::prelude::*;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::atomic::{AtomicBool, Ordering};
use summary::Tally;

const MOST_TRIALS: u64 = 1_000_000_000_000;
const MOST_EXTRA_POWER_DB: f64 = 100.0;
/// A few minutes' work, if every channel had to be tested.
const MOST_SAMPLES_PER_TRIAL: f64 = 1e10;

/// A search to try many times. Start from [`Experiment::new`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Experiment {
    /// The band and the receiver.
    pub scenario: Scenario,
    /// The search.
    pub settings: Settings,
    /// How many times to try it.
    pub trials: u64,
    /// The source of all randomness.
    pub seed: u64,
    /// Some occupied channels are above gamma by an amount drawn evenly from this range.
    pub extra_power_db: RangeInclusive<f64>,
    /// The chance that an occupied channel is one of those.
    pub extra_power_share: f64,
    /// Tell `uniform` or `adaptive` each channel's power, so that it selects by the MAP rule.
    pub known_powers: bool,
    /// Run each trial as a 12-bit signal through the bit-accurate model, with its leakage, rounding
    /// and correlation. A sample is then 7 bins, and the receiver must see the whole band.
    pub pipeline: bool,
}

impl Experiment {
    /// Trials on the statistical band, with every occupied channel exactly at gamma and a seed
    /// of 1.
    pub fn new(scenario: Scenario, settings: Settings, trials: u64) -> Self {
        Self {
            scenario,
            settings,
            trials,
            seed: 1,
            extra_power_db: 0.0..=0.0,
            extra_power_share: 1.0,
            known_powers: false,
            pipeline: false,
        }
    }

    /// How long a look lasts, as a multiple of 1 / the channel width. The pipeline's frames must be
    /// long enough to cut a channel into bins.
    pub fn look_length(&self) -> f64 {
        if self.pipeline { pipeline::BINS_PER_CHANNEL as f64 } else { 1.0 }
    }

    /// Runs the trials on all cores.
    pub fn run(&self) -> Result<Summary> {
        self.run_watched(|_| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run), and tells `progress` of each batch of trials done. If that breaks,
    /// the summary covers the trials done by then.
    pub fn run_watched(&self, progress: impl Fn(u64) -> ControlFlow<()> + Sync) -> Result<Summary> {
        self.check()?;
        let pipeline = self.pipeline.then(|| Pipeline::new(&self.scenario)).transpose()?;
        let batch_trials = (self.trials / 4096).clamp(1, 256);
        let stopped = AtomicBool::new(false);
        let run_batch = |batch: u64| -> Result<Tally> {
            let trials = batch * batch_trials..((batch + 1) * batch_trials).min(self.trials);
            let mut tally = Tally::default();
            for trial in trials.clone() {
                tally = tally.merge(self.trial(trial, pipeline.as_ref())?);
            }
            if progress(trials.end - trials.start).is_break() {
                stopped.store(true, Ordering::Relaxed);
            }
            Ok(tally)
        };
        let tally = (0..self.trials.div_ceil(batch_trials))
            .into_par_iter()
            .take_any_while(|_| !stopped.load(Ordering::Relaxed))
            .map(run_batch)
            .try_reduce(Tally::default, |a, b| Ok(a.merge(b)))?;
        Ok(tally.summarise())
    }

    fn check(&self) -> Result<()> {
        let Self { scenario, settings, .. } = self;
        scenario.check()?;
        settings.check(scenario.channels)?;
        let testing = ScoreTest::new(settings, scenario.channels).typical_readings();
        let samples = scenario.channels as f64 * testing.min(settings.budget.unwrap_or(testing));
        let (low_db, high_db) = self.extra_power_db.clone().into_inner();
        let message = if !(1..=MOST_TRIALS).contains(&self.trials) {
            format!("run 1 to {MOST_TRIALS} trials, not {}", self.trials)
        } else if !(-MOST_EXTRA_POWER_DB <= low_db
            && low_db <= high_db
            && high_db <= MOST_EXTRA_POWER_DB)
        {
            format!(
                "the extra power must run from low to high, within {MOST_EXTRA_POWER_DB} dB of 0"
            )
        } else if !(0.0..=1.0).contains(&self.extra_power_share) {
            format!("the extra power's share must be 0 to 1, not {}", self.extra_power_share)
        } else if settings.procedure.is_budgeted() && settings.budget.is_none() {
            format!("{} needs a budget: give one", settings.procedure)
        } else if !settings.procedure.is_budgeted() && samples > MOST_SAMPLES_PER_TRIAL {
            format!(
                "one trial could take {samples:.0e} samples and the limit is \
                 {MOST_SAMPLES_PER_TRIAL:e}: use fewer channels or a stronger signal"
            )
        } else {
            return Ok(());
        };
        Err(Error::Setting(message))
    }

    fn trial(&self, trial: u64, pipeline: Option<&Pipeline>) -> Result<Tally> {
        // Mixing the seed first keeps the trials of neighbouring seeds apart.
        let first = SplitMix64::seed_from_u64(self.seed).next_u64();
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(first.wrapping_add(trial));

        let mut powers = self.draw_powers(rng);
        let informed = (self.known_powers)
            .then(|| Settings { known_powers: Some(powers.clone()), ..self.settings.clone() });
        let settings = informed.as_ref().unwrap_or(&self.settings);
        let holes = self.draw_holes(rng);
        holes.iter().for_each(|&hole| powers[hole] = 0.0);

        let outcome = match pipeline {
            Some(pipeline) => {
                search(&mut pipeline.band(&powers, settings.gamma, rng.next_u64())?, settings)
            }
            None => {
                let band = StatisticalBand::new(&powers, self.scenario.width, rng.next_u64());
                search(&mut band.with_retune_cost(self.scenario.retune_cost), settings)
            }
        }?;
        let named_occupied = outcome.holes.iter().any(|&channel| powers[channel] > 0.0);
        let too_few = outcome.holes.len() < settings.holes_wanted.unwrap_or(holes.len());
        Ok(Tally::of(&outcome, named_occupied, too_few))
    }

    /// The power that each channel has if it is occupied.
    fn draw_powers(&self, rng: &mut impl Rng) -> Vec<f64> {
        let mut powers = vec![self.settings.gamma; self.scenario.channels];
        if self.extra_power_db != (0.0..=0.0) {
            for power in &mut powers {
                if rng.random_bool(self.extra_power_share) {
                    *power *= power_ratio(rng.random_range(self.extra_power_db.clone()));
                }
            }
        }
        powers
    }

    fn draw_holes(&self, rng: &mut impl Rng) -> Vec<usize> {
        let channels = self.scenario.channels;
        match self.scenario.holes {
            Holes::Count(count) => rand::seq::index::sample(rng, channels, count).into_vec(),
            Holes::Probability(chance) => {
                (0..channels).filter(|_| rng.random_bool(chance)).collect()
            }
        }
    }
}
