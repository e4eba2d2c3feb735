//! Sets a sample beside true random parkings of the same space and sizes.

use rayon::prelude::*;
use serde::Serialize;

use super::pairs::{pair_correlation, rings_for};
use crate::{
    error::Result,
    maths,
    parking::{Recipe, Switch, mix},
    progress::Progress,
    regions::Neighbours,
};

/// By default the runs park about this many discs in all, but their number stays within [`RUNS`].
const DISCS_IN_ALL: f64 = 4e6;
const RUNS: [usize; 2] = [19, 199];

/// A figure of the sample, and how the same figure varies over the runs.
#[derive(Clone, Copy, Debug, Serialize)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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
    /// The sample's pair correlation strays further from the mean than that of any run.
    OtherStructure,
}

/// A sample of discs, set beside true random parkings of the same space and sizes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of random parkings.
    pub runs: usize,
    /// The conclusion from the density and the pair correlation together.
    pub verdict: Likeness,
    /// The sample's density is set beside the final densities of the runs.
    pub density: Spread,
    /// The share of all the curves, the sample's included, that stray at least as far as the sample's pair correlation.
    pub structure_p: f64,
    pub(crate) pair_correlation: Vec<Ring>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Ring {
    /// The distance between centres at the middle of the ring, in diameters.
    pub distance: f64,
    #[serde(flatten)]
    pub g: Spread,
}

impl Spread {
    fn of(sample: f64, runs: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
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

    /// The structure of a sample that is not complete is compared with that of the runs when they had as many discs.
    pub(crate) fn of(
        recipe: Recipe,
        (sample, density, is_complete): (&Neighbours, f64, bool),
        runs: Option<usize>,
        progress: &Progress,
    ) -> Result<Self> {
        let (Recipe { space, radius, .. }, count) = (recipe, sample.centres().len());
        let runs = runs.unwrap_or(((DISCS_IN_ALL / recipe.expected_discs()) as usize).clamp(RUNS[0], RUNS[1]));
        let curve = |discs: &Neighbours| pair_correlation(discs, space.tile_length(2.0 * radius), rings_for(count));
        progress.begin("parking to compare");
        let run = |number: usize| {
            let mut parking = Recipe { seed: mix(u64::MAX, number as u64), switch: Switch::Auto, ..recipe }.start()?;
            parking.finish();
            let compared = if is_complete { parking.len() } else { count.min(parking.len()) };
            progress.advance(runs);
            Ok((parking.density(), curve(&Neighbours::new(parking.tile(), parking.points()[..compared].to_vec()))))
        };
        let (densities, mut curves): (Vec<_>, Vec<_>) = (0..runs).into_par_iter().map(run).collect::<Result<_>>()?;
        let density = Spread::of(density, densities.into_iter());
        let own = curve(sample);
        let ring = |(ring, &[distance, g]): (usize, &[f64; 2])| Ring {
            distance,
            g: Spread::of(g, curves.iter().map(|curve| curve[ring][1])),
        };
        let pair_correlation = own.iter().enumerate().map(ring).collect();
        curves.push(own);
        let strays = strays(&curves);
        let as_far = strays.iter().filter(|&&stray| stray >= strays[runs]).count();
        let verdict = match is_complete {
            _ if density.sample > density.most => Likeness::TooDense,
            true if density.sample < density.least => Likeness::TooSparse,
            _ if as_far == 1 => Likeness::OtherStructure,
            true => Likeness::CouldBeComplete,
            false => Likeness::CouldBeUnfinished,
        };
        Ok(Self { runs, verdict, density, structure_p: as_far as f64 / curves.len() as f64, pair_correlation })
    }
}

/// Scores each curve by the sum of its squared distances from the mean of all, in standard deviations. All are treated
/// alike, so a sample that is a true parking is as likely to score highest as any run.
fn strays(curves: &[Vec<[f64; 2]>]) -> Vec<f64> {
    let spreads: Vec<_> =
        (0..curves[0].len()).map(|ring| Spread::of(0.0, curves.iter().map(|curve| curve[ring][1]))).collect();
    let stray =
        |(point, spread): (&[f64; 2], &Spread)| maths::squared((point[1] - spread.mean) / spread.deviation.max(1e-9));
    curves.iter().map(|curve| curve.iter().zip(&spreads).map(stray).sum()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Parking, Space, geometry::Point};

    #[test]
    fn true_parkings_pass_and_a_lattice_does_not() {
        let (space, radius) = (Space::SQUARE, 0.06);
        let verdict = |centres: &[Point], is_complete| {
            let sample = Neighbours::new(&space.tile(), centres.to_vec());
            let density = space.share(radius) * centres.len() as f64;
            Comparison::of(
                Recipe::new(space, radius, 0),
                (&sample, density, is_complete),
                Some(99),
                &Progress::default(),
            )
            .unwrap()
            .verdict
        };
        let mut parking = Parking::new(space, radius, 5).unwrap();
        parking.finish();
        assert_eq!(verdict(parking.points(), true), Likeness::CouldBeComplete);
        assert_eq!(verdict(&parking.points()[..120], false), Likeness::CouldBeUnfinished);
        let lattice = |side: u32| -> Vec<_> {
            let at = |place: u32| (2.0 * f64::from(place) + 1.0) / f64::from(side) - 1.0;
            (0..side * side).map(|i| Point::new(at(i % side), at(i / side), 1.0)).collect()
        };
        assert_eq!(verdict(&lattice(12), true), Likeness::TooSparse);
        assert_eq!(verdict(&lattice(14), true), Likeness::OtherStructure);
        assert_eq!(verdict(&lattice(16), true), Likeness::TooDense);
    }
}
