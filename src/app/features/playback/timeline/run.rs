//! A parking, and the place on its timeline.
//!
//! The parking only ever grows. Going back shows fewer of its discs, and playing on shows the same ones again.
//! To show the attempts between two of them, a second engine replays that part of the run.

use std::{collections::VecDeque, sync::Arc};

use crate::{
    Parking,
    app::features::playback::moves::{Counters, Move, Step},
    geometry::Point,
    lessons::Grain,
    parking::{Arrival, Event},
    platform::threads::discard,
};

const MISSES_SHOWN: usize = 400;

/// An engine that makes the attempts of one leg of the run again.
#[derive(Clone)]
pub(super) struct Replay {
    pub engine: Arc<Parking>,
    pub leg: usize,
}

/// A clone shares its engines with the original, and copies one only when it first changes it.
#[derive(Clone)]
pub(crate) struct Run {
    /// The parking is also shared with the jobs that read it.
    pub(super) parking: Arc<Parking>,
    pub(super) shown: usize,
    pub(super) replay: Option<Replay>,
    /// The steps still to show of the last event, and the one on show.
    pub(super) queue: VecDeque<Move>,
    pub(super) last: Option<Move>,
    /// The steps shown since the last jump, for going back, and the counters before them.
    pub(super) done: VecDeque<Move>,
    pub(super) before_done: Counters,
    pub(super) last_grain: Grain,
    pub(super) counters: Counters,
    /// Whether no attempt was made since the regions last changed.
    pub(super) fresh: bool,
}

impl Run {
    pub(super) fn new(parking: Arc<Parking>, shown: usize) -> Self {
        let mut run = Self {
            parking,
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
        run.seek(shown);
        run
    }

    pub fn parking(&self) -> &Arc<Parking> {
        &self.parking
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

    /// Ends the run, whose discs are all shown and leave no region.
    pub(super) fn conclude(&mut self) {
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
        self.drop_spent_replay();
        self.forget_moves();
        self.fresh = true;
        self.read_counters();
    }

    /// A replay can only go forward, so one that has reached the place shown is dropped.
    pub(super) fn drop_spent_replay(&mut self) {
        self.replay.take_if(|replay| replay.engine.len() >= self.shown).into_iter().for_each(discard);
    }

    pub(super) fn forget_moves(&mut self) {
        self.queue.clear();
        self.done.clear();
        self.last = None;
    }

    pub(super) fn read_counters(&mut self) {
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
