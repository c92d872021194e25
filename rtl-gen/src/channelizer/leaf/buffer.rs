//! A memory with a register on its output.

use super::{Words, ecp5, packed, packed_bits, unpacked};
use crate::Family;
use rust_hdl::prelude::*;

/// A memory with one write port and one read port. Zero at power-up.
///
/// Only as many address bits as the depth needs are used. What a read gives in the clock in which
/// the same address is written differs between FPGA families: do not rely on it.
#[derive(LogicBlock)]
pub struct Buffer<T: Words> {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// Stores `write_data` at `write_address`.
    pub write: Signal<In, Bit>,
    /// Where to write.
    pub write_address: Signal<In, Bits<16>>,
    /// What to write.
    pub write_data: Signal<In, T>,
    /// Starts a read, and moves earlier reads along.
    pub read: Signal<In, Bit>,
    /// Where to read.
    pub read_address: Signal<In, Bits<16>>,
    /// What was read.
    pub read_data: Signal<Out, T>,
    _values: Vec<T>,
    _fetched: T,
    _bits: u32,
    _family: Family,
}

impl<T: Words> Buffer<T> {
    /// Clocks of `read` from `read_address` to `read_data`.
    pub const LATENCY: usize = 2;

    /// A memory of `depth` values, a power of two up to 65,536, with `bits` in each of their words.
    pub fn new(depth: usize, bits: u32, family: Family) -> Self {
        Self {
            clock: Default::default(),
            write: Default::default(),
            write_address: Default::default(),
            write_data: Default::default(),
            read: Default::default(),
            read_address: Default::default(),
            read_data: Default::default(),
            _values: vec![T::default(); depth],
            _fetched: T::default(),
            _bits: bits,
            _family: family,
        }
    }
}

impl<T: Words> Logic for Buffer<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            let mask = self._values.len() - 1;
            if self.read.val() {
                self.read_data.next = self._fetched;
                self._fetched = self._values[self.read_address.val().index() & mask];
            }
            if self.write.val() {
                self._values[self.write_address.val().index() & mask] =
                    self.write_data.val().narrowed(self._bits);
            }
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (depth, width) = (self._values.len(), packed_bits::<T>(self._bits));
        let memory = match self._family {
            Family::Ecp5 if ecp5::BLOCK_RAM_DEPTHS.contains(&depth) => {
                ecp5::block_rams(depth, width, &[])
            }
            _ => inferred(depth, width),
        };
        let stored = packed::<T>("write_data", self._bits);
        let loaded = unpacked::<T>("loaded", self._bits);
        Verilog::Custom(format!(
            "wire [{width} - 1:0] stored = {stored};\n{memory}\nalways @(*) read_data = {loaded};"
        ))
    }
}

fn inferred(depth: usize, width: usize) -> String {
    let top = depth.ilog2() - 1;
    format!(
        "\
(* no_rw_check *) reg [{width} - 1:0] values [0:{depth} - 1];
reg [{width} - 1:0] fetched, loaded;
`ifndef SYNTHESIS
integer k;
initial begin
    {{fetched, loaded}} = 0;
    for (k = 0; k < {depth}; k = k + 1) values[k] = 0;
end
`endif
always @(posedge clock) begin
    if (write) values[write_address[{top}:0]] <= stored;
    if (read) {{loaded, fetched}} <= {{fetched, values[read_address[{top}:0]]}};
end"
    )
}
