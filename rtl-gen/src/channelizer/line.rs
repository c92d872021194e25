//! Delay lines that move only when a value passes.

use super::leaf::{Buffer, Register};
use super::position::Position;
use super::word::{Complex, constant};
use crate::Family;
use rust_hdl::prelude::*;

/// The longest line that is made of flip-flops.
const MOST_REGISTERS: usize = 7;

/// Delays a stream by a number of values. A delay of zero is a wire.
#[derive(LogicBlock)]
pub(crate) struct Line {
    pub(crate) clock: Signal<In, Clock>,
    /// Takes `d`.
    pub(crate) step: Signal<In, Bit>,
    /// The next value.
    pub(crate) d: Signal<In, Complex>,
    /// The value that was taken `length` steps before the next.
    pub(crate) q: Signal<Out, Complex>,
    registers: Vec<Register<Complex>>,
    /// One, in a long line.
    rings: Vec<Ring>,
    carried: Signal<Local, Complex>,
}

impl Line {
    pub(crate) fn new(length: usize, bits: u32, family: Family) -> Self {
        // A long line keeps one register, to part its memory from the logic that feeds it.
        let registers = if length <= MOST_REGISTERS { length } else { 1 };
        let ring = (length > registers).then(|| Ring::new(length - registers, bits, family));
        Self {
            clock: Default::default(),
            step: Default::default(),
            d: Default::default(),
            q: Default::default(),
            registers: (0..registers).map(|_| Register::new(bits)).collect(),
            rings: ring.into_iter().collect(),
            carried: Default::default(),
        }
    }
}

impl Logic for Line {
    #[hdl_gen]
    fn update(&mut self) {
        self.carried.next = self.d.val();
        for i in 0..self.registers.len() {
            self.registers[i].clock.next = self.clock.val();
            self.registers[i].enable.next = self.step.val();
            self.registers[i].zero.next = false;
            self.registers[i].d.next = self.carried.val();
            self.carried.next = self.registers[i].q.val();
        }
        for i in 0..self.rings.len() {
            self.rings[i].clock.next = self.clock.val();
            self.rings[i].step.next = self.step.val();
            self.rings[i].d.next = self.carried.val();
            self.carried.next = self.rings[i].q.val();
        }
        self.q.next = self.carried.val();
    }
}

/// The part of a line that is in memory.
#[derive(LogicBlock)]
struct Ring {
    clock: Signal<In, Clock>,
    /// Takes `d`.
    step: Signal<In, Bit>,
    /// The next value.
    d: Signal<In, Complex>,
    /// The value that was taken `length` steps before the next.
    q: Signal<Out, Complex>,
    ram: Buffer<Complex>,
    reader: Position,
    /// How far writing is ahead of reading.
    lead: Constant<Bits<16>>,
}

impl Ring {
    fn new(length: usize, bits: u32, family: Family) -> Self {
        let stored = length - Buffer::<Complex>::LATENCY;
        let depth = (stored + 1).next_power_of_two();
        Self {
            clock: Default::default(),
            step: Default::default(),
            d: Default::default(),
            q: Default::default(),
            ram: Buffer::new(depth, bits, family),
            reader: Position::new(depth),
            lead: constant(stored),
        }
    }
}

impl Logic for Ring {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram, reader);
        self.reader.clear.next = false;
        self.reader.step.next = self.step.val();
        self.ram.write.next = self.step.val();
        self.ram.read.next = self.step.val();
        self.ram.read_address.next = self.reader.index.val();
        self.ram.write_address.next = self.reader.index.val() + self.lead.val();
        self.ram.write_data.next = self.d.val();
        self.q.next = self.ram.read_data.val();
    }
}
