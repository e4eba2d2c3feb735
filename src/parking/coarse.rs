//! The paper's coarse stage: darts at a disc round the whole tile, each tested against one cell of a grid.

use std::sync::Arc;

use rand::RngExt;

use super::{Arriving, Grid, Random, discs::Discs};
use crate::{geometry::Point, space::Tile};

/// Discs that are listed in one step, when it starts on a parking that has some.
const DISCS_PER_STEP: usize = 4096;
/// Darts that are drawn ahead, so that their cells can be fetched together: on a small grid, and on a large one.
const AHEAD: [usize; 2] = [8, 256];

#[derive(Clone, Debug)]
pub(super) struct Coarse {
    /// One for each size that is arriving.
    grids: Vec<(Arriving, Grid)>,
    /// The squared chord of the disc that darts are thrown at. None for the tile itself.
    chord2: Option<f64>,
    /// Last first.
    ahead: Vec<Point>,
}

impl Coarse {
    pub fn new(tile: &Arc<Tile>, arriving: &[Arriving]) -> Self {
        Self {
            grids: arriving.iter().map(|&size| (size, Grid::new(tile, size.radius, size.radius))).collect(),
            chord2: tile.coarse_disc().map(|radius| tile.curvature.chord2(radius)),
            ahead: Vec::new(),
        }
    }

    /// Lists some of the discs that it lacks, and says whether any are left.
    pub fn prepare(&mut self, discs: &Discs) -> bool {
        let count = discs.len().min(self.grids[0].1.len() + DISCS_PER_STEP);
        if count > self.grids[0].1.len() {
            self.grids.iter_mut().for_each(|(_, grid)| grid.catch_up(discs, count));
        }
        count < discs.len()
    }

    /// A size, the grid that says where it fits, and a dart.
    pub fn draw(&mut self, rng: &mut Random) -> Option<(usize, &Grid, Point)> {
        let mut rest = if self.grids.len() > 1 { rng.random() } else { 0.0 };
        let is_chosen = |(size, _): &&(Arriving, Grid)| {
            rest -= size.share;
            rest < 0.0
        };
        let (size, grid) = self.grids.iter().find(is_chosen)?;
        if self.ahead.is_empty() {
            let dart = |_| match self.chord2 {
                Some(chord2) => grid.tile.curvature.sample_disc(chord2, rng),
                None => grid.tile.sample(rng),
            };
            self.ahead.extend((0..AHEAD[usize::from(grid.is_large())]).map(dart));
            if grid.is_large() {
                grid.warm(self.ahead.iter().copied().filter(|&p| grid.tile.contains(p)));
            }
        }
        Some((size.size, grid, self.ahead.pop()?))
    }
}
