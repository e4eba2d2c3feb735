//! The flags that describe one run: its surface, its discs and where it stops.

use std::path::Path;

use clap::Args;

use crate::{
    Parking, Space,
    error::{Result, bad_input},
    files::{ColumnRole, Hints, Opened, Sample, SpaceHint, origin_from},
    parking::{Mixture, Recipe, Switch},
    space::{FLAT_LIMIT, MAX_DISCS},
    terminal::with_bar,
    text::parse_number,
};

/// The most discs of the trial run that finds how many a mixture gives.
const TRIAL_DISCS: f64 = 20_000.0;

/// The surface and the size of the discs.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(about = None, long_about = None)]
pub(super) struct SizeArgs {
    /// sphere, projective, square, hexagon, octagon, decagon, a tiling p,q from 12,12 to 22,11, or in your own
    /// units sphere:R, torus:WxH, torus:WxH+S, klein-bottle:WxH, cylinder:WxH, moebius:WxH or box:WxH. For a table also
    /// sphere:fit [default: octagon]
    #[arg(long, value_name = "S")]
    pub space: Option<SpaceHint>,
    /// The geodesic radius of a disc [default for a table: the largest that fits]
    #[arg(long, value_name = "R", value_parser = parse_number, allow_negative_numbers = true)]
    pub radius: Option<f64>,
    /// The tile's inradius over the radius, at least 1 [default: 20]
    #[arg(long, value_name = "X", value_parser = parse_number, allow_negative_numbers = true, conflicts_with = "radius")]
    pub ratio: Option<f64>,
    /// The file's points are in a periodic square of this side; --radius is in its units too
    #[arg(long = "box", value_name = "SIDE", value_parser = parse_number, allow_negative_numbers = true, num_args = 0..=1, default_missing_value = "1")]
    pub box_side: Option<f64>,
    /// Where the rectangle's corner, or the sphere's centre, is in the table
    #[arg(long, value_names = ["X", "Y", "Z"], num_args = 2..=3, value_parser = parse_number, allow_negative_numbers = true)]
    pub origin: Option<Vec<f64>>,
    /// What each column of the table is: x y z, r, d (diameter), lat lon (degrees), u v (Poincaré disc), frame, or _ to skip it
    #[arg(long, value_name = "NAME", num_args = 1.., value_delimiter = ',')]
    pub columns: Vec<ColumnRole>,
    /// The frame to read, by the file's own numbering
    #[arg(long, value_name = "N", value_parser = parse_number, allow_negative_numbers = true)]
    pub at_frame: Option<f64>,
    /// The lines above the table's data, where that is in doubt
    #[arg(long, value_name = "N")]
    pub skip_rows: Option<usize>,
}

impl SizeArgs {
    pub fn hints(&self) -> Result<Hints> {
        Ok(Hints {
            space: self.space,
            radius: self.radius,
            ratio: self.ratio,
            box_side: self.box_side,
            origin: self.origin.as_deref().map(origin_from).transpose()?,
            columns: self.columns.clone(),
            frame: self.at_frame,
            skip_rows: self.skip_rows,
        })
    }

    pub fn read(&self, path: &Path) -> Result<Sample> {
        with_bar(|progress| Sample::read(path, &self.hints()?, progress))
    }

    pub fn open(&self, path: &Path) -> Result<Opened> {
        self.read(path)?.into_opened().map_err(|error| error.in_file(path))
    }
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(about = None, long_about = None)]
pub(super) struct MixArgs {
    /// Up to eight sizes, each SCALE times the radius, with their shares of the arrivals, such as 1:1 0.5:3
    #[arg(long, value_name = "SCALE:SHARE", num_args = 1.., action = clap::ArgAction::Append, allow_negative_numbers = true)]
    pub mix: Vec<String>,
    /// Let the sizes come in the order given, each until it fits nowhere
    #[arg(long, requires = "mix")]
    pub in_turn: bool,
}

impl MixArgs {
    pub fn mixture(&self) -> Result<Option<Mixture>> {
        let parse = || {
            let mixture: Mixture = self.mix.join(" ").parse()?;
            Mixture::new(mixture.sizes(), mixture.in_turn || self.in_turn)
        };
        (!self.mix.is_empty()).then(parse).transpose()
    }
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(about = None, long_about = None)]
pub(super) struct RunArgs {
    #[command(flatten)]
    pub size: SizeArgs,
    #[command(flatten)]
    pub sizes: MixArgs,
    /// Pick the radius that gives about this many discs: in a complete parking, or at --coverage
    #[arg(long, value_name = "N", conflicts_with_all = ["radius", "ratio"], value_parser = clap::value_parser!(u64).range(1..))]
    pub discs: Option<u64>,
    /// The seed; by default a random one
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Rejections in a row that end the coarse stage, or auto for the fastest way [default: 10000 in the window, else auto]
    #[arg(long, value_name = "N|auto", allow_negative_numbers = true)]
    pub n_coarse: Option<Switch>,
    /// Stop when there are this many discs in all
    #[arg(long, value_name = "DISCS")]
    pub stop_after: Option<usize>,
    /// Stop when the discs cover this share of the surface, such as 0.3 or 30%
    #[arg(long, value_name = "C", value_parser = parse_coverage, allow_negative_numbers = true, conflicts_with = "stop_after")]
    pub coverage: Option<f64>,
    /// Stop when the coarse stage ends
    #[arg(long, conflicts_with_all = ["stop_after", "coverage"])]
    pub stop_at_fine: bool,
}

