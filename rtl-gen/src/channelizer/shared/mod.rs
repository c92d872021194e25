//! The channelizer for samples that come many clocks apart.

mod butterfly;
mod filter;
mod twiddle;
mod walk;

use super::Widths;
use super::leaf::Buffer;
use super::position::Position;
use super::reorder::Reverse;
use super::word::{Complex, constant};
use crate::primitive::Delay;
use crate::{POWER_BITS, Params, TAPS};
use butterfly::Butterfly;
use filter::Filter;
use rust_hdl::prelude::*;
use twiddle::Twiddle;
use walk::Walk;

/// A power is stored as a complex value, half in each part.
const HALF_BITS: usize = POWER_BITS / 2;

/// Two multipliers and a buffer of two banks. While the filter fills one bank, the other goes
/// through the FFT in place, has its bins replaced by their powers, and is read out in order.
#[derive(LogicBlock)]
pub(super) struct Shared {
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
    /// The filter's result waits for a clock in which the FFT does not write.
    waiting: DFF<Bit>,
    fills: Signal<Local, Bit>,
    /// Where the filter writes: the bank, and below that the branch.
    filled: Position,
    primed: DFF<Bit>,
    fft_bank: Signal<Local, Bits<16>>,
    buffer: Buffer<Complex>,
    read_address: DFF<Bits<16>>,
    butterfly: Butterfly,
    coming: Delay<Bit>,
    twiddle: Twiddle,
    writer: Walk,
    power_low: Signal<Local, Bits<HALF_BITS>>,
    power_high: Signal<Local, Bits<HALF_BITS>>,
    draining: DFF<Bit>,
    drained: Position,
    reverse: Reverse,
    valid: Delay<Bit>,
    last: Delay<Bit>,
    bin_low: Signal<Local, Bits<HALF_BITS>>,
    bin_high: Signal<Local, Bits<HALF_BITS>>,
    stored_re: Signal<Local, Bits<32>>,
    stored_im: Signal<Local, Bits<32>>,
    bank_bit: Constant<Bits<16>>,
    but_highest: Constant<Bits<16>>,
    half_bits: Constant<Bits<6>>,
}

impl Shared {
    /// Clocks after which nothing is left in either pipeline.
    pub(super) const FLUSH_CLOCKS: usize = Filter::LATENCY + Butterfly::LATENCY + Twiddle::LATENCY;

    /// Whether this circuit can be used. For each sample it needs four clocks a pass, one to read
    /// out, and one to spare for its pipeline; and its history must fit a 16-bit address.
    pub(super) fn keeps_up(params: &Params) -> bool {
        let passes = Widths::new(params).twiddles() + 1;
        params.clocks_per_sample() >= 4 * passes + 2 && TAPS * params.points() <= 1 << 16
    }

    pub(super) fn new(params: &Params) -> Self {
        let points = params.points();
        let bits = Widths::new(params).bin_bits().max(HALF_BITS as u32);
        let read_clocks = 1 + Buffer::<Complex>::LATENCY;
        Self {
            clock: Default::default(),
            clear: Default::default(),
            sample_valid: Default::default(),
            sample: Default::default(),
            bin_valid: Default::default(),
            bin_last: Default::default(),
            bin_power: Default::default(),
            filter: Filter::new(params),
            waiting: Default::default(),
            fills: Default::default(),
            filled: Position::new(2 * points),
            primed: Default::default(),
            fft_bank: Default::default(),
            buffer: Buffer::new(2 * points, bits, params.family()),
            read_address: Default::default(),
            butterfly: Butterfly::new(params),
            coming: Delay::new(Butterfly::LATENCY - Twiddle::NOTICE),
            twiddle: Twiddle::new(params),
            writer: Walk::new(params),
            power_low: Default::default(),
            power_high: Default::default(),
            draining: Default::default(),
            drained: Position::new(points),
            reverse: Reverse::new(params),
            valid: Delay::new(read_clocks),
            last: Delay::new(read_clocks),
            bin_low: Default::default(),
            bin_high: Default::default(),
            stored_re: Default::default(),
            stored_im: Default::default(),
            bank_bit: constant(points),
            but_highest: constant(points / 2 - 1),
            half_bits: constant(HALF_BITS),
        }
    }
}

