//! What transmitters send, at baseband.

use super::dice::Dice;
use super::fourier::{Fourier, Wave, mean_power, phasor, place, quick_length};
use num_complex::Complex32;
use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Modulation {
    Gaussian,
    Carrier,
    Am,
    /// Noise that comes in syllables.
    Ssb,
    Fm,
    Fsk,
    Gmsk,
    /// With root-raised-cosine pulses, as is `Qam`.
    Psk,
    Qam,
    Ofdm,
    Chirp,
}

/// Makes `count` samples of a signal that takes up `share` of their rate.
pub(super) struct Modulator<'a> {
    pub(super) dice: &'a mut Dice,
    pub(super) fourier: &'a mut Fourier,
    pub(super) count: usize,
    pub(super) share: f64,
}

impl Modulator<'_> {
    /// Samples of unit power.
    pub(super) fn modulate(&mut self, modulation: Modulation) -> Wave {
        let share = self.share;
        let wave = match modulation {
            Modulation::Gaussian => self.noise(share, |_| 1.0),
            Modulation::Carrier => {
                // Whole cycles, so that the end of the recording meets its start with no click.
                let cycles = (self.dice.within(-0.45..0.45) * share * self.count as f64).round();
                turning(std::iter::repeat_n(cycles / self.count as f64, self.count))
            }
            Modulation::Am => {
                let depth = self.dice.within(0.1..0.4);
                self.programme(share)
                    .iter()
                    .map(|level| ((1.0 + depth * level) as f32).into())
                    .collect()
            }
            Modulation::Ssb => {
                let side = self.dice.sign();
                let voice = self.noise(share, |at| 1.0 / (1.5 + side * at));
                let syllables = self.programme(share / 60.0);
                voice
                    .iter()
                    .zip(syllables)
                    .map(|(v, level)| v * (level + 0.5).max(0.0) as f32)
                    .collect()
            }
            Modulation::Fm => {
                // As in broadcasting: 15 kHz of audio, and 20 to 40 kHz rms of deviation, in 200.
                let deviation = share * self.dice.within(0.1..0.2);
                turning(self.programme(0.15 * share).into_iter().map(|level| deviation * level))
            }
            Modulation::Fsk => {
                let (baud, levels) = (share * self.dice.within(0.08..0.3), self.dice.pick(&[2, 4]));
                turning(self.symbols(baud, levels).into_iter().map(|level| 0.25 * share * level))
            }
            Modulation::Gmsk => self.gmsk(),
            Modulation::Psk => {
                let phases = self.dice.pick(&[2, 4, 8]);
                self.pulses(|dice| phasor(dice.whole(0..phases) as f64 / phases as f64))
            }
            Modulation::Qam => {
                let levels = self.dice.pick(&[4, 8]);
                self.pulses(|dice| {
                    Complex32::new(level(dice, levels) as f32, level(dice, levels) as f32)
                })
            }
            Modulation::Ofdm => self.ofdm(),
            Modulation::Chirp => self.chirps(),
        };
        normalised(wave)
    }

    /// Noise of unit power in `share` of the rate, with an amplitude that `shape` gives from -1 to 1.
    pub(super) fn noise(&mut self, share: f64, shape: impl Fn(f64) -> f64) -> Wave {
        let half = ((share * self.count as f64 / 2.0) as isize).max(2);
        let mut spectrum = vec![Complex32::ZERO; self.count];
        for bin in -half..=half {
            spectrum[place(bin, self.count)] =
                self.dice.noise() * shape(bin as f64 / half as f64) as f32;
        }
        normalised(self.fourier.samples(spectrum))
    }

    /// Real noise of unit power.
    fn programme(&mut self, share: f64) -> Vec<f64> {
        self.noise(share, |_| 1.0).iter().map(|value| f64::from(value.re) * 2_f64.sqrt()).collect()
    }

    /// Random levels from -1 to 1, which change `baud` times a sample.
    fn symbols(&mut self, baud: f64, levels: usize) -> Vec<f64> {
        let count = (self.count as f64 * baud) as usize + 1;
        let symbols = Vec::from_iter((0..count).map(|_| level(self.dice, levels)));
        (0..self.count).map(|at| symbols[(at as f64 * baud) as usize]).collect()
    }

    /// As GSM's: a quarter turn a bit, through a Gaussian filter of 0.3 times the bit rate.
    fn gmsk(&mut self) -> Wave {
        let baud = self.share * self.dice.within(0.6..1.0);
        let bits = self.symbols(baud, 2);
        let sigma = 2_f64.ln().sqrt() / (std::f64::consts::TAU * 0.3 * baud);
        let reach = (3.0 * sigma).ceil() as isize;
        let tap = |lag: isize| (lag, (-0.5 * (lag as f64 / sigma).powi(2)).exp());
        let taps = Vec::from_iter((-reach..=reach).map(tap));
        let scale = baud / 4.0 / taps.iter().map(|(_, tap)| tap).sum::<f64>();
        turning((0..self.count as isize).map(|at| {
            scale
                * taps.iter().map(|(lag, tap)| tap * bits[place(at + lag, self.count)]).sum::<f64>()
        }))
    }

    fn pulses(&mut self, symbol: impl Fn(&mut Dice) -> Complex32) -> Wave {
        let bins = self.share * self.count as f64;
        let count = quick_length(bins / self.dice.within(1.25..1.5));
        let symbols = self.fourier.spectrum((0..count).map(|_| symbol(self.dice)).collect());
        let mut spectrum = vec![Complex32::ZERO; self.count];
        let (half, roll_off) = ((bins / 2.0) as isize, bins - count as f64);
        for bin in -half..=half {
            let inside = ((bins / 2.0 - bin.abs() as f64) / roll_off).min(1.0);
            spectrum[place(bin, self.count)] =
                symbols[place(bin, count)] * (inside * FRAC_PI_2).sin() as f32;
        }
        self.fourier.samples(spectrum)
    }

    /// From Wi-Fi's 64 carriers to television's thousands, with at least 16 symbols.
    fn ofdm(&mut self) -> Wave {
        let longest = (self.count / 20).clamp(65, 8192);
        let size = quick_length(self.dice.spread(64.0..longest as f64));
        let prefix = size / self.dice.pick(&[4, 8, 14]);
        let half = (self.share * size as f64 / 2.0 - 0.5) as isize;
        let mut wave = Wave::new();
        while wave.len() < self.count {
            let mut carriers = vec![Complex32::ZERO; size];
            for bin in -half..=half {
                carriers[place(bin, size)] = phasor(self.dice.whole(0..4) as f64 / 4.0);
            }
            let symbol = self.fourier.samples(carriers);
            wave.extend(&symbol[size - prefix..]);
            wave.extend(symbol);
        }
        wave.truncate(self.count);
        wave
    }

    /// A sounder's sweeps, or LoRa's, each of which starts anywhere.
    fn chirps(&mut self) -> Wave {
        let length = self.dice.spread(64.0..(self.count as f64 / 6.0).max(65.0));
        let (reach, is_lora) = (0.9 * self.share * self.dice.sign(), self.dice.chance(0.5));
        let starts = if is_lora { self.symbols(1.0 / length, 128) } else { vec![0.0; self.count] };
        let along = |(at, start): (usize, f64)| (at as f64 / length + start / 2.0).rem_euclid(1.0);
        turning(starts.into_iter().enumerate().map(|sample| reach * (along(sample) - 0.5)))
    }
}

/// One of so many even levels from -1 to 1.
fn level(dice: &mut Dice, levels: usize) -> f64 {
    2.0 * dice.whole(0..levels) as f64 / (levels - 1) as f64 - 1.0
}

/// A constant envelope with these frequencies, in turns a sample.
fn turning(frequencies: impl Iterator<Item = f64>) -> Wave {
    let mut turns = 0.0;
    let advance = |frequency| {
        turns += frequency;
        phasor(turns)
    };
    frequencies.map(advance).collect()
}

fn normalised(wave: Wave) -> Wave {
    let scale = mean_power(&wave).sqrt().recip() as f32;
    wave.into_iter().map(|value| value * scale).collect()
}
