//! A receiver: what it passes, where it is deaf, and the samples that it makes of the air.
//!
//! ```text
//! air + noise + clicks -> filter -> image -> + hump -> gain -> + converter noise, spurs, DC
//! ```
//!
//! Powers are multiples of the antenna's noise, in the passband at the least gain.

use super::dice::{Dice, power};
use super::fourier::{Fourier, Wave, phasor, place};
use super::gain::HELD_SAMPLES;
use super::plan::Plan;
use super::{filter, gain};
use num_complex::Complex32;
use std::ops::Range;

/// The curves are held over so many bins: far fewer than a scan can tell apart.
const HELD_BINS: usize = 8;

/// A channel is heard well if no skirt takes more than this from it,
const MOST_SKIRT_LOSS_DB: f64 = 4.0;
/// it is no further than this under the top of the passband, with ripple and tilt,
const MOST_LOSS_DB: f64 = 7.0;
/// and the antenna's noise is this far over the converter's. A signal then loses at most 1 dB of SNR.
const LEAST_MARGIN_DB: f64 = 6.0;

/// The receiver at one frequency, as powers.
#[derive(Clone, Copy)]
struct Point {
    skirts: f64,
    /// What passes: the skirts, the notch, ripple and tilt.
    response: f64,
    notch: f64,
    converter_noise: f64,
}

pub(super) struct Receiver<'a> {
    plan: &'a Plan,
    points: Vec<Point>,
    gains: Vec<f64>,
    /// The density of the noise from rounding the samples.
    pub(super) rounding_noise: f64,
}

/// What a receiver has made of the air.
pub(super) struct Reception {
    /// For real input, only positive frequencies: the real part is to be taken.
    pub(super) samples: Wave,
    /// The spectrum of all in them that is neither noise nor a click, at the least gain.
    pub(super) unwanted: Wave,
}

impl<'a> Receiver<'a> {
    pub(super) fn draw(dice: &mut Dice, plan: &'a Plan) -> Self {
        let (skirts, unevenness) = (filter::draw(dice, plan), filter::unevenness(dice));
        let converter_noise = filter::converter_noise(dice);
        // A coupling capacitor, or a filter that takes the offset out.
        let has_notch = dice.has("DC", "notch", 0.15);
        let corner = dice.spread(3e-4..6e-3) * plan.samples as f64;
        let point = |bin: isize| {
            let bin = bin as f64 + HELD_BINS as f64 / 2.0;
            let notch = if has_notch { bin * bin / (bin * bin + corner * corner) } else { 1.0 };
            let at = plan.position(bin);
            let skirts = skirts(at) * notch;
            let response = skirts * unevenness(at);
            Point { skirts, response, notch, converter_noise: converter_noise(at) }
        };
        let points = plan.whole_bins(&plan.span()).step_by(HELD_BINS).map(point).collect();
        Self { plan, points, gains: gain::draw(dice, plan.samples), rounding_noise: 0.0 }
    }

    fn index(&self, bin: isize) -> usize {
        (bin - self.plan.span().start as isize) as usize / HELD_BINS
    }

    fn over(&self, range: &Range<f64>) -> &[Point] {
        let bins = self.plan.whole_bins(range);
        &self.points[self.index(bins.start)..=self.index(bins.end - 1)]
    }

    fn mean(&self, range: &Range<f64>, of: fn(&Point) -> f64) -> f64 {
        self.over(range).iter().map(of).sum::<f64>() / self.over(range).len() as f64
    }

    /// The antenna's noise, as it comes out.
    pub(super) fn response(&self, range: &Range<f64>) -> f64 {
        self.mean(range, |point| point.response)
    }

    /// The power that gets past the notch at DC, if there is one.
    pub(super) fn notch(&self, bin: isize) -> f64 {
        self.points[self.index(bin)].notch
    }

    /// Whether the antenna's noise is under the converter's, even at the highest gain.
    pub(super) fn is_deaf(&self, range: &Range<f64>) -> bool {
        let own = self.mean(range, |point| point.converter_noise) + self.rounding_noise;
        self.response(range) * self.gains.iter().copied().fold(1.0, f64::max) < own
    }

    pub(super) fn hears_well(&self, range: &Range<f64>) -> bool {
        let top = self.points.iter().map(|point| point.response).fold(0.0, f64::max);
        let (least, least_skirts) = (top * power(-MOST_LOSS_DB), power(-MOST_SKIRT_LOSS_DB));
        let margin = power(LEAST_MARGIN_DB);
        self.over(range).iter().all(|point| {
            let own = point.converter_noise + self.rounding_noise;
            point.skirts >= least_skirts && point.response >= least.max(margin * own)
        })
    }

