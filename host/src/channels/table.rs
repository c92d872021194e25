//! Finds the delimiter, header and decimal mark of a channel list.

use super::columns::{Columns, Extent};
use super::number::{decimal_mark, parse_hz};
use csv::StringRecord;
use std::cmp::Reverse;

/// Commas come after the rest because they also turn up inside numbers.
pub(super) const DELIMITERS: [u8; 4] = *b"\t;|,";

/// The most rows of title and notes above the header.
const MAX_TITLE_ROWS: usize = 50;

/// A list whose layout is known.
pub(super) struct Table<'a> {
    text: &'a str,
    delimiter: u8,
    header: Option<StringRecord>,
    /// The rows before the first channel.
    preamble: usize,
    pub(super) columns: Columns,
}

impl<'a> Table<'a> {
    /// Finds the delimiter under which some row is a header or, failing that, the first row that
    /// is not a title is a channel. `has_width` says that centres alone would do.
    pub(super) fn find(text: &'a str, has_width: bool) -> Option<Self> {
        // A title such as "Frequency" reads as a header too, but names fewer columns.
        let named = |columns: &Columns| columns.frequencies().count() + columns.name.iter().count();
        let headed = DELIMITERS.into_iter().flat_map(|delimiter| Self::headed(text, delimiter));
        let best = headed.min_by_key(|table| Reverse(named(&table.columns)));
        let split = || DELIMITERS.into_iter().find_map(|delimiter| Self::bare(text, delimiter));
        let has_semicolons = text.contains(';');
        match best {
            Some(table) => Some(table),
            None if has_decimal_commas(text, has_width) => Self::one_column(text, b';'),
            None => {
                split().or_else(|| Self::one_column(text, if has_semicolons { b';' } else { b',' }))
            }
        }
    }

    fn headed(text: &'a str, delimiter: u8) -> impl Iterator<Item = Self> {
        (1..=MAX_TITLE_ROWS).zip(rows(text, delimiter)).filter_map(move |(preamble, row)| {
            let columns = Columns::from_header(&row)?;
            Some(Self { text, delimiter, header: Some(row), preamble, columns })
        })
    }

    fn bare(text: &'a str, delimiter: u8) -> Option<Self> {
        let is_title = |row: &StringRecord| {
            row[0].starts_with("# ") || row.iter().filter(|cell| !cell.is_empty()).count() == 1
        };
        let mut rows = (0..MAX_TITLE_ROWS).zip(rows(text, delimiter));
        let (preamble, row) = rows.find(|(_, row)| !is_title(row))?;
        Some(Self { text, delimiter, header: None, preamble, columns: Columns::from_data(&row)? })
    }

    /// A list of centres, one on each line, perhaps under a title.
    fn one_column(text: &'a str, delimiter: u8) -> Option<Self> {
        (0..MAX_TITLE_ROWS).zip(rows(text, delimiter)).find_map(|(preamble, row)| {
            // A row with no letter is no title, so if it is no frequency either, that is said.
            let is_title =
                row[0].contains(char::is_alphabetic) && parse_hz(&row[0], 0, Some('.')).is_err();
            let columns = Columns::CENTRES;
            (!is_title).then_some(Self { text, delimiter, header: None, preamble, columns })
        })
    }

    /// The rows that are channels.
    pub(super) fn body(&self) -> impl Iterator<Item = StringRecord> {
        let rows = rows(self.text, self.delimiter).skip(self.preamble);
        rows.filter(|row| {
            !self.is_remark(row) && !self.is_vacant(row) && Some(row) != self.header.as_ref()
        })
    }

    /// Whether a row is a comment or a spreadsheet's total. "#1" is a name, though.
    fn is_remark(&self, row: &StringRecord) -> bool {
        let is_name =
            |rest: &str| self.columns.name == Some(0) && rest.starts_with(char::is_numeric);
        let total = ["total", "totals", "sum"].iter().any(|word| row[0].eq_ignore_ascii_case(word));
        total || row[0].strip_prefix('#').is_some_and(|rest| !is_name(rest))
    }

    /// Whether a row is a radio's unused memory: a number and settings, but no frequency.
    fn is_vacant(&self, row: &StringRecord) -> bool {
        let cell = |index| row.get(index).unwrap_or_default();
        let Extent::Centred { center, .. } = self.columns.extent else { return false };
        let is_numbered = |index| cell(index).bytes().all(|byte| byte.is_ascii_digit());
        row.len() == self.columns.count
            && cell(center.index).is_empty()
            && self.columns.name.is_none_or(is_numbered)
    }

    /// The decimal mark that the list's frequencies use, if they show it.
    pub(super) fn decimal_mark(&self) -> Option<char> {
        let mut likely = None;
        for row in self.body() {
            for cell in self.columns.frequencies().filter_map(|column| row.get(column.index)) {
                if let Some(mark) = decimal_mark(cell) {
                    return Some(mark);
                }
                // Spreadsheets turn to semicolons where the comma is the decimal mark.
                if self.delimiter == b';' && cell.contains(',') {
                    likely = Some(',');
                }
            }
        }
        likely
    }

    /// The line on which a row starts. The csv crate places it at the blank lines before it.
    pub(super) fn line_of(&self, row: &StringRecord) -> usize {
        let start = row.position().map_or(0, |position| position.byte() as usize);
        let blank = self.text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        1 + blank + self.text.bytes().take(start).filter(|&byte| byte == b'\n').count()
    }
}

/// Whether every line is like `446,00625`, and is likelier one number than a low and a high.
fn has_decimal_commas(text: &str, has_width: bool) -> bool {
    let is_whole = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_title = |line: &&str| !line.starts_with(|c: char| c.is_ascii_digit());
    let mut could_be_edges = true;
    for line in text.lines().map(str::trim).filter(|line| !is_title(line)) {
        let (low, high) = line.split_once(',').unwrap_or((line, "0"));
        // Megahertz have at most four digits before the mark.
        if !is_whole(low) || !is_whole(high) || low.len() > 4 {
            return false;
        }
        could_be_edges &= !high.starts_with('0') && (low.len(), low) < (high.len(), high);
    }
    text.lines().any(|line| !is_title(&line)) && (has_width || !could_be_edges)
}

/// The rows that are not blank.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    // Valid text in rows of any length leaves nothing that can fail.
    reader.into_records().flatten().filter(|row| row.iter().any(|cell| !cell.is_empty()))
}
