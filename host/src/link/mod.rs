//! Ways to reach a sensor's registers.

mod direct;
mod discover;
mod op;
mod pcie;
mod serial;

pub use direct::Direct;
pub use discover::{Candidate, candidates};
pub use holescan_rtl::link::protocol::DEFAULT_BAUD;
pub use op::{Link, Op};
pub use serial::Serial;

use crate::{Error, Result};
use std::path::Path;

/// Connects to a board. `device` is a serial port's path, `pcie:` and a card's address such as
/// `0000:03:00.0`, or `pcie:` and the path of a file that maps its BAR, such as `/dev/xdma0_user`.
/// Only a serial port has a use for `baud`.
pub fn open(device: &str, baud: u32) -> Result<Box<dyn Link>> {
    Ok(match device.strip_prefix(pcie::PREFIX) {
        Some(_) if !cfg!(target_os = "linux") => {
            let cause = "a PCIe card can be reached only from Linux: use that, or a serial port";
            return Err(Error::Device(cause.into()));
        }
        Some(card) => Box::new(pcie::Card::open(card, Path::new(pcie::SYSFS))?),
        None => Box::new(Serial::open(serial::Port::open(device, baud)?, device, baud)?),
    })
}
