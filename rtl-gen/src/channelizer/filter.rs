//! The polyphase filter.

use super::leaf::{Multiplier, Register, Rom};
use super::line::Line;
use super::position::Position;
use super::round::Round;
use super::word::{Complex, Word, constant, word};
use super::{Widths, tables};
use crate::primitive::Delay;
use crate::{Params, TAPS};
use rust_hdl::prelude::*;

/// For each sample, the weighted sum of it and of those N, 2N and 3N before it. Gives nothing
/// until there are that many.
#[derive(LogicBlock)]
pub struct Filter {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// Forgets every sample taken.
    pub clear: Signal<In, Bit>,
    /// A sample enters.
    pub in_valid: Signal<In, Bit>,
    /// The sample. Bits above its width are ignored.
    pub in_value: Signal<In, Complex>,
    /// A sum leaves.
    pub out_valid: Signal<Out, Bit>,
    /// The sum, with [`Widths::FRACTION_BITS`] below a sample's lowest bit.
    pub out_value: Signal<Out, Complex>,
    branch: Position,
    /// Whole blocks of N samples taken, up to the three that fill the lines.
    blocks: DFF<Bits<2>>,
    // These two wait for the coefficients.
    step: Delay<Bit>,
    sample: Delay<Complex>,
    /// Newest first.
    taps: [Tap; TAPS],
    lines: [Line; TAPS - 1],
    newer: Register<Complex>,
    older: Register<Complex>,
    sum: Register<Complex>,
    round_re: Round,
    round_im: Round,
    valid: Delay<Bit>,
    shift: Constant<Bits<5>>,
}

impl Filter {
    /// Clocks from a sample to its sum.
    pub const LATENCY: usize =
        Rom::<Word>::LATENCY + Multiplier::LATENCY + TAPS.ilog2() as usize + Round::LATENCY;

    /// The filter of a sensor.
    pub fn new(params: &Params) -> Self {
        let (points, widths) = (params.points(), Widths::new(params));
        let coefficients = tables::coefficients(params);
        let tap = |age| Tap::new(params, &coefficients[(TAPS - 1 - age) * points..][..points]);
        let round = || Round::new(widths.filtered_bits(), Widths::FILTER_SHIFT);
        let sum = || Register::new(widths.filtered_bits() + Widths::FILTER_SHIFT);
        Self {
            clock: Default::default(),
            clear: Default::default(),
            in_valid: Default::default(),
            in_value: Default::default(),
            out_valid: Default::default(),
            out_value: Default::default(),
            branch: Position::new(points),
            blocks: Default::default(),
            step: Delay::new(Rom::<Word>::LATENCY),
            sample: Delay::new(Rom::<Word>::LATENCY),
            taps: std::array::from_fn(tap),
            lines: std::array::from_fn(|_| {
                Line::new(points, params.sample_bits(), params.family())
            }),
            newer: sum(),
            older: sum(),
            sum: sum(),
            round_re: round(),
            round_im: round(),
            valid: Delay::new(Self::LATENCY),
            shift: constant(Widths::FILTER_SHIFT as usize),
        }
    }
}

impl Logic for Filter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, blocks);
        clock!(self, clock, branch, step, sample, newer, older, sum, round_re, round_im, valid);
        self.branch.clear.next = self.clear.val();
        self.branch.step.next = self.in_valid.val();
        if self.clear.val() {
            self.blocks.d.next = 0.into();
        } else if self.in_valid.val() & self.branch.last.val() & !self.blocks.q.val().all() {
            self.blocks.d.next = self.blocks.q.val() + 1;
        }
        self.valid.d.next = self.in_valid.val() & self.blocks.q.val().all();

        self.step.d.next = self.in_valid.val();
        self.sample.d.next = self.in_value.val();
        self.taps[0].sample.next = self.sample.q.val();
        self.lines[0].d.next = self.sample.q.val();
        for i in 1..self.lines.len() {
            self.lines[i].d.next = self.lines[i - 1].q.val();
        }
        for i in 0..self.lines.len() {
            self.lines[i].clock.next = self.clock.val();
            self.lines[i].step.next = self.step.q.val();
            self.taps[i + 1].sample.next = self.lines[i].q.val();
        }
        for i in 0..self.taps.len() {
            self.taps[i].clock.next = self.clock.val();
            self.taps[i].branch.next = self.branch.index.val();
        }

        self.newer.enable.next = true;
        self.newer.zero.next = false;
        self.newer.d.next.re = self.taps[0].re.val() + self.taps[1].re.val();
        self.newer.d.next.im = self.taps[0].im.val() + self.taps[1].im.val();
        self.older.enable.next = true;
        self.older.zero.next = false;
        self.older.d.next.re = self.taps[2].re.val() + self.taps[3].re.val();
        self.older.d.next.im = self.taps[2].im.val() + self.taps[3].im.val();
        self.sum.enable.next = true;
        self.sum.zero.next = false;
        self.sum.d.next.re = self.newer.q.val().re + self.older.q.val().re;
        self.sum.d.next.im = self.newer.q.val().im + self.older.q.val().im;

        self.round_re.whole.next = self.sum.q.val().re >> self.shift.val();
        self.round_re.fraction.next = self.sum.q.val().re;
        self.round_im.whole.next = self.sum.q.val().im >> self.shift.val();
        self.round_im.fraction.next = self.sum.q.val().im;
        self.out_valid.next = self.valid.q.val();
        self.out_value.next.re = self.round_re.rounded.val();
        self.out_value.next.im = self.round_im.rounded.val();
    }
}

/// Weights a sample by its branch's coefficient. The branch comes a table's latency ahead of it.
#[derive(LogicBlock)]
struct Tap {
    clock: Signal<In, Clock>,
    /// The sample's place in its block.
    branch: Signal<In, Bits<16>>,
    /// The sample.
    sample: Signal<In, Complex>,
    /// The real part, weighted.
    re: Signal<Out, Word>,
    /// The imaginary part, weighted.
    im: Signal<Out, Word>,
    coefficients: Rom<Word>,
    for_re: Multiplier,
    for_im: Multiplier,
}

impl Tap {
    fn new(params: &Params, coefficients: &[i16]) -> Self {
        let words = coefficients.iter().map(|&coefficient| word(coefficient.into()));
        let bits = [params.sample_bits(), Widths::COEFFICIENT_BITS];
        Self {
            clock: Default::default(),
            branch: Default::default(),
            sample: Default::default(),
            re: Default::default(),
            im: Default::default(),
            coefficients: Rom::new(words, Widths::COEFFICIENT_BITS, params.family()),
            for_re: Multiplier::new(bits, 0, params.family()),
            for_im: Multiplier::new(bits, 0, params.family()),
        }
    }
}

impl Logic for Tap {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, coefficients, for_re, for_im);
        self.coefficients.address.next = self.branch.val();
        self.for_re.a.next = self.sample.val().re;
        self.for_re.b.next = self.coefficients.data.val();
        self.for_im.a.next = self.sample.val().im;
        self.for_im.b.next = self.coefficients.data.val();
        self.re.next = self.for_re.low.val();
        self.im.next = self.for_im.low.val();
    }
}
