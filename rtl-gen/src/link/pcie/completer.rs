//! Serves memory requests, a word at a time.

use super::header::{ByteSwap, RequestHeader};
use super::stream::{Packer, RxStream, TxStream, Unpacker};
use crate::bus::{ADDRESS_BITS, BusInitiator};
use crate::link::lanes::LanePort;
use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    TakeDw0,
    TakeDw1,
    TakeUpperAddress,
    TakeAddress,
    Write,
    Drain,
    Plan,
    GiveDw0,
    GiveDw1,
    GiveDw2,
    Read,
    GiveData,
}

/// Turns memory reads and writes of BAR0 into bus accesses, strictly in order.
///
/// Any other request that wants a completion gets Unsupported Request, and the rest are dropped.
/// Completions end on 128-byte boundaries, which suits every payload size and completion boundary.
#[derive(LogicBlock)]
pub struct PcieCompleter {
    /// The hard block's user clock.
    pub clock: Signal<In, Clock>,
    /// The hard block's user reset, active high.
    pub reset: Signal<In, Bit>,
    /// The bus, device and function numbers that the host assigned.
    pub completer_id: Signal<In, Bits<16>>,
    /// Requests.
    pub rx: RxStream,
    /// Completions.
    pub tx: TxStream,
    /// To the sensor, on the same clock.
    pub bus: BusInitiator,
    unpacker: Unpacker,
    packer: Packer,
    port: LanePort,
    header: RequestHeader,
    swap_in: ByteSwap,
    swap_out: ByteSwap,
    stage: DFF<Stage>,
    dw0: DFF<Bits<32>>,
    dw1: DFF<Bits<32>>,
    bar0_hit: DFF<Bit>,
    address: DFF<Bits<ADDRESS_BITS>>,
    /// Words to come after this one.
    words_after: DFF<Bits<10>>,
    lanes: DFF<Bits<4>>,
    /// Bytes that the completions have yet to carry.
    owed: DFF<Bits<12>>,
    skipped: DFF<Bits<2>>,
    payload_words: DFF<Bits<10>>,
    /// Words from this one to the end of its 128 bytes, less one.
    room_after: Signal<Local, Bits<5>>,
    word_in_block: Signal<Local, Bits<5>>,
    status: Signal<Local, Bits<32>>,
    unsupported: Constant<Bits<32>>,
}

impl Default for PcieCompleter {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            reset: Default::default(),
            completer_id: Default::default(),
            rx: Default::default(),
            tx: Default::default(),
            bus: Default::default(),
            unpacker: Default::default(),
            packer: Default::default(),
            port: Default::default(),
            header: Default::default(),
            swap_in: Default::default(),
            swap_out: Default::default(),
            stage: Default::default(),
            dw0: Default::default(),
            dw1: Default::default(),
            bar0_hit: Default::default(),
            address: Default::default(),
            words_after: Default::default(),
            lanes: Default::default(),
            owed: Default::default(),
            skipped: Default::default(),
            payload_words: Default::default(),
            room_after: Default::default(),
            word_in_block: Default::default(),
            status: Default::default(),
            unsupported: Constant::new((1 << 13).into()),
        }
    }
}

