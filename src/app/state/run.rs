//! The parking on show, and the place on its timeline.
//!
//! The parking only ever grows. Going back shows fewer of its discs, and playing on shows the same ones again.
//! To show the attempts between two of them, a second engine replays that part of the run.

use std::{collections::VecDeque, time::Instant};

use bevy::prelude::Resource;

use super::moves::{Meter, Move};
use crate::{
    Parking,
    geometry::Point,
    lessons::Grain,
    parking::{Arrival, Event, Stage},
};

const MISSES_SHOWN: usize = 24;

#[derive(Resource)]
pub(in crate::app) struct Run {
    parking: Parking,
    /// Changes whenever the discs are replaced rather than added to.
    lineage: u64,
    shown: usize,
    /// A replay, and the leg of the run that it is of.
    replay: Option<(Parking, usize)>,
    /// The steps still to show of the last event, and the one on show.
    queue: VecDeque<Move>,
    last: Option<Move>,
    last_grain: Grain,
    meter: Meter,
    misses: VecDeque<Point>,
    /// Whether no attempt was made since the regions last changed.
    fresh: bool,
    /// Steps of `owed_grain` that are due.
    owed: f64,
    owed_grain: Grain,
    playing: bool,
    pause_reason: Option<&'static str>,
    pub grain: Grain,
    /// Steps a frame from 1 up; below 1, sixty times this a second.
    pub speed: f64,
    pub stop_after: Option<usize>,
    pub pause_at_fine: bool,
    pub pause_on_kind: bool,
    /// Whether it holds work done by hand.
    pub edited: bool,
}

impl Run {
    pub fn new(parking: Parking) -> Self {
        Self {
            lineage: 0,
            shown: parking.len(),
            replay: None,
            queue: VecDeque::new(),
            last: None,
            last_grain: Grain::Disc,
            meter: Meter { now: parking.now(), streak: 0 },
            misses: VecDeque::new(),
            fresh: true,
            owed: 0.0,
            owed_grain: Grain::Disc,
            playing: false,
            pause_reason: None,
            grain: Grain::Disc,
            speed: 1.0,
            stop_after: None,
            pause_at_fine: false,
            pause_on_kind: false,
            edited: false,
            parking,
        }
    }

    pub fn parking(&self) -> &Parking {
        &self.parking
    }

    pub fn lineage(&self) -> u64 {
        self.lineage
    }

    pub fn shown(&self) -> usize {
        self.shown
    }

    pub fn centres(&self) -> &[Point] {
        &self.parking.points()[..self.shown]
    }

    pub fn density(&self) -> f64 {
        self.parking.space().share(self.parking.radius()) * self.shown as f64
    }

    /// The stage, clock and attempts at the place shown.
    pub fn now(&self) -> Arrival {
        self.meter.now
    }

    pub fn streak(&self) -> u64 {
        self.meter.streak
    }

    pub fn last_move(&self) -> Option<&Move> {
        self.last.as_ref()
    }

    /// Recent rejected points, oldest first.
    pub fn misses(&self) -> impl ExactSizeIterator<Item = Point> {
        self.misses.iter().copied()
    }

    /// Whether the last step was a whole disc, with its attempts unseen.
    pub fn stepped_by_disc(&self) -> bool {
        self.last_grain == Grain::Disc
    }

    pub fn is_busy(&self) -> bool {
        self.playing || self.owed >= 1.0
    }

    /// Whether later discs are already drawn.
    pub fn is_rewound(&self) -> bool {
        self.shown + self.queue.iter().filter(|step| step.parks()).count() < self.parking.len()
    }

    pub fn is_at_end(&self) -> bool {
        self.shown == self.parking.len() && self.parking.has_ended()
    }

