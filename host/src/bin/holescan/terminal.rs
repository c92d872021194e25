//! Prints to standard output and standard error.

use crate::{status, stop};
use holescan::output::{is_standard_stream, printable};
use holescan::{Error, Result};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

/// Standard output carries a file, so what would be printed there goes to standard error.
static IS_OUTPUT_TAKEN: AtomicBool = AtomicBool::new(false);

/// Leaves standard output to the one of `outputs` that is `-`, if any is.
pub(crate) fn make_way<'a>(mut outputs: impl Iterator<Item = &'a Path>, json: bool) -> Result<()> {
    let is_taken = outputs.any(is_standard_stream);
    IS_OUTPUT_TAKEN.store(is_taken, Ordering::Relaxed);
    if is_taken && json {
        let clash = "--json and - both want standard output: name a file, or leave out --json";
        return Err(Error::Setting(clash.into()));
    }
    Ok(())
}

/// `text` with its lines and tabs, but nothing else that a terminal would act on. It may hold a
/// path, and whoever made the file chose that.
fn harmless(text: impl Display) -> String {
    let line = |line: &str| Vec::from_iter(line.split('\t').map(printable)).join("\t");
    Vec::from_iter(text.to_string().split('\n').map(line)).join("\n")
}

/// Prints a line on standard output. If the reader has gone, asks the command to stop.
pub(crate) fn print(text: impl Display) -> Result<()> {
    print_exactly(&harmless(text))
}

fn print_exactly(text: &str) -> Result<()> {
    let written = status::aside(|| match IS_OUTPUT_TAKEN.load(Ordering::Relaxed) {
        true => writeln!(io::stderr().lock(), "{text}"),
        false => writeln!(io::stdout().lock(), "{text}"),
    });
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            stop::ask();
            Ok(())
        }
        result => result.map_err(Error::io("cannot write to standard output")),
    }
}

/// Prints one JSON object on standard output.
pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print_encoded(serde_json::to_string_pretty(value))
}

/// Prints one JSON object on one line of standard output.
pub(crate) fn print_json_line(value: &impl serde::Serialize) -> Result<()> {
    print_encoded(serde_json::to_string(value))
}

fn print_encoded(json: serde_json::Result<String>) -> Result<()> {
    print_exactly(&json.map_err(io::Error::from).map_err(Error::io("cannot write JSON"))?)
}

/// Prints a line on standard error.
pub(crate) fn note(text: impl Display) {
    // With standard error gone there is nowhere left to complain.
    let _ = status::aside(|| writeln!(io::stderr().lock(), "{}", harmless(text)));
}
