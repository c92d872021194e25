//! A band's file.

use super::parts::{Part, Raster, Single, TuningRange};
use crate::channels::channel::MAX_CHANNELS;
use crate::text::{printable, shortened};
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::{Spanned, Table};

/// The version of the format.
const VERSION: i64 = 1;

/// The parser's messages quote the file, so they are cut to about two lines of a terminal.
const MESSAGE_CHARACTERS: usize = 200;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    title: Option<String>,
    #[serde(default)]
    source: String,
    #[serde(default)]
    note: String,
    #[serde(default)]
    raster: Vec<Spanned<Raster>>,
    #[serde(default)]
    channel: Vec<Spanned<Single>>,
    #[serde(default)]
    range: Vec<Spanned<TuningRange>>,
}

/// What a sound file holds.
pub(super) struct Contents {
    pub(super) title: Option<String>,
    pub(super) source: String,
    pub(super) note: String,
    pub(super) parts: Vec<Part>,
}

/// Reads a file's text. An error has the line, the fault and the cure.
pub(super) fn parse(text: &str) -> Result<Contents, String> {
    let text = &text.replace("\r\n", "\n").replace('\r', "\n");
    let quotes = "put text and frequencies in \"straight quotes\", one key a line";
    let table: Table = text.parse().map_err(|error| refusal(text, &error, quotes))?;
    // The version comes first, since a later one may have keys that this one would refuse.
    match table.get("version").map(toml::Value::as_integer) {
        Some(Some(VERSION)) => {}
        Some(Some(other)) if other > VERSION => {
            return Err(format!("it is version {other}, and needs a newer holescan"));
        }
        _ => return Err(format!("line 1: it must begin with `version = {VERSION}`")),
    }
    let file: File = toml::from_str(text)
        .map_err(|error| refusal(text, &error, "docs/bands.md has the keys"))?;
    let (mut parts, mut count) = (Vec::new(), 0.0);
    for (offset, part) in placed(file.raster).chain(placed(file.channel)).chain(placed(file.range))
    {
        if let Some(fault) = part.fault() {
            return Err(at(text, offset, fault));
        }
        count += part.grid(None, None).count;
        if count > MAX_CHANNELS as f64 {
            let fault = format!("the band has over {MAX_CHANNELS} channels: split it");
            return Err(at(text, offset, &fault));
        }
        parts.push(part);
    }
    if parts.is_empty() {
        return Err("it has no channels: add a [[raster]], a [[channel]] or a [[range]]".into());
    }
    let [source, note] = [file.source, file.note].map(|text| printable(&text));
    Ok(Contents { title: file.title.as_deref().map(printable), source, note, parts })
}

/// Each table as a part, with its offset in the file.
fn placed<T: Into<Part>>(tables: Vec<Spanned<T>>) -> impl Iterator<Item = (usize, Part)> {
    tables.into_iter().map(|table| (table.span().start, table.into_inner().into()))
}

fn refusal(text: &str, error: &toml::de::Error, cure: &str) -> String {
    let fault = format!("{}; {cure}", shortened(error.message().trim(), MESSAGE_CHARACTERS));
    at(text, error.span().map_or(0, |span| span.start), &fault)
}

fn at(text: &str, offset: usize, fault: &str) -> String {
    let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
    format!("line {line}: {fault}")
}
