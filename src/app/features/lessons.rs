//! The open lesson, and setting the window up for its scenes.

use bevy::prelude::*;

use super::{
    demonstrations::{DemonstrateCommand, Demonstrations},
    editing::{EditCommand, Tool},
    experiments::Experiments,
    finder::FindCommand,
    history::Replace,
    layout::{Layout, LayoutCommand},
    notices::Notify,
    playback::{BOTH_STAGES, PlayCommand, Player, Speed, Timeline},
    view::{View, ViewCommand},
};
use crate::{
    geometry::Point,
    lessons::{Action, Label, Lesson, Scene, Tab, Thing},
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Teaching>();
    app.add_observer(obey).add_observer(open).add_observer(leave);
    app.add_observer(set_up).add_observer(start).add_observer(note_discs);
}

/// How far a scene has got. A clicker goes through these in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beat {
    /// The scene's question is not answered yet.
    Asking,
    /// The scene is on show, and its try has not been performed.
    Showing,
    Performed,
}

impl Beat {
    fn first_of(scene: &Scene) -> Self {
        if scene.ask.is_some() { Self::Asking } else { Self::Showing }
    }
}

pub(crate) struct Place {
    pub lesson: Lesson,
    pub index: usize,
    pub beat: Beat,
    /// The choice that the class made, if any.
    pub guess: Option<usize>,
    /// Whether the student's own try has worked since they came to the scene.
    pub has_worked: bool,
}

impl Place {
    pub fn scene(&self) -> Option<&Scene> {
        self.lesson.scenes().nth(self.index)
    }

    /// Says whether the scene has a question whose answer is on show.
    pub fn is_revealed(&self) -> bool {
        self.beat != Beat::Asking && self.scene().is_some_and(|scene| scene.ask.is_some())
    }

    /// Says whether a clicker goes on by gluing a pair of edges.
    fn is_gluing_next(&self) -> bool {
        let starts_by_gluing = |scene: &Scene| scene.show_me.first() == Some(&Action::Glue);
        self.beat == Beat::Showing && self.scene().is_some_and(starts_by_gluing)
    }

    /// Lists the choices of a question that is still open.
    pub fn open_choices(&self) -> &[String] {
        self.scene().filter(|_| self.beat == Beat::Asking).map_or(&[], |scene| &scene.choices)
    }

    /// Says whether the guess was right, if there was one and the scene has a right choice.
    pub fn is_guess_right(&self) -> Option<bool> {
        Some(self.guess? == self.scene()?.right()?)
    }
}

#[derive(Resource, Default)]
pub(crate) struct Teaching {
    /// The open lesson and its scene.
    pub place: Option<Place>,
    /// Counts the scenes that have been set up.
    pub visit: u64,
    /// The thing that the words under the pointer are tied to.
    pub spotlight: Option<Thing>,
    /// The place that a try points at, in place of the user's pointer.
    pub pointer: Option<Point>,
    /// The scene's labels, and the lineage of the discs that they are for.
    labels: Vec<Label>,
    labelled: u64,
    /// These labels are on show while no lesson is open, for the scene that an author has in hand.
    pub(super) draft_labels: Vec<Label>,
}

impl Teaching {
    /// The scene's labels. There are none once its discs have been replaced, since they point at those discs.
    pub fn labels(&self, timeline: &Timeline) -> &[Label] {
        match self.place {
            None => &self.draft_labels,
            Some(_) if self.labelled == timeline.revision().lineage => &self.labels,
            Some(_) => &[],
        }
    }
}

#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum LessonCommand {
    /// Opens a built-in lesson, counted from 0.
    Open(usize),
    /// Reveals the answer, or else performs the try, or else goes to the next scene.
    Onward,
    /// Goes to the next scene. A built-in lesson runs on into the one after it.
    Next,
    /// Goes to the scene before, which may be the last of the built-in lesson before this one.
    Previous,
    /// Goes to a scene, counted from 0.
    GoTo(usize),
    ResetScene,
    /// Sets the scene up for the student's own try, without asking its question again.
    TryAgain,
    /// Reveals the answer, after this guess or none.
    Reveal(Option<usize>),
    ShowMe,
    Spotlight(Option<Thing>),
    /// Shows the scene's labels on the discs that have just replaced its own.
    KeepLabels,
    Close,
    /// Shows a scene of the gallery, counted from 0.
    Gallery(usize),
}

#[derive(Event)]
pub(crate) struct OpenLesson {
    pub lesson: Lesson,
    pub scene: usize,
    /// Whether the discs on show stay, rather than the scene's own taking their place.
    pub keeps_discs: bool,
}

impl OpenLesson {
    pub fn at_start(lesson: Lesson) -> Self {
        Self { lesson, scene: 0, keeps_discs: false }
    }
}

