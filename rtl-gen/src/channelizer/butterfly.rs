//! One radix-2 stage with single-path delay feedback.

use super::leaf::Register;
use super::line::Line;
use super::position::Position;
use super::word::{Complex, constant};
use crate::Family;
use rust_hdl::prelude::*;

/// Pairs each value in the early half of a block with its like in the late half. Gives the negated
/// differences while the late half enters, and the negated sums during the next block's early half.
///
/// The usual circuit has two multiplexers on every bit. This one has none, which halves its size:
/// it zeroes one input of each adder during the early half, and lives with the signs that result.
#[derive(LogicBlock)]
pub(super) struct Butterfly {
    pub(super) clock: Signal<In, Clock>,
    /// Forgets every value taken.
    pub(super) clear: Signal<In, Bit>,
    /// A value enters.
    pub(super) in_valid: Signal<In, Bit>,
    /// The value.
    pub(super) in_value: Signal<In, Complex>,
    /// A value leaves.
    pub(super) out_valid: Signal<Out, Bit>,
    /// The value.
    pub(super) out_value: Signal<Out, Complex>,
    /// Counts through two blocks.
    position: Position,
    late: Signal<Local, Bit>,
    turned: Signal<Local, Complex>,
    step: DFF<Bit>,
    primed: DFF<Bit>,
    valid: DFF<Bit>,
    fresh: Register<Complex>,
    fresh_if_late: Register<Complex>,
    line: Line,
    stored: Register<Complex>,
    stored_if_late: Register<Complex>,
    result: Register<Complex>,
    late_bit: Constant<Bits<16>>,
    odd_block_bit: Constant<Bits<16>>,
    turns: Constant<Bit>,
}

impl Butterfly {
    /// Clocks from a value to the result that it completes or pushes out.
    pub(super) const LATENCY: usize = 2;

    /// The first butterfly of a pass, for blocks of `2 * half` values of `bits`.
    pub(super) fn first(half: usize, bits: u32, family: Family) -> Self {
        Self::new(half, bits, family, false)
    }

    /// The second butterfly of a pass. It turns the late half of every even block by -j first.
    pub(super) fn second(half: usize, bits: u32, family: Family) -> Self {
        Self::new(half, bits, family, true)
    }

    fn new(half: usize, bits: u32, family: Family, turns: bool) -> Self {
        let period = if turns { 4 * half } else { 2 * half };
        Self {
            clock: Default::default(),
            clear: Default::default(),
            in_valid: Default::default(),
            in_value: Default::default(),
            out_valid: Default::default(),
            out_value: Default::default(),
            position: Position::new(period),
            late: Default::default(),
            turned: Default::default(),
            step: Default::default(),
            primed: Default::default(),
            valid: Default::default(),
            fresh: Register::new(bits),
            fresh_if_late: Register::new(bits),
            line: Line::new(half - 1, bits + 1, family),
            stored: Register::new(bits + 1),
            stored_if_late: Register::new(bits),
            result: Register::new(bits + 1),
            late_bit: constant(half),
            odd_block_bit: constant(period / 2),
            turns: Constant::new(turns),
        }
    }
}

impl Logic for Butterfly {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, position, step, primed, valid, line, result);
        clock!(self, clock, fresh, fresh_if_late, stored, stored_if_late);
        self.position.clear.next = self.clear.val();
        self.position.step.next = self.in_valid.val();
        self.late.next = (self.position.index.val() & self.late_bit.val()).any();
        self.step.d.next = self.in_valid.val();
        self.primed.d.next =
            !self.clear.val() & (self.primed.q.val() | (self.in_valid.val() & self.late.val()));

        self.turned.next = self.in_value.val();
        if self.turns.val()
            & self.late.val()
            & !(self.position.index.val() & self.odd_block_bit.val()).any()
        {
            self.turned.next.re = self.in_value.val().im;
            self.turned.next.im = bits::<32>(0) - self.in_value.val().re;
        }
        self.fresh.enable.next = true;
        self.fresh.zero.next = false;
        self.fresh.d.next = self.turned.val();
        self.fresh_if_late.enable.next = true;
        self.fresh_if_late.zero.next = !self.late.val();
        self.fresh_if_late.d.next = self.turned.val();

        // Early: stores -early. Late: stores -early - late.
        self.line.step.next = self.step.q.val();
        self.line.d.next.re = self.stored_if_late.q.val().re - self.fresh.q.val().re;
        self.line.d.next.im = self.stored_if_late.q.val().im - self.fresh.q.val().im;
        self.stored.enable.next = self.step.q.val();
        self.stored.zero.next = false;
        self.stored.d.next = self.line.q.val();
        // By now the position is that of the next value, which is the one these will meet.
        self.stored_if_late.enable.next = self.step.q.val();
        self.stored_if_late.zero.next = !self.late.val();
        self.stored_if_late.d.next = self.line.q.val();

        // Early: gives the last block's sum. Late: gives -early + late.
        self.result.enable.next = true;
        self.result.zero.next = false;
        self.result.d.next.re = self.stored.q.val().re + self.fresh_if_late.q.val().re;
        self.result.d.next.im = self.stored.q.val().im + self.fresh_if_late.q.val().im;
        self.valid.d.next = self.step.q.val() & self.primed.q.val();
        self.out_valid.next = self.valid.q.val();
        self.out_value.next = self.result.q.val();
    }
}
