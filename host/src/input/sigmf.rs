//! SigMF recordings: a metadata file beside a data file, or both in a tar archive.

use super::facts::{Capture, Facts};
use super::format::SampleFormat;
use super::payload::Layout;
use super::refusal::Refusal;
use super::stream::{OPEN_END, Stream};
use crate::sort::Sort;
use crate::text::{self, quoted};
use crate::units::parse_frequency;
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

/// The extension of a metadata file.
pub(crate) const META: &str = "sigmf-meta";
/// The extension of a data file.
pub(crate) const DATA: &str = "sigmf-data";

/// The most captures in a recording. A sweeper that retunes ten times a second takes a day.
const MAX_CAPTURES: usize = 1_000_000;

/// A JSON object whose values are left as text. As a tree they can take a hundred times the memory.
pub(crate) type Object<'a> = BTreeMap<String, &'a RawValue>;

/// The parts of a metadata file that say how to read the samples.
#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow, alias = "Global", alias = "GLOBAL")]
    global: Object<'a>,
    #[serde(borrow, alias = "Captures", alias = "CAPTURES")]
    captures: Option<Vec<&'a RawValue>>,
}

fn not_sigmf(error: serde_json::Error) -> Refusal {
    format!("is not SigMF metadata: {}", text::shortened(&error.to_string(), 160)).into()
}

/// The value of `core:NAME`, in any letter case, without its quotes if it has any.
fn get(object: &Object, name: &str) -> Option<String> {
    let key = format!("core:{name}");
    let found = object.iter().find(|(found, _)| found.trim().eq_ignore_ascii_case(&key));
    let json = found.map(|(_, value)| value.get()).filter(|&json| json != "null")?;
    Some(serde_json::from_str(json).unwrap_or_else(|_| json.to_owned()))
}

/// A number, which a hand-written file may have put in quotes.
fn number(object: &Object, name: &str) -> Result<Option<f64>, Refusal> {
    let Some(text) = get(object, name) else { return Ok(None) };
    let refusal =
        |_| format!("gives core:{name} as {}: write a plain number", quoted(&text)).into();
    parse_frequency(&text).map(Some).map_err(refusal)
}

/// A time, which SigMF says is in UTC and lets have any number of decimals.
fn time(text: &str) -> Option<Timestamp> {
    let (whole, rest) = text.split_once('.').unwrap_or((text, ""));
    let zone = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let text = match rest.len() - zone.len() {
        0 => text.to_owned(),
        decimals => format!("{whole}.{}{zone}", &rest[..decimals.min(9)]),
    };
    text.parse().or_else(|_| format!("{text}Z").parse()).ok()
}

fn count(object: &Object, name: &str) -> Result<Option<u64>, Refusal> {
    match number(object, name)? {
        Some(value) if value < 0.0 || value.fract() != 0.0 => {
            Err(format!("gives core:{name} as {value}: write a whole number").into())
        }
        value => Ok(value.map(|value| value as u64)),
    }
}

/// What a metadata file says.
pub(super) struct Meta {
    pub(super) facts: Facts,
    /// The name of a data file that is not named after the metadata file.
    pub(super) dataset: Option<String>,
    /// It says that it has no data file.
    pub(super) is_metadata_only: bool,
    trailing_bytes: u64,
}

impl Meta {
    /// Reads metadata. A field that `overridden` supplies may be faulty.
    pub(super) fn parse(text: &str, overridden: &Facts) -> Result<Self, Refusal> {
        let Document { global, captures } = serde_json::from_str(text).map_err(not_sigmf)?;
        if captures.as_ref().is_some_and(|captures| captures.len() > MAX_CAPTURES) {
            return Err(format!("has over {MAX_CAPTURES} captures: split the recording").into());
        }
        if let Some(channels @ 2..) = count(&global, "num_channels")? {
            return Err(format!("interleaves {channels} channels: save one of them alone").into());
        }
        let mut facts = Facts::from("the SigMF metadata");
        if let (None, Some(name)) = (overridden.format, get(&global, "datatype")) {
            let unknown = format!("has the unknown core:datatype {}: give --format", quoted(&name));
            facts.format = Some(name.parse().map_err(|_| unknown)?);
        }
        if overridden.sample_rate_hz.is_none() {
            facts.sample_rate_hz = number(&global, "sample_rate")?;
        }
        // Indices count from the start of the whole recording, of which this file may be a part.
        let offset = count(&global, "offset")?.unwrap_or(0);
        let mut center_hz = None;
        for capture in captures.unwrap_or_default() {
            let capture: Object = serde_json::from_str(capture.get()).map_err(not_sigmf)?;
            center_hz = match number(&capture, "frequency") {
                Err(_) if overridden.center_hz.is_some() => None,
                given => given?.or(center_hz),
            };
            facts.captures.push(Capture {
                first_sample: count(&capture, "sample_start")?.unwrap_or(0).saturating_sub(offset),
                center_hz,
                time: get(&capture, "datetime").and_then(|text| time(&text)),
                header_bytes: count(&capture, "header_bytes")?.unwrap_or(0),
            });
        }
        facts.captures.order_by_key(|capture| capture.first_sample);
        Ok(Self {
            facts,
            dataset: get(&global, "dataset"),
            is_metadata_only: get(&global, "metadata_only").is_some_and(|value| value == "true"),
            trailing_bytes: count(&global, "trailing_bytes")?.unwrap_or(0),
        })
    }

