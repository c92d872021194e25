//! The bit-accurate model of the holescan sensor, test signals, and simulators for its RTL.
//!
//! [`Model`] and [`sim::RtlSensor`] take their samples from a [`Source`], such as one from
//! [`signal`], and answer on a [`Bus`] with the same registers, bit for bit.

#[doc(hidden)]
pub mod board;
mod bus;
pub mod channelizer;
#[doc(hidden)]
pub mod detector;
#[doc(hidden)]
pub mod frontend;
pub mod link;
#[doc(hidden)]
pub mod planner;
#[doc(hidden)]
pub mod scene;
mod sensor;
pub mod signal;
pub mod sim;
mod source;
#[doc(hidden)]
pub mod vectors;
#[doc(hidden)]
pub mod zoom;

pub use bus::Bus;
pub use sensor::{Model, Straps};
pub use source::{MemorySource, Sample, Source};
