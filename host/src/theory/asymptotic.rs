//! The limits proved by Tajer, Castro and Wang in "Adaptive Sensing of Congested Spectrum Bands".
//!
//! They hold as the band grows and holes become rare, and are far off at practical sizes: plan
//! from [`forecast`](super::forecast). `epsilon` is the chance that a channel is free, `budget` is
//! samples per channel (M) and `cycles` is the number of exploration cycles (K).

/// Theorem 1: the error of `uniform`.
pub fn uniform_error(epsilon: f64, gamma: f64, budget: f64, holes_wanted: usize) -> f64 {
    let odds_against = (-budget * gamma.ln_1p() - epsilon.ln()).exp();
    -(-(holes_wanted as f64) * odds_against.ln_1p()).exp_m1()
}

/// Theorem 2: the error of `adaptive`, which detects with `detection_samples` (M_K+1) of each
/// survivor.
pub fn adaptive_error(
    epsilon: f64,
    gamma: f64,
    detection_samples: f64,
    cycles: usize,
    holes_wanted: usize,
) -> f64 {
    uniform_error(epsilon * halvings(cycles), gamma, detection_samples, holes_wanted)
}

/// The samples that a budget leaves for each survivor if every cycle halves the band: rounded
/// down, and at least 1. For cycles of one sample this is Corollary 2's M' = 2^K (M - 2) + 2.
pub fn detection_samples(budget: f64, exploration: &[u64]) -> f64 {
    let left = exploration.iter().fold(budget, |left, &samples| 2.0 * (left - samples as f64));
    left.floor().max(1.0)
}

/// Theorem 3: `adaptive` matches the error of `uniform` with at least this many times fewer
/// samples.
pub fn agility_gain(budget: f64, cycles: usize) -> f64 {
    1.0 / (1.0 / halvings(cycles) + 2.0 / budget)
}

/// Theorem 4: how fast the number of cycles may grow, log log (1 / epsilon) in base 2.
pub fn optimal_cycles(epsilon: f64) -> f64 {
    (-epsilon.log2()).max(1.0).log2()
}

/// Corollary 1: the error of `uniform` tends to 0 if and only if gamma outgrows this.
pub fn uniform_critical_gamma(epsilon: f64, budget: f64) -> f64 {
    epsilon.powf(-1.0 / budget)
}

/// Corollary 2: the error of `adaptive`, with cycles of one sample, tends to 0 if and only if gamma
/// outgrows this.
pub fn adaptive_critical_gamma(epsilon: f64, budget: f64, cycles: usize) -> f64 {
    uniform_critical_gamma(epsilon * halvings(cycles), detection_samples(budget, &vec![1; cycles]))
}

fn halvings(cycles: usize) -> f64 {
    (cycles as f64).exp2()
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn each_result_has_its_published_form() {
        let error = |odds: f64| 1.0 - (1.0 + 1.0 / odds).powi(-2);
        assert_relative_eq!(uniform_error(0.01, 3.0, 5.0, 2), error(10.24), epsilon = 1e-12);
        assert_relative_eq!(adaptive_error(0.01, 3.0, 2.0, 3, 2), error(1.28), epsilon = 1e-12);
        assert_eq!(uniform_error(0.0, 3.0, 5.0, 2), 1.0);
        assert_eq!(detection_samples(5.0, &[1; 4]), 16.0 * (5.0 - 2.0) + 2.0);
        assert_eq!(detection_samples(5.0, &[3, 2]), 4.0);
        assert_eq!(detection_samples(1.0, &[3]), 1.0);
        assert_relative_eq!(agility_gain(16.0, 3), 4.0);
        assert_relative_eq!(optimal_cycles(1.0 / 65_536.0), 4.0);
        assert_relative_eq!(uniform_critical_gamma(1e-6, 3.0), 100.0, epsilon = 1e-9);
        assert_relative_eq!(adaptive_critical_gamma(0.25e-6, 3.0, 2), 10.0, epsilon = 1e-9);
    }
}
