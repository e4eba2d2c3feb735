//! Values that are read alike from a flag and from a file.

use std::{num::NonZeroUsize, str::FromStr};

use clap::Args;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::{
    Space,
    error::{Error, Result, bad_input},
    figure::Look,
    geometry::{Curvature, Point},
    parking::{Mixture, checked_coverage},
    text::{Typed, parse_number, parse_whole},
};

/// A number that may be typed as a formula, such as `pi/4`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Typed")]
pub(crate) struct Number(pub f64);

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_number(text).map(Self)
    }
}

impl TryFrom<Typed> for Number {
    type Error = Error;

    fn try_from(typed: Typed) -> Result<Self> {
        typed.number().map(Self)
    }
}

/// A share of the surface, which may be typed as a percentage.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Typed")]
pub(crate) struct Coverage(pub f64);

impl FromStr for Coverage {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let share = match text.trim().strip_suffix('%') {
            Some(percent) => parse_number(percent)? / 100.0,
            None => parse_number(text)?,
        };
        checked_coverage(share).map(Self)
    }
}

impl TryFrom<Typed> for Coverage {
    type Error = Error;

    fn try_from(typed: Typed) -> Result<Self> {
        typed.text().parse()
    }
}

/// A seed. It is saved as text, since TOML has no number that holds every seed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "SavedSeed", into = "String")]
pub(crate) struct Seed(pub u64);

#[derive(Deserialize)]
#[serde(untagged, expecting = "a seed is a whole number from 0 up")]
enum SavedSeed {
    Number(u64),
    Text(String),
}

impl FromStr for Seed {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_whole(text).map(Self)
    }
}

impl TryFrom<SavedSeed> for Seed {
    type Error = Error;

    fn try_from(saved: SavedSeed) -> Result<Self> {
        match saved {
            SavedSeed::Number(seed) => Ok(Self(seed)),
            SavedSeed::Text(text) => text.parse(),
        }
    }
}

impl From<Seed> for String {
    fn from(seed: Seed) -> Self {
        seed.0.to_string()
    }
}

/// The sizes of the discs: two flags, or in a file one text such as `"1 0.5 in-turn"`.
#[derive(Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[command(about = None, long_about = None)]
#[serde(from = "Mixture", into = "String")]
pub(crate) struct MixSpec {
    /// Up to eight sizes, each SCALE times the radius, with their shares of the arrivals, such as 1:1 0.5:3
    #[arg(long, value_name = "SCALE:SHARE", num_args = 1.., action = clap::ArgAction::Append, allow_negative_numbers = true)]
    mix: Vec<String>,
    /// Let the sizes come in the order given, each until it fits nowhere
    #[arg(long, requires = "mix")]
    in_turn: bool,
}

impl MixSpec {
    pub fn mixture(&self) -> Result<Mixture> {
        let mixture: Mixture = self.mix.join(" ").parse()?;
        Mixture::new(mixture.sizes(), mixture.in_turn || self.in_turn)
    }
}

impl From<Mixture> for MixSpec {
    fn from(mixture: Mixture) -> Self {
        Self { mix: mixture.sizes().iter().map(ToString::to_string).collect(), in_turn: mixture.in_turn }
    }
}

impl From<MixSpec> for String {
    fn from(spec: MixSpec) -> Self {
        spec.mixture().map_or_else(|_| spec.mix.join(" "), Into::into)
    }
}

/// Two or three coordinates in the user's units. Two are x and y, with z above them on the surface.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub(crate) struct Coordinates(pub Vec<Number>);

impl Coordinates {
    /// Returns all three coordinates, in the user's units.
    pub fn on(&self, space: Space) -> Result<DVec3> {
        let k = space.curvature();
        let height = if k == Curvature::Positive { space.units().length() } else { 1.0 };
        match self.0[..] {
            [Number(x), Number(y)] if k != Curvature::Positive || x * x + y * y <= height * height => {
                Ok(DVec3::new(x, y, (height * height - k.k() * (x * x + y * y)).sqrt()))
            }
            [Number(x), Number(y), Number(z)] => Ok(DVec3::new(x, y, z)),
            _ => Err(bad_input!("a point is [x, y] or [x, y, z] on the surface")),
        }
    }

    /// Finds a place to look at, point at or label, which need only be near the surface and the tile.
    pub fn near(&self, space: Space) -> Result<Point> {
        let point = space.curvature().settle(space.units().tile_point(self.on(space)?));
        if point.abs().max_element() <= Look::MAX_COORDINATE {
            Ok(point)
        } else {
            Err(bad_input!("the point is too far from the tile"))
        }
    }
}

/// Reads a whole number from 1 up.
pub(super) fn parse_count(text: &str) -> Result<NonZeroUsize> {
    NonZeroUsize::new(parse_whole(text)?).ok_or_else(|| bad_input!("it must be at least 1"))
}

/// Reads a size in pixels, as one side or as `WIDTHxHEIGHT`.
pub(crate) fn parse_size(text: &str) -> Result<[u32; 2]> {
    let (width, height) = text.split_once(['x', 'X']).unwrap_or((text, text));
    let side =
        |text| parse_whole(text).map_err(|error| bad_input!("a size is a number of pixels, or WIDTHxHEIGHT; {error}"));
    Ok([side(width)?, side(height)?])
}
