//! A whole scan: settle the noise floor, search, watch the holes, and report.
//!
//! ```
//! use holescan::scan::{Backend, Options, Setup, scan};
//!
//! let setup = Setup::built_in(1, None, None, &Default::default(), &Backend::default())?;
//! let report = scan(setup, &Options::default(), &mut |_| Ok(()))?;
//! assert!(report.named_holes().all(|hole| hole.truly_free == Some(true)));
//! assert!(report.is_complete());
//! # Ok::<(), holescan::Error>(())
//! ```

mod calibration;
mod findings;
mod floor;
mod record;
mod ruler;
mod scanner;
mod setup;
mod sweep;
mod watch;

pub use calibration::{Calibration, calibrate};
pub use floor::Floor;
pub use setup::{Backend, Setup};

use crate::Result;
use crate::procedure::{Procedure, Settings};
use crate::report::{Event, Report};
use scanner::Scanner;
use std::time::{Duration, Instant, SystemTime};

/// What to look for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The procedure, the holes wanted, the weakest signal and the error. Whatever it says, a
    /// channel is named only after an absolute test.
    pub search: Settings,
    /// Where the noise floor comes from.
    pub floor: Floor,
    /// How long a hole must stay quiet. By default, all of a recording, and no time on a live source.
    pub dwell: Option<Duration>,
    /// Go on until the input ends or the scan is stopped, replacing holes as they are lost.
    pub watch: bool,
    /// The most time to spend watching.
    pub duration: Option<Duration>,
    /// Read every channel's level, even where the link is slow and the answer does not need it.
    pub all_levels: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            search: Settings::new(Procedure::Sequential, Some(3), Settings::DEFAULT_GAMMA),
            floor: Floor::default(),
            dwell: None,
            watch: false,
            duration: None,
            all_levels: false,
        }
    }
}

/// News from a scan or a calibration that is under way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// The share of the sweep or the watching that is done, from 0 to 1, where its length is known.
    Progress(f64),
    /// With [`Options::watch`]: a hole was found or lost.
    Event(Event),
}

/// Hears each [`Notice`]. An error ends the scan.
pub type Listener<'a> = &'a mut dyn FnMut(Notice) -> Result<()>;

/// Finds holes.
///
/// # Errors
/// If the options do not suit the setup, the input is too short, or the device fails or
/// disagrees with the model. Finding too few holes is no error: see [`Report::is_complete`].
pub fn scan(setup: Setup, options: &Options, listener: Listener<'_>) -> Result<Report> {
    let (started, start_time) = (Instant::now(), SystemTime::now());
    let mut scanner = Scanner::new(setup, options, listener)?;
    if options.watch {
        scanner.follow()?;
    } else {
        scanner.find()?;
    }
    let mut report = scanner.report();
    report.start_time.get_or_insert(start_time);
    report.wall_time_s = started.elapsed().as_secs_f64();
    Ok(report)
}
