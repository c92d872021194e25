//! An input of either kind, told apart by its first bytes.

use super::container::{Container, files_behind};
use super::options::Options;
use super::refusal::Refusal;
use super::stream::Stream;
use super::sweep::{HEAD_BYTES, SweepFile, recognises};
use super::{Recording, name, settle, sigmf};
use crate::Result;
use std::io::{self, IsTerminal};
use std::path::Path;

/// What a scan can read.
#[non_exhaustive]
pub enum Input {
    /// Samples.
    Recording(Box<Recording>),
    /// Levels by frequency.
    Sweeps(Box<SweepFile>),
}

impl Input {
    /// Opens a sweep file or else, as [`Recording::open`] does, a recording. Of the options, only
    /// `start`, `duration` and `stop` apply to a sweep file.
    ///
    /// # Errors
    /// If it cannot be read as either.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = path.as_ref();
        let recording = || Recording::open(path, options).map(|it| Self::Recording(it.into()));
        let is_stdin = path == Path::new("-");
        // What has been read from a pipe cannot be read again, so one that is named as samples is left alone.
        let named = name::facts(&path.file_name().unwrap_or_default().to_string_lossy());
        let is_named = || {
            named.format.is_some() || named.sample_rate_hz.is_some() || files_behind(path).len() > 1
        };
        let (stream, name) = match is_stdin {
            true if io::stdin().is_terminal() => return recording(),
            true => (Ok(Stream::pipe(|| Ok(io::stdin()), options.stop)), "standard input".into()),
            false if !path.is_file() && is_named() => return recording(),
            false => (Stream::open(path, options.stop), path.to_string_lossy()),
        };
        let Ok(mut stream) = stream else { return recording() };
        let head = stream.peek(HEAD_BYTES).map_err(|error| Refusal::from(error).of(&name))?;
        // Damaged metadata should be reported as that.
        if recognises(head)
            && path.extension().is_none_or(|it| !it.eq_ignore_ascii_case(sigmf::META))
        {
            Ok(Self::Sweeps(SweepFile::new(stream, &name, options)?.into()))
        } else if stream.length().is_some() {
            recording()
        } else {
            let container = Container::recognise(
                stream,
                &settle::given(options),
                Some(path).filter(|_| !is_stdin),
            );
            let container = container.map_err(|refusal| refusal.of(&name))?;
            Ok(Self::Recording(Recording::start(container, None, &name, options)?.into()))
        }
    }
}
