//! A bin's power.

use super::Widths;
use super::leaf::Multiplier;
use super::word::{Complex, Word, constant};
use crate::{POWER_BITS, Params};
use rust_hdl::prelude::*;

/// Bits of a power that come from the low halves of the squares. Adding in halves keeps the
/// carries short.
const LOW_BITS: usize = 16;
const HIGH_BITS: usize = POWER_BITS - LOW_BITS;

/// The squared magnitude of a bin, less [`Widths::power_shift`] bits, rounded upwards on a tie.
/// It saturates.
#[derive(LogicBlock)]
pub struct Power {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// A bin from the FFT.
    pub bin: Signal<In, Complex>,
    /// Its power.
    pub power: Signal<Out, Bits<POWER_BITS>>,
    square_re: Multiplier,
    square_im: Multiplier,
    total: Total,
}

impl Power {
    /// Clocks from a bin to its power.
    pub const LATENCY: usize = Multiplier::LATENCY + Total::LATENCY;

    /// The power stage of a sensor.
    pub fn new(params: &Params) -> Self {
        let widths = Widths::new(params);
        let split = Total::split(&widths);
        let square = || Multiplier::new([widths.bin_bits(); 2], split, params.family());
        Self {
            clock: Default::default(),
            bin: Default::default(),
            power: Default::default(),
            square_re: square(),
            square_im: square(),
            total: Total::new(&widths),
        }
    }
}

impl Logic for Power {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, square_re, square_im, total);
        self.square_re.a.next = self.bin.val().re;
        self.square_re.b.next = self.bin.val().re;
        self.square_im.a.next = self.bin.val().im;
        self.square_im.b.next = self.bin.val().im;
        self.total.lows.next.re = self.square_re.low.val();
        self.total.lows.next.im = self.square_im.low.val();
        self.total.highs.next.re = self.square_re.high.val();
        self.total.highs.next.im = self.square_im.high.val();
        self.power.next = self.total.power.val();
    }
}

/// Adds two squares, each in two halves, and rounds the sum.
#[derive(LogicBlock)]
pub(super) struct Total {
    pub(super) clock: Signal<In, Clock>,
    /// The squares' low bits.
    pub(super) lows: Signal<In, Complex>,
    /// The squares from bit [`Total::split`] up.
    pub(super) highs: Signal<In, Complex>,
    /// Their sum, rounded and saturated.
    pub(super) power: Signal<Out, Bits<POWER_BITS>>,
    low_sum: DFF<Word>,
    high_sum: DFF<Word>,
    /// The power's low bits, with the carry above them.
    shifted: Signal<Local, Word>,
    carried: Signal<Local, Word>,
    low: DFF<Bits<LOW_BITS>>,
    high: DFF<Bits<HIGH_BITS>>,
    can_saturate: Constant<Bit>,
    ceiling: Constant<Word>,
    low_mask: Constant<Word>,
    half: Constant<Word>,
    shift: Constant<Bits<5>>,
    low_bits: Constant<Bits<5>>,
}

impl Total {
    pub(super) const LATENCY: usize = 2;

    /// The bit at which the squares are halved.
    pub(super) fn split(widths: &Widths) -> u32 {
        widths.power_shift() + LOW_BITS as u32
    }

    pub(super) fn new(widths: &Widths) -> Self {
        let shift = widths.power_shift() as usize;
        Self {
            clock: Default::default(),
            lows: Default::default(),
            highs: Default::default(),
            power: Default::default(),
            low_sum: Default::default(),
            high_sum: Default::default(),
            shifted: Default::default(),
            carried: Default::default(),
            low: Default::default(),
            high: Default::default(),
            can_saturate: Constant::new(widths.can_saturate()),
            ceiling: constant((1 << HIGH_BITS) - 1),
            low_mask: constant((1 << Self::split(widths)) - 1),
            half: constant(1 << shift >> 1),
            shift: constant(shift),
            low_bits: constant(LOW_BITS),
        }
    }
}

impl Logic for Total {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, low_sum, high_sum, low, high);
        self.low_sum.d.next = (self.lows.val().re & self.low_mask.val())
            + (self.lows.val().im & self.low_mask.val())
            + self.half.val();
        self.high_sum.d.next = self.highs.val().re + self.highs.val().im;

        self.shifted.next = self.low_sum.q.val() >> self.shift.val();
        self.carried.next = self.high_sum.q.val() + (self.shifted.val() >> self.low_bits.val());
        if self.can_saturate.val() & (self.carried.val() > self.ceiling.val()) {
            self.shifted.next = self.ceiling.val();
            self.carried.next = self.ceiling.val();
        }
        self.low.d.next = self.shifted.val().get_bits::<LOW_BITS>(0);
        self.high.d.next = self.carried.val().get_bits::<HIGH_BITS>(0);
        self.power.next = (bit_cast::<POWER_BITS, HIGH_BITS>(self.high.q.val())
            << self.low_bits.val())
            | bit_cast::<POWER_BITS, LOW_BITS>(self.low.q.val());
    }
}
