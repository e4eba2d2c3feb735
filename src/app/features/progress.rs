//! How far the student has got in each lesson, kept from one launch to the next.
//!
//! A scene is known by its words and its lesson's title. So it keeps its marks wherever the lesson comes from, and when
//! other scenes are added or moved. All windows share one file, and each makes only its own changes to it, under a lock.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, Read},
    path::{Path, PathBuf},
};

use bevy::{prelude::*, window::WindowFocused};
use serde::{Deserialize, Serialize};

use super::{
    Settle,
    autosave::{Autosave, Slot, WorkId, create_folder},
    lessons::{OpenLesson, Teaching},
    notices::Notify,
    tries::Judging,
};
use crate::{
    error::{Error, Result},
    files,
    lessons::{Lesson, fingerprint},
    platform::disk,
};

const FILE: &str = "progress.toml";
const LOCK_FILE: &str = "progress.lock";
/// A file that cannot be understood is copied here before it is replaced.
const DAMAGED_FILE: &str = "progress-damaged.toml";
/// A copy of each of the latest lessons that are not built in is in this folder, so that the menu can open it again.
const FOLDER: &str = "lessons";
const MAX_OTHER_LESSONS: usize = 20;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Progress>().add_message::<WindowFocused>().add_observer(note_lesson).add_observer(obey);
    app.add_systems(Startup, |mut progress: ResMut<Progress>, autosave: Res<Autosave>| progress.catch_up(&autosave));
    app.add_systems(Update, catch_up_on_focus).add_systems(Settle, note_scene.after(Judging));
}

/// What a student has done with a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mark {
    Seen,
    Answered,
    /// The question that was answered has a right choice.
    Judged,
    /// The first answer was the right one.
    Right,
    /// The student's own try has worked.
    Tried,
    /// Nothing is left to do in the scene.
    Done,
}

/// A lesson that is not built in, as it was when it was last opened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OtherLesson {
    pub title: String,
    pub scenes: Vec<String>,
}

impl OtherLesson {
    fn of(lesson: &Lesson) -> Self {
        Self { title: lesson.title.clone(), scenes: lesson.scene_names() }
    }

    /// Names the file that holds the copy.
    pub fn key(&self) -> String {
        fingerprint([&self.title].into_iter().chain(&self.scenes).map(String::as_str))
    }

    /// Editions share their title and most of their scenes. A title alone does not tell lessons apart, since many
    /// keep the default one.
    fn is_edition_of(&self, other: &Self) -> bool {
        let shared = self.scenes.iter().filter(|scene| other.scenes.contains(scene)).count();
        self.title == other.title && 2 * shared > self.scenes.len().max(other.scenes.len())
    }
}

/// The content of the file.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Record {
    scenes: BTreeMap<String, BTreeSet<Mark>>,
    /// The latest lesson is first.
    lessons: Vec<OtherLesson>,
}

impl Record {
    /// Reads the record, which is empty if there is no file. The inner error holds the bytes of a damaged file.
    fn read(folder: &Path) -> Result<Result<Self, Vec<u8>>> {
        let (path, mut bytes) = (folder.join(FILE), Vec::new());
        if disk::exists(&path) {
            let outcome = disk::open(&path).and_then(|(mut file, _)| file.read_to_end(&mut bytes));
            outcome.map_err(|error| Error::System(format!("cannot read {}: {error}", path.display())))?;
        }
        Ok(toml::from_slice(&bytes).map_err(|_| bytes))
    }

    /// Makes a change to the record in the file, as that is at the moment.
    fn change_file(folder: &Path, change: impl FnOnce(&mut Self)) -> Result<()> {
        let (_lock, path) = (disk::lock(&folder.join(LOCK_FILE)), folder.join(FILE));
        let set_aside = |bytes: Vec<u8>| files::write_file(&folder.join(DAMAGED_FILE), |out| out.write_all(&bytes));
        let mut record = Self::read(folder)?.or_else(|bytes| set_aside(bytes).map(|()| Self::default()))?;
        let listed = record.lessons.clone();
        change(&mut record);
        record.lessons.truncate(MAX_OTHER_LESSONS);
        for old in listed.iter().filter(|old| !record.lessons.contains(old)) {
            disk::discard(&copy_of(&old.key(), folder));
        }
        let text =
            toml::to_string(&record).map_err(|error| Error::writing(path.display(), &io::Error::other(error)))?;
        files::write_file(&path, |out| out.write_all(text.as_bytes()))
    }

    fn mark(&mut self, scene: &str, marks: &BTreeSet<Mark>) {
        self.scenes.entry(scene.into()).or_default().extend(marks);
    }

    fn list_first(&mut self, lesson: &OtherLesson) {
        self.lessons.retain(|known| !known.is_edition_of(lesson));
        self.lessons.insert(0, lesson.clone());
    }
}

/// Gives the path at which a lesson's copy is kept once the lesson has been opened.
pub(super) fn path_of_copy(lesson: &Lesson, folder: &Path) -> PathBuf {
    copy_of(&OtherLesson::of(lesson).key(), folder)
}

fn copy_of(key: &str, folder: &Path) -> PathBuf {
    folder.join(FOLDER).join(format!("{key}.toml"))
}

#[derive(Resource, Default)]
pub(crate) struct Progress {
    record: Record,
    /// These name the scenes of the open lesson.
    open_scenes: Vec<String>,
    /// The marks of a draft last only as long as its preview.
    preview: Option<Record>,
    /// Whether the file may still hold marks that the user has asked to be forgotten.
    is_forgetting: bool,
}