    /// Where the samples are, in a dataset that fills `bytes` of its stream.
    pub(super) fn layout(&self, bytes: Range<u64>, format: Option<SampleFormat>) -> Layout {
        let sample_bytes = format.or(self.facts.format).map_or(0, SampleFormat::bytes) as u64;
        let end = if bytes.end == OPEN_END {
            OPEN_END
        } else {
            bytes.end.saturating_sub(self.trailing_bytes)
        };
        let (mut extents, mut start, mut first_sample) = (Vec::new(), bytes.start, 0);
        for capture in self.facts.captures.iter().filter(|capture| capture.header_bytes > 0) {
            let header = start.saturating_add((capture.first_sample - first_sample) * sample_bytes);
            extents.push(start..header.min(end));
            (start, first_sample) =
                (header.saturating_add(capture.header_bytes), capture.first_sample);
        }
        extents.push(start..end);
        Layout::listed(extents.into_iter().filter(|extent| !extent.is_empty()))
    }
}

/// The data file that metadata names, whatever else is wrong with it.
pub(super) fn dataset(text: &str) -> Option<String> {
    get(&serde_json::from_str::<Document>(text).ok()?.global, "dataset")
}

/// Whether a stream that starts with `head` is a tar archive.
pub(super) fn is_archive(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar")
}

/// A stream that may seek freely but read only so much: the tar crate reads a name of any claimed
/// length into memory.
struct Rationed<'a>(io::Take<&'a mut Stream>);

impl Read for Rationed<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes)
    }
}

impl Seek for Rationed<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let stream = self.0.get_mut();
        let SeekFrom::Current(distance) = to else { return Err(io::ErrorKind::Unsupported.into()) };
        stream.go_to(stream.position().saturating_add_signed(distance))?;
        Ok(stream.position())
    }
}

/// The metadata of the one recording in an archive, and the extent of its data.
pub(super) fn unpack(stream: &mut Stream) -> Result<(String, Range<u64>), Refusal> {
    let (mut metas, mut datasets) = (Vec::new(), Vec::new());
    let mut archive = tar::Archive::new(Rationed(stream.take(text::MAX_FILE_BYTES)));
    // An archive that was cut short is still of use if both files were found before the cut.
    for mut entry in archive.entries_with_seek()?.map_while(io::Result::ok) {
        let path = String::from_utf8_lossy(&entry.path_bytes()).to_lowercase();
        // macOS adds a "._" twin of each file.
        if path.rsplit('/').next().is_some_and(|name| name.starts_with("._")) {
            continue;
        }
        if path.ends_with(META) {
            let mut bytes = Vec::new();
            entry.read_to_end(&mut bytes)?;
            metas.push(bytes);
        } else if path.ends_with(DATA) {
            if entry.header().entry_type().is_gnu_sparse() {
                return Err("holds its samples as a sparse file: unpack it first".into());
            }
            let start = entry.raw_file_position();
            datasets.push(start..start.saturating_add(entry.size()));
        }
    }
    stream.go_to(0)?;
    match (&metas[..], &datasets[..]) {
        ([meta], [dataset]) => Ok((text::decode(meta), dataset.clone())),
        ([], _) | (_, []) => {
            Err(format!("lacks a .{META} or a .{DATA} file: it is cut short or not SigMF").into())
        }
        _ => Err("holds several recordings: unpack it with tar and name one".into()),
    }
}
