//! Carries out requests on the register bus.

use super::byte_constant;
use super::line::Receiver;
use super::reply::ReplyFramer;
use super::request::RequestBuffer;
use super::timing::UartTiming;
use crate::bus::{ADDRESS_BITS, BusInitiator};
use crate::link::protocol::{header, op};
use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Header,
    Admit,
    Answer,
    Echo,
    Operation,
    Dispatch,
    Operand,
    Access,
    Pending,
    Poll,
    Send,
    Advance,
    Finish,
}

/// The serial protocol's end in the FPGA: UART pins on one side, the register bus on the other.
///
/// A request that has checked out always runs to its end, and its writes happen only the first
/// time that its sequence number is seen. Reads have no side effects, so a repeated request is
/// answered by reading again and no reply is stored. A byte that arrives meanwhile is lost, but
/// ends the request's awaits, so the board never keeps a new host waiting.
#[derive(LogicBlock)]
pub struct UartBridge {
    /// The sensor's clock.
    pub clock: Signal<In, Clock>,
    /// From the host. It is synchronised here.
    pub rx: Signal<In, Bit>,
    /// To the host.
    pub tx: Signal<Out, Bit>,
    /// A request is being carried out or answered.
    pub active: Signal<Out, Bit>,
    /// To the sensor.
    pub bus: BusInitiator,
    receiver: Receiver,
    request: RequestBuffer,
    reply: ReplyFramer,
    step: DFF<Step>,

    in_session: DFF<Bit>,
    last_number: DFF<Bits<8>>,
    opening: DFF<Bit>,
    admitted: DFF<Bit>,
    first_time: DFF<Bit>,
    next_number: Signal<Local, Bits<8>>,

    address: DFF<Bits<ADDRESS_BITS>>,
    more: DFF<Bits<5>>,
    kind: DFF<Bits<2>>,
    /// The word to write, the mask to await or the word read.
    word: DFF<Bits<32>>,
    /// Bytes of the operation's number, or of the word, moved so far.
    moved: DFF<Bits<2>>,
    masked: Signal<Local, Bits<32>>,
    shifted: Signal<Local, Bits<32>>,
    number: Signal<Local, Bits<24>>,

    unmet: DFF<Bit>,
    interrupted: DFF<Bit>,
    /// Counts down through a step of patience; the top bit is set once it has passed.
    timer: DFF<Bits<25>>,
    step_clocks: Constant<Bits<25>>,

    open_header: Constant<Bits<8>>,
    run_header: Constant<Bits<8>>,
    reply_bit: Constant<Bits<8>>,
    done_header: Constant<Bits<8>>,
    refused_header: Constant<Bits<8>>,
    read_kind: Constant<Bits<2>>,
    write_kind: Constant<Bits<2>>,
    await_kind: Constant<Bits<2>>,
    more_at: Constant<Bits<5>>,
    kind_at: Constant<Bits<5>>,
}

impl UartBridge {
    /// A bridge for one clock and baud rate.
    pub fn new(timing: UartTiming) -> Self {
        Self {
            clock: Default::default(),
            rx: Default::default(),
            tx: Default::default(),
            active: Default::default(),
            bus: Default::default(),
            receiver: Receiver::new(timing),
            request: Default::default(),
            reply: ReplyFramer::new(timing),
            step: Default::default(),
            in_session: Default::default(),
            last_number: Default::default(),
            opening: Default::default(),
            admitted: Default::default(),
            first_time: Default::default(),
            next_number: Default::default(),
            address: Default::default(),
            more: Default::default(),
            kind: Default::default(),
            word: Default::default(),
            moved: Default::default(),
            masked: Default::default(),
            shifted: Default::default(),
            number: Default::default(),
            unmet: Default::default(),
            interrupted: Default::default(),
            timer: Default::default(),
            step_clocks: Constant::new(timing.patience_step_clocks().into()),
            open_header: byte_constant(header::OPEN),
            run_header: byte_constant(header::RUN),
            reply_bit: byte_constant(header::REPLY),
            done_header: byte_constant(header::DONE),
            refused_header: byte_constant(header::REFUSED),
            read_kind: Constant::new(op::READ.to_bits()),
            write_kind: Constant::new(op::WRITE.to_bits()),
            await_kind: Constant::new(op::AWAIT.to_bits()),
            more_at: op::MORE.position(),
            kind_at: op::KIND.position(),
        }
    }
}

