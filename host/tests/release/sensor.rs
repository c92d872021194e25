//! The register map and the serial protocol.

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
    let straps = Straps { sample_rate_hz: 1_000_000, real: false };
    let source = Box::new(MemorySource::new(Vec::new()));
    let mut board = Bridge::new(Model::new(Params::new(64, 16).unwrap(), source, straps));
    let mut lines = without_comments(include_str!("session.txt")).peekable();
    while let Some(request) = lines.next() {
        let reply = lines.next_if(|line| line.starts_with('<')).map_or(Vec::new(), bytes);
        assert_eq!(board.receive(&bytes(request)).unwrap(), reply, "{request}");
    }
}

fn bytes(line: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&line[at..at + 2], 16).unwrap();
    (2..line.len()).step_by(2).map(byte).collect()
}
