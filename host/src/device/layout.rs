//! Which bins measure which channel.

use super::Info;
use super::overlap::{Cover, Section};
use crate::channels::Channel;
use crate::units::{format_frequency, format_range};
use crate::{Error, Result};
use holescan_rtl::Params;
use holescan_rtl::registers::detector::{BINS_PER_MAP_WORD, TURNAROUND_BINS, map};
use std::ops::Range;

/// Bins in the narrowest channel, where the FFT size is free. Two are guards, so this keeps the
/// part of a channel that its own sum leaves out to a quarter.
const BINS_PER_CHANNEL: f64 = 8.0;

/// The smallest FFT that is chosen. With fewer bins, a blind survey could not see a band's shape.
const FEWEST_POINTS: usize = 256;

/// A survey wants about this many cells, of at least `SURVEY_BINS` bins.
const SURVEY_CELLS: usize = 64;
const SURVEY_BINS: usize = 4;

/// Guard bins where two channels meet.
const STRIP_BINS: usize = 2;

/// The most sections on one tuning. Without overlaps the largest FFT holds a quarter of this.
const MOST_SECTIONS: usize = 1 << 16;

/// An edge that falls on a bin's centre must not move by a bin for a rounding error.
const SLACK_BINS: f64 = 1e-6;

/// Why a run of bins is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The sensor tests it: it is a section or, where those overlap, a stretch of some.
    Channel,
    /// It guards a channel's edge, where a narrow signal could otherwise hide.
    Strip,
    /// It lies outside the plan, and tells of the noise floor.
    Reference,
}

/// A run of bins with a row of its own in the sensor.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub(crate) role: Role,
    pub(crate) bins: Range<usize>,
    /// If it is a section, that one's own edges, which lie beyond its bins.
    pub(crate) channel: Channel,
}

/// The channel map of one tuning. Bins whose centre is less than one bin from a channel's edge
/// are guards, and take no part in its test.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub(crate) center_hz: f64,
    /// In ascending order.
    pub(crate) cells: Vec<Cell>,
    /// The cells that the sensor tests. To a procedure they are the channels.
    pub(crate) channel_cells: Vec<usize>,
    /// What is judged on this tuning, in ascending order.
    pub(crate) sections: Vec<Section>,
    /// There were too few rows for the strips, so the guard bins are not measured.
    pub(crate) lacks_strips: bool,
    points: usize,
}

impl Layout {
    /// The FFT size that suits `channels` at a sample rate.
    pub fn points_for(channels: &[Channel], rate_hz: f64) -> usize {
        let narrowest_hz = channels.iter().map(Channel::width_hz).fold(rate_hz, f64::min);
        let points = (BINS_PER_CHANNEL * rate_hz / narrowest_hz - SLACK_BINS).ceil();
        (points as usize).clamp(FEWEST_POINTS, Params::MAX_POINTS).next_power_of_two()
    }

    /// Maps `channels`, which ascend, on a sensor tuned to `center_hz`. Channels that overlap are
    /// measured in shared runs of bins, and a procedure then searches those.
    ///
    /// # Errors
    /// If a channel is out of the sensor's sight or too narrow for it, or there are too many.
    pub fn new(info: &Info, center_hz: f64, channels: &[Channel]) -> Result<Self> {
        Self::covering(info, center_hz, channels, Cover::Whole)
    }

    /// As [`Self::new`], with a choice of how sections that overlap are covered.
    pub(crate) fn covering(
        info: &Info,
        center_hz: f64,
        sections: &[Channel],
        cover: Cover,
    ) -> Result<Self> {
        let (grid, rows) = (Grid { info, center_hz }, info.params.max_channels());
        let mut sections =
            sections.iter().map(|it| grid.section(it)).collect::<Result<Vec<_>>>()?;
        if sections.len() > MOST_SECTIONS {
            return Err(Error::Setting(format!(
                "one tuning holds {MOST_SECTIONS} channels, not {}: raise --step or --channel-width, or narrow --range",
                sections.len()
            )));
        }
        let cell = |(bins, own): (Range<usize>, Option<Channel>)| {
            let channel = own.unwrap_or_else(|| grid.around(&bins));
            Cell { role: Role::Channel, bins, channel }
        };
        let planned =
            Vec::from_iter(cover.cells(&mut sections, grid.bin_hz(), rows).into_iter().map(cell));
        if planned.len() > rows {
            return Err(Error::Setting(format!(
                "this sensor holds {rows} channels, not {}: raise --channel-width or narrow --range",
                planned.len()
            )));
        }
        // Where rows are short, the floor matters more than the strips.
        let mut cells = grid.fill_gaps(&planned);
        let lacks_strips = cells.len() > rows;
        for role in [Role::Strip, Role::Reference] {
            if cells.len() > rows {
                cells.retain(|cell| cell.role != role);
            }
        }
        let channel_cells = channel_cells(&cells);
        let points = info.params.points();
        Ok(Self { center_hz, cells, channel_cells, sections, lacks_strips, points })
    }