    /// Receives a spectrum.
    pub(super) fn receive(&self, dice: &mut Dice, fourier: &mut Fourier, air: &Wave) -> Reception {
        let count = self.plan.samples;
        let hiss = fourier.spectrum(antenna_noise(dice, count));
        let [mut noise, mut signals, mut own] = [(); 3].map(|()| vec![Complex32::ZERO; count]);
        for bin in self.plan.whole_bins(&self.plan.span()) {
            let (at, point) = (place(bin, count), self.points[self.index(bin)]);
            let passed = point.response.sqrt() as f32;
            (noise[at], signals[at]) = (hiss[at] * passed, air[at] * passed);
            own[at] = dice.noise() * point.converter_noise.sqrt() as f32;
        }
        if !self.plan.is_real() && dice.has("flaw", "I/Q images", 0.3) {
            let leak = phasor(dice.within(0.0..1.0)) * dice.decibels(-45.0..-25.0).sqrt() as f32;
            [&mut noise, &mut signals].into_iter().for_each(|wave| add_image(wave, leak));
        }
        if dice.has("DC", "1/f hump", 0.25) {
            self.add_hump(dice, &mut signals);
        }
        let lines = self.lines(dice);

        let mut samples = fourier.samples(sum(noise, &signals));
        for (held, gain) in samples.chunks_mut(HELD_SAMPLES).zip(&self.gains) {
            held.iter_mut().for_each(|sample| *sample *= gain.sqrt() as f32);
        }
        let samples = sum(samples, &fourier.samples(sum(own, &lines)));
        Reception { samples, unwanted: sum(signals, &lines) }
    }

    /// Flicker noise, which equals the antenna's at its corner.
    fn add_hump(&self, dice: &mut Dice, spectrum: &mut Wave) {
        let count = spectrum.len();
        let corner = dice.spread(3e-4..5e-3) * count as f64;
        for bin in self.plan.whole_bins(&self.plan.span()) {
            let density = corner / (bin.abs() as f64 + corner / 30.0) * self.notch(bin);
            // It comes from the mixer, so the filter's skirts take it too.
            let density = density * self.points[self.index(bin)].skirts;
            spectrum[place(bin, count)] += dice.noise() * density.sqrt() as f32;
        }
    }

    /// The spectrum of the spurs and the offset, which no gain or filter acts on.
    fn lines(&self, dice: &mut Dice) -> Wave {
        let mut spurs = Vec::new();
        if dice.has("flaw", "spurs", 0.3) {
            spurs.extend((0..dice.whole(1..5)).map(|_| (dice.within(-1.0..1.0), -8.0..15.0)));
        }
        if dice.has("flaw", "comb of spurs", 0.08) {
            let (first, teeth) = (dice.within(0.0..1.0), dice.whole(4..12));
            let position = |tooth| 2.0 * (tooth as f64 + first) / teeth as f64 - 1.0;
            spurs.extend((0..teeth).map(|tooth| (position(tooth), -10.0..5.0)));
        }
        let is_stopped = |at: &usize| self.points[*at].response < self.points[*at].converter_noise;
        let stopped = Vec::from_iter((0..self.points.len()).filter(is_stopped));
        if !stopped.is_empty() && dice.has("stop band", "spurs", 0.35) {
            let position = |at: usize| 2.0 * at as f64 / self.points.len() as f64 - 1.0;
            spurs.extend((0..dice.whole(2..9)).map(|_| (position(dice.pick(&stopped)), 0.0..25.0)));
        }

        let mut spectrum = vec![Complex32::ZERO; self.plan.samples];
        for (position, over_floor_db) in spurs {
            let bin = self.plan.bin_at(position).floor() as isize;
            let point = self.points[self.index(bin)];
            let floor = (point.response + point.converter_noise) * self.plan.width();
            let amplitude = (floor * dice.decibels(over_floor_db)).sqrt() as f32;
            spectrum[place(bin, self.plan.samples)] += phasor(dice.within(0.0..1.0)) * amplitude;
        }
        if dice.has("DC", "offset", 0.4) {
            let energy = dice.decibels(-20.0..10.0) * self.plan.samples as f64;
            spectrum[0] += phasor(dice.within(0.0..1.0)) * energy.sqrt() as f32;
        }
        spectrum
    }
}

/// Samples of noise, perhaps with the clicks of a switch, or of an engine's ignition.
fn antenna_noise(dice: &mut Dice, count: usize) -> Wave {
    let mut samples = Wave::from_iter((0..count).map(|_| dice.noise()));
    let (clicks, energy) = if dice.has("flaw", "rare clicks", 0.12) {
        (dice.whole(1..6), dice.spread(1e3..15e3))
    } else if dice.has("flaw", "frequent clicks", 0.08) {
        // Together they have less energy than the noise, so no channel is busy on average.
        let clicks = dice.whole(20..200);
        (clicks, dice.within(0.1..0.5) * (count / clicks) as f64)
    } else {
        return samples;
    };
    let (period, is_regular) = (count / clicks, dice.chance(0.5));
    let first = dice.whole(0..period);
    for click in 0..clicks {
        let start = click * period + if is_regular { first } else { dice.whole(0..period) };
        let length = dice.whole(1..5);
        for sample in samples.iter_mut().skip(start).take(length) {
            *sample += dice.noise() * (energy / length as f64).sqrt() as f32;
        }
    }
    samples
}

/// I and Q that do not match mirror a little of every frequency about DC.
fn add_image(spectrum: &mut Wave, leak: Complex32) {
    let count = spectrum.len();
    let image = (0..count).map(|at| spectrum[(count - at) % count].conj() * leak).collect();
    *spectrum = sum(image, spectrum);
}

fn sum(mut wave: Wave, other: &Wave) -> Wave {
    wave.iter_mut().zip(other).for_each(|(value, other)| *value += other);
    wave
}
