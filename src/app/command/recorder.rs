//! Turns the window's commands into a lesson's while a try is recorded. It is the reverse of `script`.

use bevy::prelude::*;

use super::{
    Command,
    deeds::{Before, deed_of},
};
use crate::{
    app::features::{
        authoring::{AuthorCommand, RecordCommand},
        demonstrations::{DemonstrateCommand, Demonstrations},
        editing::EditCommand,
        experiments::ExperimentCommand,
        files::{FileCommand, LinkCommand, Purpose},
        finder::FindCommand,
        lessons::LessonCommand,
        on_show::OnShowNow,
        playback::{PlayCommand, Speed},
        recording::{Recorder, Recording, Running},
        selection::SelectCommand,
        setup::{StartCommand, SteerCommand},
        shaping::ShapeCommand,
    },
    lessons::{Deed, point_in_words},
    text::{exact, significant},
};

pub(super) const REFUSAL: &str = "That cannot be part of a try. Stop the recording first.";

pub(super) fn plugin(app: &mut App) {
    app.add_observer(prepare).add_observer(write_down);
}

/// Tells that a command of the user's is about to be carried out.
#[derive(Event)]
pub(super) struct Coming(pub Command, pub Before);

/// Tells that it has been carried out.
#[derive(Event)]
pub(super) struct CarriedOut(pub Command, pub Before);

/// Says whether a command would lead where no command of a lesson can follow, or away from the scene.
pub(super) fn is_refused(command: &Command) -> bool {
    match command {
        Command::Lesson(command) => !matches!(command, LessonCommand::Spotlight(_)),
        Command::Author(command) => !matches!(command, AuthorCommand::Page(_)),
        Command::File(FileCommand::Open(_) | FileCommand::Ask(Purpose::Open) | FileCommand::Type(Purpose::Open))
        | Command::Link(LinkCommand::Open(_) | LinkCommand::AskForLink)
        | Command::Play(PlayCommand::TogglePauseAtFine)
        | Command::Steer(SteerCommand::Branch)
        | Command::Find(FindCommand::TakeAdvice)
        | Command::Experiment(ExperimentCommand::Run)
        | Command::Record(RecordCommand::Start)
        | Command::History(_)
        | Command::Progress(_)
        | Command::Draft(_)
        | Command::TakePicture(_) => true,
        _ => false,
    }
}

/// Says whether a command bears on the picture, or on how it goes on.
fn is_of_try(command: &Command, before: Before) -> bool {
    match command {
        Command::Play(PlayCommand::Seek(_)) => before.was_busy || deed_of(command, before).is_some(),
        Command::Play(_) | Command::Edit(_) => true,
        _ => deed_of(command, before).is_some(),
    }
}

/// Says whether a command is one move of a drag. It is `Some(false)` for the first move, where that is known.
fn is_mid_drag(command: &Command) -> Option<bool> {
    match *command {
        Command::Edit(EditCommand::Move { mid_drag, .. })
        | Command::Start(
            StartCommand::Slide { mid_drag, .. }
            | StartCommand::Mix { mid_drag, .. }
            | StartCommand::Reshape { mid_drag, .. },
        )
        | Command::Shape(ShapeCommand::Drag { mid_drag, .. } | ShapeCommand::Shift { mid_drag, .. }) => Some(mid_drag),
        Command::Play(PlayCommand::Seek(_) | PlayCommand::Speed(_))
        | Command::Demonstrate(DemonstrateCommand::Glue(_) | DemonstrateCommand::RelaxTo(_)) => Some(true),
        _ => None,
    }
}

fn prepare(coming: On<Coming>, mut recorder: ResMut<Recorder>, now: OnShowNow, demonstrations: Res<Demonstrations>) {
    let Coming(ref command, before) = *coming;
    let Some(recording) = recorder.0.as_mut().filter(|_| is_of_try(command, before)) else { return };
    let (deed, mid_drag) = (deed_of(command, before), is_mid_drag(command));
    if mid_drag == Some(false) {
        recording.end_gesture();
    }
    let is_gesture = mid_drag.is_some() || matches!(deed, Some(Deed::Look | Deed::Probe));
    // The slider of the speed is no deed, and is told from other drags as a way of steering.
    recording.prepare(is_gesture.then(|| deed.unwrap_or(Deed::Steer)), &now, &demonstrations);
}

