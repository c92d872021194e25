//! The front end's registers.

use crate::bus::ADDRESS_BITS;
use crate::registers::Register;
use crate::registers::frontend::{self as map, Wiring, extremes, inject_status, source, wiring};
use crate::registers::{ReadMux, Window};
use rust_hdl::prelude::*;

/// Holds the settings and gathers the read data. A write takes effect in the clock after its strobe.
#[derive(LogicBlock)]
pub(super) struct Control {
    pub(super) clock: Signal<In, Clock>,
    /// One-clock strobe of a register write.
    pub(super) write: Signal<In, Bit>,
    /// The register to read or write.
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// The word to write.
    pub(super) write_data: Signal<In, Bits<32>>,
    /// The addressed word, or zero if it is another block's.
    pub(super) read_data: Signal<Out, Bits<32>>,
    /// `EXTREMES.OVER_RANGE`.
    pub(super) over_range_count: Signal<In, Bits<32>>,
    /// `EXTREMES.CLIPPED`.
    pub(super) clipped_count: Signal<In, Bits<32>>,
    /// `INJECT_STATUS.WAIT`.
    pub(super) inject_wait: Signal<In, Bit>,
    /// `INJECT_STATUS.LOST`.
    pub(super) inject_lost: Signal<In, Bit>,
    /// The `CAPTURED` register.
    pub(super) captured: Signal<In, Bits<16>>,
    /// The capture RAM's word at `address`.
    pub(super) capture_data: Signal<In, Bits<32>>,
    /// The `WIRING` register.
    pub(super) wiring: Signal<Out, Bits<32>>,
    /// `WIRING.REAL`.
    pub(super) drop_q: Signal<Out, Bit>,
    /// `WIRING.FALLING_EDGE`.
    pub(super) falling_edge: Signal<Out, Bit>,
    /// `SOURCE.PATTERN`.
    pub(super) pattern: Signal<Out, Bit>,
    /// Samples come from the converter.
    pub(super) external: Signal<Out, Bit>,
    /// `write_data` is a sample.
    pub(super) inject: Signal<Out, Bit>,
    at_source: Window,
    at_wiring: Window,
    at_inject: Window,
    source_written: DFF<Bit>,
    wiring_written: DFF<Bit>,
    inject_written: DFF<Bit>,
    reader: ReadMux<8>,
    source_word: DFF<Bits<32>>,
    /// Differences from `built_wiring`, as every register powers up as zero.
    rewired: DFF<Bits<32>>,
    wiring_word: Signal<Local, Bits<32>>,
    status: Signal<Local, Bits<32>>,
    built_wiring: Constant<Bits<32>>,
    capture_size: Constant<Bits<32>>,
    source_mask: Constant<Bits<32>>,
    wiring_mask: Constant<Bits<32>>,
    injection_only: Constant<Bits<32>>,
    wait_flag: Constant<Bits<32>>,
    lost_flag: Constant<Bits<32>>,
    pattern_at: Constant<Bits<5>>,
    real_at: Constant<Bits<5>>,
    falling_edge_at: Constant<Bits<5>>,
    over_range_at: Constant<Bits<5>>,
    clipped_at: Constant<Bits<5>>,
}

fn constant(word: u32) -> Constant<Bits<32>> {
    Constant::new(word.to_bits())
}

fn field_mask(register: Register) -> Constant<Bits<32>> {
    constant(register.fields.iter().map(|field| field.mask()).sum())
}

