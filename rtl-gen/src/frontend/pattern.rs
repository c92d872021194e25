//! Samples that do not come from the converter: the test pattern, and injected words.

use crate::Params;
use crate::registers::frontend::PATTERN_LAGS;
use rust_hdl::prelude::*;

/// Gives out one word a sample, never faster than the sensor was built for. The pattern's state
/// and the injected word share a register, as only one is in use at a time.
#[derive(LogicBlock)]
pub(super) struct Generator {
    pub(super) clock: Signal<In, Clock>,
    /// Begins the pattern again, and forgets an injected word.
    pub(super) restart: Signal<In, Bit>,
    /// No sample may leave.
    pub(super) hold: Signal<In, Bit>,
    /// Runs the pattern.
    pub(super) pattern: Signal<In, Bit>,
    /// Takes `injected` as the next sample.
    pub(super) inject: Signal<In, Bit>,
    /// A word that the host has written.
    pub(super) injected: Signal<In, Bits<32>>,
    /// A sample leaves.
    pub(super) valid: Signal<Out, Bit>,
    /// The sample: Q above I.
    pub(super) word: Signal<Out, Bits<32>>,
    /// An injected word has not left yet.
    pub(super) waiting: Signal<Out, Bit>,
    /// An injected word was overwritten.
    pub(super) lost: Signal<Out, Bit>,
    state: DFF<Bits<32>>,
    pending: DFF<Bit>,
    overrun: DFF<Bit>,
    rest: DFF<Bits<16>>,
    leaving: Signal<Local, Bit>,
    first_bits: Signal<Local, Bits<32>>,
    near_bits: Signal<Local, Bits<32>>,
    far_bits: Signal<Local, Bits<32>>,
    rest_clocks: Constant<Bits<16>>,
    rest_mask: Constant<Bits<16>>,
    near_lag: Constant<Bits<5>>,
    near_skip: Constant<Bits<5>>,
    far_lag: Constant<Bits<5>>,
    far_skip: Constant<Bits<5>>,
}

impl Generator {
    pub(super) fn new(params: &Params) -> Self {
        let spacing = u64::from(params.clocks_per_sample());
        let [near, far] = PATTERN_LAGS.map(u64::from);
        Self {
            clock: Default::default(),
            restart: Default::default(),
            hold: Default::default(),
            pattern: Default::default(),
            inject: Default::default(),
            injected: Default::default(),
            valid: Default::default(),
            word: Default::default(),
            waiting: Default::default(),
            lost: Default::default(),
            state: Default::default(),
            pending: Default::default(),
            overrun: Default::default(),
            rest: Default::default(),
            leaving: Default::default(),
            first_bits: Default::default(),
            near_bits: Default::default(),
            far_bits: Default::default(),
            rest_clocks: Constant::new((spacing - 1).into()),
            rest_mask: Constant::new((spacing.next_power_of_two() - 1).into()),
            near_lag: Constant::new(near.into()),
            near_skip: Constant::new((32 - near).into()),
            far_lag: Constant::new(far.into()),
            far_skip: Constant::new((32 - far).into()),
        }
    }
}

impl Logic for Generator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, pending, overrun, rest);

        // The top few new bits depend on the first new bits, so the recurrence is applied twice.
        self.near_bits.next = self.state.q.val() >> self.near_skip.val();
        self.far_bits.next = self.state.q.val() >> self.far_skip.val();
        self.first_bits.next = !(self.near_bits.val() ^ self.far_bits.val());
        self.near_bits.next = self.near_bits.val() | (self.first_bits.val() << self.near_lag.val());
        self.far_bits.next = self.far_bits.val() | (self.first_bits.val() << self.far_lag.val());

        self.leaving.next = (self.pattern.val() | self.pending.q.val())
            & !self.hold.val()
            & !self.rest.q.val().any();
        if self.rest.q.val().any() {
            self.rest.d.next = (self.rest.q.val() - 1) & self.rest_mask.val();
        }
        if self.leaving.val() {
            self.rest.d.next = self.rest_clocks.val();
            self.pending.d.next = false;
            self.state.d.next = !(self.near_bits.val() ^ self.far_bits.val());
        }
        if self.inject.val() {
            self.state.d.next = self.injected.val();
            self.pending.d.next = true;
            if self.pending.q.val() & !self.leaving.val() {
                self.overrun.d.next = true;
            }
        }
        if self.restart.val() {
            self.state.d.next = 0.into();
            self.pending.d.next = false;
            self.overrun.d.next = false;
        }

        self.valid.next = self.leaving.val();
        self.word.next = self.state.q.val();
        self.waiting.next = self.pending.q.val();
        self.lost.next = self.overrun.q.val();
    }
}
