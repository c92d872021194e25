//! The UART bridge, from its pins to the bus.

use crate::bench::{Bench, circuit_test};
use crate::register_file::Registers;
use holescan_rtl::link::packet::{Decoder, Packet, operation};
use holescan_rtl::link::protocol::{ESCAPE, FLAG, MAX_REQUEST_BYTES, PATIENCE_STEP, header, op};
use holescan_rtl::link::{UartBridge, UartTiming};
use holescan_testbench::Bus;
use holescan_testbench::link::{Bridge, Uart};
use rand::prelude::*;

/// Four clocks a bit, and 64 a step of patience.
const FAST: (u32, u32) = (4000, 1000);

struct Rig {
    bench: Bench<UartBridge>,
    uart: Uart,
    registers: Registers,
    clocks: u64,
}

impl Rig {
    fn new((clock_hz, baud): (u32, u32), host_baud: u32) -> Self {
        let bridge = UartBridge::new(UartTiming::new(clock_hz, baud).unwrap());
        let mut bench = Bench::new(bridge, |b| &mut b.clock);
        bench.rx.next = true;
        bench.tick();
        let uart = Uart::new(UartTiming::new(clock_hz, host_baud).unwrap());
        Self { bench, uart, registers: Registers::default(), clocks: 0 }
    }

    fn opened() -> Self {
        let mut rig = Self::new(FAST, FAST.1);
        assert_eq!(rig.ask(header::OPEN, 0, &[]), done(0, &[]));
        rig
    }

    fn tick(&mut self) {
        self.bench.rx.next = self.uart.clock(self.bench.tx.val());
        self.registers.serve(&mut self.bench.bus);
        self.bench.tick();
        self.clocks += 1;
    }

    /// Runs until everything is still, and gives what the bridge has sent.
    fn settle(&mut self) -> Vec<u8> {
        let (mut still, limit) = (0, self.clocks + 200_000);
        while still < 12 {
            self.tick();
            still = if self.uart.is_idle() && !self.bench.active.val() { still + 1 } else { 0 };
            assert!(self.clocks < limit, "the bridge is wedged");
        }
        self.uart.take_received()
    }

    fn ask(&mut self, header: u8, number: u8, body: &[u8]) -> Vec<Packet> {
        self.uart.send(&Packet::new(header, number, body.to_vec()).encode());
        let mut decoder = Decoder::new(4096);
        self.settle().into_iter().filter_map(|byte| decoder.push(byte)).collect()
    }
}

fn done(number: u8, words: &[u32]) -> Vec<Packet> {
    vec![Packet::new(header::DONE, number, words.iter().flat_map(|w| w.to_le_bytes()).collect())]
}

fn with_words(kind: u32, address: u32, count: usize, words: &[u32]) -> Vec<u8> {
    let words = words.iter().flat_map(|word| word.to_le_bytes());
    operation(kind, address, count).into_iter().chain(words).collect()
}

fn write_and_read(address: u32, words: &[u32]) -> Vec<u8> {
    let write = with_words(op::WRITE, address, words.len(), words);
    [&write[..], &operation(op::READ, address, words.len())].concat()
}

fn round_trip((timing, host_baud): ((u32, u32), u32)) -> Bench<UartBridge> {
    let mut rig = Rig::new(timing, host_baud);
    let word = [0x7e00_ff55];
    assert_eq!(rig.ask(header::OPEN, 9, &[]), done(9, &[]));
    assert_eq!(rig.ask(header::RUN, 10, &write_and_read(0x1_ffff, &word)), done(10, &word));
    rig.bench
}
circuit_test!(uart_takes_fractional_ratios_and_a_host_2_percent_off, {
    let (odd, shortest) = ((62_500_000, 3_000_000), (8_300_000, 1_000_000));
    let cases = [(odd, 2_940_000), (odd, 3_060_000), (shortest, 980_000), (shortest, 1_020_000)];
    let whole = [5, 6, 7].map(|ratio| ((ratio * 9600, 9600), 9600));
    cases.into_iter().chain(whole).map(round_trip).collect::<Vec<_>>()
});

circuit_test!(uart_writes_once_and_only_in_sequence, {
    let mut rig = Rig::new(FAST, FAST.1);
    let refused = |number| vec![Packet::new(header::REFUSED, number, Vec::new())];
    let (first, second) = (write_and_read(5, &[11, 12]), write_and_read(5, &[13]));
    assert_eq!(rig.ask(header::RUN, 1, &first), refused(1), "after a reset");
    assert_eq!(rig.ask(header::OPEN, 255, &[]), done(255, &[]));
    assert_eq!(rig.ask(header::RUN, 0, &first), done(0, &[11, 12]));
    assert_eq!(rig.ask(header::RUN, 0, &first), done(0, &[11, 12]), "a retry");
    assert_eq!(rig.ask(header::RUN, 1, &second), done(1, &[13]));
    assert_eq!(rig.ask(header::RUN, 0, &first), refused(0), "a stale request");
    assert_eq!(rig.ask(header::RUN + 1, 2, &first), refused(2), "another version");
    assert_eq!(rig.ask(header::DONE, 2, &first), [], "an echo");
    assert_eq!(rig.registers.writes, [(5, 11), (6, 12), (5, 13)]);
    rig.bench
});

