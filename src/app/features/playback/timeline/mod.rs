//! The parking on show, and the place on its timeline.
//!
//! The parking only ever grows. Going back shows fewer of its discs, and playing on shows the same ones again.
//! To show the attempts between two of them, a second engine replays that part of the run.

mod room;
#[cfg(test)]
mod tests;

use std::{collections::VecDeque, sync::Arc, time::Instant};

use bevy::prelude::Resource;

use super::moves::{Counters, Move, Step};
use crate::{
    Parking,
    geometry::Point,
    lessons::Grain,
    parking::{Arrival, Event, Grid, Stage},
};

const MISSES_SHOWN: usize = 24;
/// The most steps that can be gone back one by one without replaying them.
const MAX_DONE: usize = 40_000;
/// Attempts are too quick to look at the clock for each, so they are made this many at a time.
const ATTEMPTS_PER_LOOK: usize = 256;

/// Tells one set of discs on show from any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Revision {
    /// Changes whenever the discs are replaced rather than added to.
    pub lineage: u64,
    pub shown: usize,
    /// The radius of the disc for which free space is shown.
    probe: f64,
}

impl Revision {
    /// What stays the same while discs are only added and taken away.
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
    /// Shared with saves and exports in hand, and copied only if it must grow meanwhile.
    parking: Arc<Parking>,
    lineage: u64,
    shown: usize,
    /// The radius of the disc for which free space is shown, and where the discs leave room for it.
    probe: f64,
    grid: Grid,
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

    pub fn density(&self) -> f64 {
        self.parking.covered(self.shown)
    }

