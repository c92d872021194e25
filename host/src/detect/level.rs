//! The tests of a run of bins: its mean level, and its bursts.

use super::evidence::{Evidence, Objection, allowance, chance_level, joined};
use super::reason::Reason;
use crate::floor::NoiseFloor;
use crate::gamma::divergence;
use std::ops::Range;

/// What a burst must gather beyond its allowance, in readings of noise. Real noise has heavier tails
/// than Gaussian noise; this is about twice the span of the sequential test at its defaults.
pub(crate) const BURST_READINGS: f64 = 80.0;

/// A mean level is called loud only if it is this many deviations up, as well as over its allowance.
const LOUD_DEVIATIONS: f64 = 4.0;

/// The floor to test some bins against. It is the likely one, unless under the lowest plausible one
/// that would let a channel pass at over half way from the allowance to the weakest signal.
pub(crate) fn test_floor(floor: &NoiseFloor, bins: &Range<usize>, gamma: f64) -> f64 {
    floor.likely_in(bins).min(floor.lowest_in(bins) * ((1.0 + gamma) / allowance(gamma)).sqrt())
}

/// About the readings in which noise alone proves that there is no signal of `gamma`.
pub(crate) fn readings_to_prove(gamma: f64, sureness: f64) -> f64 {
    sureness / divergence((1.0 + gamma).recip())
}

/// Objects to a probe that was loud throughout some blocks, or in any window of them.
pub(super) fn objection(
    evidence: &Evidence<'_>,
    probe: usize,
    gamma: f64,
    blocks: &Range<usize>,
) -> Option<Objection> {
    let (bins, allowance) = (evidence.bins(probe), allowance(gamma));
    let by = evidence.first([probe], blocks, |window| {
        let readings = window.readings(bins.len());
        window.levels[0] >= allowance.max(chance_level(readings)) + BURST_READINGS / readings
    });
    let each = evidence.blocks([bins], blocks);
    let all = joined(&each)?;
    let is_loud =
        all.levels[0] > allowance.max(1.0 + LOUD_DEVIATIONS / all.readings(bins.len()).sqrt());
    let loud_frames =
        each.iter().filter(|block| block.levels[0] > allowance).map(|block| block.frames);
    let is_steady = by.is_none() || 2 * loud_frames.sum::<u64>() > all.frames;
    let reason = if is_loud && is_steady { Reason::Level } else { Reason::Burst };
    (is_loud || by.is_some()).then_some(Objection { reason, by })
}

/// Why a probe that has met no objection is still not proved free, if it is not. The sensor's test
/// is proof enough where it is `is_tested` against a floor that is sure.
pub(super) fn doubt(
    evidence: &Evidence<'_>,
    probe: usize,
    gamma: f64,
    is_tested: bool,
    blocks: &Range<usize>,
) -> Option<Reason> {
    let (bins, floor) = (evidence.bins(probe), evidence.floor);
    let Some(all) = joined(&evidence.blocks([bins], blocks)) else {
        return Some(Reason::TooLittleEvidence);
    };
    let power = all.levels[0] * floor.likely_in(bins);
    let weakest = floor.lowest_in(bins) * (1.0 + gamma);
    let is_proved = is_tested && !evidence.spectrum.is_swept && !floor.is_estimated()
        || all.readings(bins.len()) * divergence(power / weakest) >= evidence.sureness;
    if all.levels[0] > allowance(gamma) {
        Some(Reason::TooLittleEvidence)
    } else if power > allowance(gamma) * test_floor(floor, bins, gamma) {
        Some(Reason::AmbiguousFloor)
    } else {
        (!is_proved).then_some(Reason::TooLittleEvidence)
    }
}
