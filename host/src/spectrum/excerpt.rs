//! The first samples of a tuning, and their spectrum in lines much finer than a bin.

use super::fft;
use holescan_rtl::Params;
use holescan_testbench::Sample;
use holescan_testbench::channelizer::Channelizer;
use num_complex::Complex32;
use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::OnceLock;

/// Samples that are kept. In these, the correlation of a guard interval of 1/32 stands eight
/// deviations out. A large FFT gets `FEWEST_LINES` for each bin all the same.
const SAMPLES: usize = 1 << 17;
const FEWEST_LINES: usize = 16;

/// The Blackman-Harris window, which keeps a tone within this many lines, to -92 dB.
const WINDOW: [f32; 4] = [0.35875, -0.48829, 0.14128, -0.01168];
const WINDOW_LINES: f64 = 4.0;

/// The first samples, if the host has them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    params: Option<Params>,
    samples: Vec<Sample>,
    /// In ascending order, each as the power of a bin that was all like it.
    lines: OnceLock<Vec<f32>>,
}

impl Excerpt {
    /// Keeps as many of the next samples as there is room for.
    pub(super) fn extend(&mut self, params: &Params, samples: &[Sample]) {
        let room = SAMPLES.max(FEWEST_LINES * params.points()) - self.samples.len();
        if room > 0 {
            self.samples.extend(&samples[..samples.len().min(room)]);
            (self.params, self.lines) = (Some(*params), OnceLock::new());
        }
    }

    /// As many samples as the greatest power of two that there are.
    pub(crate) fn samples(&self) -> &[Sample] {
        &self.samples[..self.samples.len().checked_ilog2().map_or(0, |bits| 1 << bits)]
    }

    /// The mean power and the width of what lies well within a range. Both count in bins, of which
    /// bin k has its centre at k. None if no line lies there.
    pub(crate) fn within(&self, range: Range<f64>) -> Option<(f64, f64)> {
        let params = self.params?;
        let lines = self.lines.get_or_init(|| self.transform(&params));
        let each = lines.len() as f64 / params.points() as f64;
        let (first, end) =
            (range.start * each + WINDOW_LINES, range.end * each - WINDOW_LINES + 1.0);
        let lines =
            lines.get(first.ceil() as usize..end as usize).filter(|lines| !lines.is_empty())?;
        let total: f64 = lines.iter().map(|&power| f64::from(power)).sum();
        Some((total / lines.len() as f64, lines.len() as f64 / each))
    }

    fn transform(&self, params: &Params) -> Vec<f32> {
        let samples = self.samples();
        let weighted = |(at, sample): (usize, &Sample)| {
            let cos = (TAU * at as f32 / samples.len() as f32).cos();
            let cosines = [1.0, cos, 2.0 * cos * cos - 1.0, cos * (4.0 * cos * cos - 3.0)];
            let weight: f32 = WINDOW.iter().zip(cosines).map(|(term, cosine)| term * cosine).sum();
            Complex32::new(sample.i.into(), sample.q.into()) * weight
        };
        let mut lines = Vec::from_iter(samples.iter().enumerate().map(weighted));
        fft::forward(&mut lines);
        lines.rotate_left(samples.len() / 2);
        let mean_square =
            (WINDOW[0].powi(2) + WINDOW.iter().map(|term| term * term).sum::<f32>()) / 2.0;
        let scale =
            Channelizer::new(params).noise_gain() as f32 / (mean_square * samples.len() as f32);
        lines.iter().map(|line| line.norm_sqr() * scale).collect()
    }
}
