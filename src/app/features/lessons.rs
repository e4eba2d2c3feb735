//! The open lesson, and setting the window up for its scenes.

use bevy::prelude::*;

use super::{
    editing::{EditCommand, Tool},
    experiments::Experiments,
    finder::FindCommand,
    history::Replace,
    layout::LayoutCommand,
    notices::Notify,
    playback::{PlayCommand, Player, Speed},
    selection::SelectCommand,
    settings::SettingsCommand,
};
use crate::lessons::{Lesson, Scene, Tab};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Teaching>().add_observer(obey).add_observer(open).add_observer(set_up);
}

pub(crate) struct Place {
    pub lesson: Lesson,
    pub scene: usize,
}

/// The open lesson and its scene.
#[derive(Resource, Default)]
pub(crate) struct Teaching(pub Option<Place>);

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum LessonCommand {
    /// Opens a built-in lesson, counted from 0.
    Open(usize),
    /// A built-in lesson runs on into the one after it.
    Next,
    Previous,
    ResetScene,
    Close,
    /// Shows a scene of the gallery, counted from 0.
    Gallery(usize),
}

/// Opens a lesson at its first scene.
#[derive(Event)]
pub(crate) struct OpenLesson(pub Lesson);

#[derive(Event)]
struct SetUp(Scene);

fn open(lesson: On<OpenLesson>, mut teaching: ResMut<Teaching>, mut commands: Commands) {
    teaching.0 = Some(Place { lesson: lesson.0.clone(), scene: 0 });
    commands.trigger(SettingsCommand::DismissWelcome);
    commands.trigger(LessonCommand::ResetScene);
}

fn obey(
    command: On<LessonCommand>,
    mut teaching: ResMut<Teaching>,
    mut experiments: ResMut<Experiments>,
    mut commands: Commands,
) {
    match (*command, &mut teaching.0) {
        (LessonCommand::Open(index), _) => {
            if let Some(lesson) = Lesson::built_in().get(index) {
                commands.trigger(OpenLesson(lesson.clone()));
            }
        }
        (LessonCommand::Gallery(index), _) => {
            let Some(scene) = Lesson::gallery().nth(index) else { return };
            teaching.0 = None;
            commands.trigger(SetUp(scene.clone()));
            commands.trigger(LayoutCommand::Show(Tab::Regions));
            commands.say(&scene.text);
        }
        (_, None) => {}
        (LessonCommand::Next, Some(place)) if place.scene + 1 == place.lesson.scenes().len() => {
            if let Some(sequel) = place.lesson.sequel() {
                commands.trigger(OpenLesson(sequel.clone()));
            }
        }
        (LessonCommand::Next, Some(place)) => turn_to(place.scene + 1, place, &mut commands),
        (LessonCommand::Previous, Some(place)) => turn_to(place.scene.saturating_sub(1), place, &mut commands),
        (LessonCommand::ResetScene, Some(place)) => turn_to(place.scene, place, &mut commands),
        (LessonCommand::Close, Some(_)) => {
            teaching.0 = None;
            experiments.end_lesson();
            commands.trigger(LayoutCommand::AfterLesson);
        }
    }
}

fn turn_to(index: usize, place: &mut Place, commands: &mut Commands) {
    let Some(scene) = place.lesson.scenes().nth(index) else { return };
    place.scene = index;
    commands.trigger(SetUp(scene.clone()));
    commands.trigger(LayoutCommand::ForScene(scene.tab()));
}

fn set_up(scene: On<SetUp>, mut player: ResMut<Player>, mut experiments: ResMut<Experiments>, mut commands: Commands) {
    let scene = &scene.0;
    let Some(parking) = commands.report(scene.parking().map_err(Into::into)) else { return };
    let Some(look) = commands.report(scene.look()) else { return };
    commands.trigger(FindCommand::Cancel);
    commands.trigger(EditCommand::Tool(Tool::Inspect));
    commands.trigger(Replace { look: Some(look), ..Replace::with(parking) });
    if let Some(kind) = scene.select {
        commands.trigger(SelectCommand::Largest(kind));
    }

    player.grain = scene.grain;
    player.speed = scene.speed.map_or(Speed::EveryFrame, Speed::PerSecond);
    player.pause_at_fine = scene.pause_at_fine;
    player.pause_on_kind = false;
    if scene.play {
        commands.trigger(PlayCommand::Play);
    }

    experiments.end_lesson();
    if let Some(statistics) = &scene.statistics
        && let Some(plan) = commands.report(scene.plan(statistics))
    {
        experiments.start_for_lesson(statistics, plan);
    }
}
