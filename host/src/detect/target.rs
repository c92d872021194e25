//! A channel as bins, and the probes that watch them.

use crate::channels::flank;
use std::collections::HashMap;
use std::ops::Range;

/// The share of a flat signal's level that leaks into a bin whose centre is 0, 0.1 ... 1 bin beyond
/// the signal's edge. It follows from the channelizer's filter, whose sidelobes are under the last.
const LEAKS: [f64; 11] =
    [0.5, 0.376, 0.256, 0.153, 0.076, 0.0295, 0.0084, 0.0016, 2e-4, 2e-5, 1e-5];

/// A neighbour's level is taken from a channel's width beyond the edge, but no more bins than this.
const MOST_NEIGHBOUR_BINS: f64 = 32.0;

/// A signal is sought apart from its channel if it is under this share of the channel's width.
/// Parts overlap by half, so the best of them holds this share of the signal too.
const PART_SHARE: f64 = 0.75;

/// Where leakage is wider than the channelizer's, guards take at most one part in so many at each edge.
const GUARD_SHARE: f64 = 4.0;

/// A sweep file's level that lies this near an edge may be all the neighbour's: many analysers give
/// the highest level within each step.
const ON_EDGE_BINS: f64 = 0.25;

/// No signal's edge is quite sheer or quite in its place, so it may reach this far over a channel's.
const SHEER_BINS: f64 = 0.08;

/// An edge that falls on a bin's centre must not move by a bin for a rounding error.
const SLACK_BINS: f64 = 1e-6;

/// What is the same for all the channels of a tuning.
#[derive(Clone, Debug)]
pub(crate) struct Aim {
    /// The bins that the receiver sees. DC is bin `points / 2`.
    pub(crate) seen: Range<usize>,
    pub(crate) dc: usize,
    /// The narrowest signal that must be seen, in bins.
    pub(crate) signal_bins: f64,
    /// If any of the plan's channels overlap, the narrowest [`flank`] of any, in bins.
    pub(crate) flank_bins: Option<f64>,
    /// Each bin is measured by itself. A board sums the guard bins at an edge together.
    pub(crate) has_every_bin: bool,
    /// DC was put on an edge on purpose, so its spike there means nothing.
    pub(crate) avoids_dc: bool,
    /// The bins over which a signal leaks beyond its edge: 1 for the channelizer.
    pub(crate) leak_bins: f64,
}

/// Guard bins at an edge of a channel.
#[derive(Clone, Debug)]
pub(super) struct Guard {
    pub(super) probe: usize,
    /// The probe on what lies beyond, if the band goes on.
    pub(super) neighbour: Option<usize>,
    /// Its two bins that are nearest the edge, the nearer first.
    pub(super) beyond: Option<[usize; 2]>,
    /// The share of its level that leaks into these bins, if it is flat and ends at the edge.
    pub(super) leak: f64,
}

/// A channel, as the numbers of its probes.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    /// Its bins, less the guards: those that the sensor tests. They are the probe `whole`.
    pub(crate) bins: Range<usize>,
    pub(super) whole: usize,
    /// The DC bin, if that is in it or on its edge.
    pub(super) dc: Option<usize>,
    /// Overlapping parts as wide as the narrowest signal. Empty if that fills the channel.
    pub(super) parts: Vec<usize>,
    /// The share of a signal's SNR that the best part is sure to see.
    pub(super) part_share: f64,
    /// Where channels overlap, its outermost bins on each side. One a step along from a hole takes in
    /// only so much of the signal beside it, which its mean would hardly show.
    pub(super) flanks: Vec<usize>,
    /// The width of the narrowest signal, in bins.
    pub(super) signal_bins: f64,
    pub(super) guards: Vec<Guard>,
    /// From each edge to a bin inside its own bins.
    pub(super) margins: Vec<Range<f64>>,
}

