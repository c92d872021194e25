//! Checks a sensor against the model, cycle by cycle.

use super::sensor::{Finish, Schedule};
use super::{Cell, Role, Sensor};
use crate::{Error, Result};
use holescan_rtl::registers::detector::{ENERGY_HIGH, ENERGY_LOW, EXCESS, VERDICT};

/// The model, kept in step with a sensor.
pub(super) struct Reference {
    pub(super) model: Sensor,
    /// What the rows stand for.
    pub(super) cells: Vec<Cell>,
    /// Only the first frames are compared, to learn that the sensor has the samples it should.
    pub(super) is_brief: bool,
    cycles: usize,
}

impl Reference {
    pub(super) fn new(model: Sensor) -> Self {
        Self { model, cells: Vec::new(), is_brief: false, cycles: 0 }
    }

    /// Runs on the model what `device` has just run, and compares every result.
    pub(super) fn check(
        &mut self,
        device: &mut Sensor,
        schedule: Schedule<'_>,
        finish: &Finish,
    ) -> Result<()> {
        let expected = self.model.run(schedule)?;
        self.cycles += schedule.cycles.len();
        let registers = [ENERGY_LOW, ENERGY_HIGH, EXCESS, VERDICT];
        let got = device.read_arrays(registers, self.cells.len())?;
        let want = self.model.read_arrays(registers, self.cells.len())?;
        let differs = |row: usize| (0..registers.len()).find(|&at| got[at][row] != want[at][row]);

        // A channel of the plan means more to the reader than the bins beside it.
        let mut rows: Vec<usize> = (0..self.cells.len()).collect();
        rows.sort_by_key(|&row| self.cells[row].role != Role::Channel);
        let cycle = self.cycles;
        if let Some((rank, row, at)) =
            rows.iter().enumerate().find_map(|(rank, &row)| Some((rank, row, differs(row)?)))
        {
            let Cell { role, channel, .. } = &self.cells[row];
            // A survey may have cut the channels into parts.
            let channels =
                rows[..=rank].chunk_by(|&a, &b| self.cells[a].channel == self.cells[b].channel);
            let place = match role {
                Role::Channel => format!("channel {} ({channel})", channels.count() - 1),
                _ => format!("between channels ({channel})"),
            };
            return Err(Error::Mismatch(format!(
                "first in cycle {cycle}, {place}: {} is {:#010x}, not {:#010x}",
                registers[at].name, got[at][row], want[at][row]
            )));
        }
        if *finish != expected {
            return Err(Error::Mismatch(format!(
                "first in cycle {cycle}, in its totals: {finish:?}, not {expected:?}"
            )));
        }
        Ok(())
    }
}
