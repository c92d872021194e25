//! Simulators for the RTL, and the devices made with them.

mod cable;
mod circuit;
mod compile;
mod design;
mod excerpt;
mod feeder;
#[cfg(unix)]
mod pty;
mod sensor;
mod verilator;
mod virtual_board;
mod waveform;

pub use cable::{Activity, Board, Cable};
pub use circuit::{Engine, Simulator};
pub use design::Design;
pub use excerpt::Excerpt;
#[cfg(unix)]
pub use pty::Pty;
pub use sensor::RtlSensor;
pub use verilator::{Port, Verilated};
pub use virtual_board::VirtualBoard;
pub use waveform::Waveform;
