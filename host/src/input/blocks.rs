//! The bytes of the wanted part of a recording, with a look ahead at its start.

use super::blank::MIN_BLANK_SAMPLES;
use super::counts::Counts;
use super::decode::decode;
use super::format::SampleFormat;
use super::misread;
use super::payload::Payload;
use super::refusal::Refusal;
use std::io::{self, Cursor, Read};
use std::ops::Range;

/// The most that is read ahead to choose the gain, in samples and in time.
const LOOK_AHEAD_SAMPLES: usize = 1 << 18;
const LOOK_AHEAD_SECONDS: f64 = 4.0;
/// Samples are read in blocks that fit the cache, and that a slow pipe fills without a long wait.
const BLOCK_SAMPLES: usize = 1 << 14;
const BLOCK_SECONDS: f64 = 0.05;
/// A pipe that starts with more blank samples than this is not going to give anything else.
const MAX_BLANK_START: u64 = 1 << 26;

/// The bytes of the wanted part of a recording, a block at a time.
pub(super) struct Blocks {
    payload: Payload,
    pub(super) format: SampleFormat,
    /// The wanted part, in samples.
    window: Range<u64>,
    pub(super) block_samples: usize,
    /// Bytes that were read ahead and are still to be given.
    ahead: Cursor<Vec<u8>>,
    pub(super) counts: Counts,
    /// The counts at the first block that is not blank, which is where a rewind goes.
    counts_at_start: Counts,
}

impl Blocks {
    /// Moves to the first block of `window` that is not blank, and reads ahead from there.
    pub(super) fn open(
        payload: Payload,
        format: SampleFormat,
        window: Range<u64>,
        sample_rate_hz: f64,
    ) -> Result<Self, Refusal> {
        let samples_in = |seconds: f64, most: usize| {
            ((seconds * sample_rate_hz) as usize).clamp(1, most).next_multiple_of(MIN_BLANK_SAMPLES)
        };
        let mut blocks = Self {
            payload,
            format,
            window,
            block_samples: samples_in(BLOCK_SECONDS, BLOCK_SAMPLES),
            ahead: Cursor::default(),
            counts: Counts::default(),
            counts_at_start: Counts::default(),
        };
        blocks.payload.skip(blocks.window.start.saturating_mul(format.bytes() as u64))?;
        let mut ahead = blocks.first_live_block()?;
        let start = blocks.counts_at_start.samples;
        let wanted =
            samples_in(LOOK_AHEAD_SECONDS, LOOK_AHEAD_SAMPLES).max(LOOK_AHEAD_SAMPLES / 16);
        let mut block = Vec::new();
        while blocks.counts.samples - start < wanted as u64 && blocks.next(&mut block)? > 0 {
            ahead.extend(&block);
        }
        (blocks.ahead, blocks.counts.samples) = (Cursor::new(ahead), start);
        Ok(blocks)
    }

    fn first_live_block(&mut self) -> Result<Vec<u8>, Refusal> {
        let (mut block, mut points) = (Vec::new(), Vec::new());
        while self.next(&mut block)? > 0 {
            let non_finite = decode(self.format, &block, &mut points);
            if points.iter().any(|point| *point != points[0]) {
                return Ok(block);
            }
            // Misread floats can all be NaN, or too small to tell apart.
            if self.counts.samples <= LOOK_AHEAD_SAMPLES as u64 {
                misread::check(self.format, &block)?;
            }
            self.counts.non_finite += non_finite;
            self.counts.add_gap(0..self.counts.samples);
            self.counts_at_start = self.counts.clone();
            if self.counts.samples > MAX_BLANK_START && !self.rewinds() {
                break;
            }
        }
        Err(match self.counts {
            Counts { samples: 0, .. } if self.window.start > 0 => "ends before --start",
            Counts { samples: 0, .. } => "holds no samples",
            Counts { samples: 1, .. } => "is too short: it holds one sample",
            Counts { non_finite: 0, .. } => {
                "holds no signal, only one value over and over: check the receiver"
            }
            _ => "holds no signal, only NaNs or infinities: check its format",
        }
        .into())
    }

    /// Reads the same bytes as `format` instead, whose samples are the same size.
    pub(super) fn reinterpret(&mut self, format: SampleFormat) {
        self.format = format;
    }

    /// Adds warnings to every count from now on.
    pub(super) fn warn(&mut self, conflicts: Vec<String>) {
        self.counts.conflicts = conflicts.into();
        self.counts_at_start.conflicts = self.counts.conflicts.clone();
    }

    /// The bytes that were read ahead.
    pub(super) fn look_ahead(&self) -> &[u8] {
        self.ahead.get_ref()
    }

    /// Replaces `block` with the next whole samples, and returns how many they are.
    pub(super) fn next(&mut self, block: &mut Vec<u8>) -> io::Result<usize> {
        let size = self.format.bytes();
        let left = self.window.end - self.window.start - self.counts.samples;
        block.resize(left.min(self.block_samples as u64) as usize * size, 0);
        let mut filled = self.ahead.read(block)?;
        filled += self.payload.fill(&mut block[filled..])?;
        block.truncate(filled - filled % size);
        self.counts.samples += (filled / size) as u64;
        self.counts.partial_sample |= filled % size != 0 && !self.payload.stream.stopped();
        self.counts.cut_short |= self.payload.cut_short;
        Ok(filled / size)
    }

    /// Whether the bytes are a file's, which can be read again.
    pub(super) fn rewinds(&self) -> bool {
        self.payload.stream.length().is_some()
    }

    /// Goes back to the first block that is not blank.
    pub(super) fn rewind(&mut self) -> io::Result<()> {
        self.counts = self.counts_at_start.clone();
        self.ahead = Cursor::default();
        self.payload.rewind()?;
        self.payload
            .skip((self.window.start + self.counts.samples) * self.format.bytes() as u64)?;
        Ok(())
    }
}
