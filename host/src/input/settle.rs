//! Settles a recording's format, rate and centre: options first, then its header, then its name.

use super::facts::Facts;
use super::format::SampleFormat;
use super::options::Options;
use super::refusal::Refusal;
use crate::units::{MAX_FREQUENCY_HZ, format_frequency, format_seconds};
use jiff::{SignedDuration, Timestamp};
use std::ops::Range;

/// The sample rates that are believed.
const RATES_HZ: std::ops::RangeInclusive<f64> = 1.0..=1e12;

/// A figure in a name may be rounded by this share, as 2.437 GHz is to "2.4GHz".
const NAME_ROUNDING: f64 = 0.025;

/// How a recording is to be read.
pub(super) struct Settled {
    pub(super) format: SampleFormat,
    pub(super) sample_rate_hz: f64,
    pub(super) center_hz: Option<f64>,
    pub(super) start_time: Option<Timestamp>,
    /// The samples to read.
    pub(super) window: Range<u64>,
    pub(super) assumptions: Vec<String>,
    /// Where the header and the name disagree.
    pub(super) conflicts: Vec<String>,
}

/// What the options say.
pub(super) fn given(options: &Options) -> Facts {
    let Options { format, sample_rate_hz, center_hz, .. } = *options;
    Facts { format, sample_rate_hz, center_hz, ..Facts::default() }
}

