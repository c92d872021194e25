//! The model of the sequencer.

use super::comparator::Rule;
use super::table::Table;
use holescan_rtl::registers::Register;
use holescan_rtl::registers::detector::{
    CYCLE_ACCEPT, CYCLE_ALLOWANCE, CYCLE_DROP, CYCLE_END, CYCLE_FRAMES, CYCLE_MODE, QUEUE_CYCLES,
    Stop, command, mode, status,
};

/// The queue and the run in progress. Between calls it is either idle or waiting for a frame.
#[derive(Clone, Debug)]
pub(super) struct Sequencer {
    /// Indexed by address, from that of `CYCLE_MODE`.
    pub(super) queue: [u32; 8 * QUEUE_CYCLES],
    pub(super) wanted: usize,
    pub(super) budget: u32,
    pub(super) busy: bool,
    flags: u32,
    stop: Stop,
    cycle: usize,
    cycles: usize,
    frames: u32,
}

impl Sequencer {
    pub(super) fn new() -> Self {
        Self {
            queue: [0; 8 * QUEUE_CYCLES],
            wanted: 0,
            budget: 0,
            busy: false,
            flags: 0,
            stop: Stop::Finished,
            cycle: 0,
            cycles: 0,
            frames: 0,
        }
    }

    pub(super) fn status(&self) -> u32 {
        status::BUSY.put(self.busy.into())
            | status::STOP.put(self.stop as u32)
            | status::CYCLES.put(self.cycle as u32)
            | self.flags
    }

    fn word(&mut self, register: Register) -> &mut u32 {
        &mut self.queue[(register.at(self.cycle) - CYCLE_MODE.address) as usize]
    }

    pub(super) fn start(&mut self, table: &mut Table, word: u32) {
        self.cycles = QUEUE_CYCLES.min(command::CYCLES.get(word) as usize);
        (self.cycle, self.frames, self.flags, self.stop) = (0, 0, 0, Stop::Finished);
        self.busy = self.cycles > 0;
        table.begin(word);
        self.proceed(table);
    }

    /// Counts the frame that the run was waiting for.
    pub(super) fn frame(&mut self, table: &mut Table, sums: &[u64], overload: bool) {
        let word = *self.word(CYCLE_MODE);
        self.budget -= cost(table, word);
        self.frames += 1;
        let compare = mode::EACH_FRAME.is_set(word) || self.frames == mode::FRAMES.get(word);
        let rule = Rule {
            clear: mode::CLEAR.is_set(word) && self.frames == 1,
            drop: mode::DROP.is_set(word) && compare,
            accept: mode::ACCEPT.is_set(word) && compare,
            hold: mode::HOLD.is_set(word),
            drop_at: self.word(CYCLE_DROP).cast_signed(),
            accept_at: self.word(CYCLE_ACCEPT).cast_signed(),
        };
        let saturated = table.measure(sums, *self.word(CYCLE_ALLOWANCE), &rule);
        self.flags |=
            status::OVERLOAD.put(overload.into()) | status::SATURATED.put(saturated.into());
        self.proceed(table);
    }

    /// Ends cycles until one needs a frame, or the run is over.
    fn proceed(&mut self, table: &mut Table) {
        while self.busy {
            let word = *self.word(CYCLE_MODE);
            let reserve = if mode::SELECT.is_set(word) { self.wanted as u32 } else { 0 };
            let stop = if mode::STOP_FOUND.is_set(word) && table.accepted >= self.wanted {
                Stop::Found
            } else if mode::STOP_LOST.is_set(word) && self.frames > 0 && table.lost {
                Stop::Lost
            } else if self.frames == mode::FRAMES.get(word) {
                if self.frames == 0 && mode::CLEAR.is_set(word) {
                    table.clear();
                }
                Stop::Finished
            } else if cost(table, word) == 0 {
                Stop::NoSurvivor
            } else if cost(table, word) + reserve <= self.budget {
                return;
            } else if mode::SELECT.is_set(word) {
                Stop::Finished
            } else {
                Stop::Budget
            };
            self.end_cycle(table, stop);
        }
    }

    /// Logs the cycle. Any reason but `Finished` ends the run too.
    pub(super) fn end_cycle(&mut self, table: &mut Table, stop: Stop) {
        *self.word(CYCLE_END) = table.stamp;
        *self.word(CYCLE_FRAMES) = self.frames;
        let selects = mode::SELECT.is_set(*self.word(CYCLE_MODE));
        if stop == Stop::Finished && selects && table.surviving > self.wanted {
            table.select(self.wanted);
        }
        (self.cycle, self.frames, self.stop) = (self.cycle + 1, 0, stop);
        self.busy = stop == Stop::Finished && self.cycle < self.cycles;
    }
}

/// Samples that the next frame takes from the budget.
fn cost(table: &Table, mode_word: u32) -> u32 {
    (table.surviving + if mode::HOLD.is_set(mode_word) { table.accepted } else { 0 }) as u32
}
