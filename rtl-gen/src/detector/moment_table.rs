//! Every row's peak and sum of squares, with their registers.

use super::column::{Column, row_latency};
use super::moments::Moments;
use super::pass::{Pass, Token};
use crate::bus::ADDRESS_BITS;
use crate::primitive::Delay;
use crate::registers::ReadMux;
use crate::registers::detector::{PEAK, SQUARES};
use crate::{POWER_BITS, Params};
use rust_hdl::prelude::*;

/// Follows each pass beside the table of channels, and is done with a row before that is.
#[derive(LogicBlock)]
pub(super) struct MomentTable {
    /// Clock.
    pub(super) clock: Signal<In, Clock>,
    /// A run is in progress.
    pub(super) busy: Signal<In, Bit>,
    /// The register that the host reads.
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// What the pass does.
    pub(super) pass: Signal<In, Pass>,
    /// The row that it has come to.
    pub(super) token: Signal<In, Token>,
    /// That row's sum, which follows `token` by [`row_latency`].
    pub(super) sum: Signal<In, Bits<POWER_BITS>>,
    /// The addressed word, or zero if it is another block's.
    pub(super) read_data: Signal<Out, Bits<32>>,
    rows: Column<Bits<64>>,
    moments: Moments,
    at_store: Delay<Token>,
    arrays: ReadMux<2>,
}

impl MomentTable {
    /// Clocks from a token to the writing of its row.
    pub(super) fn latency(params: &Params) -> usize {
        row_latency(params) + Moments::latency(params.family())
    }

    pub(super) fn new(params: &Params) -> Self {
        let rows = params.max_channels();
        Self {
            clock: Default::default(),
            busy: Default::default(),
            address: Default::default(),
            pass: Default::default(),
            token: Default::default(),
            sum: Default::default(),
            read_data: Default::default(),
            rows: Column::new(params, rows),
            moments: Moments::new(params.family()),
            at_store: Delay::new(Self::latency(params)),
            arrays: ReadMux::new([(SQUARES, rows), (PEAK, rows)]),
        }
    }
}

impl Logic for MomentTable {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rows, moments, at_store, arrays);
        self.at_store.d.next = self.token.val();
        self.moments.sum.next = self.sum.val();
        self.moments.words.next = self.rows.row_data.val();

        self.rows.busy.next = self.busy.val();
        self.rows.host_index.next = self.address.val().get_bits::<16>(0);
        self.rows.host_write.next = false;
        self.rows.host_data.next = 0.into();
        self.rows.read_index.next = self.token.val().channel;
        self.rows.write.next =
            self.at_store.q.val().valid & (self.pass.val().measure | self.pass.val().clear_energy);
        self.rows.write_index.next = self.at_store.q.val().channel;
        self.rows.write_data.next = 0.into();
        if self.pass.val().measure {
            self.rows.write_data.next = self.moments.new_words.val();
        }

        self.arrays.address.next = self.address.val();
        self.arrays.enable.next = !self.busy.val();
        self.arrays.words[0].next = self.rows.read_data.val().get_bits::<32>(0);
        self.arrays.words[1].next = self.rows.read_data.val().get_bits::<32>(32);
        self.read_data.next = self.arrays.read_data.val();
    }
}
