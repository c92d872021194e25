//! The sensor's RTL behind its UART pins, with a recording for a converter.

use super::circuit::{Circuit, Input, Output, input, output};
use super::feeder::{Feeder, SamplePins, sample_pins};
use super::{Activity, Board, Engine, Simulator};
use crate::{Source, Straps};
use holescan_rtl::Params;
use holescan_rtl::link::{BusCore, UartCore, UartTiming};
use holescan_rtl::registers::frontend::CAPTURE;
use std::io;

/// The fewest that the UART can work with, so that few clocks go on moving bytes.
const CLOCKS_PER_BIT: u32 = 4;

/// The core that `holescan generate --link uart` writes, in a simulator.
pub struct VirtualBoard {
    circuit: Circuit<UartCore>,
    feeder: Feeder<UartCore>,
    timing: UartTiming,
    rx: Input<UartCore>,
    tx: Output<UartCore>,
    answering: Output<UartCore>,
    busy: Output<UartCore>,
}

impl VirtualBoard {
    /// A board as at power-up, with the largest capture RAM.
    pub fn new(
        params: Params,
        source: Box<dyn Source>,
        straps: Straps,
        simulator: Simulator,
    ) -> io::Result<Self> {
        // Near the engine's real speed, so that an await lasts about as long as the host asked.
        let clock_hz = match simulator.engine {
            Engine::Verilator => 1_000_000,
            Engine::RustHdl => 10_000,
        };
        let timing =
            UartTiming::new(clock_hz, clock_hz / CLOCKS_PER_BIT).map_err(io::Error::other)?;
        let core = Box::new(UartCore::new(BusCore::new(&params, CAPTURE.words as usize), timing));
        let mut circuit = Circuit::new(core, |core| &mut core.clock, simulator)?;
        let pins: SamplePins<UartCore> = sample_pins!(circuit);
        Ok(Self {
            feeder: Feeder::new(&mut circuit, pins, params, source, straps),
            timing,
            rx: input!(circuit, uart_rx),
            tx: output!(circuit, uart_tx),
            answering: output!(circuit, uart_active),
            busy: output!(circuit, status.busy),
            circuit,
        })
    }

    /// Gives the board a converter that never waits and that repeats the source for ever.
    pub fn live(mut self) -> Self {
        self.feeder.go_live(&mut self.circuit);
        self
    }
}

impl Board for VirtualBoard {
    fn timing(&self) -> UartTiming {
        self.timing
    }

    fn clock(&mut self, rx: bool) -> io::Result<bool> {
        self.circuit.set(&self.rx, rx);
        self.feeder.tick(&mut self.circuit)?;
        Ok(self.circuit.is_high(&self.tx))
    }

    fn activity(&self) -> Activity {
        if self.circuit.is_high(&self.answering) {
            Activity::Answering
        } else if self.circuit.is_high(&self.busy) {
            Activity::Sensing
        } else {
            Activity::Idle
        }
    }
}
