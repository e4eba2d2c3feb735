//! Changing the open draft's scenes, and moving among them.

use bevy::prelude::*;

use super::{Aim, Authoring, Editor, EditorPage, Likeness, show_scene};
use crate::{
    app::features::{
        editing::{EditCommand, Tool},
        layout::LayoutCommand,
        lessons::{OpenLesson, Perform, SetGoing},
        notices::Notify,
    },
    error::Result,
    lessons::Change,
};

/// Changes the open draft, or the place in it. Scenes are counted from 0.
#[derive(Event, Clone, Debug, PartialEq)]
pub(crate) enum AuthorCommand {
    Page(EditorPage),
    /// Takes a scene in hand, and puts its picture on show.
    Show(usize),
    Change(Box<Change>),
    Move {
        from: usize,
        to: usize,
    },
    Duplicate(usize),
    Remove(usize),
    Undo,
    Redo,
    /// Says what the next click on the picture is for.
    Aim(Option<Aim>),
    Preview,
    /// Performs the recorded try.
    Replay,
}

impl From<Change> for AuthorCommand {
    fn from(change: Change) -> Self {
        Self::Change(change.into())
    }
}

/// Words what a change takes away, if it is more than the author would type again at once.
fn loss_by(change: &Change) -> Option<&'static str> {
    match change {
        Change::RemoveQuestion => Some("The question is removed."),
        Change::RemoveTry => Some("The try is removed."),
        Change::RemoveLabel(_) => Some("The label is removed."),
        Change::RemoveCondition { .. } => Some("The condition is removed."),
        _ => None,
    }
}

impl Editor {
    pub(super) fn change(&mut self, change: Change) -> Result<()> {
        let (index, loss) = (self.index, loss_by(&change));
        let typed = if let Change::Type { field, .. } = change { Some(field) } else { None };
        self.edit(typed, |draft| {
            draft.change(index, change);
            Ok(())
        })?;
        self.loss = loss.map(String::from);
        Ok(())
    }

    fn obey(&mut self, command: AuthorCommand, commands: &mut Commands) -> Result<()> {
        let (count, before) = (self.draft.scenes.len(), self.scene().cloned());
        match command {
            AuthorCommand::Page(page) => {
                self.page = page;
                self.turn_to(self.index);
                commands.trigger(LayoutCommand::ControlsOverLesson(false));
            }
            AuthorCommand::Show(index) => {
                let leaves_discs = index != self.index && self.likeness == Likeness::OtherDiscs;
                self.turn_to(index);
                show_scene(self, commands);
                if leaves_discs {
                    commands.say("The discs that were on show are in no scene. Undo brings them back.");
                }
                return Ok(());
            }
            AuthorCommand::Change(change) => return self.change(*change),
            AuthorCommand::Move { from, to } if from.max(to) < count => {
                self.edit(None, |draft| {
                    let scene = draft.scenes.remove(from);
                    draft.insert(to, scene)
                })?;
                self.turn_to(to);
            }
            AuthorCommand::Duplicate(index) if index < count => {
                self.edit(None, |draft| draft.insert(index + 1, draft.scenes[index].clone()))?;
                self.turn_to(index + 1);
            }
            AuthorCommand::Remove(index) if index < count => {
                self.edit(None, |draft| {
                    draft.scenes.remove(index);
                    Ok(())
                })?;
                self.turn_to(self.index - usize::from(self.index > index));
                self.loss = Some(format!("Scene {} is removed.", index + 1));
            }
            AuthorCommand::Move { .. } | AuthorCommand::Duplicate(_) | AuthorCommand::Remove(_) => {}
            AuthorCommand::Undo => self.undo(),
            AuthorCommand::Redo => self.redo(),
            AuthorCommand::Aim(aim) => self.take_aim(aim, commands),
            AuthorCommand::Preview => {
                let scene = if self.page == EditorPage::Scene { self.index } else { 0 };
                commands.trigger(OpenLesson { scene, ..OpenLesson::at_start(self.draft.lesson()?) });
            }
            AuthorCommand::Replay => {
                if let Some(scene) = show_scene(self, commands) {
                    commands.trigger(SetGoing(scene.clone()));
                    commands.trigger(Perform(scene.show_me));
                }
            }
        }
        // The picture follows when another scene, or another picture for this one, has come into hand.
        if self.scene().is_some_and(|scene| before.is_none_or(|before| !before.shares_picture_with(scene))) {
            show_scene(self, commands);
        }
        Ok(())
    }

    fn take_aim(&mut self, aim: Option<Aim>, commands: &mut Commands) {
        if aim.is_some() {
            if self.likeness == Likeness::OtherDiscs {
                show_scene(self, commands);
                commands.say("These are the scene's own discs again. Undo brings back the others.");
            }
            commands.trigger(EditCommand::Tool(Tool::Point));
        }
        self.aim = aim;
    }
}

pub(super) fn edit(command: On<AuthorCommand>, mut authoring: ResMut<Authoring>, mut commands: Commands) {
    if let Some(editor) = &mut authoring.editor {
        let outcome = editor.obey(command.clone(), &mut commands);
        commands.report(outcome);
    }
}
