//! The file that discs were opened from, and how a session refers to it in place of keeping a copy of many discs.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{
    Parking,
    error::{Result, bad_input},
    files::{self, Hints, Opened},
    parking::mix,
    platform::{SystemTime, disk},
    spec::RunSpec,
};

/// A copy of up to this many discs costs little, and outlasts the file.
const MOST_COPIED: usize = 20_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SourceFile {
    pub path: PathBuf,
    /// The file was read in this way, and had last been written at this time.
    pub hints: Hints,
    modified: Option<SystemTime>,
    /// It gave this many discs, of which this many were shown.
    discs: usize,
    pub shown: usize,
}

impl SourceFile {
    /// Notes the state of a file that is about to be read.
    pub fn at(path: &Path, hints: Hints) -> Self {
        Self { path: path.to_owned(), hints, modified: disk::modified(path), discs: 0, shown: 0 }
    }

    /// Notes what the file gave.
    pub fn giving(self, opened: &Opened) -> Self {
        Self { discs: opened.parking.len(), shown: opened.shown, ..self }
    }

    /// Refers to the file for the discs of a parking that came from it, if they are many and the file still has just
    /// those. The files in the configuration folder come and go, so they are not referred to.
    pub(super) fn reference(&self, parking: &Parking, folder: &Path) -> Option<FileReference> {
        let path = disk::lasting_path(&self.path).filter(|path| path.to_str().is_some())?;
        let is_same = parking.len() == self.discs && self.modified.is_some() && disk::modified(&path) == self.modified;
        let is_in_folder = path.starts_with(disk::lasting_path(folder).as_deref().unwrap_or(folder));
        if !is_same || self.discs <= MOST_COPIED || is_in_folder {
            return None;
        }
        let RunSpec { seed, n_coarse, .. } = RunSpec::describe(parking.recipe());
        let run = RunSpec { mix: Some(parking.recipe().mixture.into()), seed, n_coarse, ..RunSpec::default() };
        Some(FileReference { path, digest: digest(parking), hints: self.hints.clone(), run })
    }
}

/// Says where a session's discs are, and how to know them again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct FileReference {
    path: PathBuf,
    digest: String,
    hints: Hints,
    /// The run goes on from the discs in this way, which the user may have changed from the file's own.
    run: RunSpec,
}

impl FileReference {
    /// Reads the file again, and refuses it unless it gives the very discs that it gave before.
    pub fn open(&self, limit: usize) -> Result<(Opened, SourceFile)> {
        let (source, path) = (SourceFile::at(&self.path, self.hints.clone()), self.path.display());
        if !disk::exists(&self.path) {
            return Err(bad_input!("its discs were in {path}, which has been moved or deleted"));
        }
        let changed = || format!("its discs were in {path}, which has changed since");
        let opened = files::open(&self.path, &self.hints).map_err(|error| bad_input!("{} ({error})", changed()))?;
        if digest(&opened.parking) != self.digest {
            return Err(bad_input!("{}", changed()));
        }
        let source = source.giving(&opened);
        Ok((self.run.set_up(Some(opened), limit)?, source))
    }
}

/// Sums up the space and the discs, with their order and their history.
fn digest(parking: &Parking) -> String {
    let space = parking.space().to_string().into_bytes().into_iter().map(u64::from);
    let discs = parking.placed().flat_map(|disc| {
        let [x, y, z] = disc.centre.to_array().map(f64::to_bits);
        [x, y, z, disc.radius.to_bits(), disc.arrival.time.to_bits(), disc.arrival.attempts()]
    });
    format!("{:016x}", space.chain(discs).fold(0, mix))
}
