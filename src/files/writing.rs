//! Writes to a file or to standard output, with errors that name the target.

use std::{
    io::{self, BufWriter, Write},
    path::Path,
};

use crate::{
    error::{Error, Result},
    platform::disk,
};

const BUFFER_BYTES: usize = 1 << 16;

/// Fails now if [`write_file`] could not start later, so that no long run ends in a bad path.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    disk::check_writable(path).map_err(|error| Error::writing(path.display(), &error))
}

fn buffered(out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out)?;
    out.flush()
}

/// Writes a file in full, or leaves the old one as it was.
pub(crate) fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    disk::write(path, |out| buffered(out, write)).map_err(|error| Error::writing(path.display(), &error))
}

/// Returns the text that `write` would put in a file.
#[cfg(feature = "gui")]
pub(crate) fn write_text(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    // Writing to a vector cannot fail.
    let _ = write(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Writes a result that took long to make. If `path` cannot take it, a new file beside it does, and the error says
/// which.
pub(crate) fn write_or_rescue(path: &Path, write: impl Fn(&Path) -> Result<()>) -> Result<()> {
    let failure = match write(path) {
        Err(Error::System(failure)) => failure,
        outcome => return outcome,
    };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let ending = path.extension().map_or(String::new(), |end| format!(".{}", end.to_string_lossy()));
    let spare = (2..1000).map(|i| path.with_file_name(format!("{stem}-{i}{ending}"))).find(|spare| !spare.exists());
    Err(Error::System(match spare.filter(|spare| write(spare).is_ok()) {
        Some(spare) => format!("{failure}. The result is in {} instead", spare.display()),
        None => failure,
    }))
}

pub(crate) fn write_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    buffered(io::stdout().lock(), write).map_err(|error| Error::writing("to standard output", &error))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_write_that_fails_names_its_file() {
        let folder = tempfile::tempdir().unwrap();
        let failed = write_file(&folder.path().join("a.json"), |_| Err(io::ErrorKind::StorageFull.into()));
        assert!(failed.unwrap_err().to_string().contains("a.json"));
    }

    #[test]
    fn a_result_that_cannot_replace_its_target_is_kept_beside_it() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("a.csv")).unwrap();
        fs::write(folder.path().join("a-2.csv"), "mine").unwrap();
        let write = |path: &Path| write_file(path, |out| out.write_all(b"result"));
        let failure = write_or_rescue(&folder.path().join("a.csv"), write).unwrap_err();
        assert!(failure.to_string().contains("a-3.csv"), "{failure}");
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!([read("a-2.csv"), read("a-3.csv")], ["mine", "result"]);
    }
}
