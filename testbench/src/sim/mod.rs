//! Simulators for the RTL.

mod compile;
mod verilator;

pub use verilator::{Design, Port, Verilated};
