//! A plain, slow check of parkings for the tests. It shares no code with the engine's grids, arcs or tile search:
//! it builds the group from p and q, or from the name of a rectangle, and uses nothing but distances.

use std::{
    collections::{BTreeMap, HashSet},
    f64::consts::{PI, TAU},
};

use glam::{DMat3, DVec2, DVec3};

use crate::{Parking, Region, Space};

pub(crate) struct Checker {
    k: f64,
    /// The largest distance from the centre within the tile.
    reach: f64,
    /// `steps` has the maps to the tiles across each edge, and `group` those to every tile whose discs can matter.
    steps: Vec<DMat3>,
    group: Vec<DMat3>,
    /// The user's length that is 1 in the checker's coordinates.
    unit: f64,
    /// Half the sides of a rectangle, and whether there are walls at the ends of each.
    rectangle: Option<(DVec2, [bool; 2])>,
    /// A centre keeps so many of its own radii from the walls, and so many of the largest disc's.
    margins: [f64; 2],
}

impl Checker {
    pub fn new(space: Space) -> Self {
        let k = space.curvature().k();
        let name = space.to_string();
        let size = name.split_once(':');
        if let Some((gluing, size)) = size.filter(|_| k == 0.0) {
            let margins = [size.ends_with(":inside") || gluing == "field", gluing == "field"].map(f64::from);
            return Self { margins, ..Self::of_rectangle(gluing, size.trim_end_matches(":inside")) };
        }
        let unit = size.map_or(1.0, |(_, radius)| radius.parse().unwrap());
        if k > 0.0 {
            let steps = if name.starts_with("sphere") { vec![] } else { vec![-DMat3::IDENTITY] };
            let group = [&[DMat3::IDENTITY], &steps[..]].concat();
            return Self { k, reach: space.inradius() / unit, group, steps, unit, rectangle: None, margins: [0.0; 2] };
        }
        let [p, q] =
            [0, 1].map(|i| space.symbol().trim_matches(['[', ']']).split(',').nth(i).unwrap().parse::<f64>().unwrap());
        let (width, reach) = match k < 0.0 {
            true => (2.0 * ((PI / q).cos() / (PI / p).sin()).acosh(), (1.0 / (PI / p).tan() / (PI / q).tan()).acosh()),
            false => (2.0, 1.0 / (PI / p).cos()),
        };
        let (s, c) = if k < 0.0 { (width.sinh(), width.cosh()) } else { (width, 1.0) };
        let slide = DMat3::from_cols(DVec3::new(c, 0.0, -k * s), DVec3::Y, DVec3::new(s, 0.0, c));
        let turn = |i: u32| DMat3::from_rotation_z(TAU * f64::from(i) / p);
        let steps: Vec<_> = (0..p as u32).map(|i| turn(i) * slide * turn(i).transpose()).collect();
        Self { k, reach, steps, group: vec![DMat3::IDENTITY], unit, rectangle: None, margins: [0.0; 2] }
            .with_group(2.0 * reach + width)
    }

    fn of_rectangle(gluing: &str, size: &str) -> Self {
        let (width, rest) = size.split_once('x').unwrap();
        let sign = rest.match_indices(['+', '-']).map(|sign| sign.0).find(|&at| !rest[..at].ends_with('e'));
        let (height, shift) = sign.map_or((rest, "0"), |at| rest.split_at(at));
        let [width, height, shift] = [width, height, shift].map(|number| number.parse::<f64>().unwrap());
        let unit = width.min(height) / 2.0;
        let slide = |x: f64, y: f64| DMat3::from_translation(DVec2::new(x, y) / unit);
        let glide = slide(width, 0.0) * DMat3::from_scale(DVec2::new(1.0, -1.0));
        let steps = match gluing {
            "torus" => vec![slide(width, 0.0), slide(shift % width, height)],
            "klein-bottle" => vec![glide, slide(0.0, height)],
            "cylinder" => vec![slide(width, 0.0)],
            "moebius" => vec![glide],
            _ => vec![],
        };
        let half = DVec2::new(width, height) / 2.0 / unit;
        let rectangle = Some((half, [steps.is_empty(), steps.len() < 2]));
        let steps = steps.into_iter().flat_map(|step| [step, step.inverse()]).collect();
        Self { k: 0.0, reach: half.length(), steps, group: vec![DMat3::IDENTITY], unit, rectangle, margins: [0.0; 2] }
            .with_group(2.0 * half.length() + 2.0)
    }

