//! The Gamma distribution of unit scale: the energy of a hole after `shape` readings.

use statrs::function::gamma::{gamma_lr, ln_gamma};

/// The median.
pub(crate) fn gamma_median(shape: f64) -> f64 {
    // Choi's series. From this shape on, its next term is below the last bit.
    const SERIES_FROM: f64 = 1e4;
    let series = shape - 1.0 / 3.0 + 8.0 / (405.0 * shape) + 184.0 / (25_515.0 * shape * shape);
    if shape >= SERIES_FROM {
        return series;
    }
    (0..4).fold(series, |x, _| x - (gamma_lr(shape, x) - 0.5) / ln_density(shape, x).exp())
}

/// The logarithm of the density at `x`.
pub(super) fn ln_density(shape: f64, x: f64) -> f64 {
    (shape - 1.0) * x.ln() - x - ln_gamma(shape)
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn the_median_halves_the_distribution() {
        assert_relative_eq!(gamma_median(1.0), 2_f64.ln(), epsilon = 1e-12);
        for shape in [0.5, 2.0, 5.4, 300.0, 2e4] {
            assert_relative_eq!(gamma_lr(shape, gamma_median(shape)), 0.5, epsilon = 1e-8);
        }
    }
}
