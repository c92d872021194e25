//! Embeds the sensor in a rust-hdl design of your own, and prints the whole as Verilog.
//!
//! ```sh
//! cargo run -p holescan-rtl --example embed_core > monitor.v
//! ```

use holescan_rtl::link::{BusCore, UartCore, UartTiming};
use holescan_rtl::{Params, export};
use rust_hdl::prelude::*;
use std::io::Write;

const CLOCK_HZ: u32 = 50_000_000;

/// A free-running 12-bit I/Q converter, a serial port, and a light for "a hole has been found".
#[derive(LogicBlock)]
struct Monitor {
    pub clock: Signal<In, Clock>,
    pub adc_i: Signal<In, Bits<12>>,
    pub adc_q: Signal<In, Bits<12>>,
    pub rx: Signal<In, Bit>,
    pub tx: Signal<Out, Bit>,
    pub led: Signal<Out, Bit>,
    holescan: UartCore,
    rate_hz: Constant<Bits<32>>,
}

impl Logic for Monitor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, holescan);
        self.holescan.sample.valid.next = true;
        self.holescan.sample.i.next = bit_cast::<16, 12>(self.adc_i.val());
        self.holescan.sample.q.next = bit_cast::<16, 12>(self.adc_q.val());
        self.holescan.sample.over_range.next = false;
        self.holescan.sample.rate_hz.next = self.rate_hz.val();
        self.holescan.sample.is_real.next = false;
        // A converter does not wait for the sensor, and never runs out.
        self.holescan.sample.paced.next = false;
        self.holescan.sample.ended.next = false;
        self.holescan.uart_rx.next = self.rx.val();
        self.tx.next = self.holescan.uart_tx.val();
        self.led.next = self.holescan.status.found.val();
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sensor = BusCore::new(&Params::new(256, 12)?, 1024);
    let mut monitor = Monitor {
        clock: Default::default(),
        adc_i: Default::default(),
        adc_q: Default::default(),
        rx: Default::default(),
        tx: Default::default(),
        led: Default::default(),
        holescan: UartCore::new(sensor, UartTiming::new(CLOCK_HZ, 1_000_000)?),
        rate_hz: Constant::new(CLOCK_HZ.to_bits()),
    };
    let verilog = export::verilog(&mut monitor, "monitor")?;
    Ok(std::io::stdout().write_all(verilog.text.as_bytes())?)
}
