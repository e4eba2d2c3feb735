//! The paper's coarse stage: darts at a disc round the whole tile, each tested against one cell of a grid.

use std::sync::Arc;

use rand::RngExt;

use super::{Arriving, Grid, Random, discs::Discs};
use crate::{geometry::Point, space::Tile};

/// When the stage starts on a parking that has discs, one step lists this many of them in the grids. They are
/// few, since each of the first touches several pages of memory that the system has yet to provide.
const DISCS_PER_STEP: usize = 128;
/// This many darts are drawn ahead, so that their cells can be fetched together. The first figure is for a small grid,
/// and the second for a large one.
const AHEAD: [usize; 2] = [8, 256];

#[derive(Clone, Debug)]
pub(super) struct Coarse {
    /// Each size that is arriving has a grid of its own.
    grids: Vec<(Arriving, Grid)>,
    /// The squared chord of the disc that darts are thrown at, or `None` if they are thrown at the tile itself.
    chord2: Option<f64>,
    /// The darts that have been drawn ahead. They are taken from the end.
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

    /// Lists in the grids some of the discs that they lack. Returns whether any are still to be listed.
    pub fn prepare(&mut self, discs: &Discs) -> bool {
        let count = discs.len().min(self.grids[0].1.len() + DISCS_PER_STEP);
        if count > self.grids[0].1.len() {
            self.grids.iter_mut().for_each(|(_, grid)| grid.catch_up(discs, count));
        }
        count < discs.len()
    }

    /// Draws a dart. Returns the index of its size, the grid that says where that size fits, and its point.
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
