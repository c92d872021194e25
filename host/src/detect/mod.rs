//! The tests that a channel must pass, beside the sensor's own. Each can only object, and says why.
//!
//! A channel's judgement depends on the spectrum, the floor, its own edges and the weakest signal,
//! and on nothing else. Every threshold rises with the weakest signal, so lowering that never frees
//! a channel. Nothing here knows how many holes are wanted.

mod edge;
mod evidence;
mod hearing;
mod judge;
mod level;
mod reason;
mod target;

pub(crate) use evidence::{Evidence, Objection};
pub(crate) use judge::{Judgement, busy_share, judge};
pub(crate) use level::{BURST_READINGS, readings_to_prove, test_floor};
pub use reason::{Reason, Test};
pub(crate) use target::{Aim, Target};
