//! The description of a run: its surface, its discs, and where it stops.

use std::num::NonZeroUsize;

use clap::Args;
use serde::{Deserialize, Serialize};

use super::values::{Coverage, MixSpec, Number, Seed, parse_count};
use crate::{
    Space,
    error::{Result, bad_input},
    files::{Opened, SpaceHint},
    parking::{Recipe, Stop, Switch, fresh_seed},
    space::FLAT_LIMIT,
    text::parse_whole,
};

const USUAL_SPACE: Space = Space::OCTAGON;
const USUAL_RATIO: f64 = 20.0;
/// The trial run that finds how many discs a mixture gives has at most about this many.
const TRIAL_DISCS: usize = 20_000;
/// A user who asks for less than this share of the fewest discs that fill the space is told so.
const FAR_TOO_FEW: f64 = 0.9;
/// A radius that is picked for walls that stop rims is at most this share of the inradius, at which no disc has room.
const LARGEST_INSIDE: f64 = 0.99;

#[derive(Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[command(about = None, long_about = None)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RunSpec {
    /// sphere, projective, square, hexagon, octagon, decagon, a tiling p,q from 12,12 to 22,11, or in your own
    /// units sphere:R, torus:WxH, torus:WxH+S, klein-bottle:WxH, cylinder:WxH, moebius:WxH or box:WxH. For a table also
    /// field:WxH or sphere:fit [default: octagon, or sphere with --size-ratio]
    #[arg(long, value_name = "S")]
    pub space: Option<SpaceHint>,
    /// Walls stop the rims of discs, and not only their centres
    #[arg(long)]
    pub inside: bool,
    /// The geodesic radius of a disc [default for a table: the largest that fits]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    pub radius: Option<Number>,
    /// The tile's inradius over the radius, at least 1 [default: 20]
    #[arg(long, value_name = "X", allow_negative_numbers = true, conflicts_with = "radius")]
    pub ratio: Option<Number>,
    /// On a sphere, the radius under balls this many times as large as the core that they stick to
    #[arg(long, value_name = "A", allow_negative_numbers = true, conflicts_with_all = ["radius", "ratio"])]
    pub size_ratio: Option<Number>,
    /// Pick the radius that gives about this many discs: in a complete parking, or at --coverage
    #[arg(long, value_name = "N", conflicts_with_all = ["radius", "ratio", "size_ratio"], value_parser = parse_count)]
    pub discs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub mix: Option<MixSpec>,
    /// The seed; by default a random one
    #[arg(long, value_name = "N")]
    pub seed: Option<Seed>,
    /// Rejections in a row that end the coarse stage, or auto for the fastest way [default: 10000 in the window, else
    /// auto]
    #[arg(long, value_name = "N|auto", allow_negative_numbers = true)]
    pub n_coarse: Option<Switch>,
    /// Stop when there are this many discs in all
    #[arg(long, value_name = "DISCS", value_parser = parse_whole::<usize>)]
    pub stop_after: Option<usize>,
    /// Stop when the discs cover this share of the surface, such as 0.3 or 30%
    #[arg(long, value_name = "C", allow_negative_numbers = true, conflicts_with = "stop_after")]
    pub coverage: Option<Coverage>,
    /// Stop when the coarse stage ends
    #[arg(long, conflicts_with_all = ["stop_after", "coverage"])]
    pub stop_at_fine: bool,
}

impl RunSpec {
    /// Describes the run that a recipe starts, with no stop.
    #[cfg(any(feature = "gui", test))]
    pub fn describe(Recipe { space, radius, mixture, seed, switch }: Recipe) -> Self {
        let (space, inside) = space.apart_from_inside();
        Self {
            space: Some(SpaceHint::Given(space)),
            inside,
            radius: Some(Number(radius)),
            mix: (!mixture.is_plain()).then(|| mixture.into()),
            seed: Some(Seed(seed)),
            n_coarse: Some(switch),
            ratio: None,
            size_ratio: None,
            discs: None,
            stop_after: None,
            coverage: None,
            stop_at_fine: false,
        }
    }

    /// Takes the fastest way unless another is named. It suits a run that nobody watches.
    pub fn unwatched(&self) -> Self {
        Self { n_coarse: self.n_coarse.or(Some(Switch::Auto)), ..self.clone() }
    }

    /// Sets up the run, from the discs of a file or from an empty surface, for at most about `limit` discs.
    /// The caller then takes it to its [`Self::stop`], at once or frame by frame.
    pub fn apply(&self, file: Option<Opened>, limit: usize) -> Result<Opened> {
        let is_new = file.is_none();
        let opened = self.set_up(file, limit)?;
        if is_new {
            opened.parking.space().for_new_run()?;
        }
        Ok(opened)
    }

