//! How near each other a set of centres comes, and how far from all of them a point can be.

use super::{
    Neighbours, Radii,
    cell::{VoronoiCell, wall_borders},
    outline::Border,
    tree::{Member, Node},
    vicinity::Vicinity,
};
use crate::{
    geometry::{Ball, Isometry, ORIGIN, Span},
    progress::Progress,
};

/// A bound is multiplied by this, so that rounding cannot shut out the very pair that gave it.
const WITH_ROUNDING: f64 = 1.0 + 1e-9;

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

/// A disc whose cell reaches as far as any, with the cotangent of that distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loneliest {
    pub(super) disc: usize,
    pub(super) cot: f64,
}

impl Loneliest {
    /// Chooses the disc whose cell reaches farther, and of two that are alike the earlier.
    pub(super) fn of(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        a.into_iter().chain(b).min_by(|a, b| a.cot.total_cmp(&b.cot).then(a.disc.cmp(&b.disc)))
    }
}

impl Vicinity<'_> {
    /// Visits each earlier disc that has a copy whose extent is within `reach` of the centre of `disc`.
    fn pairs_of(&self, disc: Member, reach: Span, mut visit: impl FnMut(Pair)) {
        let k = self.neighbours.tile.curvature;
        self.visit(disc.point, reach, &mut Vec::new(), &mut |other, at, image| {
            if other < disc.index {
                let distance = k.distance(disc.point, at);
                visit(Pair { discs: [other, disc.index], distance, is_across_edge: image != 0 });
            }
        });
    }
}

impl Neighbours {
    /// Returns the two discs whose centres are nearest, or `None` if there are fewer than two.
    pub fn closest_pair(&self, progress: &Progress) -> Option<Pair> {
        let k = self.tile.curvature;
        let reach_for = |distance: f64| Span::reaching(k, distance * WITH_ROUNDING + self.tile.tolerance);
        let closest_in = |leaves: &[&Node]| {
            // The distance between any two discs bounds the search, which narrows as closer pairs are found.
            let twos = leaves.iter().flat_map(|leaf| leaf.members().windows(2));
            let chords = twos.map(|two| k.chord2_between(two[0].point, two[1].point));
            let across_tile = self.distance_holding(4.0).max(2.0 * self.tile.circumradius);
            let bound = chords.reduce(f64::min).map_or(across_tile, |chord2| k.arc(chord2 * WITH_ROUNDING));
            let (mut reach, mut closest) = (reach_for(bound), None::<Pair>);
            for leaf in leaves {
                let vicinity = Vicinity::of(self, leaf, reach);
                for &disc in leaf.members() {
                    vicinity.pairs_of(disc, reach, |pair| {
                        if closest.is_none_or(|closest| Pair::order(&pair, &closest).is_lt()) {
                            (closest, reach) = (Some(pair), reach_for(pair.distance));
                        }
                    });
                    // No pair is closer than two centres that coincide. Going on would take quadratic time on a heap
                    // of them.
                    if closest.is_some_and(|pair| pair.distance <= self.tile.tolerance) {
                        return closest;
                    }
                }
            }
            closest
        };
        let batches = if self.centres().len() < 2 { Vec::new() } else { self.in_batches(progress, closest_in) };
        batches.into_iter().flatten().min_by(Pair::order)
    }

    /// Returns the depth by which the two discs of a pair overlap.
    pub fn overlap(&self, pair: &Pair) -> f64 {
        pair.discs.map(|disc| self.radii.of(disc)).iter().sum::<f64>() - pair.distance
    }

    /// Returns how near a disc's centre the extent of another must be, for them to overlap by more than `depth`.
    fn reach_of_overlap(&self, disc: usize, depth: f64) -> Span {
        let unseen = if let Radii::Equal(radius) = self.radii { radius } else { 0.0 };
        Span::reaching(self.tile.curvature, (self.radii.of(disc) + unseen - depth).max(0.0))
    }

    /// Visits each earlier disc that overlaps `disc` by more than `depth`.
    pub fn overlaps_of(&self, disc: usize, depth: f64, visit: impl FnMut(Pair)) {
        Vicinity::whole(self).pairs_of(self.tree().member(disc), self.reach_of_overlap(disc, depth), visit);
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
        let overlaps_in = |leaves: &[&Node]| {
            let (mut all, mut refused) = (None, None);
            for leaf in leaves {
                let reaches = leaf.members().iter().map(|disc| self.reach_of_overlap(disc.index, least));
                let reaches: Vec<_> = reaches.collect();
                let vicinity = Vicinity::of(self, leaf, reaches.iter().copied().fold(Span::ZERO, Span::max));
                for (&disc, reach) in leaf.members().iter().zip(reaches) {
                    vicinity.pairs_of(disc, reach, |pair| {
                        let one = Overlaps { pairs: 1, deepest: pair, depth: self.overlap(&pair) };
                        all = Some(all.map_or(one, |all| join(all, one)));
                        refused = refused.or(Some(pair).filter(|pair| !accept(pair)));
                    });
                    refused.map_or(Ok(()), Err)?;
                }
            }
            Ok(all)
        };
        let batches: Vec<_> = self.in_batches(progress, overlaps_in).into_iter().collect::<Result<_, Pair>>()?;
        Ok(batches.into_iter().flatten().reduce(join))
    }

