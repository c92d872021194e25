//! The register bus, as software sees it.

use std::io;

/// Word-by-word access to a sensor's registers. Addresses count words.
pub trait Bus {
    /// Reads one register.
    fn read(&mut self, address: u32) -> io::Result<u32>;

    /// Writes one register.
    fn write(&mut self, address: u32, word: u32) -> io::Result<()>;
}
