//! A band of Gaussian signals over white noise, as a converter would give it.

use super::plain::{power_lsb2, quantise};
use super::shaped_noise::ShapedNoise;
use crate::{Sample, Source};
use holescan_rtl::Params;
use num_complex::Complex32;
use std::io;
use std::ops::Range;

/// Spectral lines to each bin of the sensor. A signal's edge is blurred over a few lines, so with
/// this many it is 70 dB down within half a bin.
const LINES_PER_BIN: usize = 16;

/// The level of the whole band unless the noise level is given: eight standard deviations short
/// of clipping.
const LEVEL_DBFS: f64 = -15.0;

/// The power that rounding I and Q adds.
const ROUNDING_LSB2: f64 = 2.0 / 12.0;

/// A steady Gaussian signal that fills a range of frequencies evenly.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// The frequencies that it fills.
    pub range_hz: Range<f64>,
    /// Its power over that of the noise in the same range.
    pub snr_db: f64,
}

impl Signal {
    /// A signal that fills `range_hz`.
    pub fn new(range_hz: Range<f64>, snr_db: f64) -> Self {
        Self { range_hz, snr_db }
    }

    /// Whether any of it lies in `range_hz`. Sharing an edge, to within rounding, does not count.
    pub fn overlaps(&self, range_hz: &Range<f64>) -> bool {
        let shared_hz =
            self.range_hz.end.min(range_hz.end) - self.range_hz.start.max(range_hz.start);
        shared_hz > 1e-6 * (range_hz.end - range_hz.start).min(self.width_hz()).max(0.0)
    }

    fn width_hz(&self) -> f64 {
        self.range_hz.end - self.range_hz.start
    }
}

/// An endless [`Source`] of signals over noise. The samples depend on the seed and the settings,
/// never on how they are read, and a restart gives them again.
///
/// ```
/// use holescan_rtl::Params;
/// use holescan_testbench::signal::{Signal, Synthesizer};
/// use holescan_testbench::{Sample, Source};
///
/// let signals = [Signal::new(-300e3..-100e3, 20.0), Signal::new(100e3..300e3, 6.0)];
/// let mut band = Synthesizer::new(&Params::new(64, 12)?, 0.0, 1e6, signals, 1);
/// assert!(band.is_free(&(-100e3..100e3)));
/// assert_eq!(band.read(&mut [Sample::default(); 500])?, 500);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Synthesizer {
    sample_bits: u32,
    center_hz: f64,
    rate_hz: f64,
    signals: Vec<Signal>,
    seed: u64,
    /// The power of each line over that of the nominal noise, from minus half the rate up.
    densities: Vec<f64>,
    noise_lsb2: f64,
    offset_lsb: Complex32,
    /// The noise and the place in its current stretch, from the first read on.
    stream: Option<(ShapedNoise, usize)>,
}

impl Synthesizer {
    /// What a receiver at `center_hz` hears of `signals`, at -15 dBFS in all. `params` gives the
    /// sample width, and the FFT size for whose bins the signals' edges must be sharp.
    pub fn new(
        params: &Params,
        center_hz: f64,
        rate_hz: f64,
        signals: impl IntoIterator<Item = Signal>,
        seed: u64,
    ) -> Self {
        let signals: Vec<_> = signals.into_iter().collect();
        let lines = LINES_PER_BIN * params.points();
        let mut densities = vec![1.0; lines];
        // Line k covers k..k + 1 on this scale, and takes its share of a signal that ends in it.
        let place = |hz: f64| ((hz - center_hz) / rate_hz + 0.5) * lines as f64 + 0.5;
        for signal in &signals {
            let (low, high) = (place(signal.range_hz.start), place(signal.range_hz.end));
            let snr = 10f64.powf(signal.snr_db / 10.0);
            let touched = densities.iter_mut().enumerate().take(high.ceil() as usize);
            for (line, density) in touched.skip(low as usize) {
                *density += snr * (high.min(line as f64 + 1.0) - low.max(line as f64)).max(0.0);
            }
        }
        let mean_density = densities.iter().sum::<f64>() / lines as f64;
        Self {
            sample_bits: params.sample_bits(),
            center_hz,
            rate_hz,
            signals,
            seed,
            densities,
            noise_lsb2: power_lsb2(params.sample_bits(), LEVEL_DBFS) / mean_density,
            offset_lsb: Complex32::ZERO,
            stream: None,
        }
    }

