//! A serial line, as the host sees it.

use std::io;
use std::time::Duration;

/// Bytes to and from a board. Any of them may be lost, changed, repeated or late.
///
/// The wire also keeps the time, so that time-outs on a simulated one need no real waiting.
pub trait Wire {
    /// Puts bytes on the line. An error means that the line is gone.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits at most `patience` for a byte, and gives those that have come.
    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;
}