impl Logic for Shared {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, filter, waiting, filled, primed, buffer, read_address, butterfly);
        clock!(self, clock, coming, twiddle, writer, draining, drained, valid, last);
        self.filter.clear.next = self.clear.val();
        self.filter.in_valid.next = self.sample_valid.val();
        self.filter.in_value.next = self.sample.val();
        self.fills.next = self.waiting.q.val() & !self.twiddle.out_valid.val();
        self.waiting.d.next =
            self.filter.out_valid.val() | (self.waiting.q.val() & !self.fills.val());
        self.filled.clear.next = self.clear.val();
        self.filled.step.next = self.fills.val();
        self.fft_bank.next = !self.filled.index.val() & self.bank_bit.val();
        self.primed.d.next = !self.clear.val() & (self.primed.q.val() | !self.fft_bank.val().any());

        // A frame must not leave before the next block has begun, so its FFT starts only then.
        self.butterfly.clear.next = self.clear.val();
        self.butterfly.start.next = self.fills.val()
            & self.primed.q.val()
            & !(self.filled.index.val() & !self.bank_bit.val()).any();
        self.butterfly.value.next = self.buffer.read_data.val();
        self.coming.d.next = self.butterfly.asked.val();
        self.twiddle.clear.next = self.clear.val();
        self.twiddle.coming.next = self.coming.q.val();
        self.twiddle.value.next = self.butterfly.sum.val();

        // The pipeline is long enough that a group is read for the last time before it is replaced.
        self.writer.clear.next = self.clear.val();
        self.writer.step.next = self.twiddle.out_valid.val();
        self.writer.member.next = self.writer.quarter.val();
        self.power_low.next = self.twiddle.power.val().get_bits::<HALF_BITS>(0);
        self.power_high.next =
            self.twiddle.power.val().get_bits::<HALF_BITS>(self.half_bits.val().index());
        self.buffer.write.next = self.twiddle.out_valid.val() | self.waiting.q.val();
        self.buffer.write_address.next = self.writer.address.val() | self.fft_bank.val();
        self.buffer.write_data.next = self.twiddle.rotated.val();
        if !self.twiddle.out_valid.val() {
            self.buffer.write_address.next = self.filled.index.val();
            self.buffer.write_data.next = self.filter.out_value.val();
        } else if self.writer.last_pass.val() {
            self.buffer.write_data.next.re = bit_cast::<32, HALF_BITS>(self.power_low.val());
            self.buffer.write_data.next.im = bit_cast::<32, HALF_BITS>(self.power_high.val());
        }

        self.draining.d.next = !self.clear.val()
            & ((self.twiddle.out_valid.val() & self.writer.last.val())
                | (self.draining.q.val() & !self.drained.last.val()));
        self.drained.clear.next = self.clear.val();
        self.drained.step.next = self.draining.q.val();
        self.reverse.index.next = self.drained.index.val() ^ self.but_highest.val();
        self.read_address.d.next = self.butterfly.address.val() | self.fft_bank.val();
        if self.draining.q.val() {
            self.read_address.d.next = self.reverse.reversed.val() | self.fft_bank.val();
        }
        self.buffer.read.next = true;
        self.buffer.read_address.next = self.read_address.q.val();

        self.valid.d.next = self.draining.q.val();
        self.last.d.next = self.drained.last.val();
        self.bin_valid.next = self.valid.q.val();
        self.bin_last.next = self.last.q.val();
        self.stored_re.next = self.buffer.read_data.val().re;
        self.stored_im.next = self.buffer.read_data.val().im;
        self.bin_low.next = self.stored_re.val().get_bits::<HALF_BITS>(0);
        self.bin_high.next = self.stored_im.val().get_bits::<HALF_BITS>(0);
        self.bin_power.next = (bit_cast::<POWER_BITS, HALF_BITS>(self.bin_high.val())
            << self.half_bits.val())
            | bit_cast::<POWER_BITS, HALF_BITS>(self.bin_low.val());
    }
}
