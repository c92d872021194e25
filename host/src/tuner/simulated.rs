//! A tuner on the built-in band.

use super::Tuner;
use crate::Result;
use holescan_testbench::signal::Receiver;
use holescan_testbench::{Sample, Source};
use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// A simulated [`Receiver`] as both a [`Tuner`] and a [`Source`]. Clones share the receiver, so
/// give one to the sensor and keep one to tune with. Its time is simulated: nothing waits.
#[derive(Clone)]
pub struct SimulatedTuner {
    receiver: Arc<Mutex<Receiver>>,
    settle: Duration,
}

impl SimulatedTuner {
    /// How long the receiver stays on the old frequency after a retune.
    pub const SETTLING_TIME: Duration = Duration::from_millis(5);

    /// A tuner that lets `settle` pass after each retune. With less than
    /// [`SETTLING_TIME`](Self::SETTLING_TIME), the old frequency shows, as it would on a real one.
    pub fn new(receiver: Receiver, settle: Duration) -> Self {
        Self { receiver: Arc::new(Mutex::new(receiver)), settle }
    }

    pub(crate) fn receiver(&self) -> MutexGuard<'_, Receiver> {
        self.receiver.lock().expect("no thread panics while it holds the receiver")
    }
}

impl Tuner for SimulatedTuner {
    fn tune(&mut self, center_hz: f64) -> Result<()> {
        self.receiver().tune(center_hz, Self::SETTLING_TIME.saturating_sub(self.settle));
        Ok(())
    }

    fn retune_time(&self) -> Duration {
        self.settle
    }
}

impl Source for SimulatedTuner {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        self.receiver().read(samples)
    }

    fn restart(&mut self) -> io::Result<()> {
        self.receiver().restart()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use holescan_rtl::Params;
    use holescan_testbench::signal::Signal;

    fn hears_the_old_frequency(settle: Duration) -> bool {
        let antenna = |_| vec![Signal::new(99e6..101e6, 25.0)];
        let receiver = Receiver::new(&Params::new(64, 12).unwrap(), 100e6, 1e6, antenna, 1);
        let mut tuner = SimulatedTuner::new(receiver, settle);
        let mut source = tuner.clone();
        tuner.tune(110e6).unwrap();
        source.restart().unwrap();
        let mut samples = [Sample::default(); 100];
        source.read(&mut samples).unwrap();
        samples.iter().any(|sample| sample.i.abs() > 200)
    }

    #[test]
    fn only_too_short_a_wait_shows_the_old_frequency() {
        assert!(!hears_the_old_frequency(SimulatedTuner::SETTLING_TIME));
        assert!(hears_the_old_frequency(SimulatedTuner::SETTLING_TIME / 2));
    }
}
