//! All that decides a run from an empty surface.

use serde::{Deserialize, Serialize};

use super::{Mixture, Parking, Switch};
use crate::{
    Space,
    error::{Result, bad_input},
    space::MAX_DISCS,
    text::{grouped, significant},
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub space: Space,
    /// The radius is in the user's units, and the mixture's sizes are multiples of it.
    pub radius: f64,
    pub mixture: Mixture,
    pub seed: u64,
    pub switch: Switch,
}

impl Recipe {
    /// Makes a recipe for equal discs that are parked the fastest way.
    pub fn new(space: Space, radius: f64, seed: u64) -> Self {
        Self { space, radius, mixture: Mixture::PLAIN, seed, switch: Switch::Auto }
    }

    pub fn start(self) -> Result<Parking> {
        Ok(Parking::blank(self.within(MAX_DISCS)?))
    }

    /// Refuses the recipe unless every size fits the tile, and the smallest alone would give at most about `limit`
    /// discs.
    pub fn within(self, limit: usize) -> Result<Self> {
        if self.mixture.is_plain() {
            return self.space.check_radius(self.radius, limit).map(|_| self);
        }
        let [smallest, largest] = self.mixture.scales().map(|scale| scale * self.radius);
        self.space.check_fit(largest, 1.0).map_err(|error| bad_input!("in the mixture, {error}"))?;
        let discs = self.space.expected_discs(smallest);
        if discs > limit as f64 * (1.0 + 1e-9) {
            let (discs, limit) = (significant(discs, 2), grouped(limit));
            return Err(bad_input!(
                "the mixture's smallest size alone would park about {discs} discs, and the limit is {limit}"
            ));
        }
        Ok(self)
    }

    pub fn radius_of_size(&self, size: usize) -> f64 {
        self.radius * self.mixture.sizes()[size].scale
    }

    /// The parking is complete when a disc of this radius fits nowhere.
    pub fn smallest(&self) -> f64 {
        self.radius * self.mixture.scales()[0]
    }

    pub fn largest(&self) -> f64 {
        self.radius * self.mixture.scales()[1]
    }

    /// Estimates how many discs a complete parking holds. For a mixture it is a rough guess.
    pub fn expected_discs(&self) -> f64 {
        /// Larger discs keep this share of the surface from the smallest, when they get to park first.
        const KEPT: f64 = 0.7;
        let ([smallest, largest], sizes) = (self.mixture.scales(), self.mixture.sizes());
        let area = |is_larger: bool| -> f64 {
            let chosen = sizes.iter().filter(|size| (size.scale > smallest) == is_larger);
            chosen.map(|size| size.share * size.scale).sum()
        };
        let goes_first = self.mixture.in_turn && sizes[0].scale > smallest;
        let theirs = if self.mixture.in_turn { f64::from(goes_first) } else { area(true) / (area(true) + area(false)) };
        let alone = |scale: f64| self.space.expected_discs(self.radius * scale);
        (1.0 - KEPT * theirs) * alone(smallest) + theirs * alone(largest)
    }

    /// Finds how many discs a complete parking holds on average, from trial runs, since no formula gives that for a
    /// mixture. The trials of a large parking have larger discs, and their count is scaled.
    #[cfg(any(feature = "gui", test))]
    pub fn measured_discs(&self) -> Result<f64> {
        /// The trials end once they have parked this many discs, or after `MAX_TRIALS` of them.
        const TRIAL_DISCS: usize = 20_000;
        const MAX_TRIALS: u64 = 40;
        let [least, most] = self.radius_range(TRIAL_DISCS);
        let trial = Self { radius: self.radius.max(least.min(most)), switch: Switch::Auto, ..*self };
        let (mut parking, mut discs, mut trials) = (trial.start()?, 0, 0);
        while discs < TRIAL_DISCS && trials < MAX_TRIALS {
            parking.restart(trials);
            parking.finish();
            discs += parking.len();
            trials += 1;
        }
        let growth = self.space.expected_discs(self.smallest()) / self.space.expected_discs(trial.smallest());
        Ok(growth * discs as f64 / trials as f64)
    }

    /// Returns the least and the greatest radius that this mixture allows on this space, for at most about `limit`
    /// discs.
    pub fn radius_range(&self, limit: usize) -> [f64; 2] {
        let [smallest, largest] = self.mixture.scales();
        [self.space.radius_for(limit as f64) / smallest, self.space.inradius() / largest]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_of_a_mixture_is_within_a_tenth_of_what_runs_give() {
        let cases = [
            ("square", 8.0, "1:1 0.4:3"),
            ("sphere", 6.0, "1 0.5 0.25 in-turn"),
            ("octagon", 20.0, "0.5 1 in-turn"),
            ("box:5x2", 5.0, "1:100 0.3:1"),
            ("hexagon", 25.0, "1:1 0.1:1"),
        ];
        for (space, ratio, mixture) in cases {
            let space: Space = space.parse().unwrap();
            let recipe =
                Recipe { mixture: mixture.parse().unwrap(), ..Recipe::new(space, space.inradius() / ratio, 0) };
            let count = |seed| {
                let mut parking = Recipe { seed, ..recipe }.start().unwrap();
                parking.finish();
                parking.len() as f64
            };
            let (mean, measured) = ((100..104).map(count).sum::<f64>() / 4.0, recipe.measured_discs().unwrap());
            assert!((measured / mean - 1.0).abs() < 0.1, "{space} {mixture}: {measured} for {mean}");
        }
    }
}
