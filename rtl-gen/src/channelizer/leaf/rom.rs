//! A table of constants.

use super::{Words, ecp5, packed_bits, unpacked};
use crate::Family;
use rust_hdl::prelude::*;

/// A read-only memory. It gives zero until the first read arrives.
#[derive(LogicBlock)]
pub struct Rom<T: Words> {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// Where to read. Only as many bits as the table needs are used.
    pub address: Signal<In, Bits<16>>,
    /// What was read.
    pub data: Signal<Out, T>,
    _values: Vec<T>,
    _fetched: T,
    _bits: u32,
    _family: Family,
}

impl<T: Words> Rom<T> {
    /// Clocks from `address` to `data`.
    pub const LATENCY: usize = 2;

    /// A table of `values`, a power of two of them, with `bits` in each of their words.
    pub fn new(values: impl IntoIterator<Item = T>, bits: u32, family: Family) -> Self {
        Self {
            clock: Default::default(),
            address: Default::default(),
            data: Default::default(),
            _values: values.into_iter().map(|value| value.narrowed(bits)).collect(),
            _fetched: T::default(),
            _bits: bits,
            _family: family,
        }
    }

    /// Each value's words side by side.
    fn packed_values(&self) -> Vec<u128> {
        let field = |value: &T, index| value.number(index) as u128 & ((1 << self._bits) - 1);
        let pack =
            |value| (0..T::COUNT).rev().fold(0, |high, i| high << self._bits | field(value, i));
        self._values.iter().map(pack).collect()
    }
}

impl<T: Words> Logic for Rom<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.data.next = self._fetched;
            self._fetched = self._values[self.address.val().index() & (self._values.len() - 1)];
        }
    }

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (values, width) = (self.packed_values(), packed_bits::<T>(self._bits));
        let memory = match self._family {
            Family::Ecp5 if ecp5::BLOCK_RAM_DEPTHS.contains(&values.len()) => format!(
                "\
wire write = 0, write_address = 0, stored = 0, read = 1;
wire [15:0] read_address = address;
{}",
                ecp5::block_rams(values.len(), width, &values)
            ),
            _ => inferred(&values, width),
        };
        let loaded = unpacked::<T>("loaded", self._bits);
        Verilog::Custom(format!("{memory}\nalways @(*) data = {loaded};"))
    }
}

fn inferred(values: &[u128], width: usize) -> String {
    let (depth, top) = (values.len(), values.len().ilog2() - 1);
    // One statement each: yosys is slow to read a single long block.
    let contents: String = (values.iter().enumerate())
        .map(|(address, value)| format!("initial values[{address}] = {width}'h{value:x};\n"))
        .collect();
    format!(
        "\
reg [{width} - 1:0] values [0:{depth} - 1];
reg [{width} - 1:0] fetched, loaded;
{contents}`ifndef SYNTHESIS
initial {{fetched, loaded}} = 0;
`endif
always @(posedge clock) {{loaded, fetched}} <= {{fetched, values[address[{top}:0]]}};"
    )
}
