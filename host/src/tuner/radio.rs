//! A receiver that is tuned from here, and whose samples come here.

use super::Tuner;
use crate::Result;
use holescan_testbench::{Sample, Source};
use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// The width to which samples of one byte are scaled: four bits more, so that the sensor's rounding
/// adds nothing to their noise.
pub(super) const BYTE_SAMPLE_BITS: u32 = 12;

/// What a radio has been set to.
#[derive(Clone)]
pub(crate) struct Facts {
    pub(crate) rate_hz: f64,
    /// The width to which its samples are scaled.
    pub(crate) sample_bits: u32,
    pub(crate) gain_db: f64,
    /// What it took for a setting that it lacks or was not given, as sentences.
    pub(crate) notes: Vec<String>,
}

/// What each kind of radio does in its own way. [`SharedRadio`] makes the calls in a sound order.
pub(crate) trait Radio: Send {
    fn facts(&self) -> Facts;

    /// Tells it to tune. The next call is to [`Self::finish_tune`].
    fn begin_tune(&mut self, center_hz: f64) -> Result<()>;

    /// Waits until the next sample is sure to be from the new frequency.
    fn finish_tune(&mut self) -> Result<()>;

    /// About how long those two take.
    fn retune_time(&self) -> Duration;

    /// As [`Source::read`], but it never ends. Where samples were lost it gives a
    /// [`Gap`](crate::source::Gap).
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize>;

    /// Discards the samples taken so far.
    fn discard(&mut self) -> io::Result<()>;
}

/// A radio as both a [`Tuner`] and a [`Source`]. Give one clone to the sensor, and keep one to tune
/// with. Tune before the first read.
#[derive(Clone)]
pub(crate) struct SharedRadio(Arc<Mutex<State>>);

struct State {
    radio: Box<dyn Radio>,
    swap_iq: bool,
    /// Where a retune that is under way is going.
    heading_hz: Option<f64>,
    is_tuned: bool,
    /// Nothing has been read since old samples were last discarded.
    is_fresh: bool,
}

impl SharedRadio {
    pub(crate) fn new(radio: Box<dyn Radio>, swap_iq: bool) -> Self {
        let state = State { radio, swap_iq, heading_hz: None, is_tuned: false, is_fresh: false };
        Self(Arc::new(Mutex::new(state)))
    }

    pub(crate) fn facts(&self) -> Facts {
        self.state().radio.facts()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().expect("no thread panics while it holds the radio")
    }
}

impl State {
    fn begin_tune(&mut self, center_hz: f64) -> Result<()> {
        self.is_tuned = false;
        if self.heading_hz != Some(center_hz) {
            self.finish_tune()?;
            self.radio.begin_tune(center_hz)?;
            self.heading_hz = Some(center_hz);
        }
        Ok(())
    }

    fn finish_tune(&mut self) -> Result<()> {
        self.heading_hz.take().map_or(Ok(()), |_| self.radio.finish_tune())
    }

    /// The radio, unless it is between frequencies.
    fn tuned(&mut self) -> io::Result<&mut dyn Radio> {
        match self.is_tuned {
            true => Ok(&mut *self.radio),
            false => Err(io::Error::other("the radio was read before it was tuned")),
        }
    }
}

impl Drop for State {
    /// A dongle that is left half way through a retune stays in its test mode.
    fn drop(&mut self) {
        // Nothing more is wanted of it, so a failure does no harm.
        let _ = self.finish_tune();
    }
}

impl Tuner for SharedRadio {
    fn tune(&mut self, center_hz: f64) -> Result<()> {
        let mut state = self.state();
        state.begin_tune(center_hz)?;
        state.finish_tune()?;
        (state.is_tuned, state.is_fresh) = (true, true);
        Ok(())
    }

    fn begin_tune(&mut self, center_hz: f64) -> Result<bool> {
        self.state().begin_tune(center_hz).map(|()| true)
    }

    fn retune_time(&self) -> Duration {
        self.state().radio.retune_time()
    }
}

impl Source for SharedRadio {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let mut state = self.state();
        let count = state.tuned()?.read(samples)?;
        if state.swap_iq {
            samples[..count].iter_mut().for_each(|x| *x = Sample { i: x.q, q: x.i });
        }
        state.is_fresh = false;
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        let mut state = self.state();
        if !state.is_fresh {
            state.tuned()?.discard()?;
            state.is_fresh = true;
        }
        Ok(())
    }
}
