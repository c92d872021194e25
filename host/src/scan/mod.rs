//! A whole scan: measure the band, settle its noise floor, test each channel, and name the best.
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

mod answer;
#[cfg(test)]
mod board_tests;
mod built_in;
mod calibration;
mod cases;
mod choosing;
mod close_ups;
mod dwell;
mod error;
mod findings;
mod floors;
mod judging;
mod live;
mod merging;
mod meter;
mod notes;
mod notice;
mod opening;
mod options;
mod overview;
mod radio;
mod ranking;
mod receiver;
mod roster;
mod rounds;
mod search;
mod set;
#[cfg(test)]
mod set_tests;
mod setup;
mod showing;
mod survey;
mod sweep_file;
#[cfg(test)]
mod sweep_tests;
mod traces;
mod tuned;
mod units;
mod warnings;
mod watch;
mod zoom;
#[cfg(test)]
mod zoom_tests;

pub use calibration::{Calibration, calibrate};
pub use error::ScanError;
#[doc(hidden)]
pub use live::Feed;
pub use notice::{Listener, Notice};
pub use options::{Floor, Options, Passband};
pub use setup::{Backend, Setup};
pub use sweep_file::scan_sweeps;

use crate::report::Report;
use floors::Floors;
use receiver::Receiver;
use search::Search;
use showing::Showing;
use std::time::{Instant, SystemTime};

/// Finds holes.
///
/// # Errors
/// If the options do not suit the setup, the input is too short, or the device fails or
/// disagrees with the model. Finding too few holes is no error: see [`Report::is_complete`].
/// [`try_scan`] gives the cause as a value.
pub fn scan(setup: Setup, options: &Options, listener: Listener<'_>) -> crate::Result<Report> {
    Ok(try_scan(setup, options, listener)?)
}

/// As [`scan`], with errors that carry their facts.
pub fn try_scan(
    setup: Setup,
    options: &Options,
    listener: Listener<'_>,
) -> Result<Report, ScanError> {
    let (started, start_time) = (Instant::now(), SystemTime::now());

    // source -> device -> spectrum
    let receiver =
        Receiver::open(setup, options.search.gamma, options.signal_width_hz, options.watch)?;
    // spectrum -> floor
    let floors = Floors::new(options, &receiver)?;
    // floor -> detect, with the procedure to say where to look next, and for how long
    let mut search = Search::new(receiver, floors, options, listener)?;
    let showing =
        options.feed.as_ref().map(|feed| Showing::begin(feed, &mut search)).transpose()?;
    // detect -> select, which may ask for more
    if options.watch {
        watch::watch(&mut search, showing)?;
    } else {
        while search.selection.wants_more() && search.may_find_more() {
            search.run_procedure()?;
            dwell::dwell(&mut search)?;
            search.detect()?;
            search.select();
        }
    }
    // select -> report
    let mut report = findings::report(&search)?;
    if options.keep_floor {
        let kept = calibration::kept(&search.receiver, &search.floors, options.search.gamma);
        kept.map(Notice::Calibration).map_or(Ok(()), &mut search.listener)?;
    }
    let spectra = search.receiver.take_spectra();
    report.traces = traces::traces(&search, spectra.into_iter());

    report.start_time.get_or_insert(start_time);
    report.wall_time_s = started.elapsed().as_secs_f64();
    Ok(report)
}
