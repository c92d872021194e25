//! A crowded HF band, as one fast converter with real samples hears it.

use super::live::live_board;
use super::plain::{gaussian, quantise};
use crate::planner::Planner;
use crate::{Bus, Sample, Straps};
use holescan_rtl::Params;
use num_complex::Complex32;
use rand::seq::index;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustfft::FftDirection;
use std::ops::Range;
use std::sync::Arc;

/// The noise at the converter, rms. With all of HF busy, the band is then near -18 dBFS.
const NOISE_LSB: f64 = 8.0;

/// The signals' SNRs, as in the built-in band.
const SNR_DB: Range<f64> = 6.0..35.0;

/// A carrier's power over the noise in one channel: 60 dB.
const CARRIER_SNR: f64 = 1e6;

/// Channels of 3 kHz, of which one in twenty is free and the rest hold Gaussian signals.
#[derive(Clone, Debug)]
pub struct HfBand {
    range_hz: Range<f64>,
    /// For each channel, its signal's power over the noise's.
    snrs: Vec<f64>,
    carriers_hz: Vec<f64>,
    seed: u64,
}

impl HfBand {
    /// The converter's rate: that of an AN9238 on a ULX3S.
    pub const RATE_HZ: f64 = 62.5e6;
    /// The width of a channel.
    pub const CHANNEL_WIDTH_HZ: f64 = 3e3;

    /// As many channels as fit in `range_hz`, from its lower end. Outside it there is only noise.
    pub fn new(range_hz: Range<f64>, seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let count = ((range_hz.end - range_hz.start) / Self::CHANNEL_WIDTH_HZ) as usize;
        let mut snrs =
            Vec::from_iter((0..count).map(|_| 10_f64.powf(random.random_range(SNR_DB) / 10.0)));
        index::sample(&mut random, count, count / 20).iter().for_each(|hole| snrs[hole] = 0.0);
        Self { range_hz, snrs, carriers_hz: Vec::new(), seed }
    }

    /// The same with carriers 60 dB over the noise in a channel.
    pub fn with_carriers(self, carriers_hz: Vec<f64>) -> Self {
        Self { carriers_hz, ..self }
    }

    /// The free channels, in ascending order.
    pub fn holes(&self) -> Vec<Range<f64>> {
        let edge_hz = |at: usize| self.range_hz.start + at as f64 * Self::CHANNEL_WIDTH_HZ;
        let empty = (0..self.snrs.len()).filter(|&at| self.snrs[at] == 0.0);
        let has_no_carrier = |it: &Range<f64>| !self.carriers_hz.iter().any(|hz| it.contains(hz));
        empty.map(|at| edge_hz(at)..edge_hz(at + 1)).filter(has_no_carrier).collect()
    }

    /// The level of a free channel, against a full-scale sine of 12 bits.
    pub fn floor_dbfs() -> f64 {
        let noise = NOISE_LSB.powi(2) * Self::CHANNEL_WIDTH_HZ / (Self::RATE_HZ / 2.0);
        10.0 * (noise / (2048.0_f64.powi(2) / 2.0)).log10()
    }

    /// So many 12-bit samples, a power of two. They follow on from themselves with no seam.
    pub fn samples(&self, count: usize) -> Arc<[Sample]> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(!self.seed);
        let line_hz = Self::RATE_HZ / count as f64;
        // The real part of each line has this power, and half of the lines are used.
        let noise = 2.0 * NOISE_LSB.powi(2) / count as f64;
        let mut lines = vec![Complex32::default(); count];
        for (at, line) in lines[..count / 2].iter_mut().enumerate() {
            let channel = (at as f64 * line_hz - self.range_hz.start) / Self::CHANNEL_WIDTH_HZ;
            let snr = self.snrs.get(channel as usize).filter(|_| channel >= 0.0).unwrap_or(&0.0);
            *line = gaussian(&mut random) * (noise * (1.0 + snr)).sqrt() as f32;
        }
        for hz in &self.carriers_hz {
            let power = CARRIER_SNR * noise * Self::CHANNEL_WIDTH_HZ / line_hz;
            let phase = random.random_range(0.0..std::f32::consts::TAU);
            lines[(hz / line_hz).round() as usize] +=
                Complex32::from_polar((2.0 * power).sqrt() as f32, phase);
        }
        Planner::default().plan(count, FftDirection::Inverse).process(&mut lines);
        lines.iter().map(|value| quantise(value.re.into(), 12)).collect()
    }

    /// The model as a live board, whose converter gives `samples` round and round.
    pub fn board(params: Params, samples: Arc<[Sample]>) -> impl Bus + use<> {
        let straps = Straps { sample_rate_hz: Self::RATE_HZ as u32, real: true };
        live_board(params, straps, samples)
    }
}
