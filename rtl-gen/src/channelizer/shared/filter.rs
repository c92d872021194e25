//! The polyphase filter with one multiplier.

use crate::channelizer::leaf::{Buffer, Multiplier, Register, Rom};
use crate::channelizer::position::Position;
use crate::channelizer::round::Round;
use crate::channelizer::word::{Complex, Word, constant, word};
use crate::channelizer::{Widths, tables};
use crate::primitive::Delay;
use crate::{Params, TAPS};
use rust_hdl::prelude::*;

/// Clocks from a step to its product.
const PRODUCT_CLOCKS: usize = Buffer::<Complex>::LATENCY + Multiplier::LATENCY;

/// Stores each sample, and then takes eight steps: the four taps of I, oldest first, and those of Q.
#[derive(LogicBlock)]
pub(super) struct Filter {
    pub(super) clock: Signal<In, Clock>,
    /// Forgets every value taken.
    pub(super) clear: Signal<In, Bit>,
    /// A value enters.
    pub(super) in_valid: Signal<In, Bit>,
    /// The value.
    pub(super) in_value: Signal<In, Complex>,
    /// A value leaves.
    pub(super) out_valid: Signal<Out, Bit>,
    /// Stays until the next sample's sums arrive.
    pub(super) out_value: Signal<Out, Complex>,
    /// The newest sample's place in the history: its block, and below that its branch.
    place: Position,
    primed: DFF<Bit>,
    busy: DFF<Bit>,
    steps: Position,
    tap: Signal<Local, Bits<16>>,
    index: Signal<Local, Bits<16>>,
    history: Buffer<Complex>,
    /// The first half of the coefficients. The second is its mirror image.
    coefficients: Rom<Word>,
    takes_q: Delay<Bit>,
    multiplier: Multiplier,
    first_tap: Delay<Bit>,
    sum: Register<Word>,
    round: Round,
    part_ready: Delay<Bit>,
    result: Register<Complex>,
    valid: Delay<Bit>,
    points: Constant<Bits<16>>,
    log2_points: Constant<Bits<5>>,
    last_block: Constant<Bits<16>>,
    shift: Constant<Bits<5>>,
}

impl Filter {
    /// Clocks from a part's last step to its rounded sum.
    const PART_CLOCKS: usize = PRODUCT_CLOCKS + 1 + Round::LATENCY;

    /// Clocks from a sample to its sums.
    pub(super) const LATENCY: usize = 2 * TAPS + Self::PART_CLOCKS + 1;

    pub(super) fn new(params: &Params) -> Self {
        let (points, widths, family) = (params.points(), Widths::new(params), params.family());
        let half = tables::coefficients(params).into_iter().take(TAPS * points / 2);
        Self {
            clock: Default::default(),
            clear: Default::default(),
            in_valid: Default::default(),
            in_value: Default::default(),
            out_valid: Default::default(),
            out_value: Default::default(),
            place: Position::new(TAPS * points),
            primed: Default::default(),
            busy: Default::default(),
            steps: Position::new(2 * TAPS),
            tap: Default::default(),
            index: Default::default(),
            history: Buffer::new(TAPS * points, params.sample_bits(), family),
            coefficients: Rom::new(half.map(|c| word(c.into())), Widths::COEFFICIENT_BITS, family),
            takes_q: Delay::new(Buffer::<Complex>::LATENCY),
            multiplier: Multiplier::new(
                [params.sample_bits(), Widths::COEFFICIENT_BITS],
                0,
                family,
            ),
            first_tap: Delay::new(PRODUCT_CLOCKS),
            sum: Register::new(widths.filtered_bits() + Widths::FILTER_SHIFT),
            round: Round::new(widths.filtered_bits(), Widths::FILTER_SHIFT),
            part_ready: Delay::new(Self::PART_CLOCKS),
            result: Register::new(widths.filtered_bits()),
            valid: Delay::new(Self::PART_CLOCKS + 1),
            points: constant(points),
            log2_points: constant(params.log2_points() as usize),
            last_block: constant((TAPS - 1) * points),
            shift: constant(Widths::FILTER_SHIFT as usize),
        }
    }
}

impl Logic for Filter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, place, primed, busy, steps, history, coefficients, takes_q, multiplier);
        clock!(self, clock, first_tap, sum, round, part_ready, result, valid);
        self.busy.d.next = !self.clear.val()
            & (self.in_valid.val() | (self.busy.q.val() & !self.steps.last.val()));
        self.steps.clear.next = self.clear.val();
        self.steps.step.next = self.busy.q.val();
        self.place.clear.next = self.clear.val();
        self.place.step.next = self.steps.last.val();
        self.primed.d.next = !self.clear.val()
            & (self.primed.q.val() | (self.place.index.val() == self.last_block.val()));

        self.tap.next = (self.steps.index.val() & 3) << self.log2_points.val();
        self.history.write.next = self.in_valid.val();
        self.history.write_address.next = self.place.index.val();
        self.history.write_data.next = self.in_value.val();
        self.history.read.next = true;
        self.history.read_address.next =
            self.place.index.val() + self.points.val() + self.tap.val();
        self.index.next = self.tap.val() | (self.place.index.val() & (self.points.val() - 1));
        self.coefficients.address.next = self.index.val();
        if self.steps.index.val().get_bit(1) {
            self.coefficients.address.next = !self.index.val();
        }

        self.takes_q.d.next = self.steps.index.val().get_bit(2);
        self.multiplier.a.next = self.history.read_data.val().re;
        if self.takes_q.q.val() {
            self.multiplier.a.next = self.history.read_data.val().im;
        }
        self.multiplier.b.next = self.coefficients.data.val();

        self.first_tap.d.next = (self.steps.index.val() & 3) == 0;
        self.sum.enable.next = true;
        self.sum.zero.next = false;
        self.sum.d.next = self.sum.q.val() + self.multiplier.low.val();
        if self.first_tap.q.val() {
            self.sum.d.next = self.multiplier.low.val();
        }
        self.round.whole.next = self.sum.q.val() >> self.shift.val();
        self.round.fraction.next = self.sum.q.val();

        self.part_ready.d.next = (self.steps.index.val() & 3) == 3;
        self.result.enable.next = self.part_ready.q.val();
        self.result.zero.next = false;
        self.result.d.next.re = self.result.q.val().im;
        self.result.d.next.im = self.round.rounded.val();
        self.valid.d.next = self.steps.last.val() & self.primed.q.val();
        self.out_valid.next = self.valid.q.val();
        self.out_value.next = self.result.q.val();
    }
}
