//! The search procedures. They see energies and verdicts, and know nothing of links, files or Hz.
//!
//! [`search`] runs any of the four on any [`Band`]: the sensor, its model, or the
//! [`StatisticalBand`] that stands in for both in simulations.
//!
//! ```
//! use holescan::procedure::{Procedure, Settings, StatisticalBand, search};
//!
//! // Two holes among 100 channels; the others carry a signal four times the noise.
//! let mut powers = vec![4.0; 100];
//! (powers[17], powers[60]) = (0.0, 0.0);
//! let mut band = StatisticalBand::new(&powers, 1, 7);
//!
//! let mut outcome = search(&mut band, &Settings::new(Procedure::Sequential, Some(2), 4.0))?;
//! outcome.holes.sort();
//! assert_eq!(outcome.holes, [17, 60]);
//! # Ok::<(), holescan::Error>(())
//! ```

mod band;
mod ledger;
mod quickest;
mod schedule;
mod score;
mod sequential;
mod settings;
mod statistical;
#[cfg(test)]
mod tests;

pub use band::{Band, ChannelState, Cycle, Run, RunReport, Stop, Verdict};
pub use ledger::{Ending, Outcome};
pub use score::{ScoreTest, score};
pub use settings::{Procedure, Settings};
pub use statistical::StatisticalBand;

use crate::Result;
use ledger::Ledger;

/// Searches a band for holes.
///
/// `uniform` and `adaptive` need a band with no channel accepted yet. `quickest` and `sequential`
/// count such channels among the holes found, so they can also replace a hole that was lost.
pub fn search<B: Band + ?Sized>(band: &mut B, settings: &Settings) -> Result<Outcome> {
    let ledger = Ledger::open(band, settings)?;
    match settings.procedure {
        Procedure::Uniform | Procedure::Adaptive => schedule::search(ledger),
        Procedure::Quickest => quickest::search(ledger),
        Procedure::Sequential => sequential::search(ledger),
    }
}
