//! Turns a reply's bytes into a packet as they come, so that a reply needs no memory.

use super::byte_constant;
use super::checksum::Checksum;
use super::line::Transmitter;
use super::timing::UartTiming;
use crate::link::protocol::{CRC_BYTES, ESCAPE, ESCAPE_MASK, FLAG};
use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Framing {
    Closed,
    Open,
    Plain,
    Escaped,
    Trailer,
    Closing,
}

/// Adds the flags, the escapes and the checksum.
#[derive(LogicBlock)]
pub(super) struct ReplyFramer {
    pub(super) clock: Signal<In, Clock>,
    /// Offers `data`, and begins a packet if none is open. Hold it until `ready`.
    pub(super) put: Signal<In, Bit>,
    /// The packet's next byte.
    pub(super) data: Signal<In, Bits<8>>,
    /// Ends the packet. Hold it until `ready`.
    pub(super) finish: Signal<In, Bit>,
    /// What is offered is taken.
    pub(super) ready: Signal<Out, Bit>,
    /// Some of a packet has yet to leave the pin.
    pub(super) sending: Signal<Out, Bit>,
    /// The pin.
    pub(super) tx: Signal<Out, Bit>,
    transmitter: Transmitter,
    checksum: Checksum,
    state: DFF<Framing>,
    held: DFF<Bits<8>>,
    /// Bytes of the checksum taken so far.
    trailer: DFF<Bits<3>>,
    flag: Constant<Bits<8>>,
    escape: Constant<Bits<8>>,
    escape_mask: Constant<Bits<8>>,
    crc_bytes: Constant<Bits<3>>,
}

impl ReplyFramer {
    pub(super) fn new(timing: UartTiming) -> Self {
        Self {
            clock: Default::default(),
            put: Default::default(),
            data: Default::default(),
            finish: Default::default(),
            ready: Default::default(),
            sending: Default::default(),
            tx: Default::default(),
            transmitter: Transmitter::new(timing),
            checksum: Default::default(),
            state: Default::default(),
            held: Default::default(),
            trailer: Default::default(),
            flag: byte_constant(FLAG),
            escape: byte_constant(ESCAPE),
            escape_mask: byte_constant(ESCAPE_MASK),
            crc_bytes: Constant::new(CRC_BYTES.to_bits()),
        }
    }
}

impl Logic for ReplyFramer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, held, trailer);
        clock!(self, clock, transmitter, checksum);
        self.checksum.clear.next = self.state.q.val() == Framing::Closed;
        self.checksum.feed.next = false;
        self.checksum.data.next = self.held.q.val();
        if self.trailer.q.val().any() {
            self.checksum.data.next = !self.held.q.val();
        }
        self.transmitter.send.next = false;
        self.transmitter.data.next = self.flag.val();

        // Every step waits for the line, which also gives the checksum its time.
        if self.transmitter.ready.val() {
            match self.state.q.val() {
                Framing::Closed => {
                    self.trailer.d.next = 0.into();
                    if self.put.val() {
                        self.transmitter.send.next = true;
                        self.state.d.next = Framing::Open;
                    }
                }
                Framing::Open => {
                    self.held.d.next = self.data.val();
                    if self.put.val() {
                        self.state.d.next = Framing::Plain;
                    } else if self.finish.val() {
                        self.state.d.next = Framing::Trailer;
                    }
                }
                Framing::Plain => {
                    self.checksum.feed.next = true;
                    self.transmitter.send.next = true;
                    self.transmitter.data.next = self.held.q.val();
                    self.state.d.next = Framing::Open;
                    if (self.held.q.val() >> 2) == (self.flag.val() >> 2) {
                        self.transmitter.data.next = self.escape.val();
                        self.state.d.next = Framing::Escaped;
                    } else if self.trailer.q.val().any() {
                        self.state.d.next = Framing::Trailer;
                    }
                }
                Framing::Escaped => {
                    self.transmitter.send.next = true;
                    self.transmitter.data.next = self.held.q.val() ^ self.escape_mask.val();
                    self.state.d.next = Framing::Open;
                    if self.trailer.q.val().any() {
                        self.state.d.next = Framing::Trailer;
                    }
                }
                Framing::Trailer => {
                    self.held.d.next = self.checksum.result.val().get_bits::<8>(0);
                    self.trailer.d.next = self.trailer.q.val() + 1;
                    self.state.d.next = Framing::Plain;
                    if self.trailer.q.val() == self.crc_bytes.val() {
                        self.state.d.next = Framing::Closing;
                    }
                }
                _ => {
                    self.transmitter.send.next = true;
                    self.state.d.next = Framing::Closed;
                }
            }
        }
        self.ready.next = self.transmitter.ready.val() && (self.state.q.val() == Framing::Open);
        self.sending.next =
            !self.transmitter.ready.val() || (self.state.q.val() != Framing::Closed);
        self.tx.next = self.transmitter.tx.val();
    }
}
