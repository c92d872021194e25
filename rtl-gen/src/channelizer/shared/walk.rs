//! The order in which an FFT in place makes its values.

use crate::Params;
use crate::channelizer::Widths;
use crate::channelizer::word::constant;
use rust_hdl::prelude::*;

/// Goes through every pass, through each group of four values that a pass combines, and through
/// the four results that replace them. Then it starts again.
#[derive(LogicBlock)]
pub(super) struct Walk {
    pub(super) clock: Signal<In, Clock>,
    /// Goes back to the first result of the first pass.
    pub(super) clear: Signal<In, Bit>,
    /// Moves to the next result.
    pub(super) step: Signal<In, Bit>,
    /// One of the group's four values.
    pub(super) member: Signal<In, Bits<2>>,
    /// Where that value is.
    pub(super) address: Signal<Out, Bits<16>>,
    /// Which of the group's four results this is.
    pub(super) quarter: Signal<Out, Bits<2>>,
    /// That quarter's entry in [`QUARTER_HARMONICS`](crate::channelizer::tables).
    pub(super) harmonic: Signal<Out, Bits<2>>,
    /// The group's twiddle angle for the first harmonic, in Nths of a turn.
    pub(super) angle: Signal<Out, Bits<16>>,
    /// This pass is the last.
    pub(super) last_pass: Signal<Out, Bit>,
    /// This result is the last of the last pass.
    pub(super) last: Signal<Out, Bit>,
    result: DFF<Bits<2>>,
    pass: DFF<Bits<3>>,
    /// The address of the group's first value.
    base: DFF<Bits<16>>,
    turned: DFF<Bits<16>>,
    /// The distance between a group's values: one address bit.
    stride: Signal<Local, Bits<16>>,
    /// The address bits that differ within a group.
    varying: Signal<Local, Bits<16>>,
    quarterings: Signal<Local, Bits<5>>,
    last_group: Signal<Local, Bit>,
    final_pass: Constant<Bits<3>>,
    quarter_turn: Constant<Bits<16>>,
    address_mask: Constant<Bits<16>>,
}

impl Walk {
    pub(super) fn new(params: &Params) -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            step: Default::default(),
            member: Default::default(),
            address: Default::default(),
            quarter: Default::default(),
            harmonic: Default::default(),
            angle: Default::default(),
            last_pass: Default::default(),
            last: Default::default(),
            result: Default::default(),
            pass: Default::default(),
            base: Default::default(),
            turned: Default::default(),
            stride: Default::default(),
            varying: Default::default(),
            quarterings: Default::default(),
            last_group: Default::default(),
            final_pass: constant(Widths::new(params).twiddles() as usize),
            quarter_turn: constant(params.points() / 4),
            address_mask: constant(params.points() - 1),
        }
    }
}

impl Logic for Walk {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, result, pass, base, turned);
        self.quarterings.next = bit_cast::<5, 3>(self.pass.q.val()) << 1;
        self.stride.next = self.quarter_turn.val() >> self.quarterings.val();
        // With odd log2 N the last pass has groups of two, and takes them in pairs.
        if self.pass.q.val() == self.final_pass.val() {
            self.stride.next = 1.into();
        }
        self.varying.next = self.stride.val() | (self.stride.val() << 1);
        self.last_group.next = (self.base.q.val() | self.varying.val()) == self.address_mask.val();

        if self.step.val() {
            self.result.d.next = self.result.q.val() + 1;
        }
        if self.step.val() & self.result.q.val().all() {
            self.base.d.next = ((self.base.q.val() | self.varying.val()) + 1)
                & !self.varying.val()
                & self.address_mask.val();
            self.turned.d.next = (self.turned.q.val() + (bits::<16>(1) << self.quarterings.val()))
                & (self.quarter_turn.val() - 1);
            if self.last_group.val() {
                self.turned.d.next = 0.into();
                self.pass.d.next = self.pass.q.val() + 1;
                if self.pass.q.val() == self.final_pass.val() {
                    self.pass.d.next = 0.into();
                }
            }
        }
        if self.clear.val() {
            self.result.d.next = 0.into();
            self.pass.d.next = 0.into();
            self.base.d.next = 0.into();
            self.turned.d.next = 0.into();
        }

        self.address.next = self.base.q.val();
        if self.member.val() == 1 {
            self.address.next = self.base.q.val() | self.stride.val();
        } else if self.member.val() == 2 {
            self.address.next = self.base.q.val() | (self.stride.val() << 1);
        } else if self.member.val() == 3 {
            self.address.next = self.base.q.val() | self.varying.val();
        }
        self.quarter.next = self.result.q.val();
        self.harmonic.next = self.result.q.val();
        if (self.result.q.val() == 0) | (self.result.q.val() == 3) {
            self.harmonic.next = !self.result.q.val();
        }
        self.angle.next = self.turned.q.val();
        self.last_pass.next = self.pass.q.val() == self.final_pass.val();
        self.last.next = (self.pass.q.val() == self.final_pass.val())
            & self.last_group.val()
            & self.result.q.val().all();
    }
}
