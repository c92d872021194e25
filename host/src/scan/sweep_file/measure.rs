//! Reads a sweep file into a spectrum.

use super::grid::Grid;
use crate::channels::{self, Channel, Plan, assumed_width};
use crate::detect::{Aim, Target};
use crate::input::{Sweep, SweepFile};
use crate::scan::error::ScanError;
use crate::scan::roster::Roster;
use crate::scan::setup::DEFAULT_SIGNAL_WIDTH_HZ;
use crate::spectrum::{Spectrum, Stack};

use std::ops::Range;

/// The sweeps that fix the range and the step: the first, and more while they have under so many
/// levels, or are so few.
const HEAD_LEVELS: usize = 1 << 20;
const HEAD_SWEEPS: usize = 1 << 12;

/// The sweeps that are kept to read the scatter from: so many, if they have under `KEPT_BINS` in all.
const KEPT_SWEEPS: usize = 64;
const KEPT_BINS: usize = 1 << 18;

/// A signal under this share of a step raises its level too little to be told from ripple.
const LEAST_SHARE: f64 = 0.25;

/// No file says what its window or filter was. A Blackman window, the widest in common use, leaks
/// as the channelizer does over this many bins instead of one.
const LEAK_BINS: f64 = 2.5;

/// A bin belongs to a channel that has no room for guards if it overlaps it by more than this.
const LEAST_OVERLAP: f64 = 0.1;

/// A channel as bins.
pub(super) struct Placed {
    pub(super) target: Target,
    /// Every bin that it overlaps.
    pub(super) touched: Range<usize>,
    /// The share of its tested bins that a signal which fills it is sure to fill.
    pub(super) share: f64,
}

/// A sweep file that has been read to its end.
pub(super) struct Measured {
    pub(super) grid: Grid,
    pub(super) roster: Roster,
    /// What the plan took for granted, and its exclusions that hold no channel.
    pub(super) assumptions: Vec<String>,
    pub(super) idle_exclusions_hz: Vec<Range<f64>>,
    /// For each channel. None if the file does not reach over it.
    pub(super) placed: Vec<Option<Placed>>,
    pub(super) spectrum: Spectrum,
    /// When each of its blocks began and ended, if the file says.
    pub(super) times_s: Option<Vec<[f64; 2]>>,
    /// For each bin, the levels of its own that it has had, as a share of the sweeps.
    pub(super) coverage: Vec<f64>,
    /// The powers of the first few sweeps.
    pub(super) first: Vec<Vec<f32>>,
    /// The bins of each hop.
    pub(super) hops: Vec<Range<usize>>,
    /// The most frames that each level can be the mean of, if the file says.
    pub(super) frames: Option<f64>,
    /// The first sweep to have levels outside the grid, by its line.
    pub(super) strayed_at: Option<u64>,
    /// Levels of a step wider than the narrowest signal, that was assumed or that a channel can hold.
    pub(super) is_coarse: bool,
}

pub(super) fn measure(
    file: &mut SweepFile,
    channels: &channels::Options,
    signal_width_hz: Option<f64>,
) -> Result<Measured, ScanError> {
    let (mut head, mut sweep, mut levels) = (Vec::new(), Sweep::default(), 0);
    let mut has_more = true;
    while has_more && levels < HEAD_LEVELS && head.len() < HEAD_SWEEPS {
        has_more = file.read(&mut sweep)?;
        levels += sweep.levels.len();
        head.extend(has_more.then(|| std::mem::take(&mut sweep)));
    }
    let grid = Grid::of(&head).ok_or_else(|| ScanError::NoLevels(file.name.clone()))?;
    let plan = plan(&grid, channels)?;
    let signal_hz = signal_width_hz.unwrap_or(DEFAULT_SIGNAL_WIDTH_HZ.max(grid.step_hz));
    let (placed, probes) = place(&grid, &plan, signal_hz)?;
    let (hops, start_s, mut frames) = (hops(&grid, &head[0]), head[0].time_s, head[0].frames);

    let timed = Target::own_probes(placed.iter().flatten().map(|placed| &placed.target));
    let mut stack = Stack::new(grid.bins, probes, timed);
    let (mut powers, mut shares) = (vec![0.0; grid.bins], vec![0.0; grid.bins]);
    let (mut coverage, mut first, mut strayed_at) = (vec![0.0; grid.bins], Vec::new(), None);
    let mut add = |sweep: &Sweep| {
        if !grid.lay(sweep, &mut powers, &mut shares) {
            strayed_at.get_or_insert(sweep.line);
        }
        coverage.iter_mut().zip(&shares).for_each(|(sum, &share)| *sum += f64::from(share));
        frames = frames.zip(sweep.frames).map(|(a, b)| a.min(b));
        if first.len() < KEPT_SWEEPS && first.len() * grid.bins < KEPT_BINS {
            first.push(powers.clone());
        }
        stack.add(
            &powers,
            sweep.time_s.zip(start_s).map_or(0.0, |(time_s, start_s)| time_s - start_s),
        );
    };
    head.into_iter().for_each(|sweep| add(&sweep));
    while has_more && file.read(&mut sweep)? {
        add(&sweep);
    }
    let (spectrum, times_s) = stack.finish();
    coverage.iter_mut().for_each(|sum| *sum /= spectrum.frames() as f64);
    let times_s =
        Some(times_s).filter(|times_s| times_s.last().is_some_and(|[_, end_s]| *end_s > 0.0));
    let is_coarse = signal_width_hz.is_none()
        && grid.step_hz > DEFAULT_SIGNAL_WIDTH_HZ
        && plan.channels.iter().any(|it| it.width_hz() > DEFAULT_SIGNAL_WIDTH_HZ);
    let Plan { channels, assumptions, idle_exclusions_hz, .. } = plan;
    Ok(Measured {
        grid,
        roster: Roster::on_one_tuning(channels),
        assumptions,
        idle_exclusions_hz,
        placed,
        spectrum,
        times_s,
        coverage,
        first,
        hops,
        frames,
        strayed_at,
        is_coarse,
    })
}

