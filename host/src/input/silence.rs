//! Tells the silence of a low-gain recording from a dropout.
//!
//! Where the noise is under one code, the converter rests on one value and only now and then
//! flickers to the next. Such runs are data: without them, bursts would be joined into one steady
//! signal and pass for the noise floor. A dropout has no flickers, and healthy noise beside it.

use super::blank::{self, MIN_BLANK_SAMPLES};
use holescan_testbench::Sample;

/// Samples are judged in windows as long as the shortest blank.
const WINDOW: usize = MIN_BLANK_SAMPLES;
/// The most samples of a quiet window that are off the resting value. Noise that leaves it more
/// often makes a run of 64 less than once in 10^8 samples.
const MOST_FLICKERS: usize = WINDOW / 4;
/// A quiet window rests this long at each end, so that the edge of a dropout is not taken for one.
const CALM_ENDS: usize = 12;
/// So many quiet windows show a low gain. The ends of a fade can give two.
const QUIET_WINDOWS: u32 = 3;

/// Far under one code even the flickers stop. But no working receiver drops out this often and for
/// this share of its time, whereas bursts are usually further apart than they are long.
const FEWEST_PAUSES: usize = 4;
const LEAST_PAUSED_SHARE: f64 = 1.0 / 3.0;

/// What the samples so far show of the value on which the converter rests.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Silence {
    quiet_windows: u32,
    resting: Sample,
    /// One code of the converter, in the sensor's.
    code: u16,
}

impl Silence {
    /// What the first samples of a recording show.
    pub(super) fn at_start(samples: &[Sample]) -> Self {
        let mut silence = Self::default();
        silence.learn(samples);
        if silence.quiet_windows < QUIET_WINDOWS {
            return Self::between_bursts(samples).unwrap_or(silence);
        }
        silence
    }

    /// Looks for flickers in more samples.
    pub(super) fn learn(&mut self, samples: &[Sample]) {
        for window in samples.as_chunks::<WINDOW>().0 {
            if let Some(code) = flicker(window) {
                let quiet_windows = self.quiet_windows.saturating_add(1);
                *self = Self { quiet_windows, resting: window[0], code };
            }
        }
    }

    /// Whether a run of `value` is silence.
    pub(super) fn explains(&self, value: Sample) -> bool {
        self.quiet_windows >= QUIET_WINDOWS && distance(value, self.resting) <= self.code
    }

    /// Silence with no flickers: many long pauses at zero, between bursts that 8 bits could hold.
    fn between_bursts(samples: &[Sample]) -> Option<Self> {
        let runs = blank::long_runs(samples);
        let resting = samples[runs.last()?.start];
        let pauses = || runs.iter().filter(|run| samples[run.start] == resting);
        let paused: usize = pauses().map(|run| run.len()).sum();
        let distances = || samples.iter().map(|&sample| distance(sample, resting));
        let code = distances().filter(|&distance| distance > 0).min()?;
        (pauses().count() >= FEWEST_PAUSES
            && paused as f64 >= LEAST_PAUSED_SHARE * samples.len() as f64
            && distance(resting, Sample::default()) <= code
            && distances().max()? / code <= 128)
            .then_some(Self { quiet_windows: QUIET_WINDOWS, resting, code })
    }
}

/// The size of the step, if `window` starts and ends on one value and leaves it only seldom, and
/// only by that step.
fn flicker(window: &[Sample; WINDOW]) -> Option<u16> {
    let resting = window[0];
    let flickers = || window.iter().filter(|&&sample| sample != resting);
    let mut ends = window[..CALM_ENDS].iter().chain(&window[WINDOW - CALM_ENDS..]);
    if ends.any(|&sample| sample != resting) || flickers().count() > MOST_FLICKERS {
        return None;
    }
    let code = distance(*flickers().next()?, resting);
    // A step that is no whole number of the sensor's codes is rounded either way.
    let is_one_step = |a: i16, b: i16| a == b || a.abs_diff(b).abs_diff(code) <= code.min(8) / 8;
    flickers()
        .all(|sample| is_one_step(sample.i, resting.i) && is_one_step(sample.q, resting.q))
        .then_some(code)
}

fn distance(a: Sample, b: Sample) -> u16 {
    a.i.abs_diff(b.i).max(a.q.abs_diff(b.q))
}
