//! Performs a lesson's try: sends its commands one by one, each when the last has had time to be seen.

use std::collections::VecDeque;

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{Command, Outbox, dispatch};
use crate::{
    app::features::{
        UpdatePhase,
        demonstrations::{DemonstrateCommand, Demonstrations},
        editing::{Actor, EditCommand},
        experiments::Experiments,
        extremes::{Extremes, ShowEnding},
        finder::{FindCommand, Finder},
        lessons::{Perform, Teaching},
        notices::Notify,
        playback::{PlayCommand, Player, Speed, Surveyor, Timeline},
        selection::SelectCommand,
        setup::{StartCommand, SteerCommand},
        view::{View, ViewCommand},
    },
    error::{Result, bad_input},
    geometry::Point,
    lessons::Action,
    text::exact,
};

/// The seconds between two commands, and those that a disc or the pointer takes to glide to its place.
const PAUSE: f64 = 0.9;
const GLIDE_TIME: f64 = 2.0;
const LONGEST_FRAME: f64 = 0.25;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Script>()
        .add_observer(begin)
        .add_systems(Update, (perform, dispatch).chain().after(UpdatePhase::Settle));
}

#[derive(Resource, Default)]
struct Script {
    actions: VecDeque<Action>,
    /// The seconds until the next action is due.
    rest: f64,
    glide: Option<Glide>,
    /// The run is playing until it has this many discs.
    playing_to: Option<usize>,
    /// The radii between which the probe is growing or shrinking, and the seconds since that began.
    swell: Option<([f64; 2], f64)>,
}

/// A slow move of a disc, or of the lesson's pointer if `disc` is none.
struct Glide {
    disc: Option<usize>,
    ends: [Point; 2],
    seconds: f64,
    has_moved: bool,
}

fn begin(perform: On<Perform>, mut script: ResMut<Script>, mut actor: ResMut<Actor>) {
    *script = Script { actions: perform.0.iter().cloned().collect(), rest: PAUSE / 3.0, ..default() };
    *actor = if perform.0.is_empty() { Actor::User } else { Actor::Script };
}

/// All that a command may have set going, and that the script waits for.
#[derive(SystemParam)]
struct Effects<'w> {
    player: Res<'w, Player>,
    view: Res<'w, View>,
    demonstrations: Res<'w, Demonstrations>,
    finder: Res<'w, Finder>,
    experiments: Res<'w, Experiments>,
    extremes: Res<'w, Extremes>,
    surveyor: Res<'w, Surveyor>,
}

impl Effects<'_> {
    fn hold_up(&self, next: Option<&Action>, timeline: &Timeline) -> bool {
        let is_wanted_first = match next {
            Some(Action::Wait(None)) => self.player.is_busy(),
            Some(Action::Example(..)) => self.experiments.progress().is_some(),
            Some(Action::NextRegion) => {
                self.surveyor.is_pending(timeline) && (self.surveyor.latest().is_none() || !self.player.is_busy())
            }
            _ => false,
        };
        let is_stepping = self.player.is_busy() && !self.player.is_playing();
        let is_acting = self.view.is_flying() || self.demonstrations.is_playing();
        let is_searching = self.finder.progress().is_some() || self.extremes.is_awaited();
        is_wanted_first || is_stepping || is_acting || is_searching
    }
}

fn perform(
    mut script: ResMut<Script>,
    (mut teaching, mut actor): (ResMut<Teaching>, ResMut<Actor>),
    mut outbox: ResMut<Outbox>,
    timeline: Res<Timeline>,
    effects: Effects,
    time: Res<Time<Real>>,
    mut commands: Commands,
) {
    if *actor == Actor::User || effects.hold_up(script.actions.front(), &timeline) {
        return;
    }
    let seconds = time.delta_secs_f64().min(LONGEST_FRAME);
    if let Some(discs) = script.playing_to {
        if timeline.shown() >= discs {
            // A frame may park more discs than are wanted.
            outbox.send(PlayCommand::Seek(discs));
        }
        script.playing_to.take_if(|_| timeline.shown() >= discs || !effects.player.is_busy());
        return;
    }
    if let Some(glide) = &mut script.glide {
        glide.advance(seconds, &timeline, &mut teaching, &mut outbox);
        script.glide.take_if(|glide| glide.seconds >= GLIDE_TIME);
        return;
    }
    if let Some(([from, to], so_far)) = script.swell.take() {
        let share = ((so_far + seconds) / GLIDE_TIME).min(1.0);
        script.swell = (share < 1.0).then_some(([from, to], so_far + seconds));
        return outbox.send(ViewCommand::Probe(Some((from + share * (to - from)) / timeline.parking().radius())));
    }
    script.rest -= seconds;
    if script.rest > 0.0 {
        return;
    }
    let Some(action) = script.actions.pop_front() else { return *actor = Actor::User };
    script.rest = PAUSE;
    if let Some(Some(command)) = commands.report(script.start(action, &timeline, teaching.pointer)) {
        outbox.send(command);
    }
}

