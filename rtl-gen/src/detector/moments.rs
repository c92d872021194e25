//! A row's peak and sum of squares, in block floating point.

use crate::primitive::{Delay, Product};
use crate::registers::detector::peak;
use crate::{Family, POWER_BITS};
use rust_hdl::prelude::*;

/// Adds one frame's sum to a row's `PEAK` and `SQUARES`.
///
/// Exact squares would take 104 bits and nine multipliers. So a row counts in units that grow with
/// its peak, and keep that to 12 bits. The host then need not know a row's level beforehand.
#[derive(LogicBlock)]
pub struct Moments {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// The row's sum in one frame.
    pub sum: Signal<In, Bits<POWER_BITS>>,
    /// Its words so far: `PEAK` above `SQUARES`.
    pub words: Signal<In, Bits<64>>,
    /// Its new words.
    pub new_words: Signal<Out, Bits<64>>,
    rest: Signal<Local, Bits<POWER_BITS>>,
    steps: Signal<Local, Bits<4>>,
    /// The exponent that the sum needs.
    needed: DFF<Bits<4>>,
    old_exponent: DFF<Bits<4>>,
    exponent: DFF<Bits<4>>,
    /// By how much the exponent grows.
    rise: DFF<Bits<4>>,
    waiting_sum: Delay<Bits<POWER_BITS>>,
    waiting_squares: Delay<Bits<48>>,
    waiting_peak: Delay<Bits<12>>,
    sum_shift: Signal<Local, Bits<6>>,
    squares_shift: Signal<Local, Bits<6>>,
    coarse_wide: Signal<Local, Bits<POWER_BITS>>,
    coarse: DFF<Bits<18>>,
    coarse_squares: DFF<Bits<48>>,
    coarse_peak: DFF<Bits<12>>,
    fine_shift: DFF<Bits<6>>,
    fine_squares_shift: DFF<Bits<6>>,
    fine_wide: Signal<Local, Bits<18>>,
    /// The sum in the new units.
    value: DFF<Bits<12>>,
    old_peak: DFF<Bits<12>>,
    old_squares: Delay<Bits<48>>,
    square: Product,
    squared: DFF<Bits<24>>,
    total: DFF<Bits<49>>,
    squares: Signal<Local, Bits<48>>,
    new_peak: Delay<Bits<12>>,
    new_exponent: Delay<Bits<4>>,
    ceiling: Constant<Bits<48>>,
    mantissa_position: Constant<Bits<6>>,
    exponent_position: Constant<Bits<6>>,
}

impl Moments {
    /// Clocks to choose the new units, and then to shift into them.
    const CHOICE_LATENCY: usize = 2;
    const SHIFT_LATENCY: usize = 2;

    /// Clocks to square a value and bring that to the adder.
    fn square_latency(family: Family) -> usize {
        Product::latency(family) + 1
    }

    /// Clocks from the inputs to the output.
    pub fn latency(family: Family) -> usize {
        Self::CHOICE_LATENCY + Self::SHIFT_LATENCY + Self::square_latency(family) + 1
    }

    /// The arithmetic for one family.
    pub fn new(family: Family) -> Self {
        let square = Self::square_latency(family);
        Self {
            clock: Default::default(),
            sum: Default::default(),
            words: Default::default(),
            new_words: Default::default(),
            rest: Default::default(),
            steps: Default::default(),
            needed: Default::default(),
            old_exponent: Default::default(),
            exponent: Default::default(),
            rise: Default::default(),
            waiting_sum: Delay::new(Self::CHOICE_LATENCY),
            waiting_squares: Delay::new(Self::CHOICE_LATENCY),
            waiting_peak: Delay::new(Self::CHOICE_LATENCY),
            sum_shift: Default::default(),
            squares_shift: Default::default(),
            coarse_wide: Default::default(),
            coarse: Default::default(),
            coarse_squares: Default::default(),
            coarse_peak: Default::default(),
            fine_shift: Default::default(),
            fine_squares_shift: Default::default(),
            fine_wide: Default::default(),
            value: Default::default(),
            old_peak: Default::default(),
            old_squares: Delay::new(1 + square),
            square: Product::new(family),
            squared: Default::default(),
            total: Default::default(),
            squares: Default::default(),
            new_peak: Delay::new(square + 1),
            new_exponent: Delay::new(Self::latency(family) - Self::CHOICE_LATENCY),
            ceiling: Constant::new(Bits::mask()),
            mantissa_position: Constant::new(u64::from(32 + peak::MANTISSA.offset).into()),
            exponent_position: Constant::new(u64::from(32 + peak::EXPONENT.offset).into()),
        }
    }
}

