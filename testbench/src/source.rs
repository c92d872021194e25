//! Streams of samples.

use std::io;

/// One I/Q sample: two's complement, within the sensor's sample width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Sample {
    /// The in-phase part.
    pub i: i16,
    /// The quadrature part; zero for real input.
    pub q: i16,
}

impl Sample {
    /// Every I and Q in one slice, over which a loop vectorises far better.
    #[allow(unsafe_code)]
    pub(crate) fn parts(samples: &[Self]) -> &[i16] {
        // SAFETY: a `Sample` is two `i16`s in C layout, so it has their alignment and no padding.
        unsafe { std::slice::from_raw_parts(samples.as_ptr().cast(), 2 * samples.len()) }
    }
}

/// Where a simulated sensor gets its samples.
pub trait Source: Send {
    /// Fills the start of `samples` and returns how many it wrote. Zero means the input has ended.
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize>;

    /// Called when the sensor is restarted. A recording goes back to its start; a live source
    /// discards what it has buffered.
    fn restart(&mut self) -> io::Result<()>;
}

impl<S: Source + ?Sized> Source for Box<S> {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        (**self).read(samples)
    }

    fn restart(&mut self) -> io::Result<()> {
        (**self).restart()
    }
}

/// Samples held in memory.
#[derive(Clone, Debug)]
pub struct MemorySource {
    samples: Vec<Sample>,
    position: usize,
}

impl MemorySource {
    /// A source that gives `samples` once.
    pub fn new(samples: Vec<Sample>) -> Self {
        Self { samples, position: 0 }
    }
}

impl Source for MemorySource {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let rest = &self.samples[self.position..];
        let count = rest.len().min(samples.len());
        samples[..count].copy_from_slice(&rest[..count]);
        self.position += count;
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        self.position = 0;
        Ok(())
    }
}
