//! The commands with which a lesson performs its tries. Their words are part of the lesson format.

use std::str::FromStr;

use serde::Deserialize;

use super::Grain;
use crate::{
    RegionKind, Space,
    error::{Error, Result, bad_input},
    parking::{Mixture, Switch},
    spec::{self, Coordinates, ViewSpec},
    text::{parse_number, whole_in},
};

const MAX_REPEATS: usize = 500;
const LONGEST_WAIT: f64 = 600.0;
const VERBS: &str = "play, pause, finish, restart, new-seed, one-disc, one-attempt, one-step, back, seek, switch-stage, \
    n-coarse, ratio, mix, space, park, move, remove, point-at, next-region, walk, glue, layer, find, example, wait, \
    and every flag of the view, such as view, projection, probe, select, look-at, turn, see-through and lift-out";

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) enum Action {
    Play,
    Pause,
    Finish,
    Restart,
    NewSeed,
    /// Makes this many moves.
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
    /// Moves a disc, which is counted from 0 here and from 1 in the file.
    Move(usize, Coordinates),
    Remove(usize),
    PointAt(Coordinates),
    NextRegion,
    LiftOut,
    Walk,
    Glue,
    /// Changes the view, as the flag of the same name does.
    View(Box<ViewSpec>),
    Find(RegionKind),
    /// Opens a parking from the scene's statistics with this many discs, at the nearest ratio to this that has one.
    Example(usize, f64),
    /// Waits for this many seconds, or until the run pauses by itself.
    Wait(Option<f64>),
}

fn whole(text: &str, most: usize) -> Result<usize> {
    whole_in(0..=most)(text)
}

pub(super) fn disc_number(text: &str) -> Result<usize> {
    whole(text, crate::space::MAX_DISCS)?.checked_sub(1).ok_or_else(|| bad_input!("discs are counted from 1"))
}

fn coordinates(words: &[&str]) -> Result<Coordinates> {
    if !(2..=3).contains(&words.len()) {
        return Err(bad_input!("a point is two or three numbers"));
    }
    words.iter().map(|word| word.parse()).collect::<Result<_>>().map(Coordinates)
}

fn change_of_view(verb: &str, values: &[&str], is_relative: bool) -> Result<Action> {
    Ok(Action::View(Box::new(ViewSpec { is_relative, ..spec::from_verb(verb, values)? })))
}

fn is_flag_of_view(verb: &str) -> bool {
    spec::keys::<ViewSpec>().iter().any(|key| key.replace('_', "-") == verb)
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
            ["next-region"] => Self::NextRegion,
            ["lift-out"] => Self::LiftOut,
            ["walk"] => Self::Walk,
            ["glue"] => Self::Glue,
            ["layer", layer] => change_of_view("show", &[layer], true)?,
            ["find", kind] => Self::Find(kind.parse()?),
            ["example", discs, ratio] => Self::Example(whole(discs, crate::space::MAX_DISCS)?, parse_number(ratio)?),
            ["wait"] => Self::Wait(None),
            ["wait", seconds] => Self::Wait(Some(parse_number(seconds)?.clamp(0.0, LONGEST_WAIT))),
            [verb, ref values @ ..] if is_flag_of_view(verb) => change_of_view(verb, values, verb != "show")?,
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
