//! The cells of a row and the numbers in them, in any locale.

/// How a file divides its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// A comma, unless it lies between two digits. Writers that take their decimal mark from the
    /// computer, and not their delimiter, give `470,025,-99,5`.
    CommaOutsideNumbers,
    Spaces,
}

impl Delimiter {
    /// In order of preference, where several read a file equally well.
    pub(super) const ALL: [Self; 6] = [
        Self::Byte(b';'),
        Self::Byte(b'\t'),
        Self::Byte(b'|'),
        Self::CommaOutsideNumbers,
        Self::Spaces,
        Self::Byte(b','),
    ];

    /// The cells of a row, without the spaces and quotes around them.
    pub(super) fn cells(self, row: &[u8]) -> Cells<'_> {
        Cells { rest: Some(row), delimiter: self }
    }

    #[inline]
    fn find(self, text: &[u8]) -> Option<usize> {
        let is_digit = |at: usize| text.get(at).is_some_and(u8::is_ascii_digit);
        match self {
            Self::Byte(delimiter) => text.iter().position(|&byte| byte == delimiter),
            Self::Spaces => text.iter().position(u8::is_ascii_whitespace),
            Self::CommaOutsideNumbers => (0..text.len()).find(|&at| {
                text[at] == b',' && !(is_digit(at.wrapping_sub(1)) && is_digit(at + 1))
            }),
        }
    }
}

#[derive(Clone)]
pub(super) struct Cells<'a> {
    rest: Option<&'a [u8]>,
    delimiter: Delimiter,
}

impl<'a> Cells<'a> {
    /// What has not been taken yet.
    pub(super) fn rest(&self) -> &'a [u8] {
        self.rest.unwrap_or_default()
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let mut text = self.rest?;
        while let [b' ', rest @ ..] = text {
            text = rest;
        }
        if self.delimiter == Delimiter::Spaces {
            text = text.trim_ascii_start();
        }
        let quoted = match text {
            [b'"', rest @ ..] => rest.iter().position(|&byte| byte == b'"').map_or(0, |at| at + 2),
            _ => 0,
        };
        let end = self.delimiter.find(&text[quoted..]).map(|at| quoted + at);
        self.rest = end.map(|end| &text[end + 1..]);
        Some(match text[..end.unwrap_or(text.len())].trim_ascii() {
            [b'"', inner @ .., b'"'] => inner.trim_ascii(),
            cell => cell,
        })
    }
}

/// A row without the empty cells with which a spreadsheet pads it. Empty if it is blank.
pub(super) fn unpadded(mut row: &[u8]) -> &[u8] {
    while let [rest @ .., b' ' | b'\t' | b',' | b';' | b'|' | 0x0c] | [rest @ .., b'"', b'"'] = row
    {
        row = rest;
    }
    row
}

/// The number that a cell begins with, and what follows it. Either decimal mark will do.
#[inline]
pub(super) fn leading_number(cell: &[u8]) -> Option<(f64, &[u8])> {
    /// With no more digits than these, one division rounds correctly.
    const TENS: [f64; 16] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (sign, body) = match cell {
        // The second is Unicode's minus sign.
        [b'-', body @ ..] | [0xe2, 0x88, 0x92, body @ ..] => (-1.0, body),
        [b'+', body @ ..] | body => (1.0, body),
    };
    let (mut rest, mut mantissa) = (body, 0_u64);
    let mut take_digits = |rest: &mut &[u8]| {
        let before = rest.len();
        while let [digit @ b'0'..=b'9', after @ ..] = *rest {
            mantissa = mantissa.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            *rest = after;
        }
        before - rest.len()
    };
    let whole = take_digits(&mut rest);
    if let [b'.', ..] | [b',', b'0'..=b'9', ..] = rest {
        rest = &rest[1..];
    }
    let decimals = take_digits(&mut rest);
    match (whole + decimals, rest) {
        (0, _) => None,
        (16.., _) | (_, [b'e' | b'E', ..]) => {
            long_number(body, body.len() - rest.len()).map(|(number, rest)| (sign * number, rest))
        }
        _ => Some((sign * mantissa as f64 / TENS[decimals], rest)),
    }
}

/// A number with many digits or an exponent, whose digits end at `end`.
fn long_number(text: &[u8], mut end: usize) -> Option<(f64, &[u8])> {
    /// More than any program prints.
    const MOST_BYTES: usize = 64;
    if let [b'e' | b'E', b'+' | b'-', rest @ ..] | [b'e' | b'E', rest @ ..] = &text[end..] {
        end =
            text.len() - rest.len() + rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    }
    let mut copy = [0; MOST_BYTES];
    let copy = copy.get_mut(..end)?;
    copy.iter_mut().zip(text).for_each(|(to, &from)| *to = if from == b',' { b'.' } else { from });
    let number = str::from_utf8(copy).ok()?.parse().ok().filter(|it: &f64| it.is_finite())?;
    Some((number, &text[end..]))
}

/// A cell that is a number and nothing else.
#[inline]
pub(super) fn number(cell: &[u8]) -> Option<f64> {
    leading_number(cell).filter(|(_, rest)| rest.is_empty()).map(|(number, _)| number)
}

/// Whether a cell is one of the ways in which programs say that they have no number.
pub(super) fn is_missing(cell: &[u8]) -> bool {
    let cell = cell.strip_prefix(b"-").or(cell.strip_prefix(b"+")).unwrap_or(cell);
    let words = ["", "nan", "nan(ind)", "inf", "infinity", "na", "n/a", "#n/a", "#name?"];
    // Microsoft's C library prints an infinity as 1.#INF, and to two places as 1.#J.
    words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
        || matches!(cell, [b'1', b'.' | b',', b'#' | b'$', ..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn cells_lose_their_quotes_and_keep_their_decimal_commas() {
        let cells = |delimiter: Delimiter, row: &'static str| {
            Vec::from_iter(
                delimiter.cells(row.as_bytes()).map(|cell| str::from_utf8(cell).unwrap()),
            )
        };
        assert_eq!(cells(Delimiter::Byte(b','), "\"1,5\", 2 ,,x"), ["1,5", "2", "", "x"]);
        assert_eq!(
            cells(Delimiter::CommaOutsideNumbers, "470,025,-99,5, 3"),
            ["470,025", "-99,5", "3"]
        );
        assert_eq!(cells(Delimiter::Spaces, "1,5 \t 2"), ["1,5", "2"]);
    }

    #[test]
    fn what_is_not_quite_a_number_is_none() {
        for cell in ["", "-", ".", "1,", "1.2.3", "1,234.5", "1e", "1e999", "0x10", "--1", "1 2"] {
            assert_eq!(number(cell.as_bytes()), None, "{cell}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(1024))]

        #[test]
        fn numbers_are_read_as_the_standard_library_reads_them(value in -1e10..1e10, places in 0..20_usize) {
            for text in [format!("{value:.places$}"), format!("{value:+.places$E}")] {
                let expected = text.parse().ok();
                prop_assert_eq!(number(text.as_bytes()), expected);
                prop_assert_eq!(number(text.replace('.', ",").replace("E-", "e-").as_bytes()), expected);
            }
        }
    }
}
