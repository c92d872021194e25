//! WAV and RF64 files. Recorders that crash, write to pipes or pass 4 GB leave wrong lengths, so a
//! length is believed only if a chunk follows where it says one should.

use super::facts::Facts;
use super::format::{Number, SampleFormat};
use super::refusal::Refusal;
use super::stream::{OPEN_END, Stream};
use crate::text;
use jiff::{Timestamp, civil::DateTime, tz::TimeZone};
use std::io;
use std::ops::Range;

/// The most chunks passed over in search of the next data chunk, or of a trailing auxi chunk.
const MAX_CHUNKS: usize = 4096;
/// The largest chunk that may come before the samples.
const MAX_HEADER_CHUNK_BYTES: u64 = 64 << 20;
/// As much of a chunk as is ever needed.
const BODY_BYTES: usize = 8192;
/// Fewer stray bytes than this after the last chunk are a tag or padding, not samples.
const STRAY_BYTES: usize = 512;
/// Chunks that are believed even if the file's own length leaves no room for them.
const USUAL_CHUNKS: [&[u8; 4]; 9] =
    [b"data", b"auxi", b"kiwi", b"LIST", b"JUNK", b"fact", b"cue ", b"id3 ", b"ID3 "];

/// Whether a stream that starts with `head` is a WAV file.
pub(super) fn recognises(head: &[u8]) -> bool {
    matches!(head.get(..4), Some(b"RIFF" | b"RF64" | b"BW64")) && head.get(8..12) == Some(b"WAVE")
}

/// The little-endian number in `bytes[at..at + size]`.
fn field(bytes: &[u8], at: usize, size: usize) -> Option<u64> {
    let bytes = bytes.get(at..at + size)?;
    Some(bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
}

/// Whether a length is one that recorders write when they do not know it yet.
fn is_placeholder(size: u64) -> bool {
    matches!(size, 0x7fff_f000..=0x8000_0000 | 0xffff_f000..=0xffff_ffff)
}

/// Finds the chunks that follow a data chunk.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chunks {
    /// Where the file says it ends; zero if it does not say.
    riff_end: u64,
}

impl Chunks {
    /// The name and body of the chunk that starts here, or one byte of padding further on.
    fn here(self, stream: &mut Stream) -> io::Result<Option<([u8; 4], Range<u64>)>> {
        let position = stream.position();
        let head = stream.peek(9)?;
        Ok((0..=position % 2).rev().find_map(|padding| {
            let head = head.get(padding as usize..)?;
            let (name, start) = (*head.first_chunk::<4>()?, position + padding + 8);
            let body = start..start + field(head, 4, 4)?;
            let spelt = name.iter().all(|&c| c.is_ascii_alphanumeric() || b" _".contains(&c));
            let likely = USUAL_CHUNKS.contains(&&name) || spelt && body.end <= self.riff_end;
            likely.then_some((name, body))
        }))
    }

    /// The samples after those that end where the stream stands.
    pub(super) fn next_data(self, stream: &mut Stream) -> io::Result<Option<Range<u64>>> {
        for passed in 0..MAX_CHUNKS {
            match self.here(stream)? {
                Some((name, body)) if &name == b"data" && !body.is_empty() => {
                    return Ok(Some(body));
                }
                Some((_, body)) => stream.go_to(body.end)?,
                None if passed > 0 => break,
                None => {
                    let rest = stream.peek(STRAY_BYTES)?;
                    let samples = rest.len() == STRAY_BYTES && !rest.starts_with(b"ID3");
                    return Ok(samples.then(|| stream.position()..OPEN_END));
                }
            }
        }
        Ok(None)
    }

    /// Whether the file's own length promises more than a few bytes after `position`.
    pub(super) fn should_go_on(self, position: u64) -> bool {
        self.riff_end.saturating_sub(position) >= STRAY_BYTES as u64
    }

    /// Looks through the rest of a file for an auxi chunk.
    fn trailing_auxi(self, stream: &mut Stream, facts: &mut Facts) -> io::Result<()> {
        for _ in 0..MAX_CHUNKS {
            let Some((name, body)) = self.here(stream)? else { break };
            if &name == b"auxi" {
                read_auxi(&body_of(stream, &body)?, facts);
            }
            stream.go_to(body.end)?;
        }
        Ok(())
    }
}

fn body_of(stream: &mut Stream, body: &Range<u64>) -> io::Result<Vec<u8>> {
    stream.go_to(body.start)?;
    Ok(stream.peek((body.end - body.start).min(BODY_BYTES as u64) as usize)?.to_vec())
}

