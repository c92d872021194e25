//! The whole detector against its model, on random schedules and frames.

use crate::bench::{Bench, circuit_test};
use crate::detector_stages::any_size;
use holescan_rtl::bus::READ_CLOCKS;
use holescan_rtl::detector::Detector;
use holescan_rtl::registers::detector::*;
use holescan_rtl::{Family, POWER_BITS, Params};
use holescan_testbench::detector as model;
use rand::prelude::*;
use rust_hdl::prelude::*;
use std::collections::BTreeSet;

/// The RTL and the model, given the same writes and frames.
struct Pair {
    params: Params,
    rtl: Bench<Detector>,
    model: model::Detector,
}

impl Pair {
    fn new(points: usize, family: Family) -> Self {
        let params = Params::new(points, 12).unwrap().with_family(family);
        let params = params.with_moments(family != Family::Ice40);
        let rtl = Bench::new(Detector::new(&params), |b| &mut b.clock);
        Self { params, rtl, model: model::Detector::new(&params) }
    }

    fn idle(&mut self, clocks: usize) {
        (0..clocks).for_each(|_| self.rtl.tick());
    }

    fn write(&mut self, address: u32, word: u32) {
        self.rtl.address.next = u64::from(address).into();
        (self.rtl.write_data.next, self.rtl.write.next) = (word.to_bits(), true);
        self.rtl.tick();
        self.rtl.write.next = false;
        self.idle(2);
        self.model.write(address, word);
    }

    fn read(&mut self, address: u32) -> u32 {
        self.rtl.address.next = u64::from(address).into();
        self.idle(READ_CLOCKS - 1);
        let word = self.rtl.read_data.val().to_u32();
        assert_eq!(word, self.model.read(address), "register {address:#x}");
        word
    }

    fn frame(&mut self, power: &[u64], overload: bool) {
        for (bin, &value) in power.iter().enumerate() {
            (self.rtl.bin_valid.next, self.rtl.power.next) = (true, value.into());
            (self.rtl.bin_last.next, self.rtl.bin_overload.next) =
                (bin + 1 == power.len(), overload);
            self.rtl.tick();
        }
        self.rtl.bin_valid.next = false;
        let mut sums = Vec::new();
        let saturated = self.model.map.sums(power, &mut sums);
        self.model.frame(&sums, overload || saturated);
    }

    /// Runs until the RTL waits for a frame or has finished, as the model must have.
    fn settle(&mut self) -> bool {
        self.idle(8);
        for _ in 0..100_000 {
            if self.rtl.armed.val() || !self.rtl.busy.val() {
                break;
            }
            self.rtl.tick();
        }
        assert_eq!(self.rtl.busy.val(), self.model.busy());
        self.model.busy()
    }

    fn compare(&mut self, channels: usize, cycles: usize) {
        for address in CHANNELS.address..=FRAME.address {
            self.read(address);
        }
        for (register, count) in [EXCESS, VERDICT, ENERGY_LOW, ENERGY_HIGH, SQUARES, PEAK, HOLES]
            .map(|register| (register, channels))
            .into_iter()
            .chain([(CYCLE_END, cycles), (CYCLE_FRAMES, cycles), (SCALE, 1), (CYCLE_MODE, 1)])
        {
            (0..count).for_each(|index| _ = self.read(register.at(index)));
        }
    }

    /// Channels of four bins from `first_bin` on, whose floor of 1000 a bin is level 256.
    fn configure(&mut self, first_bin: usize, channels: usize) {
        for index in 0..self.params.points() / BINS_PER_MAP_WORD {
            let word = map::USED.put(0x66) | map::LAST.put(0x88);
            self.write(
                MAP.at(index),
                if index * BINS_PER_MAP_WORD >= first_bin { word } else { 0 },
            );
        }
        self.write(CHANNELS.address, channels as u32);
        for channel in 0..channels {
            let weight = [2, 2, 3, 2, 2, 0, 1][channel % 7];
            let word =
                scale::SHIFT.put(PRESHIFT + 2) | scale::GAIN.put(2097) | scale::WEIGHT.put(weight);
            self.write(SCALE.at(channel), word);
        }
    }

    fn queue(&mut self, cycle: usize, mode: u32, allowance: u32, drop_at: i32, accept_at: i32) {
        self.write(CYCLE_MODE.at(cycle), mode);
        self.write(CYCLE_ALLOWANCE.at(cycle), allowance);
        self.write(CYCLE_DROP.at(cycle), drop_at.cast_unsigned());
        self.write(CYCLE_ACCEPT.at(cycle), accept_at.cast_unsigned());
    }
}

const FRESH: u32 = command::START.mask() | command::FORGET.mask() | command::REVIVE.mask();

fn random_frame(rng: &mut StdRng, points: usize) -> Vec<u64> {
    match rng.random_range(0..12) {
        0 => (0..points).map(|_| any_size(rng, POWER_BITS)).collect(),
        // Equal sums make ties for the selection.
        1 => vec![1000; points],
        _ => (0..points).map(|bin| rng.random_range(0..2000 << (bin / 4 % 3))).collect(),
    }
}

