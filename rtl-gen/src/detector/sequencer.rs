//! Runs the queue of cycles.

use super::column::{Column, read_latency};
use super::decoder::{Command, HostAccess};
use super::mode::Mode;
use super::pass::Pass;
use super::widths::QUEUE_WORDS;
use crate::Params;
use crate::primitive::Delay;
use crate::registers::Register;
use crate::registers::detector::{self as registers, LEVEL_BITS, QUEUE_CYCLES, Stop};
use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    /// A pass is in the pipeline.
    Passing,
    NextCycle,
    Fetch,
    /// Lets the cost of the next frame be compared with the budget.
    Price,
    Decide,
    /// Waiting for a frame.
    Armed,
    LogEnd,
    LogFrames,
    Select,
}

/// Fetches each cycle, admits its frames while the budget lasts, logs it, and selects.
#[derive(LogicBlock)]
pub(super) struct Sequencer {
    pub(super) clock: Signal<In, Clock>,
    /// The host's access to the arrays.
    pub(super) host: Signal<In, HostAccess>,
    /// The last write to `COMMAND`.
    pub(super) command: Signal<In, Command>,
    /// The `WANTED` register.
    pub(super) wanted: Signal<In, Bits<16>>,
    /// A frame begins, and is let in.
    pub(super) taken: Signal<In, Bit>,
    /// A frame begins, and is not.
    pub(super) missed: Signal<In, Bit>,
    /// No more frames will come.
    pub(super) starved: Signal<In, Bit>,
    /// The number of the frame after the last one counted.
    pub(super) stamp: Signal<In, Bits<30>>,
    /// The pass has left the pipeline.
    pub(super) pass_done: Signal<In, Bit>,
    /// The channels that the last pass left undecided.
    pub(super) surviving: Signal<In, Bits<16>>,
    /// Those that it left accepted.
    pub(super) accepted: Signal<In, Bits<16>>,
    /// It dropped one that had been accepted.
    pub(super) lost: Signal<In, Bit>,
    /// A run is in progress.
    pub(super) busy: Signal<Out, Bit>,
    /// It waits for a frame, and can pay for one.
    pub(super) armed: Signal<Out, Bit>,
    /// Asks the gate for a pass with no frame behind it.
    pub(super) sweep: Signal<Out, Bit>,
    /// Pulses before each pass.
    pub(super) begin_pass: Signal<Out, Bit>,
    /// What the pass does to each channel.
    pub(super) pass: Signal<Out, Pass>,
    /// The cycle's allowance.
    pub(super) allowance: Signal<Out, Bits<LEVEL_BITS>>,
    /// Its drop threshold.
    pub(super) drop_at: Signal<Out, Bits<32>>,
    /// Its accept threshold.
    pub(super) accept_at: Signal<Out, Bits<32>>,
    /// The `BUDGET` register.
    pub(super) budget_left: Signal<Out, Bits<32>>,
    /// Why the last run ended.
    pub(super) stop: Signal<Out, Bits<3>>,
    /// The cycles that it began.
    pub(super) cycles_run: Signal<Out, Bits<6>>,
    /// A frame is let in, and the cycle missed the one before it.
    pub(super) gap: Signal<Out, Bit>,
    /// The word at the host's index, while no run is in progress.
    pub(super) queue_word: Signal<Out, Bits<32>>,
    state: DFF<State>,
    running: DFF<Bit>,
    /// The state is `Armed`. Decoding that would leave the gate too little of a fast clock.
    waiting: DFF<Bit>,
    queue: Column<Bits<32>>,
    cycle: DFF<Bits<6>>,
    cycles: DFF<Bits<6>>,
    row: DFF<Bits<8>>,
    fetching: Delay<Bit>,
    fetched_row: Delay<Bits<8>>,
    mode_word: DFF<Bits<32>>,
    mode: Mode,
    cycle_allowance: DFF<Bits<LEVEL_BITS>>,
    cycle_drop: DFF<Bits<32>>,
    cycle_accept: DFF<Bits<32>>,
    frames: DFF<Bits<24>>,
    /// A clock behind `frames`, which changes at most once in a pass.
    one_more: DFF<Bits<24>>,
    begun: DFF<Bit>,
    on_last_frame: DFF<Bit>,
    frames_done: DFF<Bit>,
    skipped: DFF<Bit>,
    budget: DFF<Bits<32>>,
    cost: DFF<Bits<16>>,
    held: Signal<Local, Bits<16>>,
    reserve: DFF<Bits<16>>,
    /// The cost and the reserve.
    price: DFF<Bits<18>>,
    pay: DFF<Bit>,
    affordable: DFF<Bit>,
    nothing_left: DFF<Bit>,
    enough: DFF<Bit>,
    too_many: DFF<Bit>,
    aborting: DFF<Bit>,
    reason: DFF<Bits<3>>,
    picks: DFF<Bits<16>>,
    action: DFF<Pass>,
    sweeping: DFF<Bit>,
    beginning: DFF<Bit>,
    no_action: Constant<Pass>,
    count_mask: Constant<Bits<16>>,
    row_words: Constant<Bits<8>>,
    mode_row: Constant<Bits<8>>,
    allowance_row: Constant<Bits<8>>,
    drop_row: Constant<Bits<8>>,
    accept_row: Constant<Bits<8>>,
    end_row: Constant<Bits<8>>,
    frames_row: Constant<Bits<8>>,
    finished: Constant<Bits<3>>,
    found: Constant<Bits<3>>,
    no_survivor: Constant<Bits<3>>,
    out_of_budget: Constant<Bits<3>>,
    hole_lost: Constant<Bits<3>>,
    input_ended: Constant<Bits<3>>,
    aborted: Constant<Bits<3>>,
}

