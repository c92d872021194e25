//! A simulated board on the end of a serial cable.

use crate::link::{Uart, Wire};
use holescan_rtl::link::UartTiming;
use std::io;
use std::time::Duration;

/// Clocks from the end of a request's last bit until the bridge is surely active.
const WAKING_CLOCKS: u64 = 32;

/// What a [`Board`] is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// Nothing that matters will change until a byte comes, so the clock may stop.
    Idle,
    /// The sensor is at work, but no host is waiting for a reply.
    Sensing,
    /// The bridge is carrying out a request.
    Answering,
}

/// Any simulated design with a [`UartBridge`](holescan_rtl::link::UartBridge) in it.
pub trait Board {
    /// The clock and baud rate that the bridge was built for.
    fn timing(&self) -> UartTiming;

    /// Runs one clock with the `rx` pin at a level, and gives the level of the `tx` pin.
    fn clock(&mut self, rx: bool) -> io::Result<bool>;

    /// What the board is doing after the last clock.
    fn activity(&self) -> Activity;
}

/// A [`Wire`] to a [`Board`]. Its time is the board's, and passes only in `receive`.
pub struct Cable<B> {
    board: B,
    uart: Uart,
    tx: bool,
    clocks: u64,
    /// Clocks since the line was last in use.
    quiet_clocks: u64,
}

impl<B: Board> Cable<B> {
    /// Plugs into `board`.
    pub fn new(board: B) -> Self {
        Self { uart: Uart::new(board.timing()), board, tx: true, clocks: 0, quiet_clocks: 0 }
    }

    /// The board's activity, counting bytes on the line as part of answering.
    pub(super) fn activity(&self) -> Activity {
        if self.uart.is_idle() && self.quiet_clocks >= WAKING_CLOCKS {
            self.board.activity()
        } else {
            Activity::Answering
        }
    }

    /// Runs one clock.
    pub(super) fn step(&mut self) -> io::Result<()> {
        self.tx = self.board.clock(self.uart.clock(self.tx))?;
        self.clocks += 1;
        self.quiet_clocks = if self.uart.is_idle() { self.quiet_clocks + 1 } else { 0 };
        Ok(())
    }

    pub(super) fn take_received(&mut self) -> Vec<u8> {
        self.uart.take_received()
    }

    fn clock_hz(&self) -> f64 {
        self.board.timing().clock_hz().into()
    }
}

impl<B: Board> Wire for Cable<B> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.uart.send(bytes);
        Ok(())
    }

    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        let end =
            (self.clocks + 1).saturating_add((patience.as_secs_f64() * self.clock_hz()) as u64);
        while self.clocks < end && self.activity() != Activity::Idle {
            self.step()?;
            let received = self.take_received();
            if !received.is_empty() {
                return Ok(received);
            }
        }
        self.clocks = end;
        Ok(Vec::new())
    }

    fn now(&self) -> Duration {
        Duration::from_secs_f64(self.clocks as f64 / self.clock_hz())
    }
}