impl Progress {
    /// Says whether a scene of the open lesson has a mark.
    pub fn has(&self, scene: usize, mark: Mark) -> bool {
        let record = self.preview.as_ref().unwrap_or(&self.record);
        self.open_scenes
            .get(scene)
            .and_then(|scene| record.scenes.get(scene))
            .is_some_and(|marks| marks.contains(&mark))
    }

    /// Counts those of the named scenes that have a mark.
    pub fn count(&self, scenes: &[String], mark: Mark) -> usize {
        scenes.iter().filter_map(|scene| self.record.scenes.get(scene)).filter(|marks| marks.contains(&mark)).count()
    }

    pub fn other_lessons(&self) -> &[OtherLesson] {
        &self.record.lessons[..self.record.lessons.len().min(MAX_OTHER_LESSONS)]
    }

    pub fn is_empty(&self) -> bool {
        self.record.scenes.is_empty()
    }

    /// Takes in what earlier launches and other windows have written.
    fn catch_up(&mut self, autosave: &Autosave) {
        self.is_forgetting &= autosave.is_busy();
        let Some(Ok(Ok(stored))) = autosave.folder().filter(|_| !self.is_forgetting).map(Record::read) else { return };
        stored.scenes.iter().for_each(|(scene, marks)| self.record.mark(scene, marks));
        if !autosave.is_busy() {
            // The file has all of this window's changes, and another window may have removed a lesson's copy.
            self.record.lessons.clear();
        }
        for lesson in stored.lessons {
            if !self.record.lessons.iter().any(|known| known.is_edition_of(&lesson)) {
                self.record.lessons.push(lesson);
            }
        }
    }

    /// Makes the same change twice: to this window's record now, and later to the one that the file then holds.
    fn change(&mut self, autosave: &mut Autosave, change: impl Fn(&mut Record) + Send + Sync + 'static) {
        change(&mut self.record);
        // Each change has a slot of its own, and so they are all made, in order.
        autosave.put(Slot::Work(WorkId::fresh()), move |folder| Record::change_file(folder, &change));
    }
}

#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum ProgressCommand {
    /// Opens the copy of the lesson that has this [`OtherLesson::key`].
    Reopen(String),
    /// Takes the marks off every scene.
    Forget,
}

fn obey(
    command: On<ProgressCommand>,
    mut progress: ResMut<Progress>,
    mut autosave: ResMut<Autosave>,
    mut commands: Commands,
) {
    match &*command {
        ProgressCommand::Reopen(key) => {
            let lesson = autosave.folder().map(|folder| Lesson::open(&copy_of(key, folder).to_string_lossy()));
            if let Some(Some(lesson)) = commands.report(lesson.transpose()) {
                commands.trigger(OpenLesson::at_start(lesson));
            }
        }
        ProgressCommand::Forget => {
            progress.change(&mut autosave, |record| record.scenes.clear());
            progress.is_forgetting = true;
            commands.say("Your progress is forgotten.");
        }
    }
}

fn catch_up_on_focus(
    mut changes: MessageReader<WindowFocused>,
    mut progress: ResMut<Progress>,
    autosave: Res<Autosave>,
) {
    if changes.read().filter(|change| change.focused).count() > 0 {
        progress.catch_up(&autosave);
    }
}

fn note_lesson(open: On<OpenLesson>, mut progress: ResMut<Progress>, mut autosave: ResMut<Autosave>) {
    let lesson = &open.lesson;
    progress.catch_up(&autosave);
    progress.open_scenes = lesson.scene_names();
    progress.preview = lesson.is_draft.then(Record::default);
    if lesson.is_draft || lesson.is_built_in() || autosave.folder().is_none() {
        return;
    }
    let listed = OtherLesson::of(lesson);
    let (key, text) = (listed.key(), lesson.text.clone());
    autosave.put(Slot::Work(WorkId::fresh()), move |folder| {
        create_folder(&folder.join(FOLDER))?;
        files::write_file(&copy_of(&key, folder), |out| out.write_all(text.as_bytes()))
    });
    progress.change(&mut autosave, move |record| record.list_first(&listed));
}

fn note_scene(teaching: Res<Teaching>, mut progress: ResMut<Progress>, mut autosave: ResMut<Autosave>) {
    let Some((place, scene)) = teaching.place.as_ref().and_then(|place| Some((place, place.scene()?))) else { return };
    let has = |mark| progress.has(place.index, mark);
    let is_answered = has(Mark::Answered) || place.is_revealed();
    let is_tried = has(Mark::Tried) || place.has_worked;
    let earned = [
        (Mark::Seen, true),
        (Mark::Answered, is_answered),
        (Mark::Judged, is_answered && scene.right().is_some()),
        (Mark::Right, !has(Mark::Answered) && place.is_guess_right() == Some(true)),
        (Mark::Tried, is_tried),
        (Mark::Done, (scene.ask.is_none() || is_answered) && (scene.done.is_empty() || is_tried)),
    ];
    let new: BTreeSet<_> = earned.into_iter().filter(|&(mark, is_due)| is_due && !has(mark)).map(|new| new.0).collect();
    let Some(name) = progress.open_scenes.get(place.index).filter(|_| !new.is_empty()).cloned() else { return };
    match &mut progress.preview {
        Some(preview) => preview.mark(&name, &new),
        None => progress.change(&mut autosave, move |record| record.mark(&name, &new)),
    }
}