    /// Returns the largest ball that holds no centre, with its own centre in the tile, or `None` if there are no discs.
    /// In a field of view the whole ball must be in sight, since a centre may lie just beyond the edge.
    ///
    /// The discs must be equal. The ball touches the loneliest of them, which is sought unless it is `known`.
    pub fn largest_hole(&self, known: Option<Loneliest>, progress: &Progress) -> Option<Ball> {
        let k = self.tile.curvature;
        let disc = self.tree().member(known.or_else(|| self.loneliest(progress))?.disc);
        // A ball that spans a field from edge to edge may touch no disc.
        let spanning = Ball { centre: ORIGIN, radius: self.tile.inradius };
        if self.tile.is_field() && self.within(ORIGIN, spanning.radius).is_empty() {
            return Some(spanning);
        }
        let mut cell = VoronoiCell::default();
        cell.find(disc, &Vicinity::whole(self), self.borders_of_sight(disc));
        let (direction, radius) = (cell.farthest.0, k.acot(cell.farthest.1));
        let centre = Isometry::translation(k, disc.point) * (direction * k.sin(radius)).extend(k.cos(radius));
        Some(Ball { centre: self.tile.bring_in(k.settle(centre)), radius })
    }

    fn loneliest(&self, progress: &Progress) -> Option<Loneliest> {
        let loneliest_in = |leaves: &[&Node]| {
            let (mut cell, mut loneliest) = (VoronoiCell::default(), None);
            for leaf in leaves {
                let vicinity = VoronoiCell::vicinity_of(leaf, self);
                for &disc in leaf.members() {
                    cell.find(disc, &vicinity, self.borders_of_sight(disc));
                    loneliest = Loneliest::of(loneliest, Some(Loneliest { disc: disc.index, cot: cell.farthest.1 }));
                }
            }
            loneliest
        };
        self.in_batches(progress, loneliest_in).into_iter().fold(None, Loneliest::of)
    }

    /// Lists the borders within which a hole beside a disc has its centre: the walls, or for the edges of a field the
    /// parabolas of points that are as near to an edge as to the disc.
    fn borders_of_sight(&self, disc: Member) -> impl Iterator<Item = Border> + Clone {
        let as_parabola = |wall: Border| Border { offset: wall.pole.length(), ..wall };
        let walls = wall_borders([&self.tile; 2], disc.point);
        walls.map(move |wall| if self.tile.is_field() { as_parabola(wall) } else { wall })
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
    use crate::{Parking, Space, checker::Checker, geometry::Point, regions::FreeSpace};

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
            let hole = neighbours.largest_hole(None, &progress).unwrap();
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

    /// These have many leaves, most of which are far from any edge.
    #[test]
    fn among_thousands_a_shared_search_finds_what_single_ones_do() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
        for space in Space::small_samples() {
            let (tile, k, progress) = (space.tile(), space.curvature(), Progress::default());
            let neighbours = Neighbours::new(&tile, (0..6000).map(|_| tile.sample(&mut rng)).collect());
            let (mut cell, mut least_cot, mut least_distance) = (VoronoiCell::default(), f64::MAX, f64::MAX);
            for disc in (0..6000).map(|disc| neighbours.tree().member(disc)) {
                cell.find(disc, &Vicinity::whole(&neighbours), neighbours.borders_of_sight(disc));
                least_cot = least_cot.min(cell.farthest.1);
                let near = neighbours.within(disc.point, neighbours.distance_holding(1.0));
                let others = near.into_iter().filter(|&(other, _)| other != disc.index);
                least_distance = others.map(|(_, at)| k.distance(disc.point, at)).fold(least_distance, f64::min);
            }
            assert!((neighbours.closest_pair(&progress).unwrap().distance - least_distance).abs() < 1e-12, "{space}");
            for known in [None, FreeSpace::of(neighbours.clone(), 0.01, &progress).loneliest] {
                let hole = neighbours.largest_hole(known, &progress).unwrap();
                assert!((hole.radius - k.acot(least_cot)).abs() < 1e-12, "{space}");
            }
        }
    }

    #[test]
    fn a_column_that_ends_on_the_walls_has_its_hole_half_way_round() {
        let tile = "cylinder:6x3".parse::<Space>().unwrap().tile();
        for (steps, x) in [7, 50, 120].into_iter().flat_map(|steps| [-1.1, 0.2, 1.3].map(|x| (steps, x))) {
            let column = (0..=steps).map(|step| Point::new(x, 2.0 * f64::from(step) / f64::from(steps) - 1.0, 1.0));
            let hole = Neighbours::new(&tile, column.collect()).largest_hole(None, &Progress::default()).unwrap();
            assert!((hole.radius - 2f64.hypot(1.0 / f64::from(steps))).abs() < 1e-11, "{steps} at {x}: {hole:?}");
        }
    }
}
