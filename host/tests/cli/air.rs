//! Made-up recordings.

use crate::desk::{Desk, low_edges};
use num_complex::{Complex32, Complex64};
use rand::prelude::*;
use rand_distr::StandardNormal;
use rustfft::FftPlanner;
use serde_json::Value;
use std::f64::consts::TAU;
use std::ops::Range;

/// A fifth of a second at 1 MS/s. Channels are 50 kHz wide and a frame lasts 256 us.
pub(crate) const SAMPLES: usize = 200_000;
pub(crate) const PLAN: &str = "--rate 1M --range -400k:400k --channel-width 50k";

/// The power of the noise, and its level in one channel.
const NOISE: f64 = 1e-5;
pub(crate) const FLOOR_DBFS: f64 = -63.01;

/// A recording under construction.
pub(crate) struct Air(pub(crate) Vec<Complex64>);

impl Air {
    pub(crate) fn noise(seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let mut part = || rng.sample::<f64, _>(StandardNormal) * (NOISE / 2.0).sqrt();
        Self((0..SAMPLES).map(|_| Complex64::new(part(), part())).collect())
    }

    /// Adds a tone, so many dB over the noise in one channel, that fades in and out.
    pub(crate) fn tone(mut self, hz: f64, snr_db: f64, during: Range<usize>) -> Self {
        let amplitude = (NOISE / 20.0 * 10_f64.powf(snr_db / 10.0)).sqrt();
        for at in during.clone() {
            let fade = ((at - during.start).min(during.end - at) as f64 / 100.0).min(1.0);
            self.0[at] += Complex64::from_polar(amplitude * fade, TAU * hz / 1e6 * at as f64);
        }
        self
    }

    /// Adds a signal that is spread evenly over a range, so many dB over the noise in it.
    pub(crate) fn band(mut self, center_hz: f64, width_hz: f64, snr_db: f64) -> Self {
        let mut rng = StdRng::seed_from_u64(center_hz.to_bits());
        let amplitude = (NOISE * 10_f64.powf(snr_db / 10.0) / SAMPLES as f64).sqrt();
        let bin = |hz: f64| (hz / 1e6 * SAMPLES as f64) as i64;
        let mut signal = vec![Complex32::ZERO; SAMPLES];
        for bin in bin(center_hz - width_hz / 2.0)..bin(center_hz + width_hz / 2.0) {
            signal[bin.rem_euclid(SAMPLES as i64) as usize] =
                Complex32::from_polar(amplitude as f32, rng.random_range(0.0..TAU) as f32);
        }
        FftPlanner::new().plan_fft_inverse(SAMPLES).process(&mut signal);
        let signal = signal.iter().map(|more| Complex64::new(more.re.into(), more.im.into()));
        self.0.iter_mut().zip(signal).for_each(|(sample, more)| *sample += more);
        self
    }

    /// Fills every channel but those with these lower edges, in kHz.
    pub(crate) fn busy_but(self, free_khz: &[i32]) -> Self {
        let busy = (-400..400).step_by(50).filter(|low| !free_khz.contains(low));
        busy.fold(self, |air, low| air.tone(f64::from(low + 25) * 1e3, 15.0, 0..SAMPLES))
    }

    /// The same with signals like noise, each 45 kHz wide.
    pub(crate) fn crowded_but(self, free_khz: &[i32]) -> Self {
        let is_busy = |hz: f64| {
            let low_khz = (hz / 50e3).floor() * 50.0;
            !free_khz.contains(&(low_khz as i32)) && (hz / 1e3 - low_khz - 25.0).abs() < 22.5
        };
        let signals = Self::noise(99).filtered(|hz| if is_busy(hz) { 0.0 } else { -200.0 }).0;
        self.plus(15.0, |at| signals[at] / NOISE.sqrt())
    }

    pub(crate) fn louder(mut self, db: f64, during: Range<usize>) -> Self {
        self.0[during].iter_mut().for_each(|sample| *sample *= 10_f64.powf(db / 20.0));
        self
    }

    /// Adds a signal that is given at a power of 1, so many dB over the noise in the whole band.
    pub(crate) fn plus(mut self, snr_db: f64, mut signal: impl FnMut(usize) -> Complex64) -> Self {
        let amplitude = (NOISE * 10_f64.powf(snr_db / 10.0)).sqrt();
        (0..).zip(&mut self.0).for_each(|(at, sample)| *sample += signal(at) * amplitude);
        self
    }

    /// Adds noise across the whole band, whenever it `is_on`.
    pub(crate) fn hiss(self, seed: u64, snr_db: f64, is_on: impl Fn(usize) -> bool) -> Self {
        let hiss = Self::noise(seed).0;
        self.plus(snr_db, |at| if is_on(at) { hiss[at] / NOISE.sqrt() } else { Complex64::ZERO })
    }

    /// Passes it through a filter with this gain at each frequency.
    pub(crate) fn filtered(mut self, db: impl Fn(f64) -> f64) -> Self {
        let narrow = |x: &Complex64| Complex32::new(x.re as f32, x.im as f32);
        let (mut lines, mut planner) =
            (Vec::from_iter(self.0.iter().map(narrow)), FftPlanner::new());
        planner.plan_fft_forward(SAMPLES).process(&mut lines);
        for (at, line) in lines.iter_mut().enumerate() {
            let hz = ((at as f64 / SAMPLES as f64 + 0.5).fract() - 0.5) * 1e6;
            *line *= (10_f64.powf(db(hz) / 20.0) / SAMPLES as f64) as f32;
        }
        planner.plan_fft_inverse(SAMPLES).process(&mut lines);
        self.0 = lines.iter().map(|x| Complex64::new(x.re.into(), x.im.into())).collect();
        self
    }

    /// Gives it this gain at each share of its length.
    pub(crate) fn with_gain(mut self, db: impl Fn(f64) -> f64) -> Self {
        for (at, sample) in self.0.iter_mut().enumerate() {
            *sample *= 10_f64.powf(db(at as f64 / SAMPLES as f64) / 20.0);
        }
        self
    }

    /// The report of a scan for all its holes.
    pub(crate) fn report(&self, options: &str) -> Value {
        self.desk().run(&format!("scan air.cf32 {PLAN} --holes all --json {options}")).json()
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        self.0
            .iter()
            .flat_map(|x| [x.re, x.im])
            .flat_map(|part| (part as f32).to_le_bytes())
            .collect()
    }

    pub(crate) fn desk(&self) -> Desk {
        Desk::with(&[("air.cf32", &self.bytes())])
    }

    /// The lower edges, in kHz, of all its holes.
    pub(crate) fn free_khz(&self, options: &str) -> Vec<i32> {
        free_khz(&self.report(options))
    }
}

/// The lower edges, in kHz, of a report's holes.
pub(crate) fn free_khz(report: &Value) -> Vec<i32> {
    low_edges(report).iter().map(|hz| (hz / 1e3) as i32).collect()
}

pub(crate) fn channel(report: &Value, low_hz: f64) -> &Value {
    report["channels"].as_array().unwrap().iter().find(|found| found["low_hz"] == low_hz).unwrap()
}
