//! Decides how many moves are due, and when to pause.

use bevy::prelude::Resource;

use super::{Speed, Timeline, speed::Pace, timeline::Goal};
use crate::{Parking, lessons::Grain, parking::Stage, platform::Instant};

/// At most this many presses of a step key wait their turn, so that a held key does not run on after it is let go.
const MAX_QUEUED_STEPS: f64 = 8.0;
/// A frame of more seconds than this is a hitch or a sleep, and is not made up for.
const LONGEST_FRAME: f64 = 1.0;

#[derive(Resource, Default)]
pub(crate) struct Player {
    pub grain: Grain,
    /// The grain that was last chosen or stepped by, which is the one that Back takes away.
    pub(super) latest_grain: Grain,
    pub speed: Speed,
    pace: Pace,
    pub stop_after: Option<usize>,
    /// Whether the user asked for that stop, rather than a run being made again up to where it was.
    pub is_stop_asked: bool,
    pub pause_at_fine: bool,
    pub pause_on_kind: bool,
    playing: bool,
    /// Whether play started in this frame. Such a frame may follow a long rest, so it earns no moves.
    just_started: bool,
    /// The number of moves that are due, and their grain. While finishing, the number is infinite.
    owed: f64,
    owed_grain: Grain,
    pause_reason: Option<&'static str>,
}

impl Player {
    pub fn is_busy(&self) -> bool {
        self.playing || self.owed >= 1.0
    }

    /// Whether the run goes on by itself at its speed, rather than stepping or finishing.
    pub fn is_playing(&self) -> bool {
        self.playing
    }

    /// Whether the run is going to its stop or its end as fast as the engine can.
    pub fn is_finishing(&self) -> bool {
        self.owed.is_infinite()
    }

    /// Whether a run is being made again up to where it was, so that the discs on show are not yet the user's choice.
    pub fn is_catching_up(&self) -> bool {
        self.stop_after.is_some() && !self.is_stop_asked && self.is_finishing()
    }

    /// Returns the moves a second at which the run plays, or would play.
    pub fn rate(&self) -> f64 {
        self.pace.rate(self.speed, self.grain)
    }

    pub fn speed_in_words(&self) -> String {
        self.pace.describe(self.speed, self.grain)
    }

    pub(super) fn scale_speed(&mut self, factor: f64) {
        self.speed = self.pace.scaled(self.speed, self.grain, factor);
    }

    /// Drops to the usual speed, unless the speed is below that already.
    pub(super) fn slow_to_usual(&mut self) {
        if self.rate() > self.pace.rate(Speed::USUAL, self.grain) {
            self.speed = Speed::USUAL;
        }
    }

    /// Fits the usual speed to the length of this parking's run.
    pub(super) fn pace_for(&mut self, parking: &Parking) {
        let stop = self.stop_after.map_or(f64::INFINITY, |stop| stop as f64);
        self.pace.discs = parking.recipe().expected_discs().min(stop);
    }

    pub fn choose(&mut self, grain: Grain) {
        self.grain = grain;
        self.latest_grain = grain;
    }

    /// Plays or pauses. Playing starts with a move at once, however slow the speed.
    pub fn play(&mut self, on: bool) {
        self.playing = on;
        self.just_started = on;
        self.owed = f64::from(on);
        self.owed_grain = self.grain;
    }

    /// Pauses, and then goes one move.
    pub(super) fn step(&mut self, grain: Grain) {
        let adds_up = !self.playing && self.owed_grain == grain && self.owed < MAX_QUEUED_STEPS;
        self.owed = if adds_up { self.owed + 1.0 } else { 1.0 };
        self.owed_grain = grain;
        self.playing = false;
    }

    /// Runs to the stop or the end as fast as the engine can.
    pub fn finish(&mut self) {
        self.playing = false;
        self.owed = f64::INFINITY;
        self.owed_grain = Grain::Disc;
    }

    /// Pauses a run that is going on by itself, and notes why. Single steps are not held back, since the user asked for
    /// each, and nor is a run that is catching up.
    pub(super) fn pause_because(&mut self, reason: &'static str) {
        if self.playing || (self.is_finishing() && !self.is_catching_up()) {
            self.pause_reason = Some(reason);
            self.play(false);
        }
    }

    pub(super) fn take_pause_reason(&mut self) -> Option<&'static str> {
        self.pause_reason.take()
    }

    /// Counts the moves that playing has earned in a frame of this many seconds.
    pub(super) fn earn(&mut self, seconds: f64) {
        if self.playing && !std::mem::take(&mut self.just_started) {
            let seconds = seconds.min(LONGEST_FRAME);
            self.pace.note_frame(seconds);
            let earned = self.pace.moves_in(self.speed, self.grain, seconds);
            // Whole moves that the last frame had no time for are forgiven, so that the run never rushes to catch up.
            self.owed = self.owed.fract() + earned.max(self.owed.min(1.0).floor());
            self.owed_grain = self.grain;
        }
    }

    /// Makes the moves that are due, until the deadline, or with `one_disc` until a disc appears.
    pub(super) fn advance(&mut self, timeline: &mut Timeline, deadline: Instant, one_disc: bool) {
        let first = timeline.shown();
        while self.owed >= 1.0 && !(one_disc && timeline.shown() > first) {
            let at_stop = self.stop_after.take_if(|stop| timeline.shown() >= *stop).is_some();
            if at_stop || timeline.is_over() {
                return self.play(false);
            }
            self.latest_grain = self.owed_grain;
            let was_coarse = timeline.now().stage() == Stage::Coarse;
            let goal = match self.is_finishing() && !one_disc {
                true => Goal::Discs(self.stop_after.unwrap_or(usize::MAX)),
                false => Goal::Move(self.owed_grain),
            };
            let Some(has_moved) = timeline.step(goal, deadline) else { break };
            if has_moved {
                self.owed -= 1.0;
            }
            if self.pause_at_fine && was_coarse && timeline.now().stage() == Stage::Fine {
                self.pause_because("Paused: the coarse stage is over.");
            }
            if Instant::now() > deadline {
                break;
            }
        }
    }
}
