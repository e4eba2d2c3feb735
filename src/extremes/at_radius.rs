//! The most discs of a given radius that can park, and the fewest that leave no room.

use serde::{Deserialize, Serialize};

use super::{
    ArrangeGoal, HAIR, parking_of,
    problem::{Arrangement, Problem},
    search::{Effort, Hopping},
};
use crate::{
    Parking, Space,
    error::{Result, bad_input},
    geometry::Point,
    parking::{Recipe, Switch},
    progress::Progress,
};

/// A random parking may be expected to hold at most this many discs. The densest packing then has nearly a hundred.
pub(crate) const MAX_RANDOM_DISCS: f64 = 60.0;
/// Soft discs that miss the diameter by more than this share are not worth polishing.
const HOPELESS: f64 = 1e-3;
/// The most differ from a random count by about this share of it, and the fewest by less.
const USUAL_CLIMB: f64 = 0.6;

/// Says whether discs of a radius are few enough for their extremes to be sought.
pub(crate) fn is_within_reach(space: Space, radius: f64) -> bool {
    space.expected_discs(radius) <= MAX_RANDOM_DISCS
}

/// The best that was found for one goal at one radius.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Extreme {
    space: Space,
    radius: f64,
    /// These centres have some slack, so a random run ends near them with a chance above zero.
    centres: Vec<Point>,
    /// These go further still, but only by a hair, which chance never hits.
    by_a_hair: Option<Vec<Point>>,
}

impl Extreme {
    /// Starts from a random parking, and tries one disc more or fewer until that fails. `so_far` is shown each gain.
    pub fn find(
        space: Space,
        radius: f64,
        goal: ArrangeGoal,
        progress: &Progress,
        so_far: impl Fn(&Self),
    ) -> Result<Self> {
        const SEED: u64 = 1;
        if !is_within_reach(space, radius) {
            return Err(bad_input!("these discs are too small for their extremes to be sought"));
        }
        let mut random = Parking::new(space.for_new_run()?, radius, SEED)?;
        random.finish();
        let mut extreme = Self { space, radius, centres: random.points().to_vec(), by_a_hair: None };
        let diameter = 2.0 * space.tile_length(radius);
        let Some(problem) = Problem::at_diameter(&space.tile(), goal, diameter) else { return Ok(extreme) };

        let lead = |arrangement: &Arrangement| problem.merit(arrangement.diameter / diameter - 1.0);
        let has_slack = |arrangement: &Arrangement| lead(arrangement) > HAIR;
        let least_merit = problem.merit(diameter) - HOPELESS * diameter;
        let search =
            |discs| Hopping { problem: &problem, discs, seed: SEED, effort: Effort::brisk(discs), least_merit };
        let mut discs = random.len();
        while progress.go_on((discs.abs_diff(random.len()) as f64 / random.len() as f64 / USUAL_CLIMB).min(0.9)) {
            discs = if goal == ArrangeGoal::Packing { discs + 1 } else { discs - 1 };
            let go_on = |_, best: Option<&Arrangement>| !progress.is_cancelled() && !best.is_some_and(has_slack);
            match (discs > 0).then(|| search(discs).run(go_on)).flatten() {
                Some(arrangement) if has_slack(&arrangement) => {
                    (extreme.centres, extreme.by_a_hair) = (arrangement.centres, None)
                }
                Some(arrangement) if lead(&arrangement) > -HAIR => extreme.by_a_hair = Some(arrangement.centres),
                _ => break,
            }
            so_far(&extreme);
        }

        // The climb took the first arrangement that would do. The best one of that count shows its symmetry.
        let best = search(extreme.centres.len()).run(|_, _| !progress.is_cancelled());
        extreme.centres = best.filter(has_slack).map_or(extreme.centres, |arrangement| arrangement.centres);

        // A short search may miss a further disc for which its own best has a vacancy.
        let mut filled = extreme.parking(SEED, Switch::Auto)?;
        filled.finish();
        extreme.centres = filled.points().to_vec();
        extreme.by_a_hair.take_if(|more| goal == ArrangeGoal::Packing && more.len() <= filled.len());
        Ok(extreme)
    }

    /// Counts the discs of a more extreme arrangement that has chance zero, if there is one.
    pub fn discs_by_a_hair(&self) -> Option<usize> {
        self.by_a_hair.as_ref().map(Vec::len)
    }

    /// Makes the most extreme parking that a random run could give.
    pub fn parking(&self, seed: u64, switch: Switch) -> Result<Parking> {
        parking_of(Recipe { switch, ..Recipe::new(self.space, self.radius, seed) }, &self.centres)
    }

    /// Makes the most extreme parking, whatever its chance. Its discs may overlap by a hair, so it is only for drawing.
    pub fn utmost(&self) -> Result<Parking> {
        parking_of(Recipe::new(self.space, self.radius, 0), self.by_a_hair.as_ref().unwrap_or(&self.centres))
    }
}
