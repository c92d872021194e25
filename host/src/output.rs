//! Files that are written whole or not at all, and never over one that is read.

use crate::input::files_behind;
pub use crate::text::printable;
use crate::{Error, Result};
use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::atomic::{AtomicBool, Ordering};

static IS_STREAMING: AtomicBool = AtomicBool::new(false);

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether `path` is a device or a pipe, which cannot be replaced and has no old contents to lose.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_standard_stream(path)
        || is_windows_device(path)
        || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}

/// Whether `path` is `NUL`, a named pipe or the like, which Windows tells by name alone.
fn is_windows_device(path: &Path) -> bool {
    std::path::absolute(path).is_ok_and(|path| match path.components().next() {
        Some(Component::Prefix(prefix)) => matches!(prefix.kind(), Prefix::DeviceNS(_)),
        _ => false,
    })
}

/// Whether a write to a device or a pipe is under way. It may wait for ever, and ending the
/// program during it leaves no file half written.
pub fn is_streaming() -> bool {
    IS_STREAMING.load(Ordering::Relaxed)
}

/// Writes `contents` beside `path`, then renames it into place. `-` is standard output.
pub fn write_whole(path: &Path, contents: &[u8]) -> Result<()> {
    let written = if is_stream(path) { stream(path, contents) } else { replace(path, contents) };
    written.map_err(Error::io(format!("cannot write {}", printable(&path.to_string_lossy()))))
}

fn stream(path: &Path, contents: &[u8]) -> io::Result<()> {
    IS_STREAMING.store(true, Ordering::Relaxed);
    let written = if is_standard_stream(path) {
        let mut output = io::stdout().lock();
        match output.write_all(contents).and_then(|()| output.flush()) {
            // The reader has had all that it wants, as `head` does.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written,
        }
    } else {
        // A device can be neither created nor truncated.
        File::options().write(true).open(path).and_then(|mut device| device.write_all(contents))
    };
    IS_STREAMING.store(false, Ordering::Relaxed);
    written
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A link stays a link, and the file that it leads to is replaced.
    let path = path.canonicalize().unwrap_or(path.to_owned());
    // Creating the file here gives it the usual permissions, not a temporary file's.
    let mut file =
        tempfile::Builder::new().make_in(folder_of(&path), |name| File::create_new(name))?;
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|refusal| match refusal.error {
        // Windows will not replace a file that a spreadsheet or a viewer holds open.
        error if cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied => {
            let cure = "close any program that has it open, or choose another name";
            io::Error::new(error.kind(), format!("{error}: {cure}"))
        }
        error => error,
    })
}

/// Finds, before long work, the faults that would stop `outputs` being written after it, or would
/// make one of them replace another or one of `inputs`. A recording stands for all of its files.
pub fn check_writable(
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let outputs = Vec::from_iter(outputs);
    if outputs.is_empty() {
        return Ok(());
    }
    let mut taken = Vec::new();
    for input in inputs {
        match input.as_ref() {
            path if is_standard_stream(path) => taken.extend(redirected(io::stdin())),
            path => taken.extend(files_behind(path).iter().filter_map(|path| identify(path))),
        }
    }
    let printed = redirected(io::stdout());
    for path in outputs.iter().map(AsRef::as_ref) {
        let refuse = |why| {
            let name = printable(&path.to_string_lossy());
            Err(Error::Setting(format!("cannot write {name}: {why}")))
        };
        let identity = match is_standard_stream(path) {
            true => Some(printed.clone().unwrap_or(Identity::Name(path.to_owned()))),
            false => identify(path),
        };
        match identity {
            None => return refuse("its folder does not exist"),
            Some(identity) if taken.contains(&identity) => {
                return refuse("it is also an input or another output; choose another name");
            }
            Some(identity) if is_standard_stream(path) => taken.push(identity),
            _ if path.is_dir() => return refuse("it is a folder; name a file"),
            _ if identity == printed => {
                return refuse("standard output goes there too; choose another name, or give -");
            }
            Some(identity) => taken.push(identity),
        }
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// What every spelling of a file's path has in common.
#[derive(Clone, PartialEq)]
enum Identity {
    /// Its device and its number there, which also sees through hard links and mounts.
    #[cfg(unix)]
    Number(u64, u64),
    /// Its one true name.
    Name(PathBuf),
}

/// The identity of a file that need not exist, if its folder does.
fn identify(path: &Path) -> Option<Identity> {
    path.metadata().ok().as_ref().and_then(numbered).or_else(|| {
        let folder = folder_of(path).canonicalize().ok().filter(|folder| folder.is_dir())?;
        let name = folder.join(path.file_name().unwrap_or_default());
        let name = path.canonicalize().unwrap_or(name);
        // Windows ignores case, also in the name of a file that is yet to be made.
        Some(Identity::Name(match cfg!(windows) {
            true => name.to_string_lossy().to_lowercase().into(),
            false => name,
        }))
    })
}

#[cfg(unix)]
fn numbered(file: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    Some(Identity::Number(file.dev(), file.ino()))
}

/// The file that the shell has put behind a standard stream, if it is a plain one.
#[cfg(unix)]
fn redirected(stream: impl std::os::fd::AsFd) -> Option<Identity> {
    let file = File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
    numbered(&file).filter(|_| file.is_file())
}

#[cfg(not(unix))]
fn numbered(_: &Metadata) -> Option<Identity> {
    None
}

#[cfg(not(unix))]
fn redirected<T>(_: T) -> Option<Identity> {
    None
}
