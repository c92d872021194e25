//! Converters as their pins behave, with the latency, framing and timing of their datasheets.

use crate::Sample;
use std::collections::VecDeque;

/// A converter of 12 bits that gives offset binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// Two parallel channels, seven clocks late.
    Ad9238,
    /// Two serial converters on one clock, as on a Pmod AD1.
    Ad7476a,
    /// One serial converter behind a multiplexer.
    Max11125 {
        /// The input that has the signal. The others are grounded.
        channel: u16,
    },
}

/// The lines into a converter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Controls {
    clock: bool,
    select_n: bool,
    command: bool,
}

impl Controls {
    /// The levels of the sample clock or SCLK, of CS# and of DIN.
    pub fn new(clock: bool, select_n: bool, command: bool) -> Self {
        Self { clock, select_n, command }
    }
}

/// The lines out of a converter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lines {
    /// The first channel's data lines, or its one serial line.
    pub i: u16,
    /// The second channel's.
    pub q: u16,
    /// Bit 0: the first channel is out of range. Bit 1: the second is.
    pub over_range: u16,
}

const AD9238_LATENCY: usize = 7;

/// A converter at the end of some wires. While its outputs change they read wrong.
pub struct Converter {
    part: Part,
    signal: Box<dyn Iterator<Item = Sample> + Send>,
    round_trip_ns: f64,
    controls: Option<Controls>,
    /// What the lines will be from each time on.
    changes: VecDeque<(f64, Lines)>,
    lines: Lines,
    pipeline: VecDeque<Lines>,
    /// The serial words being sent, and the word being received.
    words: Lines,
    command: u16,
    falls: u32,
    selected_ns: Option<f64>,
    rose_ns: f64,
    fell_ns: f64,
    /// The MAX11125's control word, and whether it has been reset since an earlier design used it.
    mode: u16,
    was_reset: bool,
    faults: Vec<&'static str>,
}

impl Converter {
    /// `signal` is the input in steps of the converter, which clips it; silence follows its end.
    /// `round_trip_ns` is what pads and wires add, from the FPGA's clock to its input registers.
    pub fn new(
        part: Part,
        signal: impl Iterator<Item = Sample> + Send + 'static,
        round_trip_ns: f64,
    ) -> Self {
        Self {
            part,
            signal: Box::new(signal),
            round_trip_ns,
            controls: None,
            changes: VecDeque::new(),
            lines: Lines::default(),
            pipeline: [Lines::default(); AD9238_LATENCY].into(),
            words: Lines::default(),
            command: 0,
            falls: 0,
            selected_ns: None,
            rose_ns: f64::NEG_INFINITY,
            fell_ns: f64::NEG_INFINITY,
            mode: 0,
            was_reset: false,
            faults: Vec::new(),
        }
    }

    /// The rules of the datasheet that have been broken.
    pub fn faults(&self) -> &[&'static str] {
        &self.faults
    }

    /// What the FPGA sees at a time, which must not go backwards.
    pub fn lines(&mut self, now_ns: f64) -> Lines {
        while let Some(&(_, lines)) = self.changes.front().filter(|(at_ns, _)| *at_ns <= now_ns) {
            self.lines = lines;
            self.changes.pop_front();
        }
        self.lines
    }

    /// Takes the levels that the FPGA drives from a time on.
    pub fn drive(&mut self, now_ns: f64, controls: Controls) {
        let before = self.controls.replace(controls).unwrap_or(controls);
        if self.part != Part::Ad9238 && controls.select_n != before.select_n {
            match controls.select_n {
                false => self.select(now_ns, before.clock && controls.clock),
                true => self.deselect(now_ns),
            }
        }
        let running = self.part == Part::Ad9238 || self.selected_ns.is_some();
        if running && controls.clock != before.clock {
            let (phase_ns, period_ns) = match self.part {
                Part::Ad9238 => (6.2, 1e3 / 65.0),
                Part::Ad7476a => (20.0, 50.0),
                Part::Max11125 { .. } => (25.0, 62.5),
            };
            let (last, earlier) = (self.rose_ns.max(self.fell_ns), self.rose_ns.min(self.fell_ns));
            self.require(now_ns - last >= phase_ns, "a clock pulse is too short");
            self.require(now_ns - earlier >= period_ns, "the clock is too fast");
            match controls.clock {
                true => self.rise(now_ns, before.command, controls.command),
                false => self.fall(now_ns),
            }
        }
    }

