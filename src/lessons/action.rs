//! The commands with which a lesson performs its tries. Their words are part of the lesson format.

use std::str::FromStr;

use serde::Deserialize;

use super::{Ending, Grain, scene::SPEEDS};
use crate::{
    RegionKind, Space,
    error::{Error, Result, bad_input},
    parking::{Mixture, Switch},
    spec::{self, Coordinates, ViewSpec},
    text::{counted, parse_number, parse_whole, significant, whole_in},
};

pub(crate) const MAX_REPEATS: usize = 500;
const LONGEST_WAIT: f64 = 600.0;
const VERBS: &str = "play, play-to, pause, finish, restart, new-seed, seed, one-disc, one-attempt, one-step, back, \
    seek, go-by, speed, switch-stage, n-coarse, ratio, size-ratio, mix, space, park, move, remove, point-at, \
    next-region, walk, glue, relax, trace, layer, look, find, example, fewest, random, most, wait, and every flag of \
    the view, such as view, projection, probe, select, look-at, turn, see-through and lift-out";

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) enum Action {
    Play,
    /// Plays until this many discs are shown.
    PlayTo(usize),
    Pause,
    Finish,
    Restart,
    NewSeed,
    Seed(u64),
    GoBy(Grain),
    /// Sets the moves a second, or else the usual speed.
    Speed(Option<f64>),
    /// Makes this many moves.
    Step(Grain, usize),
    Back(usize),
    Seek(usize),
    SwitchStage,
    Switch(Switch),
    Ratio(f64),
    SizeRatio(f64),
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
    Relax,
    Trace,
    Walk,
    Glue,
    /// Changes the view, as the flag of the same name does.
    View(Box<ViewSpec>),
    Find(RegionKind),
    /// Opens a parking from the scene's statistics with this many discs, at the nearest ratio to this that has one.
    Example(usize, f64),
    /// Puts the fewest discs, the random run or the most discs in the picture.
    Ending(Ending),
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
            ["play-to", discs] => Self::PlayTo(whole(discs, crate::space::MAX_DISCS)?),
            ["pause"] => Self::Pause,
            ["finish"] => Self::Finish,
            ["restart"] => Self::Restart,
            ["new-seed"] => Self::NewSeed,
            ["seed", seed] => Self::Seed(parse_whole(seed)?),
            ["go-by", "disc"] => Self::GoBy(Grain::Disc),
            ["go-by", "attempt"] => Self::GoBy(Grain::Attempt),
            ["go-by", "step"] => Self::GoBy(Grain::Step),
            ["speed", "usual"] => Self::Speed(None),
            ["speed", rate] => Self::Speed(Some(parse_number(rate)?.clamp(*SPEEDS.start(), *SPEEDS.end()))),
            ["one-disc", ref count @ ..] if count.len() < 2 => Self::Step(Grain::Disc, times(count)?),
            ["one-attempt", ref count @ ..] if count.len() < 2 => Self::Step(Grain::Attempt, times(count)?),
            ["one-step", ref count @ ..] if count.len() < 2 => Self::Step(Grain::Step, times(count)?),
            ["back", ref count @ ..] if count.len() < 2 => Self::Back(times(count)?),
            ["seek", discs] => Self::Seek(whole(discs, crate::space::MAX_DISCS)?),
            ["switch-stage"] => Self::SwitchStage,
            ["n-coarse", switch] => Self::Switch(switch.parse()?),
            ["ratio", ratio] => Self::Ratio(parse_number(ratio)?),
            ["size-ratio", size_ratio] => {
                let size_ratio = parse_number(size_ratio)?;
                Space::SPHERE.ratio_of_balls(size_ratio).map(|_| Self::SizeRatio(size_ratio))?
            }
            ["mix", ref sizes @ ..] => Self::Mix(sizes.join(" ").parse()?),
            ["probe", radius] => Self::Probe(parse_number(radius)?.max(0.0)),
            ["space", space] => Self::Space(space.parse()?),
            ["park", ref at @ ..] => Self::Park(coordinates(at)?),
            ["move", disc, ref to @ ..] => Self::Move(disc_number(disc)?, coordinates(to)?),
            ["remove", disc] => Self::Remove(disc_number(disc)?),
            ["point-at", ref at @ ..] => Self::PointAt(coordinates(at)?),
            ["next-region"] => Self::NextRegion,
            ["lift-out"] => Self::LiftOut,
            ["relax"] => Self::Relax,
            ["trace"] => Self::Trace,
            ["walk"] => Self::Walk,
            ["glue"] => Self::Glue,
            ["layer", layer] => change_of_view("show", &[layer], true)?,
            ["look", ref flags @ ..] => Self::View(Box::new(ViewSpec { reset_view: true, ..spec::from_flags(flags)? })),
            ["find", kind] => Self::Find(kind.parse()?),
            ["example", discs, ratio] => Self::Example(whole(discs, crate::space::MAX_DISCS)?, parse_number(ratio)?),
            ["fewest"] => Self::Ending(Ending::Fewest),
            ["random"] => Self::Ending(Ending::Random),
            ["most"] => Self::Ending(Ending::Most),
            ["wait"] => Self::Wait(None),
            ["wait", seconds] => Self::Wait(Some(parse_number(seconds)?.clamp(0.0, LONGEST_WAIT))),
            [verb, ref values @ ..] if is_flag_of_view(verb) => change_of_view(verb, values, verb != "show")?,
            _ => {
                return Err(bad_input!("'{text}' is no command, or has the wrong values after it. There are: {VERBS}"));
            }
        })
    }
}

