//! Every twiddle, and the power, on one multiplier.

use super::walk::Walk;
use crate::channelizer::leaf::{Multiplier, Register, Rom};
use crate::channelizer::power::Total;
use crate::channelizer::round::Round;
use crate::channelizer::word::{Complex, Word, constant, word};
use crate::channelizer::{Widths, tables};
use crate::primitive::Delay;
use crate::{POWER_BITS, Params};
use rust_hdl::prelude::*;

/// Takes four slots of one clock over each value.
///
/// | Slot | Part | Factor | Factor in the last pass |
/// |---|---|---|---|
/// | 0 | re + im | c | |
/// | 1 | im | c + d | |
/// | 2 | re | c - d | re |
/// | 3 | im | | im |
#[derive(LogicBlock)]
pub(super) struct Twiddle {
    pub(super) clock: Signal<In, Clock>,
    /// Gives up the FFT in progress.
    pub(super) clear: Signal<In, Bit>,
    /// A value's first slot is [`Twiddle::NOTICE`] clocks away.
    pub(super) coming: Signal<In, Bit>,
    /// The value, for all four of its slots.
    pub(super) value: Signal<In, Complex>,
    /// A result leaves.
    pub(super) out_valid: Signal<Out, Bit>,
    /// The result, before the last pass.
    pub(super) rotated: Signal<Out, Complex>,
    /// The result in the last pass.
    pub(super) power: Signal<Out, Bits<POWER_BITS>>,
    walk: Walk,
    angle: DFF<Bits<16>>,
    came: DFF<Bit>,
    cosines: Rom<Word>,
    last_pass: DFF<Bit>,
    squares: Delay<Bit>,
    first_slot: Delay<Bit>,
    second_slot: DFF<Bit>,
    third_slot: DFF<Bit>,
    cosine: Register<Word>,
    chosen: Signal<Local, Word>,
    /// The part in `re` and its factor in `im`.
    operands: Register<Complex>,
    multiplier: Multiplier,
    round: Round,
    shared_ready: Delay<Bit>,
    shared: Register<Word>,
    result: Register<Complex>,
    earlier_low: DFF<Word>,
    earlier_high: DFF<Word>,
    total: Total,
    valid: Delay<Bit>,
    quarter_turn: Constant<Bits<16>>,
    shift: Constant<Bits<5>>,
    shift_to_split: Constant<Bits<5>>,
}

impl Twiddle {
    /// Clocks needed to find a cosine: one for the angle, and then the table's.
    pub(super) const NOTICE: usize = 1 + Rom::<Word>::LATENCY;

    /// Clocks from a slot to its product.
    const PRODUCT_CLOCKS: usize = 1 + Multiplier::LATENCY;

    /// Clocks from a value's first slot to its power, whose last product is in slot 3.
    pub(super) const LATENCY: usize = 3 + Self::PRODUCT_CLOCKS + Total::LATENCY;

    pub(super) fn new(params: &Params) -> Self {
        const { assert!(Self::LATENCY == 2 + Self::PRODUCT_CLOCKS + Round::LATENCY + 1) };
        let (widths, family) = (Widths::new(params), params.family());
        let (bits, rotated_bits) = (widths.bin_bits(), widths.pass_bits(widths.twiddles()));
        let (shift, split) = (widths.twiddle_shift(), Total::split(&widths));
        let cosines = tables::cosines(params).into_iter().map(word);
        Self {
            clock: Default::default(),
            clear: Default::default(),
            coming: Default::default(),
            value: Default::default(),
            out_valid: Default::default(),
            rotated: Default::default(),
            power: Default::default(),
            walk: Walk::new(params),
            angle: Default::default(),
            came: Default::default(),
            cosines: Rom::new(cosines, widths.factor_bits(), family),
            last_pass: Default::default(),
            squares: Delay::new(Self::NOTICE - 1),
            first_slot: Delay::new(Self::NOTICE),
            second_slot: Default::default(),
            third_slot: Default::default(),
            cosine: Register::new(widths.factor_bits()),
            chosen: Default::default(),
            operands: Register::new(bits),
            multiplier: Multiplier::new([bits; 2], split, family),
            round: Round::new(rotated_bits, shift),
            shared_ready: Delay::new(Self::PRODUCT_CLOCKS + Round::LATENCY),
            shared: Register::new(rotated_bits),
            result: Register::new(rotated_bits),
            earlier_low: Default::default(),
            earlier_high: Default::default(),
            total: Total::new(&widths),
            valid: Delay::new(Self::LATENCY),
            quarter_turn: constant(params.points() / 4),
            shift: constant(shift as usize),
            shift_to_split: constant((split - shift) as usize),
        }
    }
}