    /// Adds every tile whose centre is within `range`.
    fn with_group(self, range: f64) -> Self {
        let mut checker = self;
        let key = |m: &DMat3| (m.z_axis + 0.2137).floor().as_i64vec3();
        let (mut seen, mut next) = (HashSet::from([key(&DMat3::IDENTITY)]), 0);
        while let Some(&from) = checker.group.get(next) {
            for to in checker.steps.iter().map(|&step| from * step) {
                if checker.distance(DVec3::Z, to.z_axis) < range + 0.1 && seen.insert(key(&to)) {
                    checker.group.push(to);
                }
            }
            next += 1;
        }
        checker
    }

    fn radius(&self, parking: &Parking, disc: usize) -> f64 {
        parking.radius_of(disc) / self.unit
    }

    /// How near to a disc the centre of one of the parking's smallest size can come.
    fn exclusion(&self, parking: &Parking, disc: usize) -> f64 {
        self.radius(parking, disc) + parking.recipe().smallest() / self.unit
    }

    /// How far a point is outside the rectangle, if there is one.
    fn outside(&self, p: DVec3) -> Option<f64> {
        self.rectangle.map(|(half, _)| (p.truncate().abs() - half).max_element())
    }

    /// Returns half the sides of the rectangle in which a disc of this radius, in the user's units, may have its centre.
    fn room(&self, parking: &Parking, radius: f64) -> Option<DVec2> {
        let largest = (0..parking.len()).map(|disc| parking.radius_of(disc)).reduce(f64::max);
        let margin = (self.margins[0] * radius + self.margins[1] * largest.unwrap_or(parking.radius())) / self.unit;
        self.rectangle.map(|(half, walls)| half - margin * DVec2::from(walls.map(f64::from)))
    }

    /// Returns how far a point is outside the room for the smallest size, if there is a rectangle.
    fn outside_room(&self, parking: &Parking) -> impl Fn(DVec3) -> Option<f64> + use<> {
        let room = self.room(parking, parking.recipe().smallest());
        move |p| room.map(|half| (p.truncate().abs() - half).max_element())
    }

    /// Returns how far the disc that is worst placed is beyond where the walls let it be.
    pub fn overhang(&self, parking: &Parking) -> f64 {
        let beyond = |disc: usize| {
            Some((parking.points()[disc].truncate().abs() - self.room(parking, parking.radius_of(disc))?).max_element())
        };
        (0..parking.len()).filter_map(beyond).fold(f64::NEG_INFINITY, f64::max)
    }

    fn product(&self, a: DVec3, b: DVec3) -> f64 {
        a.x * b.x + a.y * b.y + self.k * a.z * b.z
    }

    fn distance(&self, a: DVec3, b: DVec3) -> f64 {
        match self.k {
            0.0 => a.distance(b),
            1.0 => a.cross(b).length().atan2(a.dot(b)),
            _ => 2.0 * (self.product(a - b, a - b).max(0.0).sqrt() / 2.0).asinh(),
        }
    }

    fn polar(&self, r: f64, angle: f64) -> DVec3 {
        let (s, c) = [(r.sinh(), r.cosh()), (r, 1.0), r.sin_cos()][(self.k + 1.0) as usize];
        (DVec2::from_angle(angle) * s).extend(c)
    }

    /// Returns the copies of the discs that can exclude a point of the rectangle, or for a regular tile a point of its
    /// circumcircle.
    fn copies(&self, parking: &Parking) -> Vec<(usize, DVec3)> {
        let all = self.group.iter().flat_map(|&m| parking.points().iter().map(move |&p| m * p).enumerate());
        let beyond = |p| self.outside(p).unwrap_or_else(|| self.distance(DVec3::Z, p) - self.reach);
        let largest = parking.classes()[0] / self.unit;
        all.filter(|&(disc, p)| beyond(p) <= self.radius(parking, disc) + largest + 1e-6).collect()
    }

    /// Returns the centre and the exclusion radius of each of [`Self::copies`].
    fn exclusions(&self, parking: &Parking) -> Vec<(DVec3, f64)> {
        self.copies(parking).into_iter().map(|(disc, centre)| (centre, self.exclusion(parking, disc))).collect()
    }

    /// A test of whether a point of the tile is free.
    pub fn freedom(&self, parking: &Parking) -> impl Fn(DVec3) -> bool {
        let (copies, outside) = (self.exclusions(parking), self.outside_room(parking));
        move |p| {
            outside(p).is_none_or(|by| by < 1e-9)
                && copies.iter().all(|&(centre, exclusion)| self.distance(p, centre) > exclusion)
        }
    }

    /// The least distance between the rims of two different discs.
    pub fn least_gap(&self, parking: &Parking) -> f64 {
        let gaps = self.copies(parking).into_iter().flat_map(|(i, a)| {
            (0..i)
                .map(move |j| self.distance(a, parking.points()[j]) - self.radius(parking, i) - self.radius(parking, j))
        });
        gaps.fold(f64::INFINITY, f64::min)
    }

