//! The model of the detector.

mod channel_map;
mod comparator;
mod level;
mod moments;
mod sequencer;
pub(crate) mod stream;
mod table;

pub use channel_map::ChannelMap;
pub use comparator::Rule;
pub use level::step;
pub use moments::Moments;

use holescan_rtl::Params;
use holescan_rtl::registers::Register;
use holescan_rtl::registers::detector::{self as map, Stop, command, tally, verdict};
use sequencer::Sequencer;
use table::Table;

/// The detector's registers and state. It has no clock: while [`Self::busy`], it waits for a frame.
#[derive(Clone, Debug)]
pub struct Detector {
    /// The channel map, which turns a frame's bins into the sums that [`Self::frame`] takes.
    pub map: ChannelMap,
    table: Table,
    sequencer: Sequencer,
    frame: u32,
}

impl Detector {
    /// A detector as at power-up.
    pub fn new(params: &Params) -> Self {
        Self {
            map: ChannelMap::new(params),
            table: Table::new(params),
            sequencer: Sequencer::new(),
            frame: 0,
        }
    }

    /// Whether a run is in progress.
    pub fn busy(&self) -> bool {
        self.sequencer.busy
    }

    /// Takes the next frame's sums, and counts them if a run is in progress.
    pub fn frame(&mut self, sums: &[u64], overload: bool) {
        self.frame = (self.frame + 1) & verdict::FRAME.max();
        if self.busy() {
            self.table.stamp = self.frame;
            self.sequencer.frame(&mut self.table, sums, overload);
        }
    }

    /// Ends the run in progress, if there is one, for a reason from outside.
    pub fn stop(&mut self, reason: Stop) {
        if self.busy() {
            self.sequencer.end_cycle(&mut self.table, reason);
        }
    }

    /// Reads a register; zero if the address is another block's.
    pub fn read(&self, address: u32) -> u32 {
        let Self { table, sequencer, .. } = self;
        let is = |register: Register| address == register.address;
        match address {
            _ if is(map::CHANNELS) => table.channels as u32,
            _ if is(map::WANTED) => sequencer.wanted as u32,
            _ if is(map::BUDGET) => sequencer.budget,
            _ if is(map::STATUS) => sequencer.status(),
            _ if is(map::TALLY) => {
                tally::SURVIVING.put(table.surviving as u32)
                    | tally::ACCEPTED.put(table.accepted as u32)
            }
            _ if is(map::FRAME) => self.frame,
            _ if self.busy() => 0,
            _ => self.read_array(address).unwrap_or(0),
        }
    }

    fn read_array(&self, address: u32) -> Option<u32> {
        let row = |register: Register| self.table.rows.get(register.index_of(address)?);
        let moments = |register: Register| self.table.moments.get(register.index_of(address)?);
        (self.sequencer.queue.get(queue_index(address)).copied())
            .or_else(|| row(map::SCALE).map(|row| row.scale))
            .or_else(|| row(map::EXCESS).map(|row| row.excess.cast_unsigned()))
            .or_else(|| row(map::VERDICT).map(|row| row.verdict))
            .or_else(|| row(map::ENERGY_LOW).map(|row| row.energy as u32))
            .or_else(|| row(map::ENERGY_HIGH).map(|row| (row.energy >> 32) as u32))
            .or_else(|| moments(map::SQUARES).map(|it| it.words()[0]))
            .or_else(|| moments(map::PEAK).map(|it| it.words()[1]))
            .or_else(|| self.table.holes.get(map::HOLES.index_of(address)?).copied())
    }

    /// Writes a register; nothing happens if the address is another block's.
    pub fn write(&mut self, address: u32, word: u32) {
        let is = |register: Register| address == register.address;
        if self.busy() {
            if is(map::COMMAND) && command::ABORT.is_set(word) {
                self.stop(Stop::Aborted);
            }
            return;
        }
        let Self { table, sequencer, .. } = self;
        let rows = table.rows.len();
        let row = |register: Register| register.index_of(address).filter(|&index| index < rows);
        if is(map::CHANNELS) {
            table.channels = rows.min(word as usize);
        } else if is(map::WANTED) {
            sequencer.wanted = rows.min(word as usize);
        } else if is(map::BUDGET) {
            sequencer.budget = word;
        } else if is(map::COMMAND) {
            if command::RESTART.is_set(word) {
                (self.frame, table.stamp) = (0, 0);
            }
            if command::START.is_set(word) {
                sequencer.start(table, word);
            }
        } else if let Some(slot) = sequencer.queue.get_mut(queue_index(address)) {
            *slot = word;
        } else if let Some(index) = map::MAP.index_of(address) {
            self.map.write(index, word);
        } else if let Some(index) = row(map::SCALE) {
            table.rows[index].scale = word;
        } else if let Some(index) = row(map::EXCESS) {
            table.rows[index].excess = word.cast_signed();
        } else if let Some(index) = row(map::VERDICT) {
            table.rows[index].verdict = word;
        }
    }
}

/// Lower addresses wrap round to indices far beyond the queue.
fn queue_index(address: u32) -> usize {
    address.wrapping_sub(map::CYCLE_MODE.address) as usize
}
