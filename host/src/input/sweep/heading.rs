//! What the words above two columns say of them.

use super::cells::{Delimiter, number};

/// Words that name a column of levels, or the start of such words.
const LEVEL_WORDS: [&str; 10] =
    ["db", "level", "ampl", "power", "pwr", "psd", "rssi", "magnitude", "trace", "signal"];

/// Units of level that are not logarithmic, and the prefixes that they may have.
const LINEAR_UNITS: [&str; 7] = ["w", "watt", "watts", "v", "volt", "volts", "linear"];
const PREFIXES: [&str; 12] =
    ["", "m", "u", "\u{b5}", "\u{3bc}", "n", "p", "f", "milli", "micro", "nano", "pico"];

/// Words that name a trace which holds the lowest level of many sweeps, and so shows no burst.
const LOWEST_WORDS: [&str; 3] = ["min", "minimum", "minhold"];

const LOWEST_PASSED_OVER: &str =
    "the file's first trace is a minimum, which shows no burst, so the next is judged";
const LOWEST_JUDGED: &str = "no signal pauses, since the file's trace is a minimum, in which one that does looks free; save the maximum or the average instead";

/// The starts of words that name the other traces which an analyser saves beside that one.
const TRACE_WORDS: [&str; 6] = ["max", "peak", "av", "mean", "rms", "clear"];

/// Where the frequency and the level are, and their units as far as they are known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Columns {
    pub(super) frequency: usize,
    pub(super) level: usize,
    /// The hertz in one unit of frequency.
    pub(super) unit_hz: Option<f64>,
    pub(super) level_unit: Option<&'static str>,
    pub(super) is_linear: bool,
    /// What the reader must be told if the first trace is a minimum.
    pub(super) about_lowest: Option<&'static str>,
    /// In Sennheiser's WSM, the column that has the level as a percentage.
    pub(super) percent: Option<usize>,
}

impl Columns {
    /// With no heading.
    pub(super) const PLAIN: Self = Self {
        frequency: 0,
        level: 1,
        unit_hz: None,
        level_unit: None,
        is_linear: false,
        about_lowest: None,
        percent: None,
    };

    /// Takes in a line from above the levels. A later line overrules an earlier.
    pub(super) fn learn(&mut self, line: &[u8], delimiter: Delimiter) {
        /// No heading has more cells that matter, or longer ones.
        const MOST_CELLS: usize = 32;
        const MOST_BYTES: usize = 1024;
        let line = &line[..line.len().min(MOST_BYTES)];
        // Spaces divide a heading's words as well as its cells, so only its units can be read.
        let cells = match delimiter {
            Delimiter::Spaces => vec![line],
            _ => delimiter.cells(line).take(MOST_CELLS).collect(),
        };
        let has_number = cells.iter().any(|cell| number(cell).is_some());
        let cells =
            Vec::from_iter(cells.iter().map(|cell| String::from_utf8_lossy(cell).to_lowercase()));
        if cells[0].replace(' ', "") == "rfunit" {
            self.level_unit = cells.get(1).and_then(|cell| level_unit(cell));
        }
        // A cell with a figure in it is a setting, such as "RBW: 30 kHz", and no column's name.
        let is_frequency = |cell: &String| {
            let is_named = cell.contains("freq")
                || words(cell).all(|word| word == "f" || unit_hz(word).is_some());
            is_named && words(cell).next().is_some() && !cell.contains(|c: char| c.is_ascii_digit())
        };
        let Some(frequency) = cells.iter().position(is_frequency).filter(|_| !has_number) else {
            return;
        };
        let is_level = |&at: &usize| {
            let is_named = |word: &str| LEVEL_WORDS.iter().any(|start| word.starts_with(start));
            at != frequency && words(&cells[at]).any(is_named)
        };
        let (percents, levels): (Vec<_>, Vec<_>) =
            (0..cells.len()).filter(is_level).partition(|&at| cells[at].contains('%'));
        let level = levels.first().or(percents.first()).copied();
        if frequency > 0 && level.is_none() {
            return;
        }
        let is_lowest = |at: usize| {
            cells.get(at).is_some_and(|cell| words(cell).any(|word| LOWEST_WORDS.contains(&word)))
        };
        let is_trace = |&at: &usize| {
            let is_named = |word: &str| TRACE_WORDS.iter().any(|start| word.starts_with(start));
            at != frequency
                && !is_lowest(at)
                && (levels.contains(&at) || words(&cells[at]).any(is_named))
        };
        let level = level.unwrap_or(1);
        let other = (0..cells.len()).find(is_trace).filter(|_| is_lowest(level));
        *self = Self {
            frequency,
            level: other.unwrap_or(level),
            about_lowest: is_lowest(level).then_some(match other {
                Some(_) => LOWEST_PASSED_OVER,
                None => LOWEST_JUDGED,
            }),
            percent: percents.first().copied(),
            ..*self
        };
        self.unit_hz = words(&cells[frequency]).find_map(unit_hz).or(self.unit_hz);
        let name = cells.get(self.level).unwrap_or(&cells[0]);
        self.level_unit = level_unit(name).or(self.level_unit);
        self.is_linear = level_unit(name).is_none() && words(name).any(is_linear_unit);
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

fn is_linear_unit(word: &str) -> bool {
    PREFIXES
        .iter()
        .filter_map(|prefix| word.strip_prefix(prefix))
        .any(|unit| LINEAR_UNITS.contains(&unit))
}

/// The hertz in a unit of frequency.
pub(super) fn unit_hz(word: &str) -> Option<f64> {
    let units = [("hz", 1.0), ("khz", 1e3), ("mhz", 1e6), ("ghz", 1e9)];
    units.into_iter().find(|(unit, _)| word.eq_ignore_ascii_case(unit)).map(|(_, hz)| hz)
}

/// The kind of decibel that some text names, as it is usually written.
pub(super) fn level_unit(text: &str) -> Option<&'static str> {
    let text = text.to_lowercase();
    let unit = words(&text).find(|word| word.starts_with("db"))?;
    Some(match (unit, text.contains("/hz")) {
        ("dbm", true) => "dBm/Hz",
        (_, true) => "dB/Hz",
        ("dbm", _) => "dBm",
        ("dbfs", _) => "dBFS",
        ("dbmv", _) => "dBmV",
        ("dbuv" | "db\u{b5}v" | "db\u{3bc}v", _) => "dB\u{b5}V",
        _ => "dB",
    })
}
