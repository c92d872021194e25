//! Gathers the rows of a text file into sweeps, whatever their format.

use super::cells::{is_missing, number, unpadded};
use super::clock::Stamp;
use super::fault::{Cause, Fault, shown};
use super::levels::{Description, Level, MOST_LEVELS, Sweep, level_db};
use super::lines::{Line, Lines};

/// What a line turned out to be.
pub(super) enum Row {
    /// Levels, which belong with those before unless they begin a sweep.
    Levels { begins_sweep: bool, is_hop: bool, stamp: Option<Stamp>, frames: Option<f64> },
    /// A heading that the format knows, and that may come anywhere.
    Heading,
    /// Anything else, which may come only before the levels or after them.
    Text,
}

/// A format that has its levels in rows.
pub(super) trait Format: Send {
    /// Reads a line that is neither blank nor a comment, and adds its levels.
    fn read(
        &mut self,
        line: &[u8],
        levels: &mut Vec<Level>,
        about: &mut Description,
    ) -> Result<Row, Cause>;

    /// Settles what only a whole sweep shows.
    fn finish(&mut self, _levels: &mut [Level], _about: &mut Description) -> Result<(), Cause> {
        Ok(())
    }
}

/// A cell of a row that has nothing but levels.
#[inline]
pub(super) fn level(cell: &[u8]) -> Result<f32, Cause> {
    match number(cell) {
        Some(number) => level_db(number),
        None if is_missing(cell) => Ok(f32::NAN),
        None => Err(Cause::NotALevel(shown(cell))),
    }
}

pub(super) struct Rows {
    lines: Lines,
    format: Box<dyn Format>,
    /// The lines above the first levels. Where files were joined they come again.
    titles: Vec<Vec<u8>>,
    /// The sweep whose first row has been read.
    next: Sweep,
    /// A line of text since the last levels. It is a fault if more levels follow.
    stray: Option<Fault>,
    /// The time that the last comment gave, as one does before each of rtl_power_fftw's hops.
    commented: Option<Stamp>,
    shortest: Option<Ending>,
}

impl Rows {
    pub(super) fn new(lines: Lines, format: Box<dyn Format>, titles: Vec<Vec<u8>>) -> Self {
        Self {
            lines,
            format,
            titles,
            next: Sweep::default(),
            stray: None,
            commented: None,
            shortest: None,
        }
    }

    /// Replaces `sweep` with the next, which has no levels if the file has ended.
    pub(super) fn read(&mut self, sweep: &mut Sweep, about: &mut Description) -> Result<(), Fault> {
        // The long vector stays with the caller, to be filled again.
        let (mut levels, next) =
            (std::mem::take(&mut sweep.levels), std::mem::take(&mut self.next));
        levels.clear();
        levels.extend(&next.levels);
        *sweep = Sweep { levels, ..next };
        let mut follows_comment = false;
        while let Some(Line { bytes, number, is_ended }) = self.lines.next()? {
            let row = unpadded(bytes);
            if let Some(comment) = row.strip_prefix(b"# Acquisition start:") {
                (self.commented, follows_comment) = (Stamp::find(comment), true);
            }
            if matches!(row, [] | [b'#', ..]) {
                continue;
            }
            let before = sweep.levels.len();
            let is_title = || self.titles.iter().any(|title| title == row);
            let (ending, shortest) = (Ending::of(row), self.shortest);
            let is_cut = !is_ended
                && starts_with_digit(row)
                && shortest
                    .or_else(|| Ending::before_last(row))
                    .is_some_and(|it| ending.is_cut(it));
            let read = match self.format.read(bytes, &mut sweep.levels, about) {
                Ok(Row::Levels { .. }) if is_cut => Err(Cause::CutShort),
                read => read,
            };
            let (begins_sweep, is_hop, stamp, frames) = match read {
                Ok(Row::Levels { begins_sweep, is_hop, stamp, frames }) => {
                    (begins_sweep, is_hop, stamp, frames)
                }
                Ok(Row::Heading) => continue,
                Ok(Row::Text) if is_title() => continue,
                Ok(Row::Text) if is_ended || !starts_with_digit(row) || self.stray.is_some() => {
                    self.stray.get_or_insert_with(|| Cause::NotARow(shown(row)).at(number));
                    continue;
                }
                failed => {
                    sweep.levels.truncate(before);
                    if is_title() && !matches!(failed, Err(Cause::Linear)) {
                        continue;
                    }
                    self.forgive_if_last(
                        failed.err().unwrap_or(Cause::CutShort).at(number),
                        is_ended,
                    )?;
                    about.cut_line = Some(number);
                    break;
                }
            };
            if let Some(fault) = self.stray.take() {
                return Err(fault);
            }
            self.shortest = Some(ending.least(shortest.unwrap_or(ending)));
            let stamp = stamp.or(self.commented);
            let begins_hop = std::mem::take(&mut follows_comment) || is_hop;
            if before == 0 {
                (sweep.line, sweep.stamp, sweep.frames) = (number, stamp, frames);
            } else if begins_sweep {
                self.next.levels.extend(sweep.levels.drain(before..));
                (self.next.line, self.next.stamp, self.next.frames) = (number, stamp, frames);
                self.next.hop_starts.extend(begins_hop.then_some(0));
                break;
            }
            sweep.hop_starts.extend(begins_hop.then_some(before));
            sweep.frames = sweep.frames.zip(frames).map(|(a, b)| a.min(b));
            if sweep.levels.len() > MOST_LEVELS {
                return Err(Cause::ManyLevels(MOST_LEVELS).at(number));
            }
        }
        self.format.finish(&mut sweep.levels, about).map_err(|cause| cause.at(sweep.line))
    }

