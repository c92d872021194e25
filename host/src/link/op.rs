//! What every link does: transactions of reads, writes and waits.

use crate::Result;
use std::time::Duration;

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
