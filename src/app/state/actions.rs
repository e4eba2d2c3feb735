//! What the user can do to the parking, whether by button, key or lesson.

use std::time::Instant;

use bevy::prelude::Resource;

use super::{Desk, MAX_DISCS, Selection, Tool, job::Job, undo::Snapshot};
use crate::{
    Parking, RegionKind, Space,
    error::{Result, bad_input},
    experiment::search,
    geometry::{Point, Projection},
    lessons::{Lesson, Scene, Tab},
    parking::{Arrival, Stage, Switch, fresh_seed},
    text::{counted, grouped},
};

/// A search gives up after about this many discs.
const SEARCH_DISCS: f64 = 1e6;

/// A search for a run, and the kind of region that it is after, if any.
#[derive(Resource, Default)]
pub(in crate::app) struct Finder {
    job: Job<Result<(Parking, Option<RegionKind>)>>,
}

impl Finder {
    pub fn is_busy(&self) -> bool {
        self.job.is_busy()
    }

    pub fn progress(&self) -> Option<f64> {
        self.job.progress()
    }

    pub fn cancel(&mut self) {
        self.job = Job::default();
    }
}

pub(super) fn collect_finds(mut desk: Desk) {
    let Some((parking, kind)) = desk.finder.job.take().and_then(|found| desk.report(found)) else { return };
    let (seed, discs) = (parking.seed(), counted(parking.len(), "disc"));
    // What was found may be anywhere on the sphere, and only this map shows all of it.
    if parking.space() == Space::SPHERE {
        desk.view.look.projection = Projection::EqualArea;
    }
    desk.show_whole(parking, false);
    desk.view.look.reset();
    desk.select_kind(kind);
    desk.say(if kind.is_some() {
        format!("Seed {seed} has one after {discs}.")
    } else {
        format!("Seed {seed} has {discs}.")
    });
}