    /// The parking without the discs that are further along the timeline.
    pub fn parking_so_far(&self) -> Arc<Parking> {
        if self.shown == self.parking.len() {
            Arc::clone(&self.parking)
        } else {
            Arc::new(self.parking.with_discs(self.parking.placed().take(self.shown)))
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

    /// Recent rejected points, oldest first.
    pub fn misses(&self) -> Vec<Point> {
        let missed = self.done.iter().rev().filter(|step| step.is_outcome() && !step.parks());
        let mut misses: Vec<_> = missed.filter_map(Move::candidate).take(MISSES_SHOWN).collect();
        misses.reverse();
        misses
    }

    /// Whether the last step was a whole disc, with its attempts unseen.
    pub fn stepped_by_disc(&self) -> bool {
        self.last_grain == Grain::Disc
    }

    /// Whether later discs are already drawn.
    pub fn is_rewound(&self) -> bool {
        // A disc whose dart is on show has been drawn, but is not later.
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

    /// A survey found that no region is left among the discs shown.
    pub(super) fn conclude(&mut self) {
        if self.shown < self.parking.len() || self.parking.has_ended() {
            return;
        }
        Arc::make_mut(&mut self.parking).conclude();
        // Attempts that were made after the last disc, before this was known, never happened.
        let is_last_disc = |step: &Move| matches!(step.event, Event::Parked(_));
        if self.last.as_ref().is_some_and(is_last_disc) {
            self.read_counters();
        } else {
            self.seek(self.shown);
        }
    }

    pub fn seek(&mut self, shown: usize) {
        self.shown = shown.min(self.parking.len());
        // A replay cannot go back.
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

    /// Makes one move, and says whether it got that far before the deadline.
    pub(super) fn step(&mut self, grain: Grain, deadline: Instant) -> bool {
        self.last_grain = grain;
        if grain == Grain::Disc { self.next_disc(deadline) } else { self.next_move(grain, deadline) }
    }

    /// Takes one move back. The moves that led to a disc are replayed if they were not shown, as far as time allows.
    pub(super) fn step_back(&mut self, grain: Grain, deadline: Instant) {
        let is_between_discs = self.done.iter().rev().find(|step| step.is_outcome()).is_some_and(|step| !step.parks());
        if grain == Grain::Disc {
            return self.seek(self.shown.saturating_sub(usize::from(!is_between_discs)));
        }
        if self.done.is_empty() && !self.show_last_disc_again(deadline) {
            return;
        }
        // With the grain of an attempt, it goes back over one outcome and on to the one before.
        let mut is_past_one = false;
        while let Some(step) =
            self.done.pop_back_if(|step| !(is_past_one && (grain == Grain::Step || step.is_outcome())))
        {
            is_past_one |= grain == Grain::Step || step.is_outcome();
            self.shown -= usize::from(step.parks());
            self.queue.push_front(step);
        }
        self.last = self.done.back().copied();
        self.last_grain = grain;
        self.counters = self.last.map_or(self.before_done, |step| step.counters);
    }

    /// Says whether there was one, and time to do so. If not, it stays just before that disc.
    fn show_last_disc_again(&mut self, deadline: Instant) -> bool {
        let shown = self.shown;
        self.seek(shown.saturating_sub(1));
        while self.shown < shown && Instant::now() < deadline {
            self.next_move(Grain::Attempt, deadline);
        }
        if self.shown < shown {
            self.seek(self.shown);
        }
        !self.done.is_empty()
    }

    fn next_disc(&mut self, deadline: Instant) -> bool {
        self.forget_moves();
        let event = match self.parking.points().get(self.shown) {
            Some(&centre) => Event::Parked(centre),
            None => run_to_next_disc(Arc::make_mut(&mut self.parking), deadline),
        };
        let parked = matches!(event, Event::Parked(_));
        self.shown += usize::from(parked);
        self.replay.take_if(|replay| replay.engine.len() >= self.shown);
        self.read_counters();
        if parked || event == Event::Switched {
            let stage = if parked { self.parking.arrivals()[self.shown - 1].stage() } else { Stage::Coarse };
            let steps = Move::steps_of(event, stage, None, false, self.counters, self.counters);
            let size = self.parking.arrivals()[..self.shown].last().map_or(0, |last| last.size());
            self.last = steps.into_iter().find(Move::is_outcome).map(|step| Move { size, ..step });
            self.fresh = true;
        }
        parked
    }

    /// Shows the next step, or with the grain of an attempt the next outcome.
    fn next_move(&mut self, grain: Grain, deadline: Instant) -> bool {
        loop {
            while let Some(step) = self.queue.pop_front() {
                if self.done.is_empty() {
                    self.before_done = self.counters;
                }
                if self.done.len() == MAX_DONE {
                    self.before_done = self.done.pop_front().map_or(self.before_done, |oldest| oldest.counters);
                }
                self.done.push_back(step);
                self.shown += usize::from(step.parks());
                self.counters = step.counters;
                if grain == Grain::Step || step.is_outcome() {
                    self.last = Some(step);
                    return true;
                }
            }
            if self.is_complete() || Instant::now() > deadline {
                return false;
            }
            self.queue_next_event();
        }
    }

    fn queue_next_event(&mut self) {
        let engine = if self.shown == self.parking.len() {
            Arc::make_mut(&mut self.parking)
        } else if let Some(leg) = self.parking.leg_of(self.shown) {
            if self.replay.as_ref().is_none_or(|replay| replay.leg != leg) {
                self.replay = self.parking.replay_towards(self.shown).map(|engine| Replay { engine, leg });
            }
            let Some(Replay { engine, .. }) = &mut self.replay else { return };
            if engine.len() < self.shown {
                return catch_up(engine, self.shown);
            }
            engine
        } else {
            // The attempts that led to a disc from a file are not known.
            let counters = Counters { now: self.parking.arrivals()[self.shown], streak: 0 };
            let event = Event::Parked(self.parking.points()[self.shown]);
            return self.queue.extend(Move::steps_of(event, Stage::Given, None, false, counters, counters));
        };
        let before = Counters::of(engine);
        let event = engine.step();
        let after = Counters::of(engine);
        self.queue.extend(Move::steps_of(event, before.now.stage(), engine.patch(), self.fresh, before, after));
        if event != Event::Working {
            self.fresh = matches!(event, Event::Parked(_) | Event::Switched);
        }
    }
}

/// Steps until a disc parks, the stage changes, the run ends or the time is up.
fn run_to_next_disc(engine: &mut Parking, deadline: Instant) -> Event {
    loop {
        for _ in 0..ATTEMPTS_PER_LOOK {
            match engine.step() {
                event @ (Event::Parked(_) | Event::Switched | Event::Complete) => return event,
                Event::Working => break,
                _ => {}
            }
        }
        if Instant::now() > deadline {
            return Event::Working;
        }
    }
}

/// Brings a replay nearer to `discs` unseen, by a bite small enough for the caller to keep to its deadline.
fn catch_up(engine: &mut Parking, discs: usize) {
    for _ in 0..ATTEMPTS_PER_LOOK {
        if engine.len() >= discs || engine.step() == Event::Working {
            break;
        }
    }
}
