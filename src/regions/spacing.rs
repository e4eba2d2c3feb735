//! How near each other a set of centres comes, and how far from all of them a point can be.

use super::{
    Neighbours,
    cell::Cell,
    wedge::{self, Exclusion},
};
use crate::{
    geometry::{Ball, Curvature, Isometry, Point},
    progress::Progress,
};

/// Two different discs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pair {
    /// The earlier, then the later.
    pub discs: [usize; 2],
    pub distance: f64,
    /// Whether that is the distance across a glued edge.
    pub is_across_edge: bool,
}

impl Neighbours {
    /// The earlier discs with a copy within `distance` of this one.
    pub fn pairs_of(&self, disc: usize, distance: f64, mut visit: impl FnMut(Pair)) {
        let (k, centre) = (self.tile.curvature, self.centres()[disc]);
        self.visit(centre, distance, &mut |other, at, image| {
            if other < disc {
                visit(Pair { discs: [other, disc], distance: k.distance(centre, at), is_across_edge: image != 0 });
            }
        });
    }

    /// None with fewer than two discs.
    pub fn closest_pair(&self, progress: &Progress) -> Option<Pair> {
        let (k, centres) = (self.tile.curvature, self.centres());
        let closest_in = |discs: &[usize]| {
            // Any two bound the search, which narrows as closer ones are found.
            let distances = discs.windows(2).map(|two| k.distance(centres[two[0]], centres[two[1]]));
            let mut reach = distances.fold(self.distance_holding(4.0).max(2.0 * self.tile.circumradius), f64::min);
            let mut closest: Option<Pair> = None;
            for &disc in discs {
                let search = reach * (1.0 + 1e-9) + self.tile.tolerance;
                self.pairs_of(disc, search, |pair| closest = closest.into_iter().chain([pair]).min_by(Pair::order));
                reach = closest.map_or(reach, |pair| pair.distance);
                // Two that coincide settle it. A heap of them would take for ever.
                if closest.is_some() && reach <= self.tile.tolerance {
                    break;
                }
            }
            closest
        };
        let batches = if centres.len() < 2 { Vec::new() } else { self.in_batches(progress, closest_in) };
        batches.into_iter().flatten().min_by(Pair::order)
    }

    /// The largest ball with no centre in it, about a point of the tile. None with no discs.
    pub fn largest_hole(&self, progress: &Progress) -> Option<Ball> {
        let k = self.tile.curvature;
        let nothing_excluded = Exclusion::new(k, self.tile.tolerance, 0.0);
        let larger = |a: &Ball, b: &Ball| a.radius.total_cmp(&b.radius);
        let largest_in = |discs: &[usize]| {
            let mut largest: Option<Ball> = None;
            for &disc in discs {
                let hull = Cell::of(disc, self).hull;
                // Only beyond a quarter of the sphere can an edge be farther off than its ends.
                let (cot, so_far) = (wedge::cot_farthest(&hull), largest.map_or(0.0, |ball| ball.radius));
                if (cot > 0.0 || k != Curvature::Positive) && k.acot(cot) <= so_far {
                    continue;
                }
                let frame = Isometry::translation(k, self.centres()[disc]);
                let ball = |(angle, radius): (f64, f64)| Ball { centre: frame * k.polar(radius, angle), radius };
                let wedges = wedge::cut(&hull, &nothing_excluded);
                // Along a wall that the centre is on, an angle says little. The vertex itself is exact.
                let deepest = wedges.iter().filter(|_| k == Curvature::Positive).map(|wedge| wedge.deepest(k));
                largest = deepest.chain(wedge::vertices(&hull, k)).map(ball).chain(largest).max_by(larger);
            }
            largest
        };
        let largest = self.in_batches(progress, largest_in).into_iter().flatten().max_by(larger)?;
        let centre: Point = self.tile.confine(self.tile.fold(k.settle(largest.centre)));
        Some(Ball { centre, ..largest })
    }
}

impl Pair {
    /// By distance, and then so that the result does not depend on who found them.
    pub fn order(a: &Self, b: &Self) -> std::cmp::Ordering {
        a.distance.total_cmp(&b.distance).then(a.discs.cmp(&b.discs)).then(a.is_across_edge.cmp(&b.is_across_edge))
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{Parking, Space, checker::Checker, parking::Arrival};

    #[test]
    fn the_least_distance_and_the_largest_hole_are_those_of_the_checker() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for (space, count) in Space::small_samples().flat_map(|space| [2, 3, 40, 200].map(|count| (space, count))) {
            let (tile, checker, progress) = (space.tile(), Checker::new(space), Progress::default());
            // The last are crowded into a small part of the tile.
            let spread = std::iter::repeat_with(|| tile.sample(&mut rng));
            let is_kept = |p: &Point| count < 200 || tile.curvature.chord2_to(*p) < 0.04;
            let centres: Vec<_> = spread.filter(is_kept).take(count).collect();
            let neighbours = Neighbours::new(&tile, centres.clone());
            let hole = neighbours.largest_hole(&progress).unwrap();
            let with_diameter = |diameter: f64| {
                let mut parking =
                    Parking::new(space, (diameter / 2.0 * space.units().length()).min(space.inradius()), 0).unwrap();
                parking.give(centres.iter().map(|&centre| (centre, Arrival::default())));
                parking
            };
            if hole.radius < 2.0 * tile.inradius {
                assert!(checker.freedom(&with_diameter(hole.radius - 1e-7))(hole.centre), "{space} {count}");
                assert!(!checker.has_room(&with_diameter(hole.radius + 1e-3)), "{space} {count}");
            }
            let least = neighbours.closest_pair(&progress).unwrap().distance;
            let diameter = (least + 0.1).min(2.0 * tile.inradius);
            let gap = checker.least_gap(&with_diameter(diameter));
            assert!((gap + diameter - least).abs() < 1e-9 || least > diameter, "{space} {count}");
        }
    }
}