impl Desk<'_> {
    /// Shows another parking, in a way that can be undone. With `amend`, this joins the change before it.
    pub fn show(&mut self, parking: Parking, shown: usize, edited: bool, amend: bool) {
        if self.run.edited && !edited {
            self.keep_work();
        }
        let old = self.exchange(Snapshot { parking, shown, look: self.view.look.clone(), edited });
        if old.parking.space() != self.run.parking().space() {
            self.view.look.reset();
        }
        if !amend {
            self.undo.record(old);
        }
    }

    /// Shows all of a parking, paused.
    pub(super) fn show_whole(&mut self, parking: Parking, edited: bool) {
        let shown = parking.len();
        self.show(parking, shown, edited, false);
        self.run.play(false);
    }

    fn exchange(&mut self, new: Snapshot) -> Snapshot {
        let (shown, edited) = (self.run.shown(), std::mem::replace(&mut self.run.edited, new.edited));
        let look = std::mem::replace(self.view.steer(), new.look);
        (self.view.selected, self.view.hovered, self.panels.notice) = (None, None, None);
        self.prefs.unsaved_since = new.edited.then(Instant::now);
        let parking = self.run.replace(new.parking, new.shown);
        self.surveyor.refresh(&mut self.run);
        Snapshot { parking, shown, look, edited }
    }

    /// Goes one change back, or forward again.
    pub fn travel(&mut self, back: bool) {
        let Some(state) = (if back { self.undo.earlier.pop() } else { self.undo.later.pop() }) else { return };
        let left = self.exchange(state);
        (if back { &mut self.undo.later } else { &mut self.undo.earlier }).push(left);
        self.run.play(false);
    }

    /// Starts again on an empty surface. It plays, unless the user had paused.
    pub fn restart_with(&mut self, space: Space, radius: f64, seed: u64, amend: bool) {
        let switch = self.run.parking().switch();
        let made =
            space.check_radius(radius, MAX_DISCS).and_then(|radius| Parking::with_switch(space, radius, seed, switch));
        if let Some(parking) = self.report(made) {
            let play = (self.run.is_busy() || self.is_complete()) && self.view.tool == Tool::Inspect;
            self.show(parking, 0, false, amend);
            self.run.play(play);
        }
    }

    pub fn restart(&mut self, seed: u64) {
        self.restart_with(self.run.parking().space(), self.run.parking().radius(), seed, false);
    }

    /// Moves to another space at the same ratio, as far as the limit on discs allows.
    pub fn choose_space(&mut self, space: Space) {
        let radius = (space.inradius() / self.run.parking().ratio()).max(space.radius_for(MAX_DISCS as f64));
        self.restart_with(space, radius, self.run.parking().seed(), false);
    }

    pub fn toggle_play(&mut self) {
        let play = !self.run.is_busy();
        if play && self.is_complete() {
            self.run.seek(0);
        }
        self.run.play(play);
    }

    /// Changes how the process goes on from the place shown, dropping any later discs.
    fn steer(&mut self, change: impl FnOnce(&mut Parking)) {
        if self.run.is_rewound() {
            let (parking, shown, edited) = (self.run.parking(), self.run.shown(), self.run.edited);
            self.show(parking.with_discs(parking.discs().take(shown)), shown, edited, false);
        }
        self.run.steer(change);
    }

    pub fn branch(&mut self) {
        self.steer(|parking| parking.reseed(fresh_seed()));
        self.say("The discs from here on will be drawn afresh.");
    }

    pub fn set_switch(&mut self, switch: Switch) {
        let complete = self.run.is_at_end();
        self.steer(|parking| parking.set_switch(switch));
        if complete {
            self.run.conclude();
            self.say("This parking is complete: restart to see the new setting.");
        }
    }

    /// Goes to the fine stage now, or back to the coarse one.
    pub fn toggle_stage(&mut self) {
        if self.is_complete() {
            return;
        }
        let to = if self.run.now().stage() == Stage::Fine { Stage::Coarse } else { Stage::Fine };
        self.steer(|parking| {
            if matches!((parking.switch(), to), (Switch::Never, Stage::Fine) | (Switch::After(0), Stage::Coarse)) {
                parking.set_switch(Switch::PAPER);
            }
            parking.set_stage(to);
        });
    }

    /// The copies of the discs shown, other than `except`, that keep a centre from `p`. They are placed around `p`.
    pub fn blockers(&self, p: Point, except: Option<usize>) -> Vec<(usize, Point)> {
        let grid = self.run.parking().grid();
        let (folded, moved) = grid.tile.fold_with(p);
        let shown =
            grid.blockers(folded).into_iter().filter(|&(disc, _)| disc < self.run.shown() && Some(disc) != except);
        shown.map(|(disc, at)| (disc, moved.inverse() * at)).collect()
    }

    /// Parks a disc by hand, moves one, or removes one. Says whether there was room.
    pub fn edit(&mut self, disc: Option<usize>, to: Option<Point>, amend: bool) -> bool {
        if to.is_some_and(|p| !self.blockers(p, disc).is_empty()) || disc.is_some_and(|disc| disc >= self.run.shown()) {
            return false;
        }
        let parking = self.run.parking();
        let mut discs: Vec<_> = parking.discs().take(self.run.shown()).collect();
        let place = disc.map_or(discs.len()..discs.len(), |disc| disc..disc + 1);
        let when = place.end.checked_sub(1).map(|last| discs[last].1).unwrap_or_default();
        let placed =
            to.map(|p| (parking.space().tile().fold(p), Arrival::new(Stage::Given, when.time, when.attempts())));
        discs.splice(place.clone(), placed);
        let (shown, edited) = (discs.len(), parking.with_discs(discs));
        self.show(edited, shown, true, amend);
        self.run.play(false);
        self.view.selected = to.map(|_| Selection::Disc(place.start));
        true
    }

    pub fn park_by_hand(&mut self, p: Point) {
        if !self.edit(None, Some(p), false) {
            self.report::<()>(Err(bad_input!("No room there: that disc would overlap another.")));
        }
    }

    /// The index of a selected region in the current survey.
    pub fn region_of(&self, selection: Option<Selection>) -> Option<usize> {
        let Some(Selection::Region(p)) = selection else { return None };
        self.surveyor.current(&self.run)?.region_at(p)
    }

    fn select_kind(&mut self, kind: Option<RegionKind>) {
        self.view.selected = kind.and_then(|kind| {
            let survey = self.run.parking().survey();
            Some(Selection::Region(survey.regions[survey.find(kind)?].deepest))
        });
    }

    /// Selects a region of the latest survey and flies to it.
    pub fn go_to(&mut self, region: usize) {
        let Some(region) = self.surveyor.latest().and_then(|survey| survey.regions.get(region)) else { return };
        let (point, look) =
            (region.deepest, self.camera().framing(self.run.parking().space(), &self.view.look, region.bounds));
        self.view.selected = Some(Selection::Region(point));
        self.view.fly_to(look);
        self.run.play(false);
    }

    /// Flies to the region after the selected one.
    pub fn go_to_next(&mut self) {
        let count = self.surveyor.latest().map_or(0, |survey| survey.regions.len());
        self.go_to(self.region_of(self.view.selected).map_or(0, |region| (region + 1) % count.max(1)));
    }

    /// Searches the seeds after the present one for a run with a region of this kind.
    pub fn find_region(&mut self, kind: RegionKind) {
        let now = self.run.parking();
        let (space, radius, seed) = (now.space(), now.radius(), now.seed().wrapping_add(1));
        if let Some(reason) = kind.impossible_on(space) {
            return self.say(format!("There is none to find here. {reason}"));
        }
        let switch = if now.switch() == Switch::Never { Switch::PAPER } else { now.switch() };
        let seeds = (SEARCH_DISCS / (space.expected_discs(radius) + 5.0).powf(1.5)).clamp(2.0, 20_000.0).round();
        self.finder.job = Job::start(move |line| {
            let go_on = |tried| line.go_on(tried as f64 / seeds) && (tried as f64) < seeds;
            let found = search::with_region(Parking::with_switch(space, radius, seed, switch)?, kind, go_on);
            let found = found.ok_or_else(|| {
                bad_input!(
                    "No {} turned up in {} runs at this size. Try a ratio between 2.5 and 8.",
                    kind.noun(),
                    grouped(seeds)
                )
            })?;
            Ok((found, Some(kind)))
        });
    }

    /// Opens a complete parking with this count, trying seeds from `seed` on.
    pub fn find_count(&mut self, space: Space, ratio: f64, discs: usize, seed: u64, switch: Switch) {
        self.finder.job = Job::start(move |line| {
            let radius = space.check_radius(space.inradius() / ratio, MAX_DISCS)?;
            let seeds = (50.0 * SEARCH_DISCS / (discs as f64 + 10.0)).max(1.0).round();
            let go_on = |tried| line.go_on(tried as f64 / seeds) && (tried as f64) < seeds;
            let found = search::with_count(Parking::with_switch(space, radius, seed, switch)?, discs, go_on);
            Ok((
                found.ok_or_else(|| {
                    bad_input!("No parking of {} turned up in {} runs.", counted(discs, "disc"), grouped(seeds))
                })?,
                None,
            ))
        });
    }

    /// Sets the window up as a scene describes it.
    pub fn stage(&mut self, scene: &Scene) {
        let Some((parking, look)) = self.report(scene.look().and_then(|look| Ok((scene.parking()?, look)))) else {
            return;
        };
        self.show_whole(parking, false);
        (self.view.look, self.view.tool) = (look, Tool::Inspect);
        self.select_kind(scene.select);
        let run = &mut *self.run;
        (run.grain, run.speed) = (scene.grain, scene.speed.map_or(1.0, |speed| speed / 60.0));
        (run.pause_at_fine, run.pause_on_kind) = (scene.pause_at_fine, false);
        run.play(scene.play);
        self.finder.cancel();
        if let Some((statistics, plan)) =
            scene.statistics.as_ref().and_then(|statistics| Some((statistics, self.report(scene.plan(statistics))?)))
        {
            self.lab.start_for_lesson(statistics, plan);
        }
        let tab = scene.panel.or(scene.statistics.as_ref().map(|_| Tab::Experiment));
        (self.panels.right, self.panels.tab) = (tab.is_some(), tab.unwrap_or_default());
    }

    pub fn open_lesson(&mut self, lesson: Lesson) {
        self.prefs.welcomed = true;
        self.panels.lesson = Some((lesson, 0));
        self.turn_to(0);
    }

    pub fn turn_to(&mut self, index: usize) {
        let Some((lesson, at)) = &mut self.panels.lesson else { return };
        let Some(scene) = lesson.scenes().nth(index).cloned() else { return };
        *at = index;
        (self.panels.left, self.panels.controls_over_lesson, self.panels.notice) = (true, false, None);
        self.stage(&scene);
    }

    /// Turns to the next or the previous scene. A built-in lesson runs on into the one after it.
    pub fn turn(&mut self, forward: bool) {
        let Some((lesson, at)) = &self.panels.lesson else { return };
        match (forward, lesson.sequel()) {
            (true, Some(next)) if at + 1 == lesson.scenes().len() => self.open_lesson(next),
            (true, _) => self.turn_to(at + 1),
            (false, _) => self.turn_to(at.saturating_sub(1)),
        }
    }

    /// The command line that shows what is on screen, or why there is none.
    pub fn command(&self) -> Result<String> {
        let (parking, shown) = (self.run.parking(), self.run.shown());
        let quoted = |path: &std::path::Path| format!("'{}'", path.display().to_string().replace('\'', r"'\''"));
        let source = match self.documents.saved_as(&self.run) {
            _ if parking.is_plain_run() => {
                let stop = if self.is_complete() { String::new() } else { format!(" --stop-after {shown}") };
                format!(
                    "--space {} --radius {} --seed {} --n-coarse {}{stop}",
                    parking.space(),
                    parking.radius(),
                    parking.seed(),
                    parking.switch()
                )
            }
            Some(path) => quoted(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned())),
            None => {
                return Err(bad_input!(
                    "No seed alone gives these discs, since the run was changed on the way. Save it first, and the command will open that file."
                ));
            }
        };
        Ok(format!("discpark {source} --projection {}", self.view.look.projection))
    }
}
