//! The front end against its model.

use crate::bench::{Bench, circuit_test};
use holescan_rtl::Params;
use holescan_rtl::bus::READ_CLOCKS;
use holescan_rtl::frontend::Frontend;
use holescan_rtl::registers::frontend::{self as map, Wiring, extremes, inject_status, source};
use holescan_testbench::Sample;
use holescan_testbench::frontend::{self as model, from_word};
use rand::prelude::*;
use rust_hdl::prelude::*;

const CAPTURE_SAMPLES: usize = 16;

/// The circuit and the model, given the same register accesses.
struct Pair {
    bench: Bench<Frontend>,
    model: model::Frontend,
    bits: u32,
    clock: usize,
    /// What has left the circuit, and in which clock.
    output: Vec<(usize, Sample)>,
}

impl Pair {
    fn new(bits: u32, clocks_per_sample: u32, adc_real: bool) -> Self {
        let params = Params::new(64, bits).unwrap();
        let params = params.with_clocks_per_sample(clocks_per_sample).unwrap();
        let mut bench = Bench::new(Frontend::new(&params, CAPTURE_SAMPLES), |b| &mut b.clock);
        bench.adc_real.next = adc_real;
        let model = model::Frontend::new(&params, CAPTURE_SAMPLES, adc_real);
        Self { bench, model, bits, clock: 0, output: Vec::new() }
    }

    fn run(&mut self, clocks: usize) {
        for _ in 0..clocks {
            self.bench.tick();
            self.clock += 1;
            if self.bench.sample_valid.val() {
                let word = self.bench.sample_q.val().to_u32() << 16;
                let word = word | self.bench.sample_i.val().to_u32();
                self.output.push((self.clock, from_word(word, self.bits)));
            }
            let bench = &mut *self.bench;
            (bench.write.next, bench.restart.next, bench.run_start.next) = (false, false, false);
        }
    }

    fn write(&mut self, address: u32, word: u32) {
        self.model.write(address, word);
        self.bench.address.next = address.to_bits();
        self.bench.write_data.next = word.to_bits();
        self.bench.write.next = true;
        self.run(3);
    }

    fn read(&mut self, address: u32) -> u32 {
        self.bench.address.next = address.to_bits();
        self.run(READ_CLOCKS - 1);
        self.bench.read_data.val().to_u32()
    }

    fn restart(&mut self) {
        self.model.restart();
        self.bench.restart.next = true;
        self.output.clear();
        self.run(Frontend::RESTART_CLOCKS);
    }

    fn take_output(&mut self) -> Vec<Sample> {
        self.output.drain(..).map(|(_, sample)| sample).collect()
    }

    fn assert_registers_agree(&mut self) {
        let capture = map::CAPTURE.address;
        for address in (0x1f..0x41).chain(capture - 1..capture + 2 * CAPTURE_SAMPLES as u32) {
            assert_eq!(self.read(address), self.model.read(address), "at {address:#x}");
        }
    }

    /// Offers random and extreme codes, with idle clocks. Returns the model's output.
    fn offer(&mut self, rng: &mut StdRng, count: usize) -> Vec<Sample> {
        let sign = 1 << (self.bits - 1);
        let mut expected = Vec::new();
        while expected.len() < count {
            let [i, q] = [(); 2].map(|()| match rng.random_range(0..8) {
                0 => *[0, u16::MAX, sign, sign - 1].choose(rng).unwrap(),
                _ => rng.random(),
            });
            (self.bench.adc_i.next, self.bench.adc_q.next) = (i.to_bits(), q.to_bits());
            self.bench.adc_valid.next = rng.random_bool(0.7);
            if self.bench.adc_valid.next {
                expected.push(from_word(u32::from(q) << 16 | u32::from(i), self.bits));
            }
            self.run(1);
        }
        self.bench.adc_valid.next = false;
        self.run(Frontend::LATENCY - 1);
        self.model.convert(&mut expected);
        expected
    }
}

fn every_wiring((bits, adc_real): (u32, bool)) -> Bench<Frontend> {
    let (mut pair, mut rng) = (Pair::new(bits, 1, adc_real), StdRng::seed_from_u64(2));
    for word in 0..128 {
        pair.write(map::WIRING.address, word | rng.random::<u32>() << 7);
        let expected = pair.offer(&mut rng, 6);
        assert_eq!(pair.take_output(), expected, "wiring {word:#x}");
        assert_eq!(pair.bench.capture_edge.val(), Wiring::from_word(word).falling_edge);
        assert_eq!(pair.bench.real_input.val(), pair.model.real_input());
    }
    assert_ne!(pair.read(map::EXTREMES.address), 0);
    pair.assert_registers_agree();
    pair.bench
}
circuit_test!(
    every_wiring_equals_the_model,
    Vec::from([(12, false), (16, false), (12, true)].map(every_wiring))
);

