//! The write side of the detector's registers.

use super::widths::QUEUE_WORDS;
use crate::Params;
use crate::bus::ADDRESS_BITS;
use crate::registers::detector::{self as registers, BINS_PER_MAP_WORD, QUEUE_CYCLES, command};
use crate::registers::{Register, Window};
use rust_hdl::prelude::*;

/// The host's access to the arrays. The strobes last one clock, and never come during a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct HostAccess {
    pub(super) index: Bits<16>,
    pub(super) data: Bits<32>,
    pub(super) write_budget: Bit,
    pub(super) write_queue: Bit,
    pub(super) write_map: Bit,
    pub(super) write_scale: Bit,
    pub(super) write_excess: Bit,
    pub(super) write_verdict: Bit,
}

/// A write to `COMMAND`. The first three fields are one-clock pulses.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Command {
    pub(super) start: Bit,
    pub(super) abort: Bit,
    pub(super) restart: Bit,
    pub(super) revive: Bit,
    pub(super) forget: Bit,
    pub(super) clear_energy: Bit,
    pub(super) cycles: Bits<6>,
}

/// Turns bus writes into strobes and commands, and holds the two counts.
#[derive(LogicBlock)]
pub(super) struct Decoder {
    pub(super) clock: Signal<In, Clock>,
    /// A run is in progress.
    pub(super) busy: Signal<In, Bit>,
    /// One-clock strobe of a register write.
    pub(super) write: Signal<In, Bit>,
    /// The register to read or write.
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// The word to write.
    pub(super) write_data: Signal<In, Bits<32>>,
    /// The host's access to the arrays.
    pub(super) host: Signal<Out, HostAccess>,
    /// The last write to `COMMAND`.
    pub(super) command: Signal<Out, Command>,
    /// The `CHANNELS` register.
    pub(super) channels: Signal<Out, Bits<16>>,
    /// The `WANTED` register.
    pub(super) wanted: Signal<Out, Bits<16>>,
    allowed: Signal<Local, Bit>,
    strobes: DFF<HostAccess>,
    order: DFF<Command>,
    count: DFF<Bits<16>>,
    write_channels: DFF<Bit>,
    write_wanted: DFF<Bit>,
    channel_count: DFF<Bits<16>>,
    wanted_count: DFF<Bits<16>>,
    at_channels: Window,
    at_wanted: Window,
    at_budget: Window,
    at_command: Window,
    at_queue: Window,
    at_map: Window,
    at_scale: Window,
    at_excess: Window,
    at_verdict: Window,
    max_channels: Constant<Bits<32>>,
    count_mask: Constant<Bits<16>>,
    max_cycles: Constant<Bits<6>>,
    start_at: Constant<Bits<5>>,
    abort_at: Constant<Bits<5>>,
    restart_at: Constant<Bits<5>>,
    revive_at: Constant<Bits<5>>,
    forget_at: Constant<Bits<5>>,
    clear_energy_at: Constant<Bits<5>>,
    cycles_at: Constant<Bits<5>>,
}

