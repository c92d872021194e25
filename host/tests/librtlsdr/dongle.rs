//! The simulated receiver, run against the wall clock.

use holescan_rtl::Params;
use holescan_testbench::signal::{CongestedBand, Receiver};
use holescan_testbench::{Sample, Source};
use std::collections::VecDeque;
use std::io::Write;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// A dongle that several threads may use at once.
pub(crate) struct Dongle {
    seed: Option<u64>,
    retune_time: Duration,
    state: Mutex<State>,
}

struct State {
    rate_hz: u32,
    center_hz: u32,
    /// Retunes that the stream has yet to reach, each with the time at which it takes effect.
    retunes: VecDeque<(Instant, u32)>,
    /// When the next sample is taken.
    next_sample: Instant,
    /// Made again when the rate changes.
    receiver: Option<Receiver>,
}

impl Dongle {
    pub(crate) fn from_environment() -> Self {
        let number = |name| Some(std::env::var(name).ok()?.parse::<u64>().expect(name));
        Self {
            seed: number("STAND_IN_SEED"),
            retune_time: Duration::from_millis(number("STAND_IN_RETUNE_MS").unwrap_or(30)),
            state: Mutex::new(State {
                rate_hz: 2_048_000,
                center_hz: 0,
                retunes: VecDeque::new(),
                next_sample: Instant::now(),
                receiver: None,
            }),
        }
    }

    pub(crate) fn set_rate(&self, rate_hz: u32) {
        let mut state = self.state();
        state.rate_hz = rate_hz;
        state.receiver = None;
    }

    /// Blocks until the tuner has moved, as the real library does. Meanwhile the stream goes on
    /// from the old frequency.
    pub(crate) fn tune(&self, center_hz: u32) {
        // One write, so that the line stays whole among the program's own.
        let _ = std::io::stderr().write_all(format!("stand-in: tuned to {center_hz}\n").as_bytes());
        let mut state = self.state();
        state.center_hz = center_hz;
        state.retunes.push_back((Instant::now() + self.retune_time, center_hz));
        drop(state);
        std::thread::sleep(self.retune_time);
    }

    pub(crate) fn center_hz(&self) -> u32 {
        self.state().center_hz
    }

    /// The next block starts now.
    pub(crate) fn begin_stream(&self) {
        self.state().next_sample = Instant::now();
    }

    /// Waits until so many bytes of samples have been taken, and gives them as cu8.
    pub(crate) fn next_block(&self, bytes: usize) -> Vec<u8> {
        let mut samples = vec![Sample::default(); bytes / 2];
        let end = self.state().time_of(samples.len());
        std::thread::sleep(end.saturating_duration_since(Instant::now()));
        let mut rest = &mut samples[..];
        while !rest.is_empty() {
            let count = self.state().take(self.seed, rest);
            rest = &mut rest[count..];
        }
        samples.iter().flat_map(|x| [x.i, x.q].map(|part| ((part >> 8) + 128) as u8)).collect()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("a panic here ends the program")
    }
}

impl State {
    fn time_of(&self, sample: usize) -> Instant {
        self.next_sample + Duration::from_secs_f64(sample as f64 / f64::from(self.rate_hz))
    }

    /// Fills the start of `samples`, stopping short of the next retune. Returns how many it took.
    fn take(&mut self, seed: Option<u64>, samples: &mut [Sample]) -> usize {
        let rate_hz = f64::from(self.rate_hz);
        let receiver = self.receiver.get_or_insert_with(|| {
            let band = seed.map(CongestedBand::new);
            let antenna = move |hz| band.map_or(Vec::new(), |band| band.signals(hz).collect());
            let params = Params::new(256, 16).expect("the sizes are valid");
            Receiver::new(&params, self.center_hz.into(), rate_hz, antenna, seed.unwrap_or(0))
        });
        let mut count = samples.len();
        if let Some(&(time, center_hz)) = self.retunes.front() {
            let before = time.saturating_duration_since(self.next_sample).as_secs_f64() * rate_hz;
            count = count.min(before as usize);
            if count == 0 {
                receiver.tune(center_hz.into(), Duration::ZERO);
                self.retunes.pop_front();
                return 0;
            }
        }
        let count = receiver.read(&mut samples[..count]).expect("a receiver never fails");
        self.next_sample = self.time_of(count);
        count
    }
}
