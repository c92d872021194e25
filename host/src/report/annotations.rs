//! The report as SigMF annotations.

use super::{Finding, Report, Verdict};
use crate::input::{Metadata, sigmf};
use crate::text::{self, printable};
use crate::{Error, Result};
use serde_json::{Map, Value, json};
use std::path::Path;

/// Marks the annotations that a later scan may replace.
const GENERATOR: &str = "holescan";
/// The edition of the specification that new files follow.
const SIGMF_VERSION: &str = "1.2.0";

/// Whether a file is named as SigMF metadata must be.
pub(super) fn check_name(path: &Path) -> Result<()> {
    if path.extension().is_some_and(|extension| extension == sigmf::META) {
        return Ok(());
    }
    Err(Error::Setting(format!(
        "{} cannot hold SigMF annotations: end its name in .{}",
        path.display(),
        sigmf::META
    )))
}

/// The new contents of the metadata file at `path`: what is there, or else what came with the
/// recording, with this report's annotations in place of any from an earlier scan.
pub(super) fn document(report: &Report, path: &Path) -> Result<String> {
    let Some(recording) = &report.recording else {
        return Err(Error::Setting(
            "--sigmf annotates a recording: name one, or leave it out".to_owned(),
        ));
    };
    let existing = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    let refusal = || {
        let path = printable(&path.to_string_lossy());
        Error::Input(format!(
            "{path} cannot be added to, as it is not standard SigMF: name a new file"
        ))
    };
    let mut document = if existing {
        serde_json::from_str(&text::read(path)?).ok().filter(is_standard).ok_or_else(refusal)?
    } else {
        let inherited =
            recording.storage.sigmf.as_deref().and_then(|text| serde_json::from_str(text).ok());
        let mut document = inherited.filter(is_standard).unwrap_or_else(|| describe(recording));
        point_at_data(&mut document, recording, path);
        document
    };
    let offset = document["global"]["core:offset"].as_u64().unwrap_or(0);
    let mut annotations = match document["annotations"].take() {
        Value::Array(annotations) => annotations,
        _ => Vec::new(),
    };
    annotations.retain(|annotation| annotation["core:generator"] != GENERATOR);
    annotations.extend(annotate(report, recording, offset));
    annotations.sort_by_key(|annotation| annotation["core:sample_start"].as_u64());
    document["annotations"] = annotations.into();
    Ok(format!("{document:#}\n"))
}

/// Whether a document has the shape that the rest of this file relies on.
fn is_standard(document: &Value) -> bool {
    let objects = |list: &Value| {
        list.is_null() || list.as_array().is_some_and(|list| list.iter().all(Value::is_object))
    };
    document["global"]["core:datatype"].is_string()
        && objects(&document["captures"])
        && objects(&document["annotations"])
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

/// Makes a new file at `path` refer to the recording's samples, which SigMF allows only if they
/// are in the same folder and of a type that it knows.
fn point_at_data(document: &mut Value, recording: &Metadata, path: &Path) {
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
    let mut fields = Map::new();
    match name.filter(|_| readable) {
        Some(name) if path.with_file_name(name) == path.with_extension(sigmf::DATA) => {}
        Some(name) => {
            fields.insert("core:dataset".to_owned(), name.into());
            let (header_bytes, trailing_bytes) = storage.margin_bytes.unwrap_or_default();
            if header_bytes > 0 {
                document["captures"][0]["core:header_bytes"] = header_bytes.into();
            }
            if trailing_bytes > 0 {
                fields.insert("core:trailing_bytes".to_owned(), trailing_bytes.into());
            }
        }
        None => {
            fields.insert("core:metadata_only".to_owned(), true.into());
        }
    }
    if let Some(global) = document["global"].as_object_mut() {
        global.remove("core:dataset");
        global.extend(fields);
    }
}

/// An annotation for each named hole, and one for each run of adjacent busy channels.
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
            .map(|db| format!(", {db:+.1} dB over the floor"))
            .unwrap_or_default();
        annotation(
            found.channel.low_hz,
            found.channel.high_hz,
            Verdict::Free,
            format!("hole {}{name}{level}", rank + 1),
        )
    });
    let alike =
        |a: &Finding, b: &Finding| a.verdict == b.verdict && a.channel.high_hz == b.channel.low_hz;
    let busy =
        report.channels.chunk_by(alike).filter(|run| run[0].verdict == Verdict::Busy).map(|run| {
            let span_hz = super::span_hz(run.iter());
            let comment =
                format!("{} with energy at some time", super::counted(run.len() as u64, "channel"));
            annotation(span_hz.start, span_hz.end, Verdict::Busy, comment)
        });
    holes.chain(busy).collect()
}
