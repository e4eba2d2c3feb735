//! The room that a parking's discs leave: as exact regions, or as a grid that answers for one point.

use rand::SeedableRng;

use super::Parking;
use crate::{
    parking::{Grid, Random},
    progress::Progress,
    regions::{Neighbours, Radii, Survey},
};

/// The cells of a grid are made for discs of no less than this share of the probe, or each would be listed in too many.
const LEAST_TYPICAL: f64 = 0.125;

impl Parking {
    /// Whether no disc fits.
    pub(crate) fn is_complete(&self) -> bool {
        self.has_ended() || {
            // One free point settles it, and is usually found long before a survey would be done.
            let (grid, mut rng) = (self.grid(self.len(), self.recipe.smallest()), Random::seed_from_u64(0));
            let is_blocked = |_| grid.blockers(self.tile.sample(&mut rng)).next().is_some();
            (0..self.len() / 4).all(is_blocked) && self.survey().regions.is_empty()
        }
    }

    /// Whether the process has shown that the first `count` discs leave no room for this radius, in the user's units.
    pub(crate) fn is_known_full(&self, count: usize, probe: f64) -> bool {
        count == self.len() && self.has_ended() && probe >= self.recipe.smallest()
    }

    /// The regions for its smallest size.
    pub(crate) fn survey(&self) -> Survey {
        self.survey_for(self.len(), self.recipe.smallest())
    }

    /// The regions that the first `count` discs leave for a disc of this radius, in the user's units.
    pub(crate) fn survey_for(&self, count: usize, probe: f64) -> Survey {
        Survey::of(self.space(), self.neighbours(count), probe, &Progress::default())
    }

    pub(crate) fn neighbours(&self, count: usize) -> Neighbours {
        Neighbours::of_discs(&self.tile, self.points()[..count].to_vec(), self.tile_radii(count))
    }

    pub(crate) fn tile_radii(&self, count: usize) -> Radii {
        self.discs.tile_radii(count, false)
    }

    /// Where the first `count` discs leave room for a disc of this radius, in the user's units.
    pub(crate) fn grid(&self, count: usize, probe: f64) -> Grid {
        let typical = self.recipe.smallest().max(LEAST_TYPICAL * probe);
        let mut grid = Grid::new(&self.tile, self.space().tile_length(typical), self.space().tile_length(probe));
        self.extend_grid(&mut grid, count);
        grid
    }

    pub(crate) fn extend_grid(&self, grid: &mut Grid, count: usize) {
        grid.catch_up(&self.discs, count);
    }
}
