//! The whole channelizer: its results, and when it gives them.

use super::{idle, params, samples, with_idles};
use crate::bench::{Bench, circuit_test};
use holescan_rtl::channelizer::Channelizer;
use holescan_rtl::{Family, PRIMING_BLOCKS, Params, TAPS};
use holescan_testbench::{Sample, channelizer as model};
use rand::prelude::*;
use rust_hdl::prelude::*;

/// Clocks that are enough for any pipeline to empty, and that must follow a restart.
const QUIET_CLOCKS: usize = 256;

/// A channelizer, with what has gone in and come out since its last restart.
struct Run {
    bench: Bench<Channelizer>,
    params: Params,
    rng: StdRng,
    taken: Vec<Sample>,
    given: Vec<u64>,
    overloads: Vec<bool>,
}

impl Run {
    fn new(params: Params) -> Self {
        let bench = Bench::new(Channelizer::new(&params), |b| &mut b.clock);
        let (taken, given, overloads) = Default::default();
        Self { bench, params, rng: StdRng::seed_from_u64(5), taken, given, overloads }
    }

    /// One clock, with rubbish on every input bit that should be ignored.
    fn tick(&mut self, sample: Option<Sample>) {
        let used = sample.map_or(0, |_| u16::MAX >> (16 - self.params.sample_bits()));
        let Sample { i, q } = sample.unwrap_or_default();
        let mut port =
            |part: i16| (part as u16 & used | self.rng.random::<u16>() & !used).to_bits();
        (self.bench.sample_i.next, self.bench.sample_q.next) = (port(i), port(q));
        self.bench.sample_valid.next = sample.is_some();
        self.bench.tick();
        self.taken.extend(sample);

        let (points, valid) = (self.params.points(), self.bench.bin_valid.val());
        assert!(valid || self.given.len().is_multiple_of(points), "a frame paused");
        self.given.extend(valid.then(|| self.bench.power.val().to_u64()));
        assert_eq!(self.bench.bin_last.val(), valid && self.given.len().is_multiple_of(points));
        self.overloads.extend(self.bench.bin_last.val().then(|| self.bench.overload.val()));
    }

    fn feed(&mut self, samples: &[Sample]) {
        let spacing = self.params.clocks_per_sample() as usize;
        for sample in with_idles(samples.iter().copied(), &mut self.rng) {
            self.tick(sample);
            idle(sample.map_or(0, |_| spacing - 1)).for_each(|none| self.tick(none));
        }
    }

    /// Waits for every frame that is due, and compares them all with the model's.
    fn check(&mut self) {
        let points = self.params.points();
        idle(points + QUIET_CLOCKS).for_each(|none| self.tick(none));
        let frames = (self.taken.len() / points).saturating_sub(PRIMING_BLOCKS);
        let mut expected = vec![0; frames * points];
        let mut model = model::Channelizer::new(&self.params);
        for (frame, power) in expected.chunks_mut(points).enumerate() {
            let overload = model.frame(&self.taken[frame * points..][..TAPS * points], power);
            assert_eq!(self.overloads.get(frame), Some(&overload), "frame {frame}");
        }
        assert_eq!(self.given, expected);
    }

    fn restart(&mut self) {
        (self.taken, self.given, self.overloads) = Default::default();
        self.bench.restart.next = true;
        self.tick(None);
        self.bench.restart.next = false;
        idle(QUIET_CLOCKS).for_each(|none| self.tick(none));
    }
}

fn frames(params: Params, blocks: usize) -> Bench<Channelizer> {
    let mut run = Run::new(params);
    let samples = samples(&params, blocks, &mut run.rng);
    let (priming, rest) = samples.split_at(PRIMING_BLOCKS * params.points());
    for part in [priming, rest] {
        run.feed(part);
        run.check();
    }
    run.bench
}
circuit_test!(
    equals_its_model,
    vec![
        frames(params(64, 12), 14),
        frames(params(128, 16), 10),
        frames(params(256, 12).with_family(Family::Ecp5), 6)
    ]
);

circuit_test!(flags_a_frame_whose_power_saturates, {
    let params = params(2048, 16);
    let mut run = Run::new(params);
    // The loudest window there is, and then a quieter one, with no clock between their frames.
    let samples = samples(&params, 7, &mut run.rng);
    samples[2048..].iter().for_each(|&sample| run.tick(Some(sample)));
    run.check();
    assert_eq!(run.overloads, [true, false]);
    run.bench
});

/// An iCE40 with the closest samples for which multipliers are shared.
fn shared(points: usize, sample_bits: u32) -> Params {
    let clocks = 4 * points.ilog2().div_ceil(2) + 2;
    params(points, sample_bits).with_family(Family::Ice40).with_clocks_per_sample(clocks).unwrap()
}
circuit_test!(
    equals_its_model_with_shared_multipliers,
    vec![frames(shared(64, 12), 12), frames(shared(128, 16), 6), frames(shared(256, 12), 5)]
);

/// Restarts while the filter fills, while a frame is in the FFT, and while one is leaving.
fn restarts(params: Params) -> Bench<Channelizer> {
    let (mut run, points) = (Run::new(params), params.points());
    let samples = samples(&params, 6, &mut run.rng);
    for more in [0, 3 * points + 20] {
        run.feed(&samples[..points + 3 + more]);
        run.restart();
    }
    for sample in samples.chunks(1).rev() {
        if run.given.is_empty() {
            run.feed(sample);
        }
    }
    assert!(run.bench.bin_valid.val());
    run.restart();
    run.feed(&samples);
    run.check();
    run.bench
}
circuit_test!(forgets_everything_at_a_restart, restarts(params(64, 12)));
circuit_test!(forgets_everything_with_shared_multipliers, restarts(shared(64, 12)));
