//! The absolute test: a channel's score against two levels.

use super::{Cycle, Settings};

/// The share of the error that is set aside for missing holes that are there.
const TOO_FEW_SHARE: f64 = 0.1;

/// The log-likelihood ratio (L) of "hole" to "occupied by a signal of `power`", after so many
/// readings with this much energy in all. Power and energy are multiples of the noise power.
pub fn score(readings: f64, energy: f64, power: f64) -> f64 {
    readings * power.ln_1p() - energy * power / (1.0 + power)
}

/// Wald's test on one channel, in the sensor's terms.
///
/// With the test's allowance, a channel's [`score`] is a negative multiple of its excess, so the
/// sensor's comparators can run it. On an occupied channel exp(score) is a supermartingale, and
/// the chance that the score ever reaches A is at most exp(-A). So the chance of accepting *any*
/// occupied channel is at most channels x exp(-A), wherever the search looks and whenever it
/// stops. A makes that nine tenths of the error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScoreTest {
    gamma: f64,
    /// A: accept at this score.
    accept_score: f64,
    /// B: give up at minus this score.
    give_up_score: f64,
}

impl ScoreTest {
    /// The test for a search of so many channels. Of `settings`, which must have passed
    /// [`Settings::check`], it uses gamma, the error and the holes wanted.
    pub fn new(settings: &Settings, channels: usize) -> Self {
        let wanted = settings.holes_wanted.map_or(channels, |wanted| wanted.min(channels));
        Self {
            gamma: settings.gamma,
            accept_score: (channels as f64 / (settings.error * (1.0 - TOO_FEW_SHARE))).ln(),
            // A hole is given up, and is left undecided, each with a chance of at most exp(-B).
            give_up_score: (2.0 * wanted as f64 / (settings.error * TOO_FEW_SHARE)).ln(),
        }
    }

    /// The energy of a reading that leaves the score as it is: between 1 and 1 + gamma.
    pub fn allowance(&self) -> f64 {
        self.gamma.ln_1p() / self.slope()
    }

    /// The excess at or below which a channel is accepted. Negative.
    pub fn accept_at(&self) -> f64 {
        -self.accept_score / self.slope()
    }

    /// The excess at or above which a channel is given up. Positive.
    pub fn give_up_at(&self) -> f64 {
        self.give_up_score / self.slope()
    }

    /// The score of a channel that gathered this excess under the test's allowance.
    pub fn score(&self, excess: f64) -> f64 {
        -excess * self.slope()
    }

    /// The readings that a hole takes to be accepted, by its mean drift.
    pub fn typical_readings(&self) -> f64 {
        self.accept_score / (self.gamma.ln_1p() - self.slope())
    }

    /// The frames after which the test leaves a channel undecided, so that one at break-even
    /// cannot hold up a search. A hole takes this long with a chance of at most exp(-B).
    pub fn frame_limit(&self, readings_per_sample: f64) -> u64 {
        // Chernoff's bound at 1/2, where the exponent is the Bhattacharyya distance.
        let distance = (self.gamma / 2.0).ln_1p() - self.gamma.ln_1p() / 2.0;
        let readings = (self.accept_score / 2.0 + self.give_up_score) / distance;
        // A plan's narrowest channel may hold a single reading, however wide its typical one.
        (readings / readings_per_sample.min(1.0)).ceil() as u64
    }

    /// A cycle that runs the test after each of so many frames, on the evidence gathered so far.
    pub fn cycle(&self, frames: u64) -> Cycle {
        Cycle {
            frames,
            allowance: self.allowance(),
            drop_at: Some(self.give_up_at()),
            accept_at: Some(self.accept_at()),
            each_frame: true,
            ..Cycle::default()
        }
    }

    /// How often `quickest` goes round the band. A visit loses a hole with a chance of at most
    /// 1 / (1 + gamma), so all of them do with at most exp(-B).
    pub(super) fn passes(&self) -> u64 {
        (self.give_up_score / self.gamma.ln_1p()).ceil() as u64
    }

    /// The test for one of `quickest`'s passes, counted from 0. Each pass gives an occupied
    /// channel a fresh chance, so the passes share the error, each in proportion to the chance
    /// that it is the one to find a given hole.
    pub(super) fn for_pass(&self, pass: u64) -> Self {
        let ln_share = self.slope().ln() - pass as f64 * self.gamma.ln_1p();
        Self { accept_score: self.accept_score - ln_share, ..*self }
    }

    /// The score that one unit of energy costs.
    fn slope(&self) -> f64 {
        self.gamma / (1.0 + self.gamma)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::procedure::Procedure;
    use approx::assert_relative_eq;
    use statrs::function::gamma::gamma_ur;

    fn test_for(gamma: f64) -> ScoreTest {
        ScoreTest::new(&Settings::new(Procedure::Sequential, Some(2), gamma), 1000)
    }

    #[test]
    fn excess_converts_to_the_likelihood_ratio() {
        let test = test_for(3.0);
        assert_relative_eq!(test.score(9.5 - 7.0 * test.allowance()), score(7.0, 9.5, 3.0));
        assert_relative_eq!(test.score(test.accept_at()), (1e7_f64 / 0.9).ln());
        assert_relative_eq!(test.score(test.give_up_at()), -(4e5_f64.ln()));
    }

    #[test]
    fn a_hole_seldom_outlasts_the_frame_limit() {
        for gamma in [0.05, 1.0, 4.0, 100.0] {
            let test = test_for(gamma);
            let frames = test.frame_limit(1.0) as f64;
            let undecided = gamma_ur(frames, frames * test.allowance() + test.accept_at());
            assert!(undecided < (-test.give_up_score).exp(), "{gamma}: {undecided}");
        }
    }

    #[test]
    fn the_passes_together_spend_no_more_than_the_error() {
        for gamma in [0.05, 1.0, 100.0] {
            let test = test_for(gamma);
            let chances = (0..test.passes()).map(|pass| (-test.for_pass(pass).accept_score).exp());
            let error = 1000.0 * chances.sum::<f64>();
            assert!((0.89e-4..=0.9e-4).contains(&error), "{gamma}: {error}");
        }
    }
}
