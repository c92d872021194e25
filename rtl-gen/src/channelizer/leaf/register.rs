//! A register of any width.

use super::{Words, packed, packed_bits, unpacked};
use rust_hdl::prelude::*;

/// Holds the low bits of each word. Zero at power-up.
#[derive(LogicBlock)]
pub struct Register<T: Words> {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// Takes `d`.
    pub enable: Signal<In, Bit>,
    /// Takes zero, enabled or not. The flip-flops' own reset does this, so it costs no logic.
    pub zero: Signal<In, Bit>,
    /// The next value.
    pub d: Signal<In, T>,
    /// The value held.
    pub q: Signal<Out, T>,
    _bits: u32,
}

impl<T: Words> Register<T> {
    /// A register of 1 to 31 `bits` a word.
    pub fn new(bits: u32) -> Self {
        Self {
            clock: Default::default(),
            enable: Default::default(),
            zero: Default::default(),
            d: Default::default(),
            q: Default::default(),
            _bits: bits,
        }
    }
}

impl<T: Words> Logic for Register<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            if self.zero.val() {
                self.q.next = T::default();
            } else if self.enable.val() {
                self.q.next = self.d.val().narrowed(self._bits);
            }
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        let (d, q) = (packed::<T>("d", self._bits), unpacked::<T>("held", self._bits));
        let width = packed_bits::<T>(self._bits);
        Verilog::Custom(format!(
            "\
reg [{width} - 1:0] held;
initial held = 0;
always @(posedge clock) if (zero) held <= 0; else if (enable) held <= {d};
always @(*) q = {q};"
        ))
    }
}
