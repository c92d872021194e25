//! What the energies say of a tuning, beyond what the sensor's comparators can.

use super::floor::Floors;
use crate::device::{Block, Layout, READINGS_PER_BIN, Role};
use crate::median::median;
use crate::procedure::ScoreTest;
use crate::report::Obstacle;

/// A channel under this share of its floor (15 dB down) does not hear the band.
const DEAF: f64 = 0.03;

/// An estimated floor is wrong if the band is far under it for this share of the time, and for
/// at least `FALLEN_FRAMES`. A receiver that a strong burst has deafened recovers sooner.
const FALLEN_SHARE: f64 = 0.1;
const FALLEN_FRAMES: u64 = 64;

/// A block this long says enough by itself, which a mean over hours would be slow to show.
const LONG_BLOCK_FRAMES: u64 = 32;

/// A channel wider than this that is loud at DC more likely holds a signal than a spike.
const SPIKE_BINS: usize = 24;

/// One cell's energy since it entered the search.
#[derive(Clone, Copy, Debug, Default)]
struct Seen {
    energy: f64,
    frames: u64,
    /// The excess of its latest blocks, never below zero, and the most that has been.
    surge: f64,
    peak: f64,
    /// A long block found it deaf. That holds until another finds it hearing.
    is_deaf: bool,
    /// A long block found a narrow signal in one of its strips.
    hid_signal: bool,
}

/// Why a channel that the sensor would accept must not be named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Objection {
    Busy,
    Unusable(Obstacle),
}

/// A tuning's floors and energies.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub(super) floors: Floors,
    /// The tuning's frames so far.
    pub(super) frames: u64,
    layout: Layout,
    seen: Vec<Seen>,
    /// Frames in which the cells that an estimated floor came from were far under it, or over it.
    fallen_frames: u64,
    risen_frames: u64,
    test: ScoreTest,
    gamma: f64,
    /// Whether DC was kept out of every channel on purpose, so that its spike means nothing.
    avoids_dc: bool,
}

impl Record {
    pub(super) fn new(
        layout: &Layout,
        floors: Floors,
        test: ScoreTest,
        gamma: f64,
        avoids_dc: bool,
    ) -> Self {
        let seen = vec![Seen::default(); layout.cells.len()];
        Self {
            floors,
            frames: 0,
            layout: layout.clone(),
            seen,
            fallen_frames: 0,
            risen_frames: 0,
            test,
            gamma,
            avoids_dc,
        }
    }

    pub(super) fn add(&mut self, block: &Block) {
        if block.frames == 0 {
            return;
        }
        let readings = |at: usize| (block.frames * self.layout.cells[at].bins.len() as u64) as f64;
        for (at, seen) in self.seen.iter_mut().enumerate() {
            let Some(energy) = block.energies[at] else { continue };
            seen.energy += energy;
            seen.frames += block.frames;
            if let Ok(floor) = self.floors.cells[at] {
                let excess = energy / floor - self.test.allowance() * readings(at);
                seen.surge = (seen.surge + READINGS_PER_BIN * excess).max(0.0);
                seen.peak = seen.peak.max(seen.surge);
            }
        }
        self.frames += block.frames;
        let power = |at: usize| Some(block.energies[at]? / readings(at));
        for &at in self.layout.channel_cells.iter().filter(|_| block.frames >= LONG_BLOCK_FRAMES) {
            if let (Ok(floor), Some(level)) = (self.floors.cells[at], power(at)) {
                self.seen[at].hid_signal |= self.hides_signal(at, floor, power);
                self.seen[at].is_deaf = level < DEAF * floor;
            }
        }
        let quiet = self.floors.quiet.iter().filter_map(|&at| power(at));
        let level = median(quiet) / self.floors.base;
        if level * (1.0 + self.gamma) < 1.0 {
            self.fallen_frames += block.frames;
        } else if level > self.test.allowance() {
            self.risen_frames += block.frames;
        }
    }

    /// Forgets a cell's past, and that of the strips beside it.
    pub(super) fn forget(&mut self, at: usize) {
        for at in Vec::from_iter(self.strips(at).map(|(strip, _)| strip)).into_iter().chain([at]) {
            self.seen[at] = Seen::default();
        }
    }

    /// The frames that a cell has been measured in.
    pub(super) fn frames_seen(&self, at: usize) -> u64 {
        self.seen[at].frames
    }

    /// The mean power of a cell's bins.
    pub(super) fn power(&self, at: usize) -> Option<f64> {
        (self.seen[at].frames > 0).then(|| self.seen[at].energy / self.readings(at))
    }

