//! The report as text for a terminal.

use super::{Finding, FloorSource, Obstacle, Reason, Report, SweepSummary, Test, Verdict, counted};
use crate::text::{printable, shortened};
use crate::units::{FrequencyScale, format_frequency, format_seconds};
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};
use unicode_width::UnicodeWidthStr;

/// The column at which notes are wrapped.
const LINE_WIDTH: usize = 100;
/// The room for a note's label.
const LABEL_WIDTH: usize = 9;
/// The longest name that is shown whole.
const NAME_WIDTH: usize = 32;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.headline())?;
        let (holes, quietest) = (Vec::from_iter(self.named_holes()), self.quietest());
        let edges = holes
            .iter()
            .chain(&quietest)
            .flat_map(|found| [found.channel.low_hz, found.channel.high_hz]);
        let scale = FrequencyScale::fitting(edges);
        if !holes.is_empty() {
            writeln!(f)?;
            let time = |seconds: Option<f64>| seconds.map(format_seconds);
            let mut columns = identity(&holes, scale);
            columns.push(Column::right("Found after", &holes, |found| time(found.found_after_s)));
            columns.push(Column::right("Watched", &holes, |found| time(found.watched_s)));
            columns.push(truth(&holes));
            write_columns(f, columns)?;
        }
        for (verdict, heading) in [
            (Verdict::Undecided, "The quietest of the undecided. These may be free or busy:"),
            (Verdict::Busy, "The least used of the busy. These are NOT free:"),
        ] {
            let rows = Vec::from_iter(quietest.iter().copied().filter(|it| it.verdict == verdict));
            if !rows.is_empty() {
                writeln!(f, "\n{heading}\n")?;
                write_columns(f, others(&rows, scale))?;
            }
        }
        self.notes().iter().try_for_each(|(label, text)| write_note(f, label, text))
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Free => "free",
            Self::Busy => "busy",
            Self::Undecided => "undecided",
            Self::Unusable(Obstacle::StopBand) => "unusable (stop band)",
            Self::Unusable(Obstacle::Dc) => "unusable (DC spike)",
            Self::Unusable(Obstacle::NoSignal) => "unusable (no signal)",
            Self::Reference => "outside the plan",
        })
    }
}

impl Display for Reason {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Level => "over the floor",
            Self::Burst => "bursts",
            Self::Edge => "signal on an edge",
            Self::NarrowSignal => "narrow signal",
            Self::NotNoise => "modulated, not noise",
            Self::SequentialTest => "failed the sequential test",
            Self::AmbiguousFloor => "floor in doubt",
            Self::TooLittleEvidence => "too little evidence",
            Self::NotTested => "not tested",
            Self::StopBand => "stop band",
            Self::Dc => "DC spike",
            Self::NoSignal => "no signal",
        })
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sequential => "sequential",
            Self::Level => "mean level",
            Self::Burst => "bursts",
            Self::Cusum => "bursts by CUSUM",
            Self::Edge => "edges",
            Self::EdgeBurst => "bursts on edges",
            Self::NarrowSignal => "narrow signals",
            Self::FloorIsNoise => "floor is noise",
        })
    }
}

impl Display for FloorSource {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Given => "as given",
            Self::Calibration => "from the calibration",
            Self::Known => "known exactly",
            Self::Blind => "estimated blind",
        })
    }
}

impl Report {
    /// The labelled lines under the table.
    fn notes(&self) -> Vec<(&'static str, String)> {
        let mut notes = vec![("Band", self.tally())];
        if self.planned().any(|found| found.truly_free.is_some()) {
            let free = self.planned().filter(|found| found.truly_free == Some(true)).count();
            let wrong = self.named_holes().filter(|found| found.truly_free == Some(false)).count();
            notes.push(("Truth", format!("{free} really free; {wrong} named wrongly")));
        }
        notes.extend(
            self.sweep_file
                .as_ref()
                .map_or_else(|| self.sensor_notes(), |file| self.file_notes(file)),
        );
        notes.extend(self.assumptions.iter().map(|text| ("Assumed", text.clone())));
        notes.extend(self.warnings.iter().map(|text| ("Warning", text.clone())));
        notes
    }