impl Action {
    /// Says whether a user does this with the Edit tool.
    pub fn is_edit(&self) -> bool {
        matches!(self, Self::Park(_) | Self::Move(..) | Self::Remove(_))
    }

    /// Says what the action does, for an author who never sees the file.
    pub fn in_words(&self) -> String {
        let rounded = |value: &f64| significant(*value, 3);
        match self {
            Self::Play => "Play".into(),
            Self::PlayTo(discs) => format!("Play to {}", counted(*discs, "disc")),
            Self::Pause => "Pause".into(),
            Self::Finish => "Finish".into(),
            Self::Restart => "Restart".into(),
            Self::NewSeed | Self::Seed(_) => "Start a new run".into(),
            Self::GoBy(grain) => format!("Go by {grain}"),
            Self::Speed(_) => "Change the speed".into(),
            Self::Step(grain, count) => format!("Go on by {}", counted(*count, grain.into())),
            Self::Back(count) => format!("Go back by {}", counted(*count, "move")),
            Self::Seek(discs) => format!("Go to {}", counted(*discs, "disc")),
            Self::SwitchStage => "Start or stop aiming".into(),
            Self::Switch(_) => "Change when aiming starts".into(),
            Self::Ratio(ratio) => format!("Set the ratio to {}", rounded(ratio)),
            Self::SizeRatio(ratio) => format!("Set the size ratio to {}", rounded(ratio)),
            Self::Mix(_) => "Change the mixture".into(),
            Self::Probe(radius) => format!("Set the probe to {}", rounded(radius)),
            Self::Space(space) => format!("Go to the {}", space.in_words()),
            Self::Park(_) => "Park a disc".into(),
            Self::Move(disc, _) => format!("Move disc {}", disc + 1),
            Self::Remove(disc) => format!("Remove disc {}", disc + 1),
            Self::PointAt(_) => "Point at a place".into(),
            Self::NextRegion => "Go to the next region".into(),
            Self::LiftOut => "Lift the region out".into(),
            Self::Relax => "Relax the band into its paper shape".into(),
            Self::Trace => "Trace the band's edges".into(),
            Self::Walk => "Walk round the region".into(),
            Self::Glue => "Glue the tile up".into(),
            Self::View(_) => "Change the view".into(),
            Self::Find(kind) => format!("Find one: {}", kind.name()),
            Self::Example(discs, _) => format!("Open a parking of {}", counted(*discs, "disc")),
            Self::Ending(ending) => format!("Show: {ending}"),
            Self::Wait(None) => "Wait for the pause".into(),
            Self::Wait(Some(seconds)) => format!("Wait {} s", rounded(seconds)),
        }
    }
}

impl TryFrom<String> for Action {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}
