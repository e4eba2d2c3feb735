//! Moves along the timeline: by a disc, an attempt or a step, forwards and back.

use std::sync::Arc;

use super::run::{Replay, Run};
use crate::{
    Parking,
    app::features::playback::moves::{Counters, Moment, Move, brought_into_tile},
    lessons::Grain,
    parking::{Event, Stage},
    platform::Instant,
};

/// The most steps that can be gone back one by one without replaying them.
const MAX_DONE: usize = 40_000;
/// Reading the clock costs more than an attempt, so this many attempts are made between two readings.
const ATTEMPTS_PER_LOOK: usize = 256;

impl Run {
    /// Makes one move, and says whether it got that far before the deadline.
    pub(super) fn step(&mut self, grain: Grain, deadline: Instant) -> bool {
        self.last_grain = grain;
        if grain == Grain::Disc { self.next_disc(deadline) } else { self.next_move(grain, deadline) }
    }

    /// Says whether the next move needs no copy of the discs, neither for a replay nor because its engine is shared.
    pub(super) fn can_step_in_place(&self, grain: Grain) -> bool {
        let is_own = |engine: &Arc<Parking>| Arc::strong_count(engine) == 1;
        let is_queued = |step: &Move| grain == Grain::Step || (grain == Grain::Attempt && step.is_outcome());
        let has_replay = |leg| self.replay.as_ref().is_some_and(|replay| replay.leg == leg && is_own(&replay.engine));
        if self.queue.iter().any(is_queued) {
            true
        } else if self.shown == self.parking.len() {
            is_own(&self.parking)
        } else {
            grain == Grain::Disc || self.parking.leg_of(self.shown).is_none_or(has_replay)
        }
    }

    /// Says whether the last move can be taken back with no replay.
    pub(super) fn remembers_last_move(&self, grain: Grain) -> bool {
        grain == Grain::Disc || !self.done.is_empty()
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
        // Going back by an attempt undoes one outcome, and stops at the outcome before it.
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

    /// Names the step that is on show, unless the run went by whole discs.
    pub fn moment(&self) -> Option<Moment> {
        let last = self.last.filter(|_| !self.stepped_by_disc())?;
        let attempts = last.counters.now.attempts();
        let earlier = self.done.iter().rev().skip(1).take_while(|step| !step.parks());
        let repeats = earlier.filter(|step| step.step == last.step && step.counters.now.attempts() == attempts).count();
        Some(Moment { attempts, step: last.step, repeats, grain: self.last_grain })
    }

    /// Replays the moves from before the last disc shown up to a moment. If the run has no such moment with those discs,
    /// or time runs out, only the discs are shown.
    pub(super) fn retrace(&mut self, moment: Moment, deadline: Instant) {
        let shown = self.shown;
        self.seek(shown.saturating_sub(1));
        while self.shown <= shown && self.step(moment.grain, deadline) {
            if self.shown == shown && self.moment() == Some(moment) {
                return;
            }
        }
        self.seek(shown);
    }

    /// Replays the moves that led to the last disc, so that they can be taken back one by one. Returns false if there
    /// is no disc, or if the deadline came first, which leaves the timeline just before that disc.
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
        self.drop_spent_replay();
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
                self.replay =
                    self.parking.replay_towards(self.shown).map(|engine| Replay { engine: engine.into(), leg });
            }
            let Some(Replay { engine, .. }) = &mut self.replay else { return };
            let engine = Arc::make_mut(engine);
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
        let (event, patch) = brought_into_tile(engine.tile(), event, engine.patch());
        let after = Counters::of(engine);
        self.queue.extend(Move::steps_of(event, before.now.stage(), patch, self.fresh, before, after));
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
