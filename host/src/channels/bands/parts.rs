//! The rasters, single channels and tuning ranges that a preset is made of.

use super::hertz::Hertz;
use super::naming::Pattern;
use crate::channels::channel::Channel;
use crate::text::printable;
use crate::units::{FrequencyScale, MAX_FREQUENCY_HZ};
use serde::Deserialize;
use std::ops::Range;

/// A count of steps within this of a whole number is whole, but for rounding.
const ROUNDING: f64 = 1e-6;

/// Channels at equal distances.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Raster {
    first: Hertz,
    step: Hertz,
    count: u32,
    width: Option<Hertz>,
    name: Option<Pattern>,
    first_number: Option<i32>,
    number_step: Option<i32>,
}

/// One channel.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Single {
    #[serde(alias = "centre")]
    center: Hertz,
    width: Hertz,
    name: Option<Pattern>,
}

/// A range within which a transmitter can be set to any multiple of a step.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TuningRange {
    low: Hertz,
    high: Hertz,
    step: Hertz,
    width: Hertz,
    name: Option<Pattern>,
    first_number: Option<i32>,
    number_every: Option<Hertz>,
}

/// Any of the three.
#[derive(Clone, Debug)]
pub(super) struct Part {
    extent: Extent,
    step_hz: f64,
    width_hz: f64,
    name: Option<Pattern>,
    first_number: i64,
    numbering: Numbering,
}

#[derive(Clone, Debug)]
enum Extent {
    Counted { first_hz: f64, count: u32 },
    Within(Range<f64>),
}

#[derive(Clone, Copy, Debug)]
enum Numbering {
    /// Each channel's number is this much more than the last.
    Counting(i64),
    /// A channel has the number of the block that it is in, such as a TV channel.
    Blocks { from_hz: f64, width_hz: f64 },
}

impl From<Raster> for Part {
    fn from(raster: Raster) -> Self {
        Self {
            extent: Extent::Counted { first_hz: raster.first.0, count: raster.count },
            step_hz: raster.step.0,
            width_hz: raster.width.unwrap_or(raster.step).0,
            name: raster.name,
            first_number: raster.first_number.unwrap_or(1).into(),
            numbering: Numbering::Counting(raster.number_step.unwrap_or(1).into()),
        }
    }
}

impl From<Single> for Part {
    fn from(Single { center: first, width: step, name }: Single) -> Self {
        let (width, first_number, number_step) = (None, None, None);
        Raster { first, step, count: 1, width, name, first_number, number_step }.into()
    }
}

impl From<TuningRange> for Part {
    fn from(range: TuningRange) -> Self {
        let blocks = |Hertz(width_hz)| Numbering::Blocks { from_hz: range.low.0, width_hz };
        Self {
            extent: Extent::Within(range.low.0..range.high.0),
            step_hz: range.step.0,
            width_hz: range.width.0,
            name: range.name,
            first_number: range.first_number.unwrap_or(1).into(),
            numbering: range.number_every.map_or(Numbering::Counting(1), blocks),
        }
    }
}

impl Part {
    pub(super) fn is_tuning_range(&self) -> bool {
        matches!(self.extent, Extent::Within(_))
    }

    /// What is wrong with it as its file gives it, and the cure.
    pub(super) fn fault(&self) -> Option<&'static str> {
        let grid = self.grid(None, None);
        let is_counted = matches!(self.numbering, Numbering::Counting(_));
        match self.is_tuning_range() {
            true if grid.count == 0.0 => {
                Some("no channel fits in this range: check `low`, `high`, `step` and `width`")
            }
            // Counted numbers would change with the step.
            true if is_counted && self.name.as_ref().is_some_and(Pattern::has_number) => {
                Some("a range whose name has {number} needs `number_every`, such as \"8 MHz\"")
            }
            false if grid.count == 0.0 => Some("this raster has no channel: raise `count`"),
            false if grid.first_hz < grid.width_hz / 2.0 => {
                Some("this channel reaches below 0 Hz: check the units of its centre and width")
            }
            false if grid.last_hz() > MAX_FREQUENCY_HZ => {
                Some("this raster runs past any radio: check the unit of `step`")
            }
            _ => None,
        }
    }

    /// Where its channels are, with the user's width and step if there are any.
    pub(super) fn grid(&self, width_hz: Option<f64>, step_hz: Option<f64>) -> Grid<'_> {
        let width_hz = width_hz.unwrap_or(self.width_hz);
        let (first_hz, step_hz, count) = match &self.extent {
            &Extent::Counted { first_hz, count } => (first_hz, self.step_hz, count.into()),
            Extent::Within(range_hz) => {
                // The first centre can be dialled whatever the user's step.
                let steps = (range_hz.start + width_hz / 2.0) / self.step_hz;
                let first_hz = (steps - ROUNDING).ceil() * self.step_hz;
                let step_hz = step_hz.unwrap_or(self.step_hz);
                let more = (range_hz.end - width_hz / 2.0 - first_hz) / step_hz;
                (first_hz, step_hz, ((more + ROUNDING).floor() + 1.0).max(0.0))
            }
        };
        Grid { part: self, first_hz, step_hz, width_hz, count }
    }

    /// The number of the channel at `index`, or the first and last if it is in several blocks.
    fn number(&self, index: usize, channel: &Channel) -> String {
        match self.numbering {
            Numbering::Counting(step) => (self.first_number + index as i64 * step).to_string(),
            Numbering::Blocks { from_hz, width_hz } => {
                let number = |hz: f64, inward: f64| {
                    let block = ((hz - from_hz) / width_hz + inward * ROUNDING).floor();
                    self.first_number.saturating_add(block as i64)
                };
                match (number(channel.low_hz, 1.0), number(channel.high_hz, -1.0)) {
                    (first, last) if first < last => format!("{first}-{last}"),
                    (only, _) => only.to_string(),
                }
            }
        }
    }
}

/// A part's channels, which can be counted before they are made.
pub(super) struct Grid<'a> {
    part: &'a Part,
    first_hz: f64,
    step_hz: f64,
    width_hz: f64,
    pub(super) count: f64,
}

impl Grid<'_> {
    fn last_hz(&self) -> f64 {
        self.first_hz + (self.count - 1.0) * self.step_hz
    }

    pub(super) fn channels(&self) -> impl Iterator<Item = Channel> {
        let (count, half_hz) = (self.count as usize, self.width_hz / 2.0);
        let center_hz = |index: usize| self.first_hz + index as f64 * self.step_hz;
        // Two neighbours need as many decimals as all do.
        let scale = FrequencyScale::fitting((0..count.min(2)).map(center_hz));
        (0..count).map(move |index| {
            let center_hz = center_hz(index);
            let mut channel = Channel::new(center_hz - half_hz..center_hz + half_hz);
            channel.name = self.part.name.as_ref().map(|pattern| {
                let number = self.part.number(index, &channel);
                printable(&pattern.fill(&number, &scale.number(center_hz), center_hz))
            });
            channel
        })
    }
}
