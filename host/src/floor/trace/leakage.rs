//! What strong signals leak across a hop where no window was used, as is rtl_power's default.
//!
//! It falls only with the square of the distance, so it can fill a hole to the level of a weak signal
//! elsewhere. Taken for the floor, it would let that signal pass. It follows from the levels
//! themselves, and a file whose levels lie well under it must have had a window.

use crate::spectrum::Spectrum;
use std::f64::consts::PI;
use std::ops::Range;

/// Any window leaks into the next bin, so that says nothing.
const NEAREST: usize = 2;

/// A level is largely leakage if this share of it is, and too low for no window if it is under
/// `IMPOSSIBLE` times the leakage.
const LARGELY: f64 = 0.4;
const IMPOSSIBLE: f64 = 0.5;

/// There was no window if the levels that are largely leakage are this many times those that are too low.
const OUTNUMBER: usize = 8;

/// The leakage is known to about a quarter, so no less than that of a level is taken to be its own.
const LEAST_OWN: f64 = 0.25;

/// For each bin, the share of its mean power that is not leakage. None if nothing much leaks.
pub(super) fn own_shares(spectrum: &Spectrum, hops: &[Range<usize>]) -> Option<Vec<f64>> {
    let (mut shares, mut largely, mut impossible) = (vec![1.0; spectrum.points], 0, 0);
    for hop in hops {
        let powers = hop.clone().map(|bin| spectrum.mean_power(&(bin..bin + 1)).unwrap_or(0.0));
        let mut sums = vec![0.0];
        powers.for_each(|power| sums.push(sums[sums.len() - 1] + power));
        for (at, share) in shares[hop.clone()].iter_mut().enumerate() {
            let power = sums[at + 1] - sums[at];
            let leaked = if power > 0.0 { leaked(&sums, at) / power } else { 0.0 };
            largely += usize::from(leaked >= LARGELY);
            impossible += usize::from(leaked * IMPOSSIBLE > 1.0);
            *share = (1.0 - leaked).max(LEAST_OWN);
        }
    }
    (largely > OUTNUMBER * (impossible + 1)).then_some(shares)
}

/// What louder bins leak into one, from the running sums of their powers. A bin at a distance of d
/// leaks 1 / 2π²d² of its power, and those at about the same distance are taken together.
fn leaked(sums: &[f64], at: usize) -> f64 {
    let (own, bins) = (sums[at + 1] - sums[at], sums.len() - 1);
    let distances = std::iter::successors(Some(NEAREST..NEAREST + 1), |near| {
        Some(near.end..near.end + near.end.div_ceil(3))
    });
    let from = |distances: Range<usize>| {
        let below =
            (at + 1).saturating_sub(distances.end)..(at + 1).saturating_sub(distances.start);
        let above = (at + distances.start).min(bins)..(at + distances.end).min(bins);
        let excess = [below, above]
            .map(|run| (sums[run.end] - sums[run.start] - own * run.len() as f64).max(0.0));
        (excess[0] + excess[1]) / (2.0 * PI * PI * (distances.start * (distances.end - 1)) as f64)
    };
    distances.take_while(|distances| distances.start < bins).map(from).sum()
}
