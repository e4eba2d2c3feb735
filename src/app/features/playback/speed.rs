//! How fast a run plays.

use std::{fmt, ops::RangeInclusive};

use crate::text::{grouped, significant};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Speed {
    /// Makes one move in each frame, however long the frame is.
    #[default]
    EveryFrame,
    PerSecond(f64),
}

impl Speed {
    /// The rates that the slider and the keys offer, in moves a second.
    pub const RATES: RangeInclusive<f64> = 0.2..=300_000.0;

    /// The rate at which [`Self::EveryFrame`] stands on the slider, and the rates that snap to it.
    const USUAL_FRAME_RATE: f64 = 60.0;
    const SNAP: RangeInclusive<f64> = 42.0..=85.0;

    /// The speed at a place on the slider.
    pub fn near(rate: f64) -> Self {
        if Self::SNAP.contains(&rate) {
            Self::EveryFrame
        } else {
            Self::PerSecond(rate.clamp(*Self::RATES.start(), *Self::RATES.end()))
        }
    }

    /// The moves a second, which is also this speed's place on the slider.
    pub fn rate(self) -> f64 {
        match self {
            Self::EveryFrame => Self::USUAL_FRAME_RATE,
            Self::PerSecond(rate) => rate,
        }
    }

    /// The moves that a frame of this many seconds earns.
    pub(super) fn moves_in(self, seconds: f64) -> f64 {
        match self {
            Self::EveryFrame => 1.0,
            Self::PerSecond(rate) => rate * seconds,
        }
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::EveryFrame => f.write_str("1 a frame"),
            Self::PerSecond(rate @ 100.0..) => write!(f, "{} a second", grouped(significant(rate, 2))),
            Self::PerSecond(rate @ 0.99..) => write!(f, "{} a second", significant(rate, 2)),
            Self::PerSecond(rate) => write!(f, "one every {} s", significant(rate.recip(), 2)),
        }
    }
}
