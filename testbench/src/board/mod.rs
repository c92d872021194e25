//! What surrounds the sensor on a board: converters, and the FPGA's own cells.

mod converter;

pub use converter::{Controls, Converter, Lines, Part};

/// Verilog models of the ECP5's block RAM, multiplier and I/O registers.
pub const ECP5_CELLS: &str = include_str!("ecp5_cells.v");
