//! Sets a sample beside true random parkings of the same space and sizes, which are measured just as it was.

#[cfg(test)]
mod tests;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    observer::Observer,
    structure::{Structure, strays},
};
use crate::{
    error::{Result, bad_input},
    maths,
    parking::{Noise, Recipe, mix},
    progress::Progress,
    regions::Neighbours,
};

/// By default the runs park about this many discs in all, but their number stays within [`RUNS`].
const DISCS_IN_ALL: f64 = 4e6;
const RUNS: [usize; 2] = [19, 199];
/// Two densities that differ by less than this are the same sum, added up in another order.
const SAME_DENSITY: f64 = 1e-9;

/// The discs that are to be compared.
pub(crate) struct Measured<'a> {
    pub centres: &'a Neighbours,
    pub density: f64,
    /// A sample counts as complete if it has no hole but those that its noise explains.
    pub is_complete: bool,
    pub noise: Noise,
}

/// A figure of the sample, and how the same figure varies over the runs.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spread {
    /// The sample's own value.
    pub sample: f64,
    /// The mean over the random parkings.
    pub mean: f64,
    /// The standard deviation over the random parkings.
    pub deviation: f64,
    /// The least value of a random parking.
    pub least: f64,
    /// The greatest value of a random parking.
    pub most: f64,
}

/// What a [`Comparison`] concludes about its sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Likeness {
    /// The sample could be a complete random parking.
    CouldBeComplete,
    /// The sample could be a random parking that was stopped early.
    CouldBeUnfinished,
    /// The sample is denser than every random parking.
    TooDense,
    /// The sample is complete, but sparser than every random parking.
    TooSparse,
    /// The sample's pair correlation and free space stray further from the mean than those of any run.
    OtherStructure,
}

/// A sample of discs, set beside true random parkings of the same space and sizes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of random parkings.
    pub runs: usize,
    /// The conclusion from the density and the structure together.
    pub verdict: Likeness,
    /// The sample's density is set beside the final densities of the runs.
    pub density: Spread,
    /// The share of all the parkings, the sample included, whose pair correlation and free space stray at least as far.
    pub structure_p: f64,
    pub(crate) pair_correlation: Vec<Ring>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Ring {
    /// The distance between centres at the middle of the ring, in diameters.
    pub distance: f64,
    #[serde(flatten)]
    pub g: Spread,
}

impl Likeness {
    /// Says what is concluded of a sample, beside some random parkings.
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::CouldBeComplete => "it could be a complete random parking",
            Self::CouldBeUnfinished => "it could be a random parking that was stopped early",
            Self::TooDense => "it is denser than any of them",
            Self::TooSparse => "it is complete, but sparser than any of them",
            Self::OtherStructure => "its pair correlation or its free space is unlike that of any of them",
        }
    }
}

impl Spread {
    pub(super) fn of(sample: f64, runs: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let count = runs.len() as f64;
        let mean = runs.clone().sum::<f64>() / count;
        Self {
            sample,
            mean,
            deviation: (runs.clone().map(|value| maths::squared(value - mean)).sum::<f64>() / (count - 1.0).max(1.0))
                .sqrt(),
            least: runs.clone().fold(f64::INFINITY, f64::min),
            most: runs.fold(f64::NEG_INFINITY, f64::max),
        }
    }
}

impl Comparison {
    /// Lists the pair correlation g, each value with its distance between centres in diameters.
    pub fn pair_correlation(&self) -> impl Iterator<Item = (f64, Spread)> + '_ {
        self.pair_correlation.iter().map(|ring| (ring.distance, ring.g))
    }

    /// The structure of a sample that may be unfinished is compared with that of the runs when they had as many discs.
    pub(crate) fn of(recipe: Recipe, sample: &Measured, runs: Option<usize>, progress: &Progress) -> Result<Self> {
        let count = sample.centres.centres().len();
        let runs = runs.unwrap_or(((DISCS_IN_ALL / recipe.expected_discs()) as usize).clamp(RUNS[0], RUNS[1]));
        let (observer, tile) = (Observer::new(recipe, sample.noise)?, &sample.centres.tile);
        let measure = |discs: &Neighbours| Structure::of(discs, &recipe, count);
        // Noise hides the last holes, so a noisy sample that seems complete may be unfinished all the same.
        let may_be_unfinished = !sample.is_complete || !sample.noise.is_none();
        progress.begin("parking to compare");
        let run = |number: usize| {
            if progress.is_cancelled() {
                return Err(bad_input!("the comparison was cancelled"));
            }
            let seen = observer.observe(mix(u64::MAX, number as u64))?;
            let of_first = |count: usize| measure(&Neighbours::new(tile, seen.centres[..count].to_vec()));
            let at_end = sample.is_complete.then(|| of_first(seen.centres.len()));
            let at_count = may_be_unfinished.then(|| of_first(count.min(seen.centres.len())));
            progress.advance(runs);
            Ok((seen.density, [at_end, at_count]))
        };
        let (densities, structures): (Vec<_>, Vec<_>) = (0..runs).into_par_iter().map(run).collect::<Result<_>>()?;
        let density = Spread::of(sample.density, densities.into_iter());
        let is_sparse = density.sample < density.least - SAME_DENSITY;
        let is_unfinished = !sample.is_complete || (may_be_unfinished && is_sparse);
        let chosen = |[at_end, at_count]: [_; 2]| if is_unfinished { at_count } else { at_end };
        let mut structures: Vec<Structure> = structures.into_iter().filter_map(chosen).collect();

        let own = measure(sample.centres);
        let ring = |(ring, [distance, g]): (usize, [f64; 2])| Ring {
            distance,
            g: Spread::of(g, structures.iter().map(|run| run.pairs.g(ring))),
        };
        let pair_correlation = own.pairs.curve().into_iter().enumerate().map(ring).collect();
        structures.push(own);
        let strays = strays(&structures);
        let as_far = strays.iter().filter(|&&stray| stray >= strays[runs]).count();
        let verdict = match is_unfinished {
            _ if density.sample > density.most + SAME_DENSITY => Likeness::TooDense,
            false if is_sparse => Likeness::TooSparse,
            _ if as_far == 1 => Likeness::OtherStructure,
            false => Likeness::CouldBeComplete,
            true => Likeness::CouldBeUnfinished,
        };
        Ok(Self { runs, verdict, density, structure_p: as_far as f64 / structures.len() as f64, pair_correlation })
    }
}
