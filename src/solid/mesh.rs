//! Cuts a part of a surface into triangles that are small on a shape.
//!
//! Whether a side is halved depends on that side alone. Two sides that are glued together are the same curve in space,
//! so they are cut alike, and no crack opens at a seam.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{SolidPoint, bounding_ball, locator::Locator};
use crate::{
    geometry::{Curvature, ORIGIN, Point},
    space::Tile,
};

/// A side is halved if its middle in space strays from its chord by more than the share `STRAY` of the shape's size, if
/// it is longer than the share `LONGEST_IN_SPACE`, or if it is longer than `LONGEST_ON_SURFACE` on the surface.
const STRAY: f64 = 0.0013;
const LONGEST_IN_SPACE: f64 = 0.1;
const LONGEST_ON_SURFACE: f64 = 0.4;
/// Where a shape has a kink, halving would never end. So a side shorter than this share of the shape's size may stray.
const SHORTEST: f64 = 0.016;
const MAX_ROUNDS: usize = 12;
const MAX_FLIPS_PER_TRIANGLE: usize = 8;
/// A diagonal is flipped only if the two angles opposite it add up to at least this much more than π.
const FLIP_MARGIN: f64 = 0.05;
/// The sphere and the projective plane have no vertices, so their mesh starts from a fan with this many corners.
const ROUND_TILE_CORNERS: u32 = 6;

pub(crate) struct Mesh {
    pub points: Vec<Point>,
    /// The corners of each triangle are indices into `points`, and run anticlockwise on the surface.
    pub triangles: Vec<[u32; 3]>,
    locator: Locator,
}

impl Mesh {
    pub(super) fn new(points: Vec<Point>, triangles: Vec<[u32; 3]>) -> Self {
        let corners: Vec<_> = triangles.iter().map(|corners| corners.map(|vertex| points[vertex as usize])).collect();
        Self { locator: Locator::new(&corners), points, triangles }
    }

    pub(super) fn of_tile(tile: &Tile, place: impl Fn(Point) -> SolidPoint) -> Self {
        let (points, triangles) = fan(tile);
        let mut refiner = Refiner {
            k: tile.curvature,
            places: points.iter().map(|&p| place(p)).collect(),
            points,
            middles: FxHashMap::default(),
            size: 0.0,
        };
        let mut triangles = triangles;
        for _ in 0..MAX_ROUNDS {
            refiner.size = bounding_ball(refiner.places.iter().map(|place| place.position)).1;
            let before = triangles.len();
            triangles = triangles.into_iter().flat_map(|triangle| refiner.cut(triangle, &place)).collect();
            refiner.flip_sides(&mut triangles);
            if triangles.len() == before {
                break;
            }
        }
        Self::new(refiner.points, triangles)
    }

    /// The vertices of the triangle that holds a point, and their weights.
    pub fn locate(&self, p: Point) -> Option<([u32; 3], DVec3)> {
        self.locator.locate(p).map(|(triangle, weights)| (self.triangles[triangle], weights))
    }
}

/// Returns the first, coarsest mesh: triangles from the tile's centre to its corners and the middles of its edges.
fn fan(tile: &Tile) -> (Vec<Point>, Vec<[u32; 3]>) {
    let k = tile.curvature;
    let count = if tile.vertices.is_empty() { ROUND_TILE_CORNERS } else { 2 * tile.vertices.len() as u32 };
    let rim = |i: u32| {
        let distance = if i.is_multiple_of(2) { tile.inradius } else { tile.circumradius };
        k.polar(distance.min(k.diameter() / 2.0), TAU * f64::from(i) / f64::from(count))
    };
    let mut points: Vec<_> = (0..count).map(rim).chain([ORIGIN]).collect();
    let mut triangles: Vec<_> = (0..count).map(|i| [count, i, (i + 1) % count]).collect();
    if tile.contains(-ORIGIN) {
        points.push(-ORIGIN);
        triangles.extend((0..count).map(|i| [count + 1, (i + 1) % count, i]));
    }
    (points, triangles)
}

struct Refiner {
    k: Curvature,
    points: Vec<Point>,
    places: Vec<SolidPoint>,
    /// For each side that has been looked at, its middle vertex if it was halved.
    middles: FxHashMap<[u32; 2], Option<u32>>,
    size: f64,
}

