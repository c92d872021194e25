//! The mode word of a cycle.

use crate::registers::detector::mode;
use rust_hdl::prelude::*;

/// The fields of a `CYCLE_MODE` word.
#[derive(LogicBlock)]
pub(super) struct Mode {
    /// The word.
    pub(super) word: Signal<In, Bits<32>>,
    /// `FRAMES`.
    pub(super) frames: Signal<Out, Bits<24>>,
    /// `CLEAR`.
    pub(super) clear: Signal<Out, Bit>,
    /// `DROP`.
    pub(super) drop: Signal<Out, Bit>,
    /// `ACCEPT`.
    pub(super) accept: Signal<Out, Bit>,
    /// `EACH_FRAME`.
    pub(super) each_frame: Signal<Out, Bit>,
    /// `HOLD`.
    pub(super) hold: Signal<Out, Bit>,
    /// `STOP_FOUND`.
    pub(super) stop_found: Signal<Out, Bit>,
    /// `STOP_LOST`.
    pub(super) stop_lost: Signal<Out, Bit>,
    /// `SELECT`.
    pub(super) select: Signal<Out, Bit>,
    frames_at: Constant<Bits<5>>,
    clear_at: Constant<Bits<5>>,
    drop_at: Constant<Bits<5>>,
    accept_at: Constant<Bits<5>>,
    each_frame_at: Constant<Bits<5>>,
    hold_at: Constant<Bits<5>>,
    stop_found_at: Constant<Bits<5>>,
    stop_lost_at: Constant<Bits<5>>,
    select_at: Constant<Bits<5>>,
}

impl Default for Mode {
    fn default() -> Self {
        Self {
            word: Default::default(),
            frames: Default::default(),
            clear: Default::default(),
            drop: Default::default(),
            accept: Default::default(),
            each_frame: Default::default(),
            hold: Default::default(),
            stop_found: Default::default(),
            stop_lost: Default::default(),
            select: Default::default(),
            frames_at: mode::FRAMES.position(),
            clear_at: mode::CLEAR.position(),
            drop_at: mode::DROP.position(),
            accept_at: mode::ACCEPT.position(),
            each_frame_at: mode::EACH_FRAME.position(),
            hold_at: mode::HOLD.position(),
            stop_found_at: mode::STOP_FOUND.position(),
            stop_lost_at: mode::STOP_LOST.position(),
            select_at: mode::SELECT.position(),
        }
    }
}

impl Logic for Mode {
    #[hdl_gen]
    fn update(&mut self) {
        self.frames.next = self.word.val().get_bits::<24>(self.frames_at.val().index());
        self.clear.next = self.word.val().get_bit(self.clear_at.val().index());
        self.drop.next = self.word.val().get_bit(self.drop_at.val().index());
        self.accept.next = self.word.val().get_bit(self.accept_at.val().index());
        self.each_frame.next = self.word.val().get_bit(self.each_frame_at.val().index());
        self.hold.next = self.word.val().get_bit(self.hold_at.val().index());
        self.stop_found.next = self.word.val().get_bit(self.stop_found_at.val().index());
        self.stop_lost.next = self.word.val().get_bit(self.stop_lost_at.val().index());
        self.select.next = self.word.val().get_bit(self.select_at.val().index());
    }
}
