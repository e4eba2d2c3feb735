//! The file system.

#![cfg_attr(not(feature = "gui"), allow(dead_code, reason = "only the window keeps a folder of its own"))]

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    time::SystemTime,
};

pub(crate) use super::drafts::{abandon_writes, check_writable, write};

/// Whether the user's files are in folders, so that a path can be typed and a write can replace a file.
pub(crate) const HAS_FOLDERS: bool = true;

/// The limit on a file's size leaves room for the largest parking.
pub(crate) const MAX_FILE_BYTES: u64 = 4 << 30;

/// Returns the folder for settings and kept work.
#[cfg(feature = "gui")]
pub(crate) fn configuration_folder() -> Option<PathBuf> {
    directories::ProjectDirs::from("", "", "discpark").map(|folders| folders.config_dir().to_owned())
}

/// Opens a file for reading, and tells its size in bytes.
pub(crate) fn open(path: &Path) -> io::Result<(impl Read + use<>, u64)> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    Ok((file, size))
}

/// Returns when a file was last written, if it is there.
pub(crate) fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).ok()?.modified().ok()
}

pub(crate) fn exists(path: &Path) -> bool {
    path.exists()
}

pub(crate) fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Returns a path by which another launch could read the same file or folder. A pipe or a device has none.
pub(crate) fn lasting_path(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok().filter(|path| path.is_file() || path.is_dir())
}

pub(crate) fn create_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

/// Lists what is in a folder, which is nothing if it cannot be read.
pub(crate) fn paths_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Removes a file that is out of date. If that fails, the file only takes up room.
pub(crate) fn discard(path: &Path) {
    let _ = fs::remove_file(path);
}

/// Keeps other windows waiting for as long as it lives.
pub(crate) struct Lock {
    _file: Option<File>,
}

/// Waits until no other window holds the lock of this name. On a file system without locks, it goes ahead at once.
pub(crate) fn lock(path: &Path) -> Lock {
    Lock { _file: File::create(path).ok().filter(|file| file.lock().is_ok()) }
}