impl Sequencer {
    pub(super) fn new(params: &Params) -> Self {
        let row = |register: Register| {
            Constant::new(u64::from(register.address - registers::CYCLE_MODE.address).into())
        };
        let reason = |stop: Stop| Constant::new((stop as u64).into());
        Self {
            clock: Default::default(),
            host: Default::default(),
            command: Default::default(),
            wanted: Default::default(),
            taken: Default::default(),
            missed: Default::default(),
            starved: Default::default(),
            stamp: Default::default(),
            pass_done: Default::default(),
            surviving: Default::default(),
            accepted: Default::default(),
            lost: Default::default(),
            busy: Default::default(),
            armed: Default::default(),
            sweep: Default::default(),
            begin_pass: Default::default(),
            pass: Default::default(),
            allowance: Default::default(),
            drop_at: Default::default(),
            accept_at: Default::default(),
            budget_left: Default::default(),
            stop: Default::default(),
            cycles_run: Default::default(),
            gap: Default::default(),
            queue_word: Default::default(),
            state: Default::default(),
            running: Default::default(),
            waiting: Default::default(),
            queue: Column::new(params, QUEUE_WORDS),
            cycle: Default::default(),
            cycles: Default::default(),
            row: Default::default(),
            fetching: Delay::new(read_latency(params)),
            fetched_row: Delay::new(read_latency(params)),
            mode_word: Default::default(),
            mode: Default::default(),
            cycle_allowance: Default::default(),
            cycle_drop: Default::default(),
            cycle_accept: Default::default(),
            frames: Default::default(),
            one_more: Default::default(),
            begun: Default::default(),
            on_last_frame: Default::default(),
            frames_done: Default::default(),
            skipped: Default::default(),
            budget: Default::default(),
            cost: Default::default(),
            held: Default::default(),
            reserve: Default::default(),
            price: Default::default(),
            pay: Default::default(),
            affordable: Default::default(),
            nothing_left: Default::default(),
            enough: Default::default(),
            too_many: Default::default(),
            aborting: Default::default(),
            reason: Default::default(),
            picks: Default::default(),
            action: Default::default(),
            sweeping: Default::default(),
            beginning: Default::default(),
            no_action: Constant::new(Pass::default()),
            count_mask: super::widths::count_mask(params),
            row_words: Constant::new((QUEUE_CYCLES as u64).into()),
            mode_row: row(registers::CYCLE_MODE),
            allowance_row: row(registers::CYCLE_ALLOWANCE),
            drop_row: row(registers::CYCLE_DROP),
            accept_row: row(registers::CYCLE_ACCEPT),
            end_row: row(registers::CYCLE_END),
            frames_row: row(registers::CYCLE_FRAMES),
            finished: reason(Stop::Finished),
            found: reason(Stop::Found),
            no_survivor: reason(Stop::NoSurvivor),
            out_of_budget: reason(Stop::Budget),
            hole_lost: reason(Stop::Lost),
            input_ended: reason(Stop::InputEnded),
            aborted: reason(Stop::Aborted),
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, queue, fetching, fetched_row, on_last_frame, frames_done, cost, pay);
        clock!(self, clock, one_more, reserve, price, waiting);
        clock!(self, clock, affordable, nothing_left, enough, too_many, sweeping, beginning);
        dff_setup!(self, clock, state, running, cycle, cycles, row, mode_word, cycle_allowance);
        dff_setup!(self, clock, cycle_drop, cycle_accept, frames, begun, skipped, budget);
        dff_setup!(self, clock, aborting, reason, picks, action);

        // The queue.
        self.queue.busy.next = self.running.q.val();
        self.queue.host_index.next = self.host.val().index;
        self.queue.host_write.next = self.host.val().write_queue;
        self.queue.host_data.next = self.host.val().data;
        self.queue.read_index.next =
            bit_cast::<16, 8>(self.row.q.val()) | bit_cast::<16, 6>(self.cycle.q.val());
        self.queue.write.next = false;
        self.queue.write_index.next =
            bit_cast::<16, 8>(self.end_row.val()) | bit_cast::<16, 6>(self.cycle.q.val());
        self.queue.write_data.next = bit_cast::<32, 30>(self.stamp.val());
        self.fetching.d.next = self.state.q.val() == State::Fetch;
        self.fetched_row.d.next = self.row.q.val();
        if self.fetching.q.val() {
            if self.fetched_row.q.val() == self.mode_row.val() {
                self.mode_word.d.next = self.queue.read_data.val();
            }
            if self.fetched_row.q.val() == self.allowance_row.val() {
                self.cycle_allowance.d.next = self.queue.read_data.val().get_bits::<15>(0);
            }
            if self.fetched_row.q.val() == self.drop_row.val() {
                self.cycle_drop.d.next = self.queue.read_data.val();
            }
            if self.fetched_row.q.val() == self.accept_row.val() {
                self.cycle_accept.d.next = self.queue.read_data.val();
            }
        }
        self.mode.word.next = self.mode_word.q.val();

        // What the decisions rest on, a register stage or two behind the counts.
        self.one_more.d.next = self.frames.q.val() + 1;
        self.on_last_frame.d.next = self.one_more.q.val() == self.mode.frames.val();
        self.frames_done.d.next = self.frames.q.val() == self.mode.frames.val();
        self.held.next = 0.into();
        if self.mode.hold.val() {
            self.held.next = self.accepted.val();
        }
        self.reserve.d.next = 0.into();
        if self.mode.select.val() {
            self.reserve.d.next = self.wanted.val();
        }
        self.cost.d.next = self.surviving.val() + self.held.val();
        self.price.d.next = bit_cast::<18, 16>(self.surviving.val())
            + bit_cast::<18, 16>(self.held.val())
            + bit_cast::<18, 16>(self.reserve.q.val());
        self.affordable.d.next = self.budget.q.val() >= bit_cast::<32, 18>(self.price.q.val());
        self.nothing_left.d.next = !self.cost.q.val().any();
        self.enough.d.next = self.accepted.val() >= self.wanted.val();
        self.too_many.d.next = self.surviving.val() > self.wanted.val();

        self.pay.d.next = self.taken.val();
        if self.pay.q.val() {
            self.budget.d.next = self.budget.q.val() - bit_cast::<32, 16>(self.cost.q.val());
            self.frames.d.next = self.one_more.q.val();
            self.begun.d.next = true;
            self.skipped.d.next = false;
        }
        if self.host.val().write_budget {
            self.budget.d.next = self.host.val().data;
        }
        if self.missed.val() {
            self.skipped.d.next = true;
        }
        if self.command.val().abort {
            self.aborting.d.next = true;
        }

        self.waiting.d.next = false;
        self.sweeping.d.next = false;
        self.beginning.d.next = self.taken.val();
        match self.state.q.val() {
            State::Idle => {
                self.aborting.d.next = false;
                self.running.d.next = self.command.val().start;
                if self.command.val().start {
                    self.cycle.d.next = 0.into();
                    self.cycles.d.next = self.command.val().cycles;
                    self.reason.d.next = self.finished.val();
                    self.action.d.next = self.no_action.val();
                    self.action.d.next.forget = self.command.val().forget;
                    self.action.d.next.revive = self.command.val().revive;
                    self.action.d.next.clear_energy = self.command.val().clear_energy;
                    self.sweeping.d.next = true;
                    self.beginning.d.next = true;
                    self.state.d.next = State::Passing;
                }
            }
            State::Passing => {
                if self.pass_done.val() {
                    if self.action.q.val().measure | self.action.q.val().clear {
                        self.state.d.next = State::Price;
                    } else if self.action.q.val().rank {
                        self.state.d.next = State::Select;
                    } else {
                        self.state.d.next = State::NextCycle;
                    }
                }
            }
            State::NextCycle => {
                self.row.d.next = self.mode_row.val();
                self.frames.d.next = 0.into();
                self.begun.d.next = false;
                self.picks.d.next = 0.into();
                self.state.d.next = State::Fetch;
                if self.cycle.q.val() == self.cycles.q.val() {
                    self.state.d.next = State::Idle;
                }
            }
            State::Fetch => {
                self.row.d.next = self.row.q.val() + self.row_words.val();
                if self.fetching.q.val() & (self.fetched_row.q.val() == self.accept_row.val()) {
                    self.state.d.next = State::Price;
                }
            }
            State::Price => {
                self.state.d.next = State::Decide;
            }
            State::Decide => {
                self.action.d.next = self.no_action.val();
                self.action.d.next.measure = true;
                self.action.d.next.clear = self.mode.clear.val() & !self.begun.q.val();
                self.action.d.next.hold = self.mode.hold.val();
                if self.mode.each_frame.val() | self.on_last_frame.q.val() {
                    self.action.d.next.drop = self.mode.drop.val();
                    self.action.d.next.accept = self.mode.accept.val();
                }
                self.state.d.next = State::LogEnd;
                if self.mode.stop_found.val() & self.enough.q.val() {
                    self.reason.d.next = self.found.val();
                } else if self.mode.stop_lost.val() & self.begun.q.val() & self.lost.val() {
                    self.reason.d.next = self.hole_lost.val();
                } else if self.frames_done.q.val() {
                    if self.mode.clear.val() & !self.begun.q.val() {
                        // The cycle has no frame to do its clearing, so a sweep does it.
                        self.action.d.next = self.no_action.val();
                        self.action.d.next.clear = true;
                        self.begun.d.next = true;
                        self.sweeping.d.next = true;
                        self.beginning.d.next = true;
                        self.state.d.next = State::Passing;
                    }
                } else if self.nothing_left.q.val() {
                    self.reason.d.next = self.no_survivor.val();
                } else if !self.affordable.q.val() {
                    if !self.mode.select.val() {
                        self.reason.d.next = self.out_of_budget.val();
                    }
                } else if self.aborting.q.val() {
                    self.reason.d.next = self.aborted.val();
                } else {
                    self.waiting.d.next = true;
                    self.state.d.next = State::Armed;
                }
            }
            State::Armed => {
                if self.taken.val() {
                    self.state.d.next = State::Passing;
                } else if self.aborting.q.val() {
                    self.reason.d.next = self.aborted.val();
                    self.state.d.next = State::LogEnd;
                } else if self.starved.val() {
                    self.reason.d.next = self.input_ended.val();
                    self.state.d.next = State::LogEnd;
                } else {
                    self.waiting.d.next = true;
                }
            }
            State::LogEnd => {
                self.queue.write.next = true;
                self.state.d.next = State::LogFrames;
            }
            State::LogFrames => {
                self.queue.write.next = true;
                self.queue.write_index.next = bit_cast::<16, 8>(self.frames_row.val())
                    | bit_cast::<16, 6>(self.cycle.q.val());
                self.queue.write_data.next = bit_cast::<32, 24>(self.frames.q.val());
                self.cycle.d.next = self.cycle.q.val() + 1;
                if self.reason.q.val() != self.finished.val() {
                    self.state.d.next = State::Idle;
                } else if self.mode.select.val() & self.too_many.q.val() {
                    self.state.d.next = State::Select;
                } else {
                    self.state.d.next = State::NextCycle;
                }
            }
            State::Select => {
                self.action.d.next = self.no_action.val();
                self.action.d.next.rank = self.picks.q.val() != self.wanted.val();
                self.action.d.next.settle = self.picks.q.val() == self.wanted.val();
                self.picks.d.next = (self.picks.q.val() + 1) & self.count_mask.val();
                self.sweeping.d.next = true;
                self.beginning.d.next = true;
                self.state.d.next = State::Passing;
            }
            _ => {
                self.state.d.next = State::Idle;
            }
        }

        self.busy.next = self.running.q.val();
        self.armed.next = self.waiting.q.val();
        self.sweep.next = self.sweeping.q.val();
        self.begin_pass.next = self.beginning.q.val();
        self.pass.next = self.action.q.val();
        self.allowance.next = self.cycle_allowance.q.val();
        self.drop_at.next = self.cycle_drop.q.val();
        self.accept_at.next = self.cycle_accept.q.val();
        self.budget_left.next = self.budget.q.val();
        self.stop.next = self.reason.q.val();
        self.cycles_run.next = self.cycle.q.val();
        self.gap.next = self.pay.q.val() & self.begun.q.val() & self.skipped.q.val();
        self.queue_word.next = self.queue.read_data.val();
    }
}