impl Refiner {
    fn middle(&mut self, a: u32, b: u32, place: impl Fn(Point) -> SolidPoint) -> Option<u32> {
        let side = [a.min(b), a.max(b)];
        if let Some(&known) = self.middles.get(&side) {
            return known;
        }
        let [from, to] = side.map(|vertex| self.points[vertex as usize]);
        let point = self.k.normalise(from + to)?;
        let placed = place(point);
        let [start, end] = side.map(|vertex| self.places[vertex as usize].position);
        let length = (start.distance(placed.position) + placed.position.distance(end)) / self.size;
        let stray = (placed.position - start.midpoint(end)).dot(placed.normal).abs() / self.size;
        let is_coarse = (stray > STRAY && length > SHORTEST) || length > LONGEST_IN_SPACE;
        let middle = (is_coarse || self.k.distance(from, to) > LONGEST_ON_SURFACE).then(|| {
            self.points.push(point);
            self.places.push(placed);
            self.points.len() as u32 - 1
        });
        self.middles.insert(side, middle);
        middle
    }

    /// Swaps the diagonal of two triangles wherever that makes them less thin in space, as Delaunay's rule has it.
    fn flip_sides(&self, triangles: &mut [[u32; 3]]) {
        let sides = |[a, b, c]: [u32; 3]| [([a, b], c), ([b, c], a), ([c, a], b)];
        // This maps each directed side to the triangle on its left and that triangle's opposite corner.
        let mut left_of = FxHashMap::default();
        for (index, &triangle) in triangles.iter().enumerate() {
            left_of.extend(sides(triangle).map(|(side, opposite)| (side, (index, opposite))));
        }
        let mut todo: Vec<_> = triangles.iter().flat_map(|&triangle| sides(triangle).map(|side| side.0)).collect();
        // On a curved shape flips could go round in circles.
        let mut flips_left = MAX_FLIPS_PER_TRIANGLE * triangles.len();
        while let Some([a, b]) = todo.pop().filter(|_| flips_left > 0) {
            let (Some(&(first, c)), Some(&(second, d))) = (left_of.get(&[a, b]), left_of.get(&[b, a])) else {
                continue;
            };
            if !self.is_better_flipped([a, d, b, c]) {
                continue;
            }
            left_of.remove(&[a, b]);
            left_of.remove(&[b, a]);
            for (index, triangle) in [(first, [a, d, c]), (second, [d, b, c])] {
                triangles[index] = triangle;
                left_of.extend(sides(triangle).map(|(side, opposite)| (side, (index, opposite))));
            }
            todo.extend([[a, d], [d, b], [b, c], [c, a]]);
            flips_left -= 1;
        }
    }

    /// Whether a quadrilateral is better cut from its second corner to its fourth than, as now, from its first to its
    /// third. The corners run anticlockwise.
    fn is_better_flipped(&self, corners: [u32; 4]) -> bool {
        let [a, b, c, d] = corners.map(|vertex| self.places[vertex as usize].position);
        let is_thin = (a - b).angle_between(c - b) + (a - d).angle_between(c - d) > PI + FLIP_MARGIN;
        let [a, b, c, d] = corners.map(|vertex| self.points[vertex as usize]);
        let is_anticlockwise = |[a, b, c]: [Point; 3]| {
            (b - a).cross(c - a).dot(a) > 1e-3 * (b - a).length() * (c - a).length() / a.length()
        };
        is_thin && is_anticlockwise([a, b, d]) && is_anticlockwise([c, d, b])
    }

    /// Halves those of a triangle's sides that need it, the longest first.
    fn cut(&mut self, corners: [u32; 3], place: &impl Fn(Point) -> SolidPoint) -> Vec<[u32; 3]> {
        let middles = [0, 1, 2].map(|side| self.middle(corners[side], corners[(side + 1) % 3], place));
        let position = |corner: usize| self.places[corners[corner % 3] as usize].position;
        let length = |side: usize| position(side).distance_squared(position(side + 1));
        let halved = (0..3).filter_map(|side| Some((side, middles[side]?)));
        let Some((first, middle)) = halved.max_by(|a, b| length(a.0).total_cmp(&length(b.0))) else {
            return vec![corners];
        };
        let [a, b, c] = [0, 1, 2].map(|i| corners[(first + i) % 3]);
        // Each half has one of the other two sides, opposite the new vertex.
        let half = |from, to, further: Option<u32>| match further {
            Some(further) => vec![[middle, from, further], [middle, further, to]],
            None => vec![[middle, from, to]],
        };
        [half(b, c, middles[(first + 1) % 3]), half(c, a, middles[(first + 2) % 3])].concat()
    }
}
