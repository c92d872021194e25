//! The PCIe transaction layer for BAR0. The link and configuration space are a hard block's.

mod completer;
mod header;
mod stream;

pub use completer::PcieCompleter;
pub use stream::{RxStream, TxStream};
