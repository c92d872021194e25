//! The Gamma distribution of unit scale: the energy of a hole after `shape` readings.

use statrs::function::erf::erfc;
use statrs::function::gamma::{gamma_lr, gamma_ur, ln_gamma};
use std::f64::consts::SQRT_2;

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

/// The chances of falling below `x` and above it, each accurate however small it is.
pub(crate) fn tails(shape: f64, x: f64) -> (f64, f64) {
    // The exact series takes some sqrt(shape) terms. From here on, Wilson and Hilferty's cube
    // root is normal to within 0.1%, even ten deviations out.
    const NORMAL_FROM: f64 = 1e5;
    if shape >= NORMAL_FROM {
        let z = ((x / shape).cbrt() - 1.0 + 1.0 / (9.0 * shape)) * (9.0 * shape).sqrt();
        (erfc(-z / SQRT_2) / 2.0, erfc(z / SQRT_2) / 2.0)
    } else if x < shape {
        let below = gamma_lr(shape, x);
        (below, 1.0 - below)
    } else {
        let above = gamma_ur(shape, x);
        (1.0 - above, above)
    }
}

/// Chernoff's exponent, for each reading, of a mean as low as this share of the true one.
pub(crate) fn divergence(share: f64) -> f64 {
    if share < 1.0 { share - 1.0 - share.ln() } else { 0.0 }
}

/// The logarithm of the density at `x`.
pub(crate) fn ln_density(shape: f64, x: f64) -> f64 {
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

    #[test]
    fn the_normal_form_takes_over_without_a_jump() {
        let shape = 1e5_f64;
        for deviations in [0.5, 3.0, 10.0] {
            let (low, high) =
                (shape - deviations * shape.sqrt(), shape + deviations * shape.sqrt());
            assert_relative_eq!(tails(shape, low).0 / gamma_lr(shape, low), 1.0, epsilon = 1e-3);
            assert_relative_eq!(tails(shape, high).1 / gamma_ur(shape, high), 1.0, epsilon = 1e-3);
        }
    }
}
