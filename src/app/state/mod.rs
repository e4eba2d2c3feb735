//! What the window knows, as ECS resources, and the systems that move it on each frame.

mod actions;
mod documents;
mod finder;
mod job;
mod lab;
mod moves;
mod prefs;
mod run;
mod start;
mod surveyor;
mod teaching;
mod undo;
mod view;

use std::time::{Duration, Instant};

use bevy::{ecs::system::SystemParam, prelude::*};
pub(super) use documents::{Dialog, Documents, Purpose};
pub(super) use finder::Finder;
pub(super) use lab::{Lab, Scope};
pub(super) use moves::{Move, Step};
pub(super) use prefs::Prefs;
pub(super) use run::Run;
pub(super) use start::Start;
pub(super) use surveyor::Surveyor;
pub(super) use view::{Selection, Tool, View};

use crate::{
    error::Result,
    figure::{self, Palette},
    lessons::{Lesson, Tab},
};

/// The most discs in the window. Their lists must fit the 128 MiB buffer that every graphics driver offers.
pub(super) const MAX_DISCS: usize = 1_100_000;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Surveyor>()
        .init_resource::<undo::Undo>()
        .init_resource::<Documents>()
        .init_resource::<Lab>()
        .init_resource::<Finder>()
        .init_resource::<Panels>()
        .add_systems(Update, (finder::collect, documents::collect, lab::collect, step_engine, view::fly).chain())
        .add_systems(Last, prefs::remember.after(bevy::window::ExitSystems));
}

/// Which panels and messages are up.
#[derive(Resource, Default)]
pub(super) struct Panels {
    pub left: bool,
    pub right: bool,
    pub tab: Tab,
    pub presenting: bool,
    pub help: bool,
    /// The open lesson and its scene, and whether the left panel shows the controls instead.
    pub lesson: Option<(Lesson, usize)>,
    pub controls_over_lesson: bool,
    pub notice: Option<Notice>,
}

pub(super) struct Notice {
    pub text: String,
    pub is_error: bool,
    pub until: Instant,
}

/// All the state, for the systems and panels that work across it.
#[derive(SystemParam)]
pub(super) struct Desk<'w> {
    pub run: ResMut<'w, Run>,
    pub view: ResMut<'w, View>,
    pub surveyor: ResMut<'w, Surveyor>,
    pub undo: ResMut<'w, undo::Undo>,
    pub prefs: ResMut<'w, Prefs>,
    pub panels: ResMut<'w, Panels>,
    pub documents: ResMut<'w, Documents>,
    pub lab: ResMut<'w, Lab>,
    pub finder: ResMut<'w, Finder>,
}

impl Desk<'_> {
    pub fn palette(&self) -> &'static Palette {
        self.prefs.theme.palette()
    }

    pub fn camera(&self) -> figure::Camera {
        figure::Camera::new(self.run.parking().space(), &self.view.look, self.view.corner, self.view.size)
    }

    /// Whether the next frame will differ from this one.
    pub fn is_moving(&self) -> bool {
        self.run.is_busy() || self.view.is_flying()
    }

    /// Whether something is due in a while, from another thread or the clock.
    pub fn is_waiting(&self) -> bool {
        let jobs = self.finder.is_busy() || self.documents.is_busy() || self.lab.is_busy();
        jobs || self.surveyor.current(&self.run).is_none()
            || self.panels.notice.is_some()
            || self.prefs.unsaved_since.is_some()
    }

    /// Whether no further disc fits among those shown.
    pub fn is_complete(&self) -> bool {
        self.run.is_at_end() || self.surveyor.current(&self.run).is_some_and(|survey| survey.regions.is_empty())
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.notify(text.into(), false);
    }

    /// Shows the error, if there is one.
    pub fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.notify(error.to_string(), true)).ok()
    }

    fn notify(&mut self, text: String, is_error: bool) {
        let reading = Duration::from_millis(2500 + 55 * text.len() as u64);
        self.panels.notice = Some(Notice { text, is_error, until: Instant::now() + reading });
    }
}

/// Gives the engine its share of the frame, and keeps the regions up with it.
fn step_engine(mut desk: Desk, time: Res<Time<Real>>) {
    // On a slow display the engine may take longer, since it is then a small part of the frame anyway.
    let deadline =
        Instant::now() + time.delta().mul_f64(0.4).clamp(Duration::from_millis(8), Duration::from_millis(40));
    desk.run.earn(time.delta_secs_f64());
    loop {
        // To pause on a change of kind, the regions must be known after every disc.
        let watching = desk.run.pause_on_kind;
        if watching && desk.surveyor.current(&desk.run).is_none() {
            break;
        }
        let before = desk.run.shown();
        desk.run.advance(deadline, watching);
        desk.surveyor.refresh(&mut desk.run);
        if !watching || desk.run.shown() == before || Instant::now() > deadline {
            break;
        }
    }
    desk.surveyor.refresh(&mut desk.run);
    if let Some(reason) = desk.run.take_pause_reason() {
        desk.say(reason);
    }
    desk.panels.notice.take_if(|notice| Instant::now() > notice.until);
}
