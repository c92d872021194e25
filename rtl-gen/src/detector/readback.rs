//! The read side of the detector's registers.

use super::widths::QUEUE_WORDS;
use crate::Params;
use crate::bus::ADDRESS_BITS;
use crate::registers::ReadMux;
use crate::registers::detector::{self as registers, ENERGY_BITS};
use rust_hdl::prelude::*;

/// Keeps the run's flags, and presents the addressed word.
#[derive(LogicBlock)]
pub(super) struct Readback {
    pub(super) clock: Signal<In, Clock>,
    /// The register to read.
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// A run starts, which clears the flags.
    pub(super) start: Signal<In, Bit>,
    /// A run is in progress.
    pub(super) busy: Signal<In, Bit>,
    /// Why the last run ended.
    pub(super) stop: Signal<In, Bits<3>>,
    /// The cycles that it began.
    pub(super) cycles_run: Signal<In, Bits<6>>,
    /// The channelizer saturated in a counted frame.
    pub(super) overload: Signal<In, Bit>,
    /// An energy stuck at its largest value.
    pub(super) saturated: Signal<In, Bit>,
    /// A cycle missed a frame.
    pub(super) gap: Signal<In, Bit>,
    /// The `CHANNELS` register.
    pub(super) channels: Signal<In, Bits<16>>,
    /// The `WANTED` register.
    pub(super) wanted: Signal<In, Bits<16>>,
    /// The `BUDGET` register.
    pub(super) budget: Signal<In, Bits<32>>,
    /// The channels that the last pass left undecided.
    pub(super) surviving: Signal<In, Bits<16>>,
    /// Those that it left accepted.
    pub(super) accepted: Signal<In, Bits<16>>,
    /// The `FRAME` register.
    pub(super) frame: Signal<In, Bits<30>>,
    /// The queue's word at the host's index.
    pub(super) queue_word: Signal<In, Bits<32>>,
    /// `SCALE` at that index.
    pub(super) scale_word: Signal<In, Bits<32>>,
    /// `EXCESS` at that index.
    pub(super) excess_word: Signal<In, Bits<32>>,
    /// `VERDICT` at that index.
    pub(super) verdict_word: Signal<In, Bits<32>>,
    /// The energy at that index.
    pub(super) energy_word: Signal<In, Bits<ENERGY_BITS>>,
    /// `HOLES` at that index.
    pub(super) hole_word: Signal<In, Bits<16>>,
    /// The addressed word, or zero if it is another block's.
    pub(super) read_data: Signal<Out, Bits<32>>,
    /// The run has raised `OVERLOAD`.
    pub(super) overloaded: Signal<Out, Bit>,
    any_overload: DFF<Bit>,
    any_saturated: DFF<Bit>,
    any_gap: DFF<Bit>,
    status: Signal<Local, Bits<32>>,
    words: ReadMux<6>,
    arrays: ReadMux<7>,
    busy_bit: Constant<Bits<32>>,
    overload_bit: Constant<Bits<32>>,
    saturated_bit: Constant<Bits<32>>,
    gap_bit: Constant<Bits<32>>,
    stop_at: Constant<Bits<5>>,
    cycles_at: Constant<Bits<5>>,
    surviving_at: Constant<Bits<5>>,
    accepted_at: Constant<Bits<5>>,
}

impl Readback {
    pub(super) fn new(params: &Params) -> Self {
        use registers::*;
        let words = [CHANNELS, WANTED, BUDGET, STATUS, TALLY, FRAME].map(|register| (register, 1));
        let channels = params.max_channels();
        let arrays = [
            (CYCLE_MODE, QUEUE_WORDS),
            (SCALE, channels),
            (EXCESS, channels),
            (VERDICT, channels),
            (ENERGY_LOW, channels),
            (ENERGY_HIGH, channels),
            (HOLES, channels),
        ];
        Self {
            clock: Default::default(),
            address: Default::default(),
            start: Default::default(),
            busy: Default::default(),
            stop: Default::default(),
            cycles_run: Default::default(),
            overload: Default::default(),
            saturated: Default::default(),
            gap: Default::default(),
            channels: Default::default(),
            wanted: Default::default(),
            budget: Default::default(),
            surviving: Default::default(),
            accepted: Default::default(),
            frame: Default::default(),
            queue_word: Default::default(),
            scale_word: Default::default(),
            excess_word: Default::default(),
            verdict_word: Default::default(),
            energy_word: Default::default(),
            hole_word: Default::default(),
            read_data: Default::default(),
            overloaded: Default::default(),
            any_overload: Default::default(),
            any_saturated: Default::default(),
            any_gap: Default::default(),
            status: Default::default(),
            words: ReadMux::new(words),
            arrays: ReadMux::new(arrays),
            busy_bit: Constant::new(status::BUSY.mask().to_bits()),
            overload_bit: Constant::new(status::OVERLOAD.mask().to_bits()),
            saturated_bit: Constant::new(status::SATURATED.mask().to_bits()),
            gap_bit: Constant::new(status::GAP.mask().to_bits()),
            stop_at: status::STOP.position(),
            cycles_at: status::CYCLES.position(),
            surviving_at: tally::SURVIVING.position(),
            accepted_at: tally::ACCEPTED.position(),
        }
    }
}

impl Logic for Readback {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, any_overload, any_saturated, any_gap, words, arrays);
        self.any_overload.d.next =
            (self.any_overload.q.val() | self.overload.val()) & !self.start.val();
        self.any_saturated.d.next =
            (self.any_saturated.q.val() | self.saturated.val()) & !self.start.val();
        self.any_gap.d.next = (self.any_gap.q.val() | self.gap.val()) & !self.start.val();
        self.status.next = (bit_cast::<32, 3>(self.stop.val()) << self.stop_at.val())
            | (bit_cast::<32, 6>(self.cycles_run.val()) << self.cycles_at.val());
        if self.busy.val() {
            self.status.next = self.status.val() | self.busy_bit.val();
        }
        if self.any_overload.q.val() {
            self.status.next = self.status.val() | self.overload_bit.val();
        }
        if self.any_saturated.q.val() {
            self.status.next = self.status.val() | self.saturated_bit.val();
        }
        if self.any_gap.q.val() {
            self.status.next = self.status.val() | self.gap_bit.val();
        }

        self.words.address.next = self.address.val();
        self.words.enable.next = true;
        self.words.words[0].next = bit_cast::<32, 16>(self.channels.val());
        self.words.words[1].next = bit_cast::<32, 16>(self.wanted.val());
        self.words.words[2].next = self.budget.val();
        self.words.words[3].next = self.status.val();
        self.words.words[4].next = (bit_cast::<32, 16>(self.surviving.val())
            << self.surviving_at.val())
            | (bit_cast::<32, 16>(self.accepted.val()) << self.accepted_at.val());
        self.words.words[5].next = bit_cast::<32, 30>(self.frame.val());

        self.arrays.address.next = self.address.val();
        self.arrays.enable.next = !self.busy.val();
        self.arrays.words[0].next = self.queue_word.val();
        self.arrays.words[1].next = self.scale_word.val();
        self.arrays.words[2].next = self.excess_word.val();
        self.arrays.words[3].next = self.verdict_word.val();
        self.arrays.words[4].next = self.energy_word.val().get_bits::<32>(0);
        self.arrays.words[5].next = bit_cast::<32, 16>(self.energy_word.val().get_bits::<16>(32));
        self.arrays.words[6].next = bit_cast::<32, 16>(self.hole_word.val());

        self.read_data.next = self.words.read_data.val() | self.arrays.read_data.val();
        self.overloaded.next = self.any_overload.q.val();
    }
}
