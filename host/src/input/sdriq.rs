//! SDRangel's `.sdriq` files: a header of 32 bytes, then I and Q.

use super::facts::Facts;
use super::format::{Number, SampleFormat};
use crc::{CRC_32_ISO_HDLC, Crc};
use jiff::Timestamp;

/// The rate, the centre, the time, the bits in a number, a filler, and a CRC of all those.
pub(super) const HEADER_BYTES: u64 = 32;

/// Early versions counted seconds. This many is the year 5138, and as milliseconds 1973.
const LEAST_MILLISECONDS: i64 = 100_000_000_000;

/// What the header says, if `head` starts with one.
pub(super) fn facts(head: &[u8]) -> Option<Facts> {
    let word = |at: usize| Some(u32::from_le_bytes(*head.get(at..)?.first_chunk()?));
    let long = |at: usize| Some(i64::from_le_bytes(*head.get(at..)?.first_chunk()?));
    if word(28)? != Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(&head[..28]) {
        return None;
    }
    let number = match word(20)? {
        16 => Number::S16,
        24 => Number::Q23,
        _ => return None,
    };
    let start_time = match long(12)? {
        ..=0 => None,
        seconds @ ..LEAST_MILLISECONDS => Timestamp::from_second(seconds).ok(),
        milliseconds => Timestamp::from_millisecond(milliseconds).ok(),
    };
    Some(Facts {
        format: Some(SampleFormat::new(number, false)),
        sample_rate_hz: word(0).filter(|&hz| hz > 0).map(f64::from),
        center_hz: long(4).filter(|&hz| hz > 0).map(|hz| hz as f64),
        start_time,
        ..Facts::from("the SDRangel header")
    })
}
