//! Channels of one width, at one step.

use super::channel::{Channel, MAX_CHANNELS};
use crate::units::{format_frequency, format_range};
use crate::{Error, Result};
use std::ops::Range;

/// About how many channels there are when no width is given.
const DEFAULT_CHANNELS: f64 = 100.0;

/// As many channels as fit, from the low end. They start a step apart, which by default is their
/// width. A width that had to be chosen is told in `assumptions`.
pub(super) fn divide(
    range_hz: &Range<f64>,
    width_hz: Option<f64>,
    step_hz: Option<f64>,
    assumptions: &mut Vec<String>,
) -> Result<Vec<Channel>> {
    let span_hz = range_hz.end - range_hz.start;
    let width_hz = width_hz.unwrap_or_else(|| {
        let width_hz = round_width(span_hz / DEFAULT_CHANNELS);
        assumptions.push(assumed_width(width_hz));
        width_hz
    });
    let (range, width) = (format_range(range_hz), format_frequency(width_hz));
    let (step_hz, flag) = step_hz.map_or((width_hz, "--channel-width"), |hz| (hz, "--step"));
    // The margin keeps a last channel that fits but for rounding.
    let count = ((span_hz - width_hz) / step_hz + 1.0 + 1e-6).floor();
    if count > MAX_CHANNELS as f64 {
        return Err(Error::Setting(format!(
            "{range} holds over {MAX_CHANNELS} channels of {width}: raise {flag} or narrow --range"
        )));
    }
    if count < 1.0 || count.is_nan() {
        return Err(Error::Setting(format!(
            "no channel of {width} fits in {range}: lower --channel-width or widen --range"
        )));
    }
    // Both edges are counted in steps, so that neighbours meet exactly.
    let edge_hz = |steps: f64| range_hz.start + steps * step_hz;
    let channel =
        |at: usize| Channel::new(edge_hz(at as f64)..edge_hz(at as f64 + width_hz / step_hz));
    Ok((0..count as usize).map(channel).collect())
}

/// What a report says of a width that was not given.
pub(crate) fn assumed_width(width_hz: f64) -> String {
    format!("channels {} wide; --channel-width sets another width", format_frequency(width_hz))
}

/// The least of 1, 2 or 5 times a power of ten that is not below `hz`.
fn round_width(hz: f64) -> f64 {
    let decade = 10_f64.powi(hz.log10().floor() as i32);
    [1.0, 2.0, 5.0]
        .map(|step| step * decade)
        .into_iter()
        .find(|&width| width >= hz)
        .unwrap_or(10.0 * decade)
}