    /// A writer that is stopped leaves half a line, and an editor may since have ended it.
    fn forgive_if_last(&mut self, fault: Fault, is_ended: bool) -> Result<(), Fault> {
        let is_short = match fault.cause {
            Cause::Count { found, expected } => found < expected,
            _ => matches!(fault.cause, Cause::CutShort),
        };
        if self.shortest.is_none() || is_ended && !is_short {
            return Err(fault);
        }
        while let Some(line) = self.lines.next()? {
            if !unpadded(line.bytes).is_empty() {
                return Err(fault);
            }
        }
        Ok(())
    }
}

/// Whether a row begins as one of levels does, with a date or a number.
pub(super) fn starts_with_digit(row: &[u8]) -> bool {
    row.iter().find(|byte| !b"\" \t+-".contains(byte)).is_some_and(u8::is_ascii_digit)
}

/// The look of a row's last number. Many files lack their last line's ending, so only this shows
/// that -102.5 has been cut to -10.
#[derive(Clone, Copy)]
struct Ending {
    bytes: usize,
    /// Those from its decimal mark on.
    fraction: usize,
}

impl Ending {
    fn of(row: &[u8]) -> Self {
        let is_mark = |byte: &u8| b".,".contains(byte);
        let is_part = |at: &usize| match row[*at] {
            b'-' | b'+' => {
                row[..*at].last().is_some_and(|before| before.eq_ignore_ascii_case(&b'e'))
            }
            byte => byte.is_ascii_alphanumeric() || is_mark(&byte),
        };
        let number = &row[row.len() - (0..row.len()).rev().take_while(is_part).count()..];
        let fraction = number.iter().rposition(is_mark).map_or(0, |at| number.len() - at);
        Self { bytes: number.len(), fraction }
    }

    /// In a row of many levels, that of the last but one.
    fn before_last(row: &[u8]) -> Option<Self> {
        /// No row of one level has so many signs.
        const MANY: usize = 8;
        let mut signs = row.iter().enumerate().filter(|(_, byte)| **byte == b'-').map(|(at, _)| at);
        let last = signs.next_back().filter(|_| signs.count() >= MANY)?;
        Some(Self::of(unpadded(&row[..last])))
    }

    fn least(self, other: Self) -> Self {
        Self { bytes: self.bytes.min(other.bytes), fraction: self.fraction.min(other.fraction) }
    }

    fn is_cut(self, shortest: Self) -> bool {
        self.fraction < shortest.fraction || self.fraction == 0 && self.bytes < shortest.bytes
    }
}
