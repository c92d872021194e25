//! Power by frequency and time, in bounded memory. It knows nothing of noise or of channels.
//!
//! A [`Spectrum`] is filled by the [`Analyser`] where the host has the samples, and from the
//! sensor's own energies where it does not. A [`Stack`] fills one from a sweep file.

mod accumulator;
mod analyser;
mod clicks;
mod close_up;
mod excerpt;
pub(crate) mod fft;
mod framer;
mod histogram;
mod peaks;
mod relay;
pub(crate) mod scatter;
mod stack;
mod store;
mod sums;
mod zoomed;

pub(crate) use analyser::Analyser;
pub(crate) use close_up::CloseUp;
pub(crate) use stack::Stack;
pub(crate) use store::{Block, Spectrum};
pub(crate) use sums::Sum;