impl Control {
    pub(super) fn new(capture_samples: usize) -> Self {
        Self {
            clock: Default::default(),
            write: Default::default(),
            address: Default::default(),
            write_data: Default::default(),
            read_data: Default::default(),
            over_range_count: Default::default(),
            clipped_count: Default::default(),
            inject_wait: Default::default(),
            inject_lost: Default::default(),
            captured: Default::default(),
            capture_data: Default::default(),
            wiring: Default::default(),
            drop_q: Default::default(),
            falling_edge: Default::default(),
            pattern: Default::default(),
            external: Default::default(),
            inject: Default::default(),
            at_source: Window::new(map::SOURCE, 1),
            at_wiring: Window::new(map::WIRING, 1),
            at_inject: Window::new(map::INJECT, map::INJECT.words as usize),
            source_written: Default::default(),
            wiring_written: Default::default(),
            inject_written: Default::default(),
            reader: ReadMux::new([
                (map::SOURCE, 1),
                (map::WIRING, 1),
                (map::BUILT_WIRING, 1),
                (map::EXTREMES, 1),
                (map::INJECT_STATUS, 1),
                (map::CAPTURE_SIZE, 1),
                (map::CAPTURED, 1),
                (map::CAPTURE, capture_samples.max(1)),
            ]),
            source_word: Default::default(),
            rewired: Default::default(),
            wiring_word: Default::default(),
            status: Default::default(),
            built_wiring: constant(0),
            capture_size: constant(capture_samples as u32),
            source_mask: field_mask(map::SOURCE),
            wiring_mask: field_mask(map::WIRING),
            injection_only: constant(source::INJECTION.mask()),
            wait_flag: constant(inject_status::WAIT.mask()),
            lost_flag: constant(inject_status::LOST.mask()),
            pattern_at: source::PATTERN.position(),
            real_at: wiring::REAL.position(),
            falling_edge_at: wiring::FALLING_EDGE.position(),
            over_range_at: extremes::OVER_RANGE.position(),
            clipped_at: extremes::CLIPPED.position(),
        }
    }

    pub(super) fn set_built_wiring(&mut self, wiring: Wiring) {
        self.built_wiring = constant(wiring.word());
    }
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, source_word, rewired);
        clock!(self, clock, source_written, wiring_written, inject_written, reader);
        self.at_source.address.next = self.address.val();
        self.at_wiring.address.next = self.address.val();
        self.at_inject.address.next = self.address.val();
        self.source_written.d.next = self.write.val() & self.at_source.hit.val();
        self.wiring_written.d.next = self.write.val() & self.at_wiring.hit.val();
        self.inject_written.d.next = self.write.val()
            & self.at_inject.hit.val()
            & (self.source_word.q.val() == self.injection_only.val());
        if self.source_written.q.val() {
            self.source_word.d.next = self.write_data.val() & self.source_mask.val();
        }
        if self.wiring_written.q.val() {
            self.rewired.d.next =
                (self.write_data.val() ^ self.built_wiring.val()) & self.wiring_mask.val();
        }
        self.inject.next = self.inject_written.q.val();

        self.wiring_word.next = self.rewired.q.val() ^ self.built_wiring.val();
        self.wiring.next = self.wiring_word.val();
        self.drop_q.next = self.wiring_word.val().get_bit(self.real_at.val().index());
        self.falling_edge.next = self.wiring_word.val().get_bit(self.falling_edge_at.val().index());
        self.pattern.next = self.source_word.q.val().get_bit(self.pattern_at.val().index());
        self.external.next = !self.source_word.q.val().any();

        self.status.next = 0.into();
        if self.inject_wait.val() {
            self.status.next = self.wait_flag.val();
        }
        if self.inject_lost.val() {
            self.status.next = self.status.val() | self.lost_flag.val();
        }
        self.reader.address.next = self.address.val();
        self.reader.enable.next = true;
        self.reader.words[0].next = self.source_word.q.val();
        self.reader.words[1].next = self.wiring_word.val();
        self.reader.words[2].next = self.built_wiring.val();
        self.reader.words[3].next = (self.over_range_count.val() << self.over_range_at.val())
            | (self.clipped_count.val() << self.clipped_at.val());
        self.reader.words[4].next = self.status.val();
        self.reader.words[5].next = self.capture_size.val();
        self.reader.words[6].next = bit_cast::<32, 16>(self.captured.val());
        self.reader.words[7].next = self.capture_data.val();
        self.read_data.next = self.reader.read_data.val();
    }
}
