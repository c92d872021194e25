//! Gets from a board the samples for the test that its blind floor is noise.
//!
//! The capture RAM holds a moment of the whole band, far less than one symbol of a TV signal. So
//! the down-converter zooms in on the widest stretch that is taken for noise: once until the stretch
//! fills it, and once until a capture is long enough. If it fails, the next widest has its turn.

use super::receiver::Receiver;
use crate::Result;
use crate::device::{HEADROOM, Part};
use crate::floor::noise_to_test;
use crate::spectrum::{CloseUp, Spectrum};
use holescan_rtl::zoom::tables::USABLE;
use holescan_testbench::channelizer::Channelizer;
use std::ops::Range;

/// Echoes are sought over a quarter of a capture. The longest that is common is DVB-T's in a 6 MHz
/// channel, at 1.2 ms.
const LONG_CAPTURE_S: f64 = 5e-3;

/// The samples of the long close-up. In these LTE's guard interval shows at 6 dB. They take nearly 2 s to
/// read at 1 Mbaud, so each tuning of a sweep gets only `BRIEF_SAMPLES`, as the other close-up does.
const LONG_SAMPLES: usize = 1 << 15;
const BRIEF_SAMPLES: usize = 1 << 13;

/// A close-up spans at least this many bins, so that whole bins fill most of it.
const FEWEST_BINS: usize = 16;

/// If so many stretches fail, the rest are given up with them.
const MOST_STRETCHES: usize = 3;

/// Adds close-ups to the spectrum of the tuning that has just been surveyed. `progress` hears the
/// share of each stretch's that is done.
pub(super) fn take(
    receiver: &mut Receiver,
    tuning: usize,
    passband: Option<&Range<f64>>,
    progress: &mut dyn FnMut(f64) -> Result<()>,
) -> Result<()> {
    let held = receiver.band.capture_size()?;
    for _ in 0..MOST_STRETCHES {
        let stretch = noise_to_test(&receiver.measured(tuning).spectrum, passband);
        let Some(stretch) = stretch.filter(|_| held > 0 && !receiver.was_stopped()) else { break };
        take_of(receiver, tuning, &stretch, held, progress)?;
    }
    Ok(())
}

/// Adds the close-ups of one stretch, from a capture RAM that holds so many samples.
fn take_of(
    receiver: &mut Receiver,
    tuning: usize,
    stretch: &Range<usize>,
    held: usize,
    progress: &mut dyn FnMut(f64) -> Result<()>,
) -> Result<()> {
    let (info, points) = (receiver.info, receiver.info.params.points());
    let wanted = if receiver.tunings() > 1 { BRIEF_SAMPLES } else { LONG_SAMPLES };
    let most = receiver.band.zoom_left().min((points / FEWEST_BINS).ilog2());
    let filled = ((USABLE * points as f64 / stretch.len() as f64).log2() as u32).min(most);
    let long = (LONG_CAPTURE_S * info.sample_rate_hz / held.min(wanted) as f64).log2().ceil();
    let long = (long as u32).clamp(filled, most);
    let brief = (filled < long && receiver.tunings() == 1).then_some((filled, BRIEF_SAMPLES));

    let (total, mut done) = (wanted + brief.map_or(0, |(_, samples)| samples), 0);
    for (log2_decimation, samples) in brief.into_iter().chain([(long, wanted)]) {
        let spectrum = &receiver.measured(tuning).spectrum;
        let mut close_up = framing(spectrum, stretch, log2_decimation);
        let part = (log2_decimation > 0).then(|| Part {
            offset: close_up.center as f64 / points as f64 - 0.5,
            log2_decimation,
            amplitude: HEADROOM * amplitude(receiver, spectrum, &close_up),
        });
        let size = held.min(samples);
        // A recording would give the same samples each time.
        for _ in 0..if info.paced { 1 } else { samples / size } {
            progress(done as f64 / total as f64)?;
            let Some(capture) = receiver.band.capture(tuning, part, size)? else { return Ok(()) };
            close_up.captures.push(capture);
            done += size;
        }
        receiver.meter.add_close_up(tuning, close_up);
    }
    Ok(())
}

/// A close-up of the middle of a stretch, as yet with no samples.
fn framing(spectrum: &Spectrum, stretch: &Range<usize>, log2_decimation: u32) -> CloseUp {
    let (points, captures) = (spectrum.points, Vec::new());
    if log2_decimation == 0 {
        let real = spectrum.real;
        return CloseUp {
            center: points / 2,
            rate_bins: points,
            usable: 0..points,
            real,
            captures,
        };
    }
    let (center, rate_bins) = (stretch.start.midpoint(stretch.end), points >> log2_decimation);
    let reach = (USABLE * rate_bins as f64 / 2.0) as usize;
    let usable = center.saturating_sub(reach)..points.min(center + reach);
    CloseUp { center, rate_bins, usable, real: false, captures }
}

/// The rms amplitude of all that the down-converter's last filter lets into a close-up.
fn amplitude(receiver: &Receiver, spectrum: &Spectrum, close_up: &CloseUp) -> f64 {
    let reach = (close_up.rate_bins as f64 * (1.0 - USABLE / 2.0)).ceil() as usize;
    let bins = close_up.center.saturating_sub(reach)..spectrum.points.min(close_up.center + reach);
    let power: f64 = bins.filter_map(|bin| spectrum.mean_power(&(bin..bin + 1))).sum();
    let noise_gain = Channelizer::new(&receiver.info.params).noise_gain();
    (power / (noise_gain * spectrum.points as f64)).sqrt()
}
