//! Transforms that keep power, so that noise of unit power has unit power in every bin.

use crate::planner::Planner;
use num_complex::Complex32;
use rustfft::FftDirection;

/// Samples, or the bins of their spectrum with DC first.
pub(super) type Wave = Vec<Complex32>;

pub(super) struct Fourier(Planner);

impl Fourier {
    pub(super) fn new() -> Self {
        Self(Planner::default())
    }

    pub(super) fn spectrum(&mut self, samples: Wave) -> Wave {
        self.transform(samples, FftDirection::Forward)
    }

    pub(super) fn samples(&mut self, spectrum: Wave) -> Wave {
        self.transform(spectrum, FftDirection::Inverse)
    }

    fn transform(&mut self, mut wave: Wave, direction: FftDirection) -> Wave {
        self.0.plan(wave.len(), direction).process(&mut wave);
        let scale = (wave.len() as f32).sqrt().recip();
        wave.iter_mut().for_each(|value| *value *= scale);
        wave
    }
}

/// Where a spectrum of `count` bins keeps the one that is `bin` above DC.
pub(super) fn place(bin: isize, count: usize) -> usize {
    bin.rem_euclid(count as isize) as usize
}

/// A length of at least `least`, and at most an eighth more, that is quick to transform.
pub(super) fn quick_length(least: f64) -> usize {
    let least = (least.ceil() as usize).max(8);
    least.next_multiple_of(1 << (least.ilog2() - 3))
}

/// The point of the unit circle at so many turns.
pub(super) fn phasor(turns: f64) -> Complex32 {
    Complex32::cis((turns.fract() * std::f64::consts::TAU) as f32)
}

pub(super) fn mean_power(wave: &[Complex32]) -> f64 {
    wave.iter().map(|value| f64::from(value.norm_sqr())).sum::<f64>() / wave.len() as f64
}
