//! A multiplier that takes one hard block in either family.

use rust_hdl::prelude::*;

/// The two's complement product of two 16-bit two's complement numbers. Combinational.
#[derive(Default, LogicBlock)]
pub struct Product {
    /// One factor.
    pub a: Signal<In, Bits<16>>,
    /// The other factor.
    pub b: Signal<In, Bits<16>>,
    /// The product.
    pub product: Signal<Out, Bits<32>>,
}

impl Logic for Product {
    fn update(&mut self) {
        let product =
            i32::from(self.a.val().to_u16() as i16) * i32::from(self.b.val().to_u16() as i16);
        self.product.next = (product as u32).to_bits();
    }

    fn connect(&mut self) {
        self.product.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom("always @(*) product = $signed(a) * $signed(b);".into())
    }
}
