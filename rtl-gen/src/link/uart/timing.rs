//! Bit timing from a clock that need not be a multiple of the baud rate.

use crate::link::protocol::PATIENCE_STEP;
use rust_hdl::prelude::*;

const PHASE_BITS: usize = 20;

/// A baud rate that a clock cannot make.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{baud} baud is not possible on a clock of {clock_hz} Hz: a bit must last 8 to 10000 clocks, \
     or exactly 4, 5, 6 or 7, of a clock of 1 kHz to 1 GHz"
)]
pub struct TimingError {
    clock_hz: u32,
    baud: u32,
}

/// A clock and a baud rate that go together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UartTiming {
    clock_hz: u32,
    baud: u32,
}

impl UartTiming {
    /// Checks that the clock can make the baud rate to within 1% and sample near mid-bit.
    pub fn new(clock_hz: u32, baud: u32) -> Result<Self, TimingError> {
        // A fractional ratio adds a clock of jitter, for which the shortest bits have no room.
        let fewest = if clock_hz.checked_rem(baud) == Some(0) { 4 } else { 8 };
        let fits = clock_hz.checked_div(baud).is_some_and(|n| (fewest..=10_000).contains(&n));
        if fits && (1_000..=1_000_000_000).contains(&clock_hz) {
            Ok(Self { clock_hz, baud })
        } else {
            Err(TimingError { clock_hz, baud })
        }
    }

    /// The clock's frequency.
    pub fn clock_hz(&self) -> u32 {
        self.clock_hz
    }

    /// Bits a second.
    pub fn baud(&self) -> u32 {
        self.baud
    }

    pub(super) fn patience_step_clocks(&self) -> u64 {
        (PATIENCE_STEP * self.clock_hz).as_secs()
    }

    /// Rounded up, so that a whole ratio gives bits of equal length.
    fn phase_step(&self) -> u64 {
        (u64::from(self.baud) << PHASE_BITS).div_ceil(self.clock_hz.into())
    }
}

/// Ticks at the baud rate while it runs: a phase accumulator whose carry is the tick.
#[derive(LogicBlock)]
pub(super) struct BitClock {
    pub(super) clock: Signal<In, Clock>,
    /// While low, it rests at its first phase.
    pub(super) run: Signal<In, Bit>,
    /// Pulses once in each bit.
    pub(super) tick: Signal<Out, Bit>,
    phase: DFF<Bits<{ PHASE_BITS + 1 }>>,
    fraction: Signal<Local, Bits<PHASE_BITS>>,
    step: Constant<Bits<{ PHASE_BITS + 1 }>>,
    resting_phase: Constant<Bits<{ PHASE_BITS + 1 }>>,
    carry: Constant<Bits<5>>,
}

impl BitClock {
    /// Ticks in the last clock of each bit.
    pub(super) fn at_bit_ends(timing: UartTiming) -> Self {
        Self::new(timing, timing.phase_step())
    }

    /// Ticks in the middle of each bit, if it starts a clock after the first bit was seen.
    pub(super) fn at_bit_middles(timing: UartTiming) -> Self {
        Self::new(timing, (1 << (PHASE_BITS - 1)) + timing.phase_step() * 7 / 4)
    }

    fn new(timing: UartTiming, resting_phase: u64) -> Self {
        Self {
            clock: Default::default(),
            run: Default::default(),
            tick: Default::default(),
            phase: Default::default(),
            fraction: Default::default(),
            step: Constant::new(timing.phase_step().into()),
            resting_phase: Constant::new(resting_phase.into()),
            carry: Constant::new(PHASE_BITS.to_bits()),
        }
    }
}

impl Logic for BitClock {
    #[hdl_gen]
    fn update(&mut self) {
        self.phase.clock.next = self.clock.val();
        self.fraction.next = self.phase.q.val().get_bits::<PHASE_BITS>(0);
        self.phase.d.next = self.resting_phase.val();
        if self.run.val() {
            self.phase.d.next =
                bit_cast::<{ PHASE_BITS + 1 }, PHASE_BITS>(self.fraction.val()) + self.step.val();
        }
        self.tick.next = self.phase.q.val().get_bit(self.carry.val().index());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_workable_rates_are_taken() {
        for (clock_hz, baud) in
            [(62_500_000, 1_000_000), (12_000_000, 3_000_000), (62_500_000, 9600)]
        {
            let step = UartTiming::new(clock_hz, baud).unwrap().phase_step() as f64;
            let made = step * f64::from(clock_hz) / f64::from(1 << PHASE_BITS);
            assert!((made / f64::from(baud) - 1.0).abs() < 0.01);
        }
        for (clock_hz, baud) in [(12_000_000, 0), (0, 0), (12_000_000, 2_500_000), (1 << 29, 300)] {
            assert!(UartTiming::new(clock_hz, baud).is_err());
        }
    }
}
