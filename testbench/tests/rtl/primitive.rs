//! The shared leaf primitives.

use crate::bench::{Bench, circuit_test};
use holescan_rtl::primitive::{Delay, Ram};
use rand::prelude::*;
use rust_hdl::prelude::*;

fn delay(clocks: usize) -> Bench<Delay<Bits<8>>> {
    let mut bench = Bench::new(Delay::<Bits<8>>::new(clocks), |b| &mut b.clock);
    for value in 1..20_u64 {
        bench.d.next = value.into();
        bench.tick();
        assert_eq!(bench.q.val().to_u64(), value.saturating_sub(clocks.saturating_sub(1) as u64));
    }
    bench
}
circuit_test!(delay_holds_a_value_back, Vec::from([0, 1, 4].map(delay)));

circuit_test!(ram_returns_what_was_written, {
    let mut bench = Bench::new(Ram::<Bits<40>>::new(3), |b| &mut b.clock);
    let (mut rng, mut words) = (StdRng::seed_from_u64(1), [0; 8]);
    for _ in 0..200 {
        let (to, from, write) = (rng.random::<u16>(), rng.random::<u16>(), rng.random());
        let word = rng.random::<u64>() >> 24;
        bench.write.next = write;
        bench.write_address.next = to.to_bits();
        bench.write_data.next = word.into();
        bench.read_address.next = from.to_bits();
        bench.tick();
        assert_eq!(bench.read_data.val().to_u64(), words[usize::from(from % 8)]);
        if write {
            words[usize::from(to % 8)] = word;
        }
    }
    bench
});
