//! Counts samples at the ends of the scale.

use crate::registers::frontend::EXTREMES_LIMIT;
use rust_hdl::prelude::*;

/// Counts events up to [`EXTREMES_LIMIT`], a power of two, so that one bit says when to stop.
#[derive(LogicBlock)]
pub(crate) struct Counter {
    pub(crate) clock: Signal<In, Clock>,
    /// Sets the count to zero.
    pub(crate) clear: Signal<In, Bit>,
    /// An event.
    pub(crate) happened: Signal<In, Bit>,
    /// The events, up to two clocks ago.
    pub(crate) count: Signal<Out, Bits<32>>,
    seen: DFF<Bit>,
    total: DFF<Bits<16>>,
    limit: Constant<Bits<16>>,
}

impl Counter {
    pub(crate) fn new() -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            happened: Default::default(),
            count: Default::default(),
            seen: Default::default(),
            total: Default::default(),
            limit: Constant::new(u64::from(EXTREMES_LIMIT).into()),
        }
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, seen, total);
        self.seen.d.next = self.happened.val();
        if self.seen.q.val() & !(self.total.q.val() & self.limit.val()).any() {
            self.total.d.next = self.total.q.val() + 1;
        }
        if self.clear.val() {
            self.total.d.next = 0.into();
        }
        self.count.next = bit_cast::<32, 16>(self.total.q.val());
    }
}
