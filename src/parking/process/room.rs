//! The room that a parking's discs leave: as exact regions, or as a grid that answers for one point.

use super::Parking;
use crate::{
    parking::Grid,
    progress::Progress,
    regions::{Neighbours, Radii, Survey},
};

/// The cells of a grid are made for discs of no less than this share of the probe, or each would be listed in too many.
const LEAST_TYPICAL: f64 = 0.125;

impl Parking {
    /// Surveys the regions that are left for the smallest size.
    pub(crate) fn survey(&self) -> Survey {
        self.survey_for(self.len(), self.recipe.smallest())
    }

    /// Surveys the regions that the first `count` discs leave for a probe, whose radius is in the user's units.
    pub(crate) fn survey_for(&self, count: usize, probe: f64) -> Survey {
        Survey::of(self.space(), self.neighbours(count), probe, &Progress::default())
    }

    pub(crate) fn neighbours(&self, count: usize) -> Neighbours {
        Neighbours::of_discs(&self.tile, self.points()[..count].to_vec(), self.tile_radii(count))
    }

    pub(crate) fn tile_radii(&self, count: usize) -> Radii {
        self.discs.tile_radii(count, false)
    }

    /// Makes a grid that tells where the first `count` discs leave room for a probe, whose radius is in the user's
    /// units.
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
