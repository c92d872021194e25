//! The channelizer for a sample on every clock.

use super::word::Complex;
use super::{Fft, Filter, Power, Reorder};
use crate::primitive::Delay;
use crate::{POWER_BITS, Params};
use rust_hdl::prelude::*;

/// Filter, FFT, power and reordering in a row, each with multipliers of its own.
#[derive(LogicBlock)]
pub(super) struct Streaming {
    pub(super) clock: Signal<In, Clock>,
    /// Forgets every value taken.
    pub(super) clear: Signal<In, Bit>,
    /// A sample enters.
    pub(super) sample_valid: Signal<In, Bit>,
    /// The sample.
    pub(super) sample: Signal<In, Complex>,
    /// A bin leaves, in ascending frequency.
    pub(super) bin_valid: Signal<Out, Bit>,
    /// It is its frame's last.
    pub(super) bin_last: Signal<Out, Bit>,
    /// Its power.
    pub(super) bin_power: Signal<Out, Bits<POWER_BITS>>,
    filter: Filter,
    fft: Fft,
    power: Power,
    power_valid: Delay<Bit>,
    reorder: Reorder,
}

impl Streaming {
    pub(super) fn new(params: &Params) -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            sample_valid: Default::default(),
            sample: Default::default(),
            bin_valid: Default::default(),
            bin_last: Default::default(),
            bin_power: Default::default(),
            filter: Filter::new(params),
            fft: Fft::new(params),
            power: Power::new(params),
            power_valid: Delay::new(Power::LATENCY),
            reorder: Reorder::new(params),
        }
    }

    /// Clocks from the sample that releases a frame to the frame's first bin.
    pub(super) fn latency(params: &Params) -> usize {
        Filter::LATENCY + Fft::latency(params) + Power::LATENCY + Reorder::LATENCY
    }
}

impl Logic for Streaming {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, filter, fft, power, power_valid, reorder);
        self.filter.clear.next = self.clear.val();
        self.filter.in_valid.next = self.sample_valid.val();
        self.filter.in_value.next = self.sample.val();

        self.fft.clear.next = self.clear.val();
        self.fft.in_valid.next = self.filter.out_valid.val();
        self.fft.in_value.next = self.filter.out_value.val();

        self.power.bin.next = self.fft.out_value.val();
        self.power_valid.d.next = self.fft.out_valid.val();

        self.reorder.clear.next = self.clear.val();
        self.reorder.in_valid.next = self.power_valid.q.val();
        self.reorder.in_power.next = self.power.power.val();
        self.bin_valid.next = self.reorder.out_valid.val();
        self.bin_last.next = self.reorder.out_last.val();
        self.bin_power.next = self.reorder.out_power.val();
    }
}
