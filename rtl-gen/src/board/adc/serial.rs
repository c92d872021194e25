//! A converter that sends each sample in 16 periods of a serial clock: AD7476A or MAX11125.

use super::pads::{InputPads, OutputPads};
use super::plan::{Framing, Lines};
use crate::Family;
use rust_hdl::prelude::*;

/// The MAX11125's control words: reset everything; convert a channel and send its number too.
const MAX11125_RESET: u16 = 2 << 5;
const MAX11125_CONVERT: u16 = 1 << 11 | 1 << 2;
const MAX11125_CHANNEL_AT: u32 = 7;

/// Counts half periods of SCLK, as steps. CS# falls at step 0, SCLK is low in the odd steps up to
/// 31, and CS# rises at step 33. Each bit is read just as SCLK falls or CS# rises to end it, which
/// leaves the converter and the wires a whole period.
#[derive(LogicBlock)]
pub(super) struct Serial {
    pub(super) clock: Signal<In, Clock>,
    /// Lets the converter run.
    pub(super) enable: Signal<In, Bit>,
    /// The first channel's data lines.
    pub(super) i_pins: Signal<In, Bits<16>>,
    /// The second channel's data lines.
    pub(super) q_pins: Signal<In, Bits<16>>,
    /// SCLK.
    pub(super) clock_pins: Signal<Out, Bits<16>>,
    /// CS#.
    pub(super) select_pins: Signal<Out, Bits<16>>,
    /// DIN.
    pub(super) command_pins: Signal<Out, Bits<16>>,
    /// A sample has come.
    pub(super) valid: Signal<Out, Bit>,
    /// Its first channel's code.
    pub(super) i: Signal<Out, Bits<16>>,
    /// Its second channel's code.
    pub(super) q: Signal<Out, Bits<16>>,
    i_pads: InputPads,
    q_pads: InputPads,
    clock_pads: OutputPads,
    select_pads: OutputPads,
    command_pads: OutputPads,
    clocks: DFF<Bits<8>>,
    step: DFF<Bits<8>>,
    started: DFF<Bit>,
    /// The input pads hold a bit; it is the sample's last; the sample is whole.
    bit_due: DFF<Bit>,
    last_due: DFF<Bit>,
    whole: DFF<Bit>,
    shift_i: DFF<Bits<16>>,
    shift_q: DFF<Bits<16>>,
    sending: Signal<Local, Bit>,
    steps_left: Signal<Local, Bits<8>>,
    command_bit: Signal<Local, Bits<4>>,
    command: Signal<Local, Bits<16>>,
    last_clock: Constant<Bits<8>>,
    clocks_mask: Constant<Bits<8>>,
    last_step: Constant<Bits<8>>,
    last_bit_step: Constant<Bits<8>>,
    closing_step: Constant<Bits<8>>,
    first_command: Constant<Bits<16>>,
    later_command: Constant<Bits<16>>,
}

impl Serial {
    pub(super) fn new(lines: &Lines, framing: Framing, family: Family) -> Self {
        let outputs = |count| OutputPads::new(count, false, family);
        let channel = u16::from(framing.channel.unwrap_or(0));
        // An AD7476A shows its first bit when CS# falls, a MAX11125 only when SCLK does.
        let last_bit_step = if framing.channel.is_some() { 33 } else { 31 };
        Self {
            clock: Default::default(),
            enable: Default::default(),
            i_pins: Default::default(),
            q_pins: Default::default(),
            clock_pins: Default::default(),
            select_pins: Default::default(),
            command_pins: Default::default(),
            valid: Default::default(),
            i: Default::default(),
            q: Default::default(),
            i_pads: InputPads::new(lines.i, false, family),
            q_pads: InputPads::new(lines.q, false, family),
            clock_pads: outputs(lines.clock),
            select_pads: outputs(lines.select),
            command_pads: outputs(lines.command),
            clocks: Default::default(),
            step: Default::default(),
            started: Default::default(),
            bit_due: Default::default(),
            last_due: Default::default(),
            whole: Default::default(),
            shift_i: Default::default(),
            shift_q: Default::default(),
            sending: Default::default(),
            steps_left: Default::default(),
            command_bit: Default::default(),
            command: Default::default(),
            last_clock: Constant::new((framing.half_period_clocks - 1).to_bits()),
            clocks_mask: Constant::new(
                (framing.half_period_clocks.next_power_of_two() - 1).to_bits(),
            ),
            last_step: Constant::new((2 * framing.periods - 1).to_bits()),
            last_bit_step: Constant::new(last_bit_step.into()),
            closing_step: Constant::new(32.into()),
            first_command: Constant::new(MAX11125_RESET.to_bits()),
            later_command: Constant::new(
                (MAX11125_CONVERT | channel << MAX11125_CHANNEL_AT).to_bits(),
            ),
        }
    }
}

impl Logic for Serial {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clocks, step, started, bit_due, last_due, whole, shift_i, shift_q);
        clock!(self, clock, i_pads, q_pads, clock_pads, select_pads, command_pads);

        self.clocks.d.next = (self.clocks.q.val() + 1) & self.clocks_mask.val();
        if self.clocks.q.val() == self.last_clock.val() {
            self.clocks.d.next = 0.into();
            self.step.d.next = self.step.q.val() + 1;
            if self.step.q.val() == self.last_step.val() {
                self.step.d.next = 0.into();
                self.started.d.next = true;
            }
        }
        if !self.enable.val() {
            self.clocks.d.next = 0.into();
            self.step.d.next = 0.into();
        }

        self.sending.next = self.enable.val() & (self.step.q.val() <= self.closing_step.val());
        self.steps_left.next = self.closing_step.val() - self.step.q.val();
        self.command_bit.next = self.steps_left.val().get_bits::<4>(1);
        self.command.next = self.first_command.val();
        if self.started.q.val() {
            self.command.next = self.later_command.val();
        }
        self.select_pads.level.next = !self.sending.val();
        self.clock_pads.level.next = !(self.sending.val() & self.step.q.val().get_bit(0));
        self.command_pads.level.next = self.command.val().get_bit(self.command_bit.val().index());
        self.select_pins.next = self.select_pads.pins.val();
        self.clock_pins.next = self.clock_pads.pins.val();
        self.command_pins.next = self.command_pads.pins.val();

        // The edge that moves the output pads into a step is the one at which the input pads read.
        self.i_pads.pins.next = self.i_pins.val();
        self.q_pads.pins.next = self.q_pins.val();
        self.bit_due.d.next = self.step.q.val().get_bit(0) & !self.clocks.q.val().any();
        self.last_due.d.next = self.step.q.val() == self.last_bit_step.val();
        if self.bit_due.q.val() {
            self.shift_i.d.next = ((self.shift_i.q.val() << 1) | self.i_pads.rising.val()) & 4095;
            self.shift_q.d.next = ((self.shift_q.q.val() << 1) | self.q_pads.rising.val()) & 4095;
        }
        self.whole.d.next = self.bit_due.q.val() & self.last_due.q.val();
        self.valid.next = self.whole.q.val();
        self.i.next = self.shift_i.q.val();
        self.q.next = self.shift_q.q.val();
    }
}