    /// Fixes the gain, so that the noise across the whole sample rate has this level whatever the
    /// signals are. Strong signals may then clip.
    pub fn with_noise_dbfs(self, noise_dbfs: f64) -> Self {
        Self { noise_lsb2: power_lsb2(self.sample_bits, noise_dbfs), stream: None, ..self }
    }

    /// Passes signals and noise alike through a filter, given as its power gain at each frequency.
    pub fn with_response(mut self, power_gain: impl Fn(f64) -> f64) -> Self {
        let lines = self.densities.len() as f64;
        for (line, density) in self.densities.iter_mut().enumerate() {
            *density *= power_gain(self.center_hz + (line as f64 / lines - 0.5) * self.rate_hz);
        }
        Self { stream: None, ..self }
    }

    /// Adds a constant to I and Q: the spike at the centre of a direct-conversion receiver.
    pub fn with_dc_dbfs(self, dc_dbfs: f64) -> Self {
        let part = (power_lsb2(self.sample_bits, dc_dbfs) / 2.0).sqrt() as f32;
        Self { offset_lsb: Complex32::new(part, part), ..self }
    }

    /// The true floor: the mean of |x|^2 that the noise alone would give, across the whole sample
    /// rate and where the response is 1. The noise of rounding is included.
    pub fn noise_power_lsb2(&self) -> f64 {
        self.noise_lsb2 + ROUNDING_LSB2
    }

    /// The truth: whether no signal lies in `range_hz`.
    pub fn is_free(&self, range_hz: &Range<f64>) -> bool {
        !self.signals.iter().any(|signal| signal.overlaps(range_hz))
    }
}

