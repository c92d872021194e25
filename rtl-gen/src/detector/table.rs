//! The state of every channel, and the pipeline that each pass takes through it.

use super::accumulator::EnergyAccumulator;
use super::column::{Column, row_latency};
use super::comparator::Comparator;
use super::decoder::HostAccess;
use super::level::Level;
use super::pass::{Pass, Token, state};
use super::selector::Selector;
use crate::primitive::Delay;
use crate::registers::detector::{ENERGY_BITS, LEVEL_BITS, Verdict, verdict};
use crate::{POWER_BITS, Params};
use rust_hdl::prelude::*;

/// Reads, updates and stores one channel a clock. A pass visits a channel once, and leaves the
/// pipeline before the next enters, so no read can overtake a write.
#[derive(LogicBlock)]
pub(super) struct Table {
    pub(super) clock: Signal<In, Clock>,
    /// A run is in progress.
    pub(super) busy: Signal<In, Bit>,
    /// The host's access to the arrays.
    pub(super) host: Signal<In, HostAccess>,
    /// Raised before each pass.
    pub(super) begin_pass: Signal<In, Bit>,
    /// What the pass does to each channel.
    pub(super) pass: Signal<In, Pass>,
    /// The cycle's allowance.
    pub(super) allowance: Signal<In, Bits<LEVEL_BITS>>,
    /// Its drop threshold.
    pub(super) drop_at: Signal<In, Bits<32>>,
    /// Its accept threshold.
    pub(super) accept_at: Signal<In, Bits<32>>,
    /// The number of the frame after the last one counted.
    pub(super) stamp: Signal<In, Bits<30>>,
    /// The channel that the pass has come to.
    pub(super) token: Signal<In, Token>,
    /// Follows `token` by [`row_latency`], as `frame_overload` does.
    pub(super) sum: Signal<In, Bits<POWER_BITS>>,
    /// With the last token's sum: something saturated in this frame.
    pub(super) frame_overload: Signal<In, Bit>,
    /// The pass has left the pipeline, and the tallies are its own.
    pub(super) pass_done: Signal<Out, Bit>,
    /// The channels that the last pass left undecided.
    pub(super) surviving: Signal<Out, Bits<16>>,
    /// Those that it left accepted.
    pub(super) accepted: Signal<Out, Bits<16>>,
    /// It dropped one that had been accepted.
    pub(super) lost: Signal<Out, Bit>,
    /// Pulses if that frame is counted.
    pub(super) overload: Signal<Out, Bit>,
    /// Pulses when an energy sticks at its largest value.
    pub(super) saturated: Signal<Out, Bit>,
    /// The words at the host's index, while no run is in progress.
    pub(super) scale_word: Signal<Out, Bits<32>>,
    /// `EXCESS` at that index.
    pub(super) excess_word: Signal<Out, Bits<32>>,
    /// `VERDICT` at that index.
    pub(super) verdict_word: Signal<Out, Bits<32>>,
    /// The energy at that index.
    pub(super) energy_word: Signal<Out, Bits<ENERGY_BITS>>,
    /// `HOLES` at that index.
    pub(super) hole_word: Signal<Out, Bits<16>>,
    scales: Column<Bits<32>>,
    energies: Column<Bits<ENERGY_BITS>>,
    excesses: Column<Bits<32>>,
    verdicts: Column<Bits<32>>,
    holes: Column<Bits<16>>,
    energy: EnergyAccumulator,
    level: Level,
    comparator: Comparator,
    selector: Selector,
    at_sum: Delay<Token>,
    at_energy: Delay<Token>,
    at_fetch: Delay<Token>,
    at_step: Delay<Token>,
    at_store: Delay<Token>,
    done: DFF<Bit>,
    survivors: DFF<Bits<16>>,
    listed: DFF<Bits<16>>,
    any_lost: DFF<Bit>,
    count_mask: Constant<Bits<16>>,
    is_surviving: Constant<Bits<2>>,
    is_accepted: Constant<Bits<2>>,
    state_position: Constant<Bits<5>>,
    frame_position: Constant<Bits<5>>,
}

