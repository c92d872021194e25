//! The 32-bit register bus between a link and the sensor.
//!
//! The link raises `request` for one clock and holds `write`, `address` and `write_data` until
//! the sensor raises `done`, for one clock, with `read_data`. One request is in flight at a time.
//! Every request is answered. An unmapped address reads zero, and no read has a side effect.

#![allow(missing_docs, reason = "`LogicInterface` derives undocumented public methods")]

use rust_hdl::prelude::*;

/// Width of a word address. Byte addresses are two bits wider.
pub const ADDRESS_BITS: usize = 17;

/// Clocks that a block inside the sensor has to present its read data, once the address is steady.
pub const READ_CLOCKS: usize = 5;

/// The link's end of the bus.
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "BusTarget"]
pub struct BusInitiator {
    /// Starts an access.
    pub request: Signal<Out, Bit>,
    /// The access is a write.
    pub write: Signal<Out, Bit>,
    /// Word address.
    pub address: Signal<Out, Bits<ADDRESS_BITS>>,
    /// The word to write.
    pub write_data: Signal<Out, Bits<32>>,
    /// Ends the access.
    pub done: Signal<In, Bit>,
    /// The word read, valid with `done`.
    pub read_data: Signal<In, Bits<32>>,
}

/// The sensor's end of the bus.
#[derive(Clone, Debug, Default, LogicInterface)]
#[join = "BusInitiator"]
pub struct BusTarget {
    /// Starts an access.
    pub request: Signal<In, Bit>,
    /// The access is a write.
    pub write: Signal<In, Bit>,
    /// Word address.
    pub address: Signal<In, Bits<ADDRESS_BITS>>,
    /// The word to write.
    pub write_data: Signal<In, Bits<32>>,
    /// Ends the access.
    pub done: Signal<Out, Bit>,
    /// The word read, valid with `done`.
    pub read_data: Signal<Out, Bits<32>>,
}
