//! A memory that the host and the pipeline take turns to use.

use crate::primitive::{Delay, Ram};
use crate::{Family, Params};
use rust_hdl::prelude::*;
use std::ops::Not;

/// Clocks from a read address to its data. Block RAM is slow to drive its output, so a register
/// follows it, except on the iCE40, where clocks are slow and logic cells scarce.
pub(super) fn read_latency(params: &Params) -> usize {
    if params.family() == Family::Ice40 { 1 } else { 2 }
}

/// A memory of `depth` words with that latency.
pub(super) fn memory<T: Synth + Not<Output = T>>(params: &Params, depth: usize) -> Ram<T> {
    match read_latency(params) {
        1 => Ram::new(depth.ilog2()),
        _ => Ram::registered(depth.ilog2(), params.family()),
    }
}

/// Clocks from a channel's index to its row. Where the clock is fast, one more brings the row from
/// the memory to the adders.
pub(super) fn row_latency(params: &Params) -> usize {
    read_latency(params) + usize::from(params.family() != Family::Ice40)
}

/// A memory that belongs to the pipeline during a run and to the host otherwise.
#[derive(LogicBlock)]
pub(super) struct Column<T: Synth> {
    pub(super) clock: Signal<In, Clock>,
    /// A run is in progress.
    pub(super) busy: Signal<In, Bit>,
    /// The row that the host reads or writes.
    pub(super) host_index: Signal<In, Bits<16>>,
    /// Stores `host_data` there.
    pub(super) host_write: Signal<In, Bit>,
    /// The host's word.
    pub(super) host_data: Signal<In, T>,
    /// The row that the pipeline reads.
    pub(super) read_index: Signal<In, Bits<16>>,
    /// Stores `write_data` at `write_index`.
    pub(super) write: Signal<In, Bit>,
    /// The row that the pipeline writes.
    pub(super) write_index: Signal<In, Bits<16>>,
    /// The pipeline's word.
    pub(super) write_data: Signal<In, T>,
    /// What was read, after [`read_latency`].
    pub(super) read_data: Signal<Out, T>,
    /// The same, after [`row_latency`].
    pub(super) row_data: Signal<Out, T>,
    ram: Ram<T>,
    fetched: Delay<T>,
}

impl<T: Synth + Not<Output = T>> Column<T> {
    pub(super) fn new(params: &Params, depth: usize) -> Self {
        Self {
            clock: Default::default(),
            busy: Default::default(),
            host_index: Default::default(),
            host_write: Default::default(),
            host_data: Default::default(),
            read_index: Default::default(),
            write: Default::default(),
            write_index: Default::default(),
            write_data: Default::default(),
            read_data: Default::default(),
            row_data: Default::default(),
            ram: memory(params, depth),
            fetched: Delay::new(row_latency(params) - read_latency(params)),
        }
    }
}

impl<T: Synth> Logic for Column<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram, fetched);
        self.ram.write.next = self.write.val() | self.host_write.val();
        if self.busy.val() {
            self.ram.read_address.next = self.read_index.val();
            self.ram.write_address.next = self.write_index.val();
            self.ram.write_data.next = self.write_data.val();
        } else {
            self.ram.read_address.next = self.host_index.val();
            self.ram.write_address.next = self.host_index.val();
            self.ram.write_data.next = self.host_data.val();
        }
        self.fetched.d.next = self.ram.read_data.val();
        self.read_data.next = self.ram.read_data.val();
        self.row_data.next = self.fetched.q.val();
    }
}
