//! The extremes between which every random parking lies: the densest packing, and the sparsest complete parking.
//!
//! Both are found by search, so a result is a real arrangement and the best found, with no proof that none is better.
//!
//! ```text
//! search   shakes arrangements, and keeps the best
//! descent  takes one arrangement to the optimum near it
//! model    gives the constraints near that arrangement, and their gradients
//! problem  measures what comes out, with the engine's own geometry
//! ```

#[cfg_attr(not(feature = "gui"), allow(dead_code, reason = "only the window shows the fewest at a radius"))]
mod at_radius;
mod bounds;
mod descent;
mod model;
mod problem;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use at_radius::Extreme;
#[cfg(feature = "gui")]
pub(crate) use at_radius::{MAX_RANDOM_DISCS, is_within_reach};
pub(crate) use bounds::Bounds;
use problem::Problem;
use search::{Effort, Hopping};
use serde::{Deserialize, Serialize};

use crate::{
    Parking, Space,
    error::{Result, bad_input},
    geometry::Point,
    parking::Recipe,
    progress::Progress,
    text::{counted, significant},
};

/// The most discs that can be arranged.
pub(crate) const MAX_ARRANGED_DISCS: usize = 60;
/// Two diameters that differ by less than this share are taken to be equal.
const HAIR: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ArrangeGoal {
    /// The largest radius at which the discs fit
    Packing,
    /// The smallest radius at which they do not overlap and no further disc fits
    Covering,
}

impl ArrangeGoal {
    /// Returns 1 if a larger radius is better, and -1 if a smaller one is.
    fn sign(self) -> f64 {
        match self {
            Self::Packing => 1.0,
            Self::Covering => -1.0,
        }
    }
}

/// Searches for the best arrangement of so many equal discs. One seed gives one result, on any number of threads.
pub(crate) fn arrange(
    space: Space,
    discs: usize,
    goal: ArrangeGoal,
    seed: u64,
    progress: &Progress,
) -> Result<Parking> {
    arrange_with(Effort::thorough(discs), space, discs, goal, seed, progress)
}

fn arrange_with(
    effort: Effort,
    space: Space,
    discs: usize,
    goal: ArrangeGoal,
    seed: u64,
    progress: &Progress,
) -> Result<Parking> {
    if !(1..=MAX_ARRANGED_DISCS).contains(&discs) {
        return Err(bad_input!("from 1 to {MAX_ARRANGED_DISCS} discs can be arranged, not {discs}"));
    }
    let problem = Problem::new(space.for_new_run()?.tile(), goal);
    let arrangement = Hopping { problem: &problem, discs, seed, effort, least_merit: f64::NEG_INFINITY }
        .run(|share, _| progress.go_on(share))
        .filter(|arrangement| arrangement.diameter <= problem.widest + problem.tile.tolerance);
    let Some(arrangement) = arrangement else {
        let (discs, largest) = (counted(discs, "disc"), significant(space.inradius(), 9));
        return Err(bad_input!(
            "no way was found to fill the {} with {discs}, even at the largest radius, {largest}: give more discs",
            space.in_words()
        ));
    };
    let radius = (problem.safe_diameter(&arrangement) / 2.0 * space.units().length()).min(space.inradius());
    parking_of(Recipe::new(space, radius, seed), &arrangement.centres)
}

/// Makes a parking of centres that a search has measured.
fn parking_of(recipe: Recipe, centres: &[Point]) -> Result<Parking> {
    let mut parking = recipe.start()?;
    parking.give_centres(centres.iter().copied());
    parking.conclude_if_complete();
    Ok(parking)
}
