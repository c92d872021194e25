//! The axis of frequency. It may be broken, to leave out what a sweep did not measure.

use crate::chart::{self, Area, Drawn};
use crate::report::Finding;
use crate::units::FrequencyScale;
use plotters::style::TextStyle;
use plotters::style::text_anchor::HPos;
use std::ops::Range;

/// The width of the picture.
pub(super) const WIDTH: u32 = 1100;
/// The edges of every panel's plotting area.
pub(super) const LEFT: i32 = 76;
pub(super) const RIGHT: i32 = WIDTH as i32 - 56;

/// The pixels of a break in the axis, and the most of its length that all the breaks may take.
const BREAK: f64 = 6.0;
const BREAKS_SHARE: f64 = 0.15;

/// The least pixels between round ticks, and between the labels of any two.
const TICK_PITCH: f64 = 70.0;
const LABEL_GAP: i32 = 8;

/// Text of the size of a label, hung from one of its sides.
pub(super) fn label(side: HPos) -> TextStyle<'static> {
    chart::anchored(chart::font(15), side)
}

/// An unbroken part of the axis.
struct Piece {
    range_hz: Range<f64>,
    /// Where it starts, in pixels.
    left: f64,
}

pub(super) struct Axis {
    /// In ascending order. There is at least one.
    pieces: Vec<Piece>,
    pixels_per_hz: f64,
    ticks_hz: Vec<f64>,
    scale: FrequencyScale,
}

impl Axis {
    /// An axis of some ranges, which ascend and do not overlap, with a break between each two.
    pub(super) fn new(ranges_hz: impl IntoIterator<Item = Range<f64>>) -> Self {
        let mut ranges_hz = Vec::from_iter(ranges_hz.into_iter().filter(|it| !it.is_empty()));
        ranges_hz.extend(ranges_hz.is_empty().then_some(0.0..1.0));
        let (length, breaks) = (f64::from(RIGHT - LEFT), (ranges_hz.len() - 1) as f64);
        let break_width = BREAK.min(BREAKS_SHARE * length / breaks);
        let total_hz: f64 = ranges_hz.iter().map(|it| it.end - it.start).sum();
        let pixels_per_hz = (length - breaks * break_width) / total_hz;
        let pieces = ranges_hz.into_iter().scan(f64::from(LEFT), |next, range_hz| {
            let left = *next;
            *next += (range_hz.end - range_hz.start) * pixels_per_hz + break_width;
            Some(Piece { range_hz, left })
        });
        let (pieces, scale) = (pieces.collect(), FrequencyScale::fitting([].into_iter()));
        let mut axis = Self { pieces, pixels_per_hz, ticks_hz: Vec::new(), scale };
        axis.place_ticks();
        axis
    }

    /// Marks round frequencies, roundest first, as far as their labels do not collide. A piece that is
    /// too short to hold one gets its roundest.
    fn place_ticks(&mut self) {
        let step_hz = round_steps(TICK_PITCH / self.pixels_per_hz).next().unwrap_or(1.0);
        let multiples = |range_hz: &Range<f64>, step_hz: f64| {
            let steps =
                (range_hz.start / step_hz).ceil() as i64..=(range_hz.end / step_hz).floor() as i64;
            steps.map(move |step| step as f64 * step_hz)
        };
        let mut candidates_hz = Vec::new();
        for Piece { range_hz, .. } in &self.pieces {
            let steps_hz = round_steps((range_hz.end - range_hz.start) / 3.0);
            let finer_hz = Vec::from_iter(steps_hz.take_while(|&hz| hz < step_hz));
            let mut steps_hz = [step_hz].into_iter().chain(finer_hz.into_iter().rev());
            let roundest_hz = steps_hz.find(|&hz| multiples(range_hz, hz).next().is_some());
            candidates_hz.extend(roundest_hz.into_iter().flat_map(|hz| multiples(range_hz, hz)));
        }
        self.scale = FrequencyScale::fitting(candidates_hz.iter().copied());
        let ends_hz = candidates_hz.first().into_iter().chain(candidates_hz.last());
        let width = |&hz: &f64| chart::text_width(&self.scale.number(hz), &label(HPos::Center));
        let pitch = ends_hz.map(width).max().unwrap_or(0) + LABEL_GAP;
        candidates_hz.dedup_by(|hz, kept_hz| self.x(*hz) - self.x(*kept_hz) < pitch);
        self.ticks_hz = candidates_hz;
    }

