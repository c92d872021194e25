//! A sensor's front end: its wiring, its counts and its capture RAM.

use super::Sensor;
use crate::link::Op;
use crate::{Error, Result};
use holescan_rtl::registers::Register;
use holescan_rtl::registers::frontend::*;
use holescan_rtl::registers::identity::{INPUT, input};
use holescan_testbench::Sample;
use holescan_testbench::frontend::from_word;
use std::time::{Duration, Instant};

/// The largest capture RAM fills in this time at 2 kS/s.
const FILLING_TIME: Duration = Duration::from_secs(8);

impl Sensor {
    /// The wiring that suits the converter which the sensor was built for.
    pub fn built_wiring(&mut self) -> Result<Wiring> {
        self.read_word(BUILT_WIRING).map(Wiring::from_word)
    }

    /// Takes samples from the converter, and reads its lines as `wiring` says.
    pub fn with_wiring(mut self, wiring: Wiring) -> Result<Self> {
        self.choose_source(0, wiring)?;
        Ok(self)
    }

    /// The wiring in force.
    pub(crate) fn wiring(&self) -> Wiring {
        self.wiring
    }

    /// Whether the converter has flagged a sample since the last run began.
    pub(crate) fn was_over_range(&mut self) -> Result<bool> {
        Ok(extremes::OVER_RANGE.is_set(self.read_word(EXTREMES)?))
    }

    /// Sets `SOURCE` and `WIRING`. The next run must restart the sensor.
    pub(super) fn choose_source(&mut self, source: u32, wiring: Wiring) -> Result<()> {
        const { assert!(WIRING.address == SOURCE.at(1)) };
        self.write(SOURCE.address, vec![source, wiring.word()]);
        let word = self.read_word(INPUT)?;
        (self.info.real, self.info.paced) = (input::REAL.is_set(word), input::PACED.is_set(word));
        (self.wiring, self.injector) = (wiring, None);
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

    fn read_word(&mut self, register: Register) -> Result<u32> {
        Ok(self.transact(&[Op::Read { address: register.address, count: 1 }])?[0])
    }
}
