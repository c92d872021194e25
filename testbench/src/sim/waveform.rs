//! Waveforms, kept in memory so that their file can be written whole.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The text of a VCD file of every signal, at 10 ns a clock. Clones share one recording: give one
/// to a [`Simulator`](super::Simulator) and keep another.
#[derive(Clone, Debug, Default)]
pub struct Waveform(Arc<Mutex<Vec<u8>>>);

impl Waveform {
    /// Recording stops at the first clock edge past this size. The simulation goes on.
    pub const LIMIT_BYTES: usize = 512 << 20;

    /// Whether the limit has been reached.
    pub fn is_full(&self) -> bool {
        self.text().len() >= Self::LIMIT_BYTES
    }

    /// What has been recorded. Call it when the simulation is over.
    pub fn into_bytes(self) -> Vec<u8> {
        std::mem::take(&mut self.text())
    }

    pub(super) fn append(&self, bytes: &[u8]) {
        self.text().extend_from_slice(bytes);
    }

    fn text(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Lets rust-hdl write to a [`Waveform`].
pub(super) struct Writer(pub(super) Waveform);

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.append(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