    /// The pixel and the label of each tick.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (i32, String)> {
        self.ticks_hz.iter().map(|&hz| (self.x(hz), self.scale.number(hz)))
    }

    /// The pixels at the two ends of each piece.
    pub(super) fn pieces(&self) -> impl Iterator<Item = (i32, i32)> {
        self.pieces.iter().map(|it| (self.x(it.range_hz.start), self.x(it.range_hz.end)))
    }

    /// The last piece that starts at or under a frequency, or else the first.
    fn piece(&self, hz: f64) -> &Piece {
        &self.pieces[self.pieces.partition_point(|it| it.range_hz.start <= hz).saturating_sub(1)]
    }

    /// Those of some channels that are on the axis.
    pub(super) fn shown<'a>(&self, findings: &'a [Finding]) -> Vec<&'a Finding> {
        let is_shown = |Finding { channel, .. }: &&Finding| {
            channel.lies_within(&self.piece(channel.center_hz()).range_hz)
        };
        findings.iter().filter(is_shown).collect()
    }

    /// Whether a frequency is on the axis.
    pub(super) fn shows(&self, hz: f64) -> bool {
        self.piece(hz).range_hz.contains(&hz)
    }

    /// The pixel of a frequency. One that is not on the axis is put at the end of a piece.
    pub(super) fn x(&self, hz: f64) -> i32 {
        let Piece { range_hz, left } = self.piece(hz);
        let along_hz = hz.clamp(range_hz.start, range_hz.end) - range_hz.start;
        (left + along_hz * self.pixels_per_hz).round() as i32
    }

    /// The columns of pixels that a range covers: at least one, if it is on the axis.
    pub(super) fn columns(&self, range_hz: &Range<f64>) -> Range<i32> {
        let piece_hz = &self.piece(range_hz.end).range_hz;
        let (left, right) = (self.x(range_hz.start.max(piece_hz.start)), self.x(range_hz.end));
        let is_shown = range_hz.end > piece_hz.start && range_hz.start < piece_hz.end;
        left..if is_shown { right.max(left + 1) } else { left }
    }

    /// The pixels of a bar: at least one, and short of its neighbour if there is room.
    pub(super) fn bar(&self, low_hz: f64, high_hz: f64) -> (i32, i32) {
        let (left, right) = (self.x(low_hz), self.x(high_hz));
        let is_roomy = (high_hz - low_hz) * self.pixels_per_hz > 4.0;
        (left, (right - i32::from(is_roomy)).max(left + 1))
    }

    pub(super) fn unit(&self) -> &'static str {
        self.scale.unit
    }

    pub(super) fn draw_caption(&self, area: &Area<'_>) -> Drawn {
        let breaks = match self.pieces.len() {
            1 => "",
            _ => ". The axis is broken where nothing was measured",
        };
        let caption = format!("Frequency, {}{breaks}", self.unit());
        area.draw_text(&caption, &label(HPos::Center), ((LEFT + RIGHT) / 2, 10))
    }
}

/// The numbers 1, 2, 5, 10 and so on, and their tenths, from `least` upward.
fn round_steps(least: f64) -> impl Iterator<Item = f64> {
    let powers = least.log10().floor() as i32..f64::MAX_10_EXP;
    let steps = powers.flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10_f64.powi(power)));
    steps.filter(move |&step| step >= least)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<String> {
        axis.ticks().map(|(_, text)| text).collect()
    }

    #[test]
    fn a_broken_axis_is_filled_by_its_pieces_and_each_has_a_tick() {
        let axis = Axis::new([470e6..490e6, 600.3e6..603.3e6, 662e6..672e6]);
        let pieces = Vec::from_iter(axis.pieces());
        assert_eq!((pieces[0].0, pieces[2].1), (LEFT, RIGHT));
        assert!(pieces.windows(2).all(|pair| pair[1].0 - pair[0].1 == BREAK as i32));
        assert_eq!(labels(&axis), ["470", "475", "480", "485", "490", "602", "665", "670"]);
        assert!(axis.shows(601e6) && !axis.shows(550e6));
        assert!(axis.columns(&(550e6..551e6)).is_empty());
    }

    #[test]
    fn long_labels_of_narrow_channels_do_not_collide() {
        let axis = Axis::new(std::iter::once(10_489_550_000.0..10_489_550_130.0));
        let ticks = Vec::from_iter(axis.ticks());
        let width = chart::text_width(&ticks[0].1, &label(HPos::Center));
        assert!(
            ticks.len() > 4 && ticks.windows(2).all(|it| it[1].0 - it[0].0 > width),
            "{ticks:?}"
        );
    }
}
