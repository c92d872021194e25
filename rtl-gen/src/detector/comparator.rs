//! One channel's next excess and verdict.

use super::accumulator::ExcessAccumulator;
use super::pass::{PICKED, Pass, state};
use crate::primitive::Delay;
use crate::registers::detector::Verdict;
use rust_hdl::prelude::*;

/// Takes a channel a clock, adds its step and applies the thresholds. Every change of verdict
/// is made here, those of a run's start and of lowest-T selection included.
#[derive(LogicBlock)]
pub struct Comparator {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// What to do; steady during a pass, as the thresholds are.
    pub pass: Signal<In, Pass>,
    /// The drop threshold, in two's complement.
    pub drop_at: Signal<In, Bits<32>>,
    /// The accept threshold, in two's complement.
    pub accept_at: Signal<In, Bits<32>>,
    /// The channel's verdict so far.
    pub verdict: Signal<In, Bits<2>>,
    /// Its excess so far.
    pub excess: Signal<In, Bits<32>>,
    /// Its step in this frame.
    pub step: Signal<In, Bits<32>>,
    /// It may be revived.
    pub searched: Signal<In, Bit>,
    /// The last ranking pass picked it.
    pub picked: Signal<In, Bit>,
    /// Its new verdict.
    pub new_verdict: Signal<Out, Bits<2>>,
    /// Its new excess.
    pub new_excess: Signal<Out, Bits<32>>,
    /// The verdict must be stored.
    pub changed: Signal<Out, Bit>,
    /// It was accepted, and now is dropped.
    pub lost: Signal<Out, Bit>,
    known: Signal<Local, Bits<2>>,
    measuring: Signal<Local, Bit>,
    start: DFF<Bits<32>>,
    term: DFF<Bits<32>>,
    accumulator: ExcessAccumulator,
    prior: Delay<Bits<2>>,
    measured: Delay<Bit>,
    revived: Delay<Bit>,
    was_picked: Delay<Bit>,
    total: DFF<Bits<32>>,
    above: DFF<Bit>,
    below: DFF<Bit>,
    after: Signal<Local, Bits<2>>,
    verdict_out: DFF<Bits<2>>,
    excess_out: DFF<Bits<32>>,
    changed_out: DFF<Bit>,
    lost_out: DFF<Bit>,
    sign: Constant<Bits<32>>,
    dropped: Constant<Bits<2>>,
    surviving: Constant<Bits<2>>,
    accepted: Constant<Bits<2>>,
    chosen: Constant<Bits<2>>,
}

impl Comparator {
    /// Clocks to choose what to add, to add it and to compare.
    const COMPARE_LATENCY: usize = 1 + ExcessAccumulator::LATENCY + 1;

    /// Clocks from a channel's inputs to its outputs.
    pub const LATENCY: usize = Self::COMPARE_LATENCY + 1;
}

impl Default for Comparator {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            pass: Default::default(),
            drop_at: Default::default(),
            accept_at: Default::default(),
            verdict: Default::default(),
            excess: Default::default(),
            step: Default::default(),
            searched: Default::default(),
            picked: Default::default(),
            new_verdict: Default::default(),
            new_excess: Default::default(),
            changed: Default::default(),
            lost: Default::default(),
            known: Default::default(),
            measuring: Default::default(),
            start: Default::default(),
            term: Default::default(),
            accumulator: Default::default(),
            prior: Delay::new(Self::COMPARE_LATENCY),
            measured: Delay::new(Self::COMPARE_LATENCY),
            revived: Delay::new(Self::COMPARE_LATENCY),
            was_picked: Delay::new(Self::COMPARE_LATENCY),
            total: Default::default(),
            above: Default::default(),
            below: Default::default(),
            after: Default::default(),
            verdict_out: Default::default(),
            excess_out: Default::default(),
            changed_out: Default::default(),
            lost_out: Default::default(),
            sign: super::widths::sign_bit(),
            dropped: state(Verdict::Dropped),
            surviving: state(Verdict::Surviving),
            accepted: state(Verdict::Accepted),
            chosen: Constant::new(PICKED.into()),
        }
    }
}

impl Logic for Comparator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, accumulator, prior, measured, revived, was_picked, total, above);
        clock!(self, clock, start, term, below, verdict_out, excess_out, changed_out, lost_out);

        // Choose, and add.
        self.known.next = self.verdict.val();
        if self.pass.val().forget {
            self.known.next = self.dropped.val();
        }
        self.measuring.next = self.pass.val().measure
            & ((self.known.val() == self.surviving.val())
                | (self.pass.val().hold & (self.known.val() == self.accepted.val())));
        self.start.d.next = self.excess.val();
        if (self.pass.val().clear & (self.known.val() == self.surviving.val()))
            | (self.pass.val().revive & (self.known.val() == self.dropped.val()))
        {
            self.start.d.next = 0.into();
        }
        self.term.d.next = 0.into();
        if self.measuring.val() {
            self.term.d.next = self.step.val();
        }
        self.accumulator.excess.next = self.start.q.val();
        self.accumulator.step.next = self.term.q.val();
        self.prior.d.next = self.known.val();
        self.measured.d.next = self.measuring.val();
        self.revived.d.next =
            self.pass.val().revive & self.searched.val() & (self.known.val() == self.dropped.val());
        self.was_picked.d.next = self.picked.val();

        // Compare. With its sign flipped, a two's complement number orders as an unsigned one.
        self.total.d.next = self.accumulator.total.val();
        self.above.d.next = (self.accumulator.total.val() ^ self.sign.val())
            >= (self.drop_at.val() ^ self.sign.val());
        self.below.d.next = (self.accumulator.total.val() ^ self.sign.val())
            <= (self.accept_at.val() ^ self.sign.val());

        // Decide.
        self.after.next = self.prior.q.val();
        self.excess_out.d.next = self.total.q.val();
        if self.measured.q.val() {
            if self.pass.val().drop & self.above.q.val() {
                self.after.next = self.dropped.val();
            } else if self.pass.val().accept & self.below.q.val() {
                self.after.next = self.accepted.val();
            }
            if self.pass.val().hold & self.below.q.val() & (self.after.val() == self.accepted.val())
            {
                self.excess_out.d.next = self.accept_at.val();
            }
        }
        if self.revived.q.val() {
            self.after.next = self.surviving.val();
        }
        if self.was_picked.q.val() & (self.prior.q.val() == self.surviving.val()) {
            self.after.next = self.chosen.val();
        }
        self.changed_out.d.next = self.pass.val().forget | (self.after.val() != self.prior.q.val());
        if self.pass.val().settle {
            if self.after.val() == self.surviving.val() {
                self.after.next = self.dropped.val();
                self.changed_out.d.next = true;
            } else if self.after.val() == self.chosen.val() {
                self.after.next = self.surviving.val();
                self.changed_out.d.next = true;
            }
        }
        self.verdict_out.d.next = self.after.val();
        self.lost_out.d.next =
            (self.prior.q.val() == self.accepted.val()) & (self.after.val() == self.dropped.val());

        self.new_verdict.next = self.verdict_out.q.val();
        self.new_excess.next = self.excess_out.q.val();
        self.changed.next = self.changed_out.q.val();
        self.lost.next = self.lost_out.q.val();
    }
}
