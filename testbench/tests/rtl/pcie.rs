//! The BAR0 completer, from its streams to the bus. `tests/cocotb` checks it against an
//! independent root complex.

use crate::bench::{Bench, circuit_test};
use crate::register_file::{Registers, merge};
use holescan_rtl::link::PcieCompleter;
use holescan_testbench::Bus;
use rand::prelude::*;
use rust_hdl::prelude::*;

const COMPLETER_ID: u32 = 0x0100;

struct HardBlock {
    bench: Bench<PcieCompleter>,
    registers: Registers,
    rng: StdRng,
    bar0_hit: bool,
}

impl HardBlock {
    fn new() -> Self {
        let mut bench = Bench::new(PcieCompleter::default(), |b| &mut b.clock);
        bench.completer_id.next = COMPLETER_ID.to_bits();
        bench.tick();
        Self {
            bench,
            registers: Registers::default(),
            rng: StdRng::seed_from_u64(1),
            bar0_hit: true,
        }
    }

    /// Sends a TLP with gaps, takes what comes with stalls, and stops when all is still.
    fn send(&mut self, tlp: &[u32]) -> Vec<Vec<u32>> {
        self.send_for(tlp, usize::MAX)
    }

    fn send_for(&mut self, tlp: &[u32], clocks: usize) -> Vec<Vec<u32>> {
        let (mut beats, mut still) = (tlp.chunks(2).peekable(), 0);
        let (mut replies, mut reply) = (Vec::new(), Vec::new());
        for _ in 0..clocks {
            let PcieCompleter { rx, tx, bus, .. } = &mut *self.bench;
            let beat = beats.peek().copied().filter(|_| self.rng.random_bool(0.7));
            let word = |k| u64::from(*beat.and_then(|words| words.get(k)).unwrap_or(&u32::MAX));
            rx.tvalid.next = beat.is_some();
            rx.tdata.next = (word(0) | word(1) << 32).into();
            rx.tkeep.next =
                if beat.is_some_and(|words| words.len() == 1) { 15 } else { 255 }.into();
            rx.tlast.next = beats.len() == 1;
            rx.bar0_hit.next = self.bar0_hit;
            beats.next_if(|_| beat.is_some() && rx.tready.val());
            tx.tready.next = self.rng.random_bool(0.6);
            if tx.tvalid.val() && tx.tready.next {
                let data = tx.tdata.val().to_u64();
                reply.push(data as u32);
                reply.extend(tx.tkeep.val().all().then_some((data >> 32) as u32));
                replies.extend(tx.tlast.val().then(|| std::mem::take(&mut reply)));
            }
            let moving = rx.tvalid.next || tx.tvalid.val() || bus.request.val();
            still = if moving { 0 } else { still + 1 };
            self.registers.serve(bus);
            self.bench.tick();
            if still == 20 {
                break;
            }
        }
        replies
    }

    fn check_a_known_read(&mut self) {
        self.registers.write(4, 0x1122_3344).unwrap();
        let completion = [0x4a00_0001, 0x0100_0004, 0x0000_1b10, 0x4433_2211];
        assert_eq!(self.send(&[0x0000_0001, 0x0000_1b0f, 0xc000_0010]), [completion]);
    }
}

/// The header of a memory request for `length` bytes from `start`, after the first word's `flags`.
fn request(flags: u32, start: u32, length: u32) -> Vec<u32> {
    let end = start + length;
    let words = (end.div_ceil(4) - start / 4).max(1);
    let lanes = |word: u32| {
        (0..4).filter(|k| (start..end).contains(&(4 * word + k))).map(|k| 1 << k).sum::<u32>()
    };
    let last_lanes = if words > 1 { lanes(start / 4 + words - 1) } else { 0 };
    let mut header = vec![flags | (words % 1024), 0xbeef_a500 | last_lanes << 4 | lanes(start / 4)];
    header.extend((flags & 1 << 29 != 0).then_some(0x8765_4321));
    header.push(0xf780_0000 | start & !3);
    header
}

fn random_spans() -> impl Iterator<Item = (u32, u32, u32)> {
    let mut rng = StdRng::seed_from_u64(2);
    (0..60).map(move |_| {
        // A 64-bit address, a digest, a traffic class and attributes, or not.
        let flags = rng.random::<u32>() & 0x2074_b000;
        let longest = *[0, 4, 9, 300].choose(&mut rng).unwrap();
        let start = 4096 * rng.random_range(0..128) + rng.random_range(0..3700);
        (
            flags,
            if longest == 0 { start & !3 } else { start },
            rng.random_range(longest.min(1)..=longest),
        )
    })
}

