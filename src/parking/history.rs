//! What is remembered of a run, beside the centres.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, bad_input},
    geometry::Point,
    text::{Typed, whole_in},
};

/// Where a disc came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// The disc was placed by hand, or read from a file that does not say where it came from.
    #[default]
    Given,
    /// The disc came from attempts all over the surface.
    Coarse,
    /// The disc came from attempts aimed at the space that was left.
    Fine,
}

impl Stage {
    /// Words where a disc of this stage came from.
    #[cfg(feature = "gui")]
    pub(crate) fn origin(self) -> &'static str {
        match self {
            Self::Given => "placed by hand or read from a file",
            Self::Coarse => "parked in the coarse stage",
            Self::Fine => "parked in the fine stage",
        }
    }
}

/// How and when a disc arrived.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Arrival {
    /// The clock counts the attempts that the naive method would have made, times their mean disc area over the tile's
    /// area.
    pub time: f64,
    /// From the lowest bits up, this holds the stage, the number of the disc's size, and the attempts really made by
    /// then.
    packed: u64,
}

impl Arrival {
    pub fn new(stage: Stage, time: f64, attempts: u64) -> Self {
        Self { time, packed: attempts.min(u64::MAX >> 6) << 5 | stage as u64 }
    }

    pub fn of_size(self, size: usize) -> Self {
        Self { packed: self.packed & !0b11100 | (size as u64) << 2, ..self }
    }

    pub fn size(self) -> usize {
        (self.packed >> 2 & 7) as usize
    }

    pub fn stage(self) -> Stage {
        [Stage::Given, Stage::Coarse, Stage::Fine, Stage::Given][(self.packed & 3) as usize]
    }

    pub fn attempts(self) -> u64 {
        self.packed >> 5
    }
}

/// A disc, with all that is kept of it. Its radius is in the user's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placed {
    pub centre: Point,
    pub radius: f64,
    pub arrival: Arrival,
}

/// When the coarse stage ends. It never changes the distribution of the discs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Typed", into = "String")]
pub(crate) enum Switch {
    /// The sieve sifts ever smaller cells, which is the fastest way.
    Auto,
    /// Regions are sewn after this many rejections in a row, which is the paper's way.
    After(u64),
    /// The coarse stage never ends, which is the naive way and stalls. Only the window offers it.
    Never,
}

impl Switch {
    pub const PAPER: Self = Self::After(10_000);
    /// More rejections in a row than this would take minutes for every late disc.
    pub const MAX: u64 = 100_000_000;

    /// Refuses the setting with which a run that nobody watches would hang.
    pub fn must_end(self) -> Result<(), Error> {
        if self == Self::Never {
            Err(bad_input!("n_coarse 'never' would not end, so only the window offers it"))
        } else {
            Ok(())
        }
    }
}

impl fmt::Display for Switch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::After(count) => write!(f, "{count}"),
            Self::Never => f.write_str("never"),
        }
    }
}

impl FromStr for Switch {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().to_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "never" => Ok(Self::Never),
            number => whole_in(0..=Self::MAX)(number).map(Self::After).map_err(|error| {
                bad_input!("n_coarse must be 'auto' or a whole number from 0 to {}; {error}", Self::MAX)
            }),
        }
    }
}

impl TryFrom<Typed> for Switch {
    type Error = Error;

    fn try_from(typed: Typed) -> Result<Self, Error> {
        typed.text().parse()
    }
}

impl From<Switch> for String {
    fn from(switch: Switch) -> Self {
        switch.to_string()
    }
}

/// A stretch of a run with one random stream and one setting. Its start is all it takes to replay it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    /// This many discs had parked when the leg began.
    pub first: usize,
    pub stream: u64,
    pub switch: Switch,
    /// This many of the mixture's turns had ended when the leg began.
    pub turn: usize,
    /// The leg starts in this stage, with this clock and count of attempts.
    pub start: Arrival,
}

/// Draws a random seed that is short enough to note down.
pub(crate) fn fresh_seed() -> u64 {
    rand::random_range(0..1_000_000_000)
}

/// Derives one seed from two. Each is spread over all 64 bits (by SplitMix64), so near seeds are unrelated.
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    use rand::{Rng, SeedableRng};
    let spread = |seed| rand_xoshiro::SplitMix64::seed_from_u64(seed).next_u64();
    spread(spread(a) ^ b)
}
