//! Bytes on a wire: eight data bits, no parity, one stop bit.
//!
//! Registers power up as zero and the line idles high, so both circuits hold it inverted.

use super::timing::{BitClock, UartTiming};
use rust_hdl::prelude::*;

/// Drops a byte that lacks its stop bit, and ignores a glitch shorter than half a bit.
#[derive(LogicBlock)]
pub(super) struct Receiver {
    pub(super) clock: Signal<In, Clock>,
    /// The pin. It may change at any time.
    pub(super) rx: Signal<In, Bit>,
    /// High for one clock when `data` is a new byte.
    pub(super) valid: Signal<Out, Bit>,
    /// The byte.
    pub(super) data: Signal<Out, Bits<8>>,
    bit_clock: BitClock,
    metastable: DFF<Bit>,
    low: DFF<Bit>,
    running: DFF<Bit>,
    /// 0 is the start bit and 9 the stop bit.
    position: DFF<Bits<4>>,
    shifter: DFF<Bits<8>>,
    complete: DFF<Bit>,
}

impl Receiver {
    pub(super) fn new(timing: UartTiming) -> Self {
        Self {
            clock: Default::default(),
            rx: Default::default(),
            valid: Default::default(),
            data: Default::default(),
            bit_clock: BitClock::at_bit_middles(timing),
            metastable: Default::default(),
            low: Default::default(),
            running: Default::default(),
            position: Default::default(),
            shifter: Default::default(),
            complete: Default::default(),
        }
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, metastable, low, running, position, shifter, complete);
        clock!(self, clock, bit_clock);
        self.metastable.d.next = !self.rx.val();
        self.low.d.next = self.metastable.q.val();
        self.bit_clock.run.next = self.running.q.val();
        self.complete.d.next = false;
        if !self.running.q.val() {
            self.running.d.next = self.low.q.val();
            self.position.d.next = 0.into();
        } else if self.bit_clock.tick.val() {
            self.position.d.next = self.position.q.val() + 1;
            if self.position.q.val() == 0 {
                self.running.d.next = self.low.q.val();
            } else if self.position.q.val() == 9 {
                self.running.d.next = false;
                self.complete.d.next = !self.low.q.val();
            } else if self.low.q.val() {
                self.shifter.d.next = self.shifter.q.val() >> 1;
            } else {
                self.shifter.d.next = (self.shifter.q.val() >> 1) | 128;
            }
        }
        self.valid.next = self.complete.q.val();
        self.data.next = self.shifter.q.val();
    }
}

/// Sends a byte at a time. The stop bit is one clock longer than the others.
#[derive(LogicBlock)]
pub(super) struct Transmitter {
    pub(super) clock: Signal<In, Clock>,
    /// Takes `data`, if `ready`.
    pub(super) send: Signal<In, Bit>,
    /// The byte.
    pub(super) data: Signal<In, Bits<8>>,
    /// The line is idle.
    pub(super) ready: Signal<Out, Bit>,
    /// The pin.
    pub(super) tx: Signal<Out, Bit>,
    bit_clock: BitClock,
    running: DFF<Bit>,
    low: DFF<Bit>,
    /// The bits still to go, the stop bit last. Zeros follow them in.
    shifter: DFF<Bits<9>>,
}

impl Transmitter {
    pub(super) fn new(timing: UartTiming) -> Self {
        Self {
            clock: Default::default(),
            send: Default::default(),
            data: Default::default(),
            ready: Default::default(),
            tx: Default::default(),
            bit_clock: BitClock::at_bit_ends(timing),
            running: Default::default(),
            low: Default::default(),
            shifter: Default::default(),
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, low, shifter);
        clock!(self, clock, bit_clock);
        self.bit_clock.run.next = self.running.q.val();
        if !self.running.q.val() {
            self.running.d.next = self.send.val();
            self.low.d.next = self.send.val();
            self.shifter.d.next = bit_cast::<9, 8>(self.data.val()) | 256;
        } else if self.bit_clock.tick.val() {
            self.running.d.next = self.shifter.q.val().any();
            self.low.d.next = self.shifter.q.val().any() && !self.shifter.q.val().get_bit(0);
            self.shifter.d.next = self.shifter.q.val() >> 1;
        }
        self.ready.next = !self.running.q.val();
        self.tx.next = !self.low.q.val();
    }
}
