//! rtl_power's format, which hackrf_sweep and soapy_power share. Each row is one hop of the tuner:
//! date, time, low Hz, high Hz, step Hz, samples, levels.

use super::cells::{Cells, Delimiter, number, unpadded};
use super::clock::Stamp;
use super::fault::Cause;
use super::levels::{Description, Level, MOST_HZ, MOST_LEVELS};
use super::rows::{Format, Row, level, starts_with_digit};
use std::collections::HashSet;

/// The time is among so many cells at the start of a row.
const TIME_CELLS: usize = 3;

/// When it crops a hop, rtl_power writes up to this many levels more than its range holds.
const MOST_CROP_LEVELS: f64 = 2.0;

/// rtl_power works out its last level twice, in ways that may round to the next hundredth.
const SAME_DB: f32 = 0.011;

/// From this step up rtl_power makes no FFT, and its one level is that of the whole hop.
const WHOLE_HOP_HZ: f32 = 1e6;

/// hackrf_sweep's sample rate, and the part of it in each row.
const HACKRF_RATE_HZ: f64 = 20e6;
const HACKRF_ROW_HZ: f64 = 5e6;

/// The start of a row.
struct Hop<'a> {
    /// The date and the time.
    when: &'a [u8],
    has_microseconds: bool,
    low_hz: f64,
    high_hz: f64,
    step_hz: f64,
    samples: f64,
    levels: Cells<'a>,
}

impl<'a> Hop<'a> {
    fn of(row: &'a [u8], delimiter: Delimiter) -> Option<Self> {
        let mut cells = delimiter.cells(unpadded(row));
        let time = cells.by_ref().take(TIME_CELLS).find(|cell| cell.contains(&b':'))?;
        let when = &row[..unpadded(row).len() - cells.rest().len()];
        let seconds = time.rsplit(|&byte| byte == b':').next()?;
        let has_microseconds = seconds.iter().any(|byte| b".,".contains(byte));
        let mut next = || number(cells.next()?);
        let (low_hz, high_hz, step_hz, samples) = (next()?, next()?, next()?, next()?);
        Some(Self { when, has_microseconds, low_hz, high_hz, step_hz, samples, levels: cells })
    }

    fn span_hz(&self) -> f64 {
        self.high_hz - self.low_hz
    }

    fn is_range(&self) -> bool {
        self.low_hz.abs().max(self.high_hz.abs()) <= MOST_HZ
            && self.step_hz > 0.0
            && (0.5..=MOST_LEVELS as f64).contains(&(self.span_hz() / self.step_hz))
    }

    /// Whether so many levels fill the range, given that its ends and its step were rounded. Early
    /// versions of rtl_power, which did not crop, gave the step in whole hertz.
    fn is_filled_by(&self, count: usize) -> bool {
        let rounding_hz =
            if count.is_power_of_two() && self.step_hz.fract() == 0.0 { 1.0 } else { 0.005 };
        let slack_hz = rounding_hz * count as f64 + 2.0_f64.min(self.step_hz / 2.0);
        count > 0 && (self.span_hz() - self.step_hz * count as f64).abs() <= slack_hz
    }

    fn is_hackrf(&self) -> bool {
        let has_its_rate = (self.samples * self.step_hz / HACKRF_RATE_HZ - 1.0).abs() < 1e-3;
        self.has_microseconds || has_its_rate && self.span_hz() == HACKRF_ROW_HZ
    }
}

/// Whether a line begins as a hop does.
pub(super) fn is_row(row: &[u8], delimiter: Delimiter) -> bool {
    Hop::of(row, delimiter).is_some_and(|hop| hop.is_range() && !hop.levels.rest().is_empty())
}

pub(super) struct Hops {
    delimiter: Delimiter,
    /// The low ends of this sweep's hops. They come in any order, so a sweep ends when one comes again.
    seen: HashSet<u64>,
    /// Whether each row so far has been a single level of rtl_power's.
    are_single: bool,
}

impl Hops {
    pub(super) fn new(delimiter: Delimiter) -> Self {
        Self { delimiter, seen: HashSet::new(), are_single: true }
    }
}

impl Format for Hops {
    fn read(
        &mut self,
        line: &[u8],
        levels: &mut Vec<Level>,
        about: &mut Description,
    ) -> Result<Row, Cause> {
        let Some(hop) = Hop::of(line, self.delimiter) else {
            // A row has six cells before its levels, and the line may be a title with a date in it.
            let is_stub =
                starts_with_digit(line) && self.delimiter.cells(unpadded(line)).nth(5).is_none();
            return if is_stub { Err(Cause::CutShort) } else { Ok(Row::Text) };
        };
        if !hop.is_range() {
            return Err(Cause::NoRange);
        }
        let start = levels.len();
        for cell in hop.levels.clone().take(MOST_LEVELS) {
            levels.push(Level { center_hz: 0.0, width_hz: 0.0, db: level(cell)? });
        }
        let (found, expected) = (levels.len() - start, (hop.span_hz() / hop.step_hz).round());
        let ends_twice = matches!(&levels[start..], [.., a, b] if (a.db - b.db).abs() <= SAME_DB || a.db.is_nan() && b.db.is_nan());
        let is_repeated = ends_twice && (hop.is_filled_by(found - 1) || found as f64 > expected);
        let count = found - usize::from(is_repeated);
        let (step_hz, extra) = match count as f64 - expected {
            _ if hop.is_filled_by(count) => (hop.span_hz() / count as f64, 0.0),
            extra @ 0.0..=MOST_CROP_LEVELS => (hop.step_hz, extra),
            _ => return Err(Cause::Count { found, expected: expected as usize }),
        };
        let (format, first, frames) = match is_repeated {
            // What cropping leaves over lies half at each end.
            true => ("rtl_power", -extra / 2.0, Some(hop.samples).filter(|&it| it >= 1.0)),
            false if hop.is_hackrf() => ("hackrf_sweep", 0.5, Some(1.0)),
            // Its samples are not frames, and the row does not give the FFT's size.
            false => ("soapy_power", 0.0, None),
        };
        levels.truncate(start + count);
        for (level, index) in levels[start..].iter_mut().zip(0..) {
            level.center_hz = hop.low_hz + (first + f64::from(index)) * step_hz;
            level.width_hz = step_hz as f32;
        }
        if self.seen.is_empty() {
            about.format = format;
        }
        self.are_single &= is_repeated && count == 1;
        let begins_sweep = self.seen.is_empty() || self.seen.contains(&hop.low_hz.to_bits());
        if begins_sweep {
            self.seen.clear();
        }
        self.seen.insert(hop.low_hz.to_bits());
        let stamp = begins_sweep.then(|| Stamp::find(hop.when)).flatten();
        // A row of hackrf_sweep's is a quarter of a hop, from the flat part of it.
        Ok(Row::Levels { begins_sweep, is_hop: is_repeated || !hop.is_hackrf(), stamp, frames })
    }

    /// Our own export has rows of one level too, centred on their low ends. But those never adjoin.
    fn finish(&mut self, levels: &mut [Level], _: &mut Description) -> Result<(), Cause> {
        if let [a, b, ..] = *levels
            && self.are_single
            && a.width_hz >= WHOLE_HOP_HZ
            && a.width_hz == b.width_hz
            && (b.center_hz - a.center_hz - f64::from(a.width_hz)).abs() <= 2.0
        {
            levels.iter_mut().for_each(|level| level.center_hz += f64::from(level.width_hz) / 2.0);
        }
        Ok(())
    }
}
