//! Files that are written whole or not at all.

use crate::{Error, Result};
use std::io::Write;
use std::path::Path;

/// Writes `contents` beside `path`, then renames it into place.
pub fn write_whole(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        // A device or a pipe cannot be replaced, and has no old contents to lose.
        if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            return std::fs::write(path, contents);
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        // Creating the file here gives it the usual permissions, not a temporary file's.
        let mut file = tempfile::Builder::new()
            .make_in(folder.unwrap_or(Path::new(".")), |name| std::fs::File::create_new(name))?;
        file.write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(Error::io(format!("cannot write {}", path.display())))
}
