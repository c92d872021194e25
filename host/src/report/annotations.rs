//! The report as SigMF annotations.

use super::{Finding, Report, Verdict, counted, span_hz, tenths};
use crate::input::Metadata;
use crate::input::sigmf::{self, Object};
use crate::output::is_standard_stream;
use crate::text::{self, printable};
use crate::{Error, Result};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use std::path::Path;

/// Marks the annotations that a later scan may replace.
const GENERATOR: &str = "holescan";
/// The edition of the specification that new files follow.
const SIGMF_VERSION: &str = "1.2.0";

/// Whether a file is named as SigMF metadata must be.
pub(super) fn check_name(path: &Path) -> Result<()> {
    if is_standard_stream(path) || path.extension().is_some_and(|found| found == sigmf::META) {
        return Ok(());
    }
    Err(Error::Setting(format!(
        "{} cannot hold SigMF annotations: end its name in .{}",
        printable(&path.to_string_lossy()),
        sigmf::META
    )))
}

/// The new contents of the metadata file at `path`: what is there, or else what came with the
/// recording, with this report's annotations in place of any from an earlier scan.
pub(super) fn document(report: &Report, path: &Path) -> Result<String> {
    let Some(recording) = &report.recording else {
        return Err(Error::Setting(
            "SigMF annotations are of a recording, and this scan had none".to_owned(),
        ));
    };
    let name = printable(&path.to_string_lossy());
    let refusal =
        |why| Error::Input(format!("{name} cannot be added to, as {why}: name a new file"));
    let exists = !is_standard_stream(path)
        && path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    let existing = exists.then(|| text::read(path)).transpose()?;
    let described = format!("{:#}", describe(recording));
    let document = match &existing {
        Some(text) => Document::parse(text),
        None => {
            let inherited = recording.storage.sigmf.as_deref().and_then(Document::parse);
            inherited.or_else(|| Document::parse(&described))
        }
    };
    let document = document.ok_or_else(|| refusal("it is not standard SigMF"))?;
    let pointer = existing.is_none().then(|| point_at_data(recording, path));
    let ours = annotate(report, recording, count(&document.global, "core:offset").unwrap_or(0));
    let text = document.write(pointer, &ours).map_err(std::io::Error::from);
    let text = text.map_err(Error::io("cannot write JSON"))?;
    if text.len() as u64 > text::MAX_FILE_BYTES {
        return Err(refusal("it would be too large to read again"));
    }
    Ok(text)
}

fn count(object: &Object, key: &str) -> Option<u64> {
    object.get(key)?.get().parse().ok()
}

/// Standard metadata. What is not changed stays text, so that no number in it is rounded.
struct Document<'a> {
    fields: Object<'a>,
    global: Object<'a>,
    captures: Vec<&'a RawValue>,
    annotations: Vec<&'a RawValue>,
}

/// A field of a document that is being written.
#[derive(Serialize)]
#[serde(untagged)]
enum Field<'a> {
    Text(&'a RawValue),
    Object(Object<'a>),
    List(Vec<&'a RawValue>),
}

impl<'a> Document<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let fields: Object = serde_json::from_str(text).ok()?;
        let objects = |key: &str| {
            let list = fields.get(key).map_or("null", |&list| list.get());
            let list = serde_json::from_str::<Option<Vec<&RawValue>>>(list).ok()?;
            Some(list.unwrap_or_default())
                .filter(|all| all.iter().all(|it| it.get().starts_with('{')))
        };
        let global: Object = serde_json::from_str(fields.get("global").copied()?.get()).ok()?;
        let (captures, annotations) = (objects("captures")?, objects("annotations")?);
        let is_typed = global.get("core:datatype")?.get().starts_with('"');
        is_typed.then_some(Self { fields, global, captures, annotations })
    }

    /// Its text, with `ours` in place of an earlier scan's annotations.
    fn write(self, pointer: Option<Pointer>, ours: &[Value]) -> serde_json::Result<String> {
        let mut fields: BTreeMap<_, _> =
            self.fields.into_iter().map(|(key, text)| (key, Field::Text(text))).collect();
        let (added, first_capture);
        if let Some(Pointer { global: more, header_bytes }) = pointer {
            added = to_raw_value(&more)?;
            let mut global = self.global;
            global.remove("core:dataset");
            global.extend(serde_json::from_str::<Object>(added.get())?);
            fields.insert("global".to_owned(), Field::Object(global));
            if let (1.., Some(first)) = (header_bytes, self.captures.first()) {
                let mut first: Map<_, _> = serde_json::from_str(first.get())?;
                first.insert("core:header_bytes".to_owned(), header_bytes.into());
                first_capture = to_raw_value(&first)?;
                let captures = [&[&*first_capture], &self.captures[1..]].concat();
                fields.insert("captures".to_owned(), Field::List(captures));
            }
        }
        let ours = ours.iter().map(to_raw_value).collect::<serde_json::Result<Vec<_>>>()?;
        let start =
            |text: &RawValue| count(&serde_json::from_str(text.get()).ok()?, "core:sample_start");
        let mut annotations = self.annotations;
        annotations.retain(|text| !is_ours(text));
        annotations.extend(ours.iter().map(|text| &**text));
        annotations.sort_by_cached_key(|text| start(text));
        fields.insert("annotations".to_owned(), Field::List(annotations));
        Ok(serde_json::to_string_pretty(&fields)? + "\n")
    }
}

