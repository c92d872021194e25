//! A register file for testing the links, as a `Bus` and as the far end of a `BusInitiator`.

use holescan_rtl::bus::BusInitiator;
use holescan_testbench::Bus;
use rust_hdl::prelude::*;
use std::collections::HashMap;
use std::io;

/// Every address holds a word, at first a scramble of the address. Writes are logged.
#[derive(Debug, Default)]
pub(crate) struct Registers {
    words: HashMap<u32, u32>,
    pub(crate) writes: Vec<(u32, u32)>,
    pub(crate) accesses: u32,
    /// The access in flight, and the clocks until it is answered.
    pending: Option<((bool, u32, u32), u32)>,
}

impl Registers {
    pub(crate) fn word(&self, address: u32) -> u32 {
        self.words.get(&address).copied().unwrap_or(address.wrapping_mul(0x9e37_79b9))
    }

    /// Call before each clock. Answers after a varying delay, and checks the rules of the bus.
    pub(crate) fn serve(&mut self, bus: &mut BusInitiator) {
        let access = (bus.write.val(), bus.address.val().to_u32(), bus.write_data.val().to_u32());
        bus.done.next = false;
        bus.read_data.next = 0xdead_beef.into();
        if let Some((held, clocks)) = self.pending.take() {
            assert!(!bus.request.val(), "a second request is in flight");
            assert_eq!(access, held, "the access changed before it was done");
            let (write, address, word) = access;
            if clocks > 0 {
                self.pending = Some((held, clocks - 1));
            } else if write {
                bus.done.next = true;
                self.write(address, word).unwrap();
            } else {
                bus.done.next = true;
                bus.read_data.next = self.word(address).to_bits();
            }
        } else if bus.request.val() {
            self.accesses += 1;
            self.pending = Some((access, self.accesses % 7));
        }
    }
}

impl Bus for Registers {
    fn read(&mut self, address: u32) -> io::Result<u32> {
        Ok(self.word(address))
    }

    fn write(&mut self, address: u32, word: u32) -> io::Result<()> {
        self.words.insert(address, word);
        self.writes.push((address, word));
        Ok(())
    }
}

/// `old` with the bytes of `new` that `lanes` enables.
pub(crate) fn merge(old: u32, new: u32, lanes: u8) -> u32 {
    let pick = |lane: usize| if lanes >> lane & 1 == 1 { new } else { old }.to_le_bytes()[lane];
    u32::from_le_bytes(std::array::from_fn(pick))
}
