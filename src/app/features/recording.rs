//! Writes down what an author does as the commands of a try, so that Show me ends where the author did.
//!
//! Most deeds have a command of their own. A run that plays and a view that is dragged change in every frame, so they are
//! written down only when something else is about to happen, as the place that they have reached by then.

use std::collections::BTreeSet;

use bevy::prelude::*;
use clap::ValueEnum;

use super::{demonstrations::Demonstrations, on_show::OnShowNow};
use crate::{
    Parking,
    figure::{Layer, Look},
    lessons::{Action, Deed, MAX_REPEATS, OnShow, Recorded, Thing, look_alike},
    parking::Stage,
    spec::{ViewSpec, to_flags},
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Recorder>();
}

/// Holds the recording, while one is being made.
#[derive(Resource, Default)]
pub(crate) struct Recorder(pub Option<Recording>);

/// How a run has been going on by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Running {
    Playing,
    Finishing,
}

#[derive(Default)]
pub(crate) struct Recording {
    commands: Vec<String>,
    pub deeds: BTreeSet<Deed>,
    /// The run has been going on in this way since the last command was written.
    pub running: Option<Running>,
    /// The commands so far leave this look, if that is known.
    look: Option<Look>,
    /// Whether the author has changed the look since then.
    has_looked: bool,
    /// The drag in hand is this deed, and its commands start at this index.
    gesture: Option<(Deed, usize)>,
}

impl Recording {
    pub(super) fn new(is_playing: bool) -> Self {
        Self { running: is_playing.then_some(Running::Playing), ..default() }
    }

    /// Lists what has been written down so far.
    pub fn actions(&self) -> impl Iterator<Item = Action> {
        self.commands.iter().filter_map(|command| command.parse().ok())
    }

    /// Says whether something has happened that is not written down yet.
    pub fn is_behind(&self) -> bool {
        self.has_looked || self.running.is_some()
    }

    /// Gets ready for a deed. If that is one more move of the drag in hand, it will take the place of the last move.
    pub fn prepare(&mut self, gesture: Option<Deed>, now: &OnShowNow, demonstrations: &Demonstrations) {
        if gesture.is_none() || gesture != self.gesture.map(|(deed, _)| deed) {
            self.catch_up_with_run(now);
            self.catch_up_with_look(&now.get());
            // Show me waits for the end of a flight or a walk, and so is in another place than an author who does not.
            let is_moving = now.view.is_flying() || demonstrations.is_playing();
            self.has_looked &= is_moving;
            self.look = (!is_moving).then(|| now.view.look().clone());
            self.gesture = gesture.map(|deed| (deed, self.commands.len()));
        }
    }

    /// Ends the drag in hand, so that the next is written down apart from it.
    pub fn end_gesture(&mut self) {
        self.gesture = None;
    }

    pub fn write(&mut self, commands: impl IntoIterator<Item = String>) {
        if let Some((_, start)) = self.gesture {
            self.commands.truncate(start);
        }
        self.commands.extend(commands);
    }

    /// Writes a command that takes a count, or adds one to the count of the same command just before.
    pub fn write_once_more(&mut self, verb: &str) {
        let count = self.commands.last().and_then(|last| match last.strip_prefix(verb)? {
            "" => Some(1),
            count => count.trim().parse().ok().filter(|&count| count < MAX_REPEATS),
        });
        match count.zip(self.commands.last_mut()) {
            Some((count, last)) => *last = format!("{verb} {}", count + 1),
            None => self.commands.push(verb.into()),
        }
    }

    /// Notes that the author has changed the look.
    pub fn note_look(&mut self) {
        self.has_looked = true;
    }

    /// Notes that the commands so far may leave another look than the author has.
    pub fn lose_look(&mut self) {
        self.has_looked = true;
        self.look = None;
    }

    /// Writes down where the run has got to.
    fn catch_up_with_run(&mut self, now: &OnShowNow) {
        let (on_show, is_busy) = (now.get(), now.player.is_busy());
        let is_at_switch = on_show.pace.pause_at_fine
            && on_show.stage == Stage::Fine
            && on_show.parking.arrivals().last().is_none_or(|last| last.stage() != Stage::Fine);
        let has_run_out = !is_busy && (on_show.is_complete || is_at_switch);
        match self.running.take() {
            Some(Running::Finishing) if has_run_out => self.commands.push("finish".into()),
            Some(Running::Playing) if has_run_out => self.commands.extend(["play".into(), "wait".into()]),
            Some(running) => {
                self.commands.push(format!("play-to {}", on_show.shown));
                self.running = is_busy.then_some(running);
            }
            None => {}
        }
    }

    fn catch_up_with_look(&mut self, now: &OnShow) {
        if self.has_looked && !self.look.as_ref().is_some_and(|look| look_alike(look, now.look)) {
            self.commands.push(command_for_look(self.look.as_ref(), now));
        }
    }

    /// Ends the recording, which began with these discs and this look. There is no try if nothing was done.
    pub(super) fn finish(
        mut self,
        start: (&Parking, &Look),
        now: &OnShowNow,
        demonstrations: &Demonstrations,
    ) -> Option<Recorded> {
        // An author need not sit through the end of the gluing or the walk.
        let look = demonstrations.end_of(now.view.look());
        // Show me glues to the end, although a later deed of the author's may have cut the gluing short.
        if look.solid.glued < 1.0 && self.actions().any(|action| matches!(action, Action::Glue)) {
            self.lose_look();
        }
        let end = OnShow { look: &look, ..now.get() };
        self.catch_up_with_run(now);
        self.catch_up_with_look(&end);
        (!self.deeds.is_empty() && !self.commands.is_empty())
            .then(|| Recorded::new(self.commands, &self.deeds, start, &end))
    }
}

/// Finds the command that leads to the look on show: a short one if that is enough from `earlier`, or else all of it.
fn command_for_look(earlier: Option<&Look>, now: &OnShow) -> String {
    let flags = to_flags(&ViewSpec::describe(now.look, now.parking)).join(" ");
    let one_flag = flags.split("--").map(|flag| flag.trim().to_owned());
    let layers = Layer::value_variants().iter().map(|&layer| format!("layer {}", Thing::Layer(layer)));
    let mut short = layers.chain(["see-through".into(), "colouring kind".into()]).chain(one_flag);
    let is_enough = |command: &String| {
        let outcome = earlier.and_then(|earlier| match command.parse().ok()? {
            Action::View(spec) => spec.apply(earlier, now.parking, now.shown).ok(),
            Action::Probe(radius) => Some(Look { probe: Some(radius / now.parking.radius()), ..earlier.clone() }),
            _ => None,
        });
        outcome.is_some_and(|outcome| look_alike(&outcome, now.look))
    };
    short.find(is_enough).unwrap_or_else(|| format!("look {flags}"))
}