impl Logic for UartBridge {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, in_session, last_number, opening, admitted, first_time);
        dff_setup!(self, clock, address, more, kind, word, moved, unmet, interrupted, timer);
        clock!(self, clock, receiver, request, reply);
        self.receiver.rx.next = self.rx.val();
        self.request.line_valid.next = self.receiver.valid.val();
        self.request.line_data.next = self.receiver.data.val();
        self.request.take.next = false;
        self.request.discard.next = false;
        self.reply.put.next = false;
        self.reply.data.next = self.word.q.val().get_bits::<8>(0);
        self.reply.finish.next = self.step.q.val() == Step::Finish;

        self.next_number.next = self.last_number.q.val() + 1;
        self.shifted.next =
            (self.word.q.val() >> 8) | (bit_cast::<32, 8>(self.request.data.val()) << 24);
        self.number.next = self.word.q.val().get_bits::<24>(8);
        self.masked.next = self.bus.read_data.val() & self.word.q.val();
        if self.receiver.valid.val() {
            self.interrupted.d.next = true;
        }
        self.timer.d.next = self.timer.q.val() - 1;

        match self.step.q.val() {
            Step::Header => {
                self.interrupted.d.next = false;
                self.moved.d.next = 0.into();
                self.opening.d.next = self.request.data.val() == self.open_header.val();
                self.admitted.d.next =
                    self.in_session.q.val() && (self.request.data.val() == self.run_header.val());
                if self.request.valid.val() {
                    if self.request.data.val() >= self.reply_bit.val() {
                        // Answering an echo of our own reply would never end.
                        self.request.discard.next = true;
                    } else {
                        self.request.take.next = true;
                        self.step.d.next = Step::Admit;
                    }
                }
            }
            Step::Admit => {
                if self.request.valid.val() {
                    self.first_time.d.next = !self.opening.q.val()
                        && (self.request.data.val() == self.next_number.val());
                    self.admitted.d.next = self.opening.q.val()
                        || (self.admitted.q.val()
                            && ((self.request.data.val() == self.next_number.val())
                                || (self.request.data.val() == self.last_number.q.val())));
                    self.step.d.next = Step::Answer;
                }
            }
            Step::Answer => {
                self.reply.put.next = true;
                self.reply.data.next = self.refused_header.val();
                if self.admitted.q.val() {
                    self.reply.data.next = self.done_header.val();
                    self.in_session.d.next = true;
                    self.last_number.d.next = self.request.data.val();
                }
                if self.reply.ready.val() {
                    self.step.d.next = Step::Echo;
                }
            }
            Step::Echo => {
                self.reply.put.next = true;
                self.reply.data.next = self.request.data.val();
                if self.reply.ready.val() {
                    self.request.take.next = true;
                    self.step.d.next = Step::Finish;
                    if self.admitted.q.val() {
                        self.step.d.next = Step::Operation;
                    }
                }
            }
            Step::Operation => {
                if self.request.valid.val() {
                    self.request.take.next = true;
                    self.word.d.next = self.shifted.val();
                    self.moved.d.next = self.moved.q.val() + 1;
                    if self.request.exhausted.val() {
                        self.step.d.next = Step::Finish;
                    } else if self.moved.q.val() == 2 {
                        self.step.d.next = Step::Dispatch;
                    }
                }
            }
            Step::Dispatch => {
                self.address.d.next = self.number.val().get_bits::<ADDRESS_BITS>(0);
                self.more.d.next = self.number.val().get_bits::<5>(self.more_at.val().index());
                self.kind.d.next = self.number.val().get_bits::<2>(self.kind_at.val().index());
                self.moved.d.next = 0.into();
                self.step.d.next = Step::Operand;
            }
            Step::Operand => {
                self.timer.d.next = self.step_clocks.val();
                if self.kind.q.val() == self.read_kind.val() {
                    self.step.d.next = Step::Access;
                } else if (self.kind.q.val() != self.write_kind.val())
                    && (self.kind.q.val() != self.await_kind.val())
                {
                    self.step.d.next = Step::Finish;
                } else if self.request.valid.val() {
                    self.request.take.next = true;
                    self.word.d.next = self.shifted.val();
                    self.moved.d.next = self.moved.q.val() + 1;
                    if self.request.exhausted.val() {
                        self.step.d.next = Step::Finish;
                    } else if self.moved.q.val().all() {
                        self.step.d.next = Step::Access;
                        if (self.kind.q.val() == self.write_kind.val()) && !self.first_time.q.val()
                        {
                            self.step.d.next = Step::Advance;
                        }
                    }
                }
            }
            Step::Access => self.step.d.next = Step::Pending,
            Step::Pending => {
                self.unmet.d.next = self.masked.val().any();
                if self.bus.done.val() {
                    if self.kind.q.val() == self.read_kind.val() {
                        self.word.d.next = self.bus.read_data.val();
                        self.step.d.next = Step::Send;
                    } else if self.kind.q.val() == self.write_kind.val() {
                        self.step.d.next = Step::Advance;
                    } else {
                        self.step.d.next = Step::Poll;
                    }
                }
            }
            Step::Poll => {
                self.step.d.next = Step::Access;
                if !self.unmet.q.val() || self.interrupted.q.val() {
                    self.step.d.next = Step::Operation;
                } else if self.timer.q.val().get_bit(24) {
                    self.timer.d.next = self.step_clocks.val();
                    self.more.d.next = self.more.q.val() - 1;
                    if !self.more.q.val().any() {
                        self.step.d.next = Step::Operation;
                    }
                }
            }
            Step::Send => {
                self.reply.put.next = true;
                if self.reply.ready.val() {
                    self.word.d.next = self.shifted.val();
                    self.moved.d.next = self.moved.q.val() + 1;
                    if self.moved.q.val().all() {
                        self.step.d.next = Step::Advance;
                    }
                }
            }
            Step::Advance => {
                self.address.d.next = self.address.q.val() + 1;
                self.more.d.next = self.more.q.val() - 1;
                self.step.d.next = Step::Operation;
                if self.more.q.val().any() {
                    self.step.d.next = Step::Operand;
                }
            }
            _ => {
                if self.reply.ready.val() {
                    self.request.discard.next = true;
                    self.step.d.next = Step::Header;
                }
            }
        }

        self.bus.request.next = self.step.q.val() == Step::Access;
        self.bus.write.next = self.kind.q.val() == self.write_kind.val();
        self.bus.address.next = self.address.q.val();
        self.bus.write_data.next = self.word.q.val();
        self.tx.next = self.reply.tx.val();
        self.active.next = (self.step.q.val() != Step::Header) || self.reply.sending.val();
    }
}
