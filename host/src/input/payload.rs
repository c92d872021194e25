//! The sample bytes of a recording, without its container's headers.

use super::stream::{OPEN_END, Stream};
use super::wav;
use std::io::{self, Read};
use std::ops::Range;

/// Where in a stream the samples are.
#[derive(Clone, Debug)]
pub(super) enum Layout {
    /// In ascending ranges that are known from the start.
    Listed(std::vec::IntoIter<Range<u64>>),
    /// In data chunks, each found when the one before it ends.
    Wav(Range<u64>, wav::Chunks),
}

impl Layout {
    /// From the first byte to the last.
    pub(super) fn whole() -> Self {
        Self::listed(std::iter::once(0..OPEN_END))
    }

    pub(super) fn listed(extents: impl IntoIterator<Item = Range<u64>>) -> Self {
        Self::Listed(Vec::from_iter(extents).into_iter())
    }

    /// The bytes of a file before and after its samples, if these are all in one piece.
    pub(super) fn margin_bytes(&self, stream: &mut Stream) -> io::Result<Option<(u64, u64)>> {
        let (mut layout, position) = (self.clone(), stream.position());
        let Some(length) = stream.length() else { return Ok(None) };
        let Some(first) = layout.next(stream)? else { return Ok(None) };
        stream.go_to(first.end)?;
        let alone = layout.next(stream)?.is_none();
        stream.go_to(position)?;
        Ok(alone.then_some((first.start, length.saturating_sub(first.end))))
    }

    /// The next extent. The stream stands at the end of the last one.
    fn next(&mut self, stream: &mut Stream) -> io::Result<Option<Range<u64>>> {
        match self {
            Self::Listed(extents) => Ok(extents.next()),
            Self::Wav(first, _) if !first.is_empty() => Ok(Some(std::mem::take(first))),
            Self::Wav(_, chunks) => chunks.next_data(stream),
        }
    }
}

/// Reads the extents of a [`Layout`] as one run of bytes.
pub(super) struct Payload {
    pub(super) stream: Stream,
    /// The stream's position and the layout before anything was read.
    beginning: (u64, Layout),
    layout: Layout,
    extent_end: u64,
    /// The samples ended before the container said they would.
    pub(super) cut_short: bool,
}

impl Payload {
    pub(super) fn new(stream: Stream, layout: Layout) -> Self {
        let position = stream.position();
        let beginning = (position, layout.clone());
        Self { stream, beginning, layout, extent_end: position, cut_short: false }
    }

    /// Goes back to the first byte of a file.
    pub(super) fn rewind(&mut self) -> io::Result<()> {
        (self.extent_end, self.layout) = self.beginning.clone();
        self.cut_short = false;
        self.stream.go_to(self.extent_end)
    }

    /// Passes over `bytes`, or all that are left. Returns how many that was.
    pub(super) fn skip(&mut self, bytes: u64) -> io::Result<u64> {
        let mut skipped = 0;
        while skipped < bytes {
            let step = self.available()?.min(bytes - skipped);
            let from = self.stream.position();
            self.stream.go_to(from + step)?;
            match self.stream.position().saturating_sub(from) {
                0 => break,
                moved => skipped += moved,
            }
        }
        Ok(skipped)
    }

    /// Fills `bytes` unless the samples end first. Returns how many it wrote.
    pub(super) fn fill(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < bytes.len() {
            let step = self.available()?.min((bytes.len() - filled) as u64) as usize;
            if step == 0 {
                break;
            }
            let count = self.stream.read(&mut bytes[filled..filled + step])?;
            if count == 0 {
                self.cut_short = self.extent_end != OPEN_END && !self.stream.stopped();
                break;
            }
            filled += count;
        }
        Ok(filled)
    }

    /// The bytes left in the current extent, after moving to the next if there are none.
    fn available(&mut self) -> io::Result<u64> {
        while self.stream.position() >= self.extent_end {
            let Some(extent) = self.layout.next(&mut self.stream)? else {
                if let Layout::Wav(_, chunks) = self.layout
                    && !self.stream.stopped()
                {
                    self.cut_short = chunks.should_go_on(self.stream.position());
                }
                return Ok(0);
            };
            self.stream.go_to(extent.start)?;
            self.extent_end = extent.end;
        }
        Ok(self.extent_end - self.stream.position())
    }
}
