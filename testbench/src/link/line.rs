//! The host's end of a pair of UART pins, clock by clock.

use holescan_rtl::link::UartTiming;
use std::collections::VecDeque;

/// A start bit, eight data bits and a stop bit.
const BITS: u64 = 10;

/// Turns bytes into levels for a circuit's `rx` pin, and the levels on its `tx` pin into bytes.
#[derive(Clone, Debug)]
pub struct Uart {
    timing: UartTiming,
    outgoing: VecDeque<u8>,
    sent_clocks: u64,
    /// The clocks since a start bit began, and the bits seen since.
    incoming: Option<(u64, u16)>,
    received: Vec<u8>,
}

impl Uart {
    /// An idle line.
    pub fn new(timing: UartTiming) -> Self {
        Self { timing, outgoing: VecDeque::new(), sent_clocks: 0, incoming: None, received: vec![] }
    }

    /// Queues bytes, to be sent back to back.
    pub fn send(&mut self, bytes: &[u8]) {
        self.outgoing.extend(bytes);
    }

    /// The bytes received since the last call.
    pub fn take_received(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.received)
    }

    /// Whether no byte is on its way in either direction.
    pub fn is_idle(&self) -> bool {
        self.outgoing.is_empty() && self.incoming.is_none()
    }

    /// One clock: takes the level of the circuit's `tx` and gives the level for its `rx`.
    #[inline]
    pub fn clock(&mut self, tx: bool) -> bool {
        if self.incoming.is_some() || !tx {
            self.listen(tx);
        }
        self.outgoing.front().copied().is_none_or(|byte| self.speak(byte))
    }

    fn half_bits_in(&self, clocks: u64) -> u64 {
        2 * clocks * u64::from(self.timing.baud()) / u64::from(self.timing.clock_hz())
    }

    fn listen(&mut self, level: bool) {
        let (clocks, mut bits) = self.incoming.unwrap_or_default();
        let half_bits = self.half_bits_in(clocks + 1);
        self.incoming = Some((clocks + 1, bits));
        if half_bits % 2 == 1 && half_bits != self.half_bits_in(clocks) {
            bits |= u16::from(level) << (half_bits / 2);
            self.incoming = (half_bits / 2 < BITS - 1).then_some((clocks + 1, bits));
            if self.incoming.is_none() && level {
                self.received.push((bits >> 1) as u8);
            }
        }
    }

    fn speak(&mut self, byte: u8) -> bool {
        let bit = self.half_bits_in(self.sent_clocks) / 2;
        self.sent_clocks += 1;
        if self.half_bits_in(self.sent_clocks) / 2 == BITS {
            self.outgoing.pop_front();
            self.sent_clocks = 0;
        }
        let framed = (1 << (BITS - 1)) | (u16::from(byte) << 1);
        (framed >> bit) & 1 == 1
    }
}
