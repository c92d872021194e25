//! Each stage alone.

use super::{idle, params, samples, with_idles};
use crate::bench::{Bench, circuit_test};
use holescan_rtl::channelizer::{Complex, Fft, Filter, Power, Reorder, Widths, Words};
use holescan_rtl::{POWER_BITS, Params, TAPS};
use holescan_testbench::channelizer as model;
use rand::prelude::*;

type Value = num_complex::Complex<i32>;

fn to_port(value: Value) -> Complex {
    Complex::from_fn(|index| [value.re, value.im][index])
}

fn from_port(port: Complex) -> Value {
    Value::new(port.number(0), port.number(1))
}

/// Streams values through a stage, with rubbish on its input in idle clocks.
macro_rules! stream {
    ($bench:ident, $values:expr, $latency:expr, $rng:ident) => {{
        let mut given = Vec::new();
        for value in with_idles($values, &mut $rng).into_iter().chain(idle($latency - 1)) {
            $bench.in_valid.next = value.is_some();
            $bench.in_value.next = value.map_or(Complex::from_fn(|_| $rng.random()), to_port);
            $bench.tick();
            given.extend($bench.out_valid.val().then(|| from_port($bench.out_value.val())));
        }
        given
    }};
}

fn filter(params: Params) -> Bench<Filter> {
    let (points, mut rng) = (params.points(), StdRng::seed_from_u64(1));
    let samples = samples(&params, 10, &mut rng);
    let mut expected = vec![Value::default(); samples.len() - (TAPS - 1) * points];
    for (frame, values) in expected.chunks_mut(points).enumerate() {
        model::Filter::new(&params).apply(&samples[frame * points..][..TAPS * points], values);
    }
    let mut bench = Bench::new(Filter::new(&params), |b| &mut b.clock);
    let values = samples.iter().map(|sample| Value::new(sample.i.into(), sample.q.into()));
    assert_eq!(stream!(bench, values, Filter::LATENCY, rng), expected);
    bench
}
circuit_test!(filter_equals_its_model, Vec::from([params(64, 12), params(128, 16)].map(filter)));

/// The input spans a sample's whole range, which is more than the filter ever gives.
fn fft(params: Params) -> Bench<Fft> {
    let (points, mut rng) = (params.points(), StdRng::seed_from_u64(2));
    let widen = |part: i16| i32::from(part) << Widths::FRACTION_BITS;
    let samples = samples(&params, 10, &mut rng);
    let values: Vec<_> = samples.iter().map(|s| Value::new(widen(s.i), widen(s.q))).collect();
    let mut expected = values.clone();
    expected.chunks_mut(points).for_each(|frame| model::Fft::new(&params).transform(frame));
    expected.truncate(values.len() - (points - 1));
    let mut bench = Bench::new(Fft::new(&params), |b| &mut b.clock);
    assert_eq!(stream!(bench, values, Fft::latency(&params), rng), expected);
    bench
}
circuit_test!(
    fft_equals_its_model,
    Vec::from([params(64, 16), params(128, 12), params(256, 12)].map(fft))
);

fn power(params: Params) -> Bench<Power> {
    let (widths, mut rng) = (Widths::new(&params), StdRng::seed_from_u64(3));
    let limit = 1 << (widths.bin_bits() - 2);
    let mut part = || rng.random_range(-limit..=limit) >> rng.random_range(0..widths.bin_bits());
    let mut bins: Vec<_> = (0..300).map(|_| Value::new(part(), part())).collect();
    bins[..2].copy_from_slice(&[Value::new(-limit, limit - 1), Value::new(0, -limit / 5 * 7)]);
    let mut bench = Bench::new(Power::new(&params), |b| &mut b.clock);
    for (clock, &bin) in bins.iter().enumerate() {
        bench.bin.next = to_port(bin);
        bench.tick();
        if let Some(earlier) = (clock + 1).checked_sub(Power::LATENCY) {
            let expected = model::power(bins[earlier], widths.power_shift());
            assert_eq!(bench.power.val().to_u64(), expected);
        }
    }
    bench
}
circuit_test!(
    power_equals_its_model,
    Vec::from([(64, 12), (1024, 12), (4096, 12), (65_536, 16)].map(|(n, b)| power(params(n, b))))
);

fn reorder(points: usize) -> Bench<Reorder> {
    let mut rng = StdRng::seed_from_u64(4);
    let powers: Vec<_> = (0..9 * points).map(|_| rng.random_range(0..1 << POWER_BITS)).collect();
    let mut bench = Bench::new(Reorder::new(&params(points, 12)), |b| &mut b.clock);
    let mut given = Vec::new();
    let drain = idle(points + Reorder::LATENCY);
    for power in with_idles(powers.iter().copied(), &mut rng).into_iter().chain(drain) {
        bench.in_valid.next = power.is_some();
        bench.in_power.next = power.unwrap_or(0_u64).into();
        bench.tick();
        given.extend(bench.out_valid.val().then(|| bench.out_power.val().to_u64()));
    }
    let sorted = |index| powers[index / points * points + model::position(index % points, points)];
    assert_eq!(given, (0..powers.len()).map(sorted).collect::<Vec<_>>());
    bench
}
circuit_test!(reorder_equals_its_model, Vec::from([64, 128].map(reorder)));
