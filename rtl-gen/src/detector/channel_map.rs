//! From the power of each bin to the sum over each channel.

use super::column::{memory, read_latency, row_latency};
use super::pass::Token;
use crate::primitive::{Delay, Ram};
use crate::registers::detector::{BINS_PER_MAP_WORD, map};
use crate::{POWER_BITS, Params};
use rust_hdl::prelude::*;

/// Adds up each channel's used bins, as a run-time table says.
///
/// Bins come in ascending order and a channel is a run of them, so the table needs two bits a
/// bin, and a channel's number is a count. Each frame gives a token for each channel and one
/// marked `last`. Sums follow their tokens by [`Self::SUM_LAG`] clocks, which gives the memories
/// that the token addresses a head start.
#[derive(LogicBlock)]
pub struct ChannelMap {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// Forgets the frame in progress.
    pub restart: Signal<In, Bit>,
    /// Channels after this many in a frame are ignored.
    pub channels: Signal<In, Bits<16>>,
    /// Stores `table_data` at `table_index`.
    pub table_write: Signal<In, Bit>,
    /// A word's index in the table.
    pub table_index: Signal<In, Bits<16>>,
    /// A word of the `MAP` register.
    pub table_data: Signal<In, Bits<16>>,
    /// `power` is the next bin's.
    pub bin_valid: Signal<In, Bit>,
    /// The bin is its frame's last.
    pub bin_last: Signal<In, Bit>,
    /// The bin's power.
    pub power: Signal<In, Bits<POWER_BITS>>,
    /// With `bin_last`: the channelizer saturated in this frame.
    pub bin_overload: Signal<In, Bit>,
    /// The channel that has just ended.
    pub token: Signal<Out, Token>,
    /// Its sum, saturated.
    pub sum: Signal<Out, Bits<POWER_BITS>>,
    /// With the `last` token's sum: the channelizer or a sum saturated in this frame.
    pub overload: Signal<Out, Bit>,
    bin: DFF<Bits<16>>,
    plan: Ram<Bits<16>>,
    lane: Delay<Bits<3>>,
    is_used: Delay<Bit>,
    is_last: Delay<Bit>,
    valid: Delay<Bit>,
    last: Delay<Bit>,
    bin_power: Delay<Bits<POWER_BITS>>,
    frame_overload: Delay<Bit>,
    used_bits: Signal<Local, Bits<8>>,
    last_bits: Signal<Local, Bits<8>>,
    ends_channel: Signal<Local, Bit>,
    channel: DFF<Bits<16>>,
    issued: DFF<Token>,
    term: DFF<Bits<POWER_BITS>>,
    closing: DFF<Bit>,
    closed: DFF<Bit>,
    frame_closed: Delay<Bit>,
    carried: Signal<Local, Bits<41>>,
    total: DFF<Bits<41>>,
    carried_out: DFF<Bit>,
    overflow: Signal<Local, Bit>,
    saturated: DFF<Bits<POWER_BITS>>,
    overloaded: DFF<Bit>,
    ceiling: Constant<Bits<POWER_BITS>>,
    count_mask: Constant<Bits<16>>,
    used_position: Constant<Bits<5>>,
    last_position: Constant<Bits<5>>,
}

impl ChannelMap {
    /// Clocks from a token to its sum.
    pub const SUM_LAG: usize = 2;

    /// Clocks from a bin to the token it gives rise to.
    pub fn latency(params: &Params) -> usize {
        row_latency(params) + 1
    }

    /// A map with no channel in it.
    pub fn new(params: &Params) -> Self {
        // Where the clock is fast, picking a bin's bits from its word takes one of its own.
        let (read, lookup) = (read_latency(params), row_latency(params));
        Self {
            clock: Default::default(),
            restart: Default::default(),
            channels: Default::default(),
            table_write: Default::default(),
            table_index: Default::default(),
            table_data: Default::default(),
            bin_valid: Default::default(),
            bin_last: Default::default(),
            power: Default::default(),
            bin_overload: Default::default(),
            token: Default::default(),
            sum: Default::default(),
            overload: Default::default(),
            bin: Default::default(),
            plan: memory(params, params.points() / BINS_PER_MAP_WORD),
            lane: Delay::new(read),
            is_used: Delay::new(lookup - read),
            is_last: Delay::new(lookup - read),
            valid: Delay::new(lookup),
            last: Delay::new(lookup),
            bin_power: Delay::new(lookup),
            frame_overload: Delay::new(lookup + Self::SUM_LAG),
            used_bits: Default::default(),
            last_bits: Default::default(),
            ends_channel: Default::default(),
            channel: Default::default(),
            issued: Default::default(),
            term: Default::default(),
            closing: Default::default(),
            closed: Default::default(),
            frame_closed: Delay::new(Self::SUM_LAG),
            carried: Default::default(),
            total: Default::default(),
            carried_out: Default::default(),
            overflow: Default::default(),
            saturated: Default::default(),
            overloaded: Default::default(),
            ceiling: Constant::new(Bits::mask()),
            count_mask: super::widths::count_mask(params),
            used_position: map::USED.position(),
            last_position: map::LAST.position(),
        }
    }
}

