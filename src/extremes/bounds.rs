//! The fewest and the most discs that can park, against the ratio, as two staircases.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    ArrangeGoal,
    problem::Problem,
    search::{Effort, Hopping},
};
use crate::{Space, progress::Progress};

/// The staircases go up to this many discs.
const TOP_STEP: usize = 30;
/// The fewest discs that leave no room are more than this share of those in a random parking.
const FEWEST_OF_RANDOM: f64 = 0.55;

/// The ratios at which the bounds on one space go up. A bound is as good as the arrangements that were found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Bounds {
    pub space: Space,
    /// From the ratio at index `i` on, `i + 1` discs fit.
    fit_from: Vec<f64>,
    /// Up to the ratio at index `i`, `i + 1` discs can leave no room.
    fill_until: Vec<f64>,
    /// Where walls stop rims, not even one disc has room at ratio 1.
    may_be_empty: bool,
}

impl Bounds {
    /// Finds the bounds on each of some spaces, between the first and the last of its ratios. It does not search
    /// for a staircase that would start above the top step.
    pub fn find(ranges: &[(Space, [f64; 2])], progress: &Progress) -> Vec<Self> {
        let find = |&(space, [first, last]): &(Space, [f64; 2])| {
            let random_discs = space.expected_discs(space.inradius() / first);
            let steps = |goal, of_random: f64| {
                if of_random * random_discs < TOP_STEP as f64 { steps(space, goal, last, progress) } else { Vec::new() }
            };
            let (fit_from, fill_until) =
                rayon::join(|| steps(ArrangeGoal::Packing, 1.0), || steps(ArrangeGoal::Covering, FEWEST_OF_RANDOM));
            progress.advance(ranges.len());
            Self { space, fit_from, fill_until, may_be_empty: false }
        };
        ranges.par_iter().map(find).collect()
    }

    /// Counts the steps of both staircases. They start at one disc, so of two searches on one space, the one with more
    /// steps includes the other.
    pub fn steps(&self) -> usize {
        self.fit_from.len() + self.fill_until.len()
    }

    /// Takes in that complete parkings of these two counts were seen at a ratio. They are arrangements too, and a
    /// search that they beat must give way to them.
    pub fn admit(&mut self, ratio: f64, [least, most]: [usize; 2]) {
        self.fit_from.iter_mut().take(most).for_each(|from| *from = from.min(ratio));
        self.fill_until.iter_mut().skip(least.saturating_sub(1)).for_each(|until| *until = until.max(ratio));
        self.may_be_empty |= least == 0;
    }

    /// Returns the corners of one staircase between two ratios, each as its ratio and its count. The staircase ends
    /// early if it reaches the top step.
    pub fn staircase(&self, goal: ArrangeGoal, [first, last]: [f64; 2]) -> Vec<[f64; 2]> {
        // Each count holds up to one of these ratios. More discs never need a smaller ratio, whatever a search has
        // found.
        let ends: Vec<f64> = match goal {
            ArrangeGoal::Packing => {
                let least_from = |step: usize| self.fit_from[step..].iter().copied().fold(f64::INFINITY, f64::min);
                (1..self.fit_from.len()).map(least_from).collect()
            }
            ArrangeGoal::Covering => self.fill_until.clone(),
        };
        let (mut corners, mut start) = (Vec::new(), first);
        if goal == ArrangeGoal::Covering && self.may_be_empty {
            corners.extend([[first, 0.0]; 2]);
        }
        for (end, discs) in ends.into_iter().zip(1..) {
            // At a step the most are those above it, and the fewest are those below it.
            let is_in_range = if goal == ArrangeGoal::Packing { end > first } else { end >= first };
            if is_in_range && end >= start && start <= last {
                corners.extend([[start, f64::from(discs)], [end.min(last), f64::from(discs)]]);
                start = end;
            }
        }
        corners
    }
}

/// Lists the best ratio that is found for one disc, for two and so on, until that is past `last`.
fn steps(space: Space, goal: ArrangeGoal, last: f64, progress: &Progress) -> Vec<f64> {
    let (problem, mut ratios) = (Problem::new(space.tile(), goal), Vec::new());
    while ratios.len() < TOP_STEP && ratios.last().is_none_or(|&ratio| ratio <= last) && !progress.is_cancelled() {
        let discs = ratios.len() + 1;
        let effort = Effort::glance(discs);
        let best =
            Hopping { problem: &problem, discs, seed: 1, effort, least_merit: f64::NEG_INFINITY }.run(|_, _| true);
        ratios.push(best.map_or(0.0, |arrangement| problem.widest / arrangement.diameter));
    }
    ratios
}
