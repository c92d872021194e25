//! Columns and wrapped notes, for a terminal.

use crate::text::printable;
use crate::units::FrequencyScale;
use std::fmt::{self, Formatter};
use unicode_width::UnicodeWidthStr;

/// The column at which notes are wrapped.
const LINE_WIDTH: usize = 100;
/// The room for a note's label.
const LABEL_WIDTH: usize = 9;

/// What stands between columns, and between those of a table that would be wider than the notes.
const GAP: &str = "   ";
const TIGHT_GAP: &str = "  ";

/// A heading and its cells. An empty cell shows as a dash.
pub(super) struct Column {
    heading: String,
    cells: Vec<Option<String>>,
    right_aligned: bool,
}

impl Column {
    pub(super) fn left<Row>(
        heading: &str,
        rows: &[Row],
        cell: impl Fn(&Row) -> Option<String>,
    ) -> Self {
        let cells = rows.iter().map(cell).collect();
        Self { heading: heading.to_owned(), cells, right_aligned: false }
    }

    pub(super) fn right<Row>(
        heading: &str,
        rows: &[Row],
        cell: impl Fn(&Row) -> Option<String>,
    ) -> Self {
        Self { right_aligned: true, ..Self::left(heading, rows, cell) }
    }

    /// Frequencies in one unit, which the heading gives.
    pub(super) fn frequencies<Row>(
        heading: &str,
        rows: &[Row],
        hz: impl Fn(&Row) -> Option<f64> + Clone,
    ) -> Self {
        let scale = FrequencyScale::fitting(rows.iter().filter_map(hz.clone()));
        Self::right(&format!("{heading}, {}", scale.unit), rows, |row| Some(scale.number(hz(row)?)))
    }

    /// The heading and the cells, all of one width.
    fn lines(&self) -> Vec<String> {
        let cells = self.cells.iter().map(|cell| cell.as_deref().unwrap_or("-"));
        let texts = std::iter::once(self.heading.as_str()).chain(cells);
        let width = texts.clone().map(str::width).max().unwrap_or(0);
        let pad = |text: &str| {
            let padding = " ".repeat(width - text.width());
            if self.right_aligned { padding + text } else { text.to_owned() + &padding }
        };
        texts.map(pad).collect()
    }
}

/// Writes the columns that have anything in them.
pub(super) fn write_columns(f: &mut Formatter<'_>, mut columns: Vec<Column>) -> fmt::Result {
    columns.retain(|column| column.cells.iter().any(Option::is_some));
    let columns: Vec<_> = columns.iter().map(Column::lines).collect();
    let width: usize = columns.iter().map(|lines| GAP.len() + lines[0].width()).sum();
    let gap = if width > LINE_WIDTH { TIGHT_GAP } else { GAP };
    (0..columns.first().map_or(0, Vec::len)).try_for_each(|row| {
        let cells: Vec<_> = columns.iter().map(|lines| lines[row].as_str()).collect();
        writeln!(f, "  {}", cells.join(gap).trim_end())
    })
}

/// Starts a new line with `label`, and wraps `text` beside it.
pub(super) fn write_note(f: &mut Formatter<'_>, label: &str, text: &str) -> fmt::Result {
    let indent = LABEL_WIDTH - 1;
    write!(f, "\n{label:indent$}")?;
    let mut column = indent;
    for word in printable(text).split_whitespace() {
        if column > indent && column + 1 + word.width() > LINE_WIDTH {
            write!(f, "\n{:indent$}", "")?;
            column = indent;
        }
        write!(f, " {word}")?;
        column += 1 + word.width();
    }
    Ok(())
}
