//! The numbers of the serial protocol, shared by the bridge and the host. `docs/protocol.md`
//! explains it.
//!
//! A packet is a header byte, a sequence number, a body and a CRC-32, escaped and set between two
//! [`FLAG`]s. A request's body is a list of operations; a reply's is the words that they read.

use crate::bus::ADDRESS_BITS;
use crate::registers::Field;
use std::time::Duration;

/// The version in the low bits of every header.
pub const VERSION: u8 = 1;

/// The baud rate unless another is chosen. It divides every supported board's oscillator.
pub const DEFAULT_BAUD: u32 = 1_000_000;

/// Begins and ends a packet.
pub const FLAG: u8 = 0x7e;
/// The next byte stands for itself XOR [`ESCAPE_MASK`].
pub const ESCAPE: u8 = 0x7d;
/// See [`ESCAPE`].
pub const ESCAPE_MASK: u8 = 0x20;
/// Sent at any point by a device that is slow but at work. It is no part of a packet.
pub const FILL: u8 = 0x7f;

/// Whether a byte must be escaped inside a packet: 0x7C to 0x7F.
pub(crate) const fn is_reserved(byte: u8) -> bool {
    byte >> 2 == FLAG >> 2
}

/// The checksum, as in Ethernet and zlib. It is sent low byte first.
pub const CRC: crc::Algorithm<u32> = crc::CRC_32_ISO_HDLC;

/// Bytes before a packet's body.
pub const HEADER_BYTES: usize = 2;
/// Bytes after a packet's body.
pub const CRC_BYTES: usize = 4;
/// The longest request, unescaped, with its header and checksum.
pub const MAX_REQUEST_BYTES: usize = 511;

/// Values and bits of a packet's first byte.
pub mod header {
    use super::VERSION;

    /// The bits that hold the version.
    pub const VERSION_MASK: u8 = 0x3f;
    /// A request that begins a session at its sequence number. Its writes are skipped.
    pub const OPEN: u8 = 0x40 | VERSION;
    /// A request within a session.
    pub const RUN: u8 = VERSION;
    /// The bit that marks a reply.
    pub const REPLY: u8 = 0x80;
    /// The reply to a request that was carried out.
    pub const DONE: u8 = REPLY | VERSION;
    /// The reply to a request that is out of sequence, outside a session or of another version.
    pub const REFUSED: u8 = DONE | 0x40;
}

/// Fields of the little-endian number that begins an operation.
pub mod op {
    use super::{ADDRESS_BITS, Field};

    /// The number's length.
    pub const BYTES: usize = 3;

    /// The first word address.
    pub const ADDRESS: Field =
        Field { name: "ADDRESS", offset: 0, width: ADDRESS_BITS as u32, description: "" };
    /// One less than the words to move, or than the steps of patience.
    pub const MORE: Field =
        Field { name: "MORE", offset: ADDRESS.width, width: 5, description: "" };
    /// [`READ`], [`WRITE`] or [`AWAIT`]. Any other value ends the request.
    pub const KIND: Field =
        Field { name: "KIND", offset: MORE.offset + MORE.width, width: 2, description: "" };

    /// Adds consecutive registers to the reply.
    pub const READ: u32 = 0;
    /// Writes the words that follow to consecutive registers.
    pub const WRITE: u32 = 1;
    /// Polls a register until it has no bit of the mask that follows, or patience runs out.
    pub const AWAIT: u32 = 2;
}

/// One step of an await's patience.
pub const PATIENCE_STEP: Duration = Duration::from_millis(16);
