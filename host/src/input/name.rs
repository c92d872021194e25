//! What recorders put in file names.

use super::facts::Facts;
use super::format::SampleFormat;
use crate::units::{parse_positive_frequency, split_unit};
use jiff::{Timestamp, civil::DateTime, tz::TimeZone};

/// The format, rate, centre and time that a file's name gives.
pub(super) fn facts(file_name: &str) -> Facts {
    let mut facts = Facts::from("the file name");
    let (stem, extension) = match file_name.rsplit_once('.') {
        Some((stem, extension)) if extension.starts_with(char::is_alphabetic) => (stem, extension),
        _ => (file_name, ""),
    };
    let extension = extension.to_lowercase();
    // Universal Radio Hacker writes 433.92 as 433_92.
    let stem = if extension.starts_with("complex") && stem.contains("Sps-") {
        stem.replace('_', ".")
    } else {
        stem.to_owned()
    };
    let words: Vec<_> = stem.split(['_', '-', ' ']).collect();
    let hz = |word: &str| parse_positive_frequency(word).ok();
    facts.format = format(&extension).or_else(|| words.iter().find_map(|word| word.parse().ok()));
    match words[..] {
        [.., "gqrx", date, time, center, rate, "fc"] => {
            facts.format = facts.format.or(format("cf32"));
            (facts.center_hz, facts.sample_rate_hz) = (hz(center), hz(rate));
            facts.start_time = utc(&format!("{date}T{time}Z"));
        }
        // kiwirecorder
        [time, center, .., "iq"] if utc(time).is_some() && center.parse::<u64>().is_ok() => {
            (facts.center_hz, facts.start_time) = (hz(center), utc(time));
        }
        _ => {
            (facts.center_hz, facts.sample_rate_hz) = center_and_rate(&words);
            facts.start_time = words.windows(2).find_map(|pair| utc(&pair.join("T")));
        }
    }
    facts
}

fn format(extension: &str) -> Option<SampleFormat> {
    let name = match extension {
        "cfile" | "complex" => "cf32",
        "complex16u" => "cu8",
        "complex16s" | "c8" => "cs8",
        "complex32s" | "c16" => "cs16",
        other => other,
    };
    name.parse().ok()
}

fn utc(text: &str) -> Option<Timestamp> {
    TimeZone::UTC.to_timestamp(DateTime::strptime("%Y%m%dT%H%M%SZ", text).ok()?).ok()
}

/// Reads `433.92M_250k` (rtl_433), `100000000Hz` (SDR#, SDR++, HDSDR) and `2.4Msps`. A name that
/// could be read two ways gives nothing.
fn center_and_rate(words: &[&str]) -> (Option<f64>, Option<f64>) {
    let (mut rate_hz, mut figures) = (None, Vec::new());
    for word in words {
        let (unit, Ok(hz)) = (split_unit(word).1, parse_positive_frequency(word)) else { continue };
        if unit.ends_with("sps") {
            rate_hz = Some(hz);
        } else if !unit.is_empty()
            && !word.ends_with(['m', 'g'])
            && !matches!(*word, "2G" | "3G" | "4G" | "5G")
        {
            // Left out: "2m" is a band, and "4G" a network.
            figures.push((hz, unit));
        }
    }
    let may_be_rate = |unit: &str| matches!(unit, "k" | "m");
    match &figures[..] {
        [(center_hz, _), ..] if rate_hz.is_some() => (Some(*center_hz), rate_hz),
        [(hz, unit)] if unit == "k" => (None, Some(*hz)),
        [(hz, _)] => (Some(*hz), None),
        [(first, unit), (second, second_unit)]
            if unit == "k" && second_unit != "k" && second > first =>
        {
            (Some(*second), Some(*first))
        }
        [(first, _), (second, unit)] if first >= second => {
            (Some(*first), may_be_rate(unit).then_some(*second))
        }
        _ => (None, rate_hz),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn the_usual_names_are_read() {
        for (name, format, center_hz, rate_hz) in [
            ("g001_433.92M_250k.cu8", "cu8", 433.92e6, 250e3),
            ("g001_250k_868M.CS16", "cs16", 868e6, 250e3),
            ("lte-4G_1852.5M_19.2M.cs8", "cs8", 1852.5e6, 19.2e6),
            ("dcf_77.5k_12k.cf32", "cf32", 77.5e3, 12e3),
            ("fm_98MHz_2.4Msps_cu8.bin", "cu8", 98e6, 2.4e6),
            ("gqrx_20210304_120000_145000000_1800000_fc.raw", "cf32", 145e6, 1.8e6),
            ("SDRSharp_20150804_204012Z_101100000Hz_IQ.wav", "", 101.1e6, 0.0),
            ("HDSDR_20150804_204012Z_7100kHz_RF.wav", "", 7.1e6, 0.0),
            ("20200813T065220Z_77500_site_iq.wav", "", 77.5e3, 0.0),
            ("HackRF-20200101_120000-433_92MHz-2MSps-2MHz.complex16s", "cs8", 433.92e6, 2e6),
            ("repeater_2m_2024.bin", "", 0.0, 0.0),
            ("either_2M_100M.dat", "", 0.0, 0.0),
        ] {
            let found = facts(name);
            assert_eq!(found.format, format.parse().ok(), "{name}");
            assert_eq!(found.center_hz.unwrap_or(0.0), center_hz, "{name}");
            assert_eq!(found.sample_rate_hz.unwrap_or(0.0), rate_hz, "{name}");
        }
        let time = facts("SDRSharp_20150804_204012Z_101100000Hz_IQ.wav").start_time;
        assert_eq!(time.unwrap().to_string(), "2015-08-04T20:40:12Z");
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn any_name_gives_sane_figures_or_none(
            name in "(gqrx|fc|iq|[0-9]{1,9}|e|k|M|Hz|sps|Z|T|é|[-_. ]){0,14}"
        ) {
            let found = facts(&name);
            for hz in [found.center_hz, found.sample_rate_hz].into_iter().flatten() {
                prop_assert!(hz > 0.0 && hz.is_finite());
            }
        }
    }
}
