//! Bridges from UART, AXI4-Lite and PCIe to the register bus, and the sensor behind each.

mod axi_lite;
mod cores;
mod crossing;
mod lanes;
pub mod packet;
mod pcie;
pub mod protocol;
mod uart;

pub use axi_lite::{AxiLitePins, AxiLiteSlave};
pub use cores::{AxiLiteCore, BusCore, PcieCore, SamplePins, StatusPins, UartCore};
pub use crossing::BusCrossing;
pub use pcie::{PcieCompleter, RxStream, TxStream};
pub use uart::{TimingError, UartBridge, UartTiming};
