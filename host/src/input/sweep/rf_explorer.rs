//! An RF Explorer's many sweeps: a title, lines that give the start, the step and the count, a
//! heading with every frequency, and then a row for each sweep. Early versions have no heading.

use super::cells::{Delimiter, leading_number, number, unpadded};
use super::clock::Stamp;
use super::fault::{Cause, shown};
use super::heading::unit_hz;
use super::levels::{Description, Level, MOST_HZ, MOST_LEVELS, set_widths};
use super::rows::{Format, Row, level, starts_with_digit};

const TITLE: &[u8] = b"RF Explorer CSV data file";

/// The cells before the levels, in a file that has a heading.
const LABELS: [&[u8]; 4] = [b"Sweep", b"Date", b"Time", b"Milliseconds"];

/// Whether a line shows the file to be of this kind.
pub(super) fn is_sign(line: &[u8], delimiter: Delimiter) -> bool {
    line.strip_prefix(b"\"").unwrap_or(line).starts_with(TITLE) || is_heading(line, delimiter)
}

fn is_heading(line: &[u8], delimiter: Delimiter) -> bool {
    delimiter.cells(line).take(LABELS.len()).eq(LABELS)
}

/// Whether a line begins as a sweep does.
pub(super) fn is_row(line: &[u8], delimiter: Delimiter) -> bool {
    /// Enough levels to tell one delimiter from another.
    const TRIED: usize = 8;
    let mut cells = split(line, delimiter).1.take(TRIED).peekable();
    starts_with_digit(line) && cells.peek().is_some() && cells.all(|cell| number(cell).is_some())
}

/// A row's time, and its levels. They follow the milliseconds or, with no time, the sweep's number.
fn split(line: &[u8], delimiter: Delimiter) -> (Option<Stamp>, impl Iterator<Item = &[u8]>) {
    let line = unpadded(line);
    let mut cells = delimiter.cells(line);
    let time = cells.clone().take(LABELS.len() - 1).position(|cell| cell.contains(&b':'));
    cells.nth(time.unwrap_or(0));
    let stamp = Stamp::find(&line[..line.len() - cells.rest().len()]);
    (stamp, cells.skip(time.is_some().into()))
}

pub(super) struct RfExplorer {
    delimiter: Delimiter,
    start_hz: Option<f64>,
    step_hz: Option<f64>,
    count: Option<usize>,
    /// A sweep with only its frequencies.
    blank: Vec<Level>,
}

impl RfExplorer {
    pub(super) fn new(delimiter: Delimiter) -> Self {
        Self { delimiter, start_hz: None, step_hz: None, count: None, blank: Vec::new() }
    }

    /// Takes in a line such as `Start Frequency: 470MHZ`. Returns whether it was one.
    fn learn(&mut self, line: &[u8]) -> bool {
        let line = String::from_utf8_lossy(unpadded(line)).replace('"', "");
        let Some((name, value)) = line.split_once(':') else { return false };
        let value = leading_number(value.trim().as_bytes());
        let hz = value
            .and_then(|(number, unit)| Some(number * unit_hz(str::from_utf8(unit).ok()?.trim())?));
        match name {
            "Start Frequency" => self.start_hz = hz,
            "Step Frequency" => self.step_hz = hz,
            "Steps per entry" | "Data points per entry" => {
                self.count = value.map(|(count, _)| count as usize)
            }
            _ => return name == "Total data entries" || name.as_bytes() == TITLE,
        }
        self.blank.clear();
        true
    }

    fn set_frequencies(&mut self, centers_hz: impl Iterator<Item = f64>) {
        let level = |center_hz| Level { center_hz, width_hz: 0.0, db: f32::NAN };
        self.blank = centers_hz.take(MOST_LEVELS + 1).map(level).collect();
        set_widths(&mut self.blank);
        if self
            .blank
            .iter()
            .any(|level| level.center_hz.abs() > MOST_HZ || level.center_hz.is_nan())
        {
            self.blank.clear();
        }
    }
}

impl Format for RfExplorer {
    fn read(
        &mut self,
        line: &[u8],
        levels: &mut Vec<Level>,
        _: &mut Description,
    ) -> Result<Row, Cause> {
        if is_heading(line, self.delimiter) {
            let cells = self.delimiter.cells(unpadded(line)).skip(LABELS.len());
            // Where the comma is the decimal mark too, the heading is one long cell, and of no use.
            if cells.clone().all(|cell| number(cell).is_some()) {
                self.set_frequencies(cells.filter_map(number).map(|mhz| mhz * 1e6));
            } else if self.start_hz.is_none() {
                return Err(Cause::NotAFrequency(shown(line)));
            }
            return Ok(Row::Heading);
        }
        if !starts_with_digit(line) {
            return Ok(if self.learn(line) { Row::Heading } else { Row::Text });
        }
        let (stamp, cells) = split(line, self.delimiter);
        let dbs = cells.take(MOST_LEVELS + 1).map(level).collect::<Result<Vec<_>, _>>()?;
        if self.blank.is_empty()
            && let (Some(start_hz), Some(step_hz)) = (self.start_hz, self.step_hz)
        {
            // Some versions count the steps, which are one fewer than the levels.
            let count = self.count.filter(|&count| dbs.len().checked_sub(1) != Some(count));
            let count = count.unwrap_or(dbs.len());
            self.set_frequencies((0..count).map(|index| start_hz + index as f64 * step_hz));
        }
        match (dbs.len(), self.blank.len()) {
            (_, 0) => return Err(Cause::NoFrequencies),
            (found, expected) if found != expected => return Err(Cause::Count { found, expected }),
            _ => {
                levels.extend(self.blank.iter().zip(dbs).map(|(&blank, db)| Level { db, ..blank }))
            }
        }
        Ok(Row::Levels { begins_sweep: true, is_hop: false, stamp, frames: None })
    }
}
