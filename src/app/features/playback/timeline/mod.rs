//! The parking on show, and the place on its timeline.
//!
//! The parking only ever grows. Going back shows fewer of its discs, and playing on shows the same ones again.
//! To show the attempts between two of them, a second engine replays that part of the run.

mod census;
mod room;
mod stepping;
#[cfg(test)]
mod tests;

use std::{collections::VecDeque, sync::Arc};

use bevy::prelude::Resource;

use self::census::Census;
use super::moves::{Counters, Move, Step};
use crate::{
    Parking,
    geometry::Point,
    lessons::Grain,
    parking::{Arrival, Event, Grid, Stage},
};

const MISSES_SHOWN: usize = 400;

/// Tells one set of discs on show from any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Revision {
    /// A number that changes whenever the discs are replaced rather than added to.
    pub lineage: u64,
    pub shown: usize,
    /// The radius of the disc for which free space is shown.
    probe: f64,
}

impl Revision {
    /// The part of the revision that stays the same while the timeline only moves back and forth.
    pub fn series(self) -> (u64, f64) {
        (self.lineage, self.probe)
    }
}

/// An engine that makes the attempts of one leg of the run again.
struct Replay {
    engine: Parking,
    leg: usize,
}

#[derive(Resource)]
pub(crate) struct Timeline {
    /// The parking is shared with saves and exports in hand, and is copied only if it must grow meanwhile.
    parking: Arc<Parking>,
    lineage: u64,
    shown: usize,
    /// The radius of the disc for which free space is shown, and where the discs leave room for it.
    probe: f64,
    grid: Grid,
    census: Census,
    replay: Option<Replay>,
    /// The steps still to show of the last event, and the one on show.
    queue: VecDeque<Move>,
    last: Option<Move>,
    /// The steps shown since the last jump, for going back, and the counters before them.
    done: VecDeque<Move>,
    before_done: Counters,
    last_grain: Grain,
    counters: Counters,
    /// Whether no attempt was made since the regions last changed.
    fresh: bool,
}

impl Timeline {
    pub fn new(parking: Parking, shown: usize) -> Self {
        let probe = parking.recipe().smallest();
        let mut timeline = Self {
            probe,
            grid: parking.grid(shown.min(parking.len()), probe),
            parking: Arc::new(parking),
            lineage: 0,
            shown: 0,
            census: Census::default(),
            replay: None,
            queue: VecDeque::new(),
            last: None,
            last_grain: Grain::Disc,
            counters: Counters::default(),
            done: VecDeque::new(),
            before_done: Counters::default(),
            fresh: true,
        };
        timeline.seek(shown);
        timeline
    }

    pub fn parking(&self) -> &Arc<Parking> {
        &self.parking
    }

    pub fn revision(&self) -> Revision {
        Revision { lineage: self.lineage, shown: self.shown, probe: self.probe }
    }

    pub fn shown(&self) -> usize {
        self.shown
    }

    pub fn centres(&self) -> &[Point] {
        &self.parking.points()[..self.shown]
    }

    /// How many of the discs shown are in each of the parking's classes of size.
    pub fn census(&self) -> &[usize] {
        &self.census.counts
    }

    pub fn density(&self) -> f64 {
        self.parking.covered(self.shown)
    }

    /// The parking without the discs that are further along the timeline.
    pub fn parking_so_far(&self) -> Arc<Parking> {
        if self.shown == self.parking.len() {
            Arc::clone(&self.parking)
        } else {
            Arc::new(self.parking.up_to(self.shown))
        }
    }

    /// The stage, clock and attempts at the place shown.
    pub fn now(&self) -> Arrival {
        self.counters.now
    }

    pub fn streak(&self) -> u64 {
        self.counters.streak
    }

    pub fn last_move(&self) -> Option<&Move> {
        self.last.as_ref()
    }

