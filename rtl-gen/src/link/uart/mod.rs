//! The UART link: pins to bytes, bytes to checked packets, packets to bus accesses.

mod bridge;
mod checksum;
mod line;
mod reply;
mod request;
mod timing;

pub use bridge::UartBridge;
pub use timing::{TimingError, UartTiming};

use rust_hdl::prelude::{Bits, Constant, ToBits};

fn byte_constant(value: u8) -> Constant<Bits<8>> {
    Constant::new(value.to_bits())
}
