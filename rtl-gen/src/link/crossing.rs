//! Carries the register bus from a link's clock to the sensor's.

use crate::bus::{ADDRESS_BITS, BusInitiator, BusTarget};
use crate::primitive::Delay;
use crate::registers::identity::ID;
use rust_hdl::prelude::*;

/// Flip-flops that a signal from the other clock passes before it is used.
const SYNCHRONISER_STAGES: usize = 2;

/// An access gets 2 to this power of link clocks: 33 us at 125 MHz, within PCIe's shortest
/// completion time-out.
const PATIENCE_BITS: usize = 12;

/// A two-phase handshake between unrelated clocks. Only one bit crosses each way unguarded; the
/// address and data are still for two clocks of the far side before it takes them.
///
/// A sensor whose clock has stopped must not hang the host's bus. An access that runs out of
/// patience is answered with all ones, and so is every later one up to and including a read of
/// `ID`. A host that ends each transaction with that read therefore never misses a lost access.
#[derive(LogicBlock)]
pub struct BusCrossing {
    /// The clock of `link`.
    pub link_clock: Signal<In, Clock>,
    /// From the link.
    pub link: BusTarget,
    /// The clock of `bus`.
    pub clock: Signal<In, Clock>,
    /// To the sensor.
    pub bus: BusInitiator,

    // On the link's clock.
    asked: DFF<Bit>,
    asked_write: DFF<Bit>,
    asked_address: DFF<Bits<ADDRESS_BITS>>,
    asked_data: DFF<Bits<32>>,
    answer_sync: Delay<Bit>,
    waiting: DFF<Bit>,
    waited: DFF<Bits<PATIENCE_BITS>>,
    faulted: DFF<Bit>,
    done: DFF<Bit>,
    read_data: DFF<Bits<32>>,
    settled: Signal<Local, Bit>,
    refuse: Signal<Local, Bit>,
    id_address: Constant<Bits<ADDRESS_BITS>>,
    all_ones: Constant<Bits<32>>,

    // On the sensor's clock.
    ask_sync: Delay<Bit>,
    taken: DFF<Bit>,
    request: DFF<Bit>,
    write: DFF<Bit>,
    address: DFF<Bits<ADDRESS_BITS>>,
    write_data: DFF<Bits<32>>,
    answered: DFF<Bit>,
    answered_data: DFF<Bits<32>>,
}

impl Default for BusCrossing {
    fn default() -> Self {
        Self {
            link_clock: Default::default(),
            link: Default::default(),
            clock: Default::default(),
            bus: Default::default(),
            asked: Default::default(),
            asked_write: Default::default(),
            asked_address: Default::default(),
            asked_data: Default::default(),
            answer_sync: Delay::new(SYNCHRONISER_STAGES),
            waiting: Default::default(),
            waited: Default::default(),
            faulted: Default::default(),
            done: Default::default(),
            read_data: Default::default(),
            settled: Default::default(),
            refuse: Default::default(),
            id_address: ID.constant(),
            all_ones: Constant::new(Bits::mask()),
            ask_sync: Delay::new(SYNCHRONISER_STAGES),
            taken: Default::default(),
            request: Default::default(),
            write: Default::default(),
            address: Default::default(),
            write_data: Default::default(),
            answered: Default::default(),
            answered_data: Default::default(),
        }
    }
}

impl Logic for BusCrossing {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, link_clock, asked, asked_write, asked_address, asked_data);
        dff_setup!(self, link_clock, waiting, waited, faulted, done, read_data);
        clock!(self, link_clock, answer_sync);
        self.answer_sync.d.next = self.answered.q.val();
        self.settled.next = self.answer_sync.q.val() == self.asked.q.val();
        self.refuse.next = false;
        self.done.d.next = false;
        self.waited.d.next = self.waited.q.val() + 1;
        if self.waiting.q.val() {
            if self.settled.val() {
                self.waiting.d.next = false;
                self.done.d.next = true;
                self.read_data.d.next = self.answered_data.q.val();
            } else {
                self.refuse.next = self.waited.q.val().all();
            }
        } else if self.link.request.val() {
            if self.settled.val() && !self.faulted.q.val() {
                self.asked.d.next = !self.asked.q.val();
                self.asked_write.d.next = self.link.write.val();
                self.asked_address.d.next = self.link.address.val();
                self.asked_data.d.next = self.link.write_data.val();
                self.waiting.d.next = true;
                self.waited.d.next = 0.into();
            } else {
                self.refuse.next = true;
            }
        }
        if self.refuse.val() {
            self.waiting.d.next = false;
            self.done.d.next = true;
            self.read_data.d.next = self.all_ones.val();
            self.faulted.d.next =
                self.link.write.val() || (self.link.address.val() != self.id_address.val());
        }
        self.link.done.next = self.done.q.val();
        self.link.read_data.next = self.read_data.q.val();

        dff_setup!(
            self,
            clock,
            taken,
            request,
            write,
            address,
            write_data,
            answered,
            answered_data
        );
        clock!(self, clock, ask_sync);
        self.ask_sync.d.next = self.asked.q.val();
        self.taken.d.next = self.ask_sync.q.val();
        self.request.d.next = self.ask_sync.q.val() != self.taken.q.val();
        if self.ask_sync.q.val() != self.taken.q.val() {
            self.write.d.next = self.asked_write.q.val();
            self.address.d.next = self.asked_address.q.val();
            self.write_data.d.next = self.asked_data.q.val();
        }
        if self.bus.done.val() {
            self.answered.d.next = self.taken.q.val();
            self.answered_data.d.next = self.bus.read_data.val();
        }
        self.bus.request.next = self.request.q.val();
        self.bus.write.next = self.write.q.val();
        self.bus.address.next = self.address.q.val();
        self.bus.write_data.next = self.write_data.q.val();
    }
}
