//! Text that comes from users' files.

use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The largest text file that is read.
pub(crate) const MAX_FILE_BYTES: u64 = 64 << 20;

/// Reads a text file in whatever encoding it was saved.
pub(crate) fn read(path: &Path) -> Result<String> {
    Ok(decode(&read_bytes(path)?))
}

/// Reads a text file without decoding it.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let name = shown_path(path);
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(Error::io(format!("cannot read {name}")))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(Error::Input(format!("{name} is over {limit} MB: is it the right file?")));
    }
    Ok(bytes)
}

/// UTF-8 or UTF-16, marked or not, or else `None` for some code page.
pub(crate) fn unicode_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |lane| bytes.iter().skip(lane).step_by(2).filter(|&&byte| byte == 0).count();
    // A stray byte should not garble the rest of a UTF-8 file.
    let (accents, faults) = bytes.utf8_chunks().fold((0, 0), |(accents, faults), chunk| {
        let more = chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        (accents + more, faults + chunk.invalid().len())
    });
    match Encoding::for_bom(bytes) {
        Some((marked, _)) => Some(marked),
        None if zeros(1) > bytes.len() / 4 => Some(UTF_16LE),
        None if zeros(0) > bytes.len() / 4 => Some(UTF_16BE),
        None => (accents >= 3 * faults).then_some(UTF_8),
    }
}

/// Decodes text. A code page is taken as Windows-1252, which can misspell a name but never changes
/// a number.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let text = unicode_encoding(bytes).unwrap_or(WINDOWS_1252).decode(bytes).0;
    // DOS ends a file with Ctrl-Z, and a file saved twice may have two marks.
    text.trim_matches(['\u{feff}', '\x1a', '\0']).to_owned()
}

/// `text` with nothing in it that could move a cursor, break a line, reverse the rest of the line
/// or make an SVG file invalid.
pub fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    text.chars().map(visible).collect()
}

/// A path as a message shows it.
pub(crate) fn shown_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// [`printable`] text of at most `limit` characters.
pub(crate) fn shortened(text: &str, limit: usize) -> String {
    let mut starts = text.char_indices().map(|(start, _)| start).skip(limit.saturating_sub(1));
    match (starts.next(), starts.next()) {
        (Some(cut), Some(_)) => printable(&text[..cut]) + "\u{2026}",
        _ => printable(text),
    }
}

/// A value as an error message shows it.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// What a spreadsheet takes for the start of a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// Text as a cell of a CSV file, which no spreadsheet runs as a formula.
pub(crate) fn as_cell(text: &str) -> String {
    let text = printable(text);
    let is_formula = text.trim_start().trim_start_matches('\'').starts_with(FORMULA_STARTS);
    if is_formula { format!("'{}", text.trim_start()) } else { text }
}

/// The inverse of [`as_cell`].
pub(crate) fn from_cell(cell: &str) -> &str {
    let is_formula = |text: &&str| text.trim_start_matches('\'').starts_with(FORMULA_STARTS);
    cell.strip_prefix('\'').filter(is_formula).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_reads_the_same() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(order).collect()
        };
        for bytes in [
            "\u{feff}Bühne,1".into(),
            b"B\xfchne,1".to_vec(),
            utf16("\u{feff}Bühne,1", u16::to_be_bytes),
            utf16("Bühne,1", u16::to_le_bytes),
            utf16("Bühne,1", u16::to_be_bytes),
        ] {
            assert_eq!(decode(&bytes), "Bühne,1");
        }
        assert_eq!(decode(&["äöü".as_bytes(), b"\xff"].concat()), "äöü\u{fffd}");
    }

    #[test]
    fn control_codes_never_pass() {
        assert_eq!(printable("a\x1b[2J\nb\u{202e}é"), "a\u{fffd}[2J b\u{fffd}é");
        assert_eq!(shortened("Kanäle", 6), "Kanäle");
        assert_eq!(shortened("Kanäle", 4), "Kan\u{2026}");
    }
}
