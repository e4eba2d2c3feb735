//! Writes that either happen in full or leave the old file as it was.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tempfile::TempPath;

/// A draft's name is this prefix and [`RANDOM_LETTERS`] random letters.
const DRAFT_PREFIX: &str = ".discpark-";
const RANDOM_LETTERS: usize = 6;

/// A draft untouched for this long was left by a process that was killed outright.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 60 * 60);

/// Windows cannot replace a file that is open, and its virus scanners and indexers open files for a moment.
const REPLACE_RETRIES: u32 = if cfg!(windows) { 10 } else { 1 };
const REPLACE_PAUSE: Duration = Duration::from_millis(50);

/// A path that leads through more links than this is taken to lead round in a circle. Linux has the same limit.
const MOST_LINKS: usize = 40;

/// The drafts that this process has on disk.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the drafts of all writes in hand, and lets no other start before `exit` has ended the process.
pub(crate) fn abandon_writes(exit: impl FnOnce()) {
    let drafts = drafts();
    for path in drafts.iter() {
        let _ = fs::remove_file(path);
    }
    exit();
}

/// Keeps a path in [`DRAFTS`] for as long as it lives.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        drafts().retain(|path| *path != self.0);
    }
}

/// A hidden file beside the target, which takes the bytes and then the target's place. Dropping it removes it.
struct Draft {
    file: File,
    path: TempPath,
    target: PathBuf,
    _listed: Listed,
}

impl Draft {
    /// Starts the draft for `path`. It returns `None` for a device or a pipe, which cannot be replaced.
    fn beside(path: &Path) -> io::Result<Option<Self>> {
        let existing = fs::metadata(path).ok();
        match &existing {
            Some(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
            Some(found) if !found.is_file() => return Ok(None),
            Some(found) if found.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            _ => {}
        }
        let draft = Self::create(behind_links(path)?)?;
        if let Some(found) = existing {
            unless_unsupported(draft.file.set_permissions(found.permissions()))?;
        }
        Ok(Some(draft))
    }

    fn create(target: PathBuf) -> io::Result<Self> {
        let folder = folder_of(&target);
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }
        let mut drafts = drafts();
        let (file, path) = tempfile::Builder::new()
            .prefix(DRAFT_PREFIX)
            .rand_bytes(RANDOM_LETTERS)
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        drafts.push(path.to_path_buf());
        Ok(Self { file, _listed: Listed(path.to_path_buf()), path, target })
    }

    fn replace_target(self) -> io::Result<()> {
        unless_unsupported(self.file.sync_all())?;
        drop(self.file);
        let mut outcome = self.path.persist(&self.target);
        for _ in 0..REPLACE_RETRIES {
            outcome = outcome.or_else(|failure| {
                std::thread::sleep(REPLACE_PAUSE);
                failure.path.persist(&self.target)
            });
        }
        outcome.map_err(|failure| failure.error)
    }
}

/// Follows links to the file that they name, which need not exist yet. Replacing that file leaves the links as they are.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path = folder_of(&path).join(next);
    }
    Err(io::Error::other("it is a link that leads round in a circle"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Network shares and some other file systems cannot sync or set permissions. The bytes are written all the same.
fn unless_unsupported(outcome: io::Result<()>) -> io::Result<()> {
    #[cfg(unix)]
    const CODES: [i32; 2] = [libc::ENOTSUP, libc::ENOTTY];
    /// These are Windows' `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
    #[cfg(not(unix))]
    const CODES: [i32; 2] = [1, 50];

    outcome.or_else(|error| {
        let by_kind = matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput);
        let by_code = error.raw_os_error().is_some_and(|code| CODES.contains(&code));
        if by_kind || by_code { Ok(()) } else { Err(error) }
    })
}

fn remove_abandoned_drafts(folder: &Path) {
    let is_draft = |entry: &fs::DirEntry| {
        let name = entry.file_name();
        let letters = name.to_str().and_then(|name| name.strip_prefix(DRAFT_PREFIX)).unwrap_or_default();
        letters.len() == RANDOM_LETTERS && letters.bytes().all(|letter| letter.is_ascii_alphanumeric())
    };
    let age = |entry: &fs::DirEntry| entry.metadata().ok()?.modified().ok()?.elapsed().ok();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten().filter(is_draft) {
        if age(&entry).is_some_and(|age| age > ABANDONED_AFTER) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Fails now if [`write`] could not start later.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    if let Some(draft) = Draft::beside(path)? {
        remove_abandoned_drafts(folder_of(&draft.target));
    }
    Ok(())
}

/// Writes a file in full, or leaves the old one as it was.
pub(crate) fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let Some(mut draft) = Draft::beside(path)? else { return fill(&mut File::create(path)?) };
    fill(&mut draft.file)?;
    draft.replace_target()
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    fn names(folder: &Path) -> Vec<String> {
        let mut names: Vec<_> =
            fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        write(&path, |out| out.write_all(b"old")).unwrap();
        let failed = write(&path, |out| out.write_all(&[0; 1 << 20]).and(Err(io::ErrorKind::StorageFull.into())));
        assert_eq!(failed.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(names(folder.path()), ["a.json"]);
    }

    #[test]
    #[cfg(unix)]
    fn a_disk_that_cannot_sync_is_no_failure_but_a_broken_one_is() {
        let passes = |code| unless_unsupported(Err(io::Error::from_raw_os_error(code))).is_ok();
        assert!([libc::ENOTSUP, libc::EOPNOTSUPP, libc::EINVAL, libc::ENOTTY, libc::ENOSYS].into_iter().all(passes));
        assert!(![libc::EIO, libc::ENOSPC, libc::EDQUOT].into_iter().any(passes));
    }

    #[test]
    #[cfg(unix)]
    fn a_link_stays_a_link_whether_or_not_its_file_exists() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir(at("data")).unwrap();
        let links = [("a", "data/b"), ("data/b", "c.json"), ("circle", "circle"), ("astray", "gone/c.json")];
        for (link, target) in links {
            std::os::unix::fs::symlink(target, at(link)).unwrap();
        }
        for text in ["new", "newer"] {
            write(&at("a"), |out| out.write_all(text.as_bytes())).unwrap();
            assert_eq!(fs::read_to_string(at("data/c.json")).unwrap(), text);
        }
        for (link, cause) in [("circle", "in a circle"), ("astray", "there is no folder")] {
            let failure = write(&at(link), |_| Ok(())).unwrap_err().to_string();
            assert!(failure.contains(cause), "{failure}");
        }
        assert!(links.iter().all(|(link, _)| at(link).is_symlink()));
    }

    #[test]
    fn only_long_abandoned_drafts_are_cleared_away() {
        let folder = tempfile::tempdir().unwrap();
        let long_ago = SystemTime::now() - 2 * ABANDONED_AFTER;
        for name in [".discpark-aB3dE9", ".discpark-notes.txt"] {
            File::create(folder.path().join(name)).unwrap().set_modified(long_ago).unwrap();
        }
        File::create(folder.path().join(".discpark-inHand")).unwrap();
        check_writable(&folder.path().join("a.json")).unwrap();
        assert_eq!(names(folder.path()), [".discpark-inHand", ".discpark-notes.txt"]);
    }
}
