//! Frequencies as spreadsheets write them, in any locale.

use crate::units::{MAX_FREQUENCY_HZ, frequency_exponent, shift_decimal, split_unit};

/// The decimal mark that `cell` must be using, if it can be read only one way.
pub(super) fn decimal_mark(cell: &str) -> Option<char> {
    let number = split_unit(cell).0;
    let (before, mark) =
        number.rmatch_indices(['.', ',']).next().map(|(at, mark)| (&number[..at], mark))?;
    let (mark, other) = if mark == "." { ('.', ',') } else { (',', '.') };
    if before.contains(mark) {
        Some(other)
    } else if before.contains(other) || !is_grouped(number, mark) {
        Some(mark)
    } else {
        None
    }
}

/// Whether `mark` could be what separates the thousands in `whole`.
fn is_grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+', '\u{2212}']).split(mark);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads =
        |first: &str| (1..=3).contains(&first.len()) && !first.starts_with('0') && digits(first);
    groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3 && digits(group))
}

/// Reads a frequency whose unit, unless it has its own, is ten to `exponent` hertz. `usual_mark`
/// is the file's decimal mark, if that is known. An error completes a sentence about the cell.
pub(super) fn parse_hz(
    cell: &str,
    exponent: i32,
    usual_mark: Option<char>,
) -> Result<f64, &'static str> {
    const NOT_A_FREQUENCY: &str = "is not a frequency: write it like 470.25 or 470.25 MHz";
    let (number, unit) = split_unit(cell);
    let exponent = if unit.is_empty() { Some(exponent) } else { frequency_exponent(&unit) };
    let mark = match decimal_mark(cell).or(usual_mark) {
        None if number.contains(',') => {
            return Err("could have a decimal comma or a thousands comma: use a point, or no mark");
        }
        mark => mark.unwrap_or('.'),
    };
    let (whole, fraction) = number.split_once(mark).map_or((number, None), |(a, b)| (a, Some(b)));
    let separators =
        [if mark == '.' { ',' } else { '.' }, ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];
    let mut plain = match separators
        .into_iter()
        .find(|&separator| is_grouped(whole, separator) && whole.contains(separator))
    {
        Some(separator) => whole.replace(separator, ""),
        None => whole.to_owned(),
    };
    plain.extend(fraction.map(|fraction| format!(".{fraction}")));
    let hz = exponent.and_then(|exponent| shift_decimal(&plain, exponent));
    hz.filter(|hz| hz.abs() <= MAX_FREQUENCY_HZ).ok_or(NOT_A_FREQUENCY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_locale_gives_the_same_number() {
        for cell in [
            "1852.5",
            "1852,5",
            "1,852.5",
            "1.852,50",
            "1\u{a0}852,5",
            "1'852.5",
            "1,8525E+03",
            "1.852.500 kHz",
        ] {
            assert_eq!(parse_hz(cell, 6, None), Ok(1852.5e6), "{cell}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_follow_the_rest_of_the_file() {
        assert_eq!(parse_hz("144.390", 3, None), Ok(144_390.0));
        assert_eq!(parse_hz("144,390", 3, Some(',')), Ok(144_390.0));
        assert_eq!(parse_hz("144,390", 0, Some('.')), Ok(144_390.0));
        assert!(parse_hz("144,390", 0, None).unwrap_err().contains("could have"));
        for cell in ["", "1,2,3", "12 34", "1.2.3", "88 to 89", "5 dB"] {
            assert!(parse_hz(cell, 0, Some('.')).is_err(), "{cell}");
        }
    }
}
