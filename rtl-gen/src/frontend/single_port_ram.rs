//! A memory that fits the iCE40 UltraPlus's large single-port blocks.

use crate::Family;
use rust_hdl::prelude::*;

/// A memory that reads or writes in each clock. Reads take one clock, and a write leaves
/// `read_data` as it was. Its contents at power-up are undefined in hardware.
#[derive(LogicBlock)]
pub(super) struct SinglePortRam {
    pub(super) clock: Signal<In, Clock>,
    /// Stores `write_data`, and reads nothing.
    pub(super) write: Signal<In, Bit>,
    /// Where to read or write.
    pub(super) address: Signal<In, Bits<16>>,
    /// The word to write.
    pub(super) write_data: Signal<In, Bits<16>>,
    /// What was last read.
    pub(super) read_data: Signal<Out, Bits<16>>,
    _words: Vec<u16>,
    _word_bits: u32,
    _family: Family,
}

impl SinglePortRam {
    /// A memory of `depth` words, a power of two, that keeps the low `word_bits` of each.
    pub(super) fn new(depth: usize, word_bits: u32, family: Family) -> Self {
        Self {
            clock: Default::default(),
            write: Default::default(),
            address: Default::default(),
            write_data: Default::default(),
            read_data: Default::default(),
            _words: vec![0; depth],
            _word_bits: word_bits,
            _family: family,
        }
    }
}

impl Logic for SinglePortRam {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            let index = self.address.val().index() % self._words.len();
            if self.write.val() {
                let mask = u16::MAX >> (16 - self._word_bits);
                self._words[index] = self.write_data.val().to_u16() & mask;
            } else {
                self.read_data.next = self._words[index].to_bits();
            }
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (depth, top_bit) = (self._words.len(), self._word_bits - 1);
        let top_address = depth.ilog2() - 1;
        let style = if self._family == Family::Ice40 { "(* ram_style = \"huge\" *) " } else { "" };
        Verilog::Custom(format!(
            "\
{style}reg [{top_bit}:0] words [0:{depth} - 1];
`ifndef SYNTHESIS
integer k;
initial begin
    read_data = 0;
    for (k = 0; k < {depth}; k = k + 1) words[k] = 0;
end
`endif
always @(posedge clock)
    if (write) words[address[{top_address}:0]] <= write_data[{top_bit}:0];
    else read_data <= words[address[{top_address}:0]];"
        ))
    }
}
