//! The samples of one tuning, made as cheaply as the machine needs.
//!
//! Fresh noise takes a fifth of a core at a dongle's rate. A real radio is never late, so where the
//! machine cannot spare that, the last stretch is given again and again, which costs next to nothing.

use holescan_testbench::signal::Receiver;
use holescan_testbench::{Sample, Source};
use std::collections::VecDeque;
use std::f32::consts::FRAC_PI_2;

/// The stretch that is repeated. holescan seeks an echo in no more samples than this.
const PERIOD_SAMPLES: usize = 1 << 17;

/// One stream gives way to another over this many samples. A seam would spread its strong signals
/// over every hole.
const FADE_SAMPLES: usize = 4096;

pub(super) struct Air {
    receiver: Receiver,
    /// The last period, or as much of it as there has been.
    past: VecDeque<Sample>,
    is_repeating: bool,
    /// What is left of the stream that is fading out.
    fading: VecDeque<Sample>,
}

impl Air {
    /// If there was another `before`, that fades into this.
    pub(super) fn new(receiver: Receiver, before: Option<Self>) -> Self {
        let fading = before.map(|mut air| air.take(FADE_SAMPLES).into()).unwrap_or_default();
        Self { receiver, past: VecDeque::new(), is_repeating: false, fading }
    }

    pub(super) fn tune(&mut self, center_hz: f64) {
        self.receiver.tune(center_hz, std::time::Duration::ZERO);
        (self.past, self.is_repeating, self.fading) = Default::default();
    }

    /// Repeats the last period until the next retune, if there has been a whole one.
    pub(super) fn repeat(&mut self) {
        if !self.is_repeating && self.past.len() == PERIOD_SAMPLES {
            (self.fading, self.is_repeating) = (self.fresh(FADE_SAMPLES).into(), true);
        }
    }

    /// The next samples, no more than a period of them.
    pub(super) fn take(&mut self, count: usize) -> Vec<Sample> {
        let mut samples = match self.is_repeating {
            true => self.past.range(..count).copied().collect(),
            false => self.fresh(count),
        };
        let has_new_band = !self.is_repeating && !self.fading.is_empty();
        self.fade(&mut samples);
        // The band as it was must not come round again.
        if !has_new_band {
            self.past.extend(&samples);
            self.past.drain(..self.past.len().saturating_sub(PERIOD_SAMPLES));
        }
        samples
    }

    fn fresh(&mut self, count: usize) -> Vec<Sample> {
        let mut samples = vec![Sample::default(); count];
        let read = self.receiver.read(&mut samples).expect("a receiver never fails");
        assert_eq!(read, count, "it retunes at once");
        samples
    }

    /// Mixes in what is left of the old stream. The two are independent, so their powers add.
    fn fade(&mut self, samples: &mut [Sample]) {
        for sample in samples {
            let faded = FADE_SAMPLES - self.fading.len();
            let Some(old) = self.fading.pop_front() else { break };
            let share = (FRAC_PI_2 * faded as f32 / FADE_SAMPLES as f32).sin().powi(2);
            let (rising, falling) = (FRAC_PI_2 * share).sin_cos();
            let mix =
                |new: i16, old: i16| (rising * f32::from(new) + falling * f32::from(old)) as i16;
            *sample = Sample { i: mix(sample.i, old.i), q: mix(sample.q, old.q) };
        }
    }
}
