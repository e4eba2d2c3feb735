//! Writes that either happen in full or leave the old file as it was.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Where the bytes go first, and the path that then replaces. Devices and pipes cannot be replaced.
fn stand_in(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
        Some(found) if !found.is_file() => return Ok(None),
        Some(found) if found.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    // A link keeps pointing at its file.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    let file = tempfile::Builder::new().prefix(".discpark-").make_in(folder, |path| File::create_new(path))?;
    if let Some(found) = existing {
        file.as_file().set_permissions(found.permissions())?;
    }
    Ok(Some((file, target)))
}

/// Fails now if [`write_file`] could not start later, so that no long run ends in a bad path.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    stand_in(path).map(drop).map_err(|error| Error::writing(path.display(), &error))
}

fn buffered(out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()
}

pub(crate) fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let attempt = || {
        let Some((file, target)) = stand_in(path)? else { return buffered(File::create(path)?, write) };
        buffered(file.as_file(), write)?;
        file.as_file().sync_all()?;
        file.persist(target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|error| Error::writing(path.display(), &error))
}

pub(crate) fn write_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    buffered(io::stdout().lock(), write).map_err(|error| Error::writing("to standard output", &error))
}
