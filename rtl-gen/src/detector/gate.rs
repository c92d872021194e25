//! Decides which passes enter the pipeline.

use super::pass::Token;
use crate::Params;
use rust_hdl::prelude::*;

/// Lets in the first whole frame that comes while it is armed, and makes up the tokens of a
/// sweep: a pass that visits every channel with no frame behind it.
#[derive(LogicBlock)]
pub(super) struct Gate {
    pub(super) clock: Signal<In, Clock>,
    /// Numbers frames from 0 again.
    pub(super) restart: Signal<In, Bit>,
    /// The `CHANNELS` register.
    pub(super) channels: Signal<In, Bits<16>>,
    /// The next frame is to be let in.
    pub(super) armed: Signal<In, Bit>,
    /// Starts a sweep.
    pub(super) sweep: Signal<In, Bit>,
    /// The channel map's token.
    pub(super) offered: Signal<In, Token>,
    /// A frame begins, and is let in.
    pub(super) taken: Signal<Out, Bit>,
    /// A frame begins, and is not.
    pub(super) missed: Signal<Out, Bit>,
    /// `offered`, or a sweep's token, [`Self::LATENCY`] clocks later.
    pub(super) token: Signal<Out, Token>,
    /// The `FRAME` register.
    pub(super) frame: Signal<Out, Bits<30>>,
    /// The number of the frame after the last one let in.
    pub(super) stamp: Signal<Out, Bits<30>>,
    begins: Signal<Local, Bit>,
    following: Signal<Local, Bits<30>>,
    in_frame: DFF<Bit>,
    open: DFF<Bit>,
    sweeping: DFF<Bit>,
    swept: DFF<Bits<16>>,
    issued: DFF<Token>,
    frames: DFF<Bits<30>>,
    counted: DFF<Bits<30>>,
    count_mask: Constant<Bits<16>>,
}

impl Gate {
    pub(super) const LATENCY: usize = 1;

    pub(super) fn new(params: &Params) -> Self {
        Self {
            clock: Default::default(),
            restart: Default::default(),
            channels: Default::default(),
            armed: Default::default(),
            sweep: Default::default(),
            offered: Default::default(),
            taken: Default::default(),
            missed: Default::default(),
            token: Default::default(),
            frame: Default::default(),
            stamp: Default::default(),
            begins: Default::default(),
            following: Default::default(),
            in_frame: Default::default(),
            open: Default::default(),
            sweeping: Default::default(),
            swept: Default::default(),
            issued: Default::default(),
            frames: Default::default(),
            counted: Default::default(),
            count_mask: super::widths::count_mask(params),
        }
    }
}

impl Logic for Gate {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_frame, open, sweeping, swept, issued, frames, counted);
        self.begins.next =
            (self.offered.val().valid | self.offered.val().last) & !self.in_frame.q.val();
        self.taken.next = self.begins.val() & self.armed.val();
        self.missed.next = self.begins.val() & !self.armed.val();
        self.following.next = self.frames.q.val() + 1;
        if self.begins.val() {
            self.in_frame.d.next = true;
            self.open.d.next = self.armed.val();
        }
        if self.taken.val() {
            self.counted.d.next = self.following.val();
        }
        if self.offered.val().last {
            self.in_frame.d.next = false;
            self.open.d.next = false;
            self.frames.d.next = self.following.val();
        }
        if self.restart.val() {
            self.in_frame.d.next = false;
            self.frames.d.next = 0.into();
            self.counted.d.next = 0.into();
        }

        self.issued.d.next = self.offered.val();
        if !(self.taken.val() | self.open.q.val()) {
            self.issued.d.next.valid = false;
            self.issued.d.next.last = false;
        }
        self.swept.d.next = 0.into();
        if self.sweeping.q.val() {
            self.issued.d.next.channel = self.swept.q.val();
            self.swept.d.next = (self.swept.q.val() + 1) & self.count_mask.val();
            if self.swept.q.val() == self.channels.val() {
                self.issued.d.next.last = true;
                self.sweeping.d.next = false;
            } else {
                self.issued.d.next.valid = true;
            }
        }
        if self.sweep.val() {
            self.sweeping.d.next = true;
        }

        self.token.next = self.issued.q.val();
        self.frame.next = self.frames.q.val();
        self.stamp.next = self.counted.q.val();
    }
}
