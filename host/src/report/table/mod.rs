//! The report as text for a terminal.

mod notes;
mod order;
mod set;
mod typeset;
mod words;

use super::{Finding, Report, Verdict, tenths};
use crate::text::shortened;
use crate::units::{FrequencyScale, format_seconds};
use std::fmt::{self, Display, Formatter};
use typeset::{Column, write_columns, write_note};

/// The longest name that is shown whole.
const NAME_WIDTH: usize = 32;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.headline())?;
        if self.is_simulated() {
            writeln!(f, "This band is simulated. For real signals, name a recording or a device.")?;
        }
        let (holes, quietest) = (Vec::from_iter(self.named_holes()), self.quietest());
        let set = self.set();
        if !holes.is_empty() {
            writeln!(f)?;
            let time = |seconds: Option<f64>| seconds.map(format_seconds);
            let ranks = Vec::from_iter(1..=holes.len());
            let mut columns = vec![Column::right("Rank", &ranks, |rank| Some(rank.to_string()))];
            columns.extend(identity(&holes, set.is_none()));
            columns.extend(order::columns(self, &holes));
            match set {
                Some(set) => columns.extend(set::clearances(&set.named)),
                None => {
                    columns.push(Column::right("Found after", &holes, |it| time(it.found_after_s)))
                }
            }
            columns.push(Column::right("Watched", &holes, |found| time(found.watched_s)));
            columns.push(truth(&holes));
            write_columns(f, columns)?;
        }
        if let Some(set) = set.filter(|set| !set.kept.is_empty()) {
            writeln!(f, "\nKept, and not tested for being free:\n")?;
            write_columns(f, set::kept(&set.kept))?;
        }
        for (verdict, heading) in [
            (Verdict::Undecided, "The quietest of the undecided. These may be free or busy:"),
            (Verdict::Busy, "The least used of the busy. These are NOT free:"),
        ] {
            let rows = Vec::from_iter(quietest.iter().copied().filter(|it| it.verdict == verdict));
            if !rows.is_empty() {
                writeln!(f, "\n{heading}\n")?;
                write_columns(f, others(&rows))?;
            }
        }
        self.notes().iter().try_for_each(|(label, text)| write_note(f, label, text))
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

/// The columns that say which channel each row is, with or without its edges, and its level.
fn identity(rows: &[&Finding], has_edges: bool) -> Vec<Column> {
    let edges = rows.iter().flat_map(|found| [found.channel.low_hz, found.channel.high_hz]);
    let scale = FrequencyScale::fitting(edges);
    let edge = |heading: &str, hz: fn(&Finding) -> f64| {
        let heading = format!("{heading}, {}", scale.unit);
        Column::right(&heading, rows, |found| has_edges.then(|| scale.number(hz(found))))
    };
    vec![
        Column::frequencies("Centre", rows, |found| Some(found.channel.center_hz())),
        edge("From", |found| found.channel.low_hz),
        edge("To", |found| found.channel.high_hz),
        Column::left("Name", rows, |found| {
            Some(shortened(found.channel.name.as_ref()?, NAME_WIDTH))
        }),
        Column::right("Over floor", rows, |found| {
            Some(format!("{:+.1} dB", tenths(found.over_floor_db()?)))
        }),
    ]
}

/// The columns for channels that are not holes.
fn others(rows: &[&Finding]) -> Vec<Column> {
    let mut columns = identity(rows, true);
    columns.extend([
        Column::right("Time busy", rows, |found| found.busy_share.map(percent)),
        Column::right("Busy after", rows, |found| {
            found.dropped_after_s.filter(|_| found.verdict == Verdict::Busy).map(format_seconds)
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
