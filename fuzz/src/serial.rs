//! The serial protocol, at the host's end and at the model's.

use holescan::link::{DEFAULT_BAUD, Link, Op, Serial};
use holescan_rtl::link::packet::Packet;
use holescan_testbench::Bus;
use holescan_testbench::link::{Bridge, Wire};
use std::io;
use std::time::Duration;

/// Takes pieces of the input, each after a byte that gives its length and whether it is to be
/// framed. No fuzzer finds a CRC by itself.
pub(crate) fn frames(mut bytes: &[u8]) {
    let mut pieces = Vec::new();
    while let [lead, rest @ ..] = bytes {
        let piece;
        (piece, bytes) = rest.split_at(rest.len().min(usize::from(lead >> 1)));
        pieces.push(match piece {
            [header, number, body @ ..] if lead & 1 == 1 => {
                Packet::new(*header, *number, body.to_vec()).encode()
            }
            _ => piece.to_vec(),
        });
    }
    let mut bridge = Bridge::new(Zeros);
    pieces.iter().for_each(|piece| drop(bridge.receive(piece)));
    let wire = Scripted { pieces: pieces.into_iter(), now: Duration::ZERO };
    if let Ok(mut link) = Serial::open(wire, "the wire", DEFAULT_BAUD) {
        for count in 0..4 {
            assert!(
                link.transact(&[Op::Read { address: 0, count }])
                    .ok()
                    .is_none_or(|words| words.len() == count)
            );
        }
    }
}

struct Zeros;

impl Bus for Zeros {
    fn read(&mut self, _: u32) -> io::Result<u32> {
        Ok(0)
    }

    fn write(&mut self, _: u32, _: u32) -> io::Result<()> {
        Ok(())
    }
}

/// A line that gives its pieces a millisecond apart, and is then silent. Its time is not real.
struct Scripted {
    pieces: std::vec::IntoIter<Vec<u8>>,
    now: Duration,
}

impl Wire for Scripted {
    fn send(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        let piece = self.pieces.next();
        self.now += piece.as_ref().map_or(patience, |_| Duration::from_millis(1));
        Ok(piece.unwrap_or_default())
    }

    fn now(&self) -> Duration {
        self.now
    }
}
