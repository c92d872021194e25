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
            (facts.center_hz, facts.sample_rate_hz) = center_and_rate(&stem, &words);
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

/// The highest figure that is taken for a rate or a bandwidth. Common radios stop at 61.44 MS/s.
const HIGHEST_RATE_HZ: f64 = 62e6;

/// Words that say what the next figure is.
const RATE_LABELS: [&str; 5] = ["rate", "samplerate", "srate", "sr", "fs"];
const OTHER_LABELS: [&str; 7] = ["bw", "bandwidth", "span", "width", "offset", "shift", "step"];

/// Beside one of these words, one of these figures names a band and not a tuning.
const SERVICES: [&str; 9] =
    ["wifi", "wlan", "ism", "bt", "ble", "bluetooth", "zigbee", "fpv", "band"];
const BANDS_HZ: [f64; 4] = [2.4e9, 5e9, 5.8e9, 6e9];

/// A frequency in a name.
struct Figure {
    hz: f64,
    unit: String,
    /// It may be only the end of a range or of a number.
    is_partial: bool,
}

/// Reads `433.92M_250k` (rtl_433), `100000000Hz` (SDR#, SDR++, HDSDR) and `2.4Msps`. A name that
/// could be read two ways gives nothing.
fn center_and_rate(stem: &str, words: &[&str]) -> (Option<f64>, Option<f64>) {
    let is_among = |word: &str, list: &[&str]| list.iter().any(|it| word.eq_ignore_ascii_case(it));
    let (mut rates_hz, mut figures) = (Vec::new(), Vec::new());
    for (index, word) in words.iter().enumerate() {
        let (unit, Ok(hz)) = (split_unit(word).1, parse_positive_frequency(word)) else { continue };
        let label = words[..index].last().copied().unwrap_or_default();
        if unit.ends_with("sps") || !unit.is_empty() && is_among(label, &RATE_LABELS) {
            rates_hz.push(hz);
        } else if !unit.is_empty()
            && !is_among(label, &OTHER_LABELS)
            && !word.ends_with(['m', 'g'])
            && !matches!(*word, "2G" | "3G" | "4G" | "5G")
        {
            // Left out: "2m" is a band, and "4G" a network.
            figures.push(Figure { hz, unit, is_partial: is_partial(stem, &words[..index], word) });
        }
    }
    rates_hz.dedup();
    let (center, rate_hz) = match rates_hz[..] {
        [] => unlabelled(&figures),
        [rate_hz] => (beside_rate(&figures, rate_hz), Some(rate_hz)),
        _ => (None, None),
    };
    let names_service = words.iter().any(|word| is_among(word, &SERVICES));
    let is_band =
        |it: &Figure| names_service && it.unit.starts_with('g') && BANDS_HZ.contains(&it.hz);
    (center.filter(|it| !it.is_partial && !is_band(it)).map(|it| it.hz), rate_hz)
}

/// Whether the words `before` may be the start of what `word` ends: `88-108MHz`, `433_92MHz`.
fn is_partial(stem: &str, before: &[&str], word: &str) -> bool {
    let is_bare = |word: &str| word.starts_with(char::is_numeric) && word.parse::<f64>().is_ok();
    let (start, joined) = match *before {
        [.., start, "to"] => return is_bare(start),
        // Several numbers in a row are a date or a time.
        [.., earlier, _] if is_bare(earlier) => return false,
        [.., start] if is_bare(start) && !start.starts_with('0') => {
            (start, format!("{start}-{word}"))
        }
        _ => return false,
    };
    let (end, unit) = split_unit(word);
    let ratio = start.parse().unwrap_or(0.0) / end.parse().unwrap_or(f64::NAN);
    // A far smaller number is the count of a recording, as in `rec-1-433.92M`.
    let is_range = (0.03..1.0).contains(&ratio) && (stem.contains(&joined) || ratio > 0.5);
    let digits = if unit.starts_with('g') { 1..=2 } else { 2..=3 };
    is_range || digits.contains(&start.len()) && end.len() <= 3 && !end.contains('.')
}

/// The centre in a name that gives its rate.
fn beside_rate(figures: &[Figure], rate_hz: f64) -> Option<&Figure> {
    let mut above = figures.iter().filter(|figure| figure.hz > rate_hz);
    match (above.next(), figures) {
        (Some(first), _) => above.all(|other| other.hz == first.hz).then_some(first),
        // Within the rate, a round or a small figure is more often a bandwidth.
        (None, [only]) if only.hz % 1e6 != 0.0 && only.hz >= rate_hz / 2.0 => Some(only),
        _ => None,
    }
}

/// The centre and the rate in a name that does not say which is which.
fn unlabelled(figures: &[Figure]) -> (Option<&Figure>, Option<f64>) {
    match figures {
        [only] if only.unit == "k" => (None, Some(only.hz)),
        [only] => (Some(only), None),
        [rate, center] if rate.unit == "k" && center.unit != "k" && center.hz > rate.hz => {
            (Some(center), Some(rate.hz))
        }
        [center, rate] if rate.hz <= center.hz.min(HIGHEST_RATE_HZ) => {
            (Some(center), matches!(&*rate.unit, "k" | "m").then_some(rate.hz))
        }
        _ => (None, None),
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
            ("wifi_2.4GHz_2437MHz_20Msps.cs16", "cs16", 0.0, 20e6),
            ("wifi_5GHz_20Msps.sc16q11", "sc16q11", 0.0, 20e6),
            ("fm_88-108MHz_20Msps.bin", "", 0.0, 20e6),
            ("uhf_470_to_608MHz.bin", "", 0.0, 0.0),
            ("both_868MHz_433MHz.bin", "", 0.0, 0.0),
            ("remote_433_92MHz_2Msps.bin", "", 0.0, 2e6),
            ("lte_20MHz_30.72Msps.bin", "", 0.0, 30.72e6),
            ("lte_20MHz_806MHz_30.72Msps.bin", "", 806e6, 30.72e6),
            ("hf_7.1MHz_10Msps.bin", "", 7.1e6, 10e6),
            ("rate_2M_bw_200kHz_98MHz.bin", "", 98e6, 2e6),
            ("rec-1-433.92M-250k.cu8", "cu8", 433.92e6, 250e3),
            ("2024-01-30-98MHz.bin", "", 98e6, 0.0),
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
            name in "(gqrx|fc|iq|[0-9]{1,9}|e|k|M|Hz|sps|to|bw|Z|T|é|[-_. ]){0,14}"
        ) {
            let found = facts(&name);
            for hz in [found.center_hz, found.sample_rate_hz].into_iter().flatten() {
                prop_assert!(hz > 0.0 && hz.is_finite());
            }
        }
    }
}
