//! The floor under the levels of a sweep file.
//!
//! They are read as the cells of a tuning are, at the prices of a sweep: a passband with no ends,
//! whose floor changes slowly with frequency. First the marks of the tuner's hops are taken out: the
//! fall toward each hop's edges (`droop`), what its FFT leaks (`leakage`), and the notch at its DC
//! (`notches`).

mod droop;
mod estimate;
mod leakage;
mod notches;
mod row;

pub(crate) use estimate::TraceFloor;
pub(crate) use row::{Geometry, Marks};
