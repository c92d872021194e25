//! Compares the results of a sensor with those of the model.

use super::schedule::Finish;
use super::{Cell, Role};
use crate::sort::Sort;
use crate::{Error, Result};
use holescan_rtl::Params;
use holescan_rtl::registers::Register;
use holescan_rtl::registers::detector::{ENERGY_HIGH, ENERGY_LOW, EXCESS, PEAK, SQUARES, VERDICT};

/// The arrays that hold the results of each row.
const COMPARED: [Register; 6] = [ENERGY_LOW, ENERGY_HIGH, EXCESS, VERDICT, SQUARES, PEAK];

/// Those of them that a sensor has.
pub(super) fn compared(params: &Params) -> &'static [Register] {
    if params.has_moments() { &COMPARED } else { &COMPARED[..4] }
}

/// Frames in which a sensor was found equal to the model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trials {
    /// Of the on-chip pattern, at the full sample rate.
    pub(crate) pattern_frames: u32,
    /// Of the converter's own samples; 0 if the capture RAM is too small for a frame.
    pub(crate) captured_frames: u32,
}

/// What a run has left in a sensor.
pub(super) struct Results<'a> {
    pub(super) finish: &'a Finish,
    /// The words of each array that is [`compared`].
    pub(super) rows: Vec<Vec<u32>>,
}

/// Names the first difference between a device's results and the model's, after so many cycles.
pub(super) fn compare(
    cells: &[Cell],
    cycle: usize,
    device: &Results<'_>,
    model: &Results<'_>,
) -> Result<()> {
    let (got, want) = (&device.rows, &model.rows);
    let differs = |row: usize| (0..got.len()).find(|&at| got[at][row] != want[at][row]);

    // A channel of the plan means more to the reader than the bins beside it.
    let mut rows: Vec<usize> = (0..cells.len()).collect();
    rows.order_by_key(|&row| cells[row].role != Role::Channel);
    if let Some((rank, row, at)) =
        rows.iter().enumerate().find_map(|(rank, &row)| Some((rank, row, differs(row)?)))
    {
        let Cell { role, channel, .. } = &cells[row];
        // A survey may have cut the channels into parts.
        let channels = rows[..=rank].chunk_by(|&a, &b| cells[a].channel == cells[b].channel);
        let place = match role {
            Role::Channel => format!("channel {} ({channel})", channels.count() - 1),
            _ => format!("between channels ({channel})"),
        };
        return Err(Error::Mismatch(format!(
            "first in cycle {cycle}, {place}: {} is {:#010x}, not {:#010x}",
            COMPARED[at].name, got[at][row], want[at][row]
        )));
    }
    let (finish, expected) = (device.finish, model.finish);
    if finish != expected {
        return Err(Error::Mismatch(format!(
            "first in cycle {cycle}, in its totals: {finish:?}, not {expected:?}"
        )));
    }
    Ok(())
}