impl Logic for PcieCompleter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, dw0, dw1, bar0_hit, address, words_after, lanes, owed);
        dff_setup!(self, clock, skipped, payload_words);
        clock!(self, clock, unpacker, packer, port);
        RxStream::link(&mut self.rx, &mut self.unpacker.stream);
        TxStream::link(&mut self.tx, &mut self.packer.stream);
        BusInitiator::link(&mut self.bus, &mut self.port.bus);
        self.unpacker.reset.next = self.reset.val();
        self.packer.reset.next = self.reset.val();
        self.port.reset.next = self.reset.val();
        self.header.dw0.next = self.dw0.q.val();
        self.header.dw1.next = self.dw1.q.val();
        self.header.bar0_hit.next = self.bar0_hit.q.val();
        self.swap_in.word.next = self.unpacker.word.val();
        self.swap_out.word.next = self.port.read_data.val();

        self.port.write.next = self.stage.q.val() == Stage::Write;
        self.port.start.next = (self.stage.q.val() == Stage::Read)
            || ((self.stage.q.val() == Stage::Write) && self.unpacker.valid.val());
        self.port.address.next = self.address.q.val();
        self.port.write_data.next = self.swap_in.swapped.val();
        self.port.lanes.next = self.lanes.q.val();
        self.word_in_block.next = self.address.q.val().get_bits::<5>(0);
        self.room_after.next = !self.word_in_block.val();
        self.status.next = self.unsupported.val();
        if self.header.served_read.val() {
            self.status.next = 0.into();
        }
        self.unpacker.take.next = false;
        self.packer.put.next = false;
        self.packer.last.next = false;
        self.packer.word.next = self.swap_out.swapped.val();

        match self.stage.q.val() {
            Stage::TakeDw0 => {
                self.unpacker.take.next = true;
                self.dw0.d.next = self.unpacker.word.val();
                self.bar0_hit.d.next = self.unpacker.bar0_hit.val();
                if self.unpacker.valid.val() && !self.unpacker.last.val() {
                    self.stage.d.next = Stage::TakeDw1;
                }
            }
            Stage::TakeDw1 => {
                // It shares a beat with the first word, so it is there.
                self.unpacker.take.next = true;
                self.dw1.d.next = self.unpacker.word.val();
                if self.unpacker.last.val() {
                    self.stage.d.next = Stage::TakeDw0;
                } else if self.header.wide.val() {
                    self.stage.d.next = Stage::TakeUpperAddress;
                } else {
                    self.stage.d.next = Stage::TakeAddress;
                }
            }
            Stage::TakeUpperAddress => {
                self.unpacker.take.next = true;
                if self.unpacker.valid.val() {
                    self.stage.d.next = Stage::TakeAddress;
                    if self.unpacker.last.val() {
                        self.stage.d.next = Stage::TakeDw0;
                    }
                }
            }
            Stage::TakeAddress => {
                self.address.d.next = self.unpacker.word.val().get_bits::<ADDRESS_BITS>(2);
                self.words_after.d.next = self.header.words.val() - 1;
                self.lanes.d.next = self.header.first_lanes.val();
                self.skipped.d.next = self.header.skipped.val();
                self.owed.d.next = self.header.bytes.val();
                if self.unpacker.valid.val() {
                    self.stage.d.next = Stage::Drain;
                    if self.header.served_write.val() && !self.unpacker.last.val() {
                        self.unpacker.take.next = true;
                        self.stage.d.next = Stage::Write;
                    }
                }
            }
            Stage::Write => {
                if self.port.done.val() {
                    self.address.d.next = self.address.q.val() + 1;
                    self.words_after.d.next = self.words_after.q.val() - 1;
                    self.lanes.d.next = 15.into();
                    if self.words_after.q.val() == 1 {
                        self.lanes.d.next = self.header.last_lanes.val();
                    }
                    if self.unpacker.last.val() || !self.words_after.q.val().any() {
                        self.stage.d.next = Stage::Drain;
                    } else {
                        self.unpacker.take.next = true;
                    }
                }
            }
            Stage::Drain => {
                // Takes the word just used and whatever follows it, such as a digest.
                self.unpacker.take.next = true;
                if self.unpacker.valid.val() && self.unpacker.last.val() {
                    self.stage.d.next = Stage::TakeDw0;
                    if self.header.needs_completion.val() {
                        self.stage.d.next = Stage::Plan;
                    }
                }
            }
            Stage::Plan => {
                if !self.header.served_read.val() {
                    self.payload_words.d.next = 0.into();
                } else if self.words_after.q.val() < bit_cast::<10, 5>(self.room_after.val()) {
                    self.payload_words.d.next = self.words_after.q.val() + 1;
                } else {
                    self.payload_words.d.next = bit_cast::<10, 5>(self.room_after.val()) + 1;
                }
                if !self.header.memory_read.val() {
                    self.owed.d.next = 4.into();
                    self.address.d.next = 0.into();
                    self.skipped.d.next = 0.into();
                }
                self.stage.d.next = Stage::GiveDw0;
            }
            Stage::GiveDw0 => {
                self.packer.put.next = true;
                self.packer.word.next = self.header.completion_dw0.val()
                    | bit_cast::<32, 10>(self.payload_words.q.val());
                if self.packer.ready.val() {
                    self.stage.d.next = Stage::GiveDw1;
                }
            }
            Stage::GiveDw1 => {
                self.packer.put.next = true;
                self.packer.word.next = (bit_cast::<32, 16>(self.completer_id.val()) << 16)
                    | self.status.val()
                    | bit_cast::<32, 12>(self.owed.q.val());
                if self.packer.ready.val() {
                    self.stage.d.next = Stage::GiveDw2;
                }
            }
            Stage::GiveDw2 => {
                self.packer.put.next = true;
                self.packer.last.next = !self.header.served_read.val();
                self.packer.word.next = self.header.completion_dw2.val()
                    | (bit_cast::<32, 5>(self.word_in_block.val()) << 2)
                    | bit_cast::<32, 2>(self.skipped.q.val());
                if self.packer.ready.val() {
                    self.stage.d.next = Stage::TakeDw0;
                    if self.header.served_read.val() {
                        self.stage.d.next = Stage::Read;
                    }
                }
            }
            Stage::Read => {
                if self.port.done.val() {
                    self.stage.d.next = Stage::GiveData;
                }
            }
            _ => {
                self.packer.put.next = true;
                self.packer.last.next =
                    !self.words_after.q.val().any() || !self.room_after.val().any();
                if self.packer.ready.val() {
                    self.address.d.next = self.address.q.val() + 1;
                    self.words_after.d.next = self.words_after.q.val() - 1;
                    self.owed.d.next =
                        self.owed.q.val() + bit_cast::<12, 2>(self.skipped.q.val()) - 4;
                    self.skipped.d.next = 0.into();
                    if !self.words_after.q.val().any() {
                        self.stage.d.next = Stage::TakeDw0;
                    } else if self.room_after.val().any() {
                        self.stage.d.next = Stage::Read;
                    } else {
                        self.stage.d.next = Stage::Plan;
                    }
                }
            }
        }
        if self.reset.val() {
            self.stage.d.next = Stage::TakeDw0;
        }
    }
}
