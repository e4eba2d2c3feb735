//! The commands with which a lesson performs its tries. Their words are part of the lesson format.

use std::str::FromStr;

use clap::ValueEnum;
use glam::DVec3;
use serde::Deserialize;

use super::Grain;
use crate::{
    RegionKind, Space,
    error::{Error, Result, bad_input},
    figure::{Layer, Panes},
    geometry::{Curvature, ORIGIN, Point, Projection},
    parking::{Mixture, Switch},
    text::parse_number,
};

const MAX_REPEATS: usize = 500;
const LONGEST_WAIT: f64 = 600.0;
const VERBS: &str = "play, pause, finish, restart, new-seed, one-disc, one-attempt, one-step, back, seek, switch-stage, \
    n-coarse, ratio, mix, probe, space, park, move, remove, point-at, select, next-region, lift-out, walk, glue, see-through, view, \
    projection, layer, turn, look-at, find, example, wait";

/// Two or three coordinates. Two are x and y, with z above them on the surface.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coordinates(pub Vec<f64>);

impl Coordinates {
    /// All three, in the user's units.
    pub fn on(&self, space: Space) -> Result<DVec3> {
        let (k, height) = (space.curvature(), space.units().user_position(ORIGIN).z);
        match self.0[..] {
            [x, y] if k != Curvature::Positive || x * x + y * y <= height * height => {
                Ok(DVec3::new(x, y, (height * height - k.k() * (x * x + y * y)).sqrt()))
            }
            [x, y, z] => Ok(DVec3::new(x, y, z)),
            _ => Err(bad_input!("a point is [x, y] or [x, y, z] on the surface")),
        }
    }

    /// A place to look at, point at or label, which need only be near the surface and the tile.
    pub fn near(&self, space: Space) -> Result<Point> {
        let point = space.curvature().settle(space.units().tile_point(self.on(space)?));
        if point.abs().max_element() <= 1e4 { Ok(point) } else { Err(bad_input!("the point is too far from the tile")) }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) enum Action {
    Play,
    Pause,
    Finish,
    Restart,
    NewSeed,
    /// This many moves.
    Step(Grain, usize),
    Back(usize),
    Seek(usize),
    SwitchStage,
    Switch(Switch),
    Ratio(f64),
    Mix(Mixture),
    /// Glides the probe to this radius.
    Probe(f64),
    Space(Space),
    Park(Coordinates),
    /// Discs are counted from 0 here, and from 1 in the file.
    Move(usize, Coordinates),
    Remove(usize),
    PointAt(Coordinates),
    Select(RegionKind),
    NextRegion,
    LiftOut,
    Walk,
    Glue,
    SeeThrough,
    View(Panes),
    Projection(Projection),
    Layer(Layer),
    /// Degrees to the right and down.
    Turn([f64; 2]),
    LookAt(Coordinates),
    Find(RegionKind),
    /// A parking from the scene's statistics with this many discs, at the nearest ratio to this that has one.
    Example(usize, f64),
    /// For this many seconds, or until the run pauses by itself.
    Wait(Option<f64>),
}

fn whole(text: &str, most: usize) -> Result<usize> {
    let count = text.parse().ok().filter(|&count| count <= most);
    count.ok_or_else(|| bad_input!("'{text}' is not a whole number up to {most}"))
}

pub(super) fn disc_number(text: &str) -> Result<usize> {
    whole(text, crate::space::MAX_DISCS)?.checked_sub(1).ok_or_else(|| bad_input!("discs are counted from 1"))
}

fn coordinates(words: &[&str]) -> Result<Coordinates> {
    if !(2..=3).contains(&words.len()) {
        return Err(bad_input!("a point is two or three numbers"));
    }
    words.iter().map(|word| parse_number(word)).collect::<Result<_>>().map(Coordinates)
}

fn named<T: ValueEnum>(what: &str, text: &str) -> Result<T> {
    T::from_str(text, true).map_err(|_| bad_input!("there is no {what} '{text}'"))
}

impl FromStr for Action {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let times = |words: &[&str]| words.first().map_or(Ok(1), |count| whole(count, MAX_REPEATS));
        Ok(match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["play"] => Self::Play,
            ["pause"] => Self::Pause,
            ["finish"] => Self::Finish,
            ["restart"] => Self::Restart,
            ["new-seed"] => Self::NewSeed,
            ["one-disc", ref count @ ..] if count.len() < 2 => Self::Step(Grain::Disc, times(count)?),
            ["one-attempt", ref count @ ..] if count.len() < 2 => Self::Step(Grain::Attempt, times(count)?),
            ["one-step", ref count @ ..] if count.len() < 2 => Self::Step(Grain::Step, times(count)?),
            ["back", ref count @ ..] if count.len() < 2 => Self::Back(times(count)?),
            ["seek", discs] => Self::Seek(whole(discs, crate::space::MAX_DISCS)?),
            ["switch-stage"] => Self::SwitchStage,
            ["n-coarse", switch] => Self::Switch(switch.parse()?),
            ["ratio", ratio] => Self::Ratio(parse_number(ratio)?),
            ["mix", ref sizes @ ..] => Self::Mix(sizes.join(" ").parse()?),
            ["probe", radius] => Self::Probe(parse_number(radius)?.max(0.0)),
            ["space", space] => Self::Space(space.parse()?),
            ["park", ref at @ ..] => Self::Park(coordinates(at)?),
            ["move", disc, ref to @ ..] => Self::Move(disc_number(disc)?, coordinates(to)?),
            ["remove", disc] => Self::Remove(disc_number(disc)?),
            ["point-at", ref at @ ..] => Self::PointAt(coordinates(at)?),
            ["select", kind] => Self::Select(kind.parse()?),
            ["next-region"] => Self::NextRegion,
            ["lift-out"] => Self::LiftOut,
            ["walk"] => Self::Walk,
            ["glue"] => Self::Glue,
            ["see-through"] => Self::SeeThrough,
            ["view", panes] => Self::View(named("view", panes)?),
            ["projection", projection] => Self::Projection(projection.parse()?),
            ["layer", layer] => Self::Layer(named("layer", layer)?),
            ["turn", right, down] => Self::Turn([parse_number(right)?, parse_number(down)?]),
            ["look-at", ref at @ ..] => Self::LookAt(coordinates(at)?),
            ["find", kind] => Self::Find(kind.parse()?),
            ["example", discs, ratio] => Self::Example(whole(discs, crate::space::MAX_DISCS)?, parse_number(ratio)?),
            ["wait"] => Self::Wait(None),
            ["wait", seconds] => Self::Wait(Some(parse_number(seconds)?.clamp(0.0, LONGEST_WAIT))),
            _ => {
                return Err(bad_input!("'{text}' is no command, or has the wrong values after it. There are: {VERBS}"));
            }
        })
    }
}

impl TryFrom<String> for Action {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}
