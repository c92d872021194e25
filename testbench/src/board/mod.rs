//! What surrounds the sensor on a board: converters, and the FPGA's own cells.

mod converter;
mod fault;
mod netlist;

pub use converter::{Controls, Converter, Lines, Part};
pub use fault::{Fault, FaultError, Miswired};
pub use netlist::NetlistBoard;

/// Verilog models of the ECP5's block RAM, multiplier and I/O registers.
pub const ECP5_CELLS: &str = include_str!("ecp5_cells.v");