circuit_test!(uart_await_ends_when_met_out_of_patience_or_interrupted, {
    let mut rig = Rig::opened();
    let step_clocks = (PATIENCE_STEP * FAST.0).as_secs();
    rig.registers.write(3, 0x8000_0001).unwrap();
    let mut clocks_for = |number, mask, steps, midway: &dyn Fn(&mut Rig)| {
        let body = with_words(op::AWAIT, 3, steps, &[mask]);
        rig.uart.send(&Packet::new(header::RUN, number, body).encode());
        let accesses = rig.registers.accesses;
        while rig.registers.accesses == accesses {
            rig.tick();
        }
        let start = rig.clocks;
        midway(&mut rig);
        assert_eq!(rig.settle(), done(number, &[])[0].encode());
        rig.clocks - start
    };
    let at_once = clocks_for(1, 2, 32, &|_| ());
    let steps = |clocks: u64| (clocks as f64 - at_once as f64) / step_clocks as f64;
    assert!((9.0..12.0).contains(&steps(clocks_for(2, 1 << 31, 10, &|_| ()))));
    assert!(steps(clocks_for(3, 1, 32, &|rig| rig.uart.send(&[FLAG]))) < 2.0);
    let clear_later = |rig: &mut Rig| {
        (0..5 * step_clocks).for_each(|_| rig.tick());
        rig.registers.write(3, 0).unwrap();
    };
    assert!((4.0..6.0).contains(&steps(clocks_for(4, 1, 32, &clear_later))));
    rig.bench
});

circuit_test!(uart_takes_the_longest_request_and_no_longer, {
    let mut rig = Rig::opened();
    let mut body = with_words(op::WRITE, 0, 30, &[7; 30]).repeat(4);
    body.extend([with_words(op::WRITE, 0, 1, &[8]), operation(op::READ, 0, 1).repeat(2)].concat());
    assert_eq!(body.len() + 6, MAX_REQUEST_BYTES);
    assert_eq!(rig.ask(header::RUN, 1, &[&body[..], &[0]].concat()), []);
    assert_eq!(rig.ask(header::RUN, 1, &body), done(1, &[8, 8]));
    rig.bench
});

/// A request that is often well formed, and otherwise wrong in any of its layers.
fn doubtful_request(rng: &mut StdRng, number: u8) -> Vec<u8> {
    let mut body = Vec::new();
    for _ in 0..rng.random_range(0..4) {
        let (kind, count) = (*[0, 0, 1, 1, 1, 2, 3].choose(rng).unwrap(), rng.random_range(1..4));
        body.extend(operation(kind, rng.random_range(0..8_u32).wrapping_sub(3), count));
        let words = [0, count, 1, 0][kind as usize];
        body.extend((0..4 * words).map(|_| rng.random_range(0x78..0x84_u8)));
    }
    if rng.random_bool(0.2) {
        body.truncate(rng.random_range(0..=body.len()));
    }
    let headers = [header::RUN, header::RUN, header::RUN, header::RUN, header::OPEN, rng.random()];
    let mut line = Packet::new(*headers.choose(rng).unwrap(), number, body).encode();
    let at = rng.random_range(0..line.len());
    match rng.random_range(0..14) {
        0 => line[at] ^= 1 << rng.random_range(0..8),
        1 => drop(line.remove(at)),
        2 => line.insert(at, *[line[at], FLAG, ESCAPE].choose(rng).unwrap()),
        3 => line.truncate(at),
        4 => rng.fill(&mut line[..]),
        _ => {}
    }
    line
}

circuit_test!(uart_equals_its_model_on_damaged_requests, {
    let (mut rig, mut rng) = (Rig::new(FAST, FAST.1), StdRng::seed_from_u64(6));
    let (mut model, mut decoder) = (Bridge::new(Registers::default()), Decoder::new(4096));
    let mut last = 0_u8;
    for _ in 0..200 {
        let number = last.wrapping_add(*[1, 1, 1, 1, 0, 2, 255].choose(&mut rng).unwrap());
        // The model is never deaf, so the circuit gets time to answer after every flag.
        for piece in doubtful_request(&mut rng, number).split_inclusive(|&byte| byte == FLAG) {
            rig.uart.send(piece);
            let answer = rig.settle();
            assert_eq!(answer, model.receive(piece).unwrap());
            let replies = answer.into_iter().filter_map(|byte| decoder.push(byte));
            last = replies.filter(|r| r.header == header::DONE).last().map_or(last, |r| r.number);
        }
    }
    assert_eq!(rig.registers.writes, model.bus().writes);
    assert!(rig.registers.writes.len() > 20, "too few requests got through to mean anything");
    rig.bench
});

circuit_test!(uart_is_never_wedged_by_noise, {
    let (mut rig, mut rng) = (Rig::opened(), StdRng::seed_from_u64(7));
    for round in 0..4 {
        // Rubbish that overflows the buffer, then a pin that flaps with no regard for bits.
        let length = if round == 0 { MAX_REQUEST_BYTES + 30 } else { 30 };
        let highest = if round == 0 { FLAG - 2 } else { u8::MAX };
        rig.uart.send(&(0..length).map(|_| rng.random_range(0..=highest)).collect::<Vec<_>>());
        rig.settle();
        for _ in 0..600 {
            rig.bench.rx.next ^= rng.random_bool(0.5 / f64::from(1 << (2 * round)));
            rig.bench.tick();
        }
        (0..50).for_each(|_| rig.tick());
        let (number, word) = (round + 1, rig.registers.word(77));
        assert_eq!(
            rig.ask(header::RUN, number, &operation(op::READ, 77, 1)),
            done(number, &[word])
        );
    }
    assert_eq!(rig.registers.writes, []);
    rig.bench
});