fn is_ours(annotation: &RawValue) -> bool {
    serde_json::from_str::<Object>(annotation.get()).is_ok_and(|fields| {
        fields.get("core:generator").is_some_and(|name| name.get().trim_matches('"') == GENERATOR)
    })
}

/// Metadata for a recording that came with none.
fn describe(recording: &Metadata) -> Value {
    let mut capture = json!({"core:sample_start": 0});
    if let Some(center_hz) = recording.center_hz {
        capture["core:frequency"] = center_hz.into();
    }
    let wide = if recording.format.is_real() { "ri32_le" } else { "ci32_le" };
    let global = json!({
        "core:datatype": recording.format.sigmf_name().unwrap_or(wide.to_owned()),
        "core:sample_rate": recording.sample_rate_hz,
        "core:version": SIGMF_VERSION,
    });
    json!({"global": global, "captures": [capture]})
}

/// The fields by which a new file refers to its samples.
struct Pointer {
    global: Map<String, Value>,
    header_bytes: u64,
}

/// Makes a new file at `path` refer to the recording's samples, which SigMF allows only if they
/// are in the same folder and of a type that it knows.
fn point_at_data(recording: &Metadata, path: &Path) -> Pointer {
    let storage = &recording.storage;
    let beside = |name: &&str| {
        let found = path.with_file_name(name).canonicalize().ok();
        found.is_some()
            && found == storage.data_file.as_ref().and_then(|file| file.canonicalize().ok())
    };
    let readable = recording.format.sigmf_name().is_some()
        && (storage.sigmf.is_some() || storage.margin_bytes.is_some());
    let name =
        storage.data_file.as_deref().and_then(|file| file.file_name()?.to_str()).filter(beside);
    let mut pointer = Pointer { global: Map::new(), header_bytes: 0 };
    match name.filter(|_| readable) {
        Some(name) if path.with_file_name(name) == path.with_extension(sigmf::DATA) => {}
        Some(name) => {
            pointer.global.insert("core:dataset".to_owned(), name.into());
            let (header_bytes, trailing_bytes) = storage.margin_bytes.unwrap_or_default();
            pointer.header_bytes = header_bytes;
            if trailing_bytes > 0 {
                pointer.global.insert("core:trailing_bytes".to_owned(), trailing_bytes.into());
            }
        }
        None => {
            pointer.global.insert("core:metadata_only".to_owned(), true.into());
        }
    }
    pointer
}

/// An annotation for each named hole, and one for each run of busy channels that touch or overlap.
fn annotate(report: &Report, recording: &Metadata, offset: u64) -> Vec<Value> {
    let measured = (report.air_time_s * recording.sample_rate_hz).round() as u64;
    let sample_count = recording.samples.map_or(measured, |samples| samples.min(measured));
    let annotation = |low_hz: f64, high_hz: f64, verdict: Verdict, comment: String| {
        json!({
            "core:sample_start": offset.saturating_add(recording.first_sample),
            "core:sample_count": sample_count,
            "core:freq_lower_edge": low_hz,
            "core:freq_upper_edge": high_hz,
            "core:label": verdict.to_string(),
            "core:comment": comment,
            "core:generator": GENERATOR,
        })
    };
    let holes = report.named_holes().enumerate().map(|(rank, found)| {
        let name = found.channel.name.as_ref().map(|name| format!(", {name}")).unwrap_or_default();
        let level = found
            .over_floor_db()
            .map(|db| format!(", {:+.1} dB over the floor", tenths(db)))
            .unwrap_or_default();
        annotation(
            found.channel.low_hz,
            found.channel.high_hz,
            Verdict::Free,
            format!("hole {}{name}{level}", rank + 1),
        )
    });
    let alike =
        |a: &Finding, b: &Finding| a.verdict == b.verdict && a.channel.high_hz >= b.channel.low_hz;
    let busy =
        report.channels.chunk_by(alike).filter(|run| run[0].verdict == Verdict::Busy).map(|run| {
            let run_hz = span_hz(run.iter());
            let comment =
                format!("{} with energy at some time", counted(run.len() as u64, "channel"));
            annotation(run_hz.start, run_hz.end, Verdict::Busy, comment)
        });
    holes.chain(busy).collect()
}
