//! The AXI4-Lite slave, from its pins to the bus.

use crate::bench::{Bench, circuit_test};
use crate::register_file::{Registers, merge};
use holescan_rtl::link::AxiLiteSlave;
use rand::prelude::*;
use rust_hdl::prelude::*;

struct Master {
    bench: Bench<AxiLiteSlave>,
    registers: Registers,
    rng: StdRng,
}

impl Master {
    fn new() -> Self {
        let mut bench = Bench::new(AxiLiteSlave::default(), |b| &mut b.clock);
        bench.axi.aresetn.next = true;
        Self { bench, registers: Registers::default(), rng: StdRng::seed_from_u64(1) }
    }

    fn tick(&mut self) {
        self.registers.serve(&mut self.bench.bus);
        self.bench.tick();
    }

    /// Offers a write and a read at once, each channel after its own delay, and gives the word read.
    fn transfer(&mut self, (to, word, lanes): (u32, u32, u8), from: u32) -> u32 {
        let [aw, w, ar] = [(); 3].map(|()| self.rng.random_range(0..12));
        let (mut taken, mut written, mut read) = ([false; 3], false, None);
        for clock in 0..200 {
            let axi = &mut self.bench.axi;
            let offered = [0, 1, 2].map(|k| clock >= [aw, w, ar][k] && !taken[k]);
            let mut or_noise = |k: usize, value| if offered[k] { value } else { self.rng.random() };
            [axi.awvalid.next, axi.wvalid.next, axi.arvalid.next] = offered;
            axi.awaddr.next = (or_noise(0, 4 * to) & 0x7_ffff).to_bits();
            axi.wdata.next = or_noise(1, word).to_bits();
            axi.wstrb.next = (or_noise(1, lanes.into()) & 15).to_bits();
            axi.araddr.next = (or_noise(2, 4 * from) & 0x7_ffff).to_bits();
            [axi.bready.next, axi.rready.next] = self.rng.random();
            assert!(!axi.bvalid.val() || (taken[0] && taken[1] && !written));
            assert!(!axi.rvalid.val() || (taken[2] && read.is_none()));
            let ready = [axi.awready.val(), axi.wready.val(), axi.arready.val()];
            taken = [0, 1, 2].map(|k| taken[k] || (offered[k] && ready[k]));
            written |= axi.bvalid.val() && axi.bready.next;
            read = read.or((axi.rvalid.val() && axi.rready.next).then(|| axi.rdata.val().to_u32()));
            self.tick();
            if let Some(word) = read.filter(|_| written) {
                return word;
            }
        }
        panic!("a transfer was never answered");
    }

    fn check_a_transfer(&mut self) {
        let (to, word, lanes) =
            (self.rng.random_range(0..1 << 17), self.rng.random(), self.rng.random_range(0..16));
        let (from, old) = (to ^ 1, self.registers.word(to));
        assert_eq!(self.transfer((to, word, lanes), from), self.registers.word(from));
        assert_eq!(self.registers.word(to), merge(old, word, lanes));
        assert_eq!(
            self.registers.writes.iter().filter(|w| w.0 == to).count(),
            usize::from(lanes != 0)
        );
    }
}

circuit_test!(axi_lite_serves_both_directions_under_back_pressure, {
    let mut master = Master::new();
    (0..100).for_each(|_| master.check_a_transfer());
    master.bench
});

circuit_test!(axi_lite_survives_a_reset_at_any_moment, {
    let mut master = Master::new();
    for clocks in 0..40 {
        let axi = &mut master.bench.axi;
        [axi.awvalid.next, axi.wvalid.next, axi.arvalid.next] = [clocks % 2 == 0, true, true];
        [axi.bready.next, axi.rready.next] = [false; 2];
        (axi.awaddr.next, axi.araddr.next, axi.wstrb.next) = (0.into(), 0.into(), 3.into());
        (0..clocks / 2).for_each(|_| master.tick());
        let axi = &mut master.bench.axi;
        [axi.aresetn.next, axi.awvalid.next, axi.wvalid.next, axi.arvalid.next] = [false; 4];
        master.tick();
        master.bench.axi.aresetn.next = true;
        master.check_a_transfer();
    }
    master.bench
});
