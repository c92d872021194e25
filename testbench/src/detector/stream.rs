//! From a stream of samples to each frame's channel sums.

use super::ChannelMap;
use crate::Sample;
use crate::channelizer::Channelizer;
use holescan_rtl::{Params, TAPS};
use std::io;

/// Samples asked for at a time, beyond those of the frame in hand.
const READ_AHEAD: usize = 1 << 16;

/// Buffers samples, and works out a frame at a time from them.
pub(crate) struct Stream {
    channelizer: Channelizer,
    samples: Vec<Sample>,
    /// The next frame's first sample.
    start: usize,
    filled: usize,
    power: Vec<u64>,
    sums: Vec<u64>,
}

impl Stream {
    pub(crate) fn new(params: &Params) -> Self {
        Self {
            channelizer: Channelizer::new(params),
            samples: vec![Sample::default(); TAPS * params.points() + READ_AHEAD],
            start: 0,
            filled: 0,
            power: vec![0; params.points()],
            sums: Vec::new(),
        }
    }

    /// Discards the buffered samples.
    pub(crate) fn restart(&mut self) {
        (self.start, self.filled) = (0, 0);
    }

    /// The next frame's sums and overload flag, or `None` if `read` ran dry first.
    pub(crate) fn next(
        &mut self,
        map: &mut ChannelMap,
        mut read: impl FnMut(&mut [Sample]) -> io::Result<usize>,
    ) -> io::Result<Option<(&[u64], bool)>> {
        let window = TAPS * self.power.len();
        if self.start + window > self.samples.len() {
            self.samples.copy_within(self.start..self.filled, 0);
            (self.start, self.filled) = (0, self.filled - self.start);
        }
        while self.filled < self.start + window {
            match read(&mut self.samples[self.filled..])? {
                0 => return Ok(None),
                count => self.filled += count,
            }
        }
        let overload =
            self.channelizer.frame(&self.samples[self.start..][..window], &mut self.power);
        self.start += self.power.len();
        let saturated = map.sums(&self.power, &mut self.sums);
        Ok(Some((&self.sums, overload || saturated)))
    }
}
