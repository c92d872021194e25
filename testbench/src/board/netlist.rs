//! A board's synthesized netlist, simulated from the converter's pins to the UART's.

use super::{Controls, Converter, ECP5_CELLS};
use crate::sim::{Activity, Board, Design, Port, Verilated};
use holescan_rtl::Family;
use holescan_rtl::board::{Flow, Target};
use holescan_rtl::link::UartTiming;
use std::io;

/// The first definition of a module counts, so our models come before yosys's.
const PRELUDE: &str =
    concat!("`define NO_INCLUDES\n`define NO_ICE40_DEFAULT_ASSIGNMENTS\n", include_str!("plls.v"));

/// An I/O cell has a two-way pin, which is harmless on an input port.
const WAIVER: &str = "/* verilator lint_off ASSIGNIN */\n";

/// The cells that yosys made, in Verilator, wired to a converter. No gate has a delay.
pub struct NetlistBoard {
    model: Verilated,
    converter: Converter,
    timing: UartTiming,
    edges: u64,
    oscillator: Port,
    rx: Port,
    tx: Port,
    /// I, Q and over-range lines.
    inputs: [Vec<Port>; 3],
    /// Clock, select and command lines.
    outputs: [Vec<Port>; 3],
}

impl NetlistBoard {
    /// Powers up the netlist that was last synthesized in `flow`'s folder, which is `target`'s.
    pub fn new(target: &Target, flow: &Flow, converter: Converter) -> io::Result<Self> {
        let shipped = |name| flow.yosys_file(name).map_err(io::Error::other);
        let mut sources = vec![PRELUDE.to_owned()];
        if target.chip().family() == Family::Ice40 {
            sources.push(include_str!("ice40_cells.v").to_owned());
            sources.push(shipped("ice40/cells_sim.v")?);
        } else {
            sources.push(ECP5_CELLS.to_owned());
            sources.extend([shipped("ecp5/common_sim.vh")?, shipped("ecp5/ccu2c_sim.vh")?]);
        }
        sources.push(WAIVER.to_owned() + &flow.netlist_verilog().map_err(io::Error::other)?);
        let model = Verilated::new(&Design::new(sources, "top", target.ports()))?;
        let group = |prefix: &str| {
            let names = target.ports().iter().filter(|name| name.starts_with(prefix));
            names.map(|name| model.port(name)).collect()
        };
        Ok(Self {
            converter,
            timing: target.timing(),
            edges: 0,
            oscillator: model.port("oscillator"),
            rx: model.port("uart_rx"),
            tx: model.port("uart_tx"),
            inputs: ["adc_i$", "adc_q$", "adc_over_range$"].map(group),
            outputs: ["adc_clock$", "adc_select$", "adc_command$"].map(group),
            model,
        })
    }

    fn edge(&mut self, level: bool) {
        let now_ns = self.edges as f64 * 0.5e9 / f64::from(self.timing.clock_hz());
        self.edges += 1;
        let lines = self.converter.lines(now_ns);
        for (ports, word) in self.inputs.iter().zip([lines.i, lines.q, lines.over_range]) {
            for (bit, &port) in ports.iter().enumerate() {
                self.model.set(port, u64::from(word >> bit & 1));
            }
        }
        self.model.set(self.oscillator, level.into());
        self.model.eval();
        let high = |ports: &Vec<Port>| ports.iter().all(|&port| self.model.get(port) == 1);
        let [clock, select_n, command] = self.outputs.each_ref().map(high);
        self.converter.drive(now_ns, Controls::new(clock, select_n, command));
    }
}

impl Board for NetlistBoard {
    fn timing(&self) -> UartTiming {
        self.timing
    }

    /// Fails if the design breaks a rule of the converter's.
    fn clock(&mut self, rx: bool) -> io::Result<bool> {
        self.model.set(self.rx, rx.into());
        self.edge(false);
        self.edge(true);
        match self.converter.faults().first() {
            Some(&fault) => Err(io::Error::other(fault)),
            None => Ok(self.model.get(self.tx) == 1),
        }
    }

    /// Only its pins can be seen, and the converter never stops.
    fn activity(&self) -> Activity {
        Activity::Answering
    }
}
