//! The command line that shows what is on screen.

use std::path::Path;

use bevy::prelude::*;
use clap::ValueEnum;

use super::Transfers;
use crate::{
    app::features::{history::Origin, notices::Notify, playback::Timeline, view::View},
    parking::Recipe,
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
        Origin::File(path, shown) if *shown == timeline.shown() => Some(path.as_path()),
        _ => None,
    };
    let file = transfers.saved_as(timeline.revision()).or(opened);
    let Some(source) = flags_of_plain_run(&timeline).or(file.map(quoted)) else {
        return commands.complain(
            "No seed alone gives these discs, since the run was changed on the way. \
             Save it first, and the command will open that file.",
        );
    };
    let look = view.look();
    let panes = look.panes.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
    let probe = look.probe.map_or(String::new(), |_| format!(" --probe {}", timeline.probe()));
    let line = format!("discpark {source}{probe} --projection {} --view {panes}", look.projection);
    commands.say(format!("Copied: {line}"));
    commands.write_message(CopyText(line));
}

fn flags_of_plain_run(timeline: &Timeline) -> Option<String> {
    let run = timeline.parking();
    let stop = if timeline.is_complete() { String::new() } else { format!(" --stop-after {}", timeline.shown()) };
    let Recipe { space, radius, mixture, seed, switch } = run.recipe();
    let mix =
        if mixture.is_plain() { String::new() } else { format!(" --mix {mixture}").replace("in-turn", "--in-turn") };
    run.is_plain_run()
        .then(|| format!("--space {space} --radius {radius}{mix} --seed {seed} --n-coarse {switch}{stop}"))
}

fn quoted(path: &Path) -> String {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    format!("'{}'", whole.display().to_string().replace('\'', r"'\''"))
}