    /// Every bin, in as many like cells as the sensor has rows.
    pub(super) fn even(info: &Info, center_hz: f64) -> Self {
        let (grid, points) = (Grid { info, center_hz }, info.params.points());
        let width = points / info.params.max_channels();
        let cell = |start: usize| {
            let bins = start..start + width;
            Cell { role: Role::Reference, channel: grid.around(&bins), bins }
        };
        let cells = (0..points).step_by(width).map(cell).collect();
        let (channel_cells, sections) = Default::default();
        Self { center_hz, cells, channel_cells, sections, lacks_strips: false, points }
    }

    /// Refuses a channel that a sensor tuned to `center_hz` cannot see, however fine its bins.
    pub(crate) fn check_seen(info: &Info, center_hz: f64, channel: &Channel) -> Result<()> {
        Grid { info, center_hz }.edges(channel).map(drop)
    }

    /// The same bins, with the wide cells cut up for a survey as far as the sensor has rows.
    pub(crate) fn finer(&self, info: &Info) -> Self {
        let mut width = (self.points / SURVEY_CELLS).max(SURVEY_BINS);
        let count =
            |cell: &Cell, width: usize| match info.paced || cell.bins.start >= TURNAROUND_BINS {
                true => (cell.bins.len() / width).max(1),
                false => 1,
            };
        while self.cells.iter().map(|cell| count(cell, width)).sum::<usize>()
            > info.params.max_channels()
        {
            width += 1;
        }
        let parts = |cell: &Cell| {
            let (count, Range { start, end }) = (count(cell, width), cell.bins.clone());
            let edge = |index: usize| start + (end - start) * index / count;
            Vec::from_iter(
                (0..count).map(|index| Cell { bins: edge(index)..edge(index + 1), ..cell.clone() }),
            )
        };
        let cells: Vec<Cell> = self.cells.iter().flat_map(parts).collect();
        Self { channel_cells: channel_cells(&cells), cells, sections: Vec::new(), ..*self }
    }

    /// The cells that the sensor tests, in order.
    pub(crate) fn tested_cells(&self) -> impl Iterator<Item = &Cell> {
        self.channel_cells.iter().map(|&at| &self.cells[at])
    }

    /// For each cell that the sensor tests, whether it is needed by a section that `is_wanted`.
    pub(crate) fn cells_needed(&self, is_wanted: &[bool]) -> Vec<bool> {
        let mut is_needed = vec![false; self.channel_cells.len()];
        let wanted = self.sections.iter().zip(is_wanted).filter(|&(_, &is_wanted)| is_wanted);
        wanted.for_each(|(section, _)| is_needed[section.cells.clone()].fill(true));
        is_needed
    }

    /// Where a frequency lies among the bins: bin k has its centre at k.
    pub(crate) fn position(&self, info: &Info, hz: f64) -> f64 {
        Grid { info, center_hz: self.center_hz }.position(hz)
    }

    pub(crate) fn holds_dc(&self, cell: &Cell) -> bool {
        cell.bins.contains(&(self.points / 2))
    }

    /// The words of the `MAP` register.
    pub(super) fn map_words(&self) -> Vec<u32> {
        let mut words = vec![0; self.points / BINS_PER_MAP_WORD];
        for Cell { bins, .. } in &self.cells {
            for bin in bins.clone() {
                let lane = 1 << (bin % BINS_PER_MAP_WORD);
                let last = if bin + 1 == bins.end { lane } else { 0 };
                words[bin / BINS_PER_MAP_WORD] |= map::USED.put(lane) | map::LAST.put(last);
            }
        }
        words
    }
}

