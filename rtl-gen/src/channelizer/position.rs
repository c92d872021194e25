//! Where a stream is within its block.

use super::word::constant;
use rust_hdl::prelude::*;

/// Counts values, and wraps at the end of each block.
#[derive(LogicBlock)]
pub(super) struct Position {
    pub(super) clock: Signal<In, Clock>,
    /// Goes back to the start.
    pub(super) clear: Signal<In, Bit>,
    /// A value passes.
    pub(super) step: Signal<In, Bit>,
    /// The position of the value that passes now, or of the next one.
    pub(super) index: Signal<Out, Bits<16>>,
    /// That position is the block's last.
    pub(super) last: Signal<Out, Bit>,
    count: DFF<Bits<16>>,
    at_end: DFF<Bit>,
    mask: Constant<Bits<16>>,
    before_end: Constant<Bits<16>>,
}

impl Position {
    /// A counter for blocks of `length` values: a power of two, and at least 2.
    pub(super) fn new(length: usize) -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            step: Default::default(),
            index: Default::default(),
            last: Default::default(),
            count: Default::default(),
            at_end: Default::default(),
            mask: constant(length - 1),
            before_end: constant(length - 2),
        }
    }
}

impl Logic for Position {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, at_end);
        if self.clear.val() {
            self.count.d.next = 0.into();
            self.at_end.d.next = false;
        } else if self.step.val() {
            self.count.d.next = (self.count.q.val() + 1) & self.mask.val();
            self.at_end.d.next = self.count.q.val() == self.before_end.val();
        }
        self.index.next = self.count.q.val() & self.mask.val();
        self.last.next = self.at_end.q.val();
    }
}