impl RunArgs {
    /// The parking to start from: that of `file`, or an empty one, by default on the octagon at ratio 20.
    pub fn start(&self, file: Option<Opened>, switch: Option<Switch>) -> Result<Opened> {
        let (switch, mixture) = (self.n_coarse.or(switch), self.sizes.mixture()?);
        if let Some(mut opened) = file {
            if self.discs.is_some() {
                return Err(bad_input!("--discs picks a radius, but the discs of a file have theirs"));
            }
            if let Some(mixture) = mixture {
                opened.parking.mix_within(mixture, MAX_DISCS)?;
            }
            opened.parking.set_switch(switch.unwrap_or(opened.parking.switch()));
            opened.parking.reseed(self.seed.unwrap_or(opened.parking.seed()));
            return Ok(opened);
        }
        let hints = self.size.hints()?;
        if let Some(flag) = hints.flag_for_tables().or(hints.box_side.map(|_| "--box")) {
            return Err(bad_input!("{flag} describes a file of centres, but none was given"));
        }
        let space = hints.given_space().unwrap_or(Space::OCTAGON);
        let mut recipe = Recipe {
            space,
            radius: self.radius(space)?,
            mixture: mixture.unwrap_or_default(),
            seed: self.seed.unwrap_or_else(crate::parking::fresh_seed),
            switch: switch.unwrap_or(Switch::PAPER),
        };
        if let Some(discs) = self.discs.filter(|_| !recipe.mixture.is_plain()) {
            recipe.radius = self.radius_by_trial(recipe, discs as f64)?;
        }
        let parking = recipe.start()?;
        let fewest = space.expected_discs(space.inradius()).round();
        let is_too_few = self.coverage.is_none() && self.discs.is_some_and(|discs| (discs as f64) < 0.9 * fewest);
        let note = is_too_few.then(|| format!("even the largest discs that fit {space} number about {fewest}"));
        Ok(Opened { parking, look: None, shown: 0, notes: note.into_iter().collect() })
    }

    fn radius(&self, space: Space) -> Result<f64> {
        match (self.size.radius, self.discs) {
            (Some(radius), _) => Ok(radius),
            (_, Some(discs)) => {
                let radius = match self.coverage.filter(|&coverage| coverage < FLAT_LIMIT) {
                    Some(coverage) => space.radius_covering(coverage / discs as f64),
                    None => space.radius_for(discs as f64),
                };
                Ok(radius.min(space.inradius()))
            }
            _ => space.radius_at(self.size.ratio.unwrap_or(20.0)),
        }
    }

    /// No formula gives the count of a mixture, so a run of moderate size is made and scaled.
    fn radius_by_trial(&self, recipe: Recipe, discs: f64) -> Result<f64> {
        let [least, most] = recipe.radius_range(TRIAL_DISCS as usize);
        let radius = least.min(most);
        let mut trial = Recipe { radius, seed: 0, switch: Switch::Auto, ..recipe }.start()?;
        trial.run_until(self.stop(&trial)?.filter(|_| self.coverage.is_some()).unwrap_or(usize::MAX), false)?;
        // It is scaled as equal discs of its smallest size are, which allows for walls.
        let (space, smallest) = (recipe.space, recipe.mixture.scales()[0]);
        let alone = discs * space.expected_discs(radius * smallest) / trial.len() as f64;
        Ok((space.radius_for(alone) / smallest).min(most))
    }

    /// The number of discs at which to stop, if any.
    pub fn stop(&self, parking: &Parking) -> Result<Option<usize>> {
        Ok(self.stop_after.or(self
            .coverage
            .map(|coverage| parking.discs_at(crate::Stop::Coverage(coverage)))
            .transpose()?
            .flatten()))
    }
}

fn parse_coverage(text: &str) -> Result<f64> {
    let coverage = match text.trim().strip_suffix('%') {
        Some(percent) => parse_number(percent)? / 100.0,
        None => parse_number(text)?,
    };
    crate::parking::checked_coverage(coverage)
}
