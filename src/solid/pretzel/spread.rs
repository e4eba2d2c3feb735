//! Spreads two quarters of the pretzel over the hyperbolic surface, one to one and with even stretch.
//!
//! Each vertex moves to a weighted mean of its neighbours, across the rims too, and only the fixed points of the half
//! turn stay. With positive weights no triangle ends up turned over (Tutte's theorem, which holds on such surfaces).
//! Between rounds the weights are raised where triangles have been given too much of the surface.

use std::f64::consts::PI;

use glam::DVec3;

use super::Quarter;
use crate::{
    geometry::{Curvature, Isometry, ORIGIN, Point},
    space::Tile,
};

const K: Curvature = Curvature::Negative;
const ROUNDS: usize = 4;
const SWEEPS: usize = 150;
/// Each move goes this many times as far as to the mean, which gets there in far fewer sweeps.
const OVERSHOOT: f64 = 1.5;
/// In each round, a vertex's weights are multiplied by this power of the ratio of its area on the surface to its area
/// in space.
const EVENING: f64 = 0.1;

/// The points of the surface for the quarter's vertices, and for those of its mirror image in z = 0.
pub(super) fn spread(quarter: &Quarter, tile: &Tile) -> [Vec<Point>; 2] {
    let mut sheets = Sheets::new(quarter, tile);
    for _ in 0..ROUNDS {
        let springs = sheets.springs();
        for _ in 0..SWEEPS {
            sheets.sweep(&springs);
        }
        sheets.even_out();
    }
    sheets.points
}

/// The fixed points of the half turn, in the order of a closed chain of geodesics, anticlockwise. They are the tile's
/// centre, the midpoints of half of its edges and, where all its corners are one point, that corner.
fn chain(tile: &Tile) -> Vec<Point> {
    let pairs = tile.edges.len() / 2;
    let mut points: Vec<_> = (0..pairs).map(|edge| K.polar(tile.inradius, PI * edge as f64 / pairs as f64)).collect();
    if pairs.is_multiple_of(2) {
        points.insert(pairs / 2, tile.vertices[pairs / 2]);
    }
    points.insert(0, ORIGIN);
    points
}

fn half_turn(about: Point) -> Isometry {
    let frame = Isometry::translation(K, about);
    frame * Isometry::rotation(K, PI) * frame.inverse()
}

#[derive(Clone, Copy)]
enum VertexRole {
    Inner,
    Fixed,
    /// The vertex is on the side of the rim with this index, and so belongs to both sheets.
    Rim(usize),
}

/// For each vertex of each sheet, the list of its neighbours with their weights.
type Springs = [Vec<Vec<(usize, f64)>>; 2];

/// The two quarters as they lie on the surface. The first sheet fills the chain, and the second lies beside it, across
/// the chain's first side.
struct Sheets<'a> {
    quarter: &'a Quarter,
    roles: Vec<VertexRole>,
    /// For each side of the chain, what moves the second sheet to lie across that side, and its inverse.
    across: Vec<[Isometry; 2]>,
    points: [Vec<Point>; 2],
    stiffness: [Vec<f64>; 2],
}

impl<'a> Sheets<'a> {
    fn new(quarter: &'a Quarter, tile: &Tile) -> Self {
        let chain = chain(tile);
        // The sides before and after a fixed point are each other's continuation, half a turn on. Going round the
        // shorter way keeps the matrices small.
        let across = |side: usize| {
            let turns: Vec<_> =
                if 2 * side <= chain.len() { (1..=side).collect() } else { (side + 1..=chain.len()).rev().collect() };
            let product = |so_far, corner: usize| half_turn(chain[corner % chain.len()]) * so_far;
            let forth = turns.into_iter().fold(Isometry::identity(K), product);
            [forth, forth.inverse()]
        };
        let count = quarter.positions.len();
        let mut sheets = Self {
            quarter,
            roles: vec![VertexRole::Inner; count],
            across: (0..chain.len()).map(across).collect(),
            points: [vec![ORIGIN; count], vec![ORIGIN; count]],
            stiffness: [vec![1.0; count], vec![1.0; count]],
        };
        for (side, vertices) in quarter.sides.iter().enumerate() {
            let (from, to) = (chain[side], chain[(side + 1) % chain.len()]);
            for (i, &vertex) in vertices.iter().enumerate() {
                sheets.roles[vertex] = if i == 0 { VertexRole::Fixed } else { VertexRole::Rim(side) };
                let point = K.normalise(from.lerp(to, i as f64 / vertices.len() as f64)).unwrap_or(from);
                sheets.put_on_rim(vertex, side, point);
            }
        }
        sheets
    }

