//! The driver: one body of code for the model, the simulated RTL and a board.
//!
//! A [`Sensor`] speaks registers over any [`Link`](crate::link::Link). A [`Layout`] gives each
//! channel its bins. A [`DeviceBand`] puts the two together for a
//! [procedure](crate::procedure::search).

mod band;
mod capture;
mod frontend;
mod info;
mod inject;
mod layout;
mod overlap;
mod runs;
mod scale;
mod schedule;
mod sensor;
mod tee;
#[cfg(test)]
mod tests;
mod trial;
mod verify;
mod view;
mod zoom;
mod zooming;

pub use band::DeviceBand;
pub(crate) use capture::Part;
pub use info::Info;
pub use layout::Layout;
pub(crate) use layout::{Cell, Role};
pub(crate) use overlap::{Cover, Section, covered};
pub(crate) use runs::Observer;
pub(crate) use scale::{READINGS_PER_BIN, readings_in_frame};
pub use sensor::Sensor;
pub(crate) use tee::tee;
pub(crate) use view::{Block, History, Moments};
pub(crate) use zoom::{Anchor, HEADROOM, Retune, Zoom};
