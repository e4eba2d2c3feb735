//! The one place where bytes become text.

use std::{io::Read, path::Path};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::{
    error::{Result, bad_input},
    platform::disk::{self, MAX_FILE_BYTES},
};

pub(crate) enum FileContent {
    /// Text with `\n` between its lines. [`decode`] says what becomes of bytes that are not valid.
    Text(String),
    /// The bytes of a NumPy, GSD or PLY file.
    Binary(Vec<u8>),
}

impl FileContent {
    pub fn read(path: &Path) -> Result<Self> {
        let unreadable = |error| bad_input!("cannot read {}: {error}", path.display());
        let too_large = || bad_input!("{}: the file is larger than the limit of {}", path.display(), limit_in_words());
        let (mut file, size) = disk::open(path).map_err(unreadable)?;
        if size > MAX_FILE_BYTES {
            return Err(too_large());
        }
        // A look at the start turns away a picture or an endless device before the rest is read.
        let mut bytes = Vec::new();
        (&mut file).take(4096).read_to_end(&mut bytes).map_err(unreadable)?;
        Self::of(bytes.clone()).map_err(|error| error.in_file(path))?;
        // If there is no room for the whole file, reading it will say so.
        let _ = bytes.try_reserve_exact(size as usize);
        file.take(MAX_FILE_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(too_large());
        }
        Self::of(bytes).map_err(|error| error.in_file(path))
    }

    pub(super) fn of(bytes: Vec<u8>) -> Result<Self> {
        if super::table::is_binary(&bytes) {
            return Ok(Self::Binary(bytes));
        }
        super::unread::binary_format(&bytes).map_or_else(|| decode(bytes).map(Self::Text), Err)
    }
}

fn limit_in_words() -> String {
    match MAX_FILE_BYTES >> 30 {
        0 => format!("{} MiB", MAX_FILE_BYTES >> 20),
        gibibytes => format!("{gibibytes} GiB"),
    }
}

#[cfg(feature = "gui")]
pub(crate) fn read_text(path: &Path) -> Result<String> {
    match FileContent::read(path)? {
        FileContent::Text(text) => Ok(text),
        FileContent::Binary(_) => Err(bad_input!("{}: this is a file of points, not text", path.display())),
    }
}

/// Reads UTF-8 or UTF-16. Bytes of a legacy code page become U+FFFD: harmless in a title, and refused by the
/// reader wherever they matter.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String> {
    let unmarked = match bytes[..] {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    let text = match Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or(unmarked) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
    };
    if text.contains('\0') {
        return Err(bad_input!(
            "this is not text in UTF-8 or UTF-16; from a spreadsheet save it as CSV, and from NumPy as .npy"
        ));
    }
    if ['\r', '\u{feff}', '\u{1a}'].into_iter().any(|sign| text.contains(sign)) {
        return Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{1a}'], ""));
    }
    Ok(text)
}