impl Table {
    pub(super) fn new(params: &Params) -> Self {
        let (depth, read) = (params.max_channels(), row_latency(params));
        Self {
            clock: Default::default(),
            busy: Default::default(),
            host: Default::default(),
            begin_pass: Default::default(),
            pass: Default::default(),
            allowance: Default::default(),
            drop_at: Default::default(),
            accept_at: Default::default(),
            stamp: Default::default(),
            token: Default::default(),
            sum: Default::default(),
            frame_overload: Default::default(),
            pass_done: Default::default(),
            surviving: Default::default(),
            accepted: Default::default(),
            lost: Default::default(),
            overload: Default::default(),
            saturated: Default::default(),
            scale_word: Default::default(),
            excess_word: Default::default(),
            verdict_word: Default::default(),
            energy_word: Default::default(),
            hole_word: Default::default(),
            scales: Column::new(params, depth),
            energies: Column::new(params, depth),
            excesses: Column::new(params, depth),
            verdicts: Column::new(params, depth),
            holes: Column::new(params, depth),
            energy: Default::default(),
            level: Level::new(params),
            comparator: Default::default(),
            selector: Default::default(),
            at_sum: Delay::new(read),
            at_energy: Delay::new(EnergyAccumulator::LATENCY),
            at_fetch: Delay::new(Level::latency(params) - EnergyAccumulator::LATENCY - read),
            at_step: Delay::new(read),
            at_store: Delay::new(Comparator::LATENCY),
            done: Default::default(),
            survivors: Default::default(),
            listed: Default::default(),
            any_lost: Default::default(),
            count_mask: super::widths::count_mask(params),
            is_surviving: state(Verdict::Surviving),
            is_accepted: state(Verdict::Accepted),
            state_position: verdict::STATE.position(),
            frame_position: verdict::FRAME.position(),
        }
    }
}

