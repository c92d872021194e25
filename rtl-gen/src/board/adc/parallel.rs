//! A converter with a line for each bit, that gives a sample on every clock.

use super::Lines;
use super::pads::{InputPads, OutputPads};
use crate::Family;
use rust_hdl::prelude::*;

/// Sends the converter a copy of the sensor's clock and reads its lines on either edge. No clock
/// comes back, so which edge falls where the data are steady depends on the wires.
#[derive(LogicBlock)]
pub(super) struct Parallel {
    pub(super) clock: Signal<In, Clock>,
    /// Lets the converter run.
    pub(super) enable: Signal<In, Bit>,
    /// Reads the lines on the falling edge of `clock`.
    pub(super) falling_edge: Signal<In, Bit>,
    /// The first channel's data lines.
    pub(super) i_pins: Signal<In, Bits<16>>,
    /// The second channel's data lines.
    pub(super) q_pins: Signal<In, Bits<16>>,
    /// The over-range lines.
    pub(super) over_range_pins: Signal<In, Bits<16>>,
    /// The converter's sample clocks.
    pub(super) clock_pins: Signal<Out, Bits<16>>,
    /// A sample has come.
    pub(super) valid: Signal<Out, Bit>,
    /// Its first channel's code.
    pub(super) i: Signal<Out, Bits<16>>,
    /// Its second channel's code.
    pub(super) q: Signal<Out, Bits<16>>,
    /// The converter flagged it.
    pub(super) over_range: Signal<Out, Bit>,
    i_pads: InputPads,
    q_pads: InputPads,
    over_range_pads: InputPads,
    clock_pads: OutputPads,
    held_i: DFF<Bits<16>>,
    held_q: DFF<Bits<16>>,
    held_over_range: DFF<Bit>,
    /// A narrow converter's codes go in the top of the sample.
    spare_bits: Constant<Bits<5>>,
}

impl Parallel {
    pub(super) fn new(lines: &Lines, sample_bits: u32) -> Self {
        let inputs = |count| InputPads::new(count, true, Family::Ecp5);
        Self {
            clock: Default::default(),
            enable: Default::default(),
            falling_edge: Default::default(),
            i_pins: Default::default(),
            q_pins: Default::default(),
            over_range_pins: Default::default(),
            clock_pins: Default::default(),
            valid: Default::default(),
            i: Default::default(),
            q: Default::default(),
            over_range: Default::default(),
            i_pads: inputs(lines.i),
            q_pads: inputs(lines.q),
            over_range_pads: inputs(lines.over_range),
            clock_pads: OutputPads::new(lines.clock, true, Family::Ecp5),
            held_i: Default::default(),
            held_q: Default::default(),
            held_over_range: Default::default(),
            spare_bits: Constant::new((sample_bits as usize - lines.i).to_bits()),
        }
    }
}

impl Logic for Parallel {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held_i, held_q, held_over_range);
        clock!(self, clock, i_pads, q_pads, over_range_pads, clock_pads);
        self.clock_pads.level.next = self.enable.val();
        self.clock_pins.next = self.clock_pads.pins.val();
        self.i_pads.pins.next = self.i_pins.val();
        self.q_pads.pins.next = self.q_pins.val();
        self.over_range_pads.pins.next = self.over_range_pins.val();

        if self.falling_edge.val() {
            self.held_i.d.next = self.i_pads.falling.val() << self.spare_bits.val();
            self.held_q.d.next = self.q_pads.falling.val() << self.spare_bits.val();
            self.held_over_range.d.next = self.over_range_pads.falling.val().any();
        } else {
            self.held_i.d.next = self.i_pads.rising.val() << self.spare_bits.val();
            self.held_q.d.next = self.q_pads.rising.val() << self.spare_bits.val();
            self.held_over_range.d.next = self.over_range_pads.rising.val().any();
        }
        self.valid.next = self.enable.val();
        self.i.next = self.held_i.q.val();
        self.q.next = self.held_q.q.val();
        self.over_range.next = self.held_over_range.q.val();
    }
}