    pub fn take_pause_reason(&mut self) -> Option<&'static str> {
        self.pause_reason.take()
    }

    /// Shows another parking, and returns the old one.
    pub fn replace(&mut self, parking: Parking, shown: usize) -> Parking {
        let old = std::mem::replace(&mut self.parking, parking);
        (self.lineage, self.stop_after, self.replay) = (self.lineage + 1, None, None);
        self.seek(shown);
        old
    }

    /// Changes how the parking goes on. The caller has made sure that it is not rewound.
    pub fn steer(&mut self, change: impl FnOnce(&mut Parking)) {
        change(&mut self.parking);
        self.replay = None;
        self.seek(self.parking.len());
    }

    /// A survey found that no region is left among the discs shown.
    pub fn conclude(&mut self) {
        if self.shown == self.parking.len() {
            self.parking.conclude();
        }
    }

    pub fn seek(&mut self, shown: usize) {
        self.shown = shown.min(self.parking.len());
        // A replay cannot go back.
        self.replay.take_if(|(replay, _)| replay.len() >= self.shown);
        self.queue.clear();
        self.misses.clear();
        (self.last, self.fresh, self.owed) = (None, true, 0.0);
        self.read_meter();
    }

    fn read_meter(&mut self) {
        let arrivals = self.parking.arrivals();
        self.meter = match arrivals.get(self.shown) {
            None => Meter { now: self.parking.now(), streak: self.parking.streak() },
            Some(next) => {
                let last = self.shown.checked_sub(1).map(|disc| arrivals[disc]).unwrap_or_default();
                Meter { now: Arrival::new(next.stage(), last.time, last.attempts()), streak: 0 }
            }
        };
    }

    pub fn play(&mut self, on: bool) {
        (self.playing, self.owed, self.owed_grain) = (on, f64::from(on), self.grain);
    }

    pub fn pause_because(&mut self, reason: &'static str) {
        if self.playing || self.owed.is_infinite() {
            self.pause_reason = Some(reason);
            self.play(false);
        }
    }

    /// Pauses, and then goes one step.
    pub fn step(&mut self, grain: Grain) {
        let queued = if !self.playing && self.owed_grain == grain && self.owed < 8.0 { self.owed } else { 0.0 };
        (self.playing, self.owed, self.owed_grain) = (false, queued + 1.0, grain);
    }

    /// Goes on as fast as it can.
    pub fn finish(&mut self) {
        (self.playing, self.owed, self.owed_grain) = (false, f64::INFINITY, Grain::Disc);
    }

    /// Counts the steps that playing has earned in a frame of this many seconds.
    pub fn earn(&mut self, seconds: f64) {
        if self.playing {
            self.owed_grain = self.grain;
            self.owed = if self.speed >= 1.0 {
                self.speed.round()
            } else {
                self.owed.min(1.0) + 60.0 * self.speed * seconds.min(0.25)
            };
        }
    }

    /// Takes the steps that are due, until the deadline, or with `one_disc` until a disc appears.
    pub fn advance(&mut self, deadline: Instant, one_disc: bool) {
        let first = self.shown;
        while self.owed >= 1.0 && !(one_disc && self.shown > first) {
            if self.stop_after.take_if(|stop| self.shown >= *stop).is_some()
                || (self.is_at_end() && self.queue.is_empty())
            {
                return self.play(false);
            }
            let was_coarse = self.now().stage() == Stage::Coarse;
            let stepped =
                if self.owed_grain == Grain::Disc { self.next_disc(deadline) } else { self.next_move(deadline) };
            self.owed -= f64::from(stepped);
            self.last_grain = self.owed_grain;
            if self.pause_at_fine && was_coarse && self.now().stage() == Stage::Fine {
                self.pause_because("Paused: the coarse stage is over.");
            }
            if Instant::now() > deadline {
                break;
            }
        }
    }

    /// Says whether it got as far as a disc.
    fn next_disc(&mut self, deadline: Instant) -> bool {
        self.queue.clear();
        self.misses.clear();
        self.last = None;
        let mut event = self.parking.points().get(self.shown).map_or(Event::Working, |&centre| Event::Parked(centre));
        let mut until_clock = 0u8;
        while !matches!(event, Event::Parked(_) | Event::Switched | Event::Complete) {
            // Attempts are too quick to look at the clock for each.
            until_clock = if event == Event::Working { 0 } else { until_clock.wrapping_sub(1) };
            event = self.parking.step();
            if until_clock == 0 && Instant::now() > deadline {
                break;
            }
        }
        let parked = matches!(event, Event::Parked(_));
        self.shown += usize::from(parked);
        self.read_meter();
        if parked || event == Event::Switched {
            let stage = if parked { self.parking.arrivals()[self.shown - 1].stage() } else { Stage::Coarse };
            self.fresh = true;
            self.last =
                Move::steps_of(event, stage, None, false, self.meter, self.meter).into_iter().find(Move::is_outcome);
        }
        parked
    }

    /// Shows the next step, or with the grain of an attempt the next outcome. Says whether it got that far.
    fn next_move(&mut self, deadline: Instant) -> bool {
        loop {
            while let Some(step) = self.queue.pop_front() {
                self.shown += usize::from(step.parks());
                self.meter = step.meter;
                if step.is_outcome() && !step.parks() {
                    self.misses.extend(step.candidate());
                    self.misses.drain(..self.misses.len().saturating_sub(MISSES_SHOWN));
                }
                if self.owed_grain == Grain::Step || step.is_outcome() {
                    self.last = Some(step);
                    return true;
                }
            }
            if self.is_at_end() || Instant::now() > deadline {
                return false;
            }
            self.queue_next_event();
        }
    }

    fn queue_next_event(&mut self) {
        let engine = if self.shown == self.parking.len() {
            &mut self.parking
        } else if let Some(leg) = self.parking.leg_of(self.shown) {
            if self.replay.as_ref().is_none_or(|(_, of)| *of != leg) {
                self.replay = self.parking.replay_towards(self.shown).map(|replay| (replay, leg));
            }
            let Some((replay, _)) = &mut self.replay else { return };
            if replay.len() < self.shown {
                // It catches up unseen, in bites small enough for the caller to keep to its deadline.
                (0..256).take_while(|_| replay.len() < self.shown && replay.step() != Event::Working).for_each(drop);
                return;
            }
            replay
        } else {
            // The attempts that led to a disc from a file are not known.
            let (arrival, centre) = (self.parking.arrivals()[self.shown], self.parking.points()[self.shown]);
            let meter = Meter { now: arrival, streak: 0 };
            return self.queue.extend(Move::steps_of(Event::Parked(centre), Stage::Given, None, false, meter, meter));
        };
        let read = |engine: &Parking| Meter { now: engine.now(), streak: engine.streak() };
        let before = read(engine);
        let event = engine.step();
        self.queue.extend(Move::steps_of(event, before.now.stage(), engine.patch(), self.fresh, before, read(engine)));
        if event != Event::Working {
            self.fresh = matches!(event, Event::Parked(_) | Event::Switched);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::{Space, parking::Switch};

    fn later() -> Instant {
        Instant::now() + Duration::from_secs(3600)
    }

    fn steps_to_the_end(run: &mut Run, grain: Grain) -> Vec<(usize, Event)> {
        let mut seen = Vec::new();
        while !run.is_at_end() {
            run.step(grain);
            run.advance(later(), false);
            seen.extend(run.last_move().map(|step| (run.shown(), step.event)));
        }
        seen
    }

    #[test]
    fn every_grain_and_every_replay_shows_the_same_run() {
        for switch in [Switch::After(30), Switch::After(0), Switch::Auto] {
            let start = Parking::with_switch(Space::OCTAGON, 0.25, 4, switch).unwrap();
            let mut straight = start.clone();
            straight.finish();
            for grain in [Grain::Disc, Grain::Attempt, Grain::Step] {
                let mut run = Run::new(start.clone());
                steps_to_the_end(&mut run, grain);
                assert!(run.parking().discs().eq(straight.discs()), "{switch} {grain:?}");
            }
            let mut run = Run::new(start);
            let live = steps_to_the_end(&mut run, Grain::Attempt);
            for back in [25, 3, 25] {
                run.seek(back);
                let again = steps_to_the_end(&mut run, Grain::Attempt);
                let from = live.iter().position(|&(shown, _)| shown == back).unwrap() + 1;
                assert_eq!(again, live[from..from + again.len()], "{switch}");
            }
        }
    }

    #[test]
    fn it_pauses_where_the_command_line_would_stop() {
        let mut stopped = Parking::with_switch(Space::SQUARE, 0.05, 1, Switch::After(100)).unwrap();
        let mut run = Run::new(stopped.clone());
        stopped.run_until(usize::MAX, true).unwrap();
        run.pause_at_fine = true;
        for _ in 0..2 {
            run.finish();
            run.advance(later(), false);
            assert_eq!((run.shown(), run.now().stage(), run.is_busy()), (stopped.len(), Stage::Fine, false));
            run.finish();
            run.advance(later(), false);
            assert!(run.is_at_end());
            run.seek(0);
        }
    }
}
