//! The registers that say what the sensor is.

use crate::Params;
use crate::bus::ADDRESS_BITS;
use crate::registers::identity::{self as registers, MAGIC, MAP_VERSION, geometry, input};
use crate::registers::{ReadMux, Window};
use rust_hdl::prelude::*;

#[derive(LogicBlock)]
pub(super) struct Identity {
    pub(super) clock: Signal<In, Clock>,
    /// One-clock strobe of a register write.
    pub(super) write: Signal<In, Bit>,
    /// The register to read or write.
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// The word to write.
    pub(super) write_data: Signal<In, Bits<32>>,
    /// The `SAMPLE_RATE_HZ` register.
    pub(super) sample_rate_hz: Signal<In, Bits<32>>,
    /// `INPUT.REAL`.
    pub(super) is_real: Signal<In, Bit>,
    /// `INPUT.PACED`.
    pub(super) paced: Signal<In, Bit>,
    /// The addressed word, or zero if it is another block's.
    pub(super) read_data: Signal<Out, Bits<32>>,
    at_scratch: Window,
    write_scratch: DFF<Bit>,
    scratch: DFF<Bits<32>>,
    flags: Signal<Local, Bits<32>>,
    words: ReadMux<6>,
    magic: Constant<Bits<32>>,
    version: Constant<Bits<32>>,
    geometry: Constant<Bits<32>>,
    real_bit: Constant<Bits<32>>,
    paced_bit: Constant<Bits<32>>,
}

impl Identity {
    pub(super) fn new(params: &Params) -> Self {
        use registers::{GEOMETRY, ID, INPUT, SAMPLE_RATE_HZ, SCRATCH, VERSION};
        let words = [ID, VERSION, GEOMETRY, SAMPLE_RATE_HZ, INPUT, SCRATCH];
        let sizes = geometry::LOG2_POINTS.put(params.log2_points())
            | geometry::SAMPLE_BITS.put(params.sample_bits())
            | geometry::ZOOM.put(params.has_zoom().into())
            | geometry::MOMENTS.put(params.has_moments().into());
        Self {
            clock: Default::default(),
            write: Default::default(),
            address: Default::default(),
            write_data: Default::default(),
            sample_rate_hz: Default::default(),
            is_real: Default::default(),
            paced: Default::default(),
            read_data: Default::default(),
            at_scratch: Window::new(SCRATCH, 1),
            write_scratch: Default::default(),
            scratch: Default::default(),
            flags: Default::default(),
            words: ReadMux::new(words.map(|register| (register, 1))),
            magic: Constant::new(MAGIC.to_bits()),
            version: Constant::new(MAP_VERSION.to_bits()),
            geometry: Constant::new(sizes.to_bits()),
            real_bit: Constant::new(input::REAL.mask().to_bits()),
            paced_bit: Constant::new(input::PACED.mask().to_bits()),
        }
    }
}

impl Logic for Identity {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, write_scratch, words);
        dff_setup!(self, clock, scratch);
        self.at_scratch.address.next = self.address.val();
        self.write_scratch.d.next = self.write.val() & self.at_scratch.hit.val();
        if self.write_scratch.q.val() {
            self.scratch.d.next = self.write_data.val();
        }
        self.flags.next = 0.into();
        if self.is_real.val() {
            self.flags.next = self.real_bit.val();
        }
        if self.paced.val() {
            self.flags.next = self.flags.val() | self.paced_bit.val();
        }
        self.words.address.next = self.address.val();
        self.words.enable.next = true;
        self.words.words[0].next = self.magic.val();
        self.words.words[1].next = self.version.val();
        self.words.words[2].next = self.geometry.val();
        self.words.words[3].next = self.sample_rate_hz.val();
        self.words.words[4].next = self.flags.val();
        self.words.words[5].next = self.scratch.q.val();
        self.read_data.next = self.words.read_data.val();
    }
}
