//! A recording made of an endless source.

use crate::{Sample, Source};
use std::io;

/// Ends a fixed number of samples after each restart.
#[derive(Clone, Debug)]
pub struct Excerpt<S> {
    source: S,
    length: usize,
    left: usize,
}

impl<S: Source> Excerpt<S> {
    /// The first `length` samples of `source`.
    pub fn new(source: S, length: usize) -> Self {
        Self { source, length, left: length }
    }
}

impl<S: Source> Source for Excerpt<S> {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let wanted = samples.len().min(self.left);
        let count = self.source.read(&mut samples[..wanted])?;
        self.left -= count;
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        self.left = self.length;
        self.source.restart()
    }
}