    fn put_on_rim(&mut self, vertex: usize, side: usize, point: Point) {
        self.points[0][vertex] = point;
        self.points[1][vertex] = K.settle(self.across[side][1] * point);
    }

    /// Floater's mean value weights, which are positive and would leave a flat mesh as it is.
    fn springs(&self) -> Springs {
        self.stiffness.each_ref().map(|stiffness| {
            let mut springs = vec![Vec::<(usize, f64)>::new(); self.roles.len()];
            for [here, a, b] in self.quarter.triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
                let arm = |to: usize| self.quarter.positions[to] - self.quarter.positions[here];
                let tan_half = (arm(a).angle_between(arm(b)) / 2.0).tan();
                for to in [a, b] {
                    let weight = tan_half / arm(to).length() * (stiffness[here] + stiffness[to]);
                    match springs[here].iter_mut().find(|spring| spring.0 == to) {
                        Some(spring) => spring.1 += weight,
                        None => springs[here].push((to, weight)),
                    }
                }
            }
            springs
        })
    }

    fn sweep(&mut self, springs: &Springs) {
        for (vertex, (first, second)) in springs[0].iter().zip(&springs[1]).enumerate() {
            let pull = |sheet: usize| -> DVec3 {
                [first, second][sheet].iter().map(|&(to, weight)| self.points[sheet][to] * weight).sum()
            };
            let moved = |from: Point, pull: DVec3| {
                let mean = K.normalise(pull).unwrap_or(from);
                // Far from the mean, overshooting could leave the hyperboloid's cone.
                let is_near = K.chord2_between(from, mean) < 0.1;
                if is_near { K.settle(from.lerp(mean, OVERSHOOT)) } else { mean }
            };
            match self.roles[vertex] {
                VertexRole::Fixed => {}
                VertexRole::Inner => {
                    let [first, second] = [0, 1].map(|sheet| moved(self.points[sheet][vertex], pull(sheet)));
                    self.points[0][vertex] = first;
                    self.points[1][vertex] = second;
                }
                VertexRole::Rim(side) => {
                    let point = moved(self.points[0][vertex], pull(0) + self.across[side][0] * pull(1));
                    self.put_on_rim(vertex, side, point);
                }
            }
        }
    }

    fn even_out(&mut self) {
        // These sum twice the areas of the triangles round each vertex: in space, and on the surface for each sheet.
        let mut in_space = vec![0.0; self.roles.len()];
        let mut on_surface = [in_space.clone(), in_space.clone()];
        for corners in &self.quarter.triangles {
            let [a, b, c] = corners.map(|vertex| self.quarter.positions[vertex]);
            let areas = self.points.each_ref().map(|points| {
                let [a, b, c] = corners.map(|vertex| points[vertex]);
                (b - a).cross(c - a).dot(a).abs()
            });
            for &vertex in corners {
                in_space[vertex] += (b - a).cross(c - a).length();
                on_surface[0][vertex] += areas[0];
                on_surface[1][vertex] += areas[1];
            }
        }
        for (stiffness, on_surface) in self.stiffness.iter_mut().zip(on_surface) {
            for (vertex, stiffness) in stiffness.iter_mut().enumerate() {
                *stiffness *= (on_surface[vertex] / in_space[vertex]).powf(EVENING);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{super::DistanceField, *};
    use crate::Space;

    #[test]
    fn the_quarters_cover_half_of_the_surface_one_to_one() {
        for tile in Space::tilings().map(Space::tile).filter(|tile| tile.euler() < 0) {
            let tile = &*tile;
            let quarter = Quarter::new(&DistanceField::new((1 - tile.euler() / 2) as usize));
            let mut area = 0.0;
            // The second sheet is a mirror image, so its triangles run the other way.
            for (points, sense) in spread(&quarter, tile).iter().zip([1.0, -1.0]) {
                for [a, b, c] in quarter.triangles.iter().map(|corners| corners.map(|vertex| points[vertex])) {
                    let volume = sense * (b - a).cross(c - a).dot(a);
                    let coshes = [(a, b), (b, c), (c, a)].map(|(p, q)| 1.0 + K.chord2_between(p, q) / 2.0);
                    assert!(volume > 0.0);
                    area += 2.0 * volume.atan2(1.0 + coshes.iter().sum::<f64>());
                }
            }
            assert!((2.0 * area / tile.area - 1.0).abs() < 1e-6, "{area}");
        }
    }
}
