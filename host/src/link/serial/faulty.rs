//! A bad line to the bridge's model, in simulated time.

use holescan_testbench::Bus;
use holescan_testbench::link::{Bridge, Wire};
use rand::prelude::*;
use std::collections::VecDeque;
use std::io;
use std::time::Duration;

/// A byte's time at 1 Mbaud.
const BYTE_TIME: Duration = Duration::from_micros(10);

/// Long enough to outlast several time-outs, so that stale packets meet later requests.
const LONGEST_DELAY: Duration = Duration::from_millis(500);

/// Nothing in these tests should take this long.
const HANG: Duration = Duration::from_secs(600);

/// Bytes on their way in one direction, each with its time of arrival.
type Flight = VecDeque<(Duration, u8)>;

/// Corrupts, drops, repeats or delays a share of the bytes in each direction.
pub(super) struct FaultyWire<B> {
    pub(super) bridge: Bridge<B>,
    pub(super) fault_rate: f64,
    pub(super) faults: u64,
    rng: StdRng,
    now: Duration,
    to_board: Flight,
    to_host: Flight,
}

impl<B: Bus> FaultyWire<B> {
    pub(super) fn new(bus: B, fault_rate: f64, seed: u64) -> Self {
        Self {
            bridge: Bridge::new(bus),
            fault_rate,
            faults: 0,
            rng: StdRng::seed_from_u64(seed),
            now: Duration::ZERO,
            to_board: Flight::new(),
            to_host: Flight::new(),
        }
    }

    /// Sends `bytes` behind one that arrives at `after`. A line never reorders.
    fn carry(&mut self, bytes: &[u8], after: Option<Duration>) -> Flight {
        let (mut flight, mut arrival) = (Flight::new(), after.unwrap_or(self.now).max(self.now));
        for (index, &byte) in bytes.iter().enumerate() {
            let mut delivered = vec![byte];
            if self.rng.random_bool(self.fault_rate) {
                self.faults += 1;
                match self.rng.random_range(0..5) {
                    0 => delivered[0] ^= self.rng.random_range(1..=u8::MAX),
                    1 => delivered.clear(),
                    2 => delivered.push(byte),
                    // The rest of the packet, then all of it again.
                    3 => delivered = [&bytes[index..], &bytes[..=index]].concat(),
                    _ => arrival += LONGEST_DELAY.mul_f64(self.rng.random()),
                }
            }
            for byte in delivered {
                arrival += BYTE_TIME;
                flight.push_back((arrival, byte));
            }
        }
        flight
    }
}

impl<B: Bus> Wire for FaultyWire<B> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let flight = self.carry(bytes, self.to_board.back().map(|last| last.0));
        self.to_board.extend(flight);
        Ok(())
    }

    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        let end = self.now + patience;
        assert!(end < HANG, "the host hangs");
        loop {
            let next = |flight: &Flight| flight.front().map_or(Duration::MAX, |first| first.0);
            self.now = next(&self.to_board).min(next(&self.to_host)).min(end);
            if next(&self.to_host) == self.now {
                return Ok(self.to_host.pop_front().map(|first| first.1).into_iter().collect());
            }
            if next(&self.to_board) != self.now {
                return Ok(Vec::new());
            }
            let (_, byte) = self.to_board.pop_front().expect("one is due");
            let reply = self.bridge.receive(&[byte])?;
            let flight = self.carry(&reply, self.to_host.back().map(|last| last.0));
            self.to_host.extend(flight);
        }
    }

    fn now(&self) -> Duration {
        self.now
    }
}
