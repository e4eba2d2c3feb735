//! Finds the area and the deepest point of a region while it is sewn, since its wedges are then in the cache.

use super::{ArcId, BoundaryArc, FreeSpace, Sewn, Wedge};
use crate::{
    geometry::{ORIGIN, Point},
    maths,
    space::Tile,
};

/// A region's point is moved off an edge of its wedge by this share of the way across.
const NUDGE: f64 = 1e-3;

/// This says how large a region is, and where it has the most room.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RegionSize {
    pub tile_area: f64,
    /// A point of the region that is about as far from the discs as any.
    pub deepest: Point,
    /// How much larger than the probe's radius that of a disc at `deepest` could be, as far as the discs are concerned.
    pub depth: f64,
}

impl RegionSize {
    pub(super) fn whole_surface(tile: &Tile) -> Self {
        Self { tile_area: tile.area, deepest: ORIGIN, depth: f64::INFINITY }
    }
}

/// A gauge holds what has been measured on the first `arcs` arcs of a region.
pub(super) struct Gauge<'a> {
    free: &'a FreeSpace,
    arcs: usize,
    area: f64,
    deepest: Deepest<'a>,
}

/// The region is deepest behind the arc with this number, in this wedge and direction.
struct Deepest<'a> {
    arc: usize,
    wedge: &'a Wedge,
    angle: f64,
    depth: f64,
}

impl<'a> Gauge<'a> {
    /// Starts on the region whose first arc is `start`.
    pub fn new(free: &'a FreeSpace, start: ArcId) -> Self {
        let deepest = Deepest { arc: 0, wedge: &free.wedges(start)[0], angle: 0.0, depth: f64::NEG_INFINITY };
        Self { free, arcs: 0, area: 0.0, deepest }
    }

    /// Measures the wedges of the region's next arc.
    pub fn add(&mut self, arc: &BoundaryArc) {
        let free = self.free;
        let (k, disc, wedges) = (free.tile.curvature, arc.id.disc as usize, free.wedges(arc.id));
        let (mut deepest, mut least_cot) = ((&wedges[0], 0.0), f64::INFINITY);
        // Each wedge starts in the direction in which the one before it ends.
        let mut end = maths::unit_at(wedges[0].from);
        for wedge in wedges {
            let start = std::mem::replace(&mut end, maths::unit_at(wedge.to));
            let cots = [start, end].map(|direction| wedge.cot_towards(direction));
            self.area += free.area_with_ends(disc, wedge, cots);
            let (angle, cot) = wedge.least_cot(k, cots);
            if cot <= least_cot {
                (deepest, least_cot) = ((wedge, angle), cot);
            }
        }
        let ((wedge, angle), depth) = (deepest, k.acot(least_cot) - arc.radius);
        if depth >= self.deepest.depth {
            self.deepest = Deepest { arc: self.arcs, wedge, angle, depth };
        }
        self.arcs += 1;
    }

    /// Returns the size of a region, of which every arc has been added.
    pub fn finish(self, sewn: &Sewn) -> RegionSize {
        let (free, Deepest { arc, wedge, angle, depth }) = (self.free, self.deepest);
        let (k, arc) = (free.tile.curvature, &sewn.arcs[arc]);
        // A step off the Voronoi vertex, where wedges meet, puts the point inside one of them.
        let angle = angle + NUDGE * (wedge.from.midpoint(wedge.to) - angle);
        let outer = wedge.outer(k, angle);
        // A second step, towards the disc, takes the point off any wall.
        let inner = free.inner(arc.id.disc as usize, wedge, angle);
        let step = if sewn.walls.is_empty() { 0.0 } else { NUDGE * (outer - inner) };
        RegionSize { tile_area: self.area, deepest: k.settle(arc.frame * k.polar(outer - step, angle)), depth }
    }
}
