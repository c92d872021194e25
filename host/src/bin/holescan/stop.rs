//! Ends a command early, on Ctrl-C or when nobody reads its output, so that it can still report.

use holescan::output::is_streaming;
use std::sync::atomic::{AtomicBool, Ordering};

/// What shells give a program that Ctrl-C has killed: 128 and the number of SIGINT.
const INTERRUPTED: i32 = 130;

static STOP: AtomicBool = AtomicBool::new(false);

/// A flag that the first Ctrl-C sets from now on, as [`ask`] does. A second Ctrl-C exits at once, and
/// so does the first during a write to a pipe that nobody may be reading.
pub(crate) fn flag() -> &'static AtomicBool {
    // If no handler can be set, Ctrl-C keeps its usual effect.
    let _ = ctrlc::set_handler(|| {
        if STOP.swap(true, Ordering::Relaxed) || is_streaming() {
            std::process::exit(INTERRUPTED);
        }
    });
    &STOP
}

/// Asks the command to stop.
pub(crate) fn ask() {
    STOP.store(true, Ordering::Relaxed);
}