impl Logic for Twiddle {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, angle, last_pass);
        clock!(self, clock, walk, came, cosines, squares, first_slot, second_slot, third_slot);
        clock!(self, clock, cosine, operands, multiplier, round, shared_ready, shared, result);
        clock!(self, clock, earlier_low, earlier_high, total, valid);
        self.walk.clear.next = self.clear.val();
        self.walk.step.next = self.coming.val();
        self.walk.member.next = 0.into();
        self.came.d.next = self.coming.val();
        if self.coming.val() {
            self.last_pass.d.next = self.walk.last_pass.val();
            self.angle.d.next = 0.into();
            if self.walk.harmonic.val() == 1 {
                self.angle.d.next = self.walk.angle.val();
            } else if self.walk.harmonic.val() == 2 {
                self.angle.d.next = self.walk.angle.val() << 1;
            } else if self.walk.harmonic.val() == 3 {
                self.angle.d.next = self.walk.angle.val() + (self.walk.angle.val() << 1);
            }
        } else if self.came.q.val() {
            // The table gives c in slot 0, and from a quarter of a turn on, d in the others.
            self.angle.d.next = self.angle.q.val() + self.quarter_turn.val();
        }
        self.cosines.address.next = self.angle.q.val();
        self.squares.d.next = self.last_pass.q.val();
        self.first_slot.d.next = self.coming.val();
        self.second_slot.d.next = self.first_slot.q.val();
        self.third_slot.d.next = self.second_slot.q.val();

        self.cosine.enable.next = self.first_slot.q.val();
        self.cosine.zero.next = !self.first_slot.q.val() & !self.second_slot.q.val();
        self.cosine.d.next = self.cosines.data.val();
        self.chosen.next = self.value.val().im;
        if self.third_slot.q.val() {
            self.chosen.next = self.value.val().re;
        }
        self.operands.enable.next = true;
        self.operands.zero.next = false;
        self.operands.d.next.re = self.chosen.val();
        if self.first_slot.q.val() {
            self.operands.d.next.re = self.value.val().re + self.value.val().im;
        }
        if self.squares.q.val() {
            self.operands.d.next.im = self.chosen.val();
        } else if self.third_slot.q.val() {
            self.operands.d.next.im = self.cosine.q.val() - self.cosines.data.val();
        } else {
            self.operands.d.next.im = self.cosine.q.val() + self.cosines.data.val();
        }
        self.multiplier.a.next = self.operands.q.val().re;
        self.multiplier.b.next = self.operands.q.val().im;

        // Where the product's two windows overlap, they agree.
        self.round.whole.next = (self.multiplier.high.val() << self.shift_to_split.val())
            | (self.multiplier.low.val() >> self.shift.val());
        self.round.fraction.next = self.multiplier.low.val();
        self.shared_ready.d.next = self.first_slot.q.val();
        self.shared.enable.next = self.shared_ready.q.val();
        self.shared.zero.next = false;
        self.shared.d.next = self.round.rounded.val();
        self.result.enable.next = true;
        self.result.zero.next = false;
        self.result.d.next.re = self.result.q.val().im;
        self.result.d.next.im = self.shared.q.val() - self.round.rounded.val();

        self.earlier_low.d.next = self.multiplier.low.val();
        self.earlier_high.d.next = self.multiplier.high.val();
        self.total.lows.next.re = self.earlier_low.q.val();
        self.total.lows.next.im = self.multiplier.low.val();
        self.total.highs.next.re = self.earlier_high.q.val();
        self.total.highs.next.im = self.multiplier.high.val();

        self.valid.d.next = self.first_slot.q.val();
        self.out_valid.next = self.valid.q.val();
        self.rotated.next = self.result.q.val();
        self.power.next = self.total.power.val();
    }
}
