//! Interfaces to converters, from their pins to raw codes.

mod pads;
mod parallel;
mod plan;
mod serial;

pub(super) use plan::{Lines, Plan};

use parallel::Parallel;
use rust_hdl::prelude::*;
use serial::Serial;

/// The interface to a [`Target`](super::Target)'s converter. Bit k of a group of pins is the
/// k-th pin of that group in the board's description.
#[derive(LogicBlock, Default)]
pub struct Adc {
    /// The sensor's clock.
    pub clock: Signal<In, Clock>,
    /// Lets the converter run.
    pub enable: Signal<In, Bit>,
    /// Reads a parallel converter on the falling edge of `clock`.
    pub falling_edge: Signal<In, Bit>,
    /// The first channel's data lines.
    pub i_pins: Signal<In, Bits<16>>,
    /// The second channel's data lines.
    pub q_pins: Signal<In, Bits<16>>,
    /// The over-range lines.
    pub over_range_pins: Signal<In, Bits<16>>,
    /// The sample clocks, or SCLK.
    pub clock_pins: Signal<Out, Bits<16>>,
    /// CS#.
    pub select_pins: Signal<Out, Bits<16>>,
    /// DIN.
    pub command_pins: Signal<Out, Bits<16>>,
    /// A sample has come.
    pub valid: Signal<Out, Bit>,
    /// Its first channel's code.
    pub i: Signal<Out, Bits<16>>,
    /// Its second channel's code.
    pub q: Signal<Out, Bits<16>>,
    /// The converter flagged it.
    pub over_range: Signal<Out, Bit>,
    /// One of the two holds an interface.
    parallel: Vec<Parallel>,
    serial: Vec<Serial>,
}

impl Adc {
    pub(super) fn new(plan: &Plan) -> Self {
        let mut adc = Self::default();
        match plan.framing {
            Some(framing) => adc.serial.push(Serial::new(&plan.lines, framing, plan.family)),
            None => adc.parallel.push(Parallel::new(&plan.lines, plan.sample_bits())),
        }
        adc
    }
}

impl Logic for Adc {
    #[hdl_gen]
    fn update(&mut self) {
        for k in 0..self.parallel.len() {
            self.parallel[k].clock.next = self.clock.val();
            self.parallel[k].enable.next = self.enable.val();
            self.parallel[k].falling_edge.next = self.falling_edge.val();
            self.parallel[k].i_pins.next = self.i_pins.val();
            self.parallel[k].q_pins.next = self.q_pins.val();
            self.parallel[k].over_range_pins.next = self.over_range_pins.val();
            self.clock_pins.next = self.parallel[k].clock_pins.val();
            self.select_pins.next = 0.into();
            self.command_pins.next = 0.into();
            self.valid.next = self.parallel[k].valid.val();
            self.i.next = self.parallel[k].i.val();
            self.q.next = self.parallel[k].q.val();
            self.over_range.next = self.parallel[k].over_range.val();
        }
        for k in 0..self.serial.len() {
            self.serial[k].clock.next = self.clock.val();
            self.serial[k].enable.next = self.enable.val();
            self.serial[k].i_pins.next = self.i_pins.val();
            self.serial[k].q_pins.next = self.q_pins.val();
            self.clock_pins.next = self.serial[k].clock_pins.val();
            self.select_pins.next = self.serial[k].select_pins.val();
            self.command_pins.next = self.serial[k].command_pins.val();
            self.valid.next = self.serial[k].valid.val();
            self.i.next = self.serial[k].i.val();
            self.q.next = self.serial[k].q.val();
            self.over_range.next = false;
        }
    }
}
