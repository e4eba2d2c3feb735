//! Where the user is, kept in the settings file so that the next launch can go on from there.
//!
//! The session there is that of the window that changed last. It is replaced in one write, and its discs come from one of
//! four places: a seed, a piece of kept work, the large file that they were opened from, or a file in `last/`. A file in
//! `last/` is named after the window and the discs, is written before the session that names it, and never changes. So
//! neither another window nor a crash can put one session's count and view with another's discs.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    MAX_WINDOW_DISCS, Settle,
    autosave::{Autosave, Slot, WorkId, create_folder},
    file_names::file_name,
    history::Origin,
    kept_work::{self, KeptWork},
    layout::{Layout, PanelSide},
    lessons::Teaching,
    playback::{Player, Surveying, Timeline},
    settings::SettingsFile,
    source::{FileReference, SourceFile},
    view::View,
};
use crate::{
    Parking,
    error::Result,
    figure::Look,
    files::{self, Format, Opened},
    lessons::Tab,
    parking::Recipe,
    platform::disk,
    spec::{RunSpec, ViewSpec},
};

/// The folder for discs that no seed gives and that are not kept work, and the most windows whose discs stay in it.
const FOLDER: &str = "last";
const MAX_LEFT_PARKINGS: usize = 10;
/// Version 2 of the settings had this one file in place of that folder.
const VERSION_2_FILE: &str = "last.json";

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(SessionWriter { window: WorkId::fresh(), discs: None, written: None });
    app.add_systems(Settle, note.after(Surveying));
}

/// The keys of the settings file that say what a window had on show. They are always written together.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SavedSession {
    /// Whether the discs are the kept work `last_work`.
    resume: bool,
    last_work: WorkId,
    /// The name of the discs' file in [`FOLDER`], which is empty if they need none there. If the session refers to a file
    /// of the user's, none of this name is written.
    last_parking: String,
    pub session: Option<Session>,
}

impl SavedSession {
    pub fn load(folder: &Path) -> Self {
        SettingsFile::read(folder)
    }

    /// The piece of kept work that was on show, if one was.
    pub fn work(&self) -> Option<WorkId> {
        self.resume.then_some(self.last_work)
    }

    /// The file that holds the discs, if neither a seed nor kept work gives them.
    pub fn parking_file(&self, folder: &Path) -> PathBuf {
        match self.last_parking.as_str() {
            "" => folder.join(VERSION_2_FILE),
            name => folder.join(FOLDER).join(name),
        }
    }

    /// Writes the discs if no file has them, then the session, and only then removes files that are out of date.
    fn write(
        mut self,
        folder: &Path,
        window: WorkId,
        parking: Option<&Parking>,
        source: Option<&SourceFile>,
    ) -> Result<()> {
        // If the work could not be written, the earlier session is still the latest whole one.
        if self.work().is_some_and(|id| KeptWork::find(folder, id).is_none()) {
            return Ok(());
        }
        let reference = source.zip(parking).and_then(|(source, parking)| source.reference(parking, folder));
        let mut settings = SettingsFile::lock(folder);
        let path = self.parking_file(folder);
        if let Some(session) = self.session.as_mut().filter(|_| reference.is_some()) {
            session.file = reference;
        } else if let Some(parking) = parking.filter(|_| !disk::exists(&path)) {
            create_folder(&folder.join(FOLDER))?;
            files::write_file(&path, |out| files::write_json(parking, None, &Default::default(), out))?;
        }
        settings.write(&self)?;
        let (own, others): (Vec<_>, Vec<_>) =
            left_parkings(folder).into_iter().filter(|left| left.path != path).partition(|left| left.id == window);
        for old in own.iter().chain(others.iter().skip(MAX_LEFT_PARKINGS - 1)) {
            disk::discard(&old.path);
        }
        Ok(())
    }
}

