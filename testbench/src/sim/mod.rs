//! Simulators for the RTL.

mod cable;
mod compile;
#[cfg(unix)]
mod pty;
mod verilator;

pub use cable::{Activity, Board, Cable};
#[cfg(unix)]
pub use pty::Pty;
pub use verilator::{Design, Port, Verilated};
