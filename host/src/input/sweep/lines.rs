//! A stream of text in any usual encoding, line by line, in bounded memory.

use super::fault::{Cause, Fault};
use crate::text::unicode_encoding;
use encoding_rs::{Decoder, UTF_8};
use std::io::{self, BufRead, Read};

/// The longest line. rtl_power's largest FFT makes one of 17 MB.
const MOST_LINE_BYTES: usize = 32 << 20;

/// What is read at a time. It stays in the processor's cache.
const BLOCK_BYTES: usize = 1 << 16;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// One line, without its ending.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) bytes: &'a [u8],
    /// Counted from 1.
    pub(super) number: u64,
    /// Only the last line can lack an ending.
    pub(super) is_ended: bool,
}

/// UTF-16 comes out as UTF-8. Anything else is left as it is, since its numbers are ASCII.
pub(super) struct Lines {
    source: Box<dyn Read + Send>,
    utf16: Option<Decoder>,
    /// The first `taken` bytes have been passed on.
    buffer: Vec<u8>,
    taken: usize,
    /// The line that the next byte is on.
    number: u64,
}

impl Lines {
    /// `head` is a copy of the first bytes that `source` will give.
    pub(super) fn new(source: Box<dyn Read + Send>, head: &[u8]) -> Self {
        let utf16 = unicode_encoding(head).filter(|&encoding| encoding != UTF_8);
        let utf16 = utf16.map(|encoding| encoding.new_decoder());
        Self { source, utf16, buffer: Vec::new(), taken: 0, number: 1 }
    }

    /// The line that the next byte is on.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// At least `count` bytes, or all that are left, without taking them.
    pub(super) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.buffer.len() - self.taken < count && self.fetch()? {}
        Ok(&self.buffer[self.taken..])
    }

    /// The next line, whether it ends in LF, CRLF or CR.
    pub(super) fn next(&mut self) -> Result<Option<Line<'_>>, Fault> {
        let number = self.number;
        let failed = |error: io::Error| Cause::Io(error).at(number);
        let mut length = 0;
        let is_ended = loop {
            let rest = &self.buffer[self.taken + length..];
            let found = memchr::memchr2(b'\n', b'\r', rest);
            length += found.unwrap_or(rest.len());
            if length > MOST_LINE_BYTES {
                return Err(Cause::LongLine(MOST_LINE_BYTES >> 20).at(number));
            }
            if found.is_some() || !self.fetch().map_err(failed)? {
                break found.is_some();
            }
        };
        let is_crlf = self.peek(length + 2).map_err(failed)?[length..].starts_with(b"\r\n");
        let start = self.taken;
        self.taken += length + usize::from(is_ended) + usize::from(is_crlf);
        self.number += u64::from(is_ended);
        let line = Line { bytes: trimmed(&self.buffer[start..start + length]), number, is_ended };
        Ok((is_ended || length > 0).then_some(line))
    }

    /// Adds to the buffer. Returns whether there was anything to add.
    fn fetch(&mut self) -> io::Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        let kept = self.buffer.len();
        let count = self.source.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut self.buffer)?;
        if let Some(decoder) = &mut self.utf16 {
            let block = self.buffer.split_off(kept);
            // Two bytes become at most three, and a character may be left over from the last block.
            self.buffer.resize(kept + 2 * count + 8, 0);
            let (_, _, written, _) =
                decoder.decode_to_utf8(&block, &mut self.buffer[kept..], false);
            self.buffer.truncate(kept + written);
        }
        Ok(count > 0)
    }
}

impl Read for Lines {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(bytes)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Lines {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        let bytes = &self.buffer[self.taken..self.taken + count];
        self.number += memchr::memchr_iter(b'\n', bytes).count() as u64;
        self.taken += count;
    }
}

/// A line without what is no part of it: byte-order marks, which joined files have anywhere; DOS's
/// Ctrl-Z; the zeros that a crash leaves; and the quotes of a spreadsheet that took it for one cell.
pub(super) fn trimmed(mut line: &[u8]) -> &[u8] {
    while let Some(rest) = line.strip_prefix(BYTE_ORDER_MARK) {
        line = rest;
    }
    while let [rest @ .., 0 | 0x1a | b' '] | [0 | b' ', rest @ ..] = line {
        line = rest;
    }
    match line {
        [b'"', inner @ .., b'"'] if !inner.contains(&b'"') => inner,
        _ => line,
    }
}
