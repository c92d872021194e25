//! Ways to reach a sensor's registers.

mod discover;
mod pcie;
mod serial;

pub use discover::{Candidate, candidates};
pub use holescan_rtl::link::protocol::DEFAULT_BAUD;
pub use serial::Serial;

use crate::{Error, Result};
use holescan_testbench::Bus;
use std::path::Path;
use std::time::{Duration, Instant};

/// One step of a transaction. Addresses count words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Op {
    /// Writes consecutive registers.
    Write {
        /// The first register.
        address: u32,
        /// The words to write.
        words: Vec<u32>,
    },
    /// Reads consecutive registers.
    Read {
        /// The first register.
        address: u32,
        /// How many to read.
        count: usize,
    },
    /// Waits until the masked bits of a register are all zero, or patience runs out. Either way
    /// the transaction goes on, so read the register next to learn which it was.
    AwaitClear {
        /// The register to poll.
        address: u32,
        /// The bits to watch.
        mask: u32,
        /// About how long to wait.
        patience: Duration,
    },
}

/// A connection to a sensor.
pub trait Link {
    /// Does each step once, in order, in as few round trips as it can. Returns the words read.
    fn transact(&mut self, ops: &[Op]) -> Result<Vec<u32>>;
}

/// Connects to a board. `device` is a serial port's path, `pcie:` and a card's address such as
/// `0000:03:00.0`, or `pcie:` and the path of a file that maps its BAR, such as `/dev/xdma0_user`.
/// Only a serial port has a use for `baud`.
pub fn open(device: &str, baud: u32) -> Result<Box<dyn Link>> {
    Ok(match device.strip_prefix(pcie::PREFIX) {
        Some(card) => Box::new(pcie::Card::open(card, Path::new(pcie::SYSFS))?),
        None => Box::new(Serial::open(serial::Port::open(device, baud)?, device, baud)?),
    })
}

/// The link to a sensor whose registers can be reached a word at a time.
pub struct Direct<B>(pub B);

impl<B: Bus> Direct<B> {
    fn step(&mut self, op: &Op, read: &mut Vec<u32>) -> std::io::Result<()> {
        match *op {
            Op::Write { address, ref words } => {
                for (address, &word) in (address..).zip(words) {
                    self.0.write(address, word)?;
                }
            }
            Op::Read { address, count } => {
                for address in (address..).take(count) {
                    read.push(self.0.read(address)?);
                }
            }
            Op::AwaitClear { address, mask, patience } => {
                let start = Instant::now();
                while self.0.read(address)? & mask != 0 && start.elapsed() < patience {}
            }
        }
        Ok(())
    }
}

impl<B: Bus> Link for Direct<B> {
    fn transact(&mut self, ops: &[Op]) -> Result<Vec<u32>> {
        let mut read = Vec::new();
        for op in ops {
            self.step(op, &mut read).map_err(|error| Error::Device(error.to_string()))?;
        }
        Ok(read)
    }
}
