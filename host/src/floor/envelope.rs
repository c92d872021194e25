//! Whether a part of the band has a steadier envelope than noise has, as FM, FSK and PSK do.
//!
//! Impulses and changes of gain only make an envelope less steady, so they cannot mislead this test.

use crate::median::median;
use crate::spectrum::fft;
use num_complex::Complex32;

/// An envelope is steady if its fourth moment is this far under that of noise, and `DEVIATIONS`
/// more. FM at 6 dB is 0.64 under, and a part that holds two stations half as far.
const STEADINESS: f32 = 0.1;
const DEVIATIONS: f32 = 4.0;

/// That must hold in one of so many parts, since only some of them line up with a signal.
const STEADY_SHARE: usize = 3;

/// A line this many times the median of its part is a spur.
const SPUR: f32 = 30.0;

/// Noise has a mean of 1.44 times its median. A part with more than this holds a signal that stands
/// out, and says nothing of the floor around it.
const MOST_UNEVEN: f32 = 1.9;

/// Whether some lines are steady when they are cut into parts of any width down to `narrowest`. Each
/// line is allowed to take `each` off a part's fourth moment.
pub(super) fn is_steady(lines: &[Complex32], narrowest: usize, each: f32) -> bool {
    let widths = (0..).map(|halvings| lines.len() >> halvings);
    widths.take_while(|&width| width >= narrowest).any(|width| {
        let deviation = 2.0 / (width as f32).sqrt();
        let most = 2.0 - STEADINESS - DEVIATIONS * deviation - each * width as f32;
        let parts = lines.windows(width).step_by(width / 2);
        let is_steady =
            |part: &&[Complex32]| samples(part).is_some_and(|it| fourth_moment(&it) < most);
        STEADY_SHARE * parts.clone().filter(is_steady).count() >= parts.count()
    })
}

/// The samples of some lines, without their spurs. None if the lines are too uneven to be a floor.
fn samples(lines: &[Complex32]) -> Option<Vec<Complex32>> {
    let sparse = lines.iter().step_by(lines.len() / 1024 + 1);
    let usual = median(sparse.map(|line| line.norm_sqr().into())) as f32;
    let kept =
        |&line: &Complex32| if line.norm_sqr() > SPUR * usual { Complex32::ZERO } else { line };
    let mut samples = Vec::from_iter(lines.iter().map(kept));
    let mean = samples.iter().map(Complex32::norm_sqr).sum::<f32>() / lines.len() as f32;
    (mean <= MOST_UNEVEN * usual).then(|| {
        samples.resize(lines.len().next_power_of_two(), Complex32::ZERO);
        fft::inverse(&mut samples);
        samples
    })
}

/// The mean square of the power, over the square of its mean: 2 for I/Q noise, and 1 for a steady
/// envelope. The ends, which have been tapered, are left out.
pub(super) fn fourth_moment(samples: &[Complex32]) -> f32 {
    let samples = &samples[samples.len() / 32..samples.len() - samples.len() / 32];
    let powers = samples.iter().map(|sample| f64::from(sample.norm_sqr()));
    let (sum, squares) =
        powers.fold((0.0, 0.0), |sums, power| (sums.0 + power, sums.1 + power * power));
    (samples.len() as f64 * squares / (sum * sum)) as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;
    use rand_distr::StandardNormal;

    /// The lines of noise that is this loud, and of a signal whose phase jumps at every sample.
    fn lines(noise: impl Fn(usize) -> f32, signal: f32) -> Vec<Complex32> {
        let mut rng = StdRng::seed_from_u64(1);
        let sample = |at| {
            let hiss = Complex32::new(rng.sample(StandardNormal), rng.sample(StandardNormal));
            hiss * noise(at) + Complex32::from_polar(signal, rng.random_range(-3.2..3.2))
        };
        let mut lines = Vec::from_iter((0..8192).map(sample));
        fft::forward(&mut lines);
        lines
    }

    #[test]
    fn a_signal_at_3_db_is_steady_and_noise_is_not_even_with_a_spur_or_a_step_of_gain() {
        let steady = |lines: &[Complex32]| is_steady(lines, 512, 0.0);
        assert!(steady(&lines(|_| 1.0, 2.0)));
        let mut noise = lines(|_| 1.0, 0.0);
        noise[700] *= 1000.0;
        assert!(!steady(&noise) && !steady(&lines(|at| if at > 3000 { 2.0 } else { 1.0 }, 0.0)));
    }
}