    /// Returns the darts of the fine stage so far, and how many darts at the whole tile they have stood in for.
    pub fn aiming_so_far(&self) -> (u64, f64) {
        let now = self.now();
        if now.stage() != Stage::Fine {
            return (0, 0.0);
        }
        let start = self.parking.start_of_fine_stage(self.shown);
        (now.attempts().saturating_sub(start.attempts()), (now.time - start.time).max(0.0) / self.parking.tick())
    }

    /// Lists the darts that have missed in a row, oldest first. Those that led to a disc stay until the next is thrown.
    pub fn misses(&self) -> Vec<Point> {
        let has_parked =
            self.last.is_some_and(|step| matches!(step.event, Event::Parked(_)) && step.step >= Step::Test);
        let outcomes = self.done.iter().rev().filter(|step| step.is_outcome()).skip(usize::from(has_parked));
        let missed = outcomes.take_while(|step| !step.parks());
        let mut misses: Vec<_> = missed.filter_map(Move::candidate).take(MISSES_SHOWN).collect();
        misses.reverse();
        misses
    }

    /// Whether the last step was a whole disc, with its attempts unseen.
    pub fn stepped_by_disc(&self) -> bool {
        self.last_grain == Grain::Disc
    }

    /// Whether the parking has discs beyond the place shown.
    pub fn is_rewound(&self) -> bool {
        // The engine has already parked a disc whose dart is still on show, but that disc does not count as a later
        // one.
        let is_landing = self.last.is_some_and(|step| matches!(step.event, Event::Parked(_)) && step.step < Step::Test);
        self.shown + usize::from(is_landing) < self.parking.len()
    }

    /// Whether no further disc fits among those shown, as far as is known yet.
    pub fn is_complete(&self) -> bool {
        self.shown == self.parking.len() && self.parking.has_ended()
    }

    /// Whether the last step of the last disc has been shown too.
    pub fn is_over(&self) -> bool {
        self.is_complete() && self.queue.is_empty()
    }

    /// Shows another parking, and returns the old one.
    pub fn replace(&mut self, parking: Arc<Parking>, shown: usize, probe: f64) -> Arc<Parking> {
        let old = std::mem::replace(&mut self.parking, parking);
        self.lineage += 1;
        self.census = Census::default();
        self.replay = None;
        self.seek(shown);
        self.probe = probe;
        self.grid = self.parking.grid(self.shown, probe);
        old
    }

    /// Changes how the parking goes on from its last disc, and shows that.
    pub fn steer(&mut self, change: impl FnOnce(&mut Parking)) {
        let had_ended = self.parking.has_ended();
        let parking = Arc::make_mut(&mut self.parking);
        change(parking);
        if had_ended {
            parking.conclude();
        }
        self.replay = None;
        self.seek(self.parking.len());
    }

    /// Ends the run, because a survey found that no region is left among the discs shown.
    pub(super) fn conclude(&mut self) {
        if self.shown < self.parking.len() || self.parking.has_ended() {
            return;
        }
        Arc::make_mut(&mut self.parking).conclude();
        // Any attempts that were made after the last disc, before the end was known, are taken back.
        let is_last_disc = |step: &Move| matches!(step.event, Event::Parked(_));
        if self.last.as_ref().is_some_and(is_last_disc) {
            self.read_counters();
        } else {
            self.seek(self.shown);
        }
    }

    pub fn seek(&mut self, shown: usize) {
        self.shown = shown.min(self.parking.len());
        // A replay can only go forward, so one that has reached this place is dropped.
        self.replay.take_if(|replay| replay.engine.len() >= self.shown);
        self.forget_moves();
        self.fresh = true;
        self.read_counters();
    }

    fn forget_moves(&mut self) {
        self.queue.clear();
        self.done.clear();
        self.last = None;
    }

    fn read_counters(&mut self) {
        let arrivals = self.parking.arrivals();
        self.counters = match arrivals.get(self.shown) {
            None => Counters::of(&self.parking),
            Some(next) => {
                let last = arrivals[..self.shown].last().copied().unwrap_or_default();
                Counters { now: Arrival::new(next.stage(), last.time, last.attempts()), streak: 0 }
            }
        };
    }
}
