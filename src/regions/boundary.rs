//! The boundary of a region, as the library gives it.

use super::{BoundaryArc, Region};
use crate::space::Units;

/// A stretch of an exclusion circle that borders a region.
///
/// The region is laid out in one piece on the covering surface, so these points need not be in the tile.
#[derive(Clone, Copy, Debug)]
pub struct RegionArc {
    arc: BoundaryArc,
    is_reversed: bool,
    units: Units,
}

impl RegionArc {
    /// The index, in parking order, of the disc whose exclusion circle the arc is on.
    pub fn disc(&self) -> usize {
        self.arc.id.disc as usize
    }

    /// Which of the region's loops the arc is part of, counted from 0.
    pub fn in_loop(&self) -> usize {
        self.arc.in_loop as usize
    }

    /// The centre of the arc's circle, which is the centre of a copy of its disc.
    pub fn centre(&self) -> [f64; 3] {
        self.units.user_position(self.arc.frame.origin()).into()
    }

    /// The geodesic radius of the arc's circle.
    pub fn radius(&self) -> f64 {
        self.arc.radius * self.units.length()
    }

    /// The angle that the arc spans at its centre, in radians.
    pub fn angle(&self) -> f64 {
        self.arc.to - self.arc.from
    }

    /// The point a share of the way along the arc: 0 at its start, and 1 at its end.
    pub fn point_at(&self, share: f64) -> [f64; 3] {
        let share = if self.is_reversed { 1.0 - share } else { share };
        self.units.user_position(self.arc.point_at(self.arc.from + share * self.angle())).into()
    }
}

impl Region {
    /// Returns the region's arcs, loop by loop, and in order along each loop. An arc starts where the one before ends,
    /// or at a copy of that point, unless a stretch of wall lies between them.
    pub fn boundary(&self) -> Vec<RegionArc> {
        let arcs = &self.sewn.arcs;
        let mut boundary = Vec::with_capacity(arcs.len());
        let mut is_listed: Vec<_> = arcs.iter().map(|arc| arc.is_bare).collect();
        for first in 0..arcs.len() {
            let (mut here, mut is_reversed) = (first, arcs[first].frame.mirrors());
            while !std::mem::replace(&mut is_listed[here], true) {
                boundary.push(RegionArc { arc: arcs[here], is_reversed, units: self.units });
                let next = arcs[here].joins[usize::from(!is_reversed)] as usize;
                is_reversed = match arcs[next].joins.map(|joined| joined as usize == here) {
                    [true, false] => false,
                    [false, true] => true,
                    _ => arcs[next].frame.mirrors(),
                };
                here = next;
            }
        }
        boundary
    }
}

#[cfg(test)]
mod tests {
    use crate::{Parking, Space};

    #[test]
    fn each_arc_starts_where_the_last_ends() {
        for (space, seed) in Space::small_samples().flat_map(|space| (0..8).map(move |seed| (space, seed))) {
            let mut parking = Parking::new(space, space.inradius() / 5.0, seed).unwrap();
            parking
                .run_until((0.1 * (seed + 2) as f64 * space.expected_discs(parking.radius())) as usize, false)
                .unwrap();
            let (tile, units) = (parking.tile(), space.units());
            let folded = |p: [f64; 3]| tile.fold(units.tile_point(p.into()));
            let is_on_wall = |p| tile.walls().any(|(_, wall)| wall.normal.dot(p).abs() < 1e-9);
            for region in parking.regions() {
                let boundary = region.boundary();
                assert_eq!(boundary.len(), region.arcs());
                for arcs in boundary.chunk_by(|a, b| a.in_loop() == b.in_loop()).filter(|arcs| arcs.len() > 2) {
                    for (arc, next) in arcs.iter().zip(arcs.iter().cycle().skip(1)) {
                        let (end, start) = (folded(arc.point_at(1.0)), folded(next.point_at(0.0)));
                        assert!(end.distance(start) < 1e-7 || (is_on_wall(end) && is_on_wall(start)), "{space} {seed}");
                        assert!(folded(arc.centre()).distance(parking.points()[arc.disc()]) < 1e-9, "{space} {seed}");
                    }
                }
            }
        }
    }
}
