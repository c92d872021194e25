//! A scene's sample rate, length and channels. Inside a scene, frequencies are bins from DC, in
//! the spectrum of the whole recording.

use super::dice::Dice;
use std::ops::Range;

/// What the samples are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    Iq,
    /// A receiver's audio, on a sound card.
    Audio,
    /// One converter, at an intermediate frequency or on the antenna's own.
    RealIf,
}

/// Sample rates of common radios and sound cards, each with channel widths in use at that rate.
type Rates = &'static [(f64, &'static [f64])];
const IQ_RATES: Rates = &[
    (192e3, &[3e3, 9e3]),
    (250e3, &[6.25e3, 12.5e3, 25e3]),
    (1.024e6, &[12.5e3, 25e3, 50e3]),
    (2.048e6, &[25e3, 125e3, 200e3]),
    (2.4e6, &[25e3, 50e3, 100e3, 200e3]),
    (8e6, &[100e3, 200e3, 500e3]),
    (19.2e6, &[180e3, 200e3, 1e6]),
];
const AUDIO_RATES: Rates =
    &[(8e3, &[50.0, 100.0, 250.0]), (11_025.0, &[62.5, 200.0]), (12e3, &[50.0, 100.0, 200.0])];
const IF_RATES: Rates = &[(1e6, &[9e3, 25e3]), (10e6, &[50e3, 200e3]), (40e6, &[200e3, 1e6])];

/// 2^17 to 2^18 samples, which is a thousand readings of the narrowest channel.
const LENGTHS: [usize; 4] = [4 << 15, 5 << 15, 6 << 15, 8 << 15];

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) input: Input,
    pub(super) rate_hz: f64,
    pub(super) samples: usize,
    pub(super) width_hz: f64,
    /// The first channel's lower edge, from DC.
    pub(super) low_hz: f64,
    pub(super) channels: usize,
}

impl Plan {
    pub(super) fn draw(dice: &mut Dice) -> Self {
        let input = dice.weighted(&[(Input::Iq, 8), (Input::Audio, 1), (Input::RealIf, 1)]);
        dice.note("input", input);
        let (rate_hz, widths_hz) = dice.pick(match input {
            Input::Iq => IQ_RATES,
            Input::Audio => AUDIO_RATES,
            Input::RealIf => IF_RATES,
        });
        let width_hz = dice.pick(widths_hz);
        // DC is on an edge, in the middle of a channel, or anywhere.
        let anywhere = dice.within(0.0..1.0);
        let shift_hz = (width_hz * dice.pick(&[0.0, 0.5, anywhere])).round();
        let reach_hz = rate_hz / 2.0 * dice.within(0.88..0.99);
        let lowest_hz = if input == Input::Iq { -reach_hz } else { 0.0 };
        let low_hz = ((lowest_hz - shift_hz) / width_hz).ceil() * width_hz + shift_hz;
        let channels = ((reach_hz - low_hz) / width_hz) as usize;
        dice.note("channels", if channels < 24 { "under 24" } else { "24 or more" });
        Self { input, rate_hz, samples: dice.pick(&LENGTHS), width_hz, low_hz, channels }
    }

    pub(super) fn is_real(&self) -> bool {
        self.input != Input::Iq
    }

    pub(super) fn bins(&self, hz: f64) -> f64 {
        hz / self.rate_hz * self.samples as f64
    }

    /// The bins in a channel.
    pub(super) fn width(&self) -> f64 {
        self.bins(self.width_hz)
    }

    /// All that the samples can hold.
    pub(super) fn span(&self) -> Range<f64> {
        let half = self.samples as f64 / 2.0;
        if self.is_real() { 0.0..half } else { -half..half }
    }

    /// The raster goes on past both ends of the plan, so `index` may too.
    pub(super) fn channel(&self, index: isize) -> Range<f64> {
        let low = self.bins(self.low_hz) + index as f64 * self.width();
        low..low + self.width()
    }

    /// The whole bins of `range` that are in the span.
    pub(super) fn whole_bins(&self, range: &Range<f64>) -> Range<isize> {
        let span = self.span();
        range.start.max(span.start).ceil() as isize..range.end.min(span.end).ceil() as isize
    }

    /// Where a bin is in the span, from -1 to 1.
    pub(super) fn position(&self, bin: f64) -> f64 {
        let span = self.span();
        2.0 * (bin - span.start) / (span.end - span.start) - 1.0
    }

    /// The bin at a [position](Self::position).
    pub(super) fn bin_at(&self, position: f64) -> f64 {
        let span = self.span();
        span.start + (position + 1.0) / 2.0 * (span.end - span.start)
    }
}
