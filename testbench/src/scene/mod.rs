//! Random bands through random receivers, with known truth: the check of a blind scan.
//!
//! A [`Scene`] is a recording and the [`Truth`] about each of its channels. A [`Mark`] says how a
//! scan did on one, and a [`Score`] on many. Nothing here knows how a scan finds its floor.
//!
//! The ranges from which levels, widths and times are drawn are the definition of an ordinary
//! receiver and band. They are judgement, not measurements, and must not be fitted to a scan.

mod dice;
mod draw;
mod emission;
mod encoding;
mod filter;
mod fourier;
mod gain;
mod keying;
mod modulation;
mod plan;
mod receiver;
mod score;
#[cfg(test)]
mod tests;
mod traffic;
mod truth;

pub use draw::Scene;
pub use score::{Mark, Score};
pub use truth::Truth;
