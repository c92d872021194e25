//! Packets of the serial protocol, in software.

use super::protocol::{CRC, CRC_BYTES, ESCAPE, ESCAPE_MASK, FLAG, HEADER_BYTES, is_reserved, op};

static CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&CRC);

/// A request or a reply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet {
    /// One of the values in [`header`](super::protocol::header).
    pub header: u8,
    /// The sequence number.
    pub number: u8,
    /// Operations, or the words that they read.
    pub body: Vec<u8>,
}

impl Packet {
    /// A packet of these parts.
    pub fn new(header: u8, number: u8, body: Vec<u8>) -> Self {
        Self { header, number, body }
    }

    /// The bytes on the line.
    pub fn encode(&self) -> Vec<u8> {
        let mut plain = [&[self.header, self.number], &self.body[..]].concat();
        plain.extend(CHECKSUM.checksum(&plain).to_le_bytes());
        let mut line = vec![FLAG];
        for byte in plain {
            if is_reserved(byte) {
                line.extend([ESCAPE, byte ^ ESCAPE_MASK]);
            } else {
                line.push(byte);
            }
        }
        line.push(FLAG);
        line
    }
}

/// The bytes that begin an operation of some `kind` on 1 to 32 words or steps of patience.
pub fn operation(kind: u32, address: u32, count: usize) -> [u8; op::BYTES] {
    let number = op::KIND.put(kind) | op::MORE.put(count as u32 - 1) | op::ADDRESS.put(address);
    let [bytes @ .., _] = number.to_le_bytes();
    bytes
}

/// Finds intact packets in a stream of bytes, and passes over everything else.
#[derive(Clone, Debug)]
pub struct Decoder {
    longest: usize,
    plain: Vec<u8>,
    escaped: bool,
}

impl Decoder {
    /// A decoder for packets of at most `longest` bytes, unescaped, with header and checksum.
    pub fn new(longest: usize) -> Self {
        Self { longest, plain: Vec::new(), escaped: false }
    }

    /// Takes the next byte, and gives the packet that it completes.
    pub fn push(&mut self, byte: u8) -> Option<Packet> {
        let escaped = std::mem::replace(&mut self.escaped, byte == ESCAPE);
        if byte == FLAG {
            let plain = std::mem::take(&mut self.plain);
            let (covered, sum) = plain.split_last_chunk::<CRC_BYTES>()?;
            let (&[header, number], body) = covered.split_first_chunk::<HEADER_BYTES>()?;
            let intact = CHECKSUM.checksum(covered) == u32::from_le_bytes(*sum);
            return (intact && plain.len() <= self.longest)
                .then(|| Packet::new(header, number, body.to_vec()));
        }
        if byte != ESCAPE && self.plain.len() <= self.longest {
            self.plain.push(if escaped { byte ^ ESCAPE_MASK } else { byte });
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(line: &[u8], longest: usize) -> Vec<Packet> {
        let mut decoder = Decoder::new(longest);
        line.iter().filter_map(|&byte| decoder.push(byte)).collect()
    }

    #[test]
    fn every_byte_value_survives_after_rubbish() {
        let packet = Packet::new(1, FLAG, (0..=255).collect());
        let line = [&[3, FLAG, 9, ESCAPE], &packet.encode()[..]].concat();
        assert_eq!(decode(&line, 262), [packet]);
        assert_eq!(decode(&line, 261), []);
    }

    #[test]
    fn no_flipped_bit_gets_through() {
        let line = Packet::new(1, 2, vec![FLAG, 0, ESCAPE, 255]).encode();
        for bit in 0..line.len() * 8 {
            let mut damaged = line.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(decode(&damaged, 100), [], "bit {bit}");
        }
    }
}
