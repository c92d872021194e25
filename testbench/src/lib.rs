//! The bit-accurate model of the holescan sensor, test signals, and simulators for its RTL.

pub mod board;
mod bus;
pub mod channelizer;
pub mod detector;
pub mod frontend;
pub mod link;
mod sensor;
pub mod signal;
pub mod sim;
mod source;

pub use bus::Bus;
pub use sensor::{Model, Straps};
pub use source::{MemorySource, Sample, Source};
