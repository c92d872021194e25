//! A short chain of registers.

use rust_hdl::prelude::*;

/// Delays a value by a fixed number of clocks. A delay of zero is a wire.
#[derive(LogicBlock)]
pub struct Delay<T: Synth> {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// The value now.
    pub d: Signal<In, T>,
    /// The value some clocks ago.
    pub q: Signal<Out, T>,
    stages: Vec<DFF<T>>,
    carried: Signal<Local, T>,
}

impl<T: Synth> Delay<T> {
    /// A delay of `clocks`.
    pub fn new(clocks: usize) -> Self {
        Self {
            clock: Default::default(),
            d: Default::default(),
            q: Default::default(),
            stages: (0..clocks).map(|_| DFF::default()).collect(),
            carried: Default::default(),
        }
    }
}

impl<T: Synth> Logic for Delay<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.carried.next = self.d.val();
        for i in 0..self.stages.len() {
            self.stages[i].clock.next = self.clock.val();
            self.stages[i].d.next = self.carried.val();
            self.carried.next = self.stages[i].q.val();
        }
        self.q.next = self.carried.val();
    }
}