impl Target {
    /// How many of the probes are the own of some targets. Those a fraction of a bin apart share one.
    pub(crate) fn own_probes<'a>(targets: impl IntoIterator<Item = &'a Self>) -> usize {
        targets.into_iter().map(|target| target.whole + 1).max().unwrap_or(0)
    }

    pub(crate) fn has_flanks(&self) -> bool {
        !self.flanks.is_empty()
    }

    pub(crate) fn has_guards(&self) -> bool {
        !self.guards.is_empty()
    }

    /// Whether it is searched for narrower signals, and the bins and share of the SNR of a part.
    pub(crate) fn part(&self, probes: &[Range<usize>]) -> Option<(usize, f64)> {
        Some((probes[*self.parts.first()?].len(), self.part_share))
    }
}

impl Aim {
    /// Whether a channel of so many bins keeps half of them if it has a guard at each edge.
    pub(crate) fn has_room_for_guards(width: f64) -> bool {
        width + SLACK_BINS >= GUARD_SHARE
    }

    /// The bins of a range that lie clear of the guards of a channel of `width`.
    pub(crate) fn inside(&self, range: &Range<f64>, width: f64) -> Range<usize> {
        let depth = self.guard_depth(width) - SLACK_BINS;
        let bins =
            (range.start + depth).ceil() as usize..(range.end - depth + 1.0).floor() as usize;
        bins.start.max(self.seen.start)..bins.end.min(self.seen.end)
    }

    fn guard_depth(&self, width: f64) -> f64 {
        (width / GUARD_SHARE).clamp(1.0, self.leak_bins)
    }

    /// The targets of some channels, and their probes, of which the first are the channels' own.
    /// Each channel is its bins and its edges, which count in bins too.
    pub(crate) fn targets(
        &self,
        channels: &[(Range<usize>, Range<f64>)],
    ) -> (Vec<Target>, Vec<Range<usize>>) {
        let (mut probes, mut numbers) = (Vec::new(), HashMap::new());
        let mut probe = |bins: Range<usize>| {
            *numbers.entry(bins.clone()).or_insert_with(|| {
                probes.push(bins);
                probes.len() - 1
            })
        };
        let wholes = Vec::from_iter(channels.iter().map(|(bins, _)| probe(bins.clone())));
        let target = |(at, (bins, edges)): (usize, &(Range<usize>, Range<f64>))| {
            let width = edges.end - edges.start;
            let signal_bins = self.signal_bins.min(width);
            let part = (signal_bins.round() as usize).clamp(1, bins.len());
            let starts =
                (bins.start..bins.end - part).step_by(part.div_ceil(2)).chain([bins.end - part]);
            let parts = starts.filter(|_| signal_bins < PART_SHARE * width);
            let parts = parts.map(|start| probe(start..start + part)).collect();
            let flank = self.flank_bins.map(|least| flank(width, least));
            let flank = flank.filter(|&flank| flank < PART_SHARE * signal_bins);
            // The guard takes the first bin of it.
            let depth = flank.map(|flank| ((flank - 1.0) as usize).clamp(1, bins.len()));
            let flanks = depth
                .into_iter()
                .flat_map(|it| [bins.start..bins.start + it, bins.end - it..bins.end]);
            let flanks = flanks.map(&mut probe).collect();
            // A channel that is tested right up to its edges has no guards.
            let is_guarded = self.leak_bins == 1.0 || Self::has_room_for_guards(width);
            let guards = [(edges.start, 1.0), (edges.end, -1.0)];
            let guards = guards
                .into_iter()
                .filter(|_| is_guarded)
                .flat_map(|(edge, inward)| self.guards(edge, inward, width, &mut probe));
            let margins = [
                edges.start + SHEER_BINS..bins.start as f64 + 0.5,
                bins.end as f64 - 1.5..edges.end - SHEER_BINS,
            ];
            Target {
                bins: bins.clone(),
                whole: wholes[at],
                flanks,
                dc: Some(self.dc).filter(|&dc| {
                    !self.avoids_dc && (edges.start - 0.5..=edges.end + 0.5).contains(&(dc as f64))
                }),
                parts,
                part_share: PART_SHARE * (signal_bins / part as f64).min(1.0),
                signal_bins,
                guards: guards.collect(),
                margins: margins
                    .into_iter()
                    .filter(|it| {
                        !(self.avoids_dc
                            && (it.start - 0.5..it.end + 0.5).contains(&(self.dc as f64)))
                    })
                    .collect(),
            }
        };
        (channels.iter().enumerate().map(target).collect(), probes)
    }

