//! Standard output, progress bars and Ctrl-C.

use holescan::scan::Notice;
use holescan::{Error, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

static STOP: AtomicBool = AtomicBool::new(false);

/// Prints a line on standard output. If the reader has gone, asks the command to stop.
pub(crate) fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            STOP.store(true, Ordering::Relaxed);
            Ok(())
        }
        result => result.map_err(Error::io("cannot write to standard output")),
    }
}

/// Prints one JSON object on standard output.
pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    let text = serde_json::to_string_pretty(value).map_err(io::Error::from);
    print(text.map_err(Error::io("cannot write JSON"))?)
}

/// Prints a line on standard error.
pub(crate) fn note(text: impl Display) {
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(io::stderr().lock(), "{text}");
}

/// A bar on standard error, drawn only on a terminal and cleared when dropped.
pub(crate) fn progress(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
        .expect("the template is valid");
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A flag that the first Ctrl-C, or a closed standard output, sets. A second Ctrl-C exits at once.
pub(crate) fn stop_flag() -> &'static AtomicBool {
    // If no handler can be set, Ctrl-C keeps its usual effect.
    let _ = ctrlc::set_handler(|| {
        if STOP.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
    &STOP
}

/// A listener that draws the progress of a scan or a calibration.
pub(crate) fn share_bar(doing: &'static str) -> impl Fn(&Notice) -> Result<()> {
    const STEPS: f64 = 1000.0;
    let bar = progress(STEPS as u64).with_message(doing);
    move |notice| {
        if let Notice::Progress(share) = notice {
            bar.set_position((share * STEPS) as u64);
        }
        Ok(())
    }
}
