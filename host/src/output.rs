//! Files that are written whole or not at all.

use crate::{Error, Result};
use std::io::Write;
use std::path::{Path, PathBuf};

/// Writes `contents` beside `path`, then renames it into place.
pub fn write_whole(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        // A device or a pipe cannot be replaced, and has no old contents to lose.
        if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            return std::fs::write(path, contents);
        }
        // Creating the file here gives it the usual permissions, not a temporary file's.
        let mut file = tempfile::Builder::new()
            .make_in(folder_of(path), |name| std::fs::File::create_new(name))?;
        file.write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(Error::io(format!("cannot write {}", path.display())))
}

/// Finds, before long work, the faults that would stop `outputs` being written after it, or would
/// make one of them replace another or one of `inputs`.
pub fn check_writable(
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let mut taken: Vec<_> = inputs.into_iter().filter_map(|path| resolve(path.as_ref())).collect();
    for path in outputs {
        let path = path.as_ref();
        let refuse = |why| Err(Error::Setting(format!("cannot write {}: {why}", path.display())));
        match resolve(path) {
            None => return refuse("its folder does not exist"),
            Some(resolved) if resolved.is_dir() => return refuse("it is a folder; name a file"),
            Some(resolved) if taken.contains(&resolved) => {
                return refuse("it is also an input or another output; choose another name");
            }
            Some(resolved) => taken.push(resolved),
        }
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The one true name of a file that need not exist, if its folder does.
fn resolve(path: &Path) -> Option<PathBuf> {
    let folder = folder_of(path).canonicalize().ok().filter(|folder| folder.is_dir())?;
    Some(path.canonicalize().unwrap_or(folder.join(path.file_name().unwrap_or_default())))
}
