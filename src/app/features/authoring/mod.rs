//! Making a lesson on the screen: the open draft, and all that an author can do with it.
//!
//! An open lesson stands in front of the draft. That is all there is to a preview.

mod demonstrating;
mod editor;
mod picture;
mod pointing;
mod scenes;
mod shelf;

use std::path::Path;

use bevy::prelude::*;
pub(crate) use demonstrating::RecordCommand;
pub(crate) use editor::{Editor, EditorPage, Likeness};
pub(crate) use picture::TakePicture;
pub(crate) use pointing::{Aim, LabelShape, PictureClicked};
pub(crate) use scenes::AuthorCommand;
use shelf::DraftFile;

use super::{
    Settle,
    autosave::{Autosave, WorkId},
    layout::LayoutCommand,
    lessons::{LeaveLesson, Place, SetUp, Teaching},
    notices::Notify,
    playback::Surveying,
};
use crate::{
    error::{Result, bad_input},
    lessons::{Draft, Lesson, Scene},
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Authoring>()
        .add_observer(choose_draft)
        .add_observer(scenes::edit)
        .add_observer(picture::take_picture)
        .add_observer(pointing::point)
        .add_observer(demonstrating::record)
        .add_systems(Startup, resume)
        .add_systems(Settle, (demonstrating::give_up_if_interrupted, picture::follow_picture, keep).after(Surveying));
}

#[derive(Resource, Default)]
pub(crate) struct Authoring {
    pub editor: Option<Editor>,
    /// These drafts were open in this window earlier. They stay here too, since their files may not have been written.
    put_away: Vec<Editor>,
}

impl Authoring {
    /// Makes the lesson of the open draft. Its `text` is what a file or a link holds.
    pub fn lesson(&self) -> Result<Lesson> {
        self.editor.as_ref().ok_or_else(|| bad_input!("No draft is open."))?.draft.lesson()
    }

    /// Lists the drafts that are not open by their ids and titles, latest first.
    pub fn other_drafts(&self, folder: Option<&Path>) -> Vec<(WorkId, String)> {
        let own = |editor: &Editor| (editor.keeper.file.id(), editor.draft.name().to_owned());
        let mut drafts: Vec<_> = self.put_away.iter().rev().map(own).collect();
        let open = self.editor.as_ref().map(|editor| editor.keeper.file.id());
        for kept in folder.map(shelf::all).unwrap_or_default() {
            if Some(kept.id) != open && drafts.iter().all(|known| known.0 != kept.id) {
                drafts.push((kept.id, kept.label));
            }
        }
        drafts
    }

    fn close(&mut self, autosave: &mut Autosave) {
        if let Some(mut editor) = self.editor.take() {
            editor.put_away(autosave);
            self.put_away.extend((!editor.is_blank()).then_some(editor));
        }
    }

    fn reopen(&mut self, id: WorkId, folder: Option<&Path>) -> Result<Editor> {
        if let Some(own) = self.put_away.iter().position(|editor| editor.keeper.file.id() == id) {
            return Ok(self.put_away.remove(own));
        }
        let (file, draft) = DraftFile::open(id, folder.ok_or_else(|| bad_input!("No drafts are kept here."))?)?;
        Ok(Editor::new(draft, file))
    }
}

/// Chooses the draft that is open. The one that was open before is kept.
#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum DraftCommand {
    New,
    /// Starts from a copy of a built-in lesson, counted from 0.
    CopyBuiltIn(usize),
    CopyOpenLesson,
    Reopen(WorkId),
    /// Leaves the lesson that stands in front of the draft, such as its own preview.
    Return,
    Close,
    Delete,
}

/// Opens the draft that was open when the last window ended. The discs on show are the session's affair.
fn resume(mut authoring: ResMut<Authoring>, autosave: Res<Autosave>, mut commands: Commands) {
    let Some((id, scene)) = autosave.folder().and_then(shelf::last_open) else { return };
    authoring.editor = commands.report(authoring.reopen(id, autosave.folder()));
    if let Some(editor) = &mut authoring.editor {
        editor.turn_to(scene);
    }
}

/// Puts the picture of the scene in hand on show, and returns that scene.
fn show_scene(editor: &Editor, commands: &mut Commands) -> Option<Scene> {
    let scene = commands.report(editor.scene()?.scene())?;
    commands.trigger(SetUp(scene.clone()));
    commands.trigger(LayoutCommand::ForScene(scene.tab()));
    Some(scene)
}

fn bring_to_front(commands: &mut Commands) {
    commands.trigger(LeaveLesson);
    commands.trigger(LayoutCommand::Page(None));
    commands.trigger(LayoutCommand::ControlsOverLesson(false));
}

fn choose_draft(
    command: On<DraftCommand>,
    mut authoring: ResMut<Authoring>,
    mut autosave: ResMut<Autosave>,
    teaching: Res<Teaching>,
    mut commands: Commands,
) {
    let copy = |lesson| Draft::of(lesson).map(|draft| Editor::new(draft, DraftFile::fresh()));
    let place = teaching.place.as_ref();
    let opened = match *command {
        DraftCommand::New => Some(Ok(Editor::new(Draft::default(), DraftFile::fresh()))),
        DraftCommand::CopyBuiltIn(index) => Lesson::built_in().get(index).map(copy),
        DraftCommand::CopyOpenLesson => place.map(|place| copy(&place.lesson)),
        DraftCommand::Reopen(id) => Some(authoring.reopen(id, autosave.folder())),
        DraftCommand::Return => authoring.editor.take().map(Ok),
        DraftCommand::Close => {
            if authoring.editor.as_ref().is_some_and(|editor| !editor.is_blank()) {
                commands.say("The draft is kept, under Lessons > Your drafts.");
            }
            return authoring.close(&mut autosave);
        }
        DraftCommand::Delete => {
            let Some(editor) = authoring.editor.take() else { return };
            return editor.keeper.keep(None, None, &mut autosave);
        }
    };
    let Some(mut editor) = opened.and_then(|opened| commands.report(opened)) else { return };
    let is_of_open_lesson = |place: &&Place| match *command {
        DraftCommand::Return => place.lesson.is_draft,
        other => other == DraftCommand::CopyOpenLesson,
    };
    if let Some(place) = place.filter(is_of_open_lesson) {
        editor.turn_to(place.index);
    }
    authoring.close(&mut autosave);
    bring_to_front(&mut commands);
    show_scene(authoring.editor.insert(editor), &mut commands);
}

fn keep(mut authoring: ResMut<Authoring>, mut autosave: ResMut<Autosave>) {
    if let Some(editor) = &mut authoring.editor {
        editor.keep(&mut autosave);
    }
}