impl Script {
    /// Returns the command that an action comes to. A wait, a glide or a change of probe has none, since the script
    /// plays it out over several frames.
    fn start(&mut self, action: Action, timeline: &Timeline, pointer: Option<Point>) -> Result<Option<Command>> {
        let space = timeline.parking().space();
        let mut glide = |disc, ends| self.glide = Some(Glide { disc, ends, seconds: 0.0, has_moved: false });
        Ok(Some(match action {
            Action::Wait(seconds) => {
                self.rest = seconds.unwrap_or(PAUSE);
                return Ok(None);
            }
            Action::Move(disc, to) => {
                let from =
                    timeline.centres().get(disc).ok_or_else(|| bad_input!("There is no disc {} to move.", disc + 1))?;
                glide(Some(disc), [*from, to.near(space)?]);
                return Ok(None);
            }
            Action::PointAt(to) => {
                glide(None, [pointer.unwrap_or(to.near(space)?), to.near(space)?]);
                return Ok(None);
            }
            Action::Probe(radius) => {
                self.swell = Some(([timeline.probe(), radius], 0.0));
                return Ok(None);
            }
            Action::Step(_, 0) | Action::Back(0) => return Ok(None),
            Action::Step(grain, count) => {
                if count > 1 {
                    self.actions.push_front(Action::Step(grain, count - 1));
                }
                PlayCommand::Step(grain).into()
            }
            Action::Back(count) => {
                if count > 1 {
                    self.actions.push_front(Action::Back(count - 1));
                }
                PlayCommand::Back.into()
            }
            Action::Play => PlayCommand::Play.into(),
            Action::PlayTo(discs) if timeline.shown() >= discs => PlayCommand::Seek(discs).into(),
            Action::PlayTo(discs) => {
                self.playing_to = Some(discs);
                PlayCommand::Play.into()
            }
            Action::GoBy(grain) => PlayCommand::Grain(grain).into(),
            Action::Speed(rate) => PlayCommand::Speed(rate.map_or(Speed::USUAL, Speed::PerSecond)).into(),
            Action::Seed(seed) => StartCommand::Seed(seed.to_string()).into(),
            Action::Pause => PlayCommand::Pause.into(),
            Action::Finish => PlayCommand::Finish.into(),
            Action::Seek(discs) => PlayCommand::Seek(discs).into(),
            Action::Restart => StartCommand::Again.into(),
            Action::NewSeed => StartCommand::NewSeed.into(),
            Action::Ratio(ratio) => StartCommand::Slide { ratio, mid_drag: false }.into(),
            Action::SizeRatio(ratio) => StartCommand::SizeRatio(exact(ratio)).into(),
            Action::Mix(mixture) => StartCommand::Mix { mixture, mid_drag: false }.into(),
            Action::Space(space) => StartCommand::Space(space).into(),
            Action::SwitchStage => SteerCommand::ToggleStage.into(),
            Action::Switch(switch) => SteerCommand::Switch(switch.to_string()).into(),
            Action::Park(at) => EditCommand::Park(at.near(space)?).into(),
            Action::Remove(disc) => EditCommand::Remove(disc).into(),
            Action::NextRegion => SelectCommand::GoToNext.into(),
            Action::LiftOut => DemonstrateCommand::ToggleLift.into(),
            Action::Relax => DemonstrateCommand::Relax.into(),
            Action::Trace => DemonstrateCommand::Trace.into(),
            Action::Walk => DemonstrateCommand::Walk.into(),
            Action::Glue => DemonstrateCommand::ToggleGluing.into(),
            Action::View(spec) => ViewCommand::Apply(spec).into(),
            Action::Ending(ending) => ShowEnding(ending).into(),
            Action::Find(kind) => FindCommand::Region(kind).into(),
            Action::Example(discs, ratio) => FindCommand::Example { space, ratio, discs }.into(),
        }))
    }
}

impl Glide {
    /// Moves on by one frame. A disc skips the places on its way where it has no room, as it does when it is dragged.
    fn advance(&mut self, seconds: f64, timeline: &Timeline, teaching: &mut Teaching, outbox: &mut Outbox) {
        self.seconds += seconds;
        let [from, to] = self.ends;
        let between = from.lerp(to, (self.seconds / GLIDE_TIME).min(1.0));
        let at = timeline.parking().space().curvature().normalise(between).unwrap_or(to);
        match self.disc {
            None => teaching.pointer = Some(at),
            Some(disc) if timeline.blockers(at, Some(disc)).is_empty() => {
                outbox.send(EditCommand::Move { disc, to: at, mid_drag: self.has_moved });
                self.has_moved = true;
            }
            Some(_) => {}
        }
    }
}
