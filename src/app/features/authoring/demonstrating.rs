//! Starting and ending the recording of a scene's try.

use bevy::prelude::*;

use super::{Authoring, show_scene};
use crate::{
    app::features::{
        demonstrations::Demonstrations,
        editing::{EditCommand, Tool},
        history::Origin,
        lessons::{SetGoing, Teaching},
        notices::Notify,
        on_show::OnShowNow,
        recording::{Recorder, Recording},
    },
    lessons::Change,
};

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum RecordCommand {
    Start,
    /// Makes what was done the scene's try.
    Stop,
    Cancel,
}

pub(super) fn record(
    command: On<RecordCommand>,
    mut authoring: ResMut<Authoring>,
    mut recorder: ResMut<Recorder>,
    (now, demonstrations, tool): (OnShowNow, Res<Demonstrations>, Res<Tool>),
    mut commands: Commands,
) {
    let Some(editor) = &mut authoring.editor else { return };
    match (*command, recorder.0.take()) {
        (RecordCommand::Start, _) => {
            let Some(scene) = show_scene(editor, &mut commands) else { return };
            editor.aim = None;
            recorder.0 = Some(Recording::new(scene.play));
            // Setting the scene up chooses Inspect, so the author's tool is chosen again.
            commands.trigger(EditCommand::Tool(*tool));
            commands.trigger(SetGoing(scene));
        }
        (RecordCommand::Stop, Some(recording)) => {
            let start = editor.staged().map(|staged| (&staged.parking, &staged.look));
            let recorded = start.and_then(|start| recording.finish(start, &now, &demonstrations));
            show_scene(editor, &mut commands);
            match recorded {
                Some(recorded) => _ = commands.report(editor.change(Change::Record(recorded))),
                None => commands.say("Nothing was done, so the try stays as it was."),
            }
        }
        (RecordCommand::Cancel, Some(_)) => _ = show_scene(editor, &mut commands),
        (_, None) => {}
    }
}

/// Gives the recording up if something has been opened without a command, as a file that is dropped on the window is.
pub(super) fn give_up_if_interrupted(
    mut recorder: ResMut<Recorder>,
    teaching: Res<Teaching>,
    origin: Res<Origin>,
    mut commands: Commands,
) {
    if (teaching.place.is_some() || matches!(*origin, Origin::File(..))) && recorder.0.take().is_some() {
        commands.complain("The recording is given up, since something else was opened.");
    }
}
