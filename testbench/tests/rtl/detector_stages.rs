//! Each stage of the detector against its model.

use crate::bench::{Bench, circuit_test};
use holescan_rtl::detector::{
    ChannelMap, Comparator, EnergyAccumulator, ExcessAccumulator, Level, Moments, Pass,
};
use holescan_rtl::registers::detector::{ENERGY_BITS, Verdict, scale};
use holescan_rtl::{Family, POWER_BITS, Params};
use holescan_testbench::detector as model;
use rand::prelude::*;
use rust_hdl::prelude::*;
use std::collections::VecDeque;

/// A value of any size up to `bits` bits, often at an end of the range or at its middle.
pub(crate) fn any_size(rng: &mut StdRng, bits: usize) -> u64 {
    let top = u64::MAX >> (64 - bits);
    match rng.random_range(0..12) {
        0 => 0,
        1 => top,
        2 => top / 2,
        3 => top / 2 + 1,
        4 => top - rng.random_range(0..=top.min(1000)),
        _ => rng.random_range(0..=top) >> rng.random_range(0..bits),
    }
}

/// Drives a pipeline with an input a clock, and checks each output `latency` clocks later.
fn check_pipeline<B: Block, T: PartialEq + std::fmt::Debug>(
    bench: &mut Bench<B>,
    latency: usize,
    inputs: usize,
    mut drive: impl FnMut(&mut B) -> T,
    observe: impl Fn(&B) -> T,
) {
    let mut expected = VecDeque::new();
    for _ in 0..inputs {
        expected.push_back(drive(bench));
        bench.tick();
        if expected.len() == latency {
            assert_eq!(Some(observe(bench)), expected.pop_front());
        }
    }
}

fn level(family: Family) -> Bench<Level> {
    let params = Params::new(64, 12).unwrap().with_family(family);
    let mut bench = Bench::new(Level::new(&params), |b| &mut b.clock);
    let mut rng = StdRng::seed_from_u64(1);
    for _ in 0..8 {
        let allowance = any_size(&mut rng, 15);
        bench.allowance.next = allowance.into();
        let drive = |b: &mut Level| {
            let (sum, word) = (any_size(&mut rng, POWER_BITS), any_size(&mut rng, 32) as u32);
            let word = if rng.random() { word } else { rng.random() };
            (b.sum.next, b.scale.next) = (sum.into(), word.to_bits());
            (model::step(sum, word, allowance as u32), scale::WEIGHT.is_set(word))
        };
        let observe = |b: &Level| (b.step.val().to_u32().cast_signed(), b.searched.val());
        check_pipeline(&mut bench, Level::latency(&params), 150, drive, observe);
    }
    bench
}
circuit_test!(level_equals_its_model, {
    Vec::from([Family::Generic, Family::Ecp5, Family::Ice40].map(level))
});

fn moments(family: Family) -> Bench<Moments> {
    let mut bench = Bench::new(Moments::new(family), |b| &mut b.clock);
    let mut rng = StdRng::seed_from_u64(5);
    let joined = |[low, high]: [u32; 2]| u64::from(high) << 32 | u64::from(low);
    let drive = |b: &mut Moments| {
        let (peak, squares) = (rng.random_range(0..4096), any_size(&mut rng, 48));
        let mut row = model::Moments { exponent: rng.random_range(0..15), peak, squares };
        let sum = any_size(&mut rng, POWER_BITS);
        (b.sum.next, b.words.next) = (sum.into(), joined(row.words()).into());
        row.add(sum);
        joined(row.words())
    };
    check_pipeline(&mut bench, Moments::latency(family), 800, drive, |b| {
        b.new_words.val().to_u64()
    });
    bench
}
circuit_test!(moments_equal_their_model, Vec::from([Family::Ecp5, Family::Ice40].map(moments)));

circuit_test!(energy_saturates, {
    let mut bench = Bench::new(EnergyAccumulator::default(), |b| &mut b.clock);
    let mut rng = StdRng::seed_from_u64(2);
    let drive = |b: &mut EnergyAccumulator| {
        let (energy, sum) = (any_size(&mut rng, ENERGY_BITS), any_size(&mut rng, POWER_BITS));
        (b.energy.next, b.sum.next) = (energy.into(), sum.into());
        let ceiling = (1 << ENERGY_BITS) - 1;
        ((energy + sum).min(ceiling), energy + sum > ceiling)
    };
    let observe = |b: &EnergyAccumulator| (b.total.val().to_u64(), b.saturated.val());
    check_pipeline(&mut bench, EnergyAccumulator::LATENCY, 1000, drive, observe);
    bench
});

circuit_test!(excess_saturates_at_both_ends, {
    let mut bench = Bench::new(ExcessAccumulator::default(), |b| &mut b.clock);
    let mut rng = StdRng::seed_from_u64(3);
    let drive = |b: &mut ExcessAccumulator| {
        let (excess, step) = (any_size(&mut rng, 32), any_size(&mut rng, 32));
        (b.excess.next, b.step.next) = (excess.into(), step.into());
        (excess as i32).saturating_add(step as i32)
    };
    let observe = |b: &ExcessAccumulator| b.total.val().to_u32().cast_signed();
    check_pipeline(&mut bench, ExcessAccumulator::LATENCY, 1000, drive, observe);
    bench
});

