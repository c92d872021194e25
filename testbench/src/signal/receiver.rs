//! A tunable receiver with the faults of a cheap one.

use super::{Signal, Synthesizer};
use crate::{Sample, Source};
use holescan_rtl::Params;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::TAU;
use std::io;
use std::ops::Range;
use std::time::Duration;

/// Low enough that the built-in band seldom clips, and above the rounding of eight bits.
const NOISE_DBFS: f64 = -42.0;
const DC_DBFS: f64 = -30.0;

/// The gain swings this far either way as the frequency rises, once in [`SWING_PERIOD_HZ`].
const SWING_DB: f64 = 3.0;
const SWING_PERIOD_HZ: f64 = 400e6;

/// The filter before the converter is 3 dB down at this share of the rate from the centre.
const CORNER: f64 = 0.45;

/// The signals that reach the antenna within a range of frequencies.
type Antenna = Box<dyn Fn(Range<f64>) -> Vec<Signal> + Send>;

/// A receiver of fixed gain that takes time to retune, rolls off towards its edges, has a spike at
/// its centre, and whose floor slopes by up to 6 dB in 200 MHz. It is live: a restart gives new
/// noise, which depends only on the seed and on how many restarts and retunes came before.
pub struct Receiver {
    params: Params,
    rate_hz: f64,
    center_hz: f64,
    antenna: Antenna,
    seeds: Xoshiro256PlusPlus,
    /// What is heard now; made on the first read after a change.
    heard: Option<Synthesizer>,
    seed: u64,
    /// The next centre, and the samples still to come from this one.
    settling: Option<(f64, usize)>,
}

impl Receiver {
    /// A receiver tuned to `center_hz`. `antenna` gives the signals within a range of frequencies.
    pub fn new(
        params: &Params,
        center_hz: f64,
        rate_hz: f64,
        antenna: impl Fn(Range<f64>) -> Vec<Signal> + Send + 'static,
        seed: u64,
    ) -> Self {
        let mut seeds = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            params: *params,
            rate_hz,
            center_hz,
            antenna: Box::new(antenna),
            seed: seeds.random(),
            seeds,
            heard: None,
            settling: None,
        }
    }

    /// Moves to `center_hz`, after another `delay` of samples from the old frequency.
    pub fn tune(&mut self, center_hz: f64, delay: Duration) {
        self.settling = Some((center_hz, (delay.as_secs_f64() * self.rate_hz) as usize));
    }

    /// Puts a load in place of the antenna, as for a calibration.
    pub fn disconnect_antenna(&mut self) {
        self.antenna = Box::new(|_| Vec::new());
        self.renew();
    }

    /// The true floor when it is tuned to `center_hz`: the power of the noise in `range_hz`.
    pub fn noise_dbfs(&self, center_hz: f64, range_hz: Range<f64>) -> f64 {
        const STEPS: u32 = 8;
        let step_hz = (range_hz.end - range_hz.start) / f64::from(STEPS);
        let places_hz = (0..STEPS).map(|step| range_hz.start + (f64::from(step) + 0.5) * step_hz);
        let gain: f64 = places_hz.map(|hz| self.power_gain(center_hz, hz)).sum();
        NOISE_DBFS + 10.0 * (gain * step_hz / self.rate_hz).log10()
    }

    fn power_gain(&self, center_hz: f64, hz: f64) -> f64 {
        let swing = 10f64.powf(SWING_DB / 10.0 * (TAU * hz / SWING_PERIOD_HZ).cos());
        swing / (1.0 + ((hz - center_hz) / self.rate_hz / CORNER).powi(12))
    }

    fn renew(&mut self) {
        self.heard = None;
        self.seed = self.seeds.random();
    }

    fn listen(&self) -> Synthesizer {
        let Self { center_hz, rate_hz, .. } = *self;
        let signals = (self.antenna)(center_hz - rate_hz / 2.0..center_hz + rate_hz / 2.0);
        Synthesizer::new(&self.params, center_hz, rate_hz, signals, self.seed)
            .with_noise_dbfs(NOISE_DBFS)
            .with_dc_dbfs(DC_DBFS)
            .with_response(|hz| self.power_gain(center_hz, hz))
    }
}

impl Source for Receiver {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let mut count = samples.len();
        match &mut self.settling {
            Some((center_hz, 0)) => {
                self.center_hz = *center_hz;
                self.settling = None;
                self.renew();
            }
            Some((_, left)) => {
                count = count.min(*left);
                *left -= count;
            }
            None => {}
        }
        let heard = self.heard.take().unwrap_or_else(|| self.listen());
        self.heard.insert(heard).read(&mut samples[..count])
    }

    fn restart(&mut self) -> io::Result<()> {
        self.renew();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The level of the next 10 ms, or of what is left of the old frequency, less its mean.
    fn next_dbfs(receiver: &mut Receiver) -> f64 {
        let mut samples = [Sample::default(); 10_000];
        let count = receiver.read(&mut samples).unwrap();
        let parts = samples[..count].iter().flat_map(|x| [f64::from(x.i), f64::from(x.q)]);
        let mean = parts.clone().sum::<f64>() / (2 * count) as f64;
        let power = parts.map(|part| (part - mean).powi(2)).sum::<f64>() / count as f64;
        10.0 * (power / 2048f64.powi(2)).log10()
    }

    fn receiver(signals: Vec<Signal>) -> Receiver {
        Receiver::new(&Params::new(64, 12).unwrap(), 400e6, 1e6, move |_| signals.clone(), 1)
    }

    #[test]
    fn the_old_frequency_lingers_after_a_retune() {
        let mut receiver = receiver(vec![Signal::new(399e6..401e6, 20.0)]);
        receiver.tune(402e6, Duration::from_millis(15));
        let loud = [(); 3].map(|()| next_dbfs(&mut receiver) > -30.0);
        assert_eq!(loud, [true, true, false]);
    }

    #[test]
    fn the_floor_is_as_stated_and_slopes() {
        let mut receiver = receiver(vec![Signal::new(399e6..401e6, 20.0)]);
        receiver.disconnect_antenna();
        let high = next_dbfs(&mut receiver);
        let stated = receiver.noise_dbfs(400e6, 399.5e6..400.5e6);
        approx::assert_abs_diff_eq!(high, stated, epsilon = 0.2);
        receiver.tune(600e6, Duration::ZERO);
        approx::assert_abs_diff_eq!(high - next_dbfs(&mut receiver), 6.0, epsilon = 0.2);
    }
}