impl Logic for ChannelMap {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, plan, lane, valid, last, bin_power, frame_overload);
        clock!(self, clock, frame_closed, issued, term, closing, closed, total, carried_out);
        clock!(self, clock, is_used, is_last, saturated, overloaded);
        dff_setup!(self, clock, bin, channel);

        // Look the bin up.
        if self.restart.val() | (self.bin_valid.val() & self.bin_last.val()) {
            self.bin.d.next = 0.into();
        } else if self.bin_valid.val() {
            self.bin.d.next = self.bin.q.val() + 1;
        }
        self.plan.write.next = self.table_write.val();
        self.plan.write_address.next = self.table_index.val();
        self.plan.write_data.next = self.table_data.val();
        self.plan.read_address.next = self.bin.q.val() >> 3;
        self.lane.d.next = self.bin.q.val().get_bits::<3>(0);
        self.valid.d.next = self.bin_valid.val();
        self.last.d.next = self.bin_valid.val() & self.bin_last.val();
        self.bin_power.d.next = self.power.val();
        self.frame_overload.d.next =
            self.bin_valid.val() & self.bin_last.val() & self.bin_overload.val();
        self.used_bits.next =
            self.plan.read_data.val().get_bits::<8>(self.used_position.val().index());
        self.last_bits.next =
            self.plan.read_data.val().get_bits::<8>(self.last_position.val().index());
        self.is_used.d.next = self.used_bits.val().get_bit(self.lane.q.val().index());
        self.is_last.d.next = self.last_bits.val().get_bit(self.lane.q.val().index());

        // Number the channels.
        self.ends_channel.next = self.valid.q.val() & self.is_last.q.val();
        self.issued.d.next.valid = false;
        self.issued.d.next.last = self.last.q.val();
        self.issued.d.next.channel = self.channel.q.val();
        if self.ends_channel.val() & (self.channel.q.val() != self.channels.val()) {
            self.issued.d.next.valid = true;
            self.channel.d.next = (self.channel.q.val() + 1) & self.count_mask.val();
        }
        if self.restart.val() | self.last.q.val() {
            self.channel.d.next = 0.into();
        }
        self.term.d.next = 0.into();
        if self.valid.q.val() & self.is_used.q.val() {
            self.term.d.next = self.bin_power.q.val();
        }
        self.closing.d.next = self.ends_channel.val() | self.last.q.val() | self.restart.val();

        // Add. A carry out is remembered until the channel closes.
        self.closed.d.next = self.closing.q.val();
        self.overflow.next = self.total.q.val().get_bit(40) | self.carried_out.q.val();
        self.carried.next = bit_cast::<41, 40>(self.total.q.val().get_bits::<40>(0));
        self.carried_out.d.next = self.overflow.val();
        if self.closed.q.val() {
            self.carried.next = 0.into();
            self.carried_out.d.next = false;
        }
        self.total.d.next = self.carried.val() + bit_cast::<41, 40>(self.term.q.val());

        // Saturate.
        self.saturated.d.next = self.total.q.val().get_bits::<40>(0);
        if self.overflow.val() {
            self.saturated.d.next = self.ceiling.val();
        }
        self.frame_closed.d.next = self.issued.q.val().last | self.restart.val();
        self.overloaded.d.next = self.overflow.val()
            | self.frame_overload.q.val()
            | (self.overloaded.q.val() & !self.frame_closed.q.val());

        self.token.next = self.issued.q.val();
        self.sum.next = self.saturated.q.val();
        self.overload.next = self.overloaded.q.val();
    }
}
