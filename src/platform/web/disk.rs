//! The page's files. The browser stores the configuration folder and the files last opened, and any other file that
//! is written becomes a download.

use std::{
    io::{self, Cursor, Read, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use super::host;
use crate::platform::SystemTime;

pub(crate) const HAS_FOLDERS: bool = false;

/// The limit on a file's size leaves room for the largest parking that a page holds.
pub(crate) const MAX_FILE_BYTES: u64 = 16 << 20;

/// `files.js` takes any path that does not start with a slash for that of an opened file.
const CONFIGURATION_FOLDER: &str = "/discpark";

pub(crate) fn configuration_folder() -> Option<PathBuf> {
    Some(CONFIGURATION_FOLDER.into())
}

pub(crate) fn open(path: &Path) -> io::Result<(impl Read + use<>, u64)> {
    let bytes = host::read(&path.to_string_lossy()).ok_or_else(|| io::Error::other("this browser no longer has it"))?;
    let size = bytes.len() as u64;
    Ok((Cursor::new(bytes), size))
}

pub(crate) fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut bytes = Vec::new();
    fill(&mut bytes)?;
    if path.starts_with(CONFIGURATION_FOLDER) {
        host::keep(&path.to_string_lossy(), bytes);
    } else {
        host::download(&path.file_name().unwrap_or_default().to_string_lossy(), bytes);
    }
    Ok(())
}

pub(crate) fn check_writable(_path: &Path) -> io::Result<()> {
    Ok(())
}

/// A write is one step here, so none is ever half done.
pub(crate) fn abandon_writes(exit: impl FnOnce()) {
    exit();
}

pub(crate) fn modified(path: &Path) -> Option<SystemTime> {
    let milliseconds = host::modified(&path.to_string_lossy())?;
    Some(SystemTime::UNIX_EPOCH + Duration::from_millis(milliseconds as u64))
}

pub(crate) fn exists(path: &Path) -> bool {
    modified(path).is_some()
}

pub(crate) fn absolute(path: &Path) -> PathBuf {
    path.to_owned()
}

/// A page is handed a file once, and cannot go back for it.
pub(crate) fn lasting_path(_path: &Path) -> Option<PathBuf> {
    None
}

/// A folder is only the start of its files' paths.
pub(crate) fn create_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn paths_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let folder = folder.to_owned();
    host::paths().into_iter().map(PathBuf::from).filter(move |path| path.parent() == Some(&folder))
}

pub(crate) fn discard(path: &Path) {
    host::remove(&path.to_string_lossy());
}

/// A page cannot wait for a lock. Its tabs tell each other of every write instead.
pub(crate) struct Lock;

pub(crate) fn lock(_path: &Path) -> Lock {
    Lock
}

/// Shows the browser's dialog for choosing a file. The choice arrives as a dropped file does.
pub(crate) fn choose_file() {
    host::choose();
}
