//! The command line that shows what is on screen.

use std::path::Path;

use bevy::prelude::*;

use super::Transfers;
use crate::{
    app::features::{history::Origin, notices::Notify, playback::Timeline, view::View},
    platform::disk,
    spec::{RunSpec, ViewSpec, to_flags},
};

pub(super) fn plugin(app: &mut App) {
    app.add_message::<CopyText>().add_observer(copy);
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) struct CopyCommandLine;

/// Asks for this text to be put on the clipboard.
#[derive(Message)]
pub(crate) struct CopyText(pub String);

fn copy(
    _: On<CopyCommandLine>,
    timeline: Res<Timeline>,
    origin: Res<Origin>,
    transfers: Res<Transfers>,
    view: Res<View>,
    mut commands: Commands,
) {
    let opened = match &*origin {
        Origin::File(file) if file.shown == timeline.shown() => Some(file.path.as_path()),
        _ => None,
    };
    let file = transfers.saved_as(timeline.revision()).or(opened);
    let (parking, mut view) = (timeline.parking(), ViewSpec::describe(view.look(), timeline.parking()));
    let source = if let Some(recipe) = parking.recipe_for_first(timeline.shown()) {
        let stop_after = (!timeline.is_complete()).then_some(timeline.shown());
        to_flags(&RunSpec { stop_after, ..RunSpec::describe(recipe) }).join(" ")
    } else if let Some(path) = file {
        view.reset_view = true;
        quoted(path)
    } else {
        return commands.complain(
            "No seed alone gives these discs, since the run was changed on the way. \
         Save it first, and the command will open that file.",
        );
    };
    let line = format!("discpark {source} {}", to_flags(&view).join(" "));
    commands.say("The command line for what is on show is copied.");
    commands.write_message(CopyText(line));
}

fn quoted(path: &Path) -> String {
    let whole = disk::absolute(path);
    format!("'{}'", whole.display().to_string().replace('\'', r"'\''"))
}
