//! What the user can do to the parking, whether by button, key or lesson.

use std::time::Instant;

use super::{Desk, MAX_DISCS, Selection, Tool, undo::Snapshot};
use crate::{
    Parking, RegionKind, Space,
    error::bad_input,
    geometry::Point,
    parking::{Arrival, Stage, Switch, fresh_seed},
};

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

    pub(super) fn select_kind(&mut self, kind: Option<RegionKind>) {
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
}
