//! The memory of a delay line.

use super::{Words, packed, packed_bits, unpacked};
use crate::Family;
use rust_hdl::prelude::*;

/// A memory that, in each enabled clock, writes one address and reads another. A read takes two
/// enabled clocks. Zero at power-up.
#[derive(LogicBlock)]
pub struct RingRam<T: Words> {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// Writes, and moves reads along.
    pub enable: Signal<In, Bit>,
    /// Where to write.
    pub write_address: Signal<In, Bits<16>>,
    /// What to write.
    pub write_data: Signal<In, T>,
    /// Where to read: never where the same clock writes.
    pub read_address: Signal<In, Bits<16>>,
    /// What was read.
    pub read_data: Signal<Out, T>,
    _values: Vec<T>,
    _fetched: T,
    _bits: u32,
    _family: Family,
}

impl<T: Words> RingRam<T> {
    /// Enabled clocks from `read_address` to `read_data`.
    pub const LATENCY: usize = 2;

    /// A memory of `depth` values, a power of two, with `bits` in each of their words.
    pub fn new(depth: usize, bits: u32, family: Family) -> Self {
        Self {
            clock: Default::default(),
            enable: Default::default(),
            write_address: Default::default(),
            write_data: Default::default(),
            read_address: Default::default(),
            read_data: Default::default(),
            _values: vec![T::default(); depth],
            _fetched: T::default(),
            _bits: bits,
            _family: family,
        }
    }
}

impl<T: Words> Logic for RingRam<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.enable.val() {
            let mask = self._values.len() - 1;
            self.read_data.next = self._fetched;
            self._fetched = self._values[self.read_address.val().index() & mask];
            self._values[self.write_address.val().index() & mask] =
                self.write_data.val().narrowed(self._bits);
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (depth, width) = (self._values.len(), packed_bits::<T>(self._bits));
        let top = depth.ilog2() - 1;
        let memory = format!(
            "\
(* no_rw_check *) reg [{width} - 1:0] values [0:{depth} - 1];
reg [{width} - 1:0] fetched, read;
`ifndef SYNTHESIS
integer k;
initial begin
    fetched = 0;
    read = 0;
    for (k = 0; k < {depth}; k = k + 1) values[k] = 0;
end
`endif
always @(posedge clock) if (enable) begin
    values[write_address[{top}:0]] <= written;
    fetched <= values[read_address[{top}:0]];
    read <= fetched;
end"
        );
        let written = packed::<T>("write_data", self._bits);
        let read = unpacked::<T>("read", self._bits);
        Verilog::Custom(format!(
            "wire [{width} - 1:0] written = {written};\n{memory}\nalways @(*) read_data = {read};"
        ))
    }
}