impl Logic for Moments {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, needed, old_exponent, exponent, rise, waiting_sum, waiting_squares);
        clock!(self, clock, waiting_peak, coarse, coarse_squares, coarse_peak, fine_shift);
        clock!(self, clock, fine_squares_shift, value, old_peak, old_squares, square, squared);
        clock!(self, clock, total, new_peak, new_exponent);
        self.waiting_sum.d.next = self.sum.val();
        self.waiting_squares.d.next = self.words.val().get_bits::<48>(0);
        self.waiting_peak.d.next =
            self.words.val().get_bits::<12>(self.mantissa_position.val().index());
        self.old_exponent.d.next =
            self.words.val().get_bits::<4>(self.exponent_position.val().index());

        // Find the sum's highest pair of bits beyond the mantissa's.
        self.needed.d.next = 0.into();
        self.steps.next = 0.into();
        self.rest.next = self.sum.val() >> 12;
        for _pair in 0..14 {
            self.steps.next = self.steps.val() + 1;
            if self.rest.val().get_bits::<2>(0).any() {
                self.needed.d.next = self.steps.val();
            }
            self.rest.next = self.rest.val() >> 2;
        }

        self.exponent.d.next = self.old_exponent.q.val();
        self.rise.d.next = 0.into();
        if self.needed.q.val() > self.old_exponent.q.val() {
            self.exponent.d.next = self.needed.q.val();
            self.rise.d.next = self.needed.q.val() - self.old_exponent.q.val();
        }

        // A step of the exponent is two bits of a sum, and four of a square. Shift by four steps at a
        // time, then by the rest. A sum that raised the exponent is the new peak.
        self.sum_shift.next = bit_cast::<6, 4>(self.exponent.q.val()) << 1;
        self.squares_shift.next = bit_cast::<6, 4>(self.rise.q.val()) << 2;
        self.fine_shift.d.next = self.sum_shift.val() & 6;
        self.fine_squares_shift.d.next = self.squares_shift.val() & 12;
        self.sum_shift.next = self.sum_shift.val() & 24;
        self.squares_shift.next = self.squares_shift.val() & 48;
        self.coarse_wide.next = self.waiting_sum.q.val() >> self.sum_shift.val();
        self.coarse.d.next = self.coarse_wide.val().get_bits::<18>(0);
        self.coarse_squares.d.next = self.waiting_squares.q.val() >> self.squares_shift.val();
        self.coarse_peak.d.next = self.waiting_peak.q.val();
        if self.rise.q.val().any() {
            self.coarse_peak.d.next = 0.into();
        }
        self.fine_wide.next = self.coarse.q.val() >> self.fine_shift.q.val();
        self.value.d.next = self.fine_wide.val().get_bits::<12>(0);
        self.old_squares.d.next = self.coarse_squares.q.val() >> self.fine_squares_shift.q.val();
        self.old_peak.d.next = self.coarse_peak.q.val();

        self.new_exponent.d.next = self.exponent.q.val();
        self.new_peak.d.next = self.old_peak.q.val();
        if self.value.q.val() > self.old_peak.q.val() {
            self.new_peak.d.next = self.value.q.val();
        }
        self.square.a.next = bit_cast::<16, 12>(self.value.q.val());
        self.square.b.next = bit_cast::<16, 12>(self.value.q.val());
        self.squared.d.next = self.square.product.val().get_bits::<24>(0);
        self.total.d.next =
            bit_cast::<49, 48>(self.old_squares.q.val()) + bit_cast::<49, 24>(self.squared.q.val());

        self.squares.next = self.total.q.val().get_bits::<48>(0);
        if self.total.q.val().get_bit(48) {
            self.squares.next = self.ceiling.val();
        }
        self.new_words.next = bit_cast::<64, 48>(self.squares.val())
            | (bit_cast::<64, 12>(self.new_peak.q.val()) << self.mantissa_position.val())
            | (bit_cast::<64, 4>(self.new_exponent.q.val()) << self.exponent_position.val());
    }
}
