//! Text that comes from users' files.

/// `text` with nothing in it that could move a cursor, break a line, reverse the rest of the line
/// or make an SVG file invalid.
pub(crate) fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    text.chars().map(visible).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_codes_never_pass() {
        assert_eq!(printable("a\x1b[2J\nb\u{202e}é"), "a\u{fffd}[2J b\u{fffd}é");
        assert_eq!(shortened("Kanäle", 6), "Kanäle");
        assert_eq!(shortened("Kanäle", 4), "Kan\u{2026}");
    }
}
