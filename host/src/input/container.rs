//! Works out what kind of file a recording is, and what it says about itself.

use super::facts::Facts;
use super::payload::{Layout, Payload};
use super::refusal::Refusal;
use super::sigmf::{self, Meta};
use super::stream::{OPEN_END, Stream};
use super::{sdriq, wav};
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
            let container = container.map_err(|refusal| named(path, refusal))?;
            return Ok(match metadata_beside(path, given) {
                Some((text, meta)) => container.described_by(text, meta, given),
                None => container,
            });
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

    /// Takes in the SigMF metadata that lies beside the file. A header of the file's own comes
    /// first, and leaves the metadata only the centre to give.
    fn described_by(mut self, text: String, meta: Meta, given: &Facts) -> Self {
        if self.facts.source.is_empty() {
            let stream = self.payload.stream;
            let layout = meta.layout(0..stream.length().unwrap_or(OPEN_END), given.format);
            let storage = Storage { margin_bytes: None, sigmf: Some(text), ..self.storage };
            return Self { facts: meta.facts, payload: Payload::new(stream, layout), storage };
        }
        let has_center = meta.facts.captures.iter().any(|capture| capture.center_hz.is_some());
        if self.facts.center_hz.is_none() && self.facts.captures.is_empty() && has_center {
            self.facts.source = "the header and the SigMF metadata";
            self.facts.captures = meta.facts.captures;
        }
        self
    }

    /// Tells a WAV file, an SDRangel file or an archive by its first bytes. Anything else is bare samples.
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
        } else if let Some(facts) = sdriq::facts(&head) {
            storage.margin_bytes = Some((sdriq::HEADER_BYTES, 0));
            (facts, Layout::listed(std::iter::once(sdriq::HEADER_BYTES..OPEN_END)))
        } else if sigmf::is_archive(&head) {
            stream = stream.into_file()?;
            let (text, bytes) = sigmf::unpack(&mut stream)?;
            let meta = Meta::parse(&text, given)?;
            storage = Storage { sigmf: Some(text), ..Storage::default() };
            let layout = meta.layout(bytes, given.format);
            (meta.facts, layout)
        } else if let (None, Some(kind)) = (given.format, foreign(&head)) {
            return Err(format!("is {kind}: unpack it to raw samples, WAV or SigMF first").into());
        } else if given.format.is_none() && ["wav", "sigmf", "sdriq"].into_iter().any(claims) {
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

/// The SigMF metadata files that could describe a data file of another extension.
fn neighbours(path: &Path) -> impl Iterator<Item = PathBuf> {
    let mut appended = path.as_os_str().to_owned();
    appended.push(format!(".{}", sigmf::META));
    [appended.into(), sibling(path, sigmf::META)].into_iter().filter(|path| path.is_file())
}

/// The metadata beside `path` that describes it: that names it, or has no other data file.
fn metadata_beside(path: &Path, given: &Facts) -> Option<(String, Meta)> {
    neighbours(path).find_map(|meta_path| {
        let text = text::read(&meta_path).ok()?;
        let meta = Meta::parse(&text, given).ok()?;
        let describes = match &meta.dataset {
            Some(name) => path.file_name()? == name.as_str(),
            None => !meta.is_metadata_only && !sibling(&meta_path, sigmf::DATA).exists(),
        };
        describes.then_some((text, meta))
    })
}

/// Every file that opening `path` as a recording may read, itself included.
pub(crate) fn files_behind(path: &Path) -> Vec<PathBuf> {
    let Some(meta_path) = metadata_file(path) else {
        return neighbours(path).chain([path.to_owned()]).collect();
    };
    // Reading a pipe here would leave nothing in it for the scan.
    let text = meta_path.is_file().then(|| text::read(&meta_path).ok()).flatten();
    let dataset = text.and_then(|text| sigmf::dataset(&text));
    let dataset = dataset.map(|name| meta_path.with_file_name(name));
    [path.to_owned(), sibling(&meta_path, sigmf::DATA), meta_path]
        .into_iter()
        .chain(dataset)
        .collect()
}
