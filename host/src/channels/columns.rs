//! What the columns of a channel list mean.

use super::number::parse_hz;
use crate::units::frequency_exponent;
use csv::StringRecord;

/// A column of frequencies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub(super) index: usize,
    /// The power of ten of the unit in its heading.
    pub(super) exponent: Option<i32>,
}

/// How a row gives its channel's frequencies.
#[derive(Clone, Copy, Debug)]
pub(super) enum Extent {
    Edges {
        low: Column,
        high: Column,
    },
    Centred {
        center: Column,
        width: Option<Column>,
    },
    /// No heading says which of the two it is.
    Unlabelled([Column; 2]),
}

/// The meaning of a list's columns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Columns {
    pub(super) extent: Extent,
    pub(super) name: Option<usize>,
    /// A column that gives each row's unit.
    pub(super) unit: Option<usize>,
    pub(super) count: usize,
}

const LOW: &[&str] = &["low", "lower", "lo", "start", "from", "min", "begin", "fmin", "flow"];
const HIGH: &[&str] =
    &["high", "higher", "upper", "hi", "stop", "end", "to", "max", "fmax", "fhigh"];
const CENTER: &[&str] = &["center", "centre", "mid", "carrier", "fc"];
const FREQUENCY: &[&str] = &["frequency", "freq", "f"];
/// What a radio programmer calls the frequency that is listened to.
const RECEIVE: &[&str] = &["rx", "receive", "output", "downlink"];
const WIDTH: &[&str] = &["width", "bandwidth", "bw", "span"];
/// In order of preference.
const NAME: &[&str] = &["name", "label", "alias", "channel", "ch", "id", "description"];
/// Words that do not change what a heading means.
const FILLER: &[&str] = &["frequency", "freq", "f", "channel", "ch", "band", "edge", "limit", "in"];

/// A heading as lower-case words, and the unit that was among them.
struct Heading {
    words: Vec<String>,
    exponent: Option<i32>,
}

impl Heading {
    fn new(cell: &str) -> Self {
        let mut spaced = String::new();
        for (previous, c) in " ".chars().chain(cell.chars()).zip(cell.chars()) {
            // "lowMHz" is two words; "kHz" is one.
            if previous.is_lowercase() && c.is_uppercase() && !(previous == 'k' && c == 'H') {
                spaced.push(' ');
            }
            spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
        }
        let mut exponent = None;
        for unit in ["ghz", "mhz", "khz", " g hz", " m hz", " k hz", "hz"] {
            if spaced.contains(unit) {
                exponent = frequency_exponent(&unit.replace(' ', ""));
                spaced = spaced.replace(unit, " ");
            }
        }
        // A unit alone heads a column of frequencies.
        if exponent.is_some() && spaced.trim().is_empty() {
            spaced = FREQUENCY[0].to_owned();
        }
        let words = spaced.split_whitespace();
        Self { words: words.map(str::to_owned).collect(), exponent }
    }

    /// Whether it says one of `meanings` and nothing else: "max power" is no upper edge.
    fn means(&self, meanings: &[&str]) -> bool {
        let mut words = self.words.iter().map(String::as_str);
        words.clone().any(|word| meanings.contains(&word))
            && words.all(|word| meanings.contains(&word) || FILLER.contains(&word))
    }
}

impl Columns {
    /// One column, of centres.
    pub(super) const CENTRES: Self = Self {
        extent: Extent::Centred { center: Column { index: 0, exponent: None }, width: None },
        name: None,
        unit: None,
        count: 1,
    };

    /// The columns that `row` names, if it is a header.
    pub(super) fn from_header(row: &StringRecord) -> Option<Self> {
        let headings: Vec<_> = row.iter().map(Heading::new).collect();
        let find = |meanings: &[&str]| headings.iter().position(|heading| heading.means(meanings));
        let column = |meanings| {
            find(meanings).map(|index| Column { index, exponent: headings[index].exponent })
        };
        let extent = match (column(LOW), column(HIGH)) {
            (Some(low), Some(high)) => Extent::Edges {
                low: Column { exponent: low.exponent.or(high.exponent), ..low },
                high: Column { exponent: high.exponent.or(low.exponent), ..high },
            },
            _ => Extent::Centred {
                center: column(CENTER).or(column(FREQUENCY)).or(column(RECEIVE))?,
                width: column(WIDTH),
            },
        };
        let is_name = |heading: &Heading, word| {
            heading.means(&[word]) && heading.exponent.is_none() && !heading.means(FREQUENCY)
        };
        let name = NAME
            .iter()
            .find_map(|&word| headings.iter().position(|heading| is_name(heading, word)));
        Some(Self { extent, name, unit: find(&["unit", "units"]), count: row.len() })
    }

    /// The columns of a list with no header, if `row` is one or two frequencies and perhaps a name.
    pub(super) fn from_data(row: &StringRecord) -> Option<Self> {
        let filled = (0..row.len()).filter(|&index| !row[index].is_empty());
        let is_number = |cell| ['.', ','].iter().any(|&mark| parse_hz(cell, 0, Some(mark)).is_ok());
        let (numbers, words): (Vec<_>, Vec<_>) = filled.partition(|&index| is_number(&row[index]));
        let column = |index| Column { index, exponent: None };
        let extent = match numbers[..] {
            [center] => Extent::Centred { center: column(center), width: None },
            [low, high] => Extent::Unlabelled([low, high].map(column)),
            _ => return None,
        };
        let name = words.first().copied();
        (words.len() <= 1).then_some(Self { extent, name, unit: None, count: row.len() })
    }

    /// The columns that hold frequencies.
    pub(super) fn frequencies(&self) -> impl Iterator<Item = Column> {
        let (first, second) = match self.extent {
            Extent::Edges { low, high } | Extent::Unlabelled([low, high]) => (low, Some(high)),
            Extent::Centred { center, width } => (center, width),
        };
        std::iter::once(first).chain(second)
    }
}
