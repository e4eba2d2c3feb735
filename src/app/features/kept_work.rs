//! Keeps every hand-made arrangement and every experiment in a file of its own, without being asked.
//!
//! A file's name is its [`WorkId`] and what it holds, as in `1797747600000000 square, 5 discs.json`. Only the piece that is
//! being worked on is ever written again, and none is removed.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::prelude::*;

use super::{
    Settle,
    autosave::{Autosave, Slot, WorkId, create_folder},
    experiments::Experiments,
    file_names::file_name,
    history::Origin,
    playback::{Player, Revision, Surveying, Timeline},
    view::View,
};
use crate::{
    Parking,
    error::Result,
    figure::Look,
    files::{self, Format, sweep::SweepFile},
    platform::{
        SystemTime,
        disk::{self, paths_in},
    },
    text::counted,
};

const FOLDER: &str = "kept";
/// The one file that version 1 of the settings kept work in. It stands for the default [`WorkId`].
const VERSION_1_FILE: &str = "hand-made.json";

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Settle, (keep_arrangement, keep_experiment).after(Surveying));
}

/// A file that the window wrote without being asked.
pub(crate) struct KeptWork {
    pub id: WorkId,
    pub label: String,
    pub path: PathBuf,
    pub changed: SystemTime,
}

impl KeptWork {
    fn at(path: PathBuf) -> Option<Self> {
        let (id, label) = name_of(&path)?;
        let changed = disk::modified(&path)?;
        Some(Self { id, label, path, changed })
    }

    /// All that is kept in a configuration folder, latest first.
    pub fn all(folder: &Path) -> Vec<Self> {
        Self::latest_first(paths_in(&folder.join(FOLDER)).chain([folder.join(VERSION_1_FILE)]))
    }

    pub fn find(folder: &Path, id: WorkId) -> Option<Self> {
        Self::all(folder).into_iter().find(|work| work.id == id)
    }

    /// Lists those of the paths that are named as kept work is.
    pub(super) fn latest_first(paths: impl Iterator<Item = PathBuf>) -> Vec<Self> {
        let mut all: Vec<_> = paths.filter_map(Self::at).collect();
        all.sort_by_key(|work| std::cmp::Reverse((work.changed, work.id)));
        all
    }
}

/// The piece of work that discs of this origin are, if they are kept in the configuration folder.
pub(super) fn id_of(origin: &Origin, folder: &Path) -> Option<WorkId> {
    let is_kept = |path: &Path| path.starts_with(folder.join(FOLDER)) || path == folder.join(VERSION_1_FILE);
    match origin {
        Origin::Hand(id) => Some(*id),
        Origin::File(file) if is_kept(&file.path) => name_of(&file.path).map(|name| name.0),
        _ => None,
    }
}

pub(super) fn label_of(parking: &Parking) -> String {
    format!("{}, {}", parking.space(), counted(parking.len(), "disc"))
}

/// Reads the id and the label in a file's name. The id may have a dash and a serial number after it.
fn name_of(path: &Path) -> Option<(WorkId, String)> {
    if path.ends_with(VERSION_1_FILE) {
        return Some((WorkId::default(), "hand-made arrangement".into()));
    }
    let (id, label) = path.file_stem()?.to_str()?.split_once(' ')?;
    Some((WorkId(id.split('-').next()?.parse().ok()?), label.into()))
}

/// Writes a piece of work, and then removes its file of an earlier name.
fn keep(
    folder: &Path,
    id: WorkId,
    label: &str,
    format: Format,
    write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>,
) -> Result<()> {
    create_folder(&folder.join(FOLDER))?;
    let path = folder.join(FOLDER).join(file_name(&format!("{} {label}", id.0), format));
    files::write_file(&path, write)?;
    for old in
        paths_in(&folder.join(FOLDER)).filter(|old| *old != path && name_of(old).is_some_and(|name| name.0 == id))
    {
        disk::discard(&old);
    }
    Ok(())
}

fn keep_arrangement(
    origin: Res<Origin>,
    timeline: Res<Timeline>,
    player: Res<Player>,
    view: Res<View>,
    mut autosave: ResMut<Autosave>,
    mut kept: Local<Option<(Revision, Look)>>,
) {
    let Origin::Hand(id) = *origin else { return };
    let now = Some((timeline.revision(), view.look().clone()));
    // Edits are made while paused. What the process adds to them is kept when it next rests.
    if player.is_busy() || *kept == now {
        return;
    }
    *kept = now;
    let (parking, look, shown) = (Arc::clone(timeline.parking()), view.look().clone(), timeline.shown());
    autosave.put(Slot::Work(id), move |folder| {
        keep(folder, id, &label_of(&parking), Format::Json, |out| {
            files::write_json(&parking, Some((&look, shown)), &Default::default(), out)
        })
    });
}

fn keep_experiment(
    experiments: Res<Experiments>,
    mut autosave: ResMut<Autosave>,
    mut kept: Local<Option<Arc<SweepFile>>>,
) {
    let own = experiments.own();
    let is_kept = kept.as_ref().is_some_and(|kept| Arc::ptr_eq(kept, &own.results));
    let (Some(id), Some(first), false) = (own.work, own.results.tallies.first(), is_kept) else { return };
    let one_space = own.results.tallies.iter().all(|tally| tally.space == first.space);
    let place = if one_space { first.space.to_string() } else { "several spaces".into() };
    let label = format!("experiment on {place}, {}", counted(own.parkings() as usize, "parking"));
    let results = Arc::clone(kept.insert(Arc::clone(&own.results)));
    autosave.put(Slot::Work(id), move |folder| keep(folder, id, &label, Format::Csv, |out| results.write(out)));
}
