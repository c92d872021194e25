//! A link with no protocol.

use super::{Link, Op};
use crate::{Error, Result};
use holescan_testbench::Bus;
use std::time::Instant;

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
