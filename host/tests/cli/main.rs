//! The built program, as its users run it. One test binary keeps the build quick.

mod build;
mod desk;
mod formats;
mod netlist;
mod recordings;
mod scan;
mod program;
mod rtl_tcp;
mod selftest;
mod sweep;
