//! The sensor's RTL, driven through its register bus.

use super::Simulator;
use super::circuit::{Circuit, Input, Output, input, output};
use super::feeder::{Feeder, SamplePins, sample_pins};
use crate::{Bus, Source, Straps};
use holescan_rtl::bus::ADDRESS_BITS;
use holescan_rtl::link::BusCore;
use holescan_rtl::registers::frontend::CAPTURE;
use holescan_rtl::{Params, Sensor};
use std::io;

/// The simulated counterpart of [`Model`](crate::Model). Its clock runs only during an access, so
/// a run goes on for as long as it is polled.
pub struct RtlSensor {
    circuit: Circuit<BusCore>,
    feeder: Feeder<BusCore>,
    request: Input<BusCore>,
    write: Input<BusCore>,
    address: Input<BusCore>,
    write_data: Input<BusCore>,
    done: Output<BusCore>,
    read_data: Output<BusCore>,
}

impl RtlSensor {
    /// A sensor as at power-up, with the largest capture RAM.
    pub fn new(
        params: Params,
        source: Box<dyn Source>,
        straps: Straps,
        simulator: Simulator,
    ) -> io::Result<Self> {
        let core = Box::new(BusCore::new(&params, CAPTURE.words as usize));
        let mut circuit = Circuit::new(core, |core| &mut core.clock, simulator)?;
        let pins: SamplePins<BusCore> = sample_pins!(circuit);
        Ok(Self {
            feeder: Feeder::new(&mut circuit, pins, params, source, straps),
            request: input!(circuit, bus.request),
            write: input!(circuit, bus.write),
            address: input!(circuit, bus.address),
            write_data: input!(circuit, bus.write_data),
            done: output!(circuit, bus.done),
            read_data: output!(circuit, bus.read_data),
            circuit,
        })
    }

    fn access(&mut self, address: u32, word: Option<u32>) -> io::Result<u32> {
        if address >> ADDRESS_BITS != 0 {
            return Ok(0);
        }
        self.circuit.set(&self.request, true);
        self.circuit.set(&self.write, word.is_some());
        self.circuit.set(&self.address, address);
        self.circuit.set(&self.write_data, word.unwrap_or(0));
        for _ in 0..=Sensor::BUS_LATENCY {
            let answer =
                self.circuit.is_high(&self.done).then(|| self.circuit.get(&self.read_data));
            self.feeder.tick(&mut self.circuit)?;
            self.circuit.set(&self.request, false);
            if let Some(word) = answer {
                return Ok(word as u32);
            }
        }
        Err(io::Error::other("the simulated sensor did not answer its bus"))
    }
}

impl Bus for RtlSensor {
    fn read(&mut self, address: u32) -> io::Result<u32> {
        self.access(address, None)
    }

    fn write(&mut self, address: u32, word: u32) -> io::Result<()> {
        self.access(address, Some(word)).map(drop)
    }
}