fn random_runs((points, family, runs): (usize, Family, usize)) -> Bench<Detector> {
    let (mut pair, mut rng) = (Pair::new(points, family), StdRng::seed_from_u64(points as u64));
    let channels = points / 4 - rng.random_range(0..3);
    pair.configure(0, channels);
    let mut stops = BTreeSet::new();
    for run in 0..runs {
        let cycles = rng.random_range(0..4);
        for cycle in 0..cycles {
            let mut word = rng.random::<u32>() & !mode::FRAMES.mask() | rng.random_range(0..4);
            word &= rng.random::<u32>() | !(mode::STOP_FOUND.mask() | mode::SELECT.mask());
            word |= rng.random::<u32>()
                & !(mode::FRAMES.mask() | mode::STOP_FOUND.mask() | mode::SELECT.mask());
            let (drop_at, accept_at) = (rng.random_range(0..1500), rng.random_range(-900..0));
            pair.queue(cycle, word, rng.random_range(300..700), drop_at, accept_at);
        }
        pair.write(WANTED.address, *[0, 1, 2, 3, 5, u32::MAX].choose(&mut rng).unwrap());
        pair.write(BUDGET.address, rng.random_range(0..6 * channels as u32));
        // Some writes land beyond the last channel, where they must do nothing.
        let channel = rng.random_range(0..2 * channels);
        pair.write(EXCESS.at(channel), any_size(&mut rng, 32) as u32);
        pair.write(VERDICT.at(channel), rng.random_range(0..3) | 0x400);
        let options = rng.random::<u32>() & 0x3d | command::CYCLES.put(cycles as u32);
        pair.write(COMMAND.address, options | if run % 3 == 0 { FRESH } else { 1 });
        while pair.settle() {
            match rng.random_range(0..40) {
                0 => pair.write(COMMAND.address, command::ABORT.mask()),
                1 => {
                    pair.rtl.starved.next = true;
                    pair.idle(1);
                    pair.rtl.starved.next = false;
                    pair.model.stop(Stop::InputEnded);
                }
                2..6 => {
                    pair.write(
                        *[BUDGET, COMMAND, EXCESS].map(|r| r.address).choose(&mut rng).unwrap(),
                        5,
                    );
                    assert_eq!(pair.read(VERDICT.address), 0, "arrays read zero during a run");
                }
                _ => pair.frame(&random_frame(&mut rng, points), rng.random_ratio(1, 10)),
            }
        }
        pair.compare(channels, cycles);
        pair.read(SCALE.at(channel));
        stops.insert(status::STOP.get(pair.read(STATUS.address)));
    }
    assert!(runs < 100 || stops.len() == 7, "some way to stop was never tried: {stops:?}");
    pair.rtl
}
circuit_test!(random_runs_equal_the_model, {
    let sizes = [(64, Family::Generic, 120), (128, Family::Ice40, 15), (512, Family::Ecp5, 4)];
    Vec::from(sizes.map(random_runs))
});

/// Streams frames with no idle clock through three cycles, and returns `STATUS`.
fn run_back_to_back(pair: &mut Pair, first_bin: usize) -> u32 {
    let mut rng = StdRng::seed_from_u64(5);
    pair.configure(first_bin, 8);
    let flags =
        mode::DROP.mask() | mode::ACCEPT.mask() | mode::EACH_FRAME.mask() | mode::HOLD.mask();
    for (cycle, frames) in [1, 1, 4].into_iter().enumerate() {
        pair.queue(cycle, flags | frames, 600, 100_000, -900);
    }
    pair.write(BUDGET.address, 1000);
    pair.write(COMMAND.address, FRESH | command::CYCLES.put(3));
    pair.settle();
    for _ in 0..14 {
        pair.frame(&random_frame(&mut rng, 64), false);
    }
    pair.rtl.address.next = u64::from(STATUS.address).into();
    pair.idle(64);
    pair.rtl.read_data.val().to_u32()
}

circuit_test!(no_frame_is_missed_between_cycles, {
    let mut pair = Pair::new(64, Family::Generic);
    run_back_to_back(&mut pair, TURNAROUND_BINS);
    pair.compare(8, 3);
    assert_eq!([0, 1, 2].map(|cycle| pair.read(CYCLE_END.at(cycle))), [1, 2, 6]);
    pair.rtl
});

circuit_test!(a_missed_frame_is_flagged, {
    let mut pair = Pair::new(64, Family::Generic);
    let word = run_back_to_back(&mut pair, 0);
    assert!(status::GAP.is_set(word) && !status::BUSY.is_set(word));
    pair.rtl
});

circuit_test!(a_full_energy_is_flagged, {
    let mut pair = Pair::new(64, Family::Generic);
    pair.configure(0, 2);
    pair.queue(0, (1 << (ENERGY_BITS - POWER_BITS)) + 1, 0, 0, 0);
    pair.write(BUDGET.address, u32::MAX);
    pair.write(COMMAND.address, FRESH | command::CYCLES.put(1));
    let mut power = [0; 64];
    (power[1], power[5]) = ((1 << POWER_BITS) - 1, 1);
    while pair.settle() {
        pair.frame(&power, false);
    }
    pair.compare(2, 1);
    assert!(status::SATURATED.is_set(pair.read(STATUS.address)));
    assert_eq!([ENERGY_HIGH, ENERGY_LOW].map(|r| pair.read(r.address)), [0xffff, u32::MAX]);
    pair.rtl
});
