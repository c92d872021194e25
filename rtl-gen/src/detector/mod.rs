//! From the power of each bin to a verdict on each channel.
//!
//! ```text
//!                         /-> MomentTable
//! bins -> ChannelMap -> Gate -> Table: Level -> Comparator -> Selector
//!                        ^        |  \-> EnergyAccumulator
//!                        Sequencer <- Decoder <- register bus
//! ```
//!
//! Channels are judged as their frame streams past, so cycles follow one another with no frame lost.

mod accumulator;
mod channel_map;
mod column;
mod comparator;
mod decoder;
mod gate;
mod level;
mod mode;
mod moment_table;
mod moments;
mod pass;
mod readback;
mod selector;
mod sequencer;
mod table;
mod widths;

pub use accumulator::{EnergyAccumulator, ExcessAccumulator};
pub use channel_map::ChannelMap;
pub use comparator::Comparator;
pub use level::Level;
pub use moments::Moments;
pub use pass::{Pass, Token};

use crate::bus::ADDRESS_BITS;
use crate::primitive::Delay;
use crate::{POWER_BITS, Params};
use decoder::Decoder;
use gate::Gate;
use moment_table::MomentTable;
use readback::Readback;
use rust_hdl::prelude::*;
use sequencer::Sequencer;
use table::Table;

/// Everything after the channelizer, with its registers.
#[derive(LogicBlock)]
pub struct Detector {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// One-clock strobe of a register write.
    pub write: Signal<In, Bit>,
    /// The register's address; steady throughout the access.
    pub address: Signal<In, Bits<ADDRESS_BITS>>,
    /// The word to write; steady throughout the access.
    pub write_data: Signal<In, Bits<32>>,
    /// `power` is the next bin's.
    pub bin_valid: Signal<In, Bit>,
    /// The bin is its frame's last.
    pub bin_last: Signal<In, Bit>,
    /// The bin's power.
    pub power: Signal<In, Bits<POWER_BITS>>,
    /// With `bin_last`: the channelizer saturated in this frame.
    pub bin_overload: Signal<In, Bit>,
    /// No more frames will come.
    pub starved: Signal<In, Bit>,
    /// The addressed register, or zero if it is not the detector's.
    pub read_data: Signal<Out, Bits<32>>,
    /// Pulses when a run starts.
    pub start: Signal<Out, Bit>,
    /// Pulses on `COMMAND.RESTART`.
    pub restart: Signal<Out, Bit>,
    /// The next frame will be counted.
    pub armed: Signal<Out, Bit>,
    /// Pulses as each frame ends, counted or not.
    pub frame_end: Signal<Out, Bit>,
    /// The `FRAME` register.
    pub frame: Signal<Out, Bits<30>>,
    /// A run is in progress.
    pub busy: Signal<Out, Bit>,
    /// The last pass left a channel accepted.
    pub found: Signal<Out, Bit>,
    /// The run has raised `STATUS.OVERLOAD`.
    pub overload: Signal<Out, Bit>,
    decoder: Decoder,
    flushed: Delay<Bit>,
    map: ChannelMap,
    gate: Gate,
    sum: Delay<Bits<POWER_BITS>>,
    sum_overload: Delay<Bit>,
    rows: Table,
    /// Empty if the sensor keeps no moments.
    moments: Vec<MomentTable>,
    sequencer: Sequencer,
    readback: Readback,
    any_accepted: DFF<Bit>,
}

impl Detector {
    /// Clocks after a restart by which the last old bin has left the channelizer and the map.
    const FLUSH_CLOCKS: usize = 9;

    /// Clocks from a pass's last token to the pulse that says it is done.
    pub fn pass_latency(params: &Params) -> usize {
        column::row_latency(params) + Level::latency(params) + Comparator::LATENCY + 1
    }

    /// A detector with no channel in its map.
    pub fn new(params: &Params) -> Self {
        let sum_delay = Gate::LATENCY + column::row_latency(params) - ChannelMap::SUM_LAG;
        assert!(MomentTable::latency(params) < Self::pass_latency(params));
        Self {
            clock: Default::default(),
            write: Default::default(),
            address: Default::default(),
            write_data: Default::default(),
            bin_valid: Default::default(),
            bin_last: Default::default(),
            power: Default::default(),
            bin_overload: Default::default(),
            starved: Default::default(),
            read_data: Default::default(),
            start: Default::default(),
            restart: Default::default(),
            armed: Default::default(),
            frame_end: Default::default(),
            frame: Default::default(),
            busy: Default::default(),
            found: Default::default(),
            overload: Default::default(),
            decoder: Decoder::new(params),
            flushed: Delay::new(Self::FLUSH_CLOCKS),
            map: ChannelMap::new(params),
            gate: Gate::new(params),
            sum: Delay::new(sum_delay),
            sum_overload: Delay::new(sum_delay),
            rows: Table::new(params),
            moments: Vec::from_iter(params.has_moments().then(|| MomentTable::new(params))),
            sequencer: Sequencer::new(params),
            readback: Readback::new(params),
            any_accepted: Default::default(),
        }
    }
}

