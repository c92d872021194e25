//! The tests of a channel's guard bins, which the sensor's test leaves out.
//!
//! A strong neighbour leaks into them, and must not cost the channel its place. But the channelizer
//! is known exactly, and so is the most that a neighbour can leak if it ends at the edge. Anything
//! more is a signal on the edge or across it, and counts against the channel.

use super::evidence::{Evidence, Objection, Spread, Window, allowance, chance_level, joined};
use super::level::BURST_READINGS;
use super::reason::Reason;
use super::target::{Guard, Target};
use crate::median::median;
use crate::spectrum::Spectrum;
use std::ops::Range;

/// A neighbour leaks enough to matter in blocks in which it is this many times the floor.
const LOUD_NEIGHBOUR: f64 = 3.0;

/// A neighbour's spectrum need not be quite flat up to the edge.
const UNEVENNESS: f64 = 1.15;

/// What leaks is narrower than a bin, so it changes more slowly than noise does, and has this share
/// of the independent readings.
const LEAK_READINGS: f64 = 0.45;

/// A steady excess counts from this many deviations: once in 5000 edges beside a strong neighbour
/// that fills its channel.
const STEADY_DEVIATIONS: f64 = 3.5;

/// The leak's median over short blocks reads low, and it varies with the neighbour's modulation.
const MEASURED_MARGIN: f64 = 2.0;

/// Over fewer blocks it is too rough to use.
const MEASURED_BLOCKS: usize = 5;

/// A guard's variance counts from this share over that of noise, for the error in its floor, and
/// this many deviations more.
const VARIANCE_SLACK: f64 = 0.1;
const VARIANCE_DEVIATIONS: f64 = 6.0;

/// Objects to a signal on an edge that would have made the channel busy, had it been inside.
pub(super) fn objection(
    evidence: &Evidence<'_>,
    target: &Target,
    blocks: &Range<usize>,
) -> Option<Objection> {
    let loud_by = |guard: &Guard| {
        let bins = evidence.bins(guard.probe).len() as f64;
        let allowed = (allowance(evidence.gamma) - 1.0) * target.signal_bins / bins;
        overlap(evidence, guard, allowed, blocks)
            .or_else(|| burst(evidence, guard, allowed, blocks))
            .or_else(|| unsteadiness(evidence, guard, allowed, blocks))
    };
    let by = target.guards.iter().filter_map(loud_by).min();
    let is_loud = by.is_some() || blocks.start == 0 && has_skirt(evidence, target);
    is_loud.then_some(Objection { reason: Reason::Edge, by })
}

/// Whether a signal was inside an edge during the excerpt, whose lines can tell the two sides apart.
fn has_skirt(evidence: &Evidence<'_>, target: &Target) -> bool {
    let Spectrum { excerpt, points, blocks, .. } = evidence.spectrum;
    let frames = (excerpt.samples().len() / points) as u64;
    let gains = evidence.gains.iter().zip(blocks).take_while(|(_, block)| block.start <= frames);
    let gain = gains.map(|(&gain, _)| gain).fold(0.0, f64::max);
    let is_loud = |margin: &Range<f64>| {
        let bin = (margin.start.midpoint(margin.end) as usize)
            .clamp(target.bins.start, target.bins.end - 1);
        let (power, bins) = excerpt.within(margin.clone())?;
        // The window leaves half of the readings independent.
        let readings = bins * frames as f64 / 2.0;
        let allowed = 1.0 + (allowance(evidence.gamma) - 1.0) * target.signal_bins / bins;
        let most = allowed.max(chance_level(readings)) + BURST_READINGS / readings;
        Some(power > most * gain * evidence.floor.likely[bin])
    };
    target.margins.iter().any(|margin| is_loud(margin) == Some(true))
}