impl Decoder {
    pub(super) fn new(params: &Params) -> Self {
        let per_channel = |register: Register| Window::new(register, params.max_channels());
        Self {
            clock: Default::default(),
            busy: Default::default(),
            write: Default::default(),
            address: Default::default(),
            write_data: Default::default(),
            host: Default::default(),
            command: Default::default(),
            channels: Default::default(),
            wanted: Default::default(),
            allowed: Default::default(),
            strobes: Default::default(),
            order: Default::default(),
            count: Default::default(),
            write_channels: Default::default(),
            write_wanted: Default::default(),
            channel_count: Default::default(),
            wanted_count: Default::default(),
            at_channels: Window::new(registers::CHANNELS, 1),
            at_wanted: Window::new(registers::WANTED, 1),
            at_budget: Window::new(registers::BUDGET, 1),
            at_command: Window::new(registers::COMMAND, 1),
            at_queue: Window::new(registers::CYCLE_MODE, QUEUE_WORDS),
            at_map: Window::new(registers::MAP, params.points() / BINS_PER_MAP_WORD),
            at_scale: per_channel(registers::SCALE),
            at_excess: per_channel(registers::EXCESS),
            at_verdict: per_channel(registers::VERDICT),
            max_channels: Constant::new((params.max_channels() as u64).into()),
            count_mask: super::widths::count_mask(params),
            max_cycles: Constant::new((QUEUE_CYCLES as u64).into()),
            start_at: command::START.position(),
            abort_at: command::ABORT.position(),
            restart_at: command::RESTART.position(),
            revive_at: command::REVIVE.position(),
            forget_at: command::FORGET.position(),
            clear_energy_at: command::CLEAR_ENERGY.position(),
            cycles_at: command::CYCLES.position(),
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, count, write_channels, write_wanted);
        dff_setup!(self, clock, strobes, order, channel_count, wanted_count);
        self.at_channels.address.next = self.address.val();
        self.at_wanted.address.next = self.address.val();
        self.at_budget.address.next = self.address.val();
        self.at_command.address.next = self.address.val();
        self.at_queue.address.next = self.address.val();
        self.at_map.address.next = self.address.val();
        self.at_scale.address.next = self.address.val();
        self.at_excess.address.next = self.address.val();
        self.at_verdict.address.next = self.address.val();
        self.allowed.next = self.write.val() & !self.busy.val();

        self.strobes.d.next.write_budget = self.allowed.val() & self.at_budget.hit.val();
        self.strobes.d.next.write_queue = self.allowed.val() & self.at_queue.hit.val();
        self.strobes.d.next.write_map = self.allowed.val() & self.at_map.hit.val();
        self.strobes.d.next.write_scale = self.allowed.val() & self.at_scale.hit.val();
        self.strobes.d.next.write_excess = self.allowed.val() & self.at_excess.hit.val();
        self.strobes.d.next.write_verdict = self.allowed.val() & self.at_verdict.hit.val();
        // The bus holds the address and the data steady, so only the strobes need registers.
        self.host.next = self.strobes.q.val();
        self.host.next.index = self.address.val().get_bits::<16>(0);
        self.host.next.data = self.write_data.val();

        // A count beyond the sensor's size is taken as its size.
        self.count.d.next = self.write_data.val().get_bits::<16>(0) & self.count_mask.val();
        if self.write_data.val() >= self.max_channels.val() {
            self.count.d.next = self.max_channels.val().get_bits::<16>(0);
        }
        self.write_channels.d.next = self.allowed.val() & self.at_channels.hit.val();
        self.write_wanted.d.next = self.allowed.val() & self.at_wanted.hit.val();
        if self.write_channels.q.val() {
            self.channel_count.d.next = self.count.q.val();
        }
        if self.write_wanted.q.val() {
            self.wanted_count.d.next = self.count.q.val();
        }

        self.order.d.next.abort = self.write.val()
            & self.at_command.hit.val()
            & self.write_data.val().get_bit(self.abort_at.val().index());
        self.order.d.next.start = self.allowed.val()
            & self.at_command.hit.val()
            & self.write_data.val().get_bit(self.start_at.val().index());
        self.order.d.next.restart = self.allowed.val()
            & self.at_command.hit.val()
            & self.write_data.val().get_bit(self.restart_at.val().index());
        self.order.d.next.revive = self.write_data.val().get_bit(self.revive_at.val().index());
        self.order.d.next.forget = self.write_data.val().get_bit(self.forget_at.val().index());
        self.order.d.next.clear_energy =
            self.write_data.val().get_bit(self.clear_energy_at.val().index());
        self.order.d.next.cycles =
            self.write_data.val().get_bits::<6>(self.cycles_at.val().index());
        if self.write_data.val().get_bits::<6>(self.cycles_at.val().index()) > self.max_cycles.val()
        {
            self.order.d.next.cycles = self.max_cycles.val();
        }

        self.command.next = self.order.q.val();
        self.channels.next = self.channel_count.q.val();
        self.wanted.next = self.wanted_count.q.val();
    }
}
