//! The clock crossing. It has two clocks, so its Verilog is run by `tests/cocotb` instead.

use crate::register_file::Registers;
use holescan_rtl::link::BusCrossing;
use holescan_rtl::registers::identity::ID;
use rand::prelude::*;
use rust_hdl::prelude::*;

struct Rig {
    crossing: BusCrossing,
    registers: Registers,
    rng: StdRng,
    /// The sensor's clocks for each of the link's, on average.
    ratio: f64,
    due: f64,
}

impl Rig {
    fn new(ratio: f64) -> Self {
        let (mut crossing, rng) = (BusCrossing::default(), StdRng::seed_from_u64(1));
        crossing.connect_all();
        Self { crossing, registers: Registers::default(), rng, ratio, due: 0.0 }
    }

    fn pulse(&mut self, clock: fn(&mut BusCrossing) -> &mut Signal<In, Clock>) {
        for clk in [false, true] {
            clock(&mut self.crossing).next = Clock { clk };
            assert!(simulate(&mut self.crossing, 100));
        }
    }

    fn access(&mut self, address: u32, word: Option<u32>) -> u32 {
        let link = &mut self.crossing.link;
        (link.request.next, link.write.next) = (true, word.is_some());
        (link.address.next, link.write_data.next) =
            (address.to_bits(), word.unwrap_or(0).to_bits());
        for _ in 0..5000 {
            self.pulse(|c| &mut c.link_clock);
            self.crossing.link.request.next = false;
            self.due += self.ratio * self.rng.random_range(0.5..1.5);
            while self.due >= 1.0 {
                self.due -= 1.0;
                self.registers.serve(&mut self.crossing.bus);
                self.pulse(|c| &mut c.clock);
            }
            if self.crossing.link.done.val() {
                return self.crossing.link.read_data.val().to_u32();
            }
        }
        panic!("an access was never answered");
    }
}

#[test]
fn each_access_crosses_once_at_any_ratio() {
    for ratio in [0.005, 0.3, 1.0, 2.7, 20.0] {
        let mut rig = Rig::new(ratio);
        for _ in 0..10 {
            let (address, word) = (rig.rng.random_range(0..1 << 17), rig.rng.random());
            rig.access(address, Some(word));
            assert_eq!(rig.access(address ^ 1, None), rig.registers.word(address ^ 1));
            assert_eq!(rig.access(address, None), word);
        }
        assert_eq!((rig.registers.accesses, rig.registers.writes.len()), (30, 10));
    }
}

#[test]
fn a_stopped_sample_clock_hangs_nothing_and_shows_in_the_next_read_of_id() {
    let mut rig = Rig::new(0.0);
    rig.access(7, Some(1));
    rig.access(8, Some(2));
    rig.ratio = 1.0;
    for _ in 0..30 {
        assert_eq!(rig.access(9, None), u32::MAX);
    }
    assert_eq!(rig.access(ID.address, None), u32::MAX);
    assert_eq!(rig.access(ID.address, None), rig.registers.word(ID.address));
    assert_eq!(rig.registers.writes, [(7, 1)], "a late write is whole, a refused one never comes");
}
