//! A row for each level, with its frequency: tinySA, Workbench, WSM, one sweep of an RF Explorer,
//! rtl_power_fftw, and most analysers.

use super::cells::{Delimiter, is_missing, leading_number};
use super::fault::{Cause, shown};
use super::heading::{Columns, level_unit, unit_hz};
use super::levels::{Description, Level, MOST_HZ, level_db, set_widths};
use super::rows::{Format, Row};
use crate::median::median;
use crate::sort::Sort;

/// Where no unit is given, frequencies that stay under this are MHz: analysers that write MHz stop
/// short of 30 GHz, and none is used for channels under 30 kHz.
const MOST_MHZ: f64 = 30e3;

/// Those from there to 7.5 GHz, as kHz, are kHz if their steps are at most 1 MHz. Others are Hz.
const MOST_KHZ: f64 = 7.5e6;
const MOST_STEP_KHZ: f64 = 1e3;

/// WSM's percentages span 120 dB, from -120 dBm, as the programs that convert its files have it.
const DB_PER_PERCENT: f64 = 1.2;
const NO_PERCENT_DBM: f64 = -120.0;

/// Below its levels WSM lists its scale, in rows that begin with a percentage.
const MOST_PERCENT: f64 = 100.0;

/// Rows are in order if this share of them go the same way. The rest are where hops overlap.
const ORDERED: f64 = 0.8;

/// Overlapping hops and joined files repeat no more than this share of their frequencies.
const MOST_REPEATED: f64 = 0.6;

/// So many levels, each above the last, are frequencies: the rows are numbered, or list channels.
const FEWEST_RISING: usize = 8;

/// One row's numbers, as they are written.
struct Point<'a> {
    frequency: f64,
    /// If the cell gives its own unit.
    unit_hz: Option<f64>,
    level: &'a [u8],
    is_percent: bool,
}

impl<'a> Point<'a> {
    /// None if the row has no frequency where one should be.
    fn of(row: &'a [u8], delimiter: Delimiter, columns: &Columns) -> Option<Result<Self, Cause>> {
        // Where spaces divide the cells, a unit after a number is no cell of its own.
        let is_unit = |cell: &[u8]| delimiter == Delimiter::Spaces && unit_of(cell).is_some();
        let cell = |at: usize| delimiter.cells(row).filter(|cell| !is_unit(cell)).nth(at);
        let text = cell(columns.frequency)?;
        let (frequency, unit) = leading_number(text)?;
        if columns.percent.is_some()
            && frequency <= MOST_PERCENT
            && columns.unit_hz.is_none_or(|hz| hz < 1e6)
        {
            return None;
        }
        let next =
            || delimiter.cells(row).nth(1).filter(|next| columns.frequency == 0 && is_unit(next));
        let unit_hz = unit_of(unit.trim_ascii()).or_else(|| unit_of(next()?));
        if !unit.is_empty() && unit_of(unit.trim_ascii()).is_none() {
            return Some(Err(Cause::NotAFrequency(shown(text))));
        }
        let Some(level) = cell(columns.level) else { return Some(Err(Cause::CutShort)) };
        let percent =
            columns.percent.filter(|&at| level.is_empty() || at == columns.level).and_then(cell);
        Some(Ok(Self {
            frequency,
            unit_hz,
            level: percent.unwrap_or(level),
            is_percent: percent.is_some(),
        }))
    }

    /// Its level, and whatever follows that in the cell: a unit, or a tinySA's further traces.
    fn level(&self) -> Result<(f64, &'a [u8]), Cause> {
        let is_suffix = |rest: &[u8]| match rest.trim_ascii() {
            [] | [b'd' | b'D', b'b' | b'B', ..] => true,
            b"%" => self.is_percent,
            more => rest[0].is_ascii_whitespace() && leading_number(more).is_some(),
        };
        match leading_number(self.level).filter(|(_, rest)| is_suffix(rest)) {
            Some((percent, _)) if self.is_percent => {
                Ok((NO_PERCENT_DBM + DB_PER_PERCENT * percent, &[]))
            }
            Some((db, rest)) => Ok((db, rest.trim_ascii())),
            None if is_missing(self.level) => Ok((f64::NAN, &[])),
            None => Err(Cause::NotALevel(shown(self.level))),
        }
    }
}

fn unit_of(text: &[u8]) -> Option<f64> {
    text.first()
        .filter(|byte| byte.is_ascii_alphabetic())
        .and_then(|_| unit_hz(str::from_utf8(text).ok()?))
}

/// Whether a line has a frequency and a level.
pub(super) fn is_row(row: &[u8], delimiter: Delimiter, columns: &Columns) -> bool {
    let has_level = |point: Point<'_>| point.level().is_ok() && !point.level.is_empty();
    Point::of(row, delimiter, columns).is_some_and(|point| point.is_ok_and(has_level))
}

