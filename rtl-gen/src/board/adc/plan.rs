//! Checks that a converter, its wiring and the clock go together.

use crate::Family;
use crate::board::description::{Converter, Hookup, Interface};
use crate::board::error::{Result, require};
use std::ops::RangeInclusive;

/// How many pins each group has.
#[derive(Clone, Copy, Debug)]
pub(in crate::board) struct Lines {
    pub(in crate::board) i: usize,
    pub(in crate::board) q: usize,
    pub(in crate::board) over_range: usize,
    pub(in crate::board) clock: usize,
    pub(in crate::board) select: usize,
    pub(in crate::board) command: usize,
    pub(in crate::board) floating: usize,
}

/// The timing and the words of a serial converter's transfers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::board) struct Framing {
    /// Sensor clocks in half a period of SCLK, up to 256.
    pub(in crate::board) half_period_clocks: u32,
    /// Periods of SCLK from one sample to the next, 17 to 128.
    pub(in crate::board) periods: u32,
    /// The input that a MAX11125 is to convert. An AD7476A takes no commands.
    pub(in crate::board) channel: Option<u8>,
}

/// An interface that can be built.
#[derive(Clone, Copy, Debug)]
pub(in crate::board) struct Plan {
    pub(in crate::board) lines: Lines,
    pub(super) family: Family,
    /// None for a parallel converter.
    pub(super) framing: Option<Framing>,
}

impl Plan {
    pub(in crate::board) fn new(
        converter: &Converter,
        hookup: &Hookup,
        family: Family,
    ) -> Result<Self> {
        let framing = match converter.interface {
            Interface::Parallel => None,
            _ => Some(framing(converter, hookup)?),
        };
        require!(
            framing.is_some() || family == Family::Ecp5,
            "a parallel converter needs an ECP5: an iCE40 has too few multipliers for a sample a clock"
        );
        let divider = framing.map_or(1, |framing| 2 * framing.half_period_clocks);
        let (hz, low, high) =
            (hookup.clock_hz / divider, converter.min_clock_hz, converter.max_clock_hz);
        require!(
            (low..=high).contains(&hz),
            "the converter would be clocked at {hz} Hz and takes {low} to {high} Hz: change the clock"
        );
        Ok(Self { lines: lines(converter.interface, hookup)?, family, framing })
    }

    pub(in crate::board) fn clocks_per_sample(&self) -> u32 {
        self.framing.map_or(1, |framing| 2 * framing.half_period_clocks * framing.periods)
    }

    pub(in crate::board) fn sample_bits(&self) -> u32 {
        if self.lines.i > 12 { 16 } else { 12 }
    }
}

fn framing(converter: &Converter, hookup: &Hookup) -> Result<Framing> {
    let periods = converter.periods_per_sample.unwrap_or(0);
    require!(
        (17..=128).contains(&periods),
        "a serial converter needs periods_per_sample of 17 to 128"
    );
    require!(hookup.channel < 16, "there is no channel {}: use 0 to 15", hookup.channel);
    let half_period_clocks = hookup.clock_hz.div_ceil(converter.max_clock_hz.max(1)).div_ceil(2);
    let channel = (converter.interface == Interface::Max11125).then_some(hookup.channel);
    Ok(Framing { half_period_clocks: half_period_clocks.clamp(1, 256), periods, channel })
}

fn lines(interface: Interface, hookup: &Hookup) -> Result<Lines> {
    let [i, q, over_range, select, command] = match interface {
        Interface::Parallel => [8..=16, 0..=16, 0..=2, 0..=0, 0..=0],
        Interface::Ad7476a => [1..=1, 0..=1, 0..=0, 1..=2, 0..=0],
        Interface::Max11125 => [1..=1, 0..=0, 0..=0, 1..=1, 1..=1],
    };
    let count = |key: &str, pins: &[String], allowed: RangeInclusive<usize>| {
        let (count, fewest, most) = (pins.len(), allowed.start(), allowed.end());
        let wanted = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
        require!(
            allowed.contains(&count),
            "`{key}` lists {count} pins: this converter has {wanted}"
        );
        Ok(count)
    };
    let lines = Lines {
        i: count("i", &hookup.i, i)?,
        q: count("q", &hookup.q, q)?,
        over_range: count("over_range", &hookup.over_range, over_range)?,
        clock: count("clock", &hookup.clock, 1..=2)?,
        select: count("select", &hookup.select, select)?,
        command: count("command", &hookup.command, command)?,
        floating: count("floating", &hookup.floating, 0..=64)?,
    };
    require!([0, lines.i].contains(&lines.q), "`q` must list as many pins as `i`, or none");
    Ok(lines)
}