/// The bins of each hop. A tuner's hops rise, and overlap a little if at all, so any others are none.
fn hops(grid: &Grid, sweep: &Sweep) -> Vec<Range<usize>> {
    const MOST_OVERLAP: usize = 4;
    let bins = |[low_hz, high_hz]: [f64; 2]| {
        grid.between(grid.place(low_hz) - 0.5, grid.place(high_hz) + 0.5)
    };
    let hops = Vec::from_iter(sweep.hops().map(bins).filter(|bins| !bins.is_empty()));
    let covered: usize = hops.iter().map(Range::len).sum();
    if covered <= MOST_OVERLAP * grid.bins { hops } else { Vec::new() }
}

/// Where no range is given, channels are a whole number of steps and lie on them, or else start at
/// a multiple of their width.
fn plan(grid: &Grid, options: &channels::Options) -> crate::Result<Plan> {
    let (span_hz, mut options) = (grid.span_hz(), options.clone());
    if options.is_listed() {
        return Plan::new(span_hz, &options);
    }
    let mut said = Vec::new();
    if options.width_hz.is_none() {
        let whole = channels::Options { excluded_hz: Vec::new(), ..options.clone() };
        let width_hz = Plan::new(span_hz.clone(), &whole)?.channels[0].width_hz().max(grid.step_hz);
        said.push(assumed_width(width_hz));
        options.width_hz = Some(width_hz);
    }
    let width_hz = options.width_hz.unwrap_or(grid.step_hz);
    let steps = width_hz / grid.step_hz;
    // A sweep of 470 to 490 MHz has a level at 470 and none at 490.
    let usable_hz = match Aim::has_room_for_guards(steps) {
        true => {
            (span_hz.start / width_hz - 1e-6).ceil() * width_hz..span_hz.end + grid.step_hz * 0.51
        }
        false if (steps - steps.round()).abs() < 1e-3 => {
            span_hz.start..span_hz.end + grid.step_hz * 0.01
        }
        false => (span_hz.start / width_hz - 1e-6).ceil() * width_hz..span_hz.end,
    };
    let fits = usable_hz.end - usable_hz.start >= width_hz;
    let mut plan =
        Plan::new(if fits { usable_hz } else { span_hz.start..usable_hz.end }, &options)?;
    plan.assumptions.extend(said);
    Ok(plan)
}

type Probes = Vec<Range<usize>>;

fn place(
    grid: &Grid,
    plan: &Plan,
    signal_hz: f64,
) -> Result<(Vec<Option<Placed>>, Probes), ScanError> {
    let (channels, least_hz) = (&plan.channels, LEAST_SHARE * grid.step_hz);
    let narrowest_hz = channels.iter().map(Channel::width_hz).fold(signal_hz, f64::min);
    if narrowest_hz < least_hz {
        return Err(ScanError::StepTooWide {
            step_hz: grid.step_hz,
            width_hz: narrowest_hz,
            least_hz,
        });
    }
    let aim = Aim {
        seen: 0..grid.bins,
        dc: usize::MAX,
        signal_bins: signal_hz / grid.step_hz,
        flank_bins: plan.flank_hz.map(|hz| hz / grid.step_hz),
        has_every_bin: true,
        avoids_dc: true,
        leak_bins: LEAK_BINS,
    };
    let locate = |channel: &Channel| {
        let edges = grid.place(channel.low_hz)..grid.place(channel.high_hz);
        let (reach, width) = (0.5 - LEAST_OVERLAP, edges.end - edges.start);
        let touched = grid.between(edges.start - reach, edges.end + reach);
        let (bins, slack) = match Aim::has_room_for_guards(width) {
            true => (aim.inside(&edges, width), 0.5 + LEAST_OVERLAP),
            false => (touched.clone(), LEAST_OVERLAP),
        };
        let is_within = edges.start >= -0.5 - slack && edges.end <= grid.bins as f64 - 0.5 + slack;
        (is_within && !bins.is_empty()).then_some((bins, edges, touched))
    };
    let located = Vec::from_iter(channels.iter().map(locate));
    let within = Vec::from_iter(
        located.iter().flatten().map(|(bins, edges, _)| (bins.clone(), edges.clone())),
    );
    if within.is_empty() {
        return Err(ScanError::OutsideSweep(grid.span_hz()));
    }
    let (targets, probes) = aim.targets(&within);
    let mut targets = targets.into_iter();
    let placed = located.into_iter().map(|located| {
        let (bins, edges, touched) = located?;
        let share = ((edges.end - edges.start) / bins.len() as f64).min(1.0);
        Some(Placed { target: targets.next()?, touched, share })
    });
    Ok((placed.collect(), probes))
}
