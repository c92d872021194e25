//! The rotation between two passes of the FFT.

use super::leaf::{Multiplier, Register, Rom};
use super::position::Position;
use super::round::Round;
use super::word::{Complex, Factors, Word, Words};
use super::{Widths, tables};
use crate::Params;
use crate::primitive::Delay;
use rust_hdl::prelude::*;

/// Rotates and halves each value, with three multipliers.
#[derive(LogicBlock)]
pub(super) struct Twiddle {
    pub(super) clock: Signal<In, Clock>,
    /// Makes the next value the first of a block.
    pub(super) clear: Signal<In, Bit>,
    /// A value enters.
    pub(super) in_valid: Signal<In, Bit>,
    /// The value.
    pub(super) in_value: Signal<In, Complex>,
    /// A value leaves.
    pub(super) out_valid: Signal<Out, Bit>,
    /// The value.
    pub(super) out_value: Signal<Out, Complex>,
    position: Position,
    factors: Rom<Factors>,
    // These two registers wait for the table.
    value: Register<Complex>,
    parts: Register<Factors>,
    shared: RoundedProduct,
    for_re: RoundedProduct,
    for_im: RoundedProduct,
    result: Register<Complex>,
    valid: Delay<Bit>,
}

impl Twiddle {
    pub(super) const LATENCY: usize = Rom::<Factors>::LATENCY + RoundedProduct::LATENCY + 1;

    /// The twiddle that ends a pass.
    pub(super) fn new(params: &Params, pass: u32) -> Self {
        let widths = Widths::new(params);
        let bits = widths.pass_bits(pass) + 2;
        let factors = tables::twiddle_factors(params, pass);
        let entries = factors.iter().map(|entry| Factors::from_fn(|index| entry[index]));
        Self {
            clock: Default::default(),
            clear: Default::default(),
            in_valid: Default::default(),
            in_value: Default::default(),
            out_valid: Default::default(),
            out_value: Default::default(),
            position: Position::new(factors.len()),
            factors: Rom::new(entries, widths.factor_bits(), params.family()),
            value: Register::new(bits),
            parts: Register::new(bits),
            shared: RoundedProduct::new(params, bits),
            for_re: RoundedProduct::new(params, bits),
            for_im: RoundedProduct::new(params, bits),
            result: Register::new(widths.pass_bits(pass + 1)),
            valid: Delay::new(Self::LATENCY),
        }
    }
}

impl Logic for Twiddle {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, position, factors, value, parts, shared, for_re, for_im, result, valid);
        self.position.clear.next = self.clear.val();
        self.position.step.next = self.in_valid.val();
        self.factors.address.next = self.position.index.val();

        self.value.enable.next = true;
        self.value.zero.next = false;
        self.value.d.next = self.in_value.val();
        self.parts.enable.next = true;
        self.parts.zero.next = false;
        self.parts.d.next.shared = self.value.q.val().re + self.value.q.val().im;
        self.parts.d.next.for_re = self.value.q.val().im;
        self.parts.d.next.for_im = self.value.q.val().re;

        self.shared.part.next = self.parts.q.val().shared;
        self.shared.factor.next = self.factors.data.val().shared;
        self.for_re.part.next = self.parts.q.val().for_re;
        self.for_re.factor.next = self.factors.data.val().for_re;
        self.for_im.part.next = self.parts.q.val().for_im;
        self.for_im.factor.next = self.factors.data.val().for_im;

        self.result.enable.next = true;
        self.result.zero.next = false;
        self.result.d.next.re = self.shared.product.val() - self.for_re.product.val();
        self.result.d.next.im = self.shared.product.val() - self.for_im.product.val();
        self.valid.d.next = self.in_valid.val();
        self.out_valid.next = self.valid.q.val();
        self.out_value.next = self.result.q.val();
    }
}

/// One of a twiddle's three products.
#[derive(LogicBlock)]
struct RoundedProduct {
    clock: Signal<In, Clock>,
    /// A part of the value, or the sum of both.
    part: Signal<In, Word>,
    /// Its factor, from the table.
    factor: Signal<In, Word>,
    /// Their product, halved and rounded.
    product: Signal<Out, Word>,
    multiplier: Multiplier,
    round: Round,
}

impl RoundedProduct {
    const LATENCY: usize = Multiplier::LATENCY + Round::LATENCY;

    fn new(params: &Params, part_bits: u32) -> Self {
        let widths = Widths::new(params);
        let shift = widths.twiddle_shift();
        Self {
            clock: Default::default(),
            part: Default::default(),
            factor: Default::default(),
            product: Default::default(),
            multiplier: Multiplier::new([part_bits, widths.factor_bits()], shift, params.family()),
            round: Round::new(part_bits - 1, shift),
        }
    }
}

impl Logic for RoundedProduct {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, multiplier, round);
        self.multiplier.a.next = self.part.val();
        self.multiplier.b.next = self.factor.val();
        self.round.whole.next = self.multiplier.high.val();
        self.round.fraction.next = self.multiplier.low.val();
        self.product.next = self.round.rounded.val();
    }
}
