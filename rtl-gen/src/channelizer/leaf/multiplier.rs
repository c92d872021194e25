//! A pipelined multiplier of any width.

use super::Words;
use crate::Family;
use crate::channelizer::word::{Word, word};
use rust_hdl::prelude::*;

/// Marks every product register. Without it `synth_ice40 -dsp` silently drops one of two
/// registered products that are then added, as they are in |X|².
const KEEP: &str = "(* keep *)";

/// The exact product of two signed numbers, of which two windows of 32 bits come out.
#[derive(LogicBlock)]
pub struct Multiplier {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// One factor.
    pub a: Signal<In, Word>,
    /// The other factor.
    pub b: Signal<In, Word>,
    /// The product's lowest bits.
    pub low: Signal<Out, Word>,
    /// The product, shifted right.
    pub high: Signal<Out, Word>,
    _products: [i64; Multiplier::LATENCY],
    _bits: [u32; 2],
    _shift: u32,
    _family: Family,
}

impl Multiplier {
    /// Clocks from the factors to the product.
    pub const LATENCY: usize = 4;

    /// A multiplier of factors that have these `bits`, whose `high` starts at bit `shift`.
    pub fn new(bits: [u32; 2], shift: u32, family: Family) -> Self {
        Self {
            clock: Default::default(),
            a: Default::default(),
            b: Default::default(),
            low: Default::default(),
            high: Default::default(),
            _products: Default::default(),
            _bits: bits,
            _shift: shift,
            _family: family,
        }
    }
}

impl Logic for Multiplier {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            let factor = |word: Word, bits| i64::from(word.narrowed(bits).number(0));
            self._products.rotate_right(1);
            self._products[0] =
                factor(self.a.val(), self._bits[0]) * factor(self.b.val(), self._bits[1]);
            let product = self._products[Self::LATENCY - 1];
            self.low.next = word(product as i32);
            self.high.next = word((product >> self._shift) as i32);
        }
    }

    fn connect(&mut self) {
        self.low.connect();
        self.high.connect();
    }

    fn hdl(&self) -> Verilog {
        let ([a_bits, b_bits], shift) = (self._bits, self._shift);
        let width = a_bits + b_bits;
        Verilog::Custom(format!(
            "\
reg signed [{a_bits} - 1:0] x;
reg signed [{b_bits} - 1:0] y;
{KEEP} reg signed [{width} - 1:0] whole;
reg signed [{width} - 1:0] later, product;
initial {{x, y, whole, later, product}} = 0;
always @(posedge clock) begin
    x <= a[{a_bits} - 1:0];
    y <= b[{b_bits} - 1:0];
    whole <= x * y;
    later <= whole;
    product <= later;
end
wire signed [63:0] extended = product;
always @(*) {{high, low}} = {{extended[{shift} +: 32], extended[31:0]}};"
        ))
    }
}
