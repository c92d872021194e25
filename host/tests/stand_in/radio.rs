//! The simulated receiver, run against the wall clock.

use super::air::Air;
use super::scene::Scene;
use holescan_rtl::Params;
use holescan_testbench::signal::Receiver;

use std::collections::VecDeque;

use std::fmt::Display;
use std::io::Write;
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::thread::sleep;
use std::time::{Duration, Instant};

/// A block is made in pieces of this many samples, so that it is ready soon after its last is due.
const PIECE_SAMPLES: usize = 8192;

/// Samples that are this late show that the machine has too little time to make them.
const LATE: Duration = Duration::from_millis(20);

/// What one control transfer takes over USB.
const CONTROL_TIME: Duration = Duration::from_millis(1);

/// A radio that several threads may use at once.
pub(crate) struct Radio {
    scene: Scene,
    /// When the first sample was taken.
    began: OnceLock<Instant>,
    state: Mutex<State>,
}

#[derive(Clone, Copy)]
enum Change {
    Center(f64),
    Counting(bool),
}

struct State {
    rate_hz: f64,
    /// Where it was last told to tune, and where the stream has got to.
    center_hz: f64,
    heard_hz: f64,
    /// Changes that the stream has yet to reach, each with the time at which it takes effect.
    changes: VecDeque<(Instant, Change)>,
    /// In test mode, the next byte.
    counter: Option<u8>,
    /// When the next sample is taken.
    next_sample: Instant,
    /// Made again when the rate changes, or the number of signals that are on.
    air: Option<(Air, usize)>,
}

impl Radio {
    pub(super) fn new(scene: Scene) -> Self {
        let state = State {
            rate_hz: 2.048e6,
            center_hz: 0.0,
            heard_hz: 0.0,
            changes: VecDeque::new(),
            counter: None,
            next_sample: Instant::now(),
            air: None,
        };
        Self { scene, began: OnceLock::new(), state: Mutex::new(state) }
    }

    /// False if the rate is refused.
    pub(crate) fn set_rate(&self, rate_hz: f64) -> bool {
        let is_taken = self.scene.refused_rate_hz != Some(rate_hz);
        if is_taken {
            let mut state = self.state();
            (state.rate_hz, state.air) = (rate_hz, None);
        }
        is_taken
    }

    /// Blocks until the tuner has moved, as the real libraries do. Meanwhile the stream goes on
    /// from the old frequency. False if the radio is unplugged.
    pub(crate) fn tune(&self, center_hz: f64) -> bool {
        self.log("tuned to", center_hz);
        self.state().center_hz = center_hz;
        self.change(Change::Center(center_hz), self.scene.retune_time);
        self.is_plugged_in()
    }

    /// Sends a count in place of the samples, as an RTL2832U does in its test mode.
    pub(crate) fn set_test_mode(&self, is_on: bool) {
        if self.scene.has_test_mode {
            self.change(Change::Counting(is_on), CONTROL_TIME);
        }
    }

    /// Writes a setting on standard error, in one piece among the program's own lines.
    pub(crate) fn log(&self, setting: &str, value: impl Display) {
        let _ = std::io::stderr().write_all(format!("stand-in: {setting} {value}\n").as_bytes());
    }

    /// The sample rate and the centre frequency.
    pub(crate) fn settings_hz(&self) -> (f64, f64) {
        let state = self.state();
        (state.rate_hz, state.center_hz)
    }

    /// The next block starts now.
    pub(crate) fn begin_stream(&self) {
        self.began.get_or_init(Instant::now);
        self.state().next_sample = Instant::now();
    }

    /// Waits until so many bytes of samples have been taken, and gives them as cu8. None once the
    /// radio is unplugged.
    pub(crate) fn next_block(&self, bytes: usize) -> Option<Vec<u8>> {
        let mut state = self.state();
        while self.scene.lost.contains(&self.age(state.next_sample)) {
            state.next_sample = state.time_of(bytes / 2);
        }
        drop(state);
        let mut block = Vec::with_capacity(bytes);
        while block.len() < bytes {
            let count = PIECE_SAMPLES.min((bytes - block.len()).div_ceil(2));
            let due = self.state().time_of(count);
            sleep(due.saturating_duration_since(Instant::now()));
            let mut state = self.state();
            let age = self.age(state.next_sample);
            state.take(&self.scene, age, count, &mut block);
        }
        block.truncate(bytes);
        self.is_plugged_in().then_some(block)
    }

    fn is_plugged_in(&self) -> bool {
        self.scene.unplugged_at.is_none_or(|time| self.age(Instant::now()) < time)
    }

    fn age(&self, time: Instant) -> Duration {
        self.began.get().map_or(Duration::ZERO, |&began| time.saturating_duration_since(began))
    }

    fn change(&self, change: Change, delay: Duration) {
        self.state().changes.push_back((Instant::now() + delay, change));
        sleep(delay);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("a panic here ends the program")
    }
}

impl State {
    fn time_of(&self, sample: usize) -> Instant {
        self.next_sample + Duration::from_secs_f64(sample as f64 / self.rate_hz)
    }

    /// Adds up to `count` samples to `block`, stopping short of the next change.
    fn take(&mut self, scene: &Scene, age: Duration, mut count: usize, block: &mut Vec<u8>) {
        while let Some(&(time, change)) = self.changes.front() {
            let wait = time.saturating_duration_since(self.next_sample);
            if let before @ 1.. = (wait.as_secs_f64() * self.rate_hz) as usize {
                count = count.min(before);
                break;
            }
            self.changes.pop_front();
            match change {
                Change::Counting(is_on) => self.counter = is_on.then(|| self.counter.unwrap_or(0)),
                Change::Center(center_hz) => {
                    self.heard_hz = center_hz;
                    self.air(scene, age).tune(center_hz);
                }
            }
        }
        if let Some(counter) = &mut self.counter {
            block.extend((0..2 * count).map(|step| counter.wrapping_add(step as u8)));
            *counter = counter.wrapping_add((2 * count) as u8);
        } else {
            let is_late = self.time_of(count).elapsed() > LATE;
            let air = self.air(scene, age);
            if is_late {
                air.repeat();
            }
            let code = |part: i16| ((part >> 8) + 128) as u8;
            block.extend(
                Vec::from_iter(air.take(count).iter().map(|x| [code(x.i), code(x.q)]))
                    .as_flattened(),
            );
        }
        self.next_sample = self.time_of(count);
    }

    fn air(&mut self, scene: &Scene, age: Duration) -> &mut Air {
        let on = scene.signals_on(age);
        let before = self.air.take_if(|(_, were_on)| *were_on != on).map(|(air, _)| air);
        let make = || {
            // Signals have edges as sharp as bins of about 12.5 kHz need, whatever the rate.
            let points = ((self.rate_hz / 12.5e3) as usize).next_power_of_two().clamp(256, 2048);
            let params = Params::new(points, 16).expect("the sizes are valid");
            let seed = scene.seed.unwrap_or(0) + on as u64;
            let receiver =
                Receiver::new(&params, self.heard_hz, self.rate_hz, scene.antenna(age), seed);
            (Air::new(receiver, before), on)
        };
        &mut self.air.get_or_insert_with(make).0
    }
}
