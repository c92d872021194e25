//! Both butterflies of a pass, one term at a time.

use super::walk::Walk;
use crate::Params;
use crate::channelizer::Widths;
use crate::channelizer::leaf::{Buffer, Register};
use crate::channelizer::word::{Complex, Word};
use crate::primitive::Delay;
use rust_hdl::prelude::*;

/// Clocks from asking for a term to having it: one for the address, and then the buffer's.
const READ_CLOCKS: usize = 1 + Buffer::<Complex>::LATENCY;

/// Makes each result of each pass as the sum of its group's four values, each turned by a power
/// of -j. Nothing is rounded, so this equals two butterflies in a row.
#[derive(LogicBlock)]
pub(super) struct Butterfly {
    pub(super) clock: Signal<In, Clock>,
    /// Gives up the FFT in progress.
    pub(super) clear: Signal<In, Bit>,
    /// Begins an FFT.
    pub(super) start: Signal<In, Bit>,
    /// The value wanted.
    pub(super) address: Signal<Out, Bits<16>>,
    /// The value that was wanted [`READ_CLOCKS`] ago.
    pub(super) value: Signal<In, Complex>,
    /// A result's last term is being asked for.
    pub(super) asked: Signal<Out, Bit>,
    /// The result, for four clocks from [`Butterfly::LATENCY`] after that.
    pub(super) sum: Signal<Out, Complex>,
    running: DFF<Bit>,
    member: DFF<Bits<2>>,
    walk: Walk,
    /// The power of -j.
    turns: Delay<Bits<2>>,
    skip: Delay<Bit>,
    swapped: Signal<Local, Complex>,
    /// A negated part is only inverted here; its carry completes it.
    term: Register<Complex>,
    carry_re: DFF<Bit>,
    carry_im: DFF<Bit>,
    total: Signal<Local, Complex>,
    complete: Delay<Bit>,
    partial: Register<Complex>,
    result: Register<Complex>,
    ends_in_pairs: Constant<Bit>,
    ones: Constant<Word>,
}

impl Butterfly {
    pub(super) const LATENCY: usize = READ_CLOCKS + 2;

    pub(super) fn new(params: &Params) -> Self {
        let register = || Register::new(Widths::new(params).bin_bits());
        Self {
            clock: Default::default(),
            clear: Default::default(),
            start: Default::default(),
            address: Default::default(),
            value: Default::default(),
            asked: Default::default(),
            sum: Default::default(),
            running: Default::default(),
            member: Default::default(),
            walk: Walk::new(params),
            turns: Delay::new(READ_CLOCKS),
            skip: Delay::new(READ_CLOCKS),
            swapped: Default::default(),
            term: register(),
            carry_re: Default::default(),
            carry_im: Default::default(),
            total: Default::default(),
            complete: Delay::new(READ_CLOCKS + 1),
            partial: register(),
            result: register(),
            ends_in_pairs: Constant::new(params.log2_points() % 2 == 1),
            ones: Constant::new(Word::mask()),
        }
    }
}

impl Logic for Butterfly {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, member);
        clock!(self, clock, walk, turns, skip, term, carry_re, carry_im, complete, partial, result);
        if self.running.q.val() {
            self.member.d.next = self.member.q.val() + 1;
        }
        if self.start.val() {
            self.running.d.next = true;
        } else if self.member.q.val().all() & self.walk.last.val() {
            self.running.d.next = false;
        }
        if self.clear.val() {
            self.running.d.next = false;
            self.member.d.next = 0.into();
        }
        self.walk.clear.next = self.clear.val();
        self.walk.step.next = self.member.q.val().all();
        self.walk.member.next = self.member.q.val();
        self.address.next = self.walk.address.val();
        self.asked.next = self.member.q.val().all();

        // The member times the harmonic, modulo 4.
        self.turns.d.next = 0.into();
        if self.member.q.val() == 1 {
            self.turns.d.next = self.walk.harmonic.val();
        } else if self.member.q.val() == 2 {
            self.turns.d.next = self.walk.harmonic.val() << 1;
        } else if self.member.q.val() == 3 {
            self.turns.d.next = bits::<2>(0) - self.walk.harmonic.val();
        }
        self.skip.d.next = !self.running.q.val();
        if self.ends_in_pairs.val() & self.walk.last_pass.val() {
            // A pair's difference and then its sum. Their signs do not matter to a power.
            self.turns.d.next = 0.into();
            if self.member.q.val().get_bit(0) & !self.walk.quarter.val().get_bit(0) {
                self.turns.d.next = 2.into();
            }
            self.skip.d.next = self.member.q.val().get_bit(1) ^ self.walk.quarter.val().get_bit(1);
        }

        self.swapped.next = self.value.val();
        if self.turns.q.val().get_bit(0) {
            self.swapped.next.re = self.value.val().im;
            self.swapped.next.im = self.value.val().re;
        }
        self.term.enable.next = true;
        self.term.zero.next = self.skip.q.val();
        self.term.d.next = self.swapped.val();
        self.carry_re.d.next = false;
        self.carry_im.d.next = false;
        if self.turns.q.val().get_bit(1) {
            self.term.d.next.re = self.swapped.val().re ^ self.ones.val();
            self.carry_re.d.next = !self.skip.q.val();
        }
        if self.turns.q.val().xor() {
            self.term.d.next.im = self.swapped.val().im ^ self.ones.val();
            self.carry_im.d.next = !self.skip.q.val();
        }

        self.total.next.re = self.partial.q.val().re
            + self.term.q.val().re
            + bit_cast::<32, 1>(self.carry_re.q.val().into());
        self.total.next.im = self.partial.q.val().im
            + self.term.q.val().im
            + bit_cast::<32, 1>(self.carry_im.q.val().into());
        self.complete.d.next = self.member.q.val().all();
        self.partial.enable.next = true;
        self.partial.zero.next = self.complete.q.val() | self.clear.val();
        self.partial.d.next = self.total.val();
        self.result.enable.next = self.complete.q.val();
        self.result.zero.next = false;
        self.result.d.next = self.total.val();
        self.sum.next = self.result.q.val();
    }
}
