//! A whole FPGA design: clock, converter, sensor, UART and LEDs.

use super::adc::Adc;
use super::pll::Pll;
use super::status::Status;
use super::{Target, pins};
use crate::Sensor;
use crate::bus::BusInitiator;
use crate::link::UartBridge;
use rust_hdl::prelude::*;

/// Its ports are those that [`pins::pinout`] places.
#[derive(LogicBlock)]
pub(super) struct Top {
    /// The board's oscillator.
    oscillator: Signal<In, Clock>,
    /// From the host.
    uart_rx: Signal<In, Bit>,
    /// To the host.
    uart_tx: Signal<Out, Bit>,
    /// The LEDs that the board has.
    led: Vec<Signal<Out, Bit>>,
    /// The converter's first channel's data lines.
    adc_i: Vec<Signal<In, Bit>>,
    /// Its second channel's.
    adc_q: Vec<Signal<In, Bit>>,
    /// Its over-range lines.
    adc_over_range: Vec<Signal<In, Bit>>,
    /// Its sample clocks, or SCLK.
    adc_clock: Vec<Signal<Out, Bit>>,
    /// CS#.
    adc_select: Vec<Signal<Out, Bit>>,
    /// DIN.
    adc_command: Vec<Signal<Out, Bit>>,
    /// Unused, but as ports they lose the pull-down of an unused pin.
    adc_floating: Vec<Signal<In, Bit>>,
    /// Unused too, and held high by their constraints.
    pulled_up: Vec<Signal<In, Bit>>,
    pll: Pll,
    status: Status,
    adc: Adc,
    sensor: Sensor,
    bridge: UartBridge,
    i_lines: Signal<Local, Bits<16>>,
    q_lines: Signal<Local, Bits<16>>,
    over_range_lines: Signal<Local, Bits<16>>,
    light_at: Vec<Constant<Bits<2>>>,
    sample_rate_hz: Constant<Bits<32>>,
    real_input: Constant<Bit>,
}

fn ports<D: Direction>(count: usize) -> Vec<Signal<D, Bit>> {
    (0..count).map(|_| Signal::default()).collect()
}

impl Top {
    pub(super) fn new(target: &Target) -> Self {
        let (lines, lights) = (target.plan.lines, pins::lights(&target.board));
        let sensor = Sensor::new(&target.params(), target.capture_samples());
        Self {
            oscillator: Default::default(),
            uart_rx: Default::default(),
            uart_tx: Default::default(),
            led: ports(lights.len()),
            adc_i: ports(lines.i),
            adc_q: ports(lines.q),
            adc_over_range: ports(lines.over_range),
            adc_clock: ports(lines.clock),
            adc_select: ports(lines.select),
            adc_command: ports(lines.command),
            adc_floating: ports(lines.floating),
            pulled_up: ports(target.pinout.pulled_up),
            pll: Pll::new(target.clocking),
            status: Status::new(target.uart.clock_hz(), target.board.leds.active_low),
            adc: target.adc(),
            sensor: sensor.with_wiring(target.wiring()),
            bridge: UartBridge::new(target.uart),
            i_lines: Default::default(),
            q_lines: Default::default(),
            over_range_lines: Default::default(),
            light_at: lights
                .iter()
                .map(|&(light, _)| Constant::new((light as u64).into()))
                .collect(),
            sample_rate_hz: Constant::new(target.sample_rate_hz().to_bits()),
            real_input: Constant::new(lines.q == 0),
        }
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.oscillator.next = self.oscillator.val();
        self.status.clock.next = self.pll.clock.val();
        self.adc.clock.next = self.pll.clock.val();
        self.sensor.clock.next = self.pll.clock.val();
        self.bridge.clock.next = self.pll.clock.val();

        self.i_lines.next = 0.into();
        self.q_lines.next = 0.into();
        self.over_range_lines.next = 0.into();
        for k in 0..self.adc_i.len() {
            self.i_lines.next = self.i_lines.val().replace_bit(k, self.adc_i[k].val());
        }
        for k in 0..self.adc_q.len() {
            self.q_lines.next = self.q_lines.val().replace_bit(k, self.adc_q[k].val());
        }
        for k in 0..self.adc_over_range.len() {
            self.over_range_lines.next =
                self.over_range_lines.val().replace_bit(k, self.adc_over_range[k].val());
        }
        self.adc.i_pins.next = self.i_lines.val();
        self.adc.q_pins.next = self.q_lines.val();
        self.adc.over_range_pins.next = self.over_range_lines.val();
        for k in 0..self.adc_clock.len() {
            self.adc_clock[k].next = self.adc.clock_pins.val().get_bit(k);
        }
        for k in 0..self.adc_select.len() {
            self.adc_select[k].next = self.adc.select_pins.val().get_bit(k);
        }
        for k in 0..self.adc_command.len() {
            self.adc_command[k].next = self.adc.command_pins.val().get_bit(k);
        }
        self.adc.enable.next = self.status.ready.val();
        self.adc.falling_edge.next = self.sensor.capture_edge.val();

        self.sensor.sample_valid.next = self.adc.valid.val();
        self.sensor.sample_i.next = self.adc.i.val();
        self.sensor.sample_q.next = self.adc.q.val();
        self.sensor.over_range.next = self.adc.over_range.val();
        self.sensor.sample_rate_hz.next = self.sample_rate_hz.val();
        self.sensor.real_input.next = self.real_input.val();
        self.sensor.paced.next = false;
        self.sensor.input_ended.next = false;

        self.bridge.rx.next = self.uart_rx.val() | !self.status.ready.val();
        self.uart_tx.next = self.bridge.tx.val();
        BusInitiator::join(&mut self.bridge.bus, &mut self.sensor.bus);

        self.status.locked.next = self.pll.locked.val();
        self.status.busy.next = self.sensor.busy.val();
        self.status.found.next = self.sensor.found.val();
        self.status.overload.next =
            self.sensor.overload.val() | (self.adc.valid.val() & self.adc.over_range.val());
        for k in 0..self.led.len() {
            self.led[k].next = self.status.lights.val().get_bit(self.light_at[k].val().index());
        }
    }
}
