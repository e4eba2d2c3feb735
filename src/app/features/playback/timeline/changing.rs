//! Moves the run on and changes it: in place where that is quick, and otherwise in a job.
//!
//! The job works on a clone of the run, which takes the original's place when the job ends. Until then the original
//! stays on show, so a job can be dropped at any moment. The clone takes the same steps that the original would, so
//! the discs do not depend on which of them did the work.

use std::{sync::Arc, time::Duration};

use super::{Timeline, run::Run};
use crate::{
    app::features::{job::Job, playback::Moment},
    lessons::Grain,
    parking::Stage,
    platform::{Instant, threads::discard},
    progress::Progress,
};

const TASK: &str = "Running the parking";
/// A job that makes moves hands in what it has after this long, and looks whether it is still wanted after each `SPELL`.
const STRETCH: Duration = Duration::from_millis(600);
const SPELL: Duration = Duration::from_millis(10);
/// A move of a large run is left to a job once it has not come about in this many frames.
const PATIENCE: u32 = 3;
/// Going back over a disc replays its attempts, for at most this long.
const TIME_TO_GO_BACK: Duration = Duration::from_secs(2);

/// How far the run is to go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app::features::playback) enum Goal {
    Move(Grain),
    /// The run goes as fast as it can to this many discs, or to its end.
    Discs(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    Reaching(Goal),
    Changing,
}

impl Goal {
    fn grain(self) -> Grain {
        if let Self::Move(grain) = self { grain } else { Grain::Disc }
    }

    /// Takes a run towards the goal for one stretch, and says whether it made a move. The stretch also ends with the
    /// coarse stage, where the player may want to pause.
    fn approach(self, run: &mut Run, progress: &Progress) -> bool {
        if run.shown == run.parking.len() {
            // The copy is made before the stretch begins, so that a slow copy cannot use it all up.
            Arc::make_mut(&mut run.parking);
        }
        let end = Instant::now() + STRETCH;
        loop {
            let (now, was_coarse) = (Instant::now(), run.now().stage() == Stage::Coarse);
            let has_moved = run.step(self.grain(), now + SPELL);
            let is_reached = if let Self::Discs(discs) = self { run.shown >= discs } else { has_moved };
            let has_switched = was_coarse && run.now().stage() == Stage::Fine;
            if is_reached || has_switched || run.is_over() || now > end || progress.is_cancelled() {
                return has_moved;
            }
        }
    }
}

impl Timeline {
    /// Says whether the run is about to be changed other than by playing it. Commands wait for that.
    pub fn is_changing(&self) -> bool {
        matches!(self.in_hand, Some((Task::Changing, _)))
    }

    /// Says whether a job is working on the run.
    pub(in crate::app::features::playback) fn is_in_hand(&self) -> bool {
        self.in_hand.is_some()
    }

    /// Goes towards a goal, and says whether a move was made by the deadline. It returns `None` if nothing more can be
    /// done in this frame.
    pub(in crate::app::features::playback) fn step(&mut self, goal: Goal, deadline: Instant) -> Option<bool> {
        self.in_hand.take_if(|(task, _)| ![Task::Changing, Task::Reaching(goal)].contains(task));
        if !self.is_large() {
            return Some(self.run.step(goal.grain(), deadline));
        } else if self.in_hand.is_some() {
            return if self.is_changing() { None } else { self.collect() };
        } else if matches!(goal, Goal::Discs(_)) || self.frames_overdue >= PATIENCE {
            self.start(Task::Reaching(goal), move |run, progress| goal.approach(run, progress));
            return None;
        }
        let has_moved = self.can_step_in_place(goal.grain()).then(|| self.run.step(goal.grain(), deadline));
        self.frames_overdue = if has_moved == Some(true) { 0 } else { self.frames_overdue + 1 };
        has_moved
    }

    /// Drops the moves that a job is making, since they are no longer wanted.
    pub(in crate::app::features::playback) fn halt(&mut self) {
        self.in_hand.take_if(|(task, _)| *task != Task::Changing);
        self.frames_overdue = 0;
    }

    pub fn seek(&mut self, shown: usize) {
        self.in_hand = None;
        self.run.seek(shown);
    }

    pub(in crate::app::features::playback) fn step_back(&mut self, grain: Grain) {
        let back = move |run: &mut Run| run.step_back(grain, Instant::now() + TIME_TO_GO_BACK);
        if self.remembers_last_move(grain) {
            self.in_hand = None;
            back(&mut self.run);
        } else {
            self.change(back);
        }
    }

    pub(in crate::app::features::playback) fn retrace(&mut self, moment: Moment) {
        self.change(move |run| run.retrace(moment, Instant::now() + TIME_TO_GO_BACK));
    }

    /// Ends the run, because a survey found that no region is left among the discs shown.
    pub(in crate::app::features::playback) fn conclude(&mut self) {
        if self.shown == self.parking.len() && !self.parking.has_ended() && !self.is_changing() {
            self.change(Run::conclude);
        }
    }

    /// Changes a small run at once, and a large one a moment later.
    pub fn change(&mut self, change: impl FnOnce(&mut Run) + Send + 'static) {
        if !self.is_large() {
            return change(&mut self.run);
        }
        self.start(Task::Changing, |run, _| {
            change(run);
            false
        });
    }

    fn start(&mut self, task: Task, work: impl FnOnce(&mut Run, &Progress) -> bool + Send + 'static) {
        let mut run = self.run.clone();
        let job = Job::start(TASK, move |progress| {
            let has_moved = work(&mut run, progress);
            Ok((run, has_moved))
        });
        self.in_hand = Some((task, job));
    }

    /// Shows the run that a job has ended with, if it has ended, and says whether it made a move.
    pub(in crate::app::features::playback) fn collect(&mut self) -> Option<bool> {
        let outcome = self.in_hand.as_mut()?.1.take()?;
        self.in_hand = None;
        let (run, has_moved) = outcome.map_err(|error| self.failure = Some(error)).ok()?;
        discard(std::mem::replace(&mut self.run, run));
        if has_moved {
            self.frames_overdue = 0;
        }
        Some(has_moved)
    }
}
