//! The serial link in software: the bridge's model, and lines that carry its bytes.

mod bridge;
mod line;
mod wire;

pub use bridge::Bridge;
pub use line::Uart;
pub use wire::Wire;