fn digest(flags: u32) -> Option<u32> {
    (flags & 1 << 15 != 0).then_some(0xd19e_5700)
}

circuit_test!(pcie_reads_any_span, {
    let mut block = HardBlock::new();
    block.check_a_known_read();
    for (flags, start, length) in random_spans().chain([(0, 4096, 4096)]) {
        let (mut expected, mut at, end) = (Vec::new(), start, start + length.max(1));
        while at < end {
            let stop = end.min((at / 128 + 1) * 128);
            let words = at / 4..stop.div_ceil(4);
            let mut completion = vec![
                0x4a00_0000 | flags & 0x0074_3000 | words.len() as u32,
                COMPLETER_ID << 16 | ((end - at) % 4096),
                0xbeef_a500 | (at % 128),
            ];
            completion.extend(words.map(|word| block.registers.word(word).swap_bytes()));
            expected.push(completion);
            at = stop;
        }
        let mut tlp = request(flags, start, length);
        tlp.extend(digest(flags));
        assert_eq!(block.send(&tlp), expected, "{length} bytes from {start:#x}");
    }
    block.bench
});

circuit_test!(pcie_writes_only_the_enabled_bytes, {
    let mut block = HardBlock::new();
    for (flags, start, length) in random_spans() {
        let (mut tlp, mut expected) = (request(1 << 30 | flags, start, length), Vec::new());
        for address in start / 4..start / 4 + (tlp[0] & 1023) {
            let word: u32 = block.rng.random();
            let enabled = (0..4).filter(|k| (start..start + length).contains(&(4 * address + k)));
            let lanes = enabled.map(|k| 1 << k).sum();
            tlp.push(word.swap_bytes());
            expected.push((address, merge(block.registers.word(address), word, lanes)));
        }
        tlp.extend(digest(flags));
        assert!(block.send(&tlp).is_empty());
        assert_eq!(
            std::mem::take(&mut block.registers.writes),
            if length > 0 { expected } else { vec![] }
        );
    }
    block.bench
});

circuit_test!(pcie_refuses_or_drops_everything_else, {
    let mut block = HardBlock::new();
    let unsupported =
        |dw0: u32, bytes: u32, address: u32| vec![vec![dw0, 0x0100_2000 | bytes, 0x1b00 | address]];
    let tlp = |dw0| [dw0, 0x1b0e, 0x14, 0x5555_5555];
    for io_config_or_atomic in [0x0200_0001, 0x4200_0001, 0x0400_0001, 0x4500_0001, 0x4c00_0001] {
        assert_eq!(block.send(&tlp(io_config_or_atomic)), unsupported(0x0a00_0000, 4, 0));
    }
    assert_eq!(block.send(&tlp(0x0100_0001)[..3]), unsupported(0x0b00_0000, 3, 0x15), "locked");
    for poisoned_message_or_completion in [0x4000_4001, 0x3400_0000, 0x7400_0001, 0x4a00_0001] {
        assert!(block.send(&tlp(poisoned_message_or_completion)).is_empty());
    }
    for cut_short in 1..4 {
        assert!(block.send(&tlp(0x4000_0001)[..cut_short]).is_empty());
        assert!(block.send(&tlp(0x2000_0001)[..cut_short]).is_empty());
    }
    block.bar0_hit = false;
    assert!(block.send(&tlp(0x4000_0001)).is_empty());
    assert_eq!(block.send(&tlp(1)[..3]), unsupported(0x0a00_0000, 3, 0x15), "another BAR");
    assert_eq!(block.registers.accesses, 0);
    block.bar0_hit = true;
    block.check_a_known_read();
    block.bench
});

circuit_test!(pcie_survives_a_reset_at_any_moment, {
    let mut block = HardBlock::new();
    for clocks in 0..45 {
        block.send_for(&request(0, 0x100, 8), clocks);
        (block.bench.reset.next, block.bench.rx.tvalid.next) = (true, false);
        block.registers.serve(&mut block.bench.bus);
        block.bench.tick();
        block.bench.reset.next = false;
        block.check_a_known_read();
    }
    block.bench
});
