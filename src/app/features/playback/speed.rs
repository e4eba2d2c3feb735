//! How fast a run plays.

use std::ops::RangeInclusive;

use crate::{
    lessons::Grain,
    text::{grouped, significant},
};

/// At the usual speed a run takes this many seconds, unless that needs fewer discs a second than the least.
const RUN_SECONDS: f64 = 10.0;
const LEAST_DISCS_A_SECOND: f64 = 1.0;

/// These are the usual numbers of attempts and of steps a second, which are the most that can be followed.
const WATCHABLE_ATTEMPTS: f64 = 5.0;
const WATCHABLE_STEPS: f64 = 1.0;

/// A frame is taken to last this many seconds until a run has played. Each frame then has this weight in the mean.
const FIRST_FRAME_SECONDS: f64 = 1.0 / 60.0;
const NEWEST_FRAME_WEIGHT: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Speed {
    /// Plays at this multiple of the usual speed. Half of it is slower and twice it is faster, whatever the frame rate
    /// turns out to be.
    TimesUsual(f64),
    PerSecond(f64),
}

impl Speed {
    pub const USUAL: Self = Self::TimesUsual(1.0);

    /// The slider and the keys offer these rates, in moves a second.
    pub const RATES: RangeInclusive<f64> = 0.2..=300_000.0;
}

impl Default for Speed {
    fn default() -> Self {
        Self::USUAL
    }
}

/// Turns a [`Speed`] into moves, for the run on show and the frames that the display manages.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The run is expected to stop or end with this many discs.
    pub discs: f64,
    frame_seconds: f64,
}

impl Default for Pace {
    fn default() -> Self {
        Self { discs: 0.0, frame_seconds: FIRST_FRAME_SECONDS }
    }
}

impl Pace {
    /// Notes the length of a frame. Only the frames of a run that plays count, since an idle window draws none.
    pub fn note_frame(&mut self, seconds: f64) {
        self.frame_seconds += NEWEST_FRAME_WEIGHT * (seconds - self.frame_seconds);
    }

    /// Returns the usual moves a second on a display that is fast enough for them.
    fn wanted_rate(self, grain: Grain) -> f64 {
        match grain {
            Grain::Disc => (self.discs / RUN_SECONDS).max(LEAST_DISCS_A_SECOND),
            Grain::Attempt => WATCHABLE_ATTEMPTS,
            Grain::Step => WATCHABLE_STEPS,
        }
    }

    /// Returns the moves that the usual speed makes in a frame of this many seconds, which is never more than one.
    fn usual_moves_in(self, grain: Grain, seconds: f64) -> f64 {
        (self.wanted_rate(grain) * seconds).min(1.0)
    }

    /// Returns the moves that a frame of this many seconds earns.
    pub fn moves_in(self, speed: Speed, grain: Grain, seconds: f64) -> f64 {
        match speed {
            // A multiple that was chosen for another run may be too much or too little for this one.
            Speed::TimesUsual(times) => (times * self.usual_moves_in(grain, seconds))
                .clamp(Speed::RATES.start() * seconds, Speed::RATES.end() * seconds),
            Speed::PerSecond(rate) => rate * seconds,
        }
    }

    /// Returns the moves a second.
    pub fn rate(self, speed: Speed, grain: Grain) -> f64 {
        self.moves_in(speed, grain, self.frame_seconds) / self.frame_seconds
    }

    /// Returns the speed that is `factor` times as fast, or as near to that as [`Speed::RATES`] allows.
    pub fn scaled(self, speed: Speed, grain: Grain, factor: f64) -> Speed {
        let now = self.rate(speed, grain);
        // A lesson's speed may be beyond the range, and must not jump back into it the wrong way.
        let rate = (now * factor).clamp(Speed::RATES.start().min(now), Speed::RATES.end().max(now));
        match speed {
            Speed::TimesUsual(_) => Speed::TimesUsual(rate / self.rate(Speed::USUAL, grain)),
            Speed::PerSecond(_) => Speed::PerSecond(rate),
        }
    }

    /// Puts a speed into words. It is told in frames if it is the frame rate that decides it.
    pub fn describe(self, speed: Speed, grain: Grain) -> String {
        let follows_frames =
            matches!(speed, Speed::TimesUsual(_)) && self.wanted_rate(grain) * self.frame_seconds > 1.0;
        let (moves, unit, units) = if follows_frames {
            (self.moves_in(speed, grain, self.frame_seconds), "frame", "frames")
        } else {
            (self.rate(speed, grain), "second", "s")
        };
        match moves {
            100.0.. => format!("{} a {unit}", grouped(significant(moves, 2))),
            0.99.. => format!("{} a {unit}", significant(moves, 2)),
            _ => format!("one every {} {units}", significant(moves.recip(), 2)),
        }
    }
}
