//! Works out what kind of file a recording is, and what it says about itself.

use super::facts::Facts;
use super::payload::{Layout, Payload};
use super::refusal::Refusal;
use super::sigmf::{self, Meta};
use super::stream::{OPEN_END, Stream};
use super::wav;
use crate::Result;
use crate::text::{self, quoted};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

/// Where a recording's samples and metadata are kept, for annotations to refer to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Storage {
    /// The file that holds the samples, unless that is a pipe or an archive.
    pub(crate) data_file: Option<PathBuf>,
    /// The bytes before and after the samples, if these are all in one piece.
    pub(crate) margin_bytes: Option<(u64, u64)>,
    /// The SigMF metadata that came with the recording.
    pub(crate) sigmf: Option<String>,
}

/// A recording whose header has been read.
pub(super) struct Container {
    pub(super) facts: Facts,
    pub(super) payload: Payload,
    pub(super) storage: Storage,
}

impl Container {
    /// Opens a file, or the SigMF pair to which it belongs.
    pub(super) fn open(
        path: &Path,
        given: &Facts,
        stop: Option<&'static AtomicBool>,
    ) -> Result<Self> {
        let named = |path: &Path, refusal: Refusal| refusal.of(&path.to_string_lossy());
        let open =
            |path: &Path| Stream::open(path, stop).map_err(|error| named(path, error.into()));
        let Some(meta_path) = metadata_file(path) else {
            let container = Self::recognise(open(path)?, given, Some(path));
            return container.map_err(|refusal| named(path, refusal));
        };
        let text = text::read(&meta_path)?;
        let meta = Meta::parse(&text, given).map_err(|refusal| named(&meta_path, refusal))?;
        let data_path = match &meta.dataset {
            Some(name) if Path::new(name).file_name().is_none_or(|file| file != name.as_str()) => {
                let why =
                    format!("names the dataset {}: it must be in the same folder", quoted(name));
                return Err(named(&meta_path, why.into()));
            }
            Some(name) => meta_path.with_file_name(name),
            None if has_extension(path, sigmf::DATA) => path.to_owned(),
            None => sibling(&meta_path, sigmf::DATA),
        };
        let stream = open(&data_path)?;
        let layout = meta.layout(0..stream.length().unwrap_or(OPEN_END), given.format);
        let storage = Storage { data_file: Some(data_path), margin_bytes: None, sigmf: Some(text) };
        Ok(Self { facts: meta.facts, payload: Payload::new(stream, layout), storage })
    }

    /// Tells a WAV file or an archive by its first bytes. Anything else is bare samples.
    pub(super) fn recognise(
        mut stream: Stream,
        given: &Facts,
        path: Option<&Path>,
    ) -> std::result::Result<Self, Refusal> {
        let data_file = path.filter(|_| stream.length().is_some()).map(Path::to_owned);
        let mut storage = Storage { data_file, ..Storage::default() };
        let head = stream.peek(512)?.to_vec();
        let claims = |extension| path.is_some_and(|path| has_extension(path, extension));
        let (facts, layout) = if head.is_empty() {
            let why = if stream.stopped() { "gave no samples before the stop" } else { "is empty" };
            return Err(why.into());
        } else if wav::recognises(&head) {
            let (facts, first, chunks) = wav::open(&mut stream)?;
            let layout = Layout::Wav(first, chunks);
            storage.margin_bytes = layout.margin_bytes(&mut stream)?;
            (facts, layout)
        } else if sigmf::is_archive(&head) {
            stream = stream.into_file()?;
            let (text, bytes) = sigmf::unpack(&mut stream)?;
            let meta = Meta::parse(&text, given)?;
            storage = Storage { sigmf: Some(text), ..Storage::default() };
            let layout = meta.layout(bytes, given.format);
            (meta.facts, layout)
        } else if let (None, Some(kind)) = (given.format, foreign(&head)) {
            return Err(format!("is {kind}: unpack it to raw samples, WAV or SigMF first").into());
        } else if given.format.is_none() && (claims("wav") || claims("sigmf")) {
            return Err(
                "lacks the header that its name promises: if it is raw, give --format".into()
            );
        } else {
            storage.margin_bytes = Some((0, 0));
            (Facts::default(), Layout::whole())
        };
        Ok(Self { facts, payload: Payload::new(stream, layout), storage })
    }
}

/// Kinds of file that would read as noise, which is to say as a band full of holes.
fn foreign(head: &[u8]) -> Option<&'static str> {
    let kinds: [(&[u8], _); 9] = [
        (b"\x1f\x8b\x08\x00", "a gzip file"),
        (b"\x1f\x8b\x08\x08", "a gzip file"),
        (b"\xfd7zXZ", "an xz file"),
        (b"\x28\xb5\x2f\xfd", "a zstd file"),
        (b"PK\x03\x04", "a zip file"),
        (b"fLaC", "a FLAC file"),
        (b"OggS", "an Ogg file"),
        (b"RIFX", "a big-endian WAV file"),
        (b"\x93NUMPY", "a NumPy file"),
    ];
    kinds.into_iter().find(|(magic, _)| head.starts_with(magic)).map(|(_, kind)| kind)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The file beside `path` with another extension, in capitals if only that exists.
fn sibling(path: &Path, extension: &str) -> PathBuf {
    let (usual, capitals) =
        (path.with_extension(extension), path.with_extension(extension.to_uppercase()));
    if !usual.exists() && capitals.exists() { capitals } else { usual }
}

/// The SigMF metadata file that `path` stands for: itself, its partner, or the pair's shared stem.
fn metadata_file(path: &Path) -> Option<PathBuf> {
    if has_extension(path, sigmf::META) {
        return Some(path.to_owned());
    }
    let partner = if has_extension(path, sigmf::DATA) {
        sibling(path, sigmf::META)
    } else if path.exists() {
        return None;
    } else {
        let mut name = path.as_os_str().to_owned();
        name.push(format!(".{}", sigmf::META));
        name.into()
    };
    partner.exists().then_some(partner)
}
