//! The one rule of completeness: a parking is complete when no region is left for its smallest size.
//!
//! The rule does not depend on the probe, on whose turn it is, or on what a file says. [`is_complete`] states it. A running
//! process reaches the same verdict by itself, when the last turn runs out of room, and remembers it as
//! [`Parking::has_ended`]. Whatever cannot wait for a survey, such as a frame of the window, reads that.

use rand::SeedableRng;

use super::{Parking, steps::Source};
use crate::{
    parking::{Noise, Random, Recipe},
    progress::Progress,
    regions::{FreeSpace, Neighbours},
};

/// Even among few discs, this many random points are tried before room is sought in earnest.
const LEAST_SAMPLES: usize = 16;

/// Says whether the discs of some free space leave no room for the recipe's smallest size.
///
/// The free space may be that of any probe. Where it does not settle the question, that of the smallest size is found.
pub(crate) fn is_complete(free: &FreeSpace, recipe: &Recipe, progress: &Progress) -> bool {
    let smallest = recipe.space.tile_length(recipe.smallest());
    match free.is_none() {
        true if free.probe <= smallest => true,
        false if free.probe >= smallest => false,
        _ => leave_no_room(free.neighbours.clone(), recipe, progress),
    }
}

/// Says whether measured discs leave no hole for the recipe's smallest size but those that their noise explains.
pub(crate) fn is_complete_but_for(noise: Noise, discs: &Neighbours, recipe: &Recipe, progress: &Progress) -> bool {
    // The discs are widened and not the probe, since walls have no noise.
    let widened = || discs.with_radii(discs.radii.plus(recipe.space.tile_length(noise.reach(discs.centres().len()))));
    !noise.is_none() && leave_no_room(widened(), recipe, progress)
}

fn leave_no_room(discs: Neighbours, recipe: &Recipe, progress: &Progress) -> bool {
    FreeSpace::of(discs, recipe.space.tile_length(recipe.smallest()), progress).is_none()
}

impl Parking {
    /// Says whether the parking is complete, or would be but for the noise with which it was measured.
    pub(crate) fn seems_complete(&self) -> bool {
        self.is_complete()
            || is_complete_but_for(self.noise, &self.neighbours(self.len()), &self.recipe, &Progress::default())
    }

    /// Says whether no further disc fits, not even one of the smallest size.
    pub fn is_complete(&self) -> bool {
        let by_survey = || leave_no_room(self.neighbours(self.len()), &self.recipe, &Progress::default());
        self.has_ended() || (!self.has_evident_room() && (self.sifts_to_nothing() || by_survey()))
    }

    /// Says whether the parking is already known to be complete. Given discs may be complete before that is known.
    pub(crate) fn has_ended(&self) -> bool {
        matches!(self.source, Source::Exhausted)
    }

    /// Says whether the first `count` discs are known to leave no room for a probe, whose radius is in the user's units.
    pub(crate) fn is_known_full(&self, count: usize, probe: f64) -> bool {
        count == self.len() && self.has_ended() && probe >= self.recipe.smallest()
    }

    /// Ends the run if the parking is complete, which spares its pictures a survey.
    pub(crate) fn conclude_if_complete(&mut self) {
        if self.is_complete() {
            self.conclude();
        }
    }

    /// Looks for one free point, which shows that there is room and is usually found at once.
    fn has_evident_room(&self) -> bool {
        let grid = self.grid(self.len(), self.recipe.smallest());
        let mut rng = Random::seed_from_u64(0);
        let is_free = |p| !grid.is_in_margin(p) && grid.blockers(p).next().is_none();
        (0..LEAST_SAMPLES + self.len() / 4).map(|_| self.tile.sample(&mut rng)).any(is_free)
    }

    /// Says whether the sieve parks no further disc of the smallest size. That takes a small part of a survey's time.
    fn sifts_to_nothing(&self) -> bool {
        self.going_on_by(Recipe::new(self.space(), self.recipe.smallest(), 0), self.placed()).park_one().is_none()
    }
}