    fn risk(&self) -> String {
        format!(
            "a chance of at most {} of naming a channel with a signal of {:.1} dB SNR or more. {}",
            self.error_target, self.min_snr_db, self.error_basis
        )
    }

    fn tests_note(&self) -> Option<(&'static str, String)> {
        let tests = Vec::from_iter(self.tests.iter().map(Test::to_string));
        (!tests.is_empty()).then(|| ("Tests", tests.join(", ")))
    }

    fn file_notes(&self, file: &SweepSummary) -> Vec<(&'static str, String)> {
        let floor =
            format!("{:.1} {}, {}", self.noise_floor_dbfs, file.level_unit, self.floor_source);
        let risk = match file.error_bound {
            Some(_) => self.risk(),
            None => format!("no bound holds. {}", self.error_basis),
        };
        let time = Some(self.air_time_s).filter(|&time| time > 0.0).map(format_seconds);
        let read = format!(
            "{}: {}{} in steps of {}; a level counts as {:.1} readings",
            file.format,
            counted(file.sweeps, "sweep"),
            time.map_or_else(String::new, |time| format!(" over {time}")),
            format_frequency(file.step_hz.round().max(1.0)),
            file.readings_per_level
        );
        [("Floor", floor), ("Error", risk)]
            .into_iter()
            .chain(self.tests_note())
            .chain([("File", read)])
            .collect()
    }

    fn sensor_notes(&self) -> Vec<(&'static str, String)> {
        let (level, unit) = (self.noise_floor_dbfs, self.level_unit());
        let floor = format!("{level:.1} {unit} a channel, {}", self.floor_source);
        let search = format!(
            "{}: {} in {}, {} of air time",
            self.procedure,
            counted(self.samples, "sample"),
            counted(self.looks, "look"),
            format_seconds(self.air_time_s)
        );
        let mut notes = vec![("Floor", floor), ("Error", self.risk())];
        notes.extend(self.tests_note());
        notes.push(("Search", search));
        if !self.tunings.is_empty() {
            let visited = self.tunings.iter().filter(|tuning| tuning.visits > 0).count();
            let (retunes, tunings) =
                (counted(self.retunes, "retune"), counted(self.tunings.len() as u64, "tuning"));
            let time = format_seconds(self.wall_time_s);
            notes.push((
                "Sweep",
                format!("{retunes} to {visited} of {tunings}, {time} of wall time"),
            ));
        }
        let rate = format_frequency(self.sample_rate_hz).replace("Hz", "S/s");
        let verified = if self.verified { "; verified against the model, bit for bit" } else { "" };
        notes.push((
            "Sensor",
            format!("{}, {} points at {rate}{verified}", self.device, self.points),
        ));
        notes
    }

    /// How many channels have each verdict, and why.
    fn tally(&self) -> String {
        let obstacles =
            [Obstacle::StopBand, Obstacle::Dc, Obstacle::NoSignal].map(Verdict::Unusable);
        let verdicts =
            [Verdict::Free, Verdict::Busy, Verdict::Undecided].into_iter().chain(obstacles);
        let parts = verdicts.filter_map(|verdict| {
            let findings = self.planned().filter(|found| found.verdict == verdict);
            let mut reasons = BTreeMap::new();
            for reason in findings
                .clone()
                .filter(|found| found.is_candidate())
                .filter_map(|found| found.reason)
            {
                reasons.entry(reason as u8).or_insert((reason, 0)).1 += 1;
            }
            let why = match &Vec::from_iter(reasons.into_values())[..] {
                [] => String::new(),
                [(reason, _)] => format!(" ({reason})"),
                several => {
                    let each = several.iter().map(|(reason, count)| format!("{reason}: {count}"));
                    format!(" ({})", Vec::from_iter(each).join("; "))
                }
            };
            Some(findings.count())
                .filter(|&count| count > 0)
                .map(|count| format!("{count} {verdict}{why}"))
        });
        parts.collect::<Vec<_>>().join(", ")
    }
}

