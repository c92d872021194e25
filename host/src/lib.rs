//! Finds free channels in a congested radio band, quickly and with a stated chance of being wrong.

mod error;
pub mod input;
pub mod link;
pub mod output;
pub mod procedure;
pub mod report;
pub mod tuner;
pub mod units;

pub use error::{Error, Result};