impl Logic for Table {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, scales, energies, excesses, verdicts, holes, energy, level);
        clock!(self, clock, comparator, selector, at_sum, at_energy, at_fetch, at_step, at_store);
        dff_setup!(self, clock, done, survivors, listed, any_lost);
        self.at_sum.d.next = self.token.val();
        self.at_energy.d.next = self.at_sum.q.val();
        self.at_fetch.d.next = self.at_energy.q.val();
        self.at_step.d.next = self.at_fetch.q.val();
        self.at_store.d.next = self.at_step.q.val();

        // Scales: only the host writes them.
        self.scales.busy.next = self.busy.val();
        self.scales.host_index.next = self.host.val().index;
        self.scales.host_write.next = self.host.val().write_scale;
        self.scales.host_data.next = self.host.val().data;
        self.scales.read_index.next = self.token.val().channel;
        self.scales.write.next = false;
        self.scales.write_index.next = self.host.val().index;
        self.scales.write_data.next = self.host.val().data;
        self.level.sum.next = self.sum.val();
        self.level.scale.next = self.scales.row_data.val();
        self.level.allowance.next = self.allowance.val();

        // Energies: only the pipeline writes them.
        self.energy.energy.next = self.energies.row_data.val();
        self.energy.sum.next = self.sum.val();
        self.energies.write_data.next = 0.into();
        if self.pass.val().measure {
            self.energies.write_data.next = self.energy.total.val();
        }
        self.energies.busy.next = self.busy.val();
        self.energies.host_index.next = self.host.val().index;
        self.energies.host_write.next = false;
        self.energies.host_data.next = 0.into();
        self.energies.read_index.next = self.token.val().channel;
        self.energies.write.next =
            self.at_energy.q.val().valid & (self.pass.val().measure | self.pass.val().clear_energy);
        self.energies.write_index.next = self.at_energy.q.val().channel;
        self.saturated.next =
            self.pass.val().measure & self.at_energy.q.val().valid & self.energy.saturated.val();
        self.overload.next =
            self.pass.val().measure & self.at_sum.q.val().last & self.frame_overload.val();

        // Excesses and verdicts.
        self.comparator.pass.next = self.pass.val();
        self.comparator.drop_at.next = self.drop_at.val();
        self.comparator.accept_at.next = self.accept_at.val();
        self.comparator.verdict.next =
            self.verdicts.row_data.val().get_bits::<2>(self.state_position.val().index());
        self.comparator.excess.next = self.excesses.row_data.val();
        self.comparator.step.next = self.level.step.val();
        self.comparator.searched.next = self.level.searched.val();
        self.comparator.picked.next = self.selector.pick.val().valid
            & (self.selector.pick.val().channel == self.at_step.q.val().channel);
        self.excesses.busy.next = self.busy.val();
        self.excesses.host_index.next = self.host.val().index;
        self.excesses.host_write.next = self.host.val().write_excess;
        self.excesses.host_data.next = self.host.val().data;
        self.excesses.read_index.next = self.at_fetch.q.val().channel;
        self.excesses.write.next = self.at_store.q.val().valid;
        self.excesses.write_index.next = self.at_store.q.val().channel;
        self.excesses.write_data.next = self.comparator.new_excess.val();
        self.verdicts.busy.next = self.busy.val();
        self.verdicts.host_index.next = self.host.val().index;
        self.verdicts.host_write.next = self.host.val().write_verdict;
        self.verdicts.host_data.next = self.host.val().data;
        self.verdicts.read_index.next = self.at_fetch.q.val().channel;
        self.verdicts.write.next = self.at_store.q.val().valid & self.comparator.changed.val();
        self.verdicts.write_index.next = self.at_store.q.val().channel;
        self.verdicts.write_data.next = (bit_cast::<32, 30>(self.stamp.val())
            << self.frame_position.val())
            | (bit_cast::<32, 2>(self.comparator.new_verdict.val()) << self.state_position.val());

        self.selector.begin_pass.next = self.begin_pass.val();
        self.selector.rank.next = self.pass.val().rank;
        self.selector.token.next = self.at_store.q.val();
        self.selector.verdict.next = self.comparator.new_verdict.val();
        self.selector.excess.next = self.comparator.new_excess.val();

        // Every pass counts the channels afresh and lists the accepted ones.
        self.holes.busy.next = self.busy.val();
        self.holes.host_index.next = self.host.val().index;
        self.holes.host_write.next = false;
        self.holes.host_data.next = self.at_store.q.val().channel;
        self.holes.read_index.next = self.host.val().index;
        self.holes.write.next = false;
        self.holes.write_index.next = self.listed.q.val();
        self.holes.write_data.next = self.at_store.q.val().channel;
        if self.at_store.q.val().valid {
            if self.comparator.new_verdict.val() == self.is_surviving.val() {
                self.survivors.d.next = (self.survivors.q.val() + 1) & self.count_mask.val();
            }
            if self.comparator.new_verdict.val() == self.is_accepted.val() {
                self.holes.write.next = true;
                self.listed.d.next = (self.listed.q.val() + 1) & self.count_mask.val();
            }
            self.any_lost.d.next = self.any_lost.q.val() | self.comparator.lost.val();
        }
        if self.begin_pass.val() {
            self.survivors.d.next = 0.into();
            self.listed.d.next = 0.into();
            self.any_lost.d.next = false;
        }
        self.done.d.next = self.at_store.q.val().last;

        self.pass_done.next = self.done.q.val();
        self.surviving.next = self.survivors.q.val();
        self.accepted.next = self.listed.q.val();
        self.lost.next = self.any_lost.q.val();
        self.scale_word.next = self.scales.read_data.val();
        self.excess_word.next = self.excesses.read_data.val();
        self.verdict_word.next = self.verdicts.read_data.val();
        self.energy_word.next = self.energies.read_data.val();
        self.hole_word.next = self.holes.read_data.val();
    }
}
