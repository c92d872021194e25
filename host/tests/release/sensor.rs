//! The register map and the serial protocol.

use holescan_rtl::link::packet::{Decoder, Packet};
use holescan_rtl::registers::identity::geometry;
use holescan_rtl::{Params, registers};
use holescan_testbench::link::Bridge;
use holescan_testbench::{MemorySource, Model, Straps};

fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

#[test]
fn every_register_and_field_is_where_it_was() {
    let mut today = Vec::new();
    for registers::Register { name, address, words, access, fields, .. } in registers::all() {
        today.push(format!("{name} {address:#x} {words} {access:?}"));
        today.extend(fields.iter().map(|field| {
            format!("{name}.{} {}:{}", field.name, field.offset + field.width - 1, field.offset)
        }));
    }
    for line in without_comments(include_str!("registers.txt")) {
        assert!(today.iter().any(|known| known == line), "{line} has gone or changed");
    }
}

/// Other tests hold the RTL and the host to this model. Its energies must stay exact, or
/// `--verify` would fail a board that has a released bitstream.
#[test]
fn a_recorded_session_gets_the_same_replies() {
    let released = Params::new(64, 16).unwrap();
    assert_eq!(changed_replies(released), []);
    // With all that has been added since, only GEOMETRY differs, by the flags that say so.
    let changed = changed_replies(released.with_zoom(true).with_moments(true));
    let [(was, now)] = &changed[..] else { panic!("{changed:x?}") };
    let (was, now) = (packet(was), packet(now));
    assert_eq!((was.header, was.number, was.body.len()), (now.header, now.number, now.body.len()));
    let words = was.body.as_chunks().0.iter().zip(now.body.as_chunks().0);
    let flipped = words.map(|(&was, &now)| u32::from_le_bytes(was) ^ u32::from_le_bytes(now));
    let flags = geometry::ZOOM.mask() | geometry::MOMENTS.mask();
    assert_eq!(Vec::from_iter(flipped.filter(|&bits| bits != 0)), [flags]);
}

fn packet(bytes: &[u8]) -> Packet {
    let mut decoder = Decoder::new(bytes.len());
    bytes.iter().find_map(|&byte| decoder.push(byte)).unwrap()
}

/// Each recorded reply that a sensor does not give, and the one that it gives instead.
fn changed_replies(params: Params) -> Vec<(Vec<u8>, Vec<u8>)> {
    let straps = Straps { sample_rate_hz: 1_000_000, real: false };
    let mut board =
        Bridge::new(Model::new(params, Box::new(MemorySource::new(Vec::new())), straps));
    let (mut lines, mut replies) =
        (without_comments(include_str!("session.txt")).peekable(), Vec::new());
    while let Some(request) = lines.next() {
        let reply = lines.next_if(|line| line.starts_with('<')).map_or(Vec::new(), bytes);
        replies.push((reply, board.receive(&bytes(request)).unwrap()));
    }
    replies.retain(|(was, now)| was != now);
    replies
}

fn bytes(line: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&line[at..at + 2], 16).unwrap();
    (2..line.len()).step_by(2).map(byte).collect()
}
