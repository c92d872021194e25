//! Bridges from UART, AXI4-Lite and PCIe to the register bus.

pub mod packet;
pub mod protocol;
mod uart;

pub use uart::{TimingError, UartBridge, UartTiming};
