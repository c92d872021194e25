//! How many independent readings a level is the mean of, from how such levels scatter.
//!
//! The power of noise, averaged over K readings, has a Gamma distribution, and so a scatter in dB
//! that depends on K alone: 5.6 dB for one reading, 0.4 dB for a hundred. Whatever else makes levels
//! differ can only add to it, so these estimates err toward fewer readings.

use crate::median::median;
use std::f64::consts::LN_10;

/// Neighbouring levels share their noise if the resolution is wider than the step. So sums of these
/// many are compared too, and the one that shows the fewest readings for each level is believed.
const GROUPS: [usize; 5] = [1, 2, 4, 8, 16];

/// Fewer differences than this say too little.
const FEWEST_DIFFERENCES: usize = 12;

/// A difference of more than so many deviations is a signal's edge.
const EDGE_DEVIATIONS: f64 = 3.5;

/// The median size of a normal variable, in deviations.
const MEDIAN_DEVIATIONS: f64 = 0.6745;

/// Many analysers give whole decibels, so that most differences are nothing and the rest are this.
const COARSEST_DB: f64 = 1.001;

/// No receiver is steadier than so many readings would make it: 0.04 dB.
const MOST_READINGS: f64 = 1e4;

/// The readings for each bin in a long sum of bins, from rows of powers. A NaN is passed over.
pub(crate) fn readings_across(rows: &[impl AsRef<[f32]>]) -> Option<f64> {
    GROUPS.into_iter().filter_map(|group| readings_in_groups(rows, group)).reduce(f64::min)
}

/// The readings in one bin, from its difference from the next.
pub(crate) fn readings_by_neighbours(rows: &[impl AsRef<[f32]>]) -> Option<f64> {
    readings_at(rows, 1)
}

/// The readings in one bin, from its differences from others that are too far to share its noise.
pub(crate) fn readings_alone(rows: &[impl AsRef<[f32]>]) -> Option<f64> {
    GROUPS.into_iter().filter_map(|distance| readings_at(rows, distance)).reduce(f64::min)
}

fn readings_at(rows: &[impl AsRef<[f32]>], distance: usize) -> Option<f64> {
    let pairs =
        rows.iter().map(AsRef::as_ref).flat_map(|row| row.iter().zip(row.iter().skip(distance)));
    readings(pairs.map(|(a, b)| b / a), COARSEST_DB)
}

/// The readings in one bin, from its change between rows.
pub(crate) fn readings_over_time(rows: &[Vec<f32>]) -> Option<f64> {
    let pairs = rows.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1]));
    readings(pairs.map(|(a, b)| b / a), COARSEST_DB)
}

/// The readings in one bin, if the lowest few of a row lie closer together than levels of `readings`
/// would. They are then the noise, and the others differ because they are signals.
pub(crate) fn readings_of_lowest(row: &[f32], readings: f64) -> Option<f64> {
    /// So many of them, or one in `SHARE`.
    const FEWEST: usize = 4;
    const SHARE: usize = 50;
    /// Closer than they would be this often.
    const CHANCE: f64 = 1e-3;
    let mut powers = Vec::from_iter(row.iter().copied().filter(|power| !power.is_nan()));
    powers.sort_by(f32::total_cmp);
    let others = (powers.len() / SHARE).max(FEWEST) - 1;
    // Levels that are all the same may only have been rounded.
    let span = Some(f64::from(powers.get(others)? / powers[0]).ln()).filter(|&span| span > 0.0);
    let span = span.unwrap_or(COARSEST_DB * LN_10 / 10.0);
    // The chance of a power of noise as low as p falls as p to the power of its readings.
    let chance = (1.0 - (-readings * span).exp()).powf(others as f64);
    // They span a deviation at the least.
    (chance < CHANCE).then(|| of_variance(span * span))
}

fn readings_in_groups(rows: &[impl AsRef<[f32]>], group: usize) -> Option<f64> {
    let ratios = rows.iter().flat_map(|row| {
        let sums = row.as_ref().chunks_exact(group).map(|powers| powers.iter().sum::<f32>());
        sums.clone().zip(sums.skip(1)).map(|(a, b)| b / a)
    });
    Some(readings(ratios, COARSEST_DB / group as f64)? / group as f64)
}

/// From the ratios of pairs of like powers. A difference of `least_db` is never taken for an edge.
fn readings(ratios: impl Iterator<Item = f32>, least_db: f64) -> Option<f64> {
    let sizes =
        Vec::from_iter(ratios.map(|it| f64::from(it.ln().abs())).filter(|it| it.is_finite()));
    let deviation = median(sizes.iter().copied()) / MEDIAN_DEVIATIONS;
    let most = (EDGE_DEVIATIONS * deviation).max(least_db * LN_10 / 10.0);
    let kept = sizes.iter().filter(|&&size| size <= most);
    let variance = kept.clone().map(|size| size * size / 2.0).sum::<f64>() / kept.count() as f64;
    (sizes.len() >= FEWEST_DIFFERENCES).then(|| of_variance(variance))
}

/// From the variance of a power's logarithm, which is 1/K + 1/2K² and a little more.
fn of_variance(variance: f64) -> f64 {
    ((1.0 + (1.0 + 2.0 * variance).sqrt()) / (2.0 * variance)).min(MOST_READINGS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;
    use rand::prelude::*;

    #[test]
    fn the_readings_are_found_beside_signals_and_are_not_counted_twice() {
        let mut rng = StdRng::seed_from_u64(1);
        for readings in [1.0, 8.0, 500.0] {
            let noise = rand_distr::Gamma::new(readings, 1.0 / readings).unwrap();
            let mut power =
                |bin: usize| rng.sample(noise) as f32 * if bin % 1000 < 300 { 1e3 } else { 1.0 };
            let rows = [(); 2].map(|()| Vec::from_iter((0..8000).map(&mut power)));
            assert_relative_eq!(readings_across(&rows).unwrap(), readings, max_relative = 0.2);
            assert_relative_eq!(readings_over_time(&rows).unwrap(), readings, max_relative = 0.2);
            let stretched = Vec::from_iter(rows[0].iter().flat_map(|&power| [power; 4]));
            assert_relative_eq!(
                readings_alone(&[&stretched]).unwrap(),
                readings,
                max_relative = 0.2
            );
            assert_relative_eq!(
                readings_across(&[stretched]).unwrap(),
                readings / 4.0,
                max_relative = 0.2
            );
        }
        assert_eq!(readings_across(&[[1.0; 5]]), None);
    }
}
