//! The whole channelizer: its results, and when it gives them.

use super::{idle, params, samples, with_idles};
use crate::bench::{Bench, circuit_test};
use holescan_rtl::channelizer::Channelizer;
use holescan_rtl::{PRIMING_BLOCKS, Params, TAPS};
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
}

impl Run {
    fn new(params: Params) -> Self {
        let bench = Bench::new(Channelizer::new(&params), |b| &mut b.clock);
        Self { bench, params, rng: StdRng::seed_from_u64(5), taken: vec![], given: vec![] }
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
        assert!(!self.bench.overload.val());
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
            model.frame(&self.taken[frame * points..][..TAPS * points], power);
        }
        assert_eq!(self.given, expected);
    }

    fn restart(&mut self) {
        (self.taken, self.given) = (vec![], vec![]);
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
    vec![frames(params(64, 12), 14), frames(params(128, 16), 10), frames(params(1024, 12), 6)]
);

/// Restarts while the filter fills, as a frame is about to leave, and while one is leaving.
fn restarts(params: Params) -> Bench<Channelizer> {
    let (mut run, points) = (Run::new(params), params.points());
    for taken in [points + 3, 5 * points, 6 * points - 9] {
        let samples = samples(&params, 6, &mut run.rng);
        run.feed(&samples[..taken]);
        run.restart();
        run.feed(&samples[points..]);
        run.check();
        run.restart();
    }
    run.bench
}
circuit_test!(forgets_everything_at_a_restart, restarts(params(64, 12)));