/// Asks for these actions to be performed, in place of any that are left from an earlier try.
#[derive(Event)]
pub(crate) struct Perform(pub Vec<Action>);

/// Puts a scene's discs and look on show, paused.
#[derive(Event)]
pub(super) struct SetUp(pub Scene);

/// Starts a scene's play and its statistics, which wait until its question is answered.
#[derive(Event)]
pub(super) struct SetGoing(pub Scene);

/// Closes the open lesson, and leaves the picture just as it is.
#[derive(Event)]
pub(super) struct LeaveLesson;

/// Tells that the scene's discs are now on show, so that its labels can be tied to them.
#[derive(Event)]
struct DiscsAreUp;

fn open(open: On<OpenLesson>, mut teaching: ResMut<Teaching>, mut commands: Commands) {
    let (lesson, index) = (open.lesson.clone(), open.scene);
    let mut place = Place { lesson, index, beat: Beat::Showing, guess: None, has_worked: false };
    let Some(scene) = place.scene() else { return };
    commands.trigger(LayoutCommand::ForScene(first_tab(scene)));
    let scene_is_by_hand = is_by_hand(scene);
    place.beat = Beat::first_of(scene);
    if !open.keeps_discs {
        commands.trigger(LessonCommand::ResetScene);
    } else if scene_is_by_hand {
        commands.trigger(EditCommand::Tool(Tool::Edit));
    }
    teaching.place = Some(place);
}

fn obey(
    command: On<LessonCommand>,
    mut teaching: ResMut<Teaching>,
    mut timeline: ResMut<Timeline>,
    (player, view, demonstrations): (Res<Player>, Res<View>, Res<Demonstrations>),
    mut commands: Commands,
) {
    match (*command, &mut teaching.place) {
        (LessonCommand::Onward, Some(place)) if place.is_gluing_next() => {
            if demonstrations.after_next_pair(view.look(), timeline.parking().tile()) < 1.0 {
                return commands.trigger(DemonstrateCommand::GlueNextPair);
            }
            // The last pair is left to the try, which goes on from the pairs that are closed.
            place.beat = Beat::Performed;
            commands.trigger(Perform(place.scene().map(|scene| scene.show_me.clone()).unwrap_or_default()));
        }
        (LessonCommand::Open(index), _) => {
            if let Some(lesson) = Lesson::built_in().get(index) {
                commands.trigger(OpenLesson::at_start(lesson.clone()));
            }
        }
        (LessonCommand::Gallery(index), _) => {
            let Some(scene) = Lesson::gallery().nth(index) else { return };
            teaching.place = None;
            commands.trigger(SetUp(scene.clone()));
            commands.trigger(LayoutCommand::Show(Tab::Regions));
            commands.say(&scene.text);
        }
        (LessonCommand::Spotlight(thing), _) => teaching.spotlight = thing,
        (LessonCommand::Close, place) => {
            if let Some(scene) = place.as_ref().and_then(Place::scene) {
                forget_method(scene, &mut timeline);
                // The scene's speed suits only its own discs, but one that the user has chosen since then stays.
                if player.speed == speed_of(scene) {
                    commands.trigger(PlayCommand::Speed(Speed::USUAL));
                }
            }
            commands.trigger(LeaveLesson);
            commands.trigger(ViewCommand::UsualLayers);
        }
        (_, None) => {}
        (command, Some(place)) => go_on(command, place, &mut commands),
    }
}

fn leave(
    _: On<LeaveLesson>,
    mut teaching: ResMut<Teaching>,
    mut experiments: ResMut<Experiments>,
    mut commands: Commands,
) {
    *teaching = Teaching { visit: teaching.visit, ..default() };
    experiments.end_lesson();
    commands.trigger(Perform(Vec::new()));
}

/// Says whether a scene's try starts with the Edit tool.
fn is_by_hand(scene: &Scene) -> bool {
    scene.show_me.first().is_some_and(Action::is_edit)
}

fn speed_of(scene: &Scene) -> Speed {
    scene.speed.map_or(Speed::USUAL, Speed::PerSecond)
}

/// Gives the run the `n_coarse` that the window first had, because with a scene's own the user's next run may stall or
/// hardly aim. A value that the user has set since then stays.
fn forget_method(scene: &Scene, timeline: &mut Timeline) {
    let (switch, shown) = (timeline.parking().switch(), timeline.shown());
    if switch != BOTH_STAGES && switch == scene.switch() {
        timeline.change(move |run| {
            run.steer(|parking| parking.set_switch(BOTH_STAGES));
            run.seek(shown);
        });
    }
}