/// Reads the header, and leaves the stream at the first sample. Gives the extent of the first
/// data chunk, and the way to the rest.
pub(super) fn open(stream: &mut Stream) -> Result<(Facts, Range<u64>, Chunks), Refusal> {
    let mut facts = Facts { may_be_audio: true, ..Facts::from("the WAV header") };
    let riff_size = field(stream.peek(8)?, 4, 4).filter(|&size| !is_placeholder(size));
    let mut chunks = Chunks { riff_end: riff_size.map_or(0, |size| size + 8) };
    let mut long_data_size = None;
    stream.go_to(12)?;
    for _ in 0..MAX_CHUNKS {
        // Not every writer pads a chunk of odd length.
        if stream.position() % 2 == 1 && stream.peek(1)? == [0] {
            stream.go_to(stream.position() + 1)?;
        }
        let head = stream.peek(8)?.to_vec();
        let Some(size) = field(&head, 4, 4) else { break };
        let start = stream.position() + 8;
        if head.starts_with(b"data") {
            if facts.format.is_none() {
                return Err("has no fmt chunk before its samples: the file is damaged".into());
            }
            let size = if is_placeholder(size) { long_data_size } else { Some(size) };
            let end = size.map_or(OPEN_END, |size| start.saturating_add(size));
            if stream.length().is_some() {
                stream.go_to(end)?;
                chunks.trailing_auxi(stream, &mut facts)?;
            }
            stream.go_to(start)?;
            return Ok((facts, start..end, chunks));
        }
        if size > MAX_HEADER_CHUNK_BYTES {
            return Err(
                format!("claims a header chunk of {size} bytes: the file is damaged").into()
            );
        }
        let body = body_of(stream, &(start..start + size))?;
        match &head[..4] {
            b"fmt " => read_fmt(&body, &mut facts)?,
            b"auxi" => read_auxi(&body, &mut facts),
            b"ds64" => {
                chunks.riff_end = field(&body, 0, 8).unwrap_or(0).saturating_add(8);
                long_data_size = field(&body, 8, 8);
            }
            _ => {}
        }
        stream.go_to(start + size)?;
    }
    Err("is a WAV file with no data chunk: it was cut short or is damaged".into())
}

fn read_fmt(body: &[u8], facts: &mut Facts) -> Result<(), Refusal> {
    const PCM: u64 = 1;
    const FLOAT: u64 = 3;
    const EXTENSIBLE: u64 = 0xfffe;
    let read = |at, size| field(body, at, size).ok_or("has its WAV header cut short");
    let coding = if read(0, 2)? == EXTENSIBLE { read(24, 2)? } else { read(0, 2)? };
    let (channels, rate_hz, block_bytes, bits) =
        (read(2, 2)?, read(4, 4)?, read(12, 2)?, read(14, 2)?);
    if !matches!(channels, 1 | 2) {
        return Err(
            format!("has {channels} channels: save it as mono (real) or stereo (I/Q)").into()
        );
    }
    // 24 bits may be stored in four bytes, which only the block size tells.
    let bytes = if bits == 24 && block_bytes == 4 * channels { 4 } else { bits.div_ceil(8) };
    let number = match (coding, bytes) {
        (PCM, 1) => Number::U8,
        (PCM, 2) => Number::S16,
        (PCM, 3) => Number::S24,
        (PCM, 4) => Number::S32,
        (FLOAT, 4) => Number::F32,
        (FLOAT, 8) => Number::F64,
        _ => {
            let what = format!("holds {bits}-bit samples in WAV coding {coding}");
            return Err(format!("{what}: save it as PCM of 8 to 32 bits, or as floats").into());
        }
    };
    facts.format = Some(SampleFormat::new(number, channels == 1));
    facts.sample_rate_hz = (rate_hz > 0).then_some(rate_hz as f64);
    Ok(())
}

/// The auxi chunk is SpectraVue's structure (two Windows `SYSTEMTIME`s, then the centre), or XML
/// from SDR Console.
fn read_auxi(body: &[u8], facts: &mut Facts) {
    let xml = text::decode(body);
    let center_hz = if xml.starts_with('<') {
        let value = xml.split_once("RadioCenterFreq=\"").and_then(|(_, rest)| rest.split_once('"'));
        value.and_then(|(digits, _)| digits.parse().ok())
    } else {
        facts.start_time = system_time(body);
        facts.center_wraps = true;
        // A recorder that cannot fit the centre in 32 bits may write the most that does fit.
        field(body, 32, 4).filter(|hz| !matches!(hz, 0x7fff_ffff | 0x8000_0000 | 0xffff_ffff))
    };
    facts.center_hz = center_hz.filter(|&hz| hz > 0).map(|hz| hz as f64);
}

fn system_time(body: &[u8]) -> Option<Timestamp> {
    let part = |index: usize| i8::try_from(field(body, 2 * index, 2)?).ok();
    let year = i16::try_from(field(body, 0, 2)?).ok()?;
    let time = DateTime::new(year, part(1)?, part(3)?, part(4)?, part(5)?, part(6)?, 0).ok()?;
    TimeZone::UTC.to_timestamp(time).ok()
}