    /// Whether some point is clear of every exclusion disc by 1e-8. Boxes are split until one disc covers each. They
    /// are in Cartesian coordinates on a rectangle, and in polar ones otherwise.
    pub fn has_room(&self, parking: &Parking) -> bool {
        let whole = DVec2::new(self.reach / 2.0, PI);
        let room = self.room(parking, parking.recipe().smallest());
        let (middle, half) = room.map_or((whole, whole), |half| (DVec2::ZERO, half));
        half.min_element() > 1e-9 && self.box_has_room(middle, half, &self.exclusions(parking))
    }

    fn box_has_room(&self, middle: DVec2, half: DVec2, discs: &[(DVec3, f64)]) -> bool {
        let (p, around) = match self.rectangle {
            Some(_) => (middle.extend(1.0), half.y),
            None => (self.polar(middle.x, middle.y), half.y * self.polar(middle.x, 0.0).x),
        };
        // This bounds the distance to any point of the box: go along the circle through the middle, then outwards or
        // inwards.
        let size = half.x + around;
        let clearance = |&(centre, exclusion): &(DVec3, f64)| self.distance(p, centre) - exclusion;
        let nearest = discs.iter().map(clearance).fold(f64::INFINITY, f64::min);
        if nearest > 1e-8 {
            return true;
        }
        // Where exclusion discs just touch along a line, no box is ever covered, so the search stops at a least size.
        if nearest + size < 2e-8 || size < if discs.len() <= 2 { 1e-4 } else { 1e-8 } {
            return false;
        }
        let near: Vec<_> = discs.iter().copied().filter(|disc| clearance(disc) < 4.0 * size + 1e-7).collect();
        let step = half / 2.0 * if half.x > around { DVec2::X } else { DVec2::Y };
        [middle - step, middle + step].into_iter().any(|middle| self.box_has_room(middle, half - step, &near))
    }

    /// Visits the free points of the tile among `count` evenly spread ones, each with the area it stands for.
    pub fn quadrature(&self, parking: &Parking, count: u32, mut visit: impl FnMut(DVec3, f64)) {
        let chord2 = |r: f64| self.product(self.polar(r, 0.0) - DVec3::Z, self.polar(r, 0.0) - DVec3::Z);
        let whole = chord2(self.reach);
        let as_chord2 =
            |(centre, radius): (DVec3, f64)| (centre, if self.k > 0.0 && radius > PI { 5.0 } else { chord2(radius) });
        let copies: Vec<_> = self.exclusions(parking).into_iter().map(as_chord2).collect();
        let outside = self.outside_room(parking);
        for i in 0..count {
            // The points lie on a sunflower spiral in the equal-area chart.
            let s = whole * (f64::from(i) + 0.5) / f64::from(count);
            let p = (DVec2::from_angle(f64::from(i) * PI * (3.0 - 5f64.sqrt()))
                * (s * (1.0 - self.k * s / 4.0)).sqrt())
            .extend(1.0 - self.k * s / 2.0);
            let is_nearest = || self.steps.iter().all(|step| self.product(p - step.z_axis, p - step.z_axis) >= s);
            let in_tile = outside(p).map_or_else(is_nearest, |by| by <= 0.0);
            if in_tile && copies.iter().all(|&(disc, exclusion)| self.product(p - disc, p - disc) > exclusion) {
                visit(p, PI * whole / f64::from(count));
            }
        }
    }