/// Carries out a command that needs an open lesson.
fn go_on(command: LessonCommand, place: &mut Place, commands: &mut Commands) {
    let Some(scene) = place.scene().cloned() else { return };
    match (command, place.beat) {
        (LessonCommand::Onward, Beat::Asking) => commands.trigger(LessonCommand::Reveal(None)),
        (LessonCommand::Onward, Beat::Showing) if !scene.show_me.is_empty() => commands.trigger(LessonCommand::ShowMe),
        (LessonCommand::Onward | LessonCommand::Next, _) if place.index + 1 == place.lesson.scenes().len() => {
            match place.lesson.sequel() {
                Some(sequel) => commands.trigger(OpenLesson::at_start(sequel.clone())),
                None => commands.say("That was the last scene."),
            }
        }
        (LessonCommand::Onward | LessonCommand::Next, _) => turn_to(place.index + 1, place, commands),
        (LessonCommand::Previous, _) => match place.lesson.prequel().filter(|_| place.index == 0) {
            Some(prequel) => {
                let scene = prequel.scenes().len().saturating_sub(1);
                commands.trigger(OpenLesson { scene, ..OpenLesson::at_start(prequel.clone()) });
            }
            None => turn_to(place.index.saturating_sub(1), place, commands),
        },
        (LessonCommand::KeepLabels, _) => commands.trigger(DiscsAreUp),
        (LessonCommand::GoTo(index), _) if index < place.lesson.scenes().len() => turn_to(index, place, commands),
        (LessonCommand::ResetScene, _) => turn_to(place.index, place, commands),
        (LessonCommand::TryAgain, Beat::Showing | Beat::Performed) => {
            place.beat = Beat::Showing;
            place.has_worked = false;
            commands.trigger(SetUp(scene.clone()));
            commands.trigger(SetGoing(scene));
        }
        (LessonCommand::Reveal(guess), Beat::Asking) if guess.is_none_or(|guess| guess < scene.choices.len()) => {
            place.guess = guess;
            place.beat = Beat::Showing;
            commands.trigger(LayoutCommand::ForScene(scene.tab()));
            commands.trigger(SetGoing(scene));
        }
        (LessonCommand::ShowMe, beat) => {
            place.beat = Beat::Performed;
            let actions = scene.show_me.clone();
            // A try starts from the scene as it first was, unless that would run its statistics again.
            if scene.statistics.is_none() || beat == Beat::Asking {
                commands.trigger(SetUp(scene.clone()));
                commands.trigger(SetGoing(scene));
            }
            commands.trigger(Perform(actions));
        }
        _ => {}
    }
}

fn turn_to(index: usize, place: &mut Place, commands: &mut Commands) {
    place.index = index;
    let Some(scene) = place.scene().cloned() else { return };
    place.guess = None;
    place.has_worked = false;
    place.beat = Beat::first_of(&scene);
    commands.trigger(SetUp(scene.clone()));
    commands.trigger(LayoutCommand::ForScene(first_tab(&scene)));
    if scene.ask.is_none() {
        commands.trigger(SetGoing(scene));
    }
}

/// A scene's tab stays shut during its question, since it could give the answer away.
fn first_tab(scene: &Scene) -> Option<Tab> {
    scene.tab().filter(|_| scene.ask.is_none())
}

fn set_up(
    scene: On<SetUp>,
    mut teaching: ResMut<Teaching>,
    mut player: ResMut<Player>,
    mut experiments: ResMut<Experiments>,
    mut commands: Commands,
) {
    let scene = &scene.0;
    let Some(parking) = commands.report(scene.parking().map_err(Into::into)) else { return };
    let Some(look) = commands.report(scene.look(&parking).map_err(Into::into)) else { return };
    commands.trigger(Perform(Vec::new()));
    commands.trigger(FindCommand::Cancel);
    commands.trigger(EditCommand::Tool(Tool::Inspect));
    commands.trigger(Replace { look: Some(look), ..Replace::with(parking) });
    commands.trigger(DiscsAreUp);
    teaching.labels = commands.report(scene.labels()).unwrap_or_default();
    teaching.spotlight = None;
    teaching.pointer = None;
    teaching.visit += 1;
    experiments.end_lesson();

    player.choose(scene.grain);
    player.speed = speed_of(scene);
    player.pause_at_fine = scene.pause_at_fine;
    player.pause_on_kind = false;
}

fn note_discs(_: On<DiscsAreUp>, mut teaching: ResMut<Teaching>, timeline: Res<Timeline>) {
    teaching.labelled = timeline.revision().lineage;
}

fn start(scene: On<SetGoing>, mut experiments: ResMut<Experiments>, layout: Res<Layout>, mut commands: Commands) {
    let scene = &scene.0;
    if scene.play {
        commands.trigger(PlayCommand::Play);
    } else if is_by_hand(scene) && !layout.presenting {
        commands.trigger(EditCommand::Tool(Tool::Edit));
    }
    if let Some(statistics) = &scene.statistics
        && let Some(plan) = commands.report(scene.plan(statistics))
    {
        experiments.start_for_lesson(statistics, plan);
    }
}
