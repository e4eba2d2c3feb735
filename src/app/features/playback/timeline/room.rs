//! Where the discs on show leave room: for the probe, or for a disc that is being moved.

use super::Timeline;
use crate::{geometry::Point, parking::Grid};

/// A margin that is more than rounding can add to a squared chord.
const CHORD_SLACK: f64 = 1e-9;

impl Timeline {
    /// The radius of the disc for which free space is shown, in the user's units.
    pub fn probe(&self) -> f64 {
        self.probe
    }

    /// The grid for the probe. It lists all the discs shown, and may list later ones too.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Shows the free space for a disc of this radius from now on.
    pub(in crate::app::features) fn set_probe(&mut self, probe: f64) {
        if probe != self.probe {
            self.probe = probe;
            self.grid = self.parking.grid(self.shown, probe);
        }
    }

    /// Brings the grid and the census up to the discs shown.
    pub(in crate::app::features::playback) fn keep_up(&mut self) {
        self.parking.extend_grid(&mut self.grid, self.shown);
        self.census.go_to(&self.parking, self.shown);
    }

    /// Whether it is known that not even the probe fits.
    pub fn is_full(&self) -> bool {
        self.parking.is_known_full(self.shown, self.probe)
    }

    /// The radius, in the tile's units, of a disc that is being moved, or else of the probe.
    pub fn radius_in_hand(&self, moved: Option<usize>) -> f64 {
        moved.map_or(self.grid.probe, |disc| self.parking.tile_radius_of(disc))
    }

    /// Says whether the walls let the disc `moved`, or else the probe, be at `p`.
    pub fn is_clear_of_walls(&self, p: Point, moved: Option<usize>) -> bool {
        self.grid.tile.is_off_walls(p, self.grid.tile.clearance(self.radius_in_hand(moved)))
    }

    /// Says whether a point is in the probe's free space.
    pub fn is_free(&self, p: Point) -> bool {
        !self.grid.is_in_margin(p) && self.blockers(p, None).is_empty()
    }

    /// Finds the discs shown that keep the disc `moved`, or else the probe, from being at `p`. Each comes with the
    /// centre of its copy near `p`.
    pub fn blockers(&self, p: Point, moved: Option<usize>) -> Vec<(usize, Point)> {
        let (radius, tile) = (self.radius_in_hand(moved), &self.grid.tile);
        let is_other = |&(disc, _): &(usize, Point)| disc < self.shown && Some(disc) != moved;
        if radius == self.grid.probe {
            let (folded, fold) = tile.fold_with(p);
            return self.grid.blockers(folded).filter(is_other).map(|(disc, at)| (disc, fold.inverse() * at)).collect();
        }
        // The grid serves only the probe's radius, so every disc is looked at here. A test of the chord rules out
        // nearly all.
        let (k, reach) = (tile.curvature, radius + self.parking.largest_tile_radius());
        let mut blockers = Vec::new();
        for copy in tile.tiles_near(p, reach) {
            let (seen_from, most) = (copy.inverse() * p, k.chord2(2.0 * reach) + CHORD_SLACK);
            let near =
                self.centres().iter().enumerate().filter(|(_, centre)| k.chord2_between(seen_from, **centre) <= most);
            let overlaps =
                |&(disc, at): &(usize, Point)| k.distance(p, at) < radius + self.parking.tile_radius_of(disc);
            blockers.extend(near.map(|(disc, &centre)| (disc, copy * centre)).filter(is_other).filter(overlaps));
        }
        blockers
    }
}
