//! From a channel's sum to its step in excess, in units of its own noise floor.

use crate::primitive::{Delay, Product};
use crate::registers::detector::{LEVEL_BITS, PRESHIFT, scale};
use crate::{POWER_BITS, Params};
use rust_hdl::prelude::*;

/// Divides a channel's sum by its noise floor, takes off the allowance and weighs the rest.
///
/// Scaling the energy here is the same as scaling both thresholds by each channel's floor and bin
/// count, and takes two small multipliers instead of four wide ones.
#[derive(LogicBlock)]
pub struct Level {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// The channel's sum in one frame.
    pub sum: Signal<In, Bits<POWER_BITS>>,
    /// The channel's `SCALE` register.
    pub scale: Signal<In, Bits<32>>,
    /// The cycle's allowance; steady while a frame passes.
    pub allowance: Signal<In, Bits<LEVEL_BITS>>,
    /// (level - allowance) * weight, in two's complement.
    pub step: Signal<Out, Bits<32>>,
    /// With `step`: the weight is not zero.
    pub searched: Signal<Out, Bit>,
    shift: Signal<Local, Bits<6>>,
    coarse_shift: Signal<Local, Bits<6>>,
    coarse_wide: Signal<Local, Bits<48>>,
    coarse: DFF<Bits<22>>,
    coarse_overflow: DFF<Bit>,
    fine_shift: DFF<Bits<3>>,
    fine_wide: Signal<Local, Bits<22>>,
    fine: DFF<Bits<LEVEL_BITS>>,
    gain: Delay<Bits<12>>,
    normalise: Product,
    /// Only where the multiplier has no register of its own.
    level: Delay<Bits<LEVEL_BITS>>,
    surplus: DFF<Bits<16>>,
    weight: Delay<Bits<14>>,
    weigh: Product,
    has_weight: Delay<Bit>,
    ceiling: Constant<Bits<LEVEL_BITS>>,
    preshift: Constant<Bits<5>>,
    gain_position: Constant<Bits<5>>,
    shift_position: Constant<Bits<5>>,
    weight_position: Constant<Bits<5>>,
}

impl Level {
    /// Clocks for the shift, done in two halves.
    const SHIFT_LATENCY: usize = 2;

    /// Clocks from a sum to its level less the allowance: the shift, a product and a difference.
    fn surplus_latency(params: &Params) -> usize {
        Self::SHIFT_LATENCY + Product::latency(params.family()).max(1) + 1
    }

    /// Clocks from a sum to its step: those, and a product.
    pub fn latency(params: &Params) -> usize {
        Self::surplus_latency(params) + Product::latency(params.family())
    }

    /// The scaling of a sensor.
    pub fn new(params: &Params) -> Self {
        let product = Product::latency(params.family());
        Self {
            clock: Default::default(),
            sum: Default::default(),
            scale: Default::default(),
            allowance: Default::default(),
            step: Default::default(),
            searched: Default::default(),
            shift: Default::default(),
            coarse_shift: Default::default(),
            coarse_wide: Default::default(),
            coarse: Default::default(),
            coarse_overflow: Default::default(),
            fine_shift: Default::default(),
            fine_wide: Default::default(),
            fine: Default::default(),
            gain: Delay::new(Self::SHIFT_LATENCY),
            normalise: Product::new(params.family()),
            level: Delay::new(usize::from(product == 0)),
            surplus: Default::default(),
            weight: Delay::new(Self::surplus_latency(params)),
            weigh: Product::new(params.family()),
            has_weight: Delay::new(product),
            ceiling: Constant::new(Bits::mask()),
            preshift: Constant::new(u64::from(PRESHIFT).into()),
            gain_position: scale::GAIN.position(),
            shift_position: scale::SHIFT.position(),
            weight_position: scale::WEIGHT.position(),
        }
    }
}

impl Logic for Level {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, coarse, coarse_overflow, fine_shift, fine, gain, level, surplus);
        clock!(self, clock, normalise, weigh, weight, has_weight);
        self.shift.next = self.scale.val().get_bits::<6>(self.shift_position.val().index());
        self.gain.d.next = self.scale.val().get_bits::<12>(self.gain_position.val().index());
        self.weight.d.next = self.scale.val().get_bits::<14>(self.weight_position.val().index());

        // Shift by whole bytes, then by the rest.
        self.coarse_shift.next = self.shift.val() & 56;
        self.coarse_wide.next = bit_cast::<48, 40>(self.sum.val()) << self.preshift.val();
        self.coarse_wide.next = self.coarse_wide.val() >> self.coarse_shift.val();
        self.coarse.d.next = self.coarse_wide.val().get_bits::<22>(0);
        self.coarse_overflow.d.next = self.coarse_wide.val().get_bits::<26>(22).any();
        self.fine_shift.d.next = self.shift.val().get_bits::<3>(0);
        self.fine_wide.next = self.coarse.q.val() >> self.fine_shift.q.val();
        self.fine.d.next = self.fine_wide.val().get_bits::<15>(0);
        if self.coarse_overflow.q.val() | self.fine_wide.val().get_bits::<7>(15).any() {
            self.fine.d.next = self.ceiling.val();
        }

        self.normalise.a.next = bit_cast::<16, 15>(self.fine.q.val());
        self.normalise.b.next = bit_cast::<16, 12>(self.gain.q.val());
        self.level.d.next = self.normalise.product.val().get_bits::<15>(12);
        self.surplus.d.next =
            bit_cast::<16, 15>(self.level.q.val()) - bit_cast::<16, 15>(self.allowance.val());
        self.weigh.a.next = self.surplus.q.val();
        self.weigh.b.next = bit_cast::<16, 14>(self.weight.q.val());
        self.has_weight.d.next = self.weight.q.val().any();

        self.step.next = self.weigh.product.val();
        self.searched.next = self.has_weight.q.val();
    }
}
