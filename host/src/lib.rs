//! Finds free channels in a congested radio band, quickly and with a stated chance of being wrong.
//!
//! | To | Start at | Example |
//! |---|---|---|
//! | Find holes in a recording or on a device | [`scan`] | `scan_recording` |
//! | Compare procedures, or work out what one costs | [`simulate`], [`theory`] | `compare_procedures` |
//! | Run a procedure on a band of your own | [`procedure`] | |
//! | Drive a sensor over a link of your own | [`device`], [`link`] | |

pub mod channels;
mod chart;
mod detect;
pub mod device;
mod error;
pub mod figures;
mod floor;
mod gamma;
pub mod input;
pub mod link;
mod median;
#[doc(hidden)]
pub mod output;
pub mod procedure;
pub mod report;
pub mod scan;
pub mod select;
pub mod selftest;
pub mod simulate;
mod sort;
mod source;
mod spectrum;
mod text;
pub mod theory;
pub mod tuner;
pub mod units;

pub use error::{Error, Result};

/// Settings under which a property test tries the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