fn write_down(done: On<CarriedOut>, mut recorder: ResMut<Recorder>, now: OnShowNow) {
    let CarriedOut(ref command, before) = *done;
    let is_due = is_of_try(command, before) && before.was_obeyed(command, &now.timeline);
    let Some(recording) = recorder.0.as_mut().filter(|_| is_due) else { return };
    let deed = deed_of(command, before);
    recording.deeds.extend(deed);
    match command {
        Command::Play(command) => return write_play(*command, before, &now, recording),
        Command::Edit(command) => recording.write(edit_in_words(*command, before, &now)),
        Command::Start(_) | Command::Shape(_) => return write_start(command, before, &now, recording),
        Command::Steer(SteerCommand::ToggleStage) => recording.write(["switch-stage".into()]),
        Command::Steer(_) => recording.write([format!("n-coarse {}", now.timeline.parking().switch())]),
        Command::Select(SelectCommand::GoToNext) => recording.write(["next-region".into()]),
        Command::Demonstrate(DemonstrateCommand::ToggleGluing) if !before.was_gluing => {
            recording.write(["glue".into()])
        }
        Command::Demonstrate(DemonstrateCommand::ToggleLift) => recording.write(["lift-out".into()]),
        Command::Demonstrate(DemonstrateCommand::Relax) => recording.write(["relax".into()]),
        Command::Demonstrate(DemonstrateCommand::Trace) => recording.write(["trace".into()]),
        Command::Demonstrate(DemonstrateCommand::Walk) => recording.write(["walk".into()]),
        Command::Find(FindCommand::Region(kind)) => recording.write([format!("find {kind}")]),
        Command::Find(FindCommand::Example { space, ratio, discs }) => {
            let other_space = (*space != before.space).then(|| format!("space {space}"));
            recording.write(other_space.into_iter().chain([format!("example {discs} {}", exact(*ratio))]));
        }
        Command::ShowEnding(ending) => recording.write([ending.0.to_string().to_lowercase()]),
        _ => recording.note_look(),
    }
    recording.running.take_if(|_| !now.player.is_busy());
}

fn write_play(command: PlayCommand, before: Before, now: &OnShowNow, recording: &mut Recording) {
    let player = &now.player;
    match command {
        PlayCommand::Toggle if before.was_complete && !before.was_busy => recording.write(["seek 0".into()]),
        PlayCommand::Step(grain) => recording.write_once_more(&format!("one-{grain}")),
        PlayCommand::Forward => recording.write_once_more(&format!("one-{}", player.grain)),
        PlayCommand::Back => recording.write_once_more("back"),
        PlayCommand::Seek(_) => recording.write([format!("seek {}", now.timeline.shown())]),
        PlayCommand::Grain(grain) => recording.write([format!("go-by {grain}")]),
        PlayCommand::Speed(Speed::USUAL) => recording.write(["speed usual".into()]),
        PlayCommand::Speed(_) | PlayCommand::Slower | PlayCommand::Faster => {
            recording.write([format!("speed {}", significant(player.rate(), 2))]);
        }
        _ => {}
    }
    recording.running = match command {
        PlayCommand::Finish => Some(Running::Finishing),
        _ if player.is_playing() => Some(Running::Playing),
        PlayCommand::Step(_) | PlayCommand::Forward => None,
        _ => recording.running.filter(|_| player.is_busy()),
    };
}

fn write_start(command: &Command, before: Before, now: &OnShowNow, recording: &mut Recording) {
    let parking = now.timeline.parking();
    let (space, ratio) = (format!("space {}", parking.space()), format!("ratio {}", exact(parking.ratio())));
    let commands = match command {
        Command::Start(StartCommand::Again) => vec!["restart".into()],
        Command::Start(StartCommand::NewSeed | StartCommand::Seed(_)) => vec![format!("seed {}", parking.seed())],
        Command::Start(StartCommand::Mix { mixture, .. }) => vec![format!("mix {mixture}")],
        Command::Start(
            StartCommand::Radius(_) | StartCommand::Ratio(_) | StartCommand::SizeRatio(_) | StartCommand::Slide { .. },
        ) => vec![ratio],
        Command::Start(StartCommand::Space(_)) => vec![space],
        _ => vec![space, ratio],
    };
    recording.write(commands);
    if parking.space() != before.space {
        // Each space comes back in the view in which its user left it, and a student is another user.
        recording.lose_look();
    }
    // Show me may let the new run play although the author's Edit tool held it back.
    recording.running = (before.was_busy || before.was_complete).then_some(Running::Playing);
}

fn edit_in_words(command: EditCommand, before: Before, now: &OnShowNow) -> Option<String> {
    let (centres, space) = (now.timeline.centres(), before.space);
    let moved = |disc: usize, to| format!("move {} {}", disc + 1, point_in_words(to, space));
    Some(match command {
        EditCommand::Park(_) | EditCommand::ParkInMiddle => format!("park {}", point_in_words(*centres.last()?, space)),
        EditCommand::Move { disc, to, .. } => moved(disc, to),
        EditCommand::MoveSelectedToMiddle => moved(before.selected_disc?, *centres.get(before.selected_disc?)?),
        EditCommand::Remove(disc) => format!("remove {}", disc + 1),
        EditCommand::RemoveSelected => format!("remove {}", before.selected_disc? + 1),
        EditCommand::Tool(_) | EditCommand::ToggleTool => return None,
    })
}
