//! Why a sweep file cannot be read.

use crate::Error;
use crate::text::{printable, quoted};
use std::io;

/// What is wrong. Each message names the cure.
#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error(
        "{0} begins a text file in which no sweep was found: a sweep file has rows of frequency and level, or is written by rtl_power, hackrf_sweep, soapy_power, RF Explorer, Workbench or WSM"
    )]
    NoSweep(String),
    #[error("this is soapy_power's binary format: have it write rtl_power's instead")]
    SoapyBinary,
    #[error("{0} is not a row like those around it: mend it or remove it")]
    NotARow(String),
    #[error("{0} is not a frequency: mend the line or remove it")]
    NotAFrequency(String),
    #[error("{0} is not a level in dB: mend the line or remove it")]
    NotALevel(String),
    #[error("{0:e} is no level in dB: check that the columns are frequency, then level")]
    LevelOutOfRange(f64),
    #[error("the levels are not in decibels: save them as dB or dBm")]
    Linear,
    #[error("no analyser reaches {0:e} Hz: check the frequencies' unit")]
    FrequencyOutOfRange(f64),
    #[error("the row is cut short: mend it or remove it")]
    CutShort,
    #[error(
        "the row has {found} levels where its frequencies call for {expected}: mend it or remove it"
    )]
    Count { found: usize, expected: usize },
    #[error(
        "the row's low and high frequencies and its step do not make a range: mend it or remove it"
    )]
    NoRange,
    #[error(
        "the frequencies from here on are in no order and have no step: check that the columns are frequency, then level"
    )]
    Disordered,
    #[error(
        "most frequencies from here on are the same as the one before: save them with all their digits"
    )]
    Repeated,
    #[error(
        "the second column only rises from here on, as frequencies do: name the columns in a first line, such as \"Row,Frequency,Level\""
    )]
    Rising,
    #[error("{0} may have a mark between its thousands: save the numbers without one")]
    Thousands(String),
    #[error("a sweep begins with no frequencies before it: restore the file's heading")]
    NoFrequencies,
    #[error("the line is over {0} MB long: is this the right file?")]
    LongLine(usize),
    #[error("one sweep has over {0} levels: sweep a narrower range, or in wider steps")]
    ManyLevels(usize),
    #[error("the XML is broken ({0}): save the scan again")]
    Xml(String),
    #[error("the XML is cut short: save the scan again")]
    XmlCutShort,
    #[error("{0} is not understood: export the scan as CSV instead")]
    Attribute(String),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Cause {
    pub(super) fn at(self, line: u64) -> Fault {
        Fault { line, cause: self }
    }
}

/// A cause and its place.
#[derive(Debug)]
pub(super) struct Fault {
    /// Counted from 1.
    pub(super) line: u64,
    pub(super) cause: Cause,
}

impl Fault {
    /// As an error of the file called `name`.
    pub(super) fn of(self, name: &str) -> Error {
        let name = printable(name);
        match self.cause {
            Cause::Io(source) => Error::Io { action: format!("cannot read {name}"), source },
            cause => Error::Input(format!("{name}, line {}: {cause}", self.line)),
        }
    }
}

/// A piece of a file, as a message shows it.
pub(super) fn shown(bytes: &[u8]) -> String {
    /// More than a message shows, in any script.
    const ENOUGH: usize = 256;
    quoted(&String::from_utf8_lossy(&bytes[..bytes.len().min(ENOUGH)]))
}