/// Picks each value from the first source that has it, and remembers which that was.
#[derive(Default)]
struct Credits(Vec<(&'static str, String)>);

impl Credits {
    fn pick<T: Copy>(
        &mut self,
        sources: [&Facts; 3],
        value: fn(&Facts) -> Option<T>,
        describe: fn(T) -> String,
    ) -> Option<T> {
        let (source, value) =
            sources.iter().find_map(|facts| Some((facts.source, value(facts)?)))?;
        match self.0.iter_mut().find(|(credited, _)| *credited == source) {
            Some((_, list)) => *list += &format!(", {}", describe(value)),
            None if source.is_empty() => {}
            None => self.0.push((source, describe(value))),
        }
        Some(value)
    }
}

/// Settles everything. `named` is `None` for a stream that has no name.
pub(super) fn settle(
    options: &Options,
    mut header: Facts,
    named: Option<Facts>,
) -> Result<Settled, Refusal> {
    let (given, nameless) = (given(options), named.is_none());
    let mut named = named.unwrap_or_default();
    let (mut credits, mut assumptions) = (Credits::default(), Vec::new());

    let format = credits.pick(
        [&given, &header, &named],
        |facts| facts.format,
        |format| format!("format {format}"),
    );
    let format_is_assumed = format.is_none();
    if format_is_assumed && !(nameless && header.source.is_empty()) {
        return Err(
            "does not say how its samples are stored: give --format (cu8, cs8, cs16, cf32)".into(),
        );
    } else if format_is_assumed {
        assumptions.push("format cu8, as rtl_sdr writes; --format names another".to_owned());
    }
    let format = format.unwrap_or(SampleFormat::CU8);
    if format.real && options.swap_iq {
        return Err("holds real samples, with no I and Q to swap: leave out --swap-iq".into());
    }

    let describe = |hz| format!("rate {}", format_frequency(hz));
    let sample_rate_hz = credits
        .pick([&given, &header, &named], |facts| facts.sample_rate_hz, describe)
        .ok_or("does not say its sample rate: give --rate")?;
    if !RATES_HZ.contains(&sample_rate_hz) {
        return Err(format!(
            "cannot have a sample rate of {sample_rate_hz} Hz: give the right --rate"
        )
        .into());
    }

    let samples = |time: std::time::Duration| (time.as_secs_f64() * sample_rate_hz).round() as u64;
    let start = samples(options.start);
    let mut window =
        start..options.duration.map_or(u64::MAX, |time| start.saturating_add(samples(time)));
    if window.is_empty() && options.duration.is_some() {
        return Err("has no sample within so short a --duration".into());
    }
    let timed_sample = keep_one_tuning(&mut header, &mut window, sample_rate_hz, &mut assumptions);

    // The frequency in the name of an audio file is the dial's, not that of the samples.
    // And a lone figure that equals the rate is the rate.
    let is_rate = |hz| named.sample_rate_hz.is_none() && hz == sample_rate_hz;
    named.center_hz = named.center_hz.filter(|&hz| !format.real && !is_rate(hz));
    if given.center_hz.is_none() {
        assumptions.extend(unwrap_center(&mut header, &named, sample_rate_hz));
    }
    let conflicts = conflicts(&given, &header, &named, sample_rate_hz);
    let describe = |hz| format!("centre {}", format_frequency(hz));
    let center_hz = credits.pick([&given, &header, &named], |facts| facts.center_hz, describe);
    match center_hz {
        Some(hz) if !(0.0..=MAX_FREQUENCY_HZ).contains(&hz.abs()) => {
            return Err(
                format!("cannot have its centre at {hz} Hz: give the right --center").into()
            );
        }
        None if !format.real => {
            assumptions.push(
                "no centre is known, so frequencies are offsets from it; --center sets it"
                    .to_owned(),
            );
        }
        _ => {}
    }

    let elapsed = (start as f64 - timed_sample as f64) / sample_rate_hz;
    let start_time = header
        .start_time
        .or(named.start_time)
        .and_then(|time| time.checked_add(SignedDuration::try_from_secs_f64(elapsed).ok()?).ok());
    assumptions.splice(..0, credits.0.iter().map(|(source, list)| format!("{list} from {source}")));
    Ok(Settled { format, sample_rate_hz, center_hz, start_time, window, assumptions, conflicts })
}

/// Takes the centre and time from the capture in which `window` starts, and ends the window where
/// the receiver was next retuned. Returns the sample to which the time belongs.
fn keep_one_tuning(
    header: &mut Facts,
    window: &mut Range<u64>,
    sample_rate_hz: f64,
    assumptions: &mut Vec<String>,
) -> u64 {
    let begun = header.captures.partition_point(|capture| capture.first_sample <= window.start);
    let Some((current, later)) = header.captures[begun.saturating_sub(1)..].split_first() else {
        return 0;
    };
    let retune = later.iter().find(|capture| capture.center_hz != current.center_hz);
    if let Some(retune) = retune.filter(|retune| retune.first_sample < window.end) {
        window.end = retune.first_sample;
        let time = format_seconds(window.end as f64 / sample_rate_hz);
        assumptions.push(format!("read only up to the retune at {time}; --start reaches the rest"));
    }
    (header.center_hz, header.start_time) = (current.center_hz, current.time);
    current.first_sample
}

/// Whether a file's name could mean `center_hz`. People round, or name a station in the band.
fn names_center(named_hz: f64, center_hz: f64, sample_rate_hz: f64) -> bool {
    (named_hz - center_hz).abs() <= (sample_rate_hz / 2.0).max(NAME_ROUNDING * named_hz)
}

/// Gives a centre of 32 bits the rest of its bits, if the name tells what they were.
fn unwrap_center(header: &mut Facts, named: &Facts, sample_rate_hz: f64) -> Option<String> {
    const WRAP_HZ: f64 = (1_u64 << 32) as f64;
    let (stored_hz, named_hz) = header.center_hz.zip(named.center_hz)?;
    let wraps = ((named_hz - stored_hz) / WRAP_HZ).round();
    let center_hz = stored_hz + wraps * WRAP_HZ;
    if !header.center_wraps || named_hz < WRAP_HZ {
        return None;
    }
    header.center_hz = Some(center_hz).filter(|&hz| names_center(named_hz, hz, sample_rate_hz));
    (wraps > 0.0).then(|| "the centre is past the 32 bits of the header, so the name counts".into())
}

/// A warning for each figure that the header gave and the name contradicts.
fn conflicts(given: &Facts, header: &Facts, named: &Facts, sample_rate_hz: f64) -> Vec<String> {
    let conflict = |what: &str, option: &str, (used_hz, named_hz): (f64, f64)| {
        format!(
            "the {what} is {} by {}, which was used, but {} by the file name: {option} settles it",
            format_frequency(used_hz),
            header.source,
            format_frequency(named_hz),
        )
    };
    let centers = header.center_hz.zip(named.center_hz).filter(|&(used_hz, named_hz)| {
        given.center_hz.is_none() && !names_center(named_hz, used_hz, sample_rate_hz)
    });
    let rates = header.sample_rate_hz.zip(named.sample_rate_hz).filter(|&(used_hz, named_hz)| {
        // With no centre beside it, a figure in a name may be anything.
        given.sample_rate_hz.is_none()
            && named.center_hz.is_some()
            && (used_hz - named_hz).abs() > NAME_ROUNDING * named_hz
    });
    let centers = centers.map(|pair| conflict("centre", "--center", pair));
    centers.into_iter().chain(rates.map(|pair| conflict("rate", "--rate", pair))).collect()
}
