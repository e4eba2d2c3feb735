//! The room that a parking's discs leave: as exact regions, or as a grid that answers for one point.

use rand::SeedableRng;

use super::Parking;
use crate::{
    parking::{Grid, Random, Recipe},
    progress::Progress,
    regions::{Neighbours, Radii, Survey},
};

/// The cells of a grid are made for discs of no less than this share of the probe, or each would be listed in too many.
const LEAST_TYPICAL: f64 = 0.125;
/// Even among few discs, this many random points are tried before room is sought in earnest.
const LEAST_SAMPLES: usize = 16;

impl Parking {
    /// Whether no disc fits.
    pub(crate) fn is_complete(&self) -> bool {
        self.has_ended() || (self.seems_full() && (self.sifts_to_nothing() || self.survey().regions.is_empty()))
    }

    /// Ends the run if it is quickly shown that no disc fits, which spares its pictures a survey.
    pub(crate) fn conclude_if_full(&mut self) {
        if !self.has_ended() && self.seems_full() && self.sifts_to_nothing() {
            self.conclude();
        }
    }

    /// One free point shows that there is room, and is usually found at once.
    fn seems_full(&self) -> bool {
        let (grid, mut rng) = (self.grid(self.len(), self.recipe.smallest()), Random::seed_from_u64(0));
        let is_blocked = |_| grid.blockers(self.tile.sample(&mut rng)).next().is_some();
        (0..LEAST_SAMPLES + self.len() / 4).all(is_blocked)
    }

    /// Whether the fastest way parks no further disc. It takes a small part of the time of a survey.
    fn sifts_to_nothing(&self) -> bool {
        self.going_on_by(Recipe::new(self.space(), self.recipe.smallest(), 0), self.placed()).park_one().is_none()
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
