//! The receiver's noise and gain, how sure they are, and where it is deaf.
//!
//! One estimator serves recordings, pipes, boards, sweeps, sweep files and calibration. It finds each slot's
//! level between signals (`quiet`), the cheapest floors under those levels (`path`, `prices`,
//! `shape`), how the gain moved (`gain`), and whether what it took for noise is noise (`noise`).
//! It knows nothing of channels or of procedures.

mod agreement;
mod envelope;
mod estimate;
mod gain;
mod gain_history;
mod gap;
mod humps;
mod levels;
mod modulation;
mod noise;
mod noise_floor;
mod path;
mod prices;
mod quiet;
mod reading;
mod shape;
mod sweep;
mod trace;
mod under;

pub(crate) use estimate::{estimate, noise_to_test};
pub(crate) use gain_history::Gains;
pub(crate) use noise_floor::{NoiseFloor, Standing};
pub(crate) use sweep::SweepFloor;
pub(crate) use trace::{Geometry, Marks, TraceFloor};
