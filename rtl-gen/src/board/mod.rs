//! Boards, their converters and the synthesis flow.

mod chip;
mod error;
mod flow;

pub use chip::Chip;
pub use error::BuildError;
pub use flow::{Fit, Flow, Netlist, Usage, with_registered_ports};
