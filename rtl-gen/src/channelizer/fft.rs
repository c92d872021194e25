//! The streaming radix-2² FFT.

use super::Widths;
use super::butterfly::Butterfly;
use super::twiddle::Twiddle;
use super::word::Complex;
use crate::Params;
use rust_hdl::prelude::*;

/// An FFT that takes up to one value a clock, with idle clocks anywhere.
///
/// A frame's first bin is completed by its last value, and the rest are pushed out by the next
/// frame's. Frequency k leaves at the position whose bits are those of k, reversed and inverted.
/// The transform is halved once for each twiddle, and negated if log2 N is odd.
#[derive(LogicBlock)]
pub struct Fft {
    /// Clock.
    pub clock: Signal<In, Clock>,
    /// Empties the FFT. Hold it, with no input, for [`Fft::latency`] clocks.
    pub clear: Signal<In, Bit>,
    /// A value enters.
    pub in_valid: Signal<In, Bit>,
    /// The value: a sample's range, with [`Widths::FRACTION_BITS`] below it.
    pub in_value: Signal<In, Complex>,
    /// A bin leaves.
    pub out_valid: Signal<Out, Bit>,
    /// The bin, of [`Widths::bin_bits`].
    pub out_value: Signal<Out, Complex>,
    passes: Vec<Pass>,
    valid: Signal<Local, Bit>,
    value: Signal<Local, Complex>,
}

impl Fft {
    /// The FFT of a sensor.
    pub fn new(params: &Params) -> Self {
        Self {
            clock: Default::default(),
            clear: Default::default(),
            in_valid: Default::default(),
            in_value: Default::default(),
            out_valid: Default::default(),
            out_value: Default::default(),
            passes: (0..=Widths::new(params).twiddles()).map(|n| Pass::new(params, n)).collect(),
            valid: Default::default(),
            value: Default::default(),
        }
    }

    /// Clocks from a value to the bin that it completes or pushes out.
    pub fn latency(params: &Params) -> usize {
        params.log2_points() as usize * Butterfly::LATENCY
            + Widths::new(params).twiddles() as usize * Twiddle::LATENCY
    }
}

impl Logic for Fft {
    #[hdl_gen]
    fn update(&mut self) {
        self.valid.next = self.in_valid.val();
        self.value.next = self.in_value.val();
        for i in 0..self.passes.len() {
            self.passes[i].clock.next = self.clock.val();
            self.passes[i].clear.next = self.clear.val();
            self.passes[i].in_valid.next = self.valid.val();
            self.passes[i].in_value.next = self.value.val();
            self.valid.next = self.passes[i].out_valid.val();
            self.value.next = self.passes[i].out_value.val();
        }
        self.out_valid.next = self.valid.val();
        self.out_value.next = self.value.val();
    }
}

/// One or two butterflies, and a twiddle unless the pass is the last.
#[derive(LogicBlock)]
struct Pass {
    clock: Signal<In, Clock>,
    /// Forgets every value taken.
    clear: Signal<In, Bit>,
    /// A value enters.
    in_valid: Signal<In, Bit>,
    /// The value.
    in_value: Signal<In, Complex>,
    /// A value leaves.
    out_valid: Signal<Out, Bit>,
    /// The value.
    out_value: Signal<Out, Complex>,
    butterflies: Vec<Butterfly>,
    twiddles: Vec<Twiddle>,
    valid: Signal<Local, Bit>,
    value: Signal<Local, Complex>,
}

impl Pass {
    fn new(params: &Params, pass: u32) -> Self {
        let (widths, family) = (Widths::new(params), params.family());
        let (block, bits) = (params.points() >> (2 * pass), widths.pass_bits(pass));
        let mut butterflies = vec![Butterfly::first(block / 2, bits, family)];
        butterflies.extend((block > 2).then(|| Butterfly::second(block / 4, bits + 1, family)));
        let twiddle = (pass < widths.twiddles()).then(|| Twiddle::new(params, pass));
        Self {
            clock: Default::default(),
            clear: Default::default(),
            in_valid: Default::default(),
            in_value: Default::default(),
            out_valid: Default::default(),
            out_value: Default::default(),
            butterflies,
            twiddles: twiddle.into_iter().collect(),
            valid: Default::default(),
            value: Default::default(),
        }
    }
}

impl Logic for Pass {
    #[hdl_gen]
    fn update(&mut self) {
        self.valid.next = self.in_valid.val();
        self.value.next = self.in_value.val();
        for i in 0..self.butterflies.len() {
            self.butterflies[i].clock.next = self.clock.val();
            self.butterflies[i].clear.next = self.clear.val();
            self.butterflies[i].in_valid.next = self.valid.val();
            self.butterflies[i].in_value.next = self.value.val();
            self.valid.next = self.butterflies[i].out_valid.val();
            self.value.next = self.butterflies[i].out_value.val();
        }
        for i in 0..self.twiddles.len() {
            self.twiddles[i].clock.next = self.clock.val();
            self.twiddles[i].clear.next = self.clear.val();
            self.twiddles[i].in_valid.next = self.valid.val();
            self.twiddles[i].in_value.next = self.value.val();
            self.valid.next = self.twiddles[i].out_valid.val();
            self.value.next = self.twiddles[i].out_value.val();
        }
        self.out_valid.next = self.valid.val();
        self.out_value.next = self.value.val();
    }
}
