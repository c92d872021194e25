//! The two saturating adders behind each channel's energy and excess.

use crate::POWER_BITS;
use crate::registers::detector::ENERGY_BITS;
use rust_hdl::prelude::*;

/// Adds a sum to an energy, and sticks at the largest value.
#[derive(LogicBlock)]
pub struct EnergyAccumulator {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// The energy so far.
    pub energy: Signal<In, Bits<ENERGY_BITS>>,
    /// One frame's sum.
    pub sum: Signal<In, Bits<POWER_BITS>>,
    /// The new energy.
    pub total: Signal<Out, Bits<ENERGY_BITS>>,
    /// The true total is larger.
    pub saturated: Signal<Out, Bit>,
    wide: DFF<Bits<49>>,
    ceiling: Constant<Bits<ENERGY_BITS>>,
}

impl EnergyAccumulator {
    /// Clocks from the inputs to the outputs.
    pub const LATENCY: usize = 1;
}

impl Default for EnergyAccumulator {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            energy: Default::default(),
            sum: Default::default(),
            total: Default::default(),
            saturated: Default::default(),
            wide: Default::default(),
            ceiling: Constant::new(Bits::mask()),
        }
    }
}

impl Logic for EnergyAccumulator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, wide);
        self.wide.d.next =
            bit_cast::<49, 48>(self.energy.val()) + bit_cast::<49, 40>(self.sum.val());
        self.saturated.next = self.wide.q.val().get_bit(48);
        self.total.next = self.wide.q.val().get_bits::<48>(0);
        if self.saturated.val() {
            self.total.next = self.ceiling.val();
        }
    }
}

/// Adds a step to an excess, both in two's complement, and sticks at either end of the range.
#[derive(LogicBlock)]
pub struct ExcessAccumulator {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// The excess so far.
    pub excess: Signal<In, Bits<32>>,
    /// One frame's step.
    pub step: Signal<In, Bits<32>>,
    /// The new excess.
    pub total: Signal<Out, Bits<32>>,
    wrapped: DFF<Bits<32>>,
    both_positive: DFF<Bit>,
    both_negative: DFF<Bit>,
    limited: DFF<Bits<32>>,
    highest: Constant<Bits<32>>,
    lowest: Constant<Bits<32>>,
}

impl ExcessAccumulator {
    /// Clocks from the inputs to the output.
    pub const LATENCY: usize = 2;
}

impl Default for ExcessAccumulator {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            excess: Default::default(),
            step: Default::default(),
            total: Default::default(),
            wrapped: Default::default(),
            both_positive: Default::default(),
            both_negative: Default::default(),
            limited: Default::default(),
            highest: Constant::new(i32::MAX.cast_unsigned().to_bits()),
            lowest: Constant::new(i32::MIN.cast_unsigned().to_bits()),
        }
    }
}

impl Logic for ExcessAccumulator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, wrapped, both_positive, both_negative, limited);
        self.wrapped.d.next = self.excess.val() + self.step.val();
        self.both_positive.d.next = !self.excess.val().get_bit(31) & !self.step.val().get_bit(31);
        self.both_negative.d.next = self.excess.val().get_bit(31) & self.step.val().get_bit(31);

        self.limited.d.next = self.wrapped.q.val();
        if self.both_positive.q.val() & self.wrapped.q.val().get_bit(31) {
            self.limited.d.next = self.highest.val();
        }
        if self.both_negative.q.val() & !self.wrapped.q.val().get_bit(31) {
            self.limited.d.next = self.lowest.val();
        }
        self.total.next = self.limited.q.val();
    }
}
