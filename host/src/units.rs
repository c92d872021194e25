//! Frequencies and times, as people type and read them.

use crate::text::quoted;
use crate::{Error, Result};
use std::ops::Range;
use std::time::Duration;

/// The highest frequency accepted anywhere. Below it an `f64` still resolves a fraction of a hertz.
pub(crate) const MAX_FREQUENCY_HZ: f64 = 1e15;

/// Splits "19.2 MHz" into "19.2" and "mhz".
pub(crate) fn split_unit(text: &str) -> (&str, String) {
    let text = text.trim();
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    (number.trim_end(), text[number.len()..].to_lowercase())
}

/// The power of ten that a lower-case frequency unit stands for. Nobody scans in millihertz, so
/// `m` is mega, as it is for the rtl-sdr tools.
pub(crate) fn frequency_exponent(unit: &str) -> Option<i32> {
    let prefix = ["hz", "sps", "s/s"].iter().find_map(|base| unit.strip_suffix(base));
    match prefix.unwrap_or(unit) {
        "" => Some(0),
        "k" => Some(3),
        "m" => Some(6),
        "g" => Some(9),
        _ => None,
    }
}

/// `number` times ten to `exponent`. Moving the point in the text rounds once, so that 144.47M is
/// exactly 144470000.
pub(crate) fn shift_decimal(number: &str, exponent: i32) -> Option<f64> {
    let number = number.replace('\u{2212}', "-");
    let (digits, own) = number.split_once(['e', 'E']).unwrap_or((&number, "0"));
    let exponent = exponent.checked_add(own.parse().ok()?)?;
    format!("{digits}e{exponent}").parse().ok().filter(|value: &f64| value.is_finite())
}

/// Reads a frequency or a sample rate, in Hz.
///
/// ```
/// use holescan::units::parse_frequency;
/// assert_eq!(parse_frequency("144.47M")?, 144_470_000.0);
/// assert_eq!(parse_frequency("-12.5 kHz")?, -12_500.0);
/// # Ok::<(), holescan::Error>(())
/// ```
pub fn parse_frequency(text: &str) -> Result<f64> {
    let (number, unit) = split_unit(text);
    frequency_exponent(&unit)
        .and_then(|exponent| shift_decimal(number, exponent))
        .filter(|hz| hz.abs() <= MAX_FREQUENCY_HZ)
        .ok_or_else(|| {
            let text = quoted(text);
            Error::Setting(format!("{text} is not a frequency: write 200k, 98.5M, 2.4G or 3000"))
        })
}

/// Reads a width or a sample rate: a frequency above zero.
pub fn parse_positive_frequency(text: &str) -> Result<f64> {
    match parse_frequency(text)? {
        hz if hz > 0.0 => Ok(hz),
        _ => Err(Error::Setting(format!("{} must be more than 0 Hz", quoted(text)))),
    }
}

/// Reads a range of frequencies written `LOW:HIGH`, in Hz.
pub fn parse_range(text: &str) -> Result<Range<f64>> {
    let refuse = |why| Err(Error::Setting(format!("{} is not a range: {why}", quoted(text))));
    let [low, high] = text.split(':').collect::<Vec<_>>()[..] else {
        return refuse("write LOW:HIGH, such as 88M:108M");
    };
    let range = parse_frequency(low)?..parse_frequency(high)?;
    if range.is_empty() {
        return refuse("put the lower frequency first, and a unit on both");
    }
    Ok(range)
}

/// Reads a time such as `2`, `500ms`, `1.5s`, `2m` or `1h`. A bare number is seconds.
pub fn parse_duration(text: &str) -> Result<Duration> {
    let (number, unit) = split_unit(text);
    let seconds = match unit.as_str() {
        "ns" => shift_decimal(number, -9),
        "us" | "\u{b5}s" | "\u{3bc}s" => shift_decimal(number, -6),
        "ms" => shift_decimal(number, -3),
        "" | "s" | "sec" => shift_decimal(number, 0),
        "m" | "min" => shift_decimal(number, 0).map(|minutes| minutes * 60.0),
        "h" => shift_decimal(number, 0).map(|hours| hours * 3600.0),
        _ => None,
    };
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or_else(|| {
        Error::Setting(format!("{} is not a time: write 2, 500ms, 1.5s or 2m", quoted(text)))
    })
}

/// Reads a gain or a level such as `6`, `6dB` or `-62.5 dBFS`.
///
/// ```
/// assert_eq!(holescan::units::parse_decibels("-3 dB")?, -3.0);
/// # Ok::<(), holescan::Error>(())
/// ```
pub fn parse_decibels(text: &str) -> Result<f64> {
    let (number, unit) = split_unit(text);
    let value = shift_decimal(number, 0).filter(|_| matches!(unit.as_str(), "" | "db" | "dbfs"));
    value.ok_or_else(|| {
        Error::Setting(format!("{} is not a number of dB: write 6, -3.5 or 6dB", quoted(text)))
    })
}

/// One unit and one number of decimals for a set of frequencies, so that they line up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FrequencyScale {
    /// The unit's name.
    pub(crate) unit: &'static str,
    /// The unit's size.
    pub(crate) unit_hz: f64,
    decimals: usize,
}

