//! The built program, as its users run it. One test binary keeps the build quick.

mod build;
mod formats;
mod netlist;
mod selftest;
