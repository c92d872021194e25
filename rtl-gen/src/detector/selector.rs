//! Lowest-T selection, one pick a pass.

use super::pass::{Token, state};
use crate::registers::detector::Verdict;
use rust_hdl::prelude::*;

/// Finds the survivor of lowest excess in a ranking pass, the first if there are several.
#[derive(LogicBlock)]
pub(super) struct Selector {
    pub(super) clock: Signal<In, Clock>,
    /// Raised before each pass.
    pub(super) begin_pass: Signal<In, Bit>,
    /// The pass is a ranking one.
    pub(super) rank: Signal<In, Bit>,
    /// The channel that is being stored.
    pub(super) token: Signal<In, Token>,
    /// Its new verdict.
    pub(super) verdict: Signal<In, Bits<2>>,
    /// Its new excess.
    pub(super) excess: Signal<In, Bits<32>>,
    /// What the previous pass found; `valid` if it found anything.
    pub(super) pick: Signal<Out, Token>,
    best: DFF<Token>,
    best_excess: DFF<Bits<32>>,
    previous: DFF<Token>,
    sign: Constant<Bits<32>>,
    surviving: Constant<Bits<2>>,
}

impl Default for Selector {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            begin_pass: Default::default(),
            rank: Default::default(),
            token: Default::default(),
            verdict: Default::default(),
            excess: Default::default(),
            pick: Default::default(),
            best: Default::default(),
            best_excess: Default::default(),
            previous: Default::default(),
            sign: super::widths::sign_bit(),
            surviving: state(Verdict::Surviving),
        }
    }
}

impl Logic for Selector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, best, best_excess, previous);
        if self.rank.val()
            & self.token.val().valid
            & (self.verdict.val() == self.surviving.val())
            & (!self.best.q.val().valid
                | ((self.excess.val() ^ self.sign.val()) < self.best_excess.q.val()))
        {
            self.best.d.next = self.token.val();
            self.best_excess.d.next = self.excess.val() ^ self.sign.val();
        }
        if self.begin_pass.val() {
            self.previous.d.next = self.best.q.val();
            self.best.d.next.valid = false;
        }
        self.pick.next = self.previous.q.val();
    }
}