circuit_test!(a_restart_swallows_samples_and_captures_the_next, {
    let (mut pair, mut rng) = (Pair::new(12, 1, false), StdRng::seed_from_u64(3));
    pair.offer(&mut rng, 30);
    pair.bench.adc_valid.next = true;
    pair.run(5);
    pair.restart();
    let expected = pair.offer(&mut rng, 9);
    assert_eq!(pair.take_output(), expected);
    assert_eq!(pair.read(map::CAPTURED.address), 9);
    pair.bench.run_start.next = true;
    pair.run(1);
    pair.model.start_run();
    pair.offer(&mut rng, 20);
    pair.assert_registers_agree();
    pair.bench
});

circuit_test!(over_range_counts_only_flagged_samples, {
    let mut pair = Pair::new(12, 1, false);
    pair.bench.adc_over_range.next = true;
    pair.offer(&mut StdRng::seed_from_u64(4), 21);
    assert_eq!(extremes::OVER_RANGE.get(pair.read(map::EXTREMES.address)), 21);
    pair.bench
});

#[test]
fn the_counts_stop_and_do_not_wrap() {
    let mut pair = Pair::new(12, 1, false);
    (pair.bench.adc_valid.next, pair.bench.adc_over_range.next) = (true, true);
    pair.bench.adc_i.next = 0x7ff.into();
    pair.run(map::EXTREMES_LIMIT as usize + 10);
    let word = pair.read(map::EXTREMES.address);
    assert_eq!(extremes::OVER_RANGE.get(word), map::EXTREMES_LIMIT);
    assert_eq!(extremes::CLIPPED.get(word), map::EXTREMES_LIMIT);
}

fn pattern((bits, spacing): (u32, u32)) -> Bench<Frontend> {
    let mut pair = Pair::new(bits, spacing, true);
    pair.bench.adc_valid.next = true;
    pair.write(map::SOURCE.address, source::PATTERN.mask());
    assert!(!pair.bench.external.val());
    for _ in 0..2 {
        pair.restart();
        pair.run(100 * spacing as usize + Frontend::LATENCY - 1);
        assert!(pair.output.windows(2).all(|two| two[1].0 - two[0].0 == spacing as usize));
        let mut expected = [Sample::default(); 100];
        assert_eq!(pair.model.generate(&mut expected), 100);
        assert_eq!(pair.take_output(), expected);
    }
    pair.bench
}
circuit_test!(the_pattern_runs_at_full_rate, Vec::from([(16, 1), (12, 5)].map(pattern)));

circuit_test!(injected_samples_are_spaced_or_reported_lost, {
    let (mut pair, mut rng) = (Pair::new(12, 20, false), StdRng::seed_from_u64(5));
    pair.write(map::INJECT.address, 1);
    pair.write(map::SOURCE.address, source::INJECTION.mask());
    pair.restart();
    for k in 0..24 {
        pair.write(map::INJECT.at(k % 16), rng.random());
        while inject_status::WAIT.is_set(pair.read(map::INJECT_STATUS.address)) {}
    }
    pair.run(Frontend::LATENCY);
    assert!(pair.output.windows(2).all(|two| two[1].0 - two[0].0 >= 20));
    let mut expected = [Sample::default(); 30];
    assert_eq!(pair.model.generate(&mut expected), 24);
    assert_eq!(pair.take_output(), expected[..24]);
    pair.assert_registers_agree();

    (0..3).for_each(|k| pair.write(map::INJECT.at(k), 0));
    assert!(inject_status::LOST.is_set(pair.read(map::INJECT_STATUS.address)));
    pair.restart();
    assert_eq!(pair.read(map::INJECT_STATUS.address), 0);
    pair.bench
});

circuit_test!(the_built_wiring_holds_at_power_up, {
    let mut wiring = Wiring::default();
    wiring.offset_binary = true;
    let mut pair = Pair::new(12, 1, false);
    let circuit = Frontend::new(&Params::new(64, 12).unwrap(), 0).with_wiring(wiring);
    pair.bench = Bench::new(circuit, |b| &mut b.clock);
    pair.model.write(map::WIRING.address, wiring.word());
    let expected = pair.offer(&mut StdRng::seed_from_u64(6), 10);
    assert_eq!(pair.take_output(), expected);
    pair.write(map::WIRING.address, 0);
    assert_eq!(pair.read(map::WIRING.address), 0);
    assert_eq!(pair.read(map::BUILT_WIRING.address), wiring.word());
    assert_eq!(pair.read(map::CAPTURE_SIZE.address), 0);
    pair.bench
});
