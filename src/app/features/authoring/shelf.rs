//! Keeps every draft in a file of its own, without being asked.
//!
//! A draft's file is a lesson file, named as kept work is. One more file says which draft is open, for the next launch.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use crate::{
    app::features::{
        autosave::{Autosave, Slot, WorkId, create_folder},
        file_names::file_name,
        kept_work::KeptWork,
    },
    error::{Result, bad_input},
    files::{self, Format},
    lessons::Draft,
    platform::disk,
};

const FOLDER: &str = "drafts";
const LOCK_FILE: &str = "drafts.lock";
/// This file holds the id of the open draft and the index of its scene.
const OPEN_FILE: &str = "open-draft";

/// Lists the drafts in a configuration folder, latest first.
pub(super) fn all(folder: &Path) -> Vec<KeptWork> {
    let is_draft = |path: &PathBuf| Format::of(path, &[Format::Toml]).is_ok();
    KeptWork::latest_first(disk::paths_in(&folder.join(FOLDER)).filter(is_draft))
}

fn files_of(id: WorkId, folder: &Path) -> Vec<PathBuf> {
    all(folder).into_iter().filter(|kept| kept.id == id).map(|kept| kept.path).collect()
}

/// The draft and the scene that were open when a window last changed, if that draft is still there.
pub(super) fn last_open(folder: &Path) -> Option<(WorkId, usize)> {
    let text = files::read_text(&folder.join(OPEN_FILE)).ok()?;
    let (id, scene) = text.trim().split_once(' ')?;
    Some((WorkId(id.parse().ok()?), scene.parse().ok()?)).filter(|&(id, _)| !files_of(id, folder).is_empty())
}

struct Written {
    id: WorkId,
    /// The file held this text when this window last read or wrote it.
    text: Option<String>,
}

/// Where one draft is kept. The writes that are waiting share it with the window.
#[derive(Clone)]
pub(super) struct DraftFile(Arc<Mutex<Written>>);

impl DraftFile {
    pub fn fresh() -> Self {
        Self(Arc::new(Mutex::new(Written { id: WorkId::fresh(), text: None })))
    }

    pub fn open(id: WorkId, folder: &Path) -> Result<(Self, Draft)> {
        let path =
            files_of(id, folder).into_iter().next().ok_or_else(|| bad_input!("That draft is no longer there."))?;
        let text = files::read_text(&path)?;
        let draft = Draft::read(&text).map_err(|error| error.in_file(&path))?;
        Ok((Self(Arc::new(Mutex::new(Written { id, text: Some(text) }))), draft))
    }

    fn written(&self) -> MutexGuard<'_, Written> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn id(&self) -> WorkId {
        self.written().id
    }

    /// Writes the draft, or with none removes it. If another window has changed the file, that window's draft stays as
    /// it is, and this one goes on in a new file.
    fn write(&self, draft: Option<&Draft>, folder: &Path) -> Result<()> {
        let text = draft.map(Draft::text);
        let (mut id, known) = {
            let written = self.written();
            (written.id, written.text.clone())
        };
        if text == known {
            return Ok(());
        }
        let mut old_files = files_of(id, folder);
        if old_files.first().is_some_and(|path| files::read_text(path).ok() != known) {
            old_files.clear();
            id = WorkId::fresh();
        }
        if let Some((draft, text)) = draft.zip(text.as_ref()) {
            let path = folder.join(FOLDER).join(file_name(&format!("{} {}", id.0, draft.name()), Format::Toml));
            // A name that differs only in its capitals is the same file on some systems, so the old name is kept then.
            let is_same = |old: &PathBuf| old.to_string_lossy().to_lowercase() == path.to_string_lossy().to_lowercase();
            let path = old_files.extract_if(.., |old| is_same(old)).next().unwrap_or_else(|| path.clone());
            create_folder(&folder.join(FOLDER))?;
            files::write_file(&path, |out| out.write_all(text.as_bytes()))?;
        }
        old_files.iter().for_each(|old| disk::discard(old));
        *self.written() = Written { id, text };
        Ok(())
    }
}

/// Hands a draft's writes to the autosave.
pub(super) struct Keeper {
    pub file: DraftFile,
    slot: WorkId,
}

impl Keeper {
    pub fn new(file: DraftFile) -> Self {
        Self { file, slot: WorkId::fresh() }
    }

    /// Keeps the draft, or with none removes it. `open_at` is its scene if it is the open one.
    pub fn keep(&self, draft: Option<Draft>, open_at: Option<usize>, autosave: &mut Autosave) {
        let file = self.file.clone();
        autosave.put(Slot::Work(self.slot), move |folder| {
            let _lock = disk::lock(&folder.join(LOCK_FILE));
            let was_open = last_open(folder).is_some_and(|(id, _)| id == file.id());
            file.write(draft.as_ref(), folder)?;
            match open_at.filter(|_| draft.is_some()) {
                Some(scene) => {
                    files::write_file(&folder.join(OPEN_FILE), |out| writeln!(out, "{} {scene}", file.id().0))?
                }
                None if was_open => disk::discard(&folder.join(OPEN_FILE)),
                None => {}
            }
            Ok(())
        });
    }
}
