//! Watches a student's own try at a scene, and tells them when it has worked.

use std::collections::BTreeSet;

use bevy::prelude::*;

use super::{
    Settle,
    editing::Actor,
    finder::Finder,
    layout::{Layout, PanelSide},
    lessons::{Beat, OpenLesson, Perform, Teaching},
    notices::Notify,
    on_show::OnShowNow,
    playback::Surveying,
    selection::Hover,
};
use crate::{
    figure::{Look, Target},
    lessons::{Deed, Goal, OnShow, Pointing},
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<OwnTry>().add_observer(note_deed).add_systems(Settle, judge.in_set(Judging).after(Surveying));
    // Setting a scene up ends any performance, and so is announced as one.
    app.add_observer(|_: On<Perform>, mut own: ResMut<OwnTry>| *own = default());
    app.add_observer(|_: On<OpenLesson>, mut own: ResMut<OwnTry>| *own = default());
}

/// The system that judges the try in [`Settle`].
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Judging;

/// Tells that the user has done something, and that its effect is on show.
#[derive(Event)]
pub(crate) struct Did(pub Deed);

/// How far the student has got since the scene was set up, or since Show me.
#[derive(Resource, Default)]
pub(crate) struct OwnTry {
    /// This many of the scene's goals have been reached.
    pub reached: usize,
    /// These are the deeds since the last of those.
    deeds: BTreeSet<Deed>,
    /// Whether the first goal has been seen not to be true. Show me leaves it true, which is not the student's doing.
    has_been_false: bool,
    first_look: Option<Look>,
}

impl OwnTry {
    fn has_reached(&mut self, goal: &Goal, now: &OnShow, pointing: Option<Pointing>) -> bool {
        let is_true = goal.is_true_of(now, self.first_look.get_or_insert_with(|| now.look.clone()), pointing);
        self.has_been_false |= !is_true;
        let is_own_doing = self.reached > 0 || goal.names_deeds() || (self.has_been_false && !self.deeds.is_empty());
        is_true && is_own_doing && goal.is_done_by(&self.deeds)
    }
}

fn is_students_turn(teaching: &Teaching, actor: Actor) -> bool {
    actor == Actor::User && teaching.place.as_ref().is_some_and(|place| place.beat != Beat::Asking && !place.has_worked)
}

fn note_deed(did: On<Did>, mut own: ResMut<OwnTry>, teaching: Res<Teaching>, actor: Res<Actor>) {
    if is_students_turn(&teaching, *actor) {
        own.deeds.insert(did.0);
    }
}

/// Says what the student's own pointer is on. The canvas also reports the place that Show me has left pointed at.
fn pointing(hover: &Hover, teaching: &Teaching, now: &OnShowNow) -> Option<Pointing> {
    let k = now.timeline.parking().space().curvature();
    let point = hover.point.filter(|&point| Some(point) != teaching.pointer.map(|shown| k.settle(shown)))?;
    Some(match hover.target {
        Some(Target::Disc(_)) => Pointing::Disc,
        _ if now.timeline.is_free(point) => Pointing::Room,
        _ => Pointing::NoRoom,
    })
}

fn judge(
    mut own: ResMut<OwnTry>,
    mut teaching: ResMut<Teaching>,
    now: OnShowNow,
    (actor, hover): (Res<Actor>, Res<Hover>),
    (finder, layout): (Res<Finder>, Res<Layout>),
    mut commands: Commands,
) {
    // While a search goes on, the discs on show are not yet those that the student asked for.
    if !is_students_turn(&teaching, *actor) || finder.progress().is_some() {
        return;
    }
    let pointing = pointing(&hover, &teaching, &now);
    own.deeds.extend(pointing.map(|_| Deed::Point));
    let Some(place) = &mut teaching.place else { return };
    let Some(goals) = place.scene().map(|scene| &scene.done).filter(|goals| !goals.is_empty()) else { return };
    while let Some(goal) = goals.get(own.reached) {
        if !own.has_reached(goal, &now.get(), pointing) {
            return;
        }
        own.reached += 1;
        own.deeds.clear();
    }
    place.has_worked = true;
    place.beat = Beat::Performed;
    // The lesson's own panel says so too, but the controls or the details may be in its place.
    if !layout.presenting && (layout.controls_over_lesson || !layout.shows(PanelSide::Left)) {
        commands.say("✓ That worked.");
    }
}