/// The discs that each of the latest windows last had on show, where no seed gives them. The latest come first.
pub(crate) fn left_parkings(folder: &Path) -> Vec<KeptWork> {
    KeptWork::latest_first(disk::paths_in(&folder.join(FOLDER)))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Session {
    pub shown: usize,
    pub playing: bool,
    /// The tab that was on show, if its panel was open.
    pub tab: Option<Tab>,
    /// The name or path of the open lesson, and its scene.
    pub lesson: Option<(String, usize)>,
    run: Option<RunSpec>,
    /// A page cannot refer to a file, so it is spared the code that reads and writes this.
    #[cfg_attr(target_arch = "wasm32", serde(skip))]
    file: Option<FileReference>,
    #[serde(default)]
    view: ViewSpec,
    /// Version 2 of the settings has this in place of `view`.
    #[serde(skip_serializing)]
    look: Option<Look>,
}

impl Session {
    /// Brings back the discs and the view, and the user's file if the session refers to one. A run from a seed comes
    /// back empty, to be made again, and any other discs are read from `copy`.
    pub fn reopen(&self, copy: &Path) -> Result<(Opened, Option<SourceFile>)> {
        let (Opened { parking, .. }, source) = match (&self.run, &self.file) {
            (Some(run), _) => (run.set_up(None, MAX_WINDOW_DISCS)?, None),
            (_, Some(file)) => file.open(MAX_WINDOW_DISCS).map(|(opened, source)| (opened, Some(source)))?,
            _ => (files::open(copy, &Default::default())?, None),
        };
        let look = self.view.apply(&self.look.clone().unwrap_or_default(), &parking, parking.len())?;
        Ok((Opened { parking, look: Some(look), shown: self.shown, notes: Vec::new() }, source))
    }
}

/// What this window has handed over to be written.
#[derive(Resource)]
pub(crate) struct SessionWriter {
    window: WorkId,
    /// The lineage and number of the discs last at rest, and the name that their file has if they need one.
    discs: Option<((u64, usize), String)>,
    /// The session that was last handed over, and the recipe by which its discs go on.
    written: Option<(SavedSession, Recipe)>,
}

impl SessionWriter {
    /// Goes on using the file that the discs on show were restored from, so that each launch does not copy it.
    pub fn take_over(&mut self, saved: &SavedSession, timeline: &Timeline) {
        self.discs = (!saved.last_parking.is_empty()).then(|| (stamp(timeline), saved.last_parking.clone()));
    }

    /// The name for a file of the discs on show. Discs that are still being added to have none yet.
    fn file_name(&mut self, timeline: &Timeline, player: &Player) -> Option<String> {
        let now @ (lineage, _) = stamp(timeline);
        self.discs.take_if(|(named, _)| *named != now);
        if self.discs.is_none() && !player.is_busy() {
            let label = kept_work::label_of(timeline.parking());
            self.discs = Some((now, file_name(&format!("{}-{lineage} {label}", self.window.0), Format::Json)));
        }
        self.discs.as_ref().map(|(_, name)| name.clone())
    }
}

/// Tells the window's present discs from all others that it has had, however many of them are shown.
fn stamp(timeline: &Timeline) -> (u64, usize) {
    (timeline.revision().lineage, timeline.parking().len())
}

fn note(
    (timeline, player, origin): (Res<Timeline>, Res<Player>, Res<Origin>),
    (view, layout, teaching): (Res<View>, Res<Layout>, Res<Teaching>),
    mut autosave: ResMut<Autosave>,
    mut writer: ResMut<SessionWriter>,
) {
    let Some(folder) = autosave.folder() else { return };
    if player.is_catching_up() {
        // The session that is being restored must outlast an end that comes before its discs are back.
        return;
    }
    let work = kept_work::id_of(&origin, folder);
    let parking = timeline.parking();
    let run = parking.is_plain_run().then(|| RunSpec::describe(parking.recipe()));
    let name = writer.file_name(&timeline, &player);
    if run.is_none() && name.is_none() {
        // The discs are written when the run next rests, and the session with them.
        return;
    }
    let name = name.filter(|_| run.is_none() && work.is_none());
    let view = ViewSpec::describe(view.look(), parking);
    let parking = name.is_some().then(|| Arc::clone(parking));
    let session = Some(Session {
        // A run that plays is noted without its count, so that the session does not change in every frame.
        shown: if player.is_busy() { 0 } else { timeline.shown() },
        playing: player.is_busy(),
        tab: layout.shows(PanelSide::Right).then_some(layout.tab),
        lesson: teaching.place.as_ref().map(|place| (place.lesson.source.clone(), place.index)),
        run,
        file: None,
        view,
        look: None,
    });
    let (resume, last_work) = (work.is_some(), work.unwrap_or_default());
    let saved = SavedSession { resume, last_work, last_parking: name.unwrap_or_default(), session };
    let now = (saved, timeline.parking().recipe());
    if writer.written.as_ref() != Some(&now) {
        let (window, saved) = (writer.window, writer.written.insert(now).0.clone());
        let source = if let Origin::File(source) = &*origin { Some(Arc::clone(source)) } else { None };
        autosave.put(Slot::Session, move |folder| {
            saved.clone().write(folder, window, parking.as_deref(), source.as_deref())
        });
    }
}