circuit_test!(comparator_equals_its_model, {
    let mut bench = Bench::new(Comparator::default(), |b| &mut b.clock);
    let mut rng = StdRng::seed_from_u64(4);
    // Small values make ties with the thresholds common.
    let mut number = move || match rng.random_ratio(1, 5) {
        true => any_size(&mut rng, 32) as i32,
        false => rng.random_range(-4..=4),
    };
    for flags in 0..64 {
        let [clear, drop, accept, hold] = [1, 2, 4, 8].map(|bit| flags & bit != 0);
        let (drop_at, accept_at) = (number(), number());
        let rule = model::Rule { clear, drop, accept, hold, drop_at, accept_at };
        bench.pass.next = Pass { measure: true, clear, drop, accept, hold, ..Pass::default() };
        bench.drop_at.next = drop_at.cast_unsigned().to_bits();
        bench.accept_at.next = accept_at.cast_unsigned().to_bits();
        let drive = |b: &mut Comparator| {
            let before = Verdict::from_word(number().rem_euclid(3) as u32);
            let (excess, step) = (number(), number());
            b.verdict.next = (before as u64).into();
            b.excess.next = excess.cast_unsigned().to_bits();
            b.step.next = step.cast_unsigned().to_bits();
            let (after, excess) = match rule.measures(before) {
                true => rule.judge(before, excess, step),
                false => (before, excess),
            };
            (
                after,
                excess,
                after != before,
                (before, after) == (Verdict::Accepted, Verdict::Dropped),
            )
        };
        let observe = |b: &Comparator| {
            let verdict = Verdict::from_word(b.new_verdict.val().to_u32());
            (verdict, b.new_excess.val().to_u32().cast_signed(), b.changed.val(), b.lost.val())
        };
        check_pipeline(&mut bench, Comparator::LATENCY, 60, drive, observe);
    }
    bench
});

fn channel_map((points, family): (usize, Family)) -> Bench<ChannelMap> {
    let params = Params::new(points, 12).unwrap().with_family(family);
    let mut bench = Bench::new(ChannelMap::new(&params), |b| &mut b.clock);
    let mut map = model::ChannelMap::new(&params);
    let mut rng = StdRng::seed_from_u64(points as u64);
    for _ in 0..6 {
        bench.table_write.next = true;
        for index in 0..points / 8 {
            let word = rng.random::<u16>() & (rng.random::<u16>() | 0xff);
            (bench.table_index.next, bench.table_data.next) =
                ((index as u64).into(), word.to_bits());
            bench.tick();
            map.write(index, word.into());
        }
        bench.table_write.next = false;
        let channels = rng.random_range(1..=params.max_channels());
        bench.channels.next = (channels as u64).into();

        // Frames go in back to back, some with idle clocks in them.
        let (mut bins, mut expected) = (Vec::new(), Vec::new());
        for _ in 0..4 {
            let bits = *[20, POWER_BITS].choose(&mut rng).unwrap();
            let power: Vec<u64> = (0..points).map(|_| any_size(&mut rng, bits)).collect();
            let (mut sums, overload, idle) = (Vec::new(), rng.random_ratio(1, 3), rng.random());
            let saturated = map.sums(&power, &mut sums);
            sums.truncate(channels);
            expected.push((sums, overload || saturated));
            for (bin, power) in power.into_iter().enumerate() {
                bins.extend((0..if idle { rng.random_range(0..3) } else { 0 }).map(|_| None));
                bins.push(Some((power, bin == points - 1, overload)));
            }
        }
        bins.extend(vec![None; ChannelMap::latency(&params) + ChannelMap::SUM_LAG]);

        let (mut tokens, mut sums, mut seen) = (VecDeque::new(), Vec::new(), Vec::new());
        for bin in bins {
            let (power, last, overload) = bin.unwrap_or((12345, true, true));
            (bench.bin_valid.next, bench.power.next) = (bin.is_some(), power.into());
            (bench.bin_last.next, bench.bin_overload.next) = (last, overload);
            bench.tick();
            tokens.push_back(bench.token.val());
            if tokens.len() > ChannelMap::SUM_LAG {
                let token = tokens.pop_front().unwrap();
                if token.valid {
                    assert_eq!(token.channel.index(), sums.len());
                    sums.push(bench.sum.val().to_u64());
                }
                if token.last {
                    seen.push((std::mem::take(&mut sums), bench.overload.val()));
                }
            }
        }
        assert_eq!(seen, expected);
    }
    bench
}
circuit_test!(
    channel_map_equals_its_model,
    Vec::from(
        [(64, Family::Generic), (128, Family::Ice40), (512, Family::Generic)].map(channel_map)
    )
);
