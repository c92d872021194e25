//! Runs that are cut into pieces: too long for the sensor's counters, checked, or observed.

use super::{Block, DeviceBand};
use crate::Result;
use crate::procedure::{Cycle, Run, RunReport, Stop};

/// Frames in a piece that is observed. The filter spreads the shortest burst over about two.
const OBSERVED_FRAMES: u64 = 2;

/// Takes the energies gathered in each piece of a run.
pub(super) type Observer<'a> = &'a mut dyn FnMut(&Block);

impl DeviceBand {
    /// Runs cycles one at a time, in pieces of at most `most_frames`, to the same effect.
    pub(super) fn run_in_pieces(
        &mut self,
        tuning: usize,
        run: &Run<'_>,
        most_frames: u64,
        mut observer: Option<Observer<'_>>,
    ) -> Result<RunReport> {
        let mut total = self.run_queued(tuning, &Run { cycles: &[], ..*run })?;
        for cycle in run.cycles {
            let is_observed = observer.is_some() && !cycle.each_frame;
            let most_frames = if is_observed { OBSERVED_FRAMES } else { most_frames };
            let (mut left, ends) = (*cycle, self.cycle_ends.len());
            loop {
                if self.sensor().is_stopped() {
                    return Ok(RunReport { stop: Stop::Aborted, ..total });
                }
                let last = left.frames <= most_frames;
                let piece = first_piece(&left, most_frames);
                // Only the last piece selects, and keeps the reserve by itself.
                let reserve = if left.select && !last { run.holes_wanted as u64 } else { 0 };
                let budget =
                    run.budget.map(|budget| (budget - total.samples).saturating_sub(reserve));
                let step = Run { cycles: &[piece], budget, revive: false, ..*run };
                let report = self.run_queued(tuning, &step)?;
                if self.cycle_ends.len() > ends + 1 {
                    self.cycle_ends.remove(ends);
                }
                if let Some(observer) = &mut observer {
                    observer(&self.collect(tuning)?);
                }
                let (samples, looks) = (total.samples + report.samples, total.looks + report.looks);
                total = RunReport { samples, looks, ..report };
                left = Cycle { frames: left.frames - piece.frames, clear: false, ..left };
                match report.stop {
                    Stop::Finished if last => break,
                    Stop::Finished => {}
                    Stop::Budget if left.select && !last => left.frames = 0,
                    _ => return Ok(total),
                }
            }
        }
        Ok(total)
    }
}

/// The start of a cycle, without what belongs to its end unless that comes within `most_frames`.
fn first_piece(cycle: &Cycle, most_frames: u64) -> Cycle {
    let last = cycle.frames <= most_frames;
    let compare = last || cycle.each_frame;
    Cycle {
        frames: cycle.frames.min(most_frames),
        drop_at: cycle.drop_at.filter(|_| compare),
        accept_at: cycle.accept_at.filter(|_| compare),
        select: cycle.select && last,
        ..*cycle
    }
}
