//! Tells a sweep file from a recording, and one format from another, by content alone.

use super::cells::{Delimiter, unpadded};
use super::fault::{Cause, Fault, shown};
use super::heading::Columns;
use super::hops::{self, Hops};
use super::levels::Description;
use super::lines::trimmed;
use super::points::{self, Points};
use super::rf_explorer::{self, RfExplorer};
use super::rows::Format;
use crate::text::decode;
use std::cmp::Reverse;

/// The bytes that tell text from samples.
pub(in crate::input) const HEAD_BYTES: usize = 4096;

/// The bytes in which the first levels are sought: room for an RF Explorer's longest heading.
pub(super) const SAMPLE_BYTES: usize = 1 << 20;

/// The most lines above the levels, blank ones apart, and how many more lines are tried.
const MOST_TITLES: usize = 200;
const TRIED_ROWS: usize = 20;

/// What soapy_power's binary files begin with.
const SOAPY_MAGIC: &[u8] = b"SDRFF";

/// Whether a file that begins so is for this module: text that is not JSON, as SigMF's is.
///
/// Samples that stay clear of every control code are possible, if they are offset and nearly
/// constant. But then they hold no line's end, and are not largely digits and letters.
pub(in crate::input) fn recognises(head: &[u8]) -> bool {
    let text = decode(head);
    let text = text.trim_start();
    let is_control = |c: char| c.is_ascii_control() && !c.is_ascii_whitespace();
    let plain = text.bytes().filter(u8::is_ascii_alphanumeric).count();
    let has_rows = text.contains(['\n', '\r'])
        || Delimiter::ALL.iter().any(|&it| hops::is_row(text.as_bytes(), it));
    let is_text =
        !text.contains(is_control) && 8 * plain > text.len() && (has_rows || text.starts_with('<'));
    is_text && !text.starts_with('{') || head.starts_with(SOAPY_MAGIC)
}

/// How a file is laid out.
pub(super) enum Layout {
    Sdb2,
    /// With the lines above the levels.
    Rows(Box<dyn Format>, Vec<Vec<u8>>),
}

/// One way to read the sample.
struct Trial {
    kind: Kind,
    delimiter: Delimiter,
    /// The first line with levels, and how many have them from there on.
    first: usize,
    rows: usize,
}

#[derive(Clone, Copy)]
enum Kind {
    RfExplorer,
    Hops,
    Points(Columns),
}

/// The layout under which most of the sample's first lines are rows of levels.
pub(super) fn layout(sample: &[u8]) -> Result<(Layout, Description), Fault> {
    if sample.starts_with(SOAPY_MAGIC) {
        return Err(Cause::SoapyBinary.at(1));
    }
    let lines = sample
        .split(|&byte| byte == b'\n')
        .flat_map(|line| line.strip_suffix(b"\r").unwrap_or(line).split(|&byte| byte == b'\r'));
    let lines = (1..).zip(lines.map(trimmed)).filter(|(_, line)| !unpadded(line).is_empty());
    let (numbers, lines): (Vec<u64>, Vec<_>) = lines.take(MOST_TITLES + TRIED_ROWS).unzip();
    let is_xml = lines.first().is_some_and(|line| line.trim_ascii_start().starts_with(b"<"));
    if is_xml && memchr::memmem::find(sample, b"<scan_data_source").is_some() {
        return Ok((Layout::Sdb2, Description::new("Workbench", "dBm")));
    }
    let trials = Delimiter::ALL.into_iter().filter_map(|delimiter| trial(&lines, delimiter));
    let rank = |trial: &Trial| (matches!(trial.kind, Kind::Points(_)), Reverse(trial.rows));
    let Some(Trial { kind, delimiter, first, .. }) = trials.min_by_key(rank) else {
        let line = lines.first().copied().unwrap_or_default();
        return Err(Cause::NoSweep(shown(line)).at(numbers.first().copied().unwrap_or(1)));
    };
    let (format, about): (Box<dyn Format>, _) = match kind {
        Kind::RfExplorer => {
            (Box::new(RfExplorer::new(delimiter)), Description::new("RF Explorer", "dBm"))
        }
        Kind::Hops => (Box::new(Hops::new(delimiter)), Description::new("rtl_power", "dB")),
        Kind::Points(columns) if columns.is_linear => return Err(Cause::Linear.at(numbers[first])),
        Kind::Points(columns) => {
            points::check_marks(lines[first], delimiter, &columns)
                .map_err(|cause| cause.at(numbers[first]))?;
            let format = if columns.percent.is_some() { "WSM" } else { "two columns" };
            (
                Box::new(Points::new(delimiter, columns)),
                Description::new(format, columns.level_unit.unwrap_or("dB")),
            )
        }
    };
    let titles = lines[..first].iter().map(|line| unpadded(line).to_vec());
    Ok((Layout::Rows(format, titles.collect()), about))
}

fn trial(lines: &[&[u8]], delimiter: Delimiter) -> Option<Trial> {
    let is_row = |line: &[u8], kind: &Kind| {
        // A comma is a decimal mark only in a file that has no other.
        let marks =
            line.windows(3).filter(|three| three[0].is_ascii_digit() && three[2].is_ascii_digit());
        let has = |mark: u8| marks.clone().any(|three| three[1] == mark);
        let needs_comma = matches!(delimiter, Delimiter::CommaOutsideNumbers | Delimiter::Spaces);
        let is_mixed = match kind {
            Kind::Points(_) => needs_comma && has(b'.') && has(b','),
            _ => false,
        };
        !line.starts_with(b"#")
            && !is_mixed
            && match kind {
                Kind::RfExplorer => rf_explorer::is_row(line, delimiter),
                Kind::Hops => hops::is_row(line, delimiter),
                Kind::Points(columns) => points::is_row(line, delimiter, columns),
            }
    };
    let (mut columns, mut is_rf_explorer) = (Columns::PLAIN, false);
    for (first, line) in lines.iter().enumerate().take(MOST_TITLES + 1) {
        is_rf_explorer |= rf_explorer::is_sign(line, delimiter);
        let kinds = if is_rf_explorer {
            &[Kind::RfExplorer][..]
        } else {
            &[Kind::Hops, Kind::Points(columns)]
        };
        if let Some(&kind) = kinds.iter().find(|kind| is_row(line, kind)) {
            let tried = lines[first..].iter().take(TRIED_ROWS);
            let rows = tried.filter(|line| is_row(line, &kind)).count();
            return Some(Trial { kind, delimiter, first, rows });
        }
        columns.learn(line, delimiter);
    }
    None
}
