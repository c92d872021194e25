//! The search procedures. They see energies and verdicts, and know nothing of links, files or Hz.

mod band;

pub use band::{Band, ChannelState, Cycle, Run, RunReport, Stop, Verdict};