fn channel_cells(cells: &[Cell]) -> Vec<usize> {
    (0..cells.len()).filter(|&at| cells[at].role == Role::Channel).collect()
}

/// The frequencies of a tuned sensor's bins.
struct Grid<'a> {
    info: &'a Info,
    center_hz: f64,
}

impl Grid<'_> {
    fn points(&self) -> usize {
        self.info.params.points()
    }

    fn bin_hz(&self) -> f64 {
        self.info.sample_rate_hz / self.points() as f64
    }

    fn frequency_hz(&self, position: f64) -> f64 {
        self.center_hz + (position - (self.points() / 2) as f64) * self.bin_hz()
    }

    fn position(&self, hz: f64) -> f64 {
        (hz - self.frequency_hz(0.0)) / self.bin_hz()
    }

    /// The frequencies that some bins cover.
    fn around(&self, bins: &Range<usize>) -> Channel {
        let edge_hz = |bin: usize| self.frequency_hz(bin as f64 - 0.5);
        Channel::new(edge_hz(bins.start)..edge_hz(bins.end))
    }

    /// The positions of a channel's edges, if it is in sight.
    fn edges(&self, channel: &Channel) -> Result<(f64, f64)> {
        let (low, high) = (self.position(channel.low_hz), self.position(channel.high_hz));
        let lowest = if self.info.real { (self.points() / 2) as f64 } else { 0.0 };
        let highest = self.points() as f64;
        // A plan's edges are rounded, so they may overstep the band's by a sliver of a bin.
        if !(low > lowest - 0.01 && high < highest + 0.01) {
            let seen = format_range(&(self.frequency_hz(lowest)..self.frequency_hz(highest)));
            return Err(Error::Setting(format!(
                "the channel {channel} is outside the band received, {seen}: check --range, --center, --rate and the units of a list"
            )));
        }
        Ok((low, high))
    }

    fn section(&self, channel: &Channel) -> Result<Section> {
        let (low, high) = self.edges(channel)?;
        let bins = (low + 1.0 - SLACK_BINS).ceil() as usize..(high + SLACK_BINS).floor() as usize;
        if bins.is_empty() {
            return Err(Error::Setting(format!(
                "the channel {channel} is too narrow for a {}-point FFT at this rate: use channels of at least {}",
                self.points(),
                format_frequency((4.0 * self.bin_hz()).ceil()),
            )));
        }
        Ok(Section { channel: channel.clone(), bins, cells: 0..0 })
    }

    /// The channels, with strips and reference cells on every bin between and around them.
    fn fill_gaps(&self, planned: &[Cell]) -> Vec<Cell> {
        let points = self.points();
        let mut next = match (self.info.real, self.info.paced) {
            (true, _) => points / 2,
            (false, true) => 0,
            // A cell that ended sooner could cost a live sensor every other frame.
            (false, false) => TURNAROUND_BINS,
        };
        let width = planned.first().map_or(0, |cell| cell.bins.len() + STRIP_BINS);
        let width = width.clamp(points / 512, points / 32).max(BINS_PER_CHANNEL as usize);
        let mut cells = Vec::new();
        for cell in planned.iter().map(Some).chain([None]) {
            let end = cell.map_or(points, |cell| cell.bins.start);
            let strips = [!cells.is_empty(), cell.is_some()].map(|on| usize::from(on) * STRIP_BINS);
            let (low, high) = (next + strips[0], end.saturating_sub(strips[1]));
            let mut add = |role, bins: Range<usize>| {
                let channel = self.around(&bins);
                cells.extend((!bins.is_empty()).then_some(Cell { role, bins, channel }));
            };
            if high < low + STRIP_BINS {
                add(Role::Strip, next..end);
            } else {
                let count = ((high - low) / width).max(1);
                let edge = |index: usize| low + (high - low) * index / count;
                add(Role::Strip, next..low);
                (0..count).for_each(|index| add(Role::Reference, edge(index)..edge(index + 1)));
                add(Role::Strip, high..end);
            }
            next = cell.map_or(points, |cell| cell.bins.end);
            cells.extend(cell.cloned());
        }
        cells
    }
}