/// Refuses `470.025;-99,5` under a heading that says kHz, which would be read a thousand times too low.
pub(super) fn check_marks(
    row: &[u8],
    delimiter: Delimiter,
    columns: &Columns,
) -> Result<(), Cause> {
    let cell = |at: usize| delimiter.cells(row).nth(at).unwrap_or_default();
    match (cell(columns.frequency), columns.unit_hz) {
        (text @ [.., mark @ (b'.' | b','), _, _, _], Some(..1e6))
            if text.len() <= "470.025".len()
                && cell(columns.level).iter().any(|byte| b".,".contains(byte) && byte != mark) =>
        {
            Err(Cause::Thousands(shown(text)))
        }
        _ => Ok(()),
    }
}

pub(super) struct Points {
    delimiter: Delimiter,
    columns: Columns,
    /// The sweep's first frequency and its latest. A sweep ends when the first comes again.
    ends: Option<(f64, f64)>,
}

impl Points {
    pub(super) fn new(delimiter: Delimiter, columns: Columns) -> Self {
        Self { delimiter, columns, ends: None }
    }

    /// The hertz in a unit of the frequencies, from their size if nothing else has said.
    fn unit_hz(&mut self, levels: &[Level], about: &mut Description) -> f64 {
        *self.columns.unit_hz.get_or_insert_with(|| {
            let sizes = || levels.iter().map(|level| level.center_hz.abs());
            let (least, most) = (sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max));
            let step = median(levels.iter().map(|level| level.width_hz.into()));
            let (unit, hz) = match most {
                ..MOST_MHZ => ("MHz", 1e6),
                ..=MOST_KHZ if least >= MOST_MHZ && step <= MOST_STEP_KHZ => ("kHz", 1e3),
                _ => ("Hz", 1.0),
            };
            about.assume(&format!(
                "the file's frequencies are in {unit}; a first line such as \"Frequency (kHz),Level (dBm)\" gives another unit"
            ));
            hz
        })
    }
}

impl Format for Points {
    fn read(
        &mut self,
        line: &[u8],
        levels: &mut Vec<Level>,
        about: &mut Description,
    ) -> Result<Row, Cause> {
        let Some(point) = Point::of(line, self.delimiter, &self.columns).transpose()? else {
            return Ok(Row::Text);
        };
        let (db, suffix) = point.level()?;
        if self.ends.is_none() {
            self.columns.unit_hz = point.unit_hz.or(self.columns.unit_hz);
            about.unit = level_unit(&String::from_utf8_lossy(suffix)).unwrap_or(about.unit);
            let further = self.delimiter.cells(line).nth(2).filter(|_| self.columns.level == 1);
            if let Some(assumption) = self.columns.about_lowest {
                about.assume(assumption);
            } else if [suffix].into_iter().chain(further).any(|text| leading_number(text).is_some())
            {
                about.assume(
                    "the file's first trace is the one to judge, and the others are left out",
                );
            }
        }
        if point.is_percent && db.is_finite() {
            about.unit = "dBm";
            about.assume("the file's percentages run from -120 dBm to 0 dBm");
        }
        let frequency = match (point.unit_hz, self.columns.unit_hz) {
            (Some(own), Some(usual)) => point.frequency * (own / usual),
            _ => point.frequency,
        };
        levels.push(Level { center_hz: frequency, width_hz: 0.0, db: level_db(db)? });
        let (first, latest) = *self.ends.get_or_insert((frequency, frequency));
        self.ends = Some((first, frequency));
        Ok(Row::Levels {
            begins_sweep: frequency == first && latest != first,
            is_hop: false,
            stamp: None,
            frames: None,
        })
    }

    fn finish(&mut self, levels: &mut [Level], about: &mut Description) -> Result<(), Cause> {
        if levels.is_empty() {
            return Ok(());
        }
        let steps = |levels: &[Level], is: &dyn Fn(f64) -> bool| {
            levels.windows(2).filter(|pair| is(pair[1].center_hz - pair[0].center_hz)).count()
                as f64
        };
        let (up, down) = (steps(levels, &|step| step > 0.0), steps(levels, &|step| step < 0.0));
        if up + down < (1.0 - MOST_REPEATED) * (levels.len() - 1) as f64 {
            return Err(Cause::Repeated);
        }
        // A table that was sorted by level is still a sweep, and two columns of samples are not.
        if up.max(down) < ORDERED * (up + down) {
            levels.order_by_value(|it| it.center_hz);
            let usual = median(levels.windows(2).map(|pair| pair[1].center_hz - pair[0].center_hz));
            if steps(levels, &|step| (step / usual - 1.0).abs() < 0.25) < ORDERED * (up + down) {
                return Err(Cause::Disordered);
            }
        }
        if levels.len() >= FEWEST_RISING
            && levels.windows(2).all(|pair| 0.0 < pair[0].db && pair[0].db < pair[1].db)
        {
            return Err(Cause::Rising);
        }
        set_widths(levels);
        let unit_hz = self.unit_hz(levels, about);
        for level in levels {
            (level.center_hz, level.width_hz) =
                (level.center_hz * unit_hz, level.width_hz * unit_hz as f32);
            if level.center_hz.abs() > MOST_HZ {
                return Err(Cause::FrequencyOutOfRange(level.center_hz));
            }
        }
        Ok(())
    }
}
