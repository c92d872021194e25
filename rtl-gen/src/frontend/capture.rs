//! Keeps the first raw samples after a restart.

use super::single_port_ram::SinglePortRam;
use crate::bus::ADDRESS_BITS;
use crate::primitive::Delay;
use crate::registers::frontend::CAPTURE;
use crate::{Family, Params};
use rust_hdl::prelude::*;

/// The capture RAM. Samples have the memory's one port whenever they need it.
#[derive(LogicBlock)]
pub(super) struct Capture {
    pub(super) clock: Signal<In, Clock>,
    /// Empties it.
    pub(super) restart: Signal<In, Bit>,
    /// `raw_i` and `raw_q` will hold a sample in the next clock.
    pub(super) coming: Signal<In, Bit>,
    /// The sample's I.
    pub(super) raw_i: Signal<In, Bits<16>>,
    /// Its Q.
    pub(super) raw_q: Signal<In, Bits<16>>,
    /// The register that the host reads.
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// The word at `address` once that has been steady for three clocks.
    pub(super) read_data: Signal<Out, Bits<32>>,
    /// The `CAPTURED` register.
    pub(super) captured: Signal<Out, Bits<16>>,
    ram_i: SinglePortRam,
    ram_q: SinglePortRam,
    count: DFF<Bits<16>>,
    write: DFF<Bit>,
    place: DFF<Bits<16>>,
    /// Shortens the path from the memory, for which an iCE40 has time and no cells to spare.
    word: Delay<Bits<32>>,
    size: Constant<Bits<16>>,
    count_mask: Constant<Bits<16>>,
}

impl Capture {
    pub(super) fn new(params: &Params, samples: usize) -> Self {
        assert!(
            samples.is_power_of_two() && (2..=CAPTURE.words as usize).contains(&samples),
            "a capture RAM holds a power of two of samples, up to {}",
            CAPTURE.words
        );
        let ram = || SinglePortRam::new(samples, params.sample_bits(), params.family());
        let size = samples as u64;
        Self {
            clock: Default::default(),
            restart: Default::default(),
            coming: Default::default(),
            raw_i: Default::default(),
            raw_q: Default::default(),
            address: Default::default(),
            read_data: Default::default(),
            captured: Default::default(),
            ram_i: ram(),
            ram_q: ram(),
            count: Default::default(),
            write: Default::default(),
            place: Default::default(),
            word: Delay::new(usize::from(params.family() != Family::Ice40)),
            size: Constant::new(size.into()),
            count_mask: Constant::new((2 * size - 1).into()),
        }
    }
}

impl Logic for Capture {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, write, place);
        clock!(self, clock, ram_i, ram_q, word);

        self.write.d.next = false;
        self.place.d.next = self.address.val().get_bits::<16>(0);
        if self.coming.val() & !(self.count.q.val() & self.size.val()).any() {
            self.write.d.next = true;
            self.place.d.next = self.count.q.val();
            self.count.d.next = (self.count.q.val() + 1) & self.count_mask.val();
        }
        if self.restart.val() {
            self.count.d.next = 0.into();
        }
        self.captured.next = self.count.q.val();

        self.ram_i.write.next = self.write.q.val();
        self.ram_i.address.next = self.place.q.val();
        self.ram_i.write_data.next = self.raw_i.val();
        self.ram_q.write.next = self.write.q.val();
        self.ram_q.address.next = self.place.q.val();
        self.ram_q.write_data.next = self.raw_q.val();

        self.word.d.next = (bit_cast::<32, 16>(self.ram_q.read_data.val()) << 16)
            | bit_cast::<32, 16>(self.ram_i.read_data.val());
        self.read_data.next = self.word.q.val();
    }
}
