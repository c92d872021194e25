//! Byte enables and resets, which the register bus has not got.

use crate::bus::{ADDRESS_BITS, BusInitiator};
use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Free,
    Asking,
    Waiting,
    Finished,
}

/// Makes one access for a link. A write of some bytes reads the register and writes it back
/// changed; a write of none only reads. An access that has begun outlasts a reset, unreported.
#[derive(LogicBlock)]
pub(super) struct LanePort {
    pub(super) clock: Signal<In, Clock>,
    /// The link's reset, active high.
    pub(super) reset: Signal<In, Bit>,
    /// Hold this, and the access, until `done`.
    pub(super) start: Signal<In, Bit>,
    /// The access is a write.
    pub(super) write: Signal<In, Bit>,
    /// Its word address.
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// The word to write.
    pub(super) write_data: Signal<In, Bits<32>>,
    /// Bit k enables bits 8k + 7 to 8k of a write.
    pub(super) lanes: Signal<In, Bits<4>>,
    /// Ends the access.
    pub(super) done: Signal<Out, Bit>,
    /// Steady from `done` to the next `start`.
    pub(super) read_data: Signal<Out, Bits<32>>,
    pub(super) bus: BusInitiator,
    phase: DFF<Phase>,
    abandoned: DFF<Bit>,
    writing: DFF<Bit>,
    held_address: DFF<Bits<ADDRESS_BITS>>,
    word: DFF<Bits<32>>,
    /// The bytes of `word` that a read must leave, because they are still to be written.
    kept: DFF<Bits<4>>,
    kept_bits: Signal<Local, Bits<32>>,
    lane_bits: [Constant<Bits<32>>; 4],
}

impl Default for LanePort {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            reset: Default::default(),
            start: Default::default(),
            write: Default::default(),
            address: Default::default(),
            write_data: Default::default(),
            lanes: Default::default(),
            done: Default::default(),
            read_data: Default::default(),
            bus: Default::default(),
            phase: Default::default(),
            abandoned: Default::default(),
            writing: Default::default(),
            held_address: Default::default(),
            word: Default::default(),
            kept: Default::default(),
            kept_bits: Default::default(),
            lane_bits: [0, 8, 16, 24].map(|shift| Constant::new((0xff << shift).into())),
        }
    }
}

impl Logic for LanePort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, abandoned, writing, held_address, word, kept);
        self.kept_bits.next = 0.into();
        for lane in 0..4 {
            if self.kept.q.val().get_bit(lane) {
                self.kept_bits.next = self.kept_bits.val() | self.lane_bits[lane].val();
            }
        }
        match self.phase.q.val() {
            Phase::Free => {
                self.abandoned.d.next = false;
                self.writing.d.next = self.write.val() && self.lanes.val().all();
                self.held_address.d.next = self.address.val();
                self.kept.d.next = 0.into();
                if self.write.val() && !self.lanes.val().all() {
                    self.kept.d.next = self.lanes.val();
                }
                if self.start.val() {
                    self.word.d.next = self.write_data.val();
                    self.phase.d.next = Phase::Asking;
                }
            }
            Phase::Asking => self.phase.d.next = Phase::Waiting,
            Phase::Waiting => {
                if self.bus.done.val() {
                    self.word.d.next = (self.word.q.val() & self.kept_bits.val())
                        | (self.bus.read_data.val() & !self.kept_bits.val());
                    self.phase.d.next = Phase::Finished;
                    if self.kept.q.val().any() {
                        self.kept.d.next = 0.into();
                        self.writing.d.next = true;
                        self.phase.d.next = Phase::Asking;
                    }
                }
            }
            _ => self.phase.d.next = Phase::Free,
        }
        if self.reset.val() {
            self.abandoned.d.next = true;
        }
        self.done.next = (self.phase.q.val() == Phase::Finished) && !self.abandoned.q.val();
        self.read_data.next = self.word.q.val();
        self.bus.request.next = self.phase.q.val() == Phase::Asking;
        self.bus.write.next = self.writing.q.val();
        self.bus.address.next = self.held_address.q.val();
        self.bus.write_data.next = self.word.q.val();
    }
}
