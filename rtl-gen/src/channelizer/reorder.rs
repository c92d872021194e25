//! From the FFT's order to ascending frequency.

use super::position::Position;
use super::word::constant;
use crate::primitive::{Delay, Ram};
use crate::{POWER_BITS, Params};
use rust_hdl::prelude::*;

/// Collects a frame's powers, and gives them in ascending frequency on N consecutive clocks.
///
/// One buffer is enough: each frame is written to the addresses that the one before is being read
/// from, in the same order, and reading starts first and never pauses.
#[derive(LogicBlock)]
pub struct Reorder {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// Forgets every power taken.
    pub clear: Signal<In, Bit>,
    /// A power enters.
    pub in_valid: Signal<In, Bit>,
    /// The power, in the FFT's order.
    pub in_power: Signal<In, Bits<POWER_BITS>>,
    /// A power leaves.
    pub out_valid: Signal<Out, Bit>,
    /// It is the frame's last.
    pub out_last: Signal<Out, Bit>,
    /// The power, straight from the memory.
    pub out_power: Signal<Out, Bits<POWER_BITS>>,
    writer: Sweep,
    reader: Sweep,
    draining: DFF<Bit>,
    reading: Signal<Local, Bit>,
    write: DFF<Bit>,
    written: DFF<Bits<POWER_BITS>>,
    buffer: Ram<Bits<POWER_BITS>>,
    valid: Delay<Bit>,
    last: Delay<Bit>,
}

impl Reorder {
    /// Clocks from a frame's last power in to its first power out: one for the address, and two
    /// for the memory.
    pub const LATENCY: usize = 3;

    /// The reordering of a sensor.
    pub fn new(params: &Params) -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            in_valid: Default::default(),
            in_power: Default::default(),
            out_valid: Default::default(),
            out_last: Default::default(),
            out_power: Default::default(),
            writer: Sweep::new(params, false),
            reader: Sweep::new(params, true),
            draining: Default::default(),
            reading: Default::default(),
            write: Default::default(),
            written: Default::default(),
            buffer: Ram::registered(params.log2_points(), params.family()),
            valid: Delay::new(Self::LATENCY),
            last: Delay::new(Self::LATENCY),
        }
    }
}

impl Logic for Reorder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, writer, reader, draining, write, written, buffer, valid, last);
        self.writer.clear.next = self.clear.val();
        self.writer.step.next = self.in_valid.val();
        self.write.d.next = self.in_valid.val();
        self.written.d.next = self.in_power.val();

        // Bin 0 is the last but one to arrive, so it can be read while the last is written.
        self.reading.next = self.draining.q.val() | (self.in_valid.val() & self.writer.last.val());
        self.draining.d.next = self.reading.val() & !self.reader.last.val() & !self.clear.val();
        self.reader.clear.next = self.clear.val();
        self.reader.step.next = self.reading.val();
        self.valid.d.next = self.reading.val();
        self.last.d.next = self.reader.last.val();

        self.buffer.write.next = self.write.q.val();
        self.buffer.write_address.next = self.writer.address.val();
        self.buffer.write_data.next = self.written.q.val();
        self.buffer.read_address.next = self.reader.address.val();
        self.out_valid.next = self.valid.q.val();
        self.out_last.next = self.last.q.val();
        self.out_power.next = self.buffer.read_data.val();
    }
}

/// Visits every address once a frame, each frame in the order that sorts the frame before.
///
/// The FFT leaves bin b at position `reverse(b ^ (N/2 - 1))`. Applied again and again, that gives
/// orders of the form `count ^ mask` and `reverse(count) ^ mask` by turns, four in all.
#[derive(LogicBlock)]
struct Sweep {
    clock: Signal<In, Clock>,
    /// Begins again at the first address of the first order.
    clear: Signal<In, Bit>,
    /// Moves to the next address.
    step: Signal<In, Bit>,
    /// This step is the frame's last.
    last: Signal<Out, Bit>,
    /// The address for the last clock's step.
    address: Signal<Out, Bits<16>>,
    count: Position,
    frames: DFF<Bits<2>>,
    order: Signal<Local, Bits<2>>,
    reverse: Reverse,
    held: DFF<Bits<16>>,
    first_order: Constant<Bits<2>>,
    but_lowest: Constant<Bits<16>>,
    but_highest: Constant<Bits<16>>,
}

impl Sweep {
    /// A reader's order is the writer's of one frame later.
    fn new(params: &Params, reader: bool) -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            step: Default::default(),
            last: Default::default(),
            address: Default::default(),
            count: Position::new(params.points()),
            frames: Default::default(),
            order: Default::default(),
            reverse: Reverse::new(params),
            held: Default::default(),
            first_order: constant(reader.into()),
            but_lowest: constant(params.points() - 2),
            but_highest: constant(params.points() / 2 - 1),
        }
    }
}

impl Logic for Sweep {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frames);
        clock!(self, clock, count, held);
        self.count.clear.next = self.clear.val();
        self.count.step.next = self.step.val();
        if self.clear.val() {
            self.frames.d.next = 0.into();
        } else if self.step.val() & self.count.last.val() {
            self.frames.d.next = self.frames.q.val() + 1;
        }

        self.reverse.index.next = self.count.index.val();
        self.order.next = self.frames.q.val() + self.first_order.val();
        if self.order.val() == 0 {
            self.held.d.next = self.count.index.val();
        } else if self.order.val() == 1 {
            self.held.d.next = self.reverse.reversed.val() ^ self.but_lowest.val();
        } else if self.order.val() == 2 {
            self.held.d.next =
                self.count.index.val() ^ self.but_lowest.val() ^ self.but_highest.val();
        } else {
            self.held.d.next = self.reverse.reversed.val() ^ self.but_highest.val();
        }
        self.last.next = self.count.last.val();
        self.address.next = self.held.q.val();
    }
}

/// Reverses the bits of an index below N. Only wires.
#[derive(LogicBlock)]
pub(super) struct Reverse {
    /// The index.
    pub(super) index: Signal<In, Bits<16>>,
    /// Its bits, last first.
    pub(super) reversed: Signal<Out, Bits<16>>,
    rest: Signal<Local, Bits<16>>,
    done: Signal<Local, Bits<16>>,
    _bits: usize,
}

impl Reverse {
    pub(super) fn new(params: &Params) -> Self {
        Self {
            index: Default::default(),
            reversed: Default::default(),
            rest: Default::default(),
            done: Default::default(),
            _bits: params.log2_points() as usize,
        }
    }
}

impl Logic for Reverse {
    #[hdl_gen]
    fn update(&mut self) {
        self.rest.next = self.index.val();
        self.done.next = 0.into();
        for _bit in 0..self._bits {
            self.done.next = (self.done.val() << 1) | (self.rest.val() & 1);
            self.rest.next = self.rest.val() >> 1;
        }
        self.reversed.next = self.done.val();
    }
}
