//! How near each other a set of centres comes, and how far from all of them a point can be.

use super::{
    Neighbours, Radii,
    cell::{VoronoiCell, wall_borders},
    outline::Border,
};
use crate::{
    geometry::{Ball, Isometry, ORIGIN},
    progress::Progress,
};

/// Two different discs, and the distance between their centres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pair {
    /// The indices of the earlier disc and of the later one.
    pub discs: [usize; 2],
    pub distance: f64,
    /// Whether the distance is measured across a glued edge.
    pub is_across_edge: bool,
}

/// How many pairs of discs overlap, and which of them most.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overlaps {
    pub pairs: usize,
    pub deepest: Pair,
    pub depth: f64,
}

impl Neighbours {
    /// Visits each earlier disc that has a copy whose extent is within `distance` of the centre of `disc`.
    pub fn pairs_of(&self, disc: usize, distance: f64, mut visit: impl FnMut(Pair)) {
        let (k, centre) = (self.tile.curvature, self.centres()[disc]);
        self.visit(centre, distance, &mut |other, at, image| {
            if other < disc {
                visit(Pair { discs: [other, disc], distance: k.distance(centre, at), is_across_edge: image != 0 });
            }
        });
    }

    /// Returns the two discs whose centres are nearest, or `None` if there are fewer than two.
    pub fn closest_pair(&self, progress: &Progress) -> Option<Pair> {
        let (k, centres) = (self.tile.curvature, self.centres());
        let closest_in = |discs: &[usize]| {
            // The distance between any two discs bounds the search, which narrows as closer pairs are found.
            let distances = discs.windows(2).map(|two| k.distance(centres[two[0]], centres[two[1]]));
            let mut reach = distances.fold(self.distance_holding(4.0).max(2.0 * self.tile.circumradius), f64::min);
            let mut closest: Option<Pair> = None;
            for &disc in discs {
                let search = reach * (1.0 + 1e-9) + self.tile.tolerance;
                self.pairs_of(disc, search, |pair| closest = closest.into_iter().chain([pair]).min_by(Pair::order));
                reach = closest.map_or(reach, |pair| pair.distance);
                // No pair is closer than two centres that coincide. Going on would take quadratic time on a heap of
                // them.
                if closest.is_some() && reach <= self.tile.tolerance {
                    break;
                }
            }
            closest
        };
        let batches = if centres.len() < 2 { Vec::new() } else { self.in_batches(progress, closest_in) };
        batches.into_iter().flatten().min_by(Pair::order)
    }

    /// Returns the depth by which the two discs of a pair overlap.
    pub fn overlap(&self, pair: &Pair) -> f64 {
        pair.discs.map(|disc| self.radii.of(disc)).iter().sum::<f64>() - pair.distance
    }

    /// Visits each earlier disc that overlaps `disc` by more than `depth`.
    pub fn overlaps_of(&self, disc: usize, depth: f64, visit: impl FnMut(Pair)) {
        let unseen = if let Radii::Equal(radius) = self.radii { radius } else { 0.0 };
        self.pairs_of(disc, (self.radii.of(disc) + unseen - depth).max(0.0), visit);
    }

    /// Sums up the overlaps that are deeper than `least`, if there are any. It fails with the first that `accept` does
    /// not take, since a heap of discs could have too many to count.
    pub fn overlaps(
        &self,
        least: f64,
        accept: impl Fn(&Pair) -> bool + Sync,
        progress: &Progress,
    ) -> Result<Option<Overlaps>, Pair> {
        let join =
            |a: Overlaps, b: Overlaps| Overlaps { pairs: a.pairs + b.pairs, ..if b.depth > a.depth { b } else { a } };
        let overlaps_in = |discs: &[usize]| {
            let (mut all, mut refused) = (None, None);
            for &disc in discs {
                self.overlaps_of(disc, least, |pair| {
                    let one = Overlaps { pairs: 1, deepest: pair, depth: self.overlap(&pair) };
                    all = Some(all.map_or(one, |all| join(all, one)));
                    refused = refused.or(Some(pair).filter(|pair| !accept(pair)));
                });
                refused.map_or(Ok(()), Err)?;
            }
            Ok(all)
        };
        let batches: Vec<_> = self.in_batches(progress, overlaps_in).into_iter().collect::<Result<_, Pair>>()?;
        Ok(batches.into_iter().flatten().reduce(join))
    }

    /// Returns the largest ball that no disc's extent reaches into, with its centre in the tile, or `None` if there are
    /// no discs. In a field of view the whole ball must be in sight, since a centre may lie just beyond the edge.
    pub fn largest_hole(&self, progress: &Progress) -> Option<Ball> {
        let k = self.tile.curvature;
        let larger = |a: &Ball, b: &Ball| a.radius.total_cmp(&b.radius);
        let hole_beside = |&disc: &usize| {
            // The points that are as near to a line as to the disc form a parabola.
            let as_parabola = |wall: Border| Border { offset: wall.pole.length(), ..wall };
            let walls = wall_borders([&self.tile; 2], self.centres()[disc]);
            let walls = walls.map(|wall| if self.tile.is_field() { as_parabola(wall) } else { wall });
            let (direction, cot) = VoronoiCell::of(disc, self, walls).outline.farthest();
            let distance = k.acot(cot);
            let centre =
                Isometry::translation(k, self.centres()[disc]) * (direction * k.sin(distance)).extend(k.cos(distance));
            Ball { centre, radius: distance - self.extent(disc) }
        };
        let largest_in = |discs: &[usize]| discs.iter().map(hole_beside).max_by(larger);
        let largest = self.in_batches(progress, largest_in).into_iter().flatten().max_by(larger)?;
        // A ball that spans a field from edge to edge may touch no disc.
        let spanning = Ball { centre: ORIGIN, radius: self.tile.inradius };
        if self.tile.is_field() && self.within(ORIGIN, spanning.radius).is_empty() {
            return Some(spanning);
        }
        let centre = self.tile.confine(self.tile.fold(k.settle(largest.centre)));
        Some(Ball { centre, ..largest })
    }
}

impl Pair {
    /// Orders pairs by distance, and breaks ties so that the result does not depend on which thread found them.
    pub fn order(a: &Self, b: &Self) -> std::cmp::Ordering {
        a.distance.total_cmp(&b.distance).then(a.discs.cmp(&b.discs)).then(a.is_across_edge.cmp(&b.is_across_edge))
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{Parking, Space, checker::Checker, geometry::Point};

    #[test]
    fn the_least_distance_and_the_largest_hole_are_those_of_the_checker() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for (space, count) in Space::small_samples().flat_map(|space| [2, 3, 40, 200].map(|count| (space, count))) {
            let (tile, checker, progress) = (space.tile(), Checker::new(space), Progress::default());
            // The sets of 200 centres are crowded into a small part of the tile.
            let spread = std::iter::repeat_with(|| tile.sample(&mut rng));
            let is_kept = |p: &Point| count < 200 || tile.curvature.chord2_to(*p) < 0.04;
            let centres: Vec<_> = spread.filter(is_kept).take(count).collect();
            let neighbours = Neighbours::new(&tile, centres.clone());
            let hole = neighbours.largest_hole(&progress).unwrap();
            let with_diameter = |diameter: f64| {
                let mut parking =
                    Parking::new(space, (diameter / 2.0 * space.units().length()).min(space.inradius()), 0).unwrap();
                parking.give_centres(centres.iter().copied());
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