    /// The geodesic curvature along a region's boundary plus the turns at its vertices, for Gauss-Bonnet.
    pub fn boundary_turning(&self, parking: &Parking, region: &Region) -> f64 {
        // This uses the engine's search for neighbours. Round the corners of the largest tiles, the checker's own
        // matrices have too few digits left to find the circles at a vertex.
        let (tile, neighbours) = (parking.tile(), parking.neighbours(parking.len()));
        let mut turning = 0.0;
        for arc in &region.sewn.arcs {
            let exclusion = self.exclusion(parking, arc.id.disc as usize);
            let rim = self.polar(exclusion, 0.0);
            turning -= (arc.to - arc.from) * rim.z;
            let frame = crate::geometry::Isometry::translation(tile.curvature, parking.points()[arc.id.disc as usize]);
            let ends = [arc.from, arc.to].into_iter().filter(|_| arc.cut);
            for end in ends.map(|angle| frame * self.polar(exclusion, angle)) {
                // The two circles through a vertex turn the boundary by the angle between their centres.
                let vertex = tile.fold(end);
                let near = neighbours.within(vertex, exclusion - neighbours.extent(arc.id.disc as usize) + 1e-8);
                let circles = near.into_iter().map(|(disc, centre)| (centre, self.exclusion(parking, disc)));
                let both: Vec<_> =
                    circles.filter(|&(centre, radius)| self.distance(vertex, centre) > radius - 1e-8).collect();
                if let Some((half, walls)) = self.rectangle.filter(|_| both.len() == 1) {
                    // A circle meets a wall at right angles only if its centre is on that wall.
                    let on_wall = |&axis: &usize| walls[axis] && (end[axis].abs() - half[axis]).abs() < 1e-8;
                    let axis = (0..2).find(on_wall).unwrap();
                    turning += PI / 2.0 + ((end[axis] - frame.origin()[axis]).abs() / exclusion).min(1.0).asin();
                    continue;
                }
                assert_eq!(both.len(), 2);
                let sin = |length: f64| self.polar(length, 0.0).x;
                let (apart, [a, b]) = (self.distance(both[0].0, both[1].0), [both[0].1, both[1].1]);
                let sin_half2 = sin((apart + a - b) / 2.0) * sin((apart - a + b) / 2.0) / (sin(a) * sin(b));
                turning += sin_half2.clamp(0.0, 1.0).sqrt().asin();
            }
        }
        if let Some((half, [true, true])) = self.rectangle {
            // A free corner is in the region that has the nearest disc's arc in its direction.
            let is_free = self.freedom(parking);
            for corner in [half, -half, half.with_x(-half.x), half.with_y(-half.y)].map(|corner| corner.extend(1.0)) {
                let gap = |disc: usize| parking.points()[disc].distance(corner) - self.radius(parking, disc);
                let nearest = (0..parking.len()).map(gap).fold(f64::MAX, f64::min);
                let faces = |arc: &crate::regions::BoundaryArc| {
                    let way = (corner - arc.frame.origin()).truncate();
                    let is_whole_circle = !arc.cut && !arc.is_bare;
                    gap(arc.id.disc as usize) < nearest + 1e-12
                        && (is_whole_circle || (way.to_angle() - arc.from).rem_euclid(TAU) <= arc.to - arc.from)
                };
                turning += PI / 2.0 * f64::from(is_free(corner) && region.sewn.arcs.iter().any(faces));
            }
        }
        turning
    }
}

/// Converts a chi-square statistic into a standard normal deviate, by the formula of Wilson and Hilferty.
fn deviate(statistic: f64, freedom: f64) -> f64 {
    let variance = 2.0 / (9.0 * freedom);
    if freedom > 0.0 { ((statistic / freedom).cbrt() - 1.0 + variance) / variance.sqrt() } else { 0.0 }
}

/// Joins neighbouring bins of (seen, weight) until each is expected to hold ten.
fn pooled(bins: impl Iterator<Item = (f64, f64)>, expected: impl Fn(f64, f64) -> f64) -> Vec<(f64, f64)> {
    let (mut pools, mut open) = (Vec::new(), (0.0, 0.0));
    for (seen, weight) in bins {
        open = (open.0 + seen, open.1 + weight);
        if expected(open.0, open.1) >= 10.0 {
            pools.push(std::mem::take(&mut open));
        }
    }
    let last = pools.last_mut().unwrap();
    *last = (last.0 + open.0, last.1 + open.1);
    pools
}

/// Tests whether the counts are in proportion to the weights. Returns a standard normal deviate, which is large if they
/// are not.
pub(crate) fn chi_square_z(seen: &[f64], weights: &[f64]) -> f64 {
    let scale = seen.iter().sum::<f64>() / weights.iter().sum::<f64>();
    let pools = pooled(seen.iter().copied().zip(weights.iter().copied()), |_, weight| weight * scale);
    deviate(
        pools.iter().map(|(seen, weight)| (seen - weight * scale).powi(2) / (weight * scale)).sum(),
        pools.len() as f64 - 1.0,
    )
}

/// Tests whether two histograms come from one distribution. Returns a standard normal deviate, which is large if they
/// do not. The first must be the smaller sample.
pub(crate) fn two_sample_z(a: &BTreeMap<usize, u64>, b: &BTreeMap<usize, u64>) -> f64 {
    let [n, m] = [a, b].map(|counts| counts.values().sum::<u64>() as f64);
    let bin = |key| (*a.get(&key).unwrap_or(&0) as f64, *b.get(&key).unwrap_or(&0) as f64);
    let pools = pooled((0..=*a.keys().chain(b.keys()).max().unwrap()).map(bin), |a, b| (a + b) * n / (n + m));
    deviate(pools.iter().map(|(a, b)| (a * m - b * n).powi(2) / (n * m * (a + b))).sum(), pools.len() as f64 - 1.0)
}

/// Configures a property test to run this many cases from a fixed seed.
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