/// When a neighbour had been seen to reach over the edge, by more than `allowed` floors.
fn overlap(
    evidence: &Evidence<'_>,
    guard: &Guard,
    allowed: f64,
    blocks: &Range<usize>,
) -> Option<u64> {
    let (bins, [nearest, next]) =
        (evidence.bins(guard.probe), guard.beyond?.map(|bin| bin..bin + 1));
    let mut loud = evidence.blocks([bins, &nearest, &next], blocks);
    // In one block a single bin is too rough to choose by.
    let least = joined(&loud)?.levels[1..].iter().sum::<f64>() / 16.0;
    loud.retain(|block| block.levels.iter().sum::<f64>() >= least.max(LOUD_NEIGHBOUR));
    let all = joined(&loud)?;
    let [here, nearest, next] = all.levels.map(|level| (level - 1.0).max(0.0));
    let deviation = ((1.0 / LEAK_READINGS + 1.0) / all.readings(1)).sqrt();
    let chance = (STEADY_DEVIATIONS * deviation).exp();
    // A skirt that is falling toward the edge goes on falling.
    let at_edge = nearest * (chance * nearest / next).min(1.0);
    let most = (1.0 + guard.leak * UNEVENNESS * at_edge) * chance;
    (1.0 + here > most + allowed + BURST_READINGS / all.readings(bins.len()))
        .then_some(all.ended_at)
}

/// When the guard had first been louder than its usual leak explains, by more than `allowed` floors.
fn burst(
    evidence: &Evidence<'_>,
    guard: &Guard,
    allowed: f64,
    blocks: &Range<usize>,
) -> Option<u64> {
    let probes = [guard.probe, guard.neighbour.unwrap_or(guard.probe)];
    let runs = probes.map(|probe| evidence.bins(probe));
    let loud =
        evidence.blocks(runs, blocks).into_iter().filter(|it| it.levels[1] >= LOUD_NEIGHBOUR);
    let leaks = Vec::from_iter(
        loud.map(|Window { levels: [here, beyond], .. }| (here - 1.0).max(0.0) / (beyond - 1.0)),
    );
    let measured = if leaks.len() >= MEASURED_BLOCKS { median(leaks) } else { guard.leak };
    let leak = guard.neighbour.map_or(0.0, |_| MEASURED_MARGIN * guard.leak.min(measured));
    evidence.first(probes, blocks, |window| {
        let ([here, beyond], readings) = (window.levels, window.readings(runs[0].len()));
        let expected = 1.0 + leak * (beyond - 1.0).max(0.0);
        let most = (expected * chance_level(readings * LEAK_READINGS)).max(expected + allowed);
        here >= most + BURST_READINGS / readings
    })
}

/// When a guard on a board had first varied as only bursts of more than `allowed` floors would make
/// it. A board's blocks are long, and its peaks show only a burst that is loud enough in one frame.
fn unsteadiness(
    evidence: &Evidence<'_>,
    guard: &Guard,
    allowed: f64,
    blocks: &Range<usize>,
) -> Option<u64> {
    let has_bursts = |at: usize| {
        let Spread { mean, peak, variance, readings } = evidence.spread(guard.probe, at)?;
        let frames = evidence.spectrum.blocks[at].frames as f64;
        // What is over the floor may be a steady leak, which has as few as one reading in a frame.
        let steady = (readings.sqrt().recip() + (mean - 1.0).max(0.0)).powi(2);
        let chance = 1.0 + VARIANCE_SLACK + VARIANCE_DEVIATIONS * (8.0 / frames).sqrt();
        let beyond = guard.neighbour.and_then(|probe| evidence.spread(probe, at));
        let beyond = beyond.map_or(0.0, |it| (it.variance - it.readings.recip()).max(0.0));
        let surplus = variance - steady * chance - (MEASURED_MARGIN * guard.leak).powi(2) * beyond;
        // No burst is higher than the peak, so this is the least that they can have gathered.
        let height = peak - mean;
        Some(height > allowed && frames * readings * surplus / height >= BURST_READINGS)
    };
    let at = blocks.clone().find(|&at| has_bursts(at) == Some(true))?;
    Some(evidence.spectrum.blocks[at].ended_at)
}
