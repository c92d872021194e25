//! The holescan spectrum sensor as rust-hdl circuits, with its register map and synthesis flow.

pub mod board;
pub mod bus;
pub mod channelizer;
pub mod detector;
pub mod export;
pub mod frontend;
pub mod link;
mod params;
pub mod primitive;
pub mod registers;
mod sensor;

pub use params::{Family, POWER_BITS, PRIMING_BLOCKS, Params, ParamsError, TAPS};
pub use sensor::Sensor;