    /// The guards at an edge. The channel lies `inward` of it: 1 for above, -1 for below.
    fn guards(
        &self,
        edge: f64,
        inward: f64,
        width: f64,
        probe: &mut impl FnMut(Range<usize>) -> usize,
    ) -> Vec<Guard> {
        let (far, spread) =
            (edge - inward * width.min(MOST_NEIGHBOUR_BINS), self.guard_depth(width));
        let neighbour = Some(self.inside(&(edge.min(far)..edge.max(far)), width))
            .filter(|bins| !bins.is_empty());
        let beyond = neighbour.clone().map(|bins| match (inward > 0.0, bins.len().min(2) - 1) {
            (true, step) => [bins.end - 1, bins.end - 1 - step],
            (false, step) => [bins.start, bins.start + step],
        });
        let near = (edge + (1.0 - spread) + SLACK_BINS).floor() as usize
            ..(edge + spread - SLACK_BINS).ceil() as usize;
        let near = near.start.max(self.seen.start)..near.end.min(self.seen.end);
        let depth = |bin: usize| (bin as f64 - edge) * inward;
        let runs = match self.has_every_bin {
            // A bin that lies mostly beyond the edge is the neighbour's.
            true => Vec::from_iter(near.filter(|&bin| depth(bin) >= -0.5).map(|bin| bin..bin + 1)),
            false => vec![near],
        };
        let is_watched =
            |bins: &Range<usize>| !(bins.is_empty() || self.avoids_dc && bins.contains(&self.dc));
        let guard = |bins: Range<usize>| {
            let leak_at = |depth: f64| match self.leak_bins > 1.0 && depth < ON_EDGE_BINS {
                true => 1.0,
                false => leak(depth / spread),
            };
            let leak = bins.clone().map(|bin| leak_at(depth(bin))).sum::<f64>() / bins.len() as f64;
            Guard {
                probe: probe(bins),
                neighbour: neighbour.clone().map(&mut *probe),
                beyond,
                leak,
            }
        };
        runs.into_iter().filter(is_watched).map(guard).collect()
    }
}

/// What a flat signal leaks into a bin whose centre is so many bins beyond its edge.
fn leak(depth: f64) -> f64 {
    let place = (10.0 * depth.abs()).min(9.999);
    let (below, above) = (LEAKS[place as usize], LEAKS[place as usize + 1]);
    let leak = below * (above / below).powf(place.fract());
    if depth < 0.0 { 1.0 - leak } else { leak }
}

#[cfg(test)]
mod tests {
    use super::*;
    use holescan_rtl::Params;
    use holescan_rtl::channelizer::tables::coefficients;
    use num_complex::Complex64;

    #[test]
    fn the_leaks_are_the_filters() {
        const STEPS: usize = 200;
        let taps = coefficients(&Params::new(64, 12).unwrap());
        let mut response = vec![Complex64::ZERO; 64 * STEPS];
        response.iter_mut().zip(taps).for_each(|(slot, tap)| *slot = f64::from(tap).into());
        rustfft::FftPlanner::new().plan_fft_forward(response.len()).process(&mut response);
        let power = |lines: &[Complex64]| lines.iter().map(Complex64::norm_sqr).sum::<f64>();
        for step in (5..STEPS).step_by(10) {
            let exact = power(&response[step..32 * STEPS]) / power(&response);
            let stated = leak((step as f64 - 0.5) / STEPS as f64);
            assert!(
                (0.93 * exact..1.05 * exact + 1e-4).contains(&stated),
                "{step}: {stated} {exact}"
            );
        }
    }
}
