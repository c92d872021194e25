//! Whether the receiver can judge a channel at all.

use super::evidence::{Evidence, allowance, joined};
use super::reason::Reason;
use super::target::Target;
use crate::floor::Standing;
use std::ops::Range;

/// A channel under this share of its floor (15 dB down) does not hear the band.
const DEAF: f64 = 0.03;

/// A block this long says so by itself, which a mean over hours would be slow to show.
const LONG_BLOCK_FRAMES: u64 = 32;

/// A spike counts once it adds half a decibel to its channel, and this many deviations.
const SPIKE_SHARE: f64 = 0.12;
const SPIKE_DEVIATIONS: f64 = 4.0;

/// On an edge, it must be this many times the next bin of the neighbour. If not, the tests of the
/// edge judge it as any other signal.
const SPIKE_OVER_NEIGHBOUR: f64 = 4.0;

/// Why a channel is unusable, if it is.
pub(super) fn obstacle(
    evidence: &Evidence<'_>,
    target: &Target,
    blocks: &Range<usize>,
) -> Option<Reason> {
    let bins = &target.bins;
    match evidence.floor.standing_in(bins) {
        Standing::Silent => return Some(Reason::NoSignal),
        Standing::Dc => return Some(Reason::Dc),
        Standing::StopBand | Standing::RollOff => return Some(Reason::StopBand),
        Standing::Heard | Standing::Ambiguous | Standing::NotNoise => {}
    }
    let each = evidence.blocks([bins], blocks);
    let all = joined(&each)?;
    let long = each.iter().filter(|block| block.frames >= LONG_BLOCK_FRAMES);
    if long.chain([&all]).any(|window| window.levels[0] < DEAF) {
        return Some(if all.levels[0] > 0.0 { Reason::StopBand } else { Reason::NoSignal });
    }
    // A channel that is loud without its DC bin holds a signal like any other.
    let dc = target.dc?;
    let spike = joined(&evidence.blocks([&(dc..dc + 1)], blocks))?.levels[0];
    let rest = match (bins.contains(&dc), bins.len() as f64) {
        (true, count @ 2.0..) => (all.levels[0] * count - spike) / (count - 1.0),
        _ => all.levels[0].min(spike),
    };
    // On an edge, the DC bin hears the neighbour too.
    let beyond = if dc < bins.start { dc.saturating_sub(1) } else { dc + 1 };
    let beyond =
        (!bins.contains(&dc) && beyond < evidence.spectrum.points).then_some(beyond..beyond + 1);
    let beyond = beyond.and_then(|bin| joined(&evidence.blocks([&bin], blocks)));
    if beyond.is_some_and(|it| it.levels[0] * SPIKE_OVER_NEIGHBOUR > spike) {
        return None;
    }
    let least = SPIKE_SHARE + SPIKE_DEVIATIONS / all.readings(bins.len()).sqrt();
    let is_spike = (spike - rest) / bins.len() as f64 > least && rest < allowance(evidence.gamma);
    is_spike.then_some(Reason::Dc)
}
