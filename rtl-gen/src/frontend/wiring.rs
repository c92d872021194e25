//! From a converter's raw codes to two's complement samples.

use crate::Params;
use crate::registers::frontend::wiring;
use rust_hdl::prelude::*;

/// Puts one channel's bits in order and in two's complement. One clock.
#[derive(LogicBlock)]
struct Lane {
    clock: Signal<In, Clock>,
    /// The lines are in reverse order.
    reversed: Signal<In, Bit>,
    /// The code is offset binary.
    offset_binary: Signal<In, Bit>,
    /// Every bit is to be inverted.
    invert: Signal<In, Bit>,
    /// The converter's code.
    raw: Signal<In, Bits<16>>,
    /// Its value, in the low bits.
    value: Signal<Out, Bits<16>>,
    result: DFF<Bits<16>>,
    mirror: Signal<Local, Bits<16>>,
    code: Signal<Local, Bits<16>>,
    spare_bits: Constant<Bits<5>>,
    sign: Constant<Bits<16>>,
    mask: Constant<Bits<16>>,
}

impl Lane {
    fn new(bits: u32) -> Self {
        Self {
            clock: Default::default(),
            reversed: Default::default(),
            offset_binary: Default::default(),
            invert: Default::default(),
            raw: Default::default(),
            value: Default::default(),
            result: Default::default(),
            mirror: Default::default(),
            code: Default::default(),
            spare_bits: Constant::new(u64::from(16 - bits).into()),
            sign: Constant::new((1 << (bits - 1)).into()),
            mask: Constant::new(((1 << bits) - 1).into()),
        }
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, result);
        self.mirror.next = 0.into();
        for k in 0..16 {
            self.mirror.next = self.mirror.val().replace_bit(k, self.raw.val().get_bit(15 - k));
        }
        self.code.next = self.raw.val();
        if self.reversed.val() {
            self.code.next = self.mirror.val() >> self.spare_bits.val();
        }
        if self.offset_binary.val() {
            self.code.next = self.code.val() ^ self.sign.val();
        }
        if self.invert.val() {
            self.code.next = !self.code.val();
        }
        self.result.d.next = self.code.val() & self.mask.val();
        self.value.next = self.result.q.val();
    }
}

/// Applies the `WIRING` register.
#[derive(LogicBlock)]
pub(super) struct Conditioner {
    pub(super) clock: Signal<In, Clock>,
    /// Discards the samples in flight.
    pub(super) restart: Signal<In, Bit>,
    /// The `WIRING` register.
    pub(super) wiring: Signal<In, Bits<32>>,
    /// Q is replaced by zero.
    pub(super) real_input: Signal<In, Bit>,
    /// A raw sample enters.
    pub(super) raw_valid: Signal<In, Bit>,
    /// Its first channel's code.
    pub(super) raw_i: Signal<In, Bits<16>>,
    /// Its second channel's code.
    pub(super) raw_q: Signal<In, Bits<16>>,
    /// A sample leaves.
    pub(super) valid: Signal<Out, Bit>,
    /// Its I, two's complement in the low bits.
    pub(super) i: Signal<Out, Bits<16>>,
    /// Its Q, likewise.
    pub(super) q: Signal<Out, Bits<16>>,
    /// With `valid`: I or Q is at an end of the scale.
    pub(super) clipped: Signal<Out, Bit>,
    lane_i: Lane,
    lane_q: Lane,
    lanes_valid: DFF<Bit>,
    held_valid: DFF<Bit>,
    held_i: DFF<Bits<16>>,
    held_q: DFF<Bits<16>>,
    lowest: Constant<Bits<16>>,
    highest: Constant<Bits<16>>,
    reversed_at: Constant<Bits<5>>,
    offset_binary_at: Constant<Bits<5>>,
    invert_i_at: Constant<Bits<5>>,
    invert_q_at: Constant<Bits<5>>,
    swap_at: Constant<Bits<5>>,
}

impl Conditioner {
    /// The lanes, then the swap.
    pub(super) const LATENCY: usize = 2;

    pub(super) fn new(params: &Params) -> Self {
        let bits = params.sample_bits();
        Self {
            clock: Default::default(),
            restart: Default::default(),
            wiring: Default::default(),
            real_input: Default::default(),
            raw_valid: Default::default(),
            raw_i: Default::default(),
            raw_q: Default::default(),
            valid: Default::default(),
            i: Default::default(),
            q: Default::default(),
            clipped: Default::default(),
            lane_i: Lane::new(bits),
            lane_q: Lane::new(bits),
            lanes_valid: Default::default(),
            held_valid: Default::default(),
            held_i: Default::default(),
            held_q: Default::default(),
            lowest: Constant::new((1 << (bits - 1)).into()),
            highest: Constant::new(((1 << (bits - 1)) - 1).into()),
            reversed_at: wiring::REVERSED.position(),
            offset_binary_at: wiring::OFFSET_BINARY.position(),
            invert_i_at: wiring::INVERT_I.position(),
            invert_q_at: wiring::INVERT_Q.position(),
            swap_at: wiring::SWAP.position(),
        }
    }
}

impl Logic for Conditioner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lanes_valid, held_valid, held_i, held_q);
        clock!(self, clock, lane_i, lane_q);

        self.lane_i.raw.next = self.raw_i.val();
        self.lane_i.reversed.next = self.wiring.val().get_bit(self.reversed_at.val().index());
        self.lane_i.offset_binary.next =
            self.wiring.val().get_bit(self.offset_binary_at.val().index());
        self.lane_i.invert.next = self.wiring.val().get_bit(self.invert_i_at.val().index());
        self.lane_q.raw.next = self.raw_q.val();
        self.lane_q.reversed.next = self.wiring.val().get_bit(self.reversed_at.val().index());
        self.lane_q.offset_binary.next =
            self.wiring.val().get_bit(self.offset_binary_at.val().index());
        self.lane_q.invert.next = self.wiring.val().get_bit(self.invert_q_at.val().index());
        self.lanes_valid.d.next = self.raw_valid.val() & !self.restart.val();

        self.held_i.d.next = self.lane_i.value.val();
        self.held_q.d.next = self.lane_q.value.val();
        if self.wiring.val().get_bit(self.swap_at.val().index()) {
            self.held_i.d.next = self.lane_q.value.val();
            self.held_q.d.next = self.lane_i.value.val();
        }
        if self.real_input.val() {
            self.held_q.d.next = 0.into();
        }
        self.held_valid.d.next = self.lanes_valid.q.val() & !self.restart.val();

        self.valid.next = self.held_valid.q.val();
        self.i.next = self.held_i.q.val();
        self.q.next = self.held_q.q.val();
        self.clipped.next = (self.held_i.q.val() == self.lowest.val())
            | (self.held_i.q.val() == self.highest.val())
            | (self.held_q.q.val() == self.lowest.val())
            | (self.held_q.q.val() == self.highest.val());
    }
}
