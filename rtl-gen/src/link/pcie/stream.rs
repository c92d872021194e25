//! Between 64-bit AXI-Stream beats and single words. The earlier word is in bits 31:0.

#![allow(missing_docs, reason = "`LogicInterface` derives undocumented public methods")]

use rust_hdl::prelude::*;

/// TLPs from the hard block, with AXI-Stream's names.
#[derive(Clone, Debug, Default, LogicInterface)]
pub struct RxStream {
    pub tdata: Signal<In, Bits<64>>,
    pub tkeep: Signal<In, Bits<8>>,
    pub tlast: Signal<In, Bit>,
    pub tvalid: Signal<In, Bit>,
    pub tready: Signal<Out, Bit>,
    /// With a TLP's first beat: it hit BAR0.
    pub bar0_hit: Signal<In, Bit>,
}

/// TLPs to the hard block, with AXI-Stream's names.
#[derive(Clone, Debug, Default, LogicInterface)]
pub struct TxStream {
    pub tdata: Signal<Out, Bits<64>>,
    pub tkeep: Signal<Out, Bits<8>>,
    pub tlast: Signal<Out, Bit>,
    pub tvalid: Signal<Out, Bit>,
    pub tready: Signal<In, Bit>,
}

/// Takes a beat and gives out its one or two words.
#[derive(Default, LogicBlock)]
pub(super) struct Unpacker {
    pub(super) clock: Signal<In, Clock>,
    /// The link's reset, active high.
    pub(super) reset: Signal<In, Bit>,
    pub(super) stream: RxStream,
    /// There is a word.
    pub(super) valid: Signal<Out, Bit>,
    /// The word.
    pub(super) word: Signal<Out, Bits<32>>,
    /// It is its TLP's last.
    pub(super) last: Signal<Out, Bit>,
    /// With a TLP's first word: it hit BAR0.
    pub(super) bar0_hit: Signal<Out, Bit>,
    /// Moves on to the next word.
    pub(super) take: Signal<In, Bit>,
    full: DFF<Bit>,
    front: DFF<Bits<32>>,
    has_back: DFF<Bit>,
    back: DFF<Bits<32>>,
    last_beat: DFF<Bit>,
    hit: DFF<Bit>,
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, full, front, has_back, back, last_beat, hit);
        if !self.full.q.val() {
            if self.stream.tvalid.val() {
                self.full.d.next = true;
                self.front.d.next = self.stream.tdata.val().get_bits::<32>(0);
                self.back.d.next = self.stream.tdata.val().get_bits::<32>(32);
                self.has_back.d.next =
                    !self.stream.tlast.val() || self.stream.tkeep.val().get_bit(4);
                self.last_beat.d.next = self.stream.tlast.val();
                self.hit.d.next = self.stream.bar0_hit.val();
            }
        } else if self.take.val() {
            self.full.d.next = self.has_back.q.val();
            self.front.d.next = self.back.q.val();
            self.has_back.d.next = false;
        }
        if self.reset.val() {
            self.full.d.next = false;
        }
        self.stream.tready.next = !self.full.q.val();
        self.valid.next = self.full.q.val();
        self.word.next = self.front.q.val();
        self.last.next = self.last_beat.q.val() && !self.has_back.q.val();
        self.bar0_hit.next = self.hit.q.val();
    }
}

/// Pairs words into beats.
#[derive(Default, LogicBlock)]
pub(super) struct Packer {
    pub(super) clock: Signal<In, Clock>,
    /// The link's reset, active high.
    pub(super) reset: Signal<In, Bit>,
    /// Offers `word`, which is taken if `ready`.
    pub(super) put: Signal<In, Bit>,
    /// The word.
    pub(super) word: Signal<In, Bits<32>>,
    /// It is its TLP's last.
    pub(super) last: Signal<In, Bit>,
    /// There is room for it.
    pub(super) ready: Signal<Out, Bit>,
    pub(super) stream: TxStream,
    has_front: DFF<Bit>,
    front: DFF<Bits<32>>,
    back: DFF<Bits<32>>,
    keep: DFF<Bits<8>>,
    last_beat: DFF<Bit>,
    full: DFF<Bit>,
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_front, front, back, keep, last_beat, full);
        if self.full.q.val() {
            self.full.d.next = !self.stream.tready.val();
        } else if self.put.val() {
            self.last_beat.d.next = self.last.val();
            self.full.d.next = self.has_front.q.val() || self.last.val();
            self.has_front.d.next = !self.has_front.q.val() && !self.last.val();
            if self.has_front.q.val() {
                self.back.d.next = self.word.val();
                self.keep.d.next = 255.into();
            } else {
                self.front.d.next = self.word.val();
                self.keep.d.next = 15.into();
            }
        }
        if self.reset.val() {
            self.full.d.next = false;
            self.has_front.d.next = false;
        }
        self.ready.next = !self.full.q.val();
        self.stream.tdata.next =
            (bit_cast::<64, 32>(self.back.q.val()) << 32) | bit_cast::<64, 32>(self.front.q.val());
        self.stream.tkeep.next = self.keep.q.val();
        self.stream.tlast.next = self.last_beat.q.val();
        self.stream.tvalid.next = self.full.q.val();
    }
}
