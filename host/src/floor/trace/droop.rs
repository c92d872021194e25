//! How far a receiver's response falls toward the edges of each hop.
//!
//! Signals fall with the noise, so a weak one at a hop's edge lies at the level of the noise in its
//! middle. The fall is the same in every hop and on both sides, and signals' own edges are not. So
//! it shows in the slope from each bin to the next, even where no bin is free.

use crate::median::median;
use crate::spectrum::Spectrum;
use crate::units::{decibels, power_ratio};
use std::ops::Range;

/// A hop is read in at most so many steps on each side, and needs at least `FEWEST_STEPS`.
const MOST_STEPS: usize = 64;
const FEWEST_STEPS: usize = 8;

/// More hops than this would add time and no accuracy.
const MOST_HOPS: usize = 64;

/// The responses that are tried are Butterworth filters', with these exponents of the frequency.
/// The gentle ones look like a signal that fills the hop, so they need `SEVERAL_HOPS` to agree.
const STEEP: [i32; 3] = [8, 12, 20];
const GENTLE: [i32; 2] = [2, 4];
const SEVERAL_HOPS: usize = 3;

/// Falls at the edge are tried in these steps, as far as that of a half-band filter and its droop.
const DEPTH_STEP_DB: f64 = 0.25;
const MOST_DEPTH_DB: f64 = 12.0;

/// A slope counts against a response by no more than this many times the usual slope, or `LEAST_CAP_DB`.
const CAP: f64 = 3.0;
const LEAST_CAP_DB: f64 = 0.3;

/// A response must explain at least this many capped slopes more than a level one does.
const LEAST_GAIN: f64 = 2.0;

/// For each bin, the receiver's response, which is 1 in the middle of a hop and outside any.
pub(super) fn response(spectrum: &Spectrum, hops: &[Range<usize>]) -> Vec<f64> {
    let mut response = vec![1.0; spectrum.points];
    let hops = Vec::from_iter(hops.iter().filter(|hop| hop.len() >= 2 * FEWEST_STEPS));
    let read = hops.iter().step_by(hops.len().div_ceil(MOST_HOPS).max(1));
    let slopes = Vec::from_iter(read.flat_map(|hop| slopes(spectrum, hop)));
    let cap_db = (CAP * median(slopes.iter().map(|slope| slope.rise_db.abs()))).max(LEAST_CAP_DB);
    let cost = |filter: Filter| {
        let miss_db =
            |slope: &Slope| slope.rise_db - decibels(filter.at(slope.to) / filter.at(slope.from));
        slopes.iter().map(|slope| miss_db(slope).abs().min(cap_db)).sum::<f64>()
    };
    let exponents =
        STEEP.into_iter().chain(GENTLE.into_iter().filter(|_| hops.len() >= SEVERAL_HOPS));
    let depths_db =
        (1..=(MOST_DEPTH_DB / DEPTH_STEP_DB) as u32).map(|step| DEPTH_STEP_DB * f64::from(step));
    let filters = exponents.flat_map(|exponent| {
        depths_db.clone().map(move |db| Filter { exponent, loss: power_ratio(db) - 1.0 })
    });
    let best = filters.map(|filter| (cost(filter), filter)).min_by(|a, b| a.0.total_cmp(&b.0));
    let level = cost(Filter { exponent: 0, loss: 0.0 });
    if let Some((_, filter)) = best.filter(|(cost, _)| cost + LEAST_GAIN * cap_db < level) {
        let mut is_set = vec![false; spectrum.points];
        for (hop, bin) in hops.iter().flat_map(|&hop| hop.clone().map(move |bin| (hop, bin))) {
            // Where hops overlap a bin has the higher of their levels.
            let other = if std::mem::replace(&mut is_set[bin], true) { response[bin] } else { 0.0 };
            response[bin] = filter.at(distance(hop, &(bin..bin + 1))).max(other);
        }
    }
    response
}

#[derive(Clone, Copy)]
struct Filter {
    exponent: i32,
    /// What it takes off at the edge, as a multiple of what it leaves.
    loss: f64,
}

impl Filter {
    fn at(self, distance: f64) -> f64 {
        (1.0 + self.loss * distance.powi(self.exponent)).recip()
    }
}

/// The change in level between two distances from a hop's middle.
struct Slope {
    from: f64,
    to: f64,
    rise_db: f64,
}

fn slopes(spectrum: &Spectrum, hop: &Range<usize>) -> Vec<Slope> {
    let width = hop.len().div_ceil(2 * MOST_STEPS);
    let steps = (hop.start..=hop.end - width).step_by(width).map(|start| start..start + width);
    let levels =
        Vec::from_iter(steps.map(|bins| (distance(hop, &bins), spectrum.mean_power(&bins))));
    let slope = |pair: &[(f64, Option<f64>)]| {
        Some(Slope { from: pair[0].0, to: pair[1].0, rise_db: decibels(pair[1].1? / pair[0].1?) })
    };
    levels.windows(2).filter_map(slope).collect()
}

/// From a hop's middle to that of some bins, as a share of the way to its edge.
fn distance(hop: &Range<usize>, bins: &Range<usize>) -> f64 {
    ((bins.start + bins.end) as f64 - 1.0 - (hop.start + hop.end) as f64).abs() / hop.len() as f64
}
