//! What a scan needs beyond one tuning: setups with a tuner, and a floor that spans them.

mod floor;
mod setup;
mod survey;
#[cfg(test)]
mod tests;
mod tracking;

pub(super) use floor::{Reading, SweepFloor, true_floors};
pub(super) use survey::BlindSweep;
