//! The front end's registers.

use crate::bus::ADDRESS_BITS;
use crate::registers::Register;
use crate::registers::frontend::{self as map, Wiring, extremes, inject_status, source, wiring};
use rust_hdl::prelude::*;

/// Says, a clock later, whether the address lies in one register.
#[derive(LogicBlock)]
struct Decoder {
    clock: Signal<In, Clock>,
    address: Signal<In, Bits<ADDRESS_BITS>>,
    chosen: Signal<Out, Bit>,
    matched: DFF<Bit>,
    base: Constant<Bits<ADDRESS_BITS>>,
    mask: Constant<Bits<ADDRESS_BITS>>,
}

impl Decoder {
    fn new(register: Register) -> Self {
        Self {
            clock: Default::default(),
            address: Default::default(),
            chosen: Default::default(),
            matched: Default::default(),
            base: register.constant(),
            mask: Constant::new(((1 << ADDRESS_BITS) - u64::from(register.words)).into()),
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, matched);
        self.matched.d.next = (self.address.val() & self.mask.val()) == self.base.val();
        self.chosen.next = self.matched.q.val();
    }
}

/// Holds the settings and gathers the read data. A write takes effect in the clock after its strobe.
#[derive(LogicBlock)]
pub(super) struct Control {
    pub(super) clock: Signal<In, Clock>,
    pub(super) write: Signal<In, Bit>,
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    pub(super) write_data: Signal<In, Bits<32>>,
    pub(super) read_data: Signal<Out, Bits<32>>,
    pub(super) over_range_count: Signal<In, Bits<32>>,
    pub(super) clipped_count: Signal<In, Bits<32>>,
    pub(super) inject_wait: Signal<In, Bit>,
    pub(super) inject_lost: Signal<In, Bit>,
    pub(super) captured: Signal<In, Bits<16>>,
    /// Zero unless the address is in the capture RAM.
    pub(super) capture_data: Signal<In, Bits<32>>,
    pub(super) wiring: Signal<Out, Bits<32>>,
    pub(super) drop_q: Signal<Out, Bit>,
    pub(super) falling_edge: Signal<Out, Bit>,
    pub(super) pattern: Signal<Out, Bit>,
    pub(super) external: Signal<Out, Bit>,
    /// `write_data` is a sample.
    pub(super) inject: Signal<Out, Bit>,
    at_source: Decoder,
    at_wiring: Decoder,
    at_built: Decoder,
    at_extremes: Decoder,
    at_status: Decoder,
    at_size: Decoder,
    at_captured: Decoder,
    at_inject: Decoder,
    written: DFF<Bit>,
    source_word: DFF<Bits<32>>,
    /// Differences from `built_wiring`, as every register powers up as zero.
    rewired: DFF<Bits<32>>,
    answer: DFF<Bits<32>>,
    wiring_word: Signal<Local, Bits<32>>,
    word: Signal<Local, Bits<32>>,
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
            at_source: Decoder::new(map::SOURCE),
            at_wiring: Decoder::new(map::WIRING),
            at_built: Decoder::new(map::BUILT_WIRING),
            at_extremes: Decoder::new(map::EXTREMES),
            at_status: Decoder::new(map::INJECT_STATUS),
            at_size: Decoder::new(map::CAPTURE_SIZE),
            at_captured: Decoder::new(map::CAPTURED),
            at_inject: Decoder::new(map::INJECT),
            written: Default::default(),
            source_word: Default::default(),
            rewired: Default::default(),
            answer: Default::default(),
            wiring_word: Default::default(),
            word: Default::default(),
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
        dff_setup!(self, clock, written, source_word, rewired, answer);
        clock!(self, clock, at_source, at_wiring, at_built, at_extremes);
        clock!(self, clock, at_status, at_size, at_captured, at_inject);
        self.at_source.address.next = self.address.val();
        self.at_wiring.address.next = self.address.val();
        self.at_built.address.next = self.address.val();
        self.at_extremes.address.next = self.address.val();
        self.at_status.address.next = self.address.val();
        self.at_size.address.next = self.address.val();
        self.at_captured.address.next = self.address.val();
        self.at_inject.address.next = self.address.val();

        self.written.d.next = self.write.val();
        if self.written.q.val() & self.at_source.chosen.val() {
            self.source_word.d.next = self.write_data.val() & self.source_mask.val();
        }
        if self.written.q.val() & self.at_wiring.chosen.val() {
            self.rewired.d.next =
                (self.write_data.val() ^ self.built_wiring.val()) & self.wiring_mask.val();
        }
        self.inject.next = self.written.q.val()
            & self.at_inject.chosen.val()
            & (self.source_word.q.val() == self.injection_only.val());

        self.wiring_word.next = self.rewired.q.val() ^ self.built_wiring.val();
        self.wiring.next = self.wiring_word.val();
        self.drop_q.next = self.wiring_word.val().get_bit(self.real_at.val().index());
        self.falling_edge.next = self.wiring_word.val().get_bit(self.falling_edge_at.val().index());
        self.pattern.next = self.source_word.q.val().get_bit(self.pattern_at.val().index());
        self.external.next = !self.source_word.q.val().any();

        self.word.next = self.capture_data.val();
        if self.at_source.chosen.val() {
            self.word.next = self.word.val() | self.source_word.q.val();
        }
        if self.at_wiring.chosen.val() {
            self.word.next = self.word.val() | self.wiring_word.val();
        }
        if self.at_built.chosen.val() {
            self.word.next = self.word.val() | self.built_wiring.val();
        }
        if self.at_extremes.chosen.val() {
            self.word.next = self.word.val()
                | (self.over_range_count.val() << self.over_range_at.val())
                | (self.clipped_count.val() << self.clipped_at.val());
        }
        if self.at_status.chosen.val() & self.inject_wait.val() {
            self.word.next = self.word.val() | self.wait_flag.val();
        }
        if self.at_status.chosen.val() & self.inject_lost.val() {
            self.word.next = self.word.val() | self.lost_flag.val();
        }
        if self.at_size.chosen.val() {
            self.word.next = self.word.val() | self.capture_size.val();
        }
        if self.at_captured.chosen.val() {
            self.word.next = self.word.val() | bit_cast::<32, 16>(self.captured.val());
        }
        self.answer.d.next = self.word.val();
        self.read_data.next = self.answer.q.val();
    }
}