    fn require(&mut self, holds: bool, fault: &'static str) {
        if !holds && !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }

    fn convert(&mut self) -> Lines {
        let Sample { i, q } = self.signal.next().unwrap_or_default();
        let code = |value: i16| (value.clamp(-2048, 2047) + 2048) as u16;
        let beyond = |value: i16| u16::from(!(-2048..2048).contains(&value));
        Lines { i: code(i), q: code(q), over_range: beyond(i) | beyond(q) << 1 }
    }

    /// The old levels hold for `held_ns`, and the new ones are steady after `steady_ns`.
    fn change(&mut self, now_ns: f64, [held_ns, steady_ns]: [f64; 2], new: Lines) {
        let old = self.changes.back().map_or(self.lines, |&(_, lines)| lines);
        let wrong = Lines { i: !old.i ^ old.i >> 1, q: !old.q ^ old.q >> 1, over_range: 3 };
        self.changes.push_back((now_ns + self.round_trip_ns + held_ns, wrong));
        self.changes.push_back((now_ns + self.round_trip_ns + steady_ns, new));
    }

    fn send_bit(&mut self, now_ns: f64, window_ns: [f64; 2]) {
        let Lines { i, q, .. } = self.words;
        self.change(now_ns, window_ns, Lines { i: i >> 15, q: q >> 15, over_range: 0 });
        // A released line floats high.
        (self.words.i, self.words.q) = (i << 1 | 1, q << 1 | 1);
    }

    fn select(&mut self, now_ns: f64, clock_high: bool) {
        self.require(clock_high, "SCLK does not idle high");
        (self.selected_ns, self.falls) = (Some(now_ns), 0);
        self.words = self.convert();
        if let Part::Max11125 { channel } = self.part {
            let (manual, chosen) = (self.mode >> 11 == 1, self.mode >> 7 & 15);
            let code = if manual && chosen == channel { self.words.i } else { 0 };
            let code = if self.was_reset { code } else { code ^ 0x800 };
            let with_channel = self.mode & 4 != 0;
            self.words.i = if with_channel { chosen << 12 | code } else { code << 3 };
            let rested = !with_channel || now_ns - self.rose_ns >= 62.5;
            self.require(rested, "SCLK is high for under a period before CS# falls");
        } else {
            self.require(now_ns - self.fell_ns >= 86.0, "the quiet time is too short");
            self.send_bit(now_ns, [0.0, 40.0]);
        }
    }

    fn deselect(&mut self, now_ns: f64) {
        if self.selected_ns.take().is_some() {
            self.require(self.falls == 16, "a frame does not have 16 clocks");
            self.was_reset |= self.command >> 5 & 3 == 2;
            self.mode = self.command;
            self.send_bit(now_ns, [0.0, 0.0]);
        }
    }

    fn rise(&mut self, now_ns: f64, command_before: bool, command: bool) {
        self.rose_ns = now_ns;
        if self.part == Part::Ad9238 {
            let taken = self.convert();
            self.pipeline.push_back(taken);
            let due = self.pipeline.pop_front().unwrap_or_default();
            self.change(now_ns, [2.0, 6.0], due);
        } else {
            self.require(command == command_before, "DIN changes as SCLK rises");
            self.command = self.command << 1 | u16::from(command);
        }
    }

    fn fall(&mut self, now_ns: f64) {
        self.fell_ns = now_ns;
        if let Some(selected_ns) = self.selected_ns {
            self.require(now_ns - selected_ns >= 10.0, "SCLK falls too soon after CS#");
            self.falls += 1;
            let window_ns = if self.part == Part::Ad7476a { [10.0, 40.0] } else { [4.0, 15.0] };
            self.send_bit(now_ns, window_ns);
        }
    }
}
