//! The built program, as its users run it. One test binary keeps the build quick.

mod air;
mod bands;
mod build;
mod desk;
mod floor;
mod formats;
mod generate;
mod method;
mod netlist;
mod recordings;
mod rtl_tcp;
mod scan;
mod selftest;
mod serial;
mod sets;
mod signals;
mod soapy;
mod stand_in;
mod sweep;
mod sweep_files;
mod telling;
#[cfg(unix)]
mod web;
mod workshop;
