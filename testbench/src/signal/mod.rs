//! Seeded test signals: plain tones and noise, a [`Synthesizer`] of any band, and the built-in
//! [`CongestedBand`], with a tunable [`Receiver`] to hear it through.
//!
//! Levels in dBFS are relative to a complex tone whose I and Q both reach full scale.

mod congested;
mod hf;
mod live;
mod plain;
mod receiver;
mod shaped_noise;
mod synthesizer;

pub use congested::CongestedBand;
#[doc(hidden)]
pub use hf::HfBand;
#[doc(hidden)]
pub use live::live_board;
pub use plain::{noise, tone};
pub use receiver::Receiver;
pub use synthesizer::{Signal, Synthesizer};
