//! The channelizer, its stages and its leaves against their models.

mod leaf;
mod stages;
mod whole;

use holescan_rtl::Params;
use holescan_rtl::channelizer::tables;
use holescan_testbench::Sample;
use rand::prelude::*;

/// Blocks of N samples that take turns: noise, the input that drives the filter and the FFT
/// hardest, jumps between the rails, the lowest code, and noise of an LSB or two.
fn samples(params: &Params, blocks: usize, rng: &mut StdRng) -> Vec<Sample> {
    let (points, taps) = (params.points(), tables::coefficients(params));
    let high = i16::MAX >> (16 - params.sample_bits());
    let rail = |positive: bool| if positive { high } else { !high };
    let mut part = |index: usize| match index / points % 9 {
        0 | 8 => rng.random_range(!high..=high),
        1..=4 => rail(taps[index % (9 * points) - points] < 0),
        5 => rail(rng.random()),
        6 => rail(false),
        _ => rng.random_range(-2..=2),
    };
    (0..blocks * points).map(|index| Sample { i: part(index), q: part(index) }).collect()
}

/// The items with idle clocks between them, in stretches of none, a few and many.
fn with_idles<T>(items: impl IntoIterator<Item = T>, rng: &mut StdRng) -> Vec<Option<T>> {
    let mut clocks = Vec::new();
    for (index, item) in items.into_iter().enumerate() {
        while rng.random_bool([0.0, 0.2, 0.0, 0.6][index / 150 % 4]) {
            clocks.push(None);
        }
        clocks.push(Some(item));
    }
    clocks
}

/// Idle clocks, to follow the last item.
fn idle<T>(clocks: usize) -> impl Iterator<Item = Option<T>> {
    std::iter::repeat_with(|| None).take(clocks)
}

fn params(points: usize, sample_bits: u32) -> Params {
    Params::new(points, sample_bits).unwrap()
}