impl Source for Synthesizer {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let (noise, position) = self.stream.get_or_insert_with(|| {
            let line_lsb2 = self.noise_lsb2 / self.densities.len() as f64;
            let powers = self.densities.iter().map(|density| density * line_lsb2);
            (ShapedNoise::new(powers, self.seed), 0)
        });
        let mut filled = 0;
        while filled < samples.len() {
            if *position == noise.current().len() {
                noise.advance();
                *position = 0;
            }
            let values = &noise.current()[*position..];
            let count = values.len().min(samples.len() - filled);
            for (sample, value) in samples[filled..].iter_mut().zip(values) {
                *sample = quantise(value + self.offset_lsb, self.sample_bits);
            }
            filled += count;
            *position += count;
        }
        Ok(filled)
    }

    fn restart(&mut self) -> io::Result<()> {
        self.stream = None;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;
    use num_complex::Complex64;
    use rustfft::{Fft, FftDirection, algorithm::Radix4};
    use std::f64::consts::PI;

    /// With 64 points at this rate, a bin is 1 Hz.
    fn band(signals: &[(Range<f64>, f64)], sample_bits: u32) -> Synthesizer {
        let signals = signals.iter().map(|(range, snr_db)| Signal::new(range.clone(), *snr_db));
        Synthesizer::new(&Params::new(64, sample_bits).unwrap(), 100.0, 64.0, signals, 7)
    }

    fn take(source: &mut Synthesizer, count: usize) -> Vec<Sample> {
        let mut samples = vec![Sample::default(); count];
        assert_eq!(source.read(&mut samples).unwrap(), count);
        samples
    }

    /// The density in `range_hz`, in units of the stated floor, in each of 200 stretches of 32 s.
    fn levels(source: &Synthesizer, range_hz: Range<f64>) -> Vec<f64> {
        const LENGTH: usize = 2048;
        let fft = Radix4::new(LENGTH, FftDirection::Forward);
        let window = |time: usize| (PI * time as f64 / LENGTH as f64).sin().powi(2);
        let unit = source.noise_power_lsb2() * LENGTH as f64 * 3.0 / 8.0;
        let line = |hz: f64| ((hz - 68.0) * 32.0) as usize;
        let level = |stretch: &[Sample]| {
            let weigh =
                |(time, x): (_, &Sample)| Complex64::new(x.i.into(), x.q.into()) * window(time);
            let mut lines: Vec<_> = stretch.iter().enumerate().map(weigh).collect();
            fft.process(&mut lines);
            lines.rotate_left(LENGTH / 2);
            let inside = &lines[line(range_hz.start)..line(range_hz.end)];
            inside.iter().map(Complex64::norm_sqr).sum::<f64>() / inside.len() as f64 / unit
        };
        take(&mut source.clone(), 200 * LENGTH).chunks(LENGTH).map(level).collect()
    }

    fn mean(values: &[f64]) -> f64 {
        values.iter().sum::<f64>() / values.len() as f64
    }

    #[test]
    fn each_signal_has_its_snr_and_the_rest_is_at_the_stated_floor() {
        for sample_bits in [12, 16] {
            let source = band(&[(72.3..80.3, 6.0), (110.0..118.0, 20.0)], sample_bits);
            assert_relative_eq!(mean(&levels(&source, 73.0..80.0)), 4.98, max_relative = 0.03);
            assert_relative_eq!(mean(&levels(&source, 111.0..117.0)), 101.0, max_relative = 0.03);
            assert_relative_eq!(mean(&levels(&source, 81.0..109.0)), 1.0, max_relative = 0.02);
        }
    }

    #[test]
    fn loud_neighbours_stay_out_of_a_hole() {
        let source = band(&[(80.0..88.0, 40.0), (96.0..104.0, 40.0)], 12);
        for edge in [88.5..89.5, 94.5..95.5] {
            assert_relative_eq!(mean(&levels(&source, edge)), 1.0, max_relative = 0.06);
        }
        assert!(source.is_free(&(88.0..96.0)) && !source.is_free(&(88.0..96.1)));
    }

    #[test]
    fn energy_varies_as_that_of_gaussian_noise_does() {
        let levels = levels(&band(&[(80.0..88.0, 30.0)], 16), 81.0..87.0);
        let level = mean(&levels);
        let squares: Vec<_> = levels.iter().map(|x| (x / level - 1.0).powi(2)).collect();
        // Under a Hann window, 192 lines are worth 192 * 18 / 35 independent ones.
        assert_relative_eq!(mean(&squares), 35.0 / 18.0 / 192.0, max_relative = 0.3);
    }

    #[test]
    fn the_level_is_steady_from_the_first_sample() {
        let samples = take(&mut band(&[], 12), 4096);
        for stretch in samples.chunks(256) {
            let powers = stretch.iter().map(|x| f64::from(x.i).powi(2) + f64::from(x.q).powi(2));
            let power = powers.sum::<f64>() / 256.0;
            assert_relative_eq!(power, power_lsb2(12, LEVEL_DBFS), max_relative = 0.2);
        }
    }

    #[test]
    fn a_receiver_has_its_own_gain_response_and_spike() {
        let response = |hz| if hz < 90.0 { 0.25 } else { 1.0 };
        let source = band(&[], 16).with_noise_dbfs(-40.0).with_response(response);
        assert_relative_eq!(source.noise_power_lsb2(), 107_374.0, max_relative = 1e-4);
        assert_relative_eq!(mean(&levels(&source, 70.0..89.0)), 0.25, max_relative = 0.02);
        // As much power again as the noise, in 1/64 of the band.
        let spiked = source.with_dc_dbfs(-40.0);
        assert_relative_eq!(mean(&levels(&spiked, 99.5..100.5)), 65.0, max_relative = 0.02);
    }

    #[test]
    fn samples_depend_on_the_seed_alone() {
        let mut source = band(&[(60.0..90.0, 10.0)], 12);
        let whole = take(&mut source, 3000);
        source.restart().unwrap();
        let parts = [1, 511, 0, 513, 1975].map(|count| take(&mut source, count));
        assert_eq!(parts.concat(), whole);
        assert_ne!(take(&mut Synthesizer { seed: 8, stream: None, ..source }, 3000), whole);
    }
}
