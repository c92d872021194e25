//! Sweep files: levels by frequency, as analysers and programs such as rtl_power write them.
//!
//! `recognise` finds the format. `rows` gathers the lines of `hops`, `points` and `rf_explorer`
//! into sweeps, and `sdb2` does the same for XML.

mod cells;
mod clock;
mod fault;
mod file;
mod heading;
mod hops;
mod levels;
mod lines;
mod points;
mod recognise;
mod rf_explorer;
mod rows;
mod sdb2;
#[cfg(test)]
mod tests;

pub use file::SweepFile;
pub(crate) use levels::{Level, Sweep};
pub(super) use recognise::{HEAD_BYTES, recognises};
