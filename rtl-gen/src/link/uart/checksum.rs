//! CRC-32, a bit a clock. A byte lasts at least 40 clocks on the line, so that is fast enough.

use crate::link::protocol::CRC;
use rust_hdl::prelude::*;

/// The checksum of the bytes fed since the last `clear`.
#[derive(LogicBlock)]
pub(super) struct Checksum {
    pub(super) clock: Signal<In, Clock>,
    /// Begins a new checksum.
    pub(super) clear: Signal<In, Bit>,
    /// Takes `data`. The result is ready nine clocks later.
    pub(super) feed: Signal<In, Bit>,
    /// Feeding the complement of the result's low byte shifts the result down by a byte.
    pub(super) data: Signal<In, Bits<8>>,
    /// The checksum.
    pub(super) result: Signal<Out, Bits<32>>,
    /// The complement of the usual register, so it starts at zero and needs no final inversion.
    sum: DFF<Bits<32>>,
    /// The bits still to feed, under a marker bit.
    pending: DFF<Bits<9>>,
    above_next: Signal<Local, Bits<8>>,
    top_bit: Constant<Bits<32>>,
    polynomial: Constant<Bits<32>>,
}

impl Default for Checksum {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            feed: Default::default(),
            data: Default::default(),
            result: Default::default(),
            sum: Default::default(),
            pending: Default::default(),
            above_next: Default::default(),
            top_bit: Constant::new((1 << 31).into()),
            polynomial: Constant::new(CRC.poly.reverse_bits().to_bits()),
        }
    }
}

impl Logic for Checksum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sum, pending);
        self.above_next.next = self.pending.q.val().get_bits::<8>(1);
        self.pending.d.next = self.pending.q.val() >> 1;
        if self.feed.val() {
            self.pending.d.next = bit_cast::<9, 8>(self.data.val()) | 256;
        }
        if self.clear.val() {
            self.sum.d.next = 0.into();
        } else if self.above_next.val().any() {
            self.sum.d.next = (self.sum.q.val() >> 1) | self.top_bit.val();
            if self.sum.q.val().get_bit(0) == self.pending.q.val().get_bit(0) {
                self.sum.d.next =
                    ((self.sum.q.val() >> 1) | self.top_bit.val()) ^ self.polynomial.val();
            }
        }
        self.result.next = self.sum.q.val();
    }
}
