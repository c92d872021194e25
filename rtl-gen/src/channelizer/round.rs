//! Rounding without bias.

use super::leaf::Register;
use super::word::{Word, constant};
use rust_hdl::prelude::*;

/// Rounds to the nearest whole number, and to the even one on a tie.
#[derive(LogicBlock)]
pub(crate) struct Round {
    pub(crate) clock: Signal<In, Clock>,
    /// The number, rounded down.
    pub(crate) whole: Signal<In, Word>,
    /// Its fraction, in the low bits.
    pub(crate) fraction: Signal<In, Word>,
    /// The nearest whole number.
    pub(crate) rounded: Signal<Out, Word>,
    floor: Register<Word>,
    up: DFF<Bit>,
    result: Register<Word>,
    half: Constant<Word>,
    below_half: Constant<Word>,
}

impl Round {
    pub(crate) const LATENCY: usize = 2;

    pub(crate) fn new(whole_bits: u32, fraction_bits: u32) -> Self {
        let half = 1 << (fraction_bits - 1);
        Self {
            clock: Default::default(),
            whole: Default::default(),
            fraction: Default::default(),
            rounded: Default::default(),
            floor: Register::new(whole_bits),
            up: Default::default(),
            result: Register::new(whole_bits),
            half: constant(half),
            below_half: constant(half - 1),
        }
    }
}

impl Logic for Round {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, floor, up, result);
        self.floor.enable.next = true;
        self.floor.zero.next = false;
        self.floor.d.next = self.whole.val();
        self.up.d.next = (self.fraction.val() & self.half.val()).any()
            & ((self.fraction.val() & self.below_half.val()).any() | self.whole.val().get_bit(0));

        self.result.enable.next = true;
        self.result.zero.next = false;
        self.result.d.next = self.floor.q.val() + bit_cast::<32, 1>(self.up.q.val().into());
        self.rounded.next = self.result.q.val();
    }
}
