//! The leaves, in every family. Replaying them holds each family's Verilog, vendor cells included,
//! to the one Rust update.

use crate::bench::{Bench, circuit_test};
use holescan_rtl::Family;
use holescan_rtl::channelizer::leaf::{Buffer, Multiplier, Register, Rom};
use holescan_rtl::channelizer::{Complex, Word, Words};
use rand::prelude::*;
use rust_hdl::prelude::*;

/// Depths for inferred memory and for each width of an ECP5's block RAM.
const DEPTHS: [usize; 7] = [16, 32, 1024, 2048, 4096, 8192, 16_384];

fn memories() -> impl Iterator<Item = (usize, Family)> {
    DEPTHS.map(|depth| (depth, Family::Ecp5)).into_iter().chain([(64, Family::Generic)])
}

/// Addresses that use every bit, few enough that reads often meet earlier writes.
fn addresses(rng: &mut StdRng) -> Vec<u16> {
    (0..16).map(|bit| 1 << bit).chain([0, u16::MAX]).chain(rng.random::<[u16; 14]>()).collect()
}

circuit_test!(register_holds_its_low_bits, {
    let mut bench = Bench::new(Register::<Complex>::new(13), |b| &mut b.clock);
    let (mut rng, mut held) = (StdRng::seed_from_u64(1), [0; 2]);
    for _ in 0..100 {
        let (numbers, enable, zero) =
            (rng.random::<[i32; 2]>(), rng.random(), rng.random_bool(0.2));
        bench.d.next = Complex::from_fn(|index| numbers[index]);
        (bench.enable.next, bench.zero.next) = (enable, zero);
        bench.tick();
        if enable || zero {
            held = numbers.map(|number| if zero { 0 } else { (number & 4095) - (number & 4096) });
        }
        assert_eq!(bench.q.val(), Complex::from_fn(|index| held[index]));
    }
    bench
});

fn multiplier(bits: [u32; 2], family: Family) -> Bench<Multiplier> {
    let mut bench = Bench::new(Multiplier::new(bits, 25, family), |b| &mut b.clock);
    let mut rng = StdRng::seed_from_u64(2);
    let mut products = vec![0; Multiplier::LATENCY - 1];
    for clock in 0..200 {
        let [a, b] = bits.map(|bits| {
            [i32::MIN, i32::MAX, -1, rng.random(), rng.random()].choose(&mut rng).unwrap()
                >> (32 - bits)
        });
        (bench.a.next, bench.b.next) = (Word::from_fn(|_| a), Word::from_fn(|_| b));
        bench.tick();
        products.push(i64::from(a) * i64::from(b));
        assert_eq!(bench.low.val().number(0), products[clock] as i32);
        assert_eq!(bench.high.val().number(0), (products[clock] >> 25) as i32);
    }
    bench
}
circuit_test!(multiplier_is_exact_however_it_is_cut, {
    let widths = [[12, 16], [17, 16], [19, 16], [16, 20], [21, 21], [24, 20], [28, 28]];
    let families = [Family::Generic, Family::Ecp5, Family::Ice40];
    Vec::from_iter(families.into_iter().flat_map(|f| widths.map(|bits| multiplier(bits, f))))
});

fn buffer((depth, family): (usize, Family)) -> Bench<Buffer<Complex>> {
    let bits = if depth > 2048 { 3 } else { 19 };
    let mut bench = Bench::new(Buffer::new(depth, bits, family), |b| &mut b.clock);
    let mut rng = StdRng::seed_from_u64(3);
    let (addresses, mut values) = (addresses(&mut rng), vec![Complex::default(); depth]);
    let mut reads = vec![Complex::default(); Buffer::<Complex>::LATENCY];
    for _ in 0..400 {
        let [to, from] = [(); 2].map(|_| *addresses.choose(&mut rng).unwrap());
        let (written, read) = (usize::from(to) % depth, usize::from(from) % depth);
        let value = Complex::from_fn(|_| rng.random());
        (bench.write_address.next, bench.read_address.next) = (to.to_bits(), from.to_bits());
        bench.write.next = written != read && rng.random();
        (bench.write_data.next, bench.read.next) = (value, rng.random());
        bench.tick();
        reads.extend(bench.read.next.then_some(values[read]));
        if bench.write.next {
            values[written] = value.narrowed(bits);
        }
        assert_eq!(bench.read_data.val(), reads[reads.len() - Buffer::<Complex>::LATENCY]);
    }
    bench
}
circuit_test!(buffer_returns_what_was_written, Vec::from_iter(memories().map(buffer)));

fn rom((depth, family): (usize, Family)) -> Bench<Rom<Complex>> {
    let (bits, mut rng) = (if depth > 2048 { 3 } else { 19 }, StdRng::seed_from_u64(4));
    let mut value = || Complex::from_fn(|_| rng.random()).narrowed(bits);
    let values: Vec<_> = (0..depth).map(|_| value()).collect();
    let mut bench = Bench::new(Rom::new(values.clone(), bits, family), |b| &mut b.clock);
    let mut reads = vec![Complex::default(); Rom::<Complex>::LATENCY - 1];
    for clock in 0..200 {
        let address: u16 = rng.random();
        bench.address.next = address.to_bits();
        bench.tick();
        reads.push(values[usize::from(address) % depth]);
        assert_eq!(bench.data.val(), reads[clock]);
    }
    bench
}
circuit_test!(rom_returns_its_table, Vec::from_iter(memories().map(rom)));
