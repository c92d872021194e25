//! Power by frequency and time, in bounded memory. It knows nothing of noise or of channels.
//!
//! A [`Spectrum`] is filled by the [`Analyser`] where the host has the samples, and from the
//! sensor's own energies where it does not.

mod analyser;
mod clicks;
mod excerpt;
mod histogram;
mod peaks;
mod store;

pub(crate) use analyser::Analyser;
pub(crate) use peaks::window_frames;
pub(crate) use store::{Block, Spectrum};
