//! An open sweep file.

use super::clock::Stamp;
use super::fault::{Cause, Fault};
use super::levels::{Description, Sweep};
use super::lines::Lines;
use super::recognise::{HEAD_BYTES, Layout, SAMPLE_BYTES, layout};
use super::rows::Rows;
use super::sdb2::Sdb2;
use crate::input::options::Options;
use crate::input::stream::Stream;
use crate::text::printable;
use crate::{Error, Result};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

enum Reader {
    Rows(Rows),
    Sdb2(Sdb2),
}

/// A file of levels by frequency, from a spectrum analyser or a program such as rtl_power. It is
/// read one sweep at a time, so it may be of any length.
pub struct SweepFile {
    /// Its path, or "standard input".
    pub(crate) name: String,
    pub(crate) about: Description,
    /// When the first sweep that was given was made, if the file says.
    pub(crate) start_time: Option<SystemTime>,
    reader: Reader,
    /// The part of the file's time that is wanted.
    window_s: Range<f64>,
    /// The last time that the file gave, and how long that was after its first.
    clock: Option<(Stamp, f64)>,
    sweeps: u64,
    stop: Option<&'static AtomicBool>,
}

impl SweepFile {
    pub(in crate::input) fn new(mut stream: Stream, name: &str, options: &Options) -> Result<Self> {
        let failed = |error| Cause::Io(error).at(1).of(name);
        let head = stream.peek(HEAD_BYTES).map_err(failed)?.to_vec();
        let mut lines = Lines::new(Box::new(stream), &head);
        let (layout, about) =
            layout(lines.peek(SAMPLE_BYTES).map_err(failed)?).map_err(|fault| fault.of(name))?;
        let reader = match layout {
            Layout::Rows(format, titles) => Reader::Rows(Rows::new(lines, format, titles)),
            Layout::Sdb2 => Reader::Sdb2(Sdb2::new(lines)),
        };
        let start_s = options.start.as_secs_f64();
        let window_s =
            start_s..start_s + options.duration.map_or(f64::INFINITY, |it| it.as_secs_f64());
        let name = name.to_owned();
        Ok(Self {
            name,
            about,
            start_time: None,
            reader,
            window_s,
            clock: None,
            sweeps: 0,
            stop: options.stop,
        })
    }

    /// Whether the reading was stopped before the file ended.
    pub(crate) fn was_stopped(&self) -> bool {
        self.stop.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Replaces `sweep` with the next. Returns whether there was one.
    pub(crate) fn read(&mut self, sweep: &mut Sweep) -> Result<bool> {
        loop {
            self.read_any(sweep).map_err(|fault| fault.of(&self.name))?;
            if sweep.levels.is_empty() {
                return Ok(false);
            }
            match sweep.time_s {
                Some(time_s) if time_s < self.window_s.start => continue,
                Some(time_s) if time_s >= self.window_s.end => return Ok(false),
                None if self.window_s != (0.0..f64::INFINITY) => {
                    let name = printable(&self.name);
                    return Err(Error::Setting(format!(
                        "{name} gives no times, so it can only be read whole"
                    )));
                }
                _ => {}
            }
            if self.sweeps == 0 {
                self.start_time = sweep.stamp.and_then(Stamp::time);
                check_decibels(sweep).map_err(|fault| fault.of(&self.name))?;
            }
            self.sweeps += 1;
            return Ok(true);
        }
    }

    fn read_any(&mut self, sweep: &mut Sweep) -> std::result::Result<(), Fault> {
        match &mut self.reader {
            Reader::Rows(rows) => rows.read(sweep, &mut self.about)?,
            Reader::Sdb2(xml) => xml.read(sweep, &mut self.about)?,
        }
        if let Some(stamp) = sweep.stamp {
            let time_s = self.clock.map_or(0.0, |(last, time_s)| time_s + stamp.since(last));
            self.clock = Some((stamp, time_s));
        }
        sweep.time_s = self.clock.map(|(_, time_s)| time_s);
        Ok(())
    }
}

/// Powers in watts, read as decibels, would make every signal look like the floor.
fn check_decibels(sweep: &Sweep) -> std::result::Result<(), Fault> {
    let measured = || sweep.levels.iter().map(|level| level.db).filter(|db| !db.is_nan());
    let tiny = measured().filter(|db| (f32::MIN_POSITIVE..1.0).contains(db)).count();
    let is_linear = measured().all(|db| db >= 0.0) && 2 * tiny > measured().count();
    if is_linear { Err(Cause::Linear.at(sweep.line)) } else { Ok(()) }
}