impl FrequencyScale {
    /// The scale that shows all of `frequencies_hz` in the fewest digits.
    pub(crate) fn fitting(frequencies_hz: impl Iterator<Item = f64> + Clone) -> Self {
        let largest_hz = frequencies_hz.clone().fold(0.0, |largest, hz| hz.abs().max(largest));
        // Radio people say 1852.5 MHz and 2750 Hz, so GHz and kHz start at five digits.
        let (unit, unit_hz, most_decimals) = match largest_hz {
            1e10.. => ("GHz", 1e9, 9),
            1e6.. => ("MHz", 1e6, 6),
            1e4.. => ("kHz", 1e3, 4),
            _ => ("Hz", 1.0, 3),
        };
        let needed = |hz: f64| {
            let digits = format!("{:.most_decimals$}", hz / unit_hz);
            most_decimals - (digits.len() - digits.trim_end_matches('0').len())
        };
        Self { unit, unit_hz, decimals: frequencies_hz.map(needed).max().unwrap_or(0) }
    }

    /// A frequency in this scale, without the unit.
    pub(crate) fn number(&self, hz: f64) -> String {
        let digits = format!("{:.*}", self.decimals, hz.abs() / self.unit_hz);
        let negative = hz < 0.0 && digits.contains(|digit| !matches!(digit, '0' | '.'));
        if negative { format!("-{digits}") } else { digits }
    }
}

/// Writes a frequency for people: `1852.5 MHz`.
pub fn format_frequency(hz: f64) -> String {
    let scale = FrequencyScale::fitting([hz].into_iter());
    format!("{} {}", scale.number(hz), scale.unit)
}

/// Writes a range of frequencies for people: `88.1 to 88.3 MHz`.
pub(crate) fn format_range(range_hz: &Range<f64>) -> String {
    let scale = FrequencyScale::fitting([range_hz.start, range_hz.end].into_iter());
    format!("{} to {} {}", scale.number(range_hz.start), scale.number(range_hz.end), scale.unit)
}

/// Writes a time for people, to three figures: `16.4 ms`.
pub fn format_seconds(seconds: f64) -> String {
    let (value, unit) = match seconds {
        7200.0.. => (seconds / 3600.0, "h"),
        120.0.. => (seconds / 60.0, "min"),
        0.9995.. | 0.0 => (seconds, "s"),
        0.9995e-3.. => (seconds * 1e3, "ms"),
        _ => (seconds * 1e6, "us"),
    };
    let decimals = match value {
        99.95.. | 0.0 => 0,
        9.995.. => 1,
        _ => 2,
    };
    format!("{value:.decimals$} {unit}")
}

/// A ratio of powers in dB.
pub fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// The inverse of [`decibels`].
pub fn power_ratio(decibels: f64) -> f64 {
    10_f64.powf(decibels / 10.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seeded;
    use proptest::prelude::*;

    #[test]
    fn frequencies_are_exact_in_every_spelling() {
        for text in ["144.47M", "144.47 MHz", "144470k", "0.14447g", "1.4447e8", "+144.47MS/s"] {
            assert_eq!(parse_frequency(text).unwrap(), 144_470_000.0, "{text}");
        }
        assert_eq!(parse_range("-8M:8M").unwrap(), -8e6..8e6);
    }

    #[test]
    fn what_is_not_a_frequency_is_refused() {
        for text in ["", "M", "nan", "inf", "1e999", "1e2147483647k", "12x", "1,5M", "1e16"] {
            assert!(parse_frequency(text).is_err(), "{text}");
        }
        for text in ["88M", "108M:88M", "1:1", "88M:108M:200k"] {
            assert!(parse_range(text).is_err(), "{text}");
        }
        assert!(parse_positive_frequency("0").is_err());
    }

    #[test]
    fn times_take_units() {
        for (text, millis) in [("2", 2000), ("500ms", 500), ("1.5s", 1500), ("2m", 120_000)] {
            assert_eq!(parse_duration(text).unwrap(), Duration::from_millis(millis));
        }
        for text in ["-1", "soon", "1e30", "2 fortnights"] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn figures_read_as_people_write_them() {
        assert_eq!(format_frequency(1852.5e6), "1852.5 MHz");
        assert_eq!(format_frequency(-12_500.0), "-12.5 kHz");
        assert_eq!(format_frequency(-1e-9), "0 Hz");
        assert_eq!(format_range(&(88e6..88.25e6)), "88.00 to 88.25 MHz");
        let times = [0.0, 16.384e-6, 0.99999, 15.0, 600.0].map(format_seconds);
        assert_eq!(times, ["0 s", "16.4 us", "1.00 s", "15.0 s", "10.0 min"]);
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn a_printed_frequency_reads_back(hz in -100_000_000_000_i64..100_000_000_000) {
            prop_assert_eq!(parse_frequency(&format_frequency(hz as f64)).unwrap(), hz as f64);
        }

        #[test]
        fn any_text_gives_a_finite_value_or_one_line(
            text in "[-+0-9.eEkMsHz:/ \n\u{b5}\u{130}]{0,12}"
        ) {
            match parse_frequency(&text) {
                Ok(hz) => prop_assert!(hz.is_finite()),
                Err(error) => prop_assert!(!error.to_string().contains('\n')),
            }
            prop_assert!(parse_range(&text).map_or(true, |range| range.start < range.end));
            prop_assert!(parse_decibels(&text).map_or(true, f64::is_finite));
            prop_assert!(parse_duration(&text).is_err() || text.contains(char::is_numeric));
        }
    }
}
