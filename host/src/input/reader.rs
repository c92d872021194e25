//! A recording as a [`Source`] of samples.

use super::blank::{self, MIN_BLANK_SAMPLES};
use super::blocks::Blocks;
use super::convert::Converter;
use super::counts::{Counts, Monitor};
use super::decode::Point;
use super::silence::Silence;
use holescan_testbench::{Sample, Source};
use std::io;
use std::ops::Range;

/// Converts blocks, and cuts the blank stretches out.
pub(super) struct Reader {
    blocks: Blocks,
    converter: Converter,
    monitor: Monitor,
    bytes: Vec<u8>,
    scratch: Vec<Point>,
    /// A block's samples, if the caller had no room for them all, and those still to be passed on.
    buffer: Vec<Sample>,
    unread: Range<usize>,
    /// The equal samples at the end of the last block, which may be the start of a blank.
    held: Vec<Sample>,
    silence: Silence,
    silence_at_start: Silence,
}

impl Reader {
    pub(super) fn new(blocks: Blocks, converter: Converter, monitor: Monitor) -> Self {
        let (bytes, mut scratch, held) = Default::default();
        let ahead = blocks.look_ahead();
        let mut samples = vec![Sample::default(); ahead.len() / blocks.format.bytes()];
        converter.convert(ahead, &mut scratch, &mut samples, &mut Counts::default());
        let silence = Silence::at_start(&samples);
        Self {
            blocks,
            converter,
            monitor,
            bytes,
            scratch,
            buffer: Vec::new(),
            unread: 0..0,
            held,
            silence,
            silence_at_start: silence,
        }
    }

    /// The room that [`Self::advance`] needs.
    fn room(&self) -> usize {
        MIN_BLANK_SAMPLES + self.blocks.block_samples
    }

    /// Converts blocks into `room` until one leaves some samples, or the input ends.
    fn advance(&mut self, room: &mut [Sample]) -> io::Result<usize> {
        loop {
            let count = self.blocks.next(&mut self.bytes)?;
            let samples = &mut room[..self.held.len() + count];
            let (held, new) = samples.split_at_mut(self.held.len());
            held.copy_from_slice(&self.held);
            self.converter.convert(&self.bytes, &mut self.scratch, new, &mut self.blocks.counts);
            let kept = self.cut_blanks(samples);
            self.monitor.publish(&self.blocks.counts);
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }

    /// Given the held samples and then a block's, moves those to pass on to the start, and returns
    /// how many they are.
    fn cut_blanks(&mut self, samples: &mut [Sample]) -> usize {
        let held = self.held.len();
        let mut runs = blank::long_runs(samples);
        if runs.iter().any(|run| !self.silence.explains(samples[run.start])) {
            self.silence.learn(&samples[held..]);
        }
        runs.retain(|run| !self.silence.explains(samples[run.start]));
        // What was held of a blank has been cut once, even if it now proves to be silence.
        if held == MIN_BLANK_SAMPLES && runs.first().is_none_or(|run| run.start > 0) {
            runs.insert(0, 0..held);
        }
        let first = self.blocks.counts.samples - samples.len() as u64;
        for gap in &runs {
            self.blocks.counts.add_gap(first + gap.start as u64..first + gap.end as u64);
        }

        let is_open = samples[held..].last().is_some_and(|&last| !self.silence.explains(last));
        let run = if is_open { blank::trailing_run(samples) } else { 0 };
        samples[samples.len() - run..].clone_into(&mut self.held);
        // A run that is already blank is cut now, and again with whatever continues it.
        let end = samples.len() - if run < MIN_BLANK_SAMPLES { run } else { 0 };
        blank::cut(&mut samples[..end], &runs)
    }
}

impl Source for Reader {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        if self.unread.is_empty() {
            if samples.len() >= self.room() {
                return self.advance(samples);
            }
            let mut buffer = std::mem::take(&mut self.buffer);
            buffer.resize(self.room(), Sample::default());
            self.unread = 0..self.advance(&mut buffer)?;
            self.buffer = buffer;
        }
        let count = self.unread.len().min(samples.len());
        samples[..count].copy_from_slice(&self.buffer[self.unread.start..][..count]);
        self.unread.start += count;
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        if !self.blocks.rewinds() {
            return Ok(());
        }
        self.unread = 0..0;
        self.held.clear();
        self.silence = self.silence_at_start;
        self.blocks.rewind()
    }
}
