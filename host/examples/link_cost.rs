//! Counts the bytes and round trips of a queued 1024-point scan over the serial protocol.
//!
//! ```sh
//! cargo run --example link_cost
//! ```
//!
//! The whole of `scan` runs, against the models of the bridge and the sensor, on the built-in band
//! with its floor given. Opening the board, and loading the channel map and the floors, count as
//! configuration. Exits with 1 unless every procedure takes at most 2 round trips, and 20 times
//! fewer bytes than reading each bin's energy once.

use holescan::device::Sensor;
use holescan::link::{DEFAULT_BAUD, Link, Op, Serial};
use holescan::procedure::Procedure;
use holescan::scan::{Floor, Options, Setup, scan};
use holescan::{Result, channels};
use holescan_rtl::Params;
use holescan_rtl::registers::detector::{CHANNELS, ENERGY_BITS, MAP, SCALE};
use holescan_rtl::registers::identity::{INPUT, input};
use holescan_testbench::link::{Bridge, Wire};
use holescan_testbench::signal::CongestedBand;
use holescan_testbench::{Bus, Model, Straps};
use std::cell::Cell;
use std::io;
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Duration;

const POINTS: usize = 1024;

/// The bare energies, with no packet around them.
const EVERY_BIN_BYTES: usize = POINTS * ENERGY_BITS / 8;

#[derive(Clone, Copy, Default)]
struct Cost {
    round_trips: usize,
    bytes: usize,
}

/// The model, passing for a board with a converter. A recording would be watched to its end.
struct Live(Model);

impl Bus for Live {
    fn read(&mut self, address: u32) -> io::Result<u32> {
        let hidden = if address == INPUT.address { input::PACED.mask() } else { 0 };
        Ok(self.0.read(address)? & !hidden)
    }

    fn write(&mut self, address: u32, word: u32) -> io::Result<()> {
        self.0.write(address, word)
    }
}

/// A perfect line that counts what crosses it, in both directions.
struct Counter {
    bridge: Bridge<Live>,
    reply: Vec<u8>,
    cost: Rc<Cell<Cost>>,
}

impl Wire for Counter {
    fn send(&mut self, request: &[u8]) -> io::Result<()> {
        self.reply = self.bridge.receive(request)?;
        let bytes = request.len() + self.reply.len();
        self.cost.update(|so_far| Cost {
            round_trips: so_far.round_trips + 1,
            bytes: so_far.bytes + bytes,
        });
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> io::Result<Vec<u8>> {
        Ok(std::mem::take(&mut self.reply))
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }
}

/// Sends configuration ahead of the rest of a transaction, and leaves it out of the count.
struct Configured {
    link: Serial<Counter>,
    cost: Rc<Cell<Cost>>,
}

impl Link for Configured {
    fn transact(&mut self, ops: &[Op]) -> Result<Vec<u32>> {
        let tables = [MAP, CHANNELS, SCALE].map(|register| register.address);
        let configures =
            |op: &&Op| matches!(op, Op::Write { address, .. } if tables.contains(address));
        let (configuration, rest) = ops.split_at(ops.iter().take_while(configures).count());
        let before = self.cost.get();
        self.link.transact(configuration)?;
        self.cost.set(before);
        self.link.transact(rest)
    }
}

fn measure(procedure: Procedure) -> Result<Cost> {
    let (center_hz, rate_hz) = (CongestedBand::CENTER_HZ, CongestedBand::RATE_HZ);
    let (params, band) = (Params::new(POINTS, 12)?.with_moments(true), CongestedBand::new(1));
    let source = band.source(&params, center_hz, rate_hz);
    let noise = source.noise_power_lsb2() / 2048_f64.powi(2);
    let straps = Straps { sample_rate_hz: rate_hz as u32, real: false };

    let cost = Rc::<Cell<Cost>>::default();
    let bridge = Bridge::new(Live(Model::new(params, Box::new(source), straps)));
    let wire = Counter { bridge, reply: Vec::new(), cost: cost.clone() };
    let link = Serial::open(wire, "the model", DEFAULT_BAUD)?;
    let sensor = Sensor::open(Box::new(Configured { link, cost: cost.clone() }))?;
    cost.take();

    let mut plan = channels::Options::default();
    plan.width_hz = Some(CongestedBand::CHANNEL_WIDTH_HZ);
    plan.range_hz = Some(CongestedBand::RANGE_HZ);
    let mut options = Options::default();
    options.search.procedure = procedure;
    options.search.budget = procedure.is_budgeted().then_some(5.0);
    options.floor =
        Floor::Given(10.0 * (noise * CongestedBand::CHANNEL_WIDTH_HZ / rate_hz).log10());
    let setup = Setup::board(sensor, "the model", Some(center_hz), &plan)?;
    let report = scan(setup, &options, &mut |_| Ok(()))?;
    assert!(report.is_complete(), "a scan that finds nothing proves nothing");
    Ok(cost.get())
}

fn main() -> Result<ExitCode> {
    println!("3 holes among 100 channels. Every bin's energy is {EVERY_BIN_BYTES} bytes.");
    println!("procedure   round trips  bytes  times fewer");
    let mut met = true;
    for procedure in [Procedure::Sequential, Procedure::Uniform, Procedure::Adaptive] {
        let Cost { round_trips, bytes } = measure(procedure)?;
        let (name, ratio) = (procedure.to_string(), EVERY_BIN_BYTES as f64 / bytes as f64);
        println!("{name:10}  {round_trips:11}  {bytes:5}  {ratio:11.1}");
        met &= round_trips <= 2 && ratio >= 20.0;
    }
    Ok(ExitCode::from(u8::from(!met)))
}
