//! Collects a request, checks it, and only then gives it out.

use super::byte_constant;
use super::checksum::Checksum;
use crate::link::protocol::{
    CRC, CRC_BYTES, ESCAPE, ESCAPE_MASK, FLAG, HEADER_BYTES, MAX_REQUEST_BYTES,
};
use crate::primitive::Ram;
use rust_hdl::prelude::*;

const BUFFER_BITS: usize = clog2(MAX_REQUEST_BYTES);

/// One bit more than the buffer needs. The cursor sticks when that bit is set.
type Cursor = Bits<{ BUFFER_BITS + 1 }>;

/// Holds one request. From its closing flag until `discard`, received bytes are ignored.
#[derive(LogicBlock)]
pub(super) struct RequestBuffer {
    pub(super) clock: Signal<In, Clock>,
    /// A byte has come.
    pub(super) line_valid: Signal<In, Bit>,
    /// The byte, as it was on the line.
    pub(super) line_data: Signal<In, Bits<8>>,
    /// A request is held, and `data` and `exhausted` are up to date.
    pub(super) valid: Signal<Out, Bit>,
    /// The request's next byte.
    pub(super) data: Signal<Out, Bits<8>>,
    /// Only the checksum is left.
    pub(super) exhausted: Signal<Out, Bit>,
    /// Moves on to the next byte.
    pub(super) take: Signal<In, Bit>,
    /// Lets go of the request, and listens again.
    pub(super) discard: Signal<In, Bit>,
    buffer: Ram<Bits<8>>,
    checksum: Checksum,
    cursor: DFF<Cursor>,
    body_end: DFF<Cursor>,
    escaped: DFF<Bit>,
    intact: DFF<Bit>,
    held: DFF<Bit>,
    settled: DFF<Bit>,
    at_end: DFF<Bit>,
    unescaped: Signal<Local, Bits<8>>,
    overflowed: Signal<Local, Bit>,
    heard: Signal<Local, Bit>,
    boundary: Signal<Local, Bit>,
    store: Signal<Local, Bit>,
    flag: Constant<Bits<8>>,
    escape: Constant<Bits<8>>,
    escape_mask: Constant<Bits<8>>,
    residue: Constant<Bits<32>>,
    crc_bytes: Constant<Cursor>,
    shortest: Constant<Cursor>,
    overflow_bit: Constant<Bits<4>>,
}

impl Default for RequestBuffer {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            line_valid: Default::default(),
            line_data: Default::default(),
            valid: Default::default(),
            data: Default::default(),
            exhausted: Default::default(),
            take: Default::default(),
            discard: Default::default(),
            buffer: Ram::new(BUFFER_BITS as u32),
            checksum: Default::default(),
            cursor: Default::default(),
            body_end: Default::default(),
            escaped: Default::default(),
            intact: Default::default(),
            held: Default::default(),
            settled: Default::default(),
            at_end: Default::default(),
            unescaped: Default::default(),
            overflowed: Default::default(),
            heard: Default::default(),
            boundary: Default::default(),
            store: Default::default(),
            flag: byte_constant(FLAG),
            escape: byte_constant(ESCAPE),
            escape_mask: byte_constant(ESCAPE_MASK),
            residue: Constant::new((CRC.residue ^ CRC.xorout).to_bits()),
            crc_bytes: Constant::new(CRC_BYTES.to_bits()),
            shortest: Constant::new((HEADER_BYTES + CRC_BYTES).to_bits()),
            overflow_bit: Constant::new(BUFFER_BITS.to_bits()),
        }
    }
}

impl Logic for RequestBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cursor, body_end, escaped, intact, held, settled, at_end);
        clock!(self, clock, buffer, checksum);
        self.overflowed.next = self.cursor.q.val().get_bit(self.overflow_bit.val().index());
        self.heard.next = self.line_valid.val() && !self.held.q.val();
        self.boundary.next = self.heard.val() && (self.line_data.val() == self.flag.val());
        self.store.next = self.heard.val()
            && (self.line_data.val() != self.flag.val())
            && (self.line_data.val() != self.escape.val())
            && !self.overflowed.val();
        self.unescaped.next = self.line_data.val();
        if self.escaped.q.val() {
            self.unescaped.next = self.line_data.val() ^ self.escape_mask.val();
        }
        if self.heard.val() {
            self.escaped.d.next = self.line_data.val() == self.escape.val();
        }

        self.buffer.write.next = self.store.val();
        self.buffer.write_address.next = bit_cast::<16, { BUFFER_BITS + 1 }>(self.cursor.q.val());
        self.buffer.write_data.next = self.unescaped.val();
        self.buffer.read_address.next = bit_cast::<16, { BUFFER_BITS + 1 }>(self.cursor.q.val());
        self.checksum.clear.next = self.boundary.val();
        self.checksum.feed.next = self.store.val();
        self.checksum.data.next = self.unescaped.val();
        self.intact.d.next = (self.checksum.result.val() == self.residue.val())
            && (self.cursor.q.val() >= self.shortest.val())
            && !self.overflowed.val();

        if self.store.val() || self.take.val() {
            self.cursor.d.next = self.cursor.q.val() + 1;
        }
        if self.boundary.val() {
            self.held.d.next = self.intact.q.val();
            self.body_end.d.next = self.cursor.q.val() - self.crc_bytes.val();
            self.cursor.d.next = 0.into();
        }
        if self.discard.val() {
            self.held.d.next = false;
            self.cursor.d.next = 0.into();
        }

        // The memory answers a clock after the cursor moves.
        self.settled.d.next = self.held.q.val() && !self.take.val() && !self.discard.val();
        self.at_end.d.next = self.cursor.q.val() == self.body_end.q.val();
        self.valid.next = self.settled.q.val();
        self.exhausted.next = self.at_end.q.val();
        self.data.next = self.buffer.read_data.val();
    }
}