    /// The lower, the better a hole. Ripple is not taken off, so the quietest in fact comes first.
    pub(super) fn rank(&self, at: usize) -> f64 {
        let floor = self.floors.cells[at].map_or(0.0, |floor| floor.min(self.floors.base));
        self.power(at).map_or(f64::INFINITY, |power| power / floor)
    }

    /// Whether what the survey took for the floor has proved to be a signal.
    pub(super) fn floor_has_fallen(&self) -> bool {
        self.fallen_frames >= FALLEN_FRAMES.max((FALLEN_SHARE * self.frames as f64) as u64)
    }

    /// Whether the band has been well over its estimated floor for most of the time.
    pub(super) fn floor_has_risen(&self) -> bool {
        2 * self.risen_frames > self.frames
    }

    /// The excess that a burst must gather to cost a channel its place. Real noise has heavier
    /// tails than Gaussian noise, so this is twice the distance between the test's two levels, and
    /// more where the survey saw the noise itself burst.
    pub(super) fn burst(&self) -> f64 {
        2.0 * (self.test.give_up_at() - self.test.accept_at()) + self.floors.tolerance
    }

    /// Whether a channel has burst by as much as would make the sensor give up a hole.
    pub(super) fn has_burst(&self, at: usize) -> bool {
        self.seen[at].peak >= self.burst()
    }

    pub(super) fn objection(&self, at: usize) -> Option<Objection> {
        let floor = match self.floors.cells[at] {
            Ok(floor) => floor,
            Err(obstacle) => return Some(Objection::Unusable(obstacle)),
        };
        let power = self.power(at)?;
        if self.floor_has_fallen() {
            Some(Objection::Busy)
        } else if power < DEAF * floor || self.seen[at].is_deaf {
            Some(Objection::Unusable(if power > 0.0 {
                Obstacle::StopBand
            } else {
                Obstacle::NoSignal
            }))
        } else if self.has_spike(at, floor) {
            Some(Objection::Unusable(Obstacle::Dc))
        } else {
            let is_loud = power > self.test.allowance() * floor;
            let hides_signal =
                self.seen[at].hid_signal || self.hides_signal(at, floor, |at| self.power(at));
            (is_loud || self.has_burst(at) || hides_signal).then_some(Objection::Busy)
        }
    }

    fn readings(&self, at: usize) -> f64 {
        (self.seen[at].frames * self.layout.cells[at].bins.len() as u64) as f64
    }

    /// The strips beside a cell, each with the cell beyond it.
    fn strips(&self, at: usize) -> impl Iterator<Item = (usize, Option<usize>)> {
        [-1, 1].into_iter().filter_map(move |side: isize| {
            let cell =
                |steps| at.checked_add_signed(side * steps).filter(|&at| at < self.seen.len());
            cell(1)
                .filter(|&strip| self.layout.cells[strip].role == Role::Strip)
                .map(|strip| (strip, cell(2)))
        })
    }

    /// Whether DC lies in the channel or on its edge, and stands above quiet surroundings. Among
    /// busy ones it is a signal like any other.
    fn has_spike(&self, at: usize, floor: f64) -> bool {
        let cells = &self.layout.cells;
        let mut near = self.strips(at).map(|(strip, _)| strip).chain([at]);
        let Some(dc) = near.find(|&at| !self.avoids_dc && self.layout.holds_dc(&cells[at])) else {
            return false;
        };
        let whole = |at: &usize| cells[*at].role != Role::Strip;
        let sides = [(0..dc).rev().find(whole), (dc + 1..cells.len()).find(whole)];
        let around = sides.into_iter().filter_map(|side| self.power(side?)).fold(floor, f64::max);
        // Half a decibel, and four standard deviations.
        let limit = around * (1.12 + 4.0 / self.readings(dc).sqrt());
        let loud = self.test.allowance() * floor;
        let most = if cells[dc].bins.len() > SPIKE_BINS { loud } else { f64::INFINITY };
        around < loud && self.power(dc).is_some_and(|power| (limit..most).contains(&power))
    }

    /// Whether a strip holds a narrow signal that would make the channel busy if it counted. A
    /// signal that is mostly in the cell beyond belongs to that cell.
    fn hides_signal(&self, at: usize, floor: f64, power: impl Fn(usize) -> Option<f64>) -> bool {
        let bins = |at: usize| self.layout.cells[at].bins.len() as f64;
        let surplus = |at: usize| power(at).map_or(0.0, |power| (power / floor - 1.0) * bins(at));
        self.strips(at).any(|(strip, beyond)| {
            let is_spike = self.avoids_dc && self.layout.holds_dc(&self.layout.cells[strip]);
            let level = 1.0 + (surplus(at) + surplus(strip)) / (bins(at) + bins(strip));
            !is_spike
                && level > self.test.allowance()
                && surplus(strip) > beyond.map_or(0.0, surplus)
        })
    }
}
