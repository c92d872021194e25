//! Wireless Workbench's XML: a `freq_set` of `f` elements, then a `data_set` of `v` elements for
//! each sweep.

use super::cells::number;
use super::clock::Stamp;
use super::fault::{Cause, Fault, shown};
use super::heading::{level_unit, unit_hz};
use super::levels::{Description, Level, MOST_HZ, MOST_LEVELS, Sweep, set_widths};
use super::lines::Lines;
use super::rows::level;
use crate::text::shortened;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use std::io::{Read, Take};

/// The longest tag or text, and the deepest nesting. Workbench's are some 300 bytes, and 4.
const MOST_EVENT_BYTES: u64 = 1 << 16;
const MOST_DEPTH: usize = 32;

pub(super) struct Sdb2 {
    reader: Reader<Take<Lines>>,
    depth: usize,
    /// As they are written. Each data set gives their unit.
    frequencies: Vec<f64>,
    unit_hz: f64,
    no_data_db: Option<f32>,
}

impl Sdb2 {
    pub(super) fn new(lines: Lines) -> Self {
        let reader = Reader::from_reader(lines.take(0));
        Self { reader, depth: 0, frequencies: Vec::new(), unit_hz: 1e3, no_data_db: None }
    }

    /// Replaces `sweep` with the next, which has no levels if the file has ended.
    pub(super) fn read(&mut self, sweep: &mut Sweep, about: &mut Description) -> Result<(), Fault> {
        sweep.levels.clear();
        self.read_data_set(sweep, about).map_err(|cause| cause.at(self.line()))
    }

    fn line(&self) -> u64 {
        self.reader.get_ref().get_ref().number()
    }

    fn read_data_set(&mut self, sweep: &mut Sweep, about: &mut Description) -> Result<(), Cause> {
        let (mut buffer, mut text) = (Vec::new(), Vec::new());
        loop {
            buffer.clear();
            self.reader.get_mut().set_limit(MOST_EVENT_BYTES);
            let event = self.reader.read_event_into(&mut buffer);
            if self.reader.get_ref().limit() == 0
                || text.len() as u64 > MOST_EVENT_BYTES
                || self.depth > MOST_DEPTH
            {
                return Err(Cause::Xml("it is far too long or too deep".to_owned()));
            }
            match event.map_err(broken)? {
                Event::Start(tag) => {
                    self.depth += 1;
                    text.clear();
                    self.open(&tag, sweep, about)?;
                }
                Event::Empty(tag) if tag.name().as_ref() == b"v" => self.add_level(b"", sweep)?,
                Event::Text(more) => text.extend_from_slice(&more),
                Event::CData(more) => text.extend_from_slice(&more),
                // No number needs an entity, so this makes it no number.
                Event::GeneralRef(_) => text.push(b'&'),
                Event::End(tag) => {
                    self.depth = self.depth.saturating_sub(1);
                    match (tag.name().as_ref(), text.trim_ascii()) {
                        (b"f", text) => self.add_frequency(text)?,
                        (b"v", text) => self.add_level(text, sweep)?,
                        (b"data_set", _) if !sweep.levels.is_empty() => {
                            return self.place(&mut sweep.levels);
                        }
                        _ => {}
                    }
                    text.clear();
                }
                Event::Eof if self.depth > 0 || !sweep.levels.is_empty() => {
                    return Err(Cause::XmlCutShort);
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn open(
        &mut self,
        tag: &BytesStart<'_>,
        sweep: &mut Sweep,
        about: &mut Description,
    ) -> Result<(), Cause> {
        match tag.name().as_ref() {
            b"freq_set" => self.frequencies.clear(),
            b"data_set" => (sweep.line, sweep.stamp) = (self.line(), None),
            b"data_sets" => {}
            _ => return Ok(()),
        }
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| broken(error.into()))?;
            let (name, value) = (attribute.key.as_ref(), String::from_utf8_lossy(&attribute.value));
            let unknown = || {
                Cause::Attribute(format!(
                    "{} {}",
                    String::from_utf8_lossy(name),
                    shown(value.as_bytes())
                ))
            };
            match name {
                b"no_data_value" => {
                    self.no_data_db = Some(number(value.as_bytes()).ok_or_else(unknown)? as f32)
                }
                b"freq_units" => self.unit_hz = unit_hz(&value).ok_or_else(unknown)?,
                b"ampl_units" => about.unit = level_unit(&value).ok_or(Cause::Linear)?,
                b"scale_factor" if number(value.as_bytes()).is_some_and(|scale| scale != 1.0) => {
                    return Err(unknown());
                }
                b"date_time" => sweep.stamp = value.parse().ok().map(Stamp::from_unix_ms),
                _ => {}
            }
        }
        Ok(())
    }

    fn add_frequency(&mut self, text: &[u8]) -> Result<(), Cause> {
        self.frequencies.push(number(text).ok_or_else(|| Cause::NotAFrequency(shown(text)))?);
        if self.frequencies.len() > MOST_LEVELS {
            Err(Cause::ManyLevels(MOST_LEVELS))
        } else {
            Ok(())
        }
    }

    fn add_level(&self, text: &[u8], sweep: &mut Sweep) -> Result<(), Cause> {
        let is_no_data = number(text).is_some_and(|db| Some(db as f32) == self.no_data_db);
        let db = if is_no_data { f32::NAN } else { level(text)? };
        sweep.levels.push(Level { center_hz: 0.0, width_hz: 0.0, db });
        if sweep.levels.len() > MOST_LEVELS { Err(Cause::ManyLevels(MOST_LEVELS)) } else { Ok(()) }
    }

    /// Gives a data set's levels their frequencies.
    fn place(&self, levels: &mut [Level]) -> Result<(), Cause> {
        match (levels.len(), self.frequencies.len()) {
            (_, 0) => return Err(Cause::NoFrequencies),
            (found, expected) if found != expected => return Err(Cause::Count { found, expected }),
            _ => {}
        }
        for (level, frequency) in levels.iter_mut().zip(&self.frequencies) {
            level.center_hz = frequency * self.unit_hz;
            if level.center_hz.abs() > MOST_HZ {
                return Err(Cause::FrequencyOutOfRange(level.center_hz));
            }
        }
        set_widths(levels);
        Ok(())
    }
}

fn broken(error: quick_xml::Error) -> Cause {
    match error {
        quick_xml::Error::Io(error) => Cause::Io(std::io::Error::new(error.kind(), error)),
        quick_xml::Error::Syntax(_) => Cause::XmlCutShort,
        error => Cause::Xml(shortened(&error.to_string(), 100)),
    }
}