impl Logic for Detector {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, decoder, flushed, map, gate, sum, sum_overload, rows, sequencer);
        clock!(self, clock, readback);
        dff_setup!(self, clock, any_accepted);
        self.decoder.busy.next = self.sequencer.busy.val();
        self.decoder.write.next = self.write.val();
        self.decoder.address.next = self.address.val();
        self.decoder.write_data.next = self.write_data.val();
        self.flushed.d.next = self.decoder.command.val().restart;

        self.map.restart.next = self.flushed.q.val();
        self.map.channels.next = self.decoder.channels.val();
        self.map.table_write.next = self.decoder.host.val().write_map;
        self.map.table_index.next = self.decoder.host.val().index;
        self.map.table_data.next = self.write_data.val().get_bits::<16>(0);
        self.map.bin_valid.next = self.bin_valid.val();
        self.map.bin_last.next = self.bin_last.val();
        self.map.power.next = self.power.val();
        self.map.bin_overload.next = self.bin_overload.val();
        self.sum.d.next = self.map.sum.val();
        self.sum_overload.d.next = self.map.overload.val();

        self.gate.restart.next = self.flushed.q.val() | self.decoder.command.val().restart;
        self.gate.channels.next = self.decoder.channels.val();
        self.gate.armed.next = self.sequencer.armed.val();
        self.gate.sweep.next = self.sequencer.sweep.val();
        self.gate.offered.next = self.map.token.val();

        self.rows.busy.next = self.sequencer.busy.val();
        self.rows.host.next = self.decoder.host.val();
        self.rows.begin_pass.next = self.sequencer.begin_pass.val();
        self.rows.pass.next = self.sequencer.pass.val();
        self.rows.allowance.next = self.sequencer.allowance.val();
        self.rows.drop_at.next = self.sequencer.drop_at.val();
        self.rows.accept_at.next = self.sequencer.accept_at.val();
        self.rows.stamp.next = self.gate.stamp.val();
        self.rows.token.next = self.gate.token.val();
        self.rows.sum.next = self.sum.q.val();
        self.rows.frame_overload.next = self.sum_overload.q.val();

        self.sequencer.host.next = self.decoder.host.val();
        self.sequencer.command.next = self.decoder.command.val();
        self.sequencer.wanted.next = self.decoder.wanted.val();
        self.sequencer.taken.next = self.gate.taken.val();
        self.sequencer.missed.next = self.gate.missed.val();
        self.sequencer.starved.next = self.starved.val();
        self.sequencer.stamp.next = self.gate.stamp.val();
        self.sequencer.pass_done.next = self.rows.pass_done.val();
        self.sequencer.surviving.next = self.rows.surviving.val();
        self.sequencer.accepted.next = self.rows.accepted.val();
        self.sequencer.lost.next = self.rows.lost.val();

        self.readback.address.next = self.address.val();
        self.readback.start.next = self.decoder.command.val().start;
        self.readback.busy.next = self.sequencer.busy.val();
        self.readback.stop.next = self.sequencer.stop.val();
        self.readback.cycles_run.next = self.sequencer.cycles_run.val();
        self.readback.overload.next = self.rows.overload.val();
        self.readback.saturated.next = self.rows.saturated.val();
        self.readback.gap.next = self.sequencer.gap.val();
        self.readback.channels.next = self.decoder.channels.val();
        self.readback.wanted.next = self.decoder.wanted.val();
        self.readback.budget.next = self.sequencer.budget_left.val();
        self.readback.surviving.next = self.rows.surviving.val();
        self.readback.accepted.next = self.rows.accepted.val();
        self.readback.frame.next = self.gate.frame.val();
        self.readback.queue_word.next = self.sequencer.queue_word.val();
        self.readback.scale_word.next = self.rows.scale_word.val();
        self.readback.excess_word.next = self.rows.excess_word.val();
        self.readback.verdict_word.next = self.rows.verdict_word.val();
        self.readback.energy_word.next = self.rows.energy_word.val();
        self.readback.hole_word.next = self.rows.hole_word.val();

        if self.rows.pass_done.val() {
            self.any_accepted.d.next = self.rows.accepted.val().any();
        }
        self.read_data.next = self.readback.read_data.val();
        for k in 0..self.moments.len() {
            self.moments[k].clock.next = self.clock.val();
            self.moments[k].busy.next = self.sequencer.busy.val();
            self.moments[k].address.next = self.address.val();
            self.moments[k].pass.next = self.sequencer.pass.val();
            self.moments[k].token.next = self.gate.token.val();
            self.moments[k].sum.next = self.sum.q.val();
            self.read_data.next = self.readback.read_data.val() | self.moments[k].read_data.val();
        }
        self.start.next = self.decoder.command.val().start;
        self.restart.next = self.decoder.command.val().restart;
        self.armed.next = self.sequencer.armed.val();
        self.frame_end.next = self.map.token.val().last;
        self.frame.next = self.gate.frame.val();
        self.busy.next = self.sequencer.busy.val();
        self.found.next = self.any_accepted.q.val();
        self.overload.next = self.readback.overloaded.val();
    }
}
