//! The bit-accurate model of the holescan sensor, test signals, and simulators for its RTL.

pub mod board;
mod bus;
pub mod channelizer;
pub mod frontend;
pub mod link;
pub mod signal;
pub mod sim;
mod source;

pub use bus::Bus;
pub use source::{MemorySource, Sample, Source};
