//! A sensor's front end: injected samples, its counts and its capture RAM.

use super::Sensor;
use super::inject::Injector;
use crate::{Error, Result};
use holescan_rtl::registers::frontend::*;
use holescan_testbench::frontend::from_word;
use holescan_testbench::{Sample, Source};
use std::time::{Duration, Instant};

/// The largest capture RAM fills in this time at 2 kS/s.
const FILLING_TIME: Duration = Duration::from_secs(8);

impl Sensor {
    /// The wiring in force.
    pub(crate) fn wiring(&self) -> Wiring {
        self.wiring
    }

    /// Whether the converter has flagged a sample since the last run began.
    pub(crate) fn was_over_range(&mut self) -> Result<bool> {
        Ok(extremes::OVER_RANGE.is_set(self.read_word(EXTREMES)?))
    }

    /// Makes the sensor take its samples from `samples`, through the link, and not from its
    /// converter. It then gives the answers of a paced sensor. `real` says that they have no Q.
    pub(crate) fn with_injection(mut self, samples: Box<dyn Source>, real: bool) -> Result<Self> {
        let mut wiring = Wiring::default();
        wiring.real = real;
        self.inject(samples, wiring)?;
        Ok(self)
    }

    pub(super) fn inject(&mut self, samples: Box<dyn Source>, wiring: Wiring) -> Result<()> {
        self.choose_source(source::INJECTION.mask(), wiring)?;
        self.injector = Some(Injector::new(samples, self.info.params));
        self.info.paced = true;
        Ok(())
    }

    pub(super) fn capture_size(&mut self) -> Result<usize> {
        Ok(self.read_word(CAPTURE_SIZE)?.min(CAPTURE.words) as usize)
    }

    /// The first raw samples since the last restart, at most `count` of them. Call it after a run.
    pub(super) fn captured(&mut self, count: usize) -> Result<Vec<Sample>> {
        let (size, start) = (self.capture_size()?, Instant::now());
        let mut captured = self.read_word(CAPTURED)? as usize;
        // The memory has one port, so it cannot be read while a live converter is filling it.
        while !self.info.paced && captured < size {
            let more = self.read_word(CAPTURED)? as usize;
            if more == captured && start.elapsed() > FILLING_TIME {
                return Err(Error::Device(format!(
                    "the capture RAM stopped at {captured} of {size} samples: check the sample clock"
                )));
            }
            captured = more;
        }
        let [words] = self.read_arrays([CAPTURE], count.min(captured).min(size))?;
        Ok(words.into_iter().map(|word| from_word(word, self.info.params.sample_bits())).collect())
    }
}
