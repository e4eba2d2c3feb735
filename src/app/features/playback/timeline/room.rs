//! Where the discs on show leave room: for the probe, or for a disc that is being moved.

use super::Timeline;
use crate::{geometry::Point, parking::Grid};

impl Timeline {
    /// The radius of the disc for which free space is shown, in the user's units.
    pub fn probe(&self) -> f64 {
        self.probe
    }

    /// It lists at least the discs shown.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Brings the grid up to the discs shown, and to this probe.
    pub(in crate::app::features::playback) fn keep_up(&mut self, probe: f64) {
        if probe != self.probe {
            self.probe = probe;
            self.grid = self.parking.grid(self.shown, probe);
        }
        self.parking.extend_grid(&mut self.grid, self.shown);
    }

    /// Whether it is known that not even the probe fits.
    pub fn is_full(&self) -> bool {
        self.is_complete() && self.probe >= self.parking.recipe().smallest()
    }

    /// The radius, in the tile's units, of a disc that is being moved, or else of the probe.
    pub fn radius_in_hand(&self, moved: Option<usize>) -> f64 {
        moved.map_or(self.grid.probe, |disc| self.parking.tile_radius_of(disc))
    }

    /// The copies of the other discs shown that keep that one from `p`. They are placed around `p`.
    pub fn blockers(&self, p: Point, moved: Option<usize>) -> Vec<(usize, Point)> {
        let (radius, tile) = (self.radius_in_hand(moved), &self.grid.tile);
        let is_other = |&(disc, _): &(usize, Point)| disc < self.shown && Some(disc) != moved;
        if radius == self.grid.probe {
            let (folded, fold) = tile.fold_with(p);
            return self.grid.blockers(folded).filter(is_other).map(|(disc, at)| (disc, fold.inverse() * at)).collect();
        }
        let largest = self.parking.classes()[0] / self.parking.space().units().length();
        let copies = tile.tiles_near(p, radius + largest).into_iter();
        let discs = copies.flat_map(|copy| self.centres().iter().map(move |&centre| copy * centre).enumerate());
        let overlaps =
            |&(disc, at): &(usize, Point)| tile.curvature.distance(p, at) < radius + self.parking.tile_radius_of(disc);
        discs.filter(is_other).filter(overlaps).collect()
    }
}
