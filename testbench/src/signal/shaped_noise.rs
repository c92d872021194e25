//! Endless Gaussian noise of any spectrum.
//!
//! Each block is the inverse FFT of fresh Gaussian lines. Blocks overlap by half, under a window
//! whose squares sum to one, so the power is steady and a flat spectrum gives exactly white noise.

use super::plain::gaussian;
use crate::planner::Planner;
use num_complex::Complex32;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustfft::{Fft, FftDirection};
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::{Arc, OnceLock};

/// What all noise of one block length shares. It takes longer to make than a short trial to run.
struct Tables {
    inverse_fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
}

impl Tables {
    fn of(lines: usize) -> &'static Self {
        static BY_LOG2: [OnceLock<Tables>; 32] = [const { OnceLock::new() }; 32];
        BY_LOG2[lines.ilog2() as usize].get_or_init(|| {
            // The Vorbis window: its side lobes fall by 18 dB an octave.
            let window = (0..lines).map(|time| {
                let sine = (PI * (time as f64 + 0.5) / lines as f64).sin();
                (FRAC_PI_2 * sine * sine).sin() as f32
            });
            Self {
                inverse_fft: Planner::default().plan(lines, FftDirection::Inverse),
                window: window.collect(),
            }
        })
    }
}

/// A stream of noise, half a block at a time.
#[derive(Clone)]
pub(super) struct ShapedNoise {
    tables: &'static Tables,
    /// The standard deviation of each part of each line, in the FFT's order.
    deviations: Vec<f32>,
    random: Xoshiro256PlusPlus,
    block: Vec<Complex32>,
    /// The second half of the block before.
    tail: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl ShapedNoise {
    /// Noise with these powers in its lines, a power of two of them from minus half the rate up.
    pub(super) fn new(powers: impl Iterator<Item = f64>, seed: u64) -> Self {
        let mut deviations: Vec<_> = powers.map(|power| (power / 2.0).sqrt() as f32).collect();
        let lines = deviations.len();
        deviations.rotate_left(lines / 2);
        let tables = Tables::of(lines);
        let mut noise = Self {
            tables,
            deviations,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            block: vec![Complex32::ZERO; lines],
            tail: vec![Complex32::ZERO; lines / 2],
            scratch: vec![Complex32::ZERO; tables.inverse_fft.get_inplace_scratch_len()],
        };
        // The first half block fades in from silence, so it is never shown.
        noise.advance();
        noise.advance();
        noise
    }

    /// The stretch of noise in hand.
    pub(super) fn current(&self) -> &[Complex32] {
        &self.block[..self.tail.len()]
    }

    /// Moves on to the next stretch.
    pub(super) fn advance(&mut self) {
        for (line, &deviation) in self.block.iter_mut().zip(&self.deviations) {
            *line = gaussian(&mut self.random) * deviation;
        }
        self.tables.inverse_fft.process_with_scratch(&mut self.block, &mut self.scratch);
        let half = self.tail.len();
        let (first, second) = self.block.split_at_mut(half);
        let (rising, falling) = self.tables.window.split_at(half);
        for time in 0..half {
            first[time] = first[time] * rising[time] + self.tail[time];
            self.tail[time] = second[time] * falling[time];
        }
    }
}
