//! A scene's random choices, and the names of those that it is scored under.

use num_complex::Complex32;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::BTreeSet;
use std::f32::consts::FRAC_1_SQRT_2;
use std::fmt::Debug;
use std::ops::Range;

pub(super) struct Dice {
    rng: Xoshiro256PlusPlus,
    pub(super) traits: BTreeSet<String>,
}

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self { rng: Xoshiro256PlusPlus::seed_from_u64(seed), traits: BTreeSet::new() }
    }

    pub(super) fn within(&mut self, range: Range<f64>) -> f64 {
        self.rng.random_range(range)
    }

    pub(super) fn whole(&mut self, range: Range<usize>) -> usize {
        self.rng.random_range(range)
    }

    /// As likely in each octave of `range`.
    pub(super) fn spread(&mut self, range: Range<f64>) -> f64 {
        self.within(range.start.ln()..range.end.ln()).exp()
    }

    /// A ratio of powers.
    pub(super) fn decibels(&mut self, range: Range<f64>) -> f64 {
        power(self.within(range))
    }

    pub(super) fn sign(&mut self) -> f64 {
        self.pick(&[-1.0, 1.0])
    }

    pub(super) fn chance(&mut self, chance: f64) -> bool {
        self.rng.random_bool(chance)
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.whole(0..choices.len())]
    }

    /// One of `choices`, each as likely as the weight beside it.
    pub(super) fn weighted<T: Copy>(&mut self, choices: &[(T, usize)]) -> T {
        let all = choices.iter().flat_map(|&(choice, weight)| std::iter::repeat_n(choice, weight));
        self.pick(&Vec::from_iter(all))
    }

    /// Gaussian noise of unit power.
    pub(super) fn noise(&mut self) -> Complex32 {
        Complex32::new(self.rng.sample(StandardNormal), self.rng.sample(StandardNormal))
            * FRAC_1_SQRT_2
    }

    /// Makes `choice` a trait of the scene, such as "filter: Dome".
    pub(super) fn note<T: Debug>(&mut self, group: &str, choice: T) -> T {
        self.traits.insert(format!("{group}: {choice:?}").replace('"', ""));
        choice
    }

    /// Whether the scene has a trait that comes with this chance.
    pub(super) fn has(&mut self, group: &str, name: &str, chance: f64) -> bool {
        self.chance(chance).then(|| self.note(group, name)).is_some()
    }
}

/// The ratio of powers that is so many dB.
pub(super) fn power(db: f64) -> f64 {
    10_f64.powf(db / 10.0)
}
