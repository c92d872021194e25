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

/// How a recording is to be read.
pub(super) struct Settled {
    pub(super) format: SampleFormat,
    /// Nothing named the format, so the samples must bear it out.
    pub(super) format_is_assumed: bool,
    pub(super) sample_rate_hz: f64,
    pub(super) center_hz: Option<f64>,
    pub(super) start_time: Option<Timestamp>,
    /// The samples to read.
    pub(super) window: Range<u64>,
    pub(super) assumptions: Vec<String>,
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
    named.center_hz = named.center_hz.filter(|_| !format.real);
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
    Ok(Settled {
        format,
        format_is_assumed,
        sample_rate_hz,
        center_hz,
        start_time,
        window,
        assumptions,
    })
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