    /// Sets up the run as [`Self::apply`] does, but allows an empty field of view, for a caller that has discs to put
    /// there.
    pub fn set_up(&self, file: Option<Opened>, limit: usize) -> Result<Opened> {
        #[rustfmt::skip]
        let Self {
            space, inside, radius, ratio, size_ratio, discs, mix, seed, n_coarse,
            stop_after: _, coverage: _, stop_at_fine: _,
        } = self;
        if self.sizes_given() > 1 {
            return Err(bad_input!("give only one of the radius, the ratio, the size ratio and the number of discs"));
        }
        let mixture = mix.as_ref().map(MixSpec::mixture).transpose()?;
        let seed = seed.map(|seed| seed.0);

        // The space and the size of a file's discs were checked against the file when it was read.
        if let Some(mut opened) = file {
            if discs.is_some() {
                return Err(bad_input!("--discs picks a radius, but the discs of a file have theirs"));
            }
            let own = opened.parking.recipe();
            opened.parking.mix_within(mixture.unwrap_or(own.mixture), limit)?;
            opened.parking.recipe().within(limit)?;
            opened.parking.set_switch(n_coarse.unwrap_or(own.switch));
            opened.parking.reseed(seed.unwrap_or(own.seed));
            return Ok(opened);
        }

        let space = match space {
            Some(SpaceHint::FittedSphere) => {
                return Err(bad_input!("sphere:fit describes a file of centres, but none was given"));
            }
            Some(SpaceHint::Given(space)) => *space,
            None if size_ratio.is_some() => Space::SPHERE,
            None => USUAL_SPACE,
        };
        let space = space.inside_if(*inside)?;
        let mut recipe = Recipe {
            space,
            radius: match (radius, size_ratio) {
                (Some(radius), _) => radius.0,
                (_, Some(size_ratio)) => space.radius_of_balls(size_ratio.0)?,
                _ => space.radius_at(ratio.map_or(USUAL_RATIO, |ratio| ratio.0))?,
            },
            mixture: mixture.unwrap_or_default(),
            seed: seed.unwrap_or_else(fresh_seed),
            switch: n_coarse.unwrap_or(Switch::PAPER),
        };
        let mut notes = Vec::new();
        if let Some(discs) = discs.map(|discs| discs.get() as f64) {
            recipe.radius = self.radius_for(discs, recipe)?;
            let fewest = space.expected_discs(space.inradius()).round();
            if self.coverage.is_none() && discs < FAR_TOO_FEW * fewest {
                notes.push(format!("even the largest discs that fit {space} number about {fewest}"));
            }
        }
        Ok(Opened { parking: recipe.within(limit)?.start()?, look: None, shown: 0, notes })
    }

    /// Counts the ways in which the size of the discs is given.
    pub fn sizes_given(&self) -> usize {
        [self.radius, self.ratio, self.size_ratio].iter().flatten().count() + usize::from(self.discs.is_some())
    }

    /// Returns the stop that is asked for, if any is.
    pub fn stop(&self) -> Result<Option<Stop>> {
        match (self.stop_after, self.coverage, self.stop_at_fine) {
            (None, None, false) => Ok(None),
            (Some(discs), None, false) => Ok(Some(Stop::Discs(discs))),
            (None, Some(Coverage(share)), false) => Ok(Some(Stop::Coverage(share))),
            (None, None, true) => Ok(Some(Stop::FineStage)),
            _ => Err(bad_input!("give only one stop: a number of discs, a coverage or the fine stage")),
        }
    }

    /// Finds the radius at which a run has about this many discs, at its coverage or else at its end.
    fn radius_for(&self, discs: f64, recipe: Recipe) -> Result<f64> {
        let space = recipe.space;
        if recipe.mixture.is_plain() {
            let radius = match self.coverage {
                Some(Coverage(share)) if share < FLAT_LIMIT => space.radius_covering(share / discs),
                _ => space.radius_for(discs),
            };
            return Ok(radius.min(space.inradius() * if space.apart_from_inside().1 { LARGEST_INSIDE } else { 1.0 }));
        }

        // No formula gives the count of a mixture, so a run of moderate size is made and scaled.
        let [least, most] = recipe.radius_range(TRIAL_DISCS);
        let radius = least.min(most);
        let mut trial = Recipe { radius, seed: 0, switch: Switch::Auto, ..recipe }.start()?;
        trial.run_to(self.coverage.map_or(Stop::End, |coverage| Stop::Coverage(coverage.0)))?;
        // The count is scaled as that of equal discs of the smallest size is, which allows for walls.
        let smallest = recipe.mixture.scales()[0];
        let alone = discs * space.expected_discs(radius * smallest) / trial.len() as f64;
        Ok((space.radius_for(alone) / smallest).min(most))
    }
}