/// A share of the time. One that is small but not nothing does not read as nothing.
fn percent(share: f64) -> String {
    match 100.0 * share {
        percent @ (0.0 | 9.95..) => format!("{percent:.0}%"),
        ..0.05 => "<0.1%".to_owned(),
        percent => format!("{percent:.1}%"),
    }
}

struct Column {
    heading: String,
    cells: Vec<Option<String>>,
    right_aligned: bool,
}

impl Column {
    fn left(heading: &str, rows: &[&Finding], cell: impl Fn(&Finding) -> Option<String>) -> Self {
        let cells = rows.iter().map(|found| cell(found)).collect();
        Self { heading: heading.to_owned(), cells, right_aligned: false }
    }

    fn right(heading: &str, rows: &[&Finding], cell: impl Fn(&Finding) -> Option<String>) -> Self {
        Self { right_aligned: true, ..Self::left(heading, rows, cell) }
    }

    /// The heading and the cells, all of one width.
    fn lines(&self) -> Vec<String> {
        let cells = self.cells.iter().map(|cell| cell.as_deref().unwrap_or("-"));
        let texts = std::iter::once(self.heading.as_str()).chain(cells);
        let width = texts.clone().map(str::width).max().unwrap_or(0);
        let pad = |text: &str| {
            let padding = " ".repeat(width - text.width());
            if self.right_aligned { padding + text } else { text.to_owned() + &padding }
        };
        texts.map(pad).collect()
    }
}

/// The columns that every table starts with.
fn identity(rows: &[&Finding], scale: FrequencyScale) -> Vec<Column> {
    vec![
        Column::right(&format!("From, {}", scale.unit), rows, |found| {
            Some(scale.number(found.channel.low_hz))
        }),
        Column::right(&format!("To, {}", scale.unit), rows, |found| {
            Some(scale.number(found.channel.high_hz))
        }),
        Column::left("Name", rows, |found| {
            Some(shortened(found.channel.name.as_ref()?, NAME_WIDTH))
        }),
        Column::right("Over floor", rows, |found| {
            Some(format!("{:+.1} dB", found.over_floor_db()?))
        }),
    ]
}

/// The columns for channels that are not holes.
fn others(rows: &[&Finding], scale: FrequencyScale) -> Vec<Column> {
    let mut columns = identity(rows, scale);
    columns.extend([
        Column::right("Time busy", rows, |found| found.busy_share.map(percent)),
        Column::left("Verdict", rows, |found| {
            Some(match (found.verdict, found.dropped_after_s) {
                (Verdict::Busy, Some(time)) => format!("busy by {}", format_seconds(time)),
                (verdict, _) => verdict.to_string(),
            })
        }),
        Column::left("Reason", rows, |found| Some(found.reason?.to_string())),
        truth(rows),
    ]);
    columns
}

fn truth(rows: &[&Finding]) -> Column {
    Column::left("Truth", rows, |found| {
        Some(if found.truly_free? { "free" } else { "occupied" }.to_owned())
    })
}

/// Writes the columns that have anything in them.
fn write_columns(f: &mut Formatter<'_>, mut columns: Vec<Column>) -> fmt::Result {
    columns.retain(|column| column.cells.iter().any(Option::is_some));
    let columns: Vec<_> = columns.iter().map(Column::lines).collect();
    (0..columns.first().map_or(0, Vec::len)).try_for_each(|row| {
        let cells: Vec<_> = columns.iter().map(|lines| lines[row].as_str()).collect();
        writeln!(f, "  {}", cells.join("   ").trim_end())
    })
}

/// Starts a new line with `label`, and wraps `text` beside it.
fn write_note(f: &mut Formatter<'_>, label: &str, text: &str) -> fmt::Result {
    let indent = LABEL_WIDTH - 1;
    write!(f, "\n{label:indent$}")?;
    let mut column = indent;
    for word in printable(text).split_whitespace() {
        if column > indent && column + 1 + word.width() > LINE_WIDTH {
            write!(f, "\n{:indent$}", "")?;
            column = indent;
        }
        write!(f, " {word}")?;
        column += 1 + word.width();
    }
    Ok(())
}
