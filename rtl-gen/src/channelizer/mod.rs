//! The channelizer: polyphase filter, FFT, power and reordering.

pub mod tables;
mod widths;

pub use widths::Widths;
