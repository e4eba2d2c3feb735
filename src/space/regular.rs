//! A regular `[p,q]` tile with opposite edges glued. Everything about it follows from p and q.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};
use rand::{Rng, RngExt};
use rustc_hash::FxHashSet;

use super::tile::{Edge, Image, Pattern, Reach, TOLERANCE, Tile, Way};
use crate::{
    bits::{marked, set_bits},
    geometry::{Curvature, Isometry, Point, Projection},
    maths,
};

/// Each step of a fold brings the point nearer the origin, so this bound only guards against NaN.
const MAX_FOLDS: usize = 4096;
/// This many images of a point are compared one by one, which is quickest for a few. Any more go into a hash set.
const FEW_IMAGES: usize = 12;

pub(super) fn tile(p: u32, q: u32) -> Tile {
    let (half_turn, half_corner) = (PI / f64::from(p), PI / f64::from(q));
    let (curvature, inradius, circumradius, area) = match (p, q) {
        (_, 1) => (Curvature::Positive, PI, PI, 2.0 * TAU),
        (_, 2) => (Curvature::Positive, FRAC_PI_2, FRAC_PI_2, TAU),
        (4, 4) => (Curvature::Flat, 1.0, 2f64.sqrt(), 4.0),
        (6, 3) => (Curvature::Flat, 1.0, 2.0 / 3f64.sqrt(), 2.0 * 3f64.sqrt()),
        _ => (
            Curvature::Negative,
            maths::acosh(maths::cos(half_corner) / maths::sin(half_turn)),
            maths::acosh((maths::tan(half_corner) * maths::tan(half_turn)).recip()),
            f64::from(p - 2 - 2 * p / q) * PI,
        ),
    };
    let k = curvature;
    let edge = |i: u32| {
        // Quarter turns are exact, so that the square's copies are too.
        let out = maths::unit_at(2.0 * half_turn * f64::from(i)).map(|c| if c.abs() < 1e-15 { 0.0 } else { c });
        Edge {
            normal: (out * k.cos(inradius)).extend(-k.sin(inradius)),
            back: Isometry::translation(k, (-out * k.sin(2.0 * inradius)).extend(k.cos(2.0 * inradius))),
            along: out.perp(),
            is_wall: false,
        }
    };
    let vertex = |i: u32| k.polar(circumradius, half_turn * (2.0 * f64::from(i) - 1.0));
    let (edges, vertices) = match q {
        1 => (vec![], vec![]),
        2 => {
            (vec![Edge { normal: -DVec3::Z, back: Isometry::antipodal(), along: DVec2::ZERO, is_wall: false }], vec![])
        }
        _ => ((0..p).map(edge).collect(), (0..p).map(vertex).collect()),
    };

    // Hyperboloid coordinates grow towards the corners, and rounding errors with their square.
    let tolerance = TOLERANCE * maths::squared(k.cos(circumradius).max(1.0));
    let triangle = (q > 2).then(|| [k.polar(inradius, 0.0), vertex(1)].map(|p| Projection::EqualArea.project(p)));
    let pattern = Pattern::Regular { triangle };
    Tile { curvature, inradius, circumradius, area, tolerance, edges, vertices, pattern, systole: Default::default() }
}

#[inline]
pub(super) fn sample(tile: &Tile, triangle: Option<[DVec2; 2]>, rng: &mut impl Rng) -> Point {
    let (k, Some([midpoint, vertex])) = (tile.curvature, triangle) else {
        return tile.curvature.sample_disc(tile.area / PI, rng);
    };
    loop {
        let (a, b): (f64, f64) = (rng.random(), rng.random());
        let p = k.unproject_equal_area(midpoint * (a - b).abs() + vertex * if a < b { a } else { b });
        if tile.edges[0].normal.dot(p) <= 0.0 {
            // The tile is that triangle, turned to every edge and mirrored.
            let choice = rng.random_range(0..2 * tile.edges.len() as u32) as usize;
            let along = tile.edges[choice / 2].along;
            return (along * p.y * [1.0, -1.0][choice % 2] - along.perp() * p.x).extend(p.z);
        }
    }
}

pub(super) fn fold_with(tile: &Tile, mut p: Point) -> (Point, Isometry) {
    let k = tile.curvature;
    let mut moved = Isometry::identity(k);
    for _ in 0..MAX_FOLDS {
        let beyond = tile.edges.iter().map(|edge| (edge.normal.dot(p), edge));
        let Some((depth, edge)) = beyond.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        if depth <= tile.tolerance / 16.0 {
            break;
        }
        let step = match k {
            Curvature::Flat => Isometry::translation(k, (edge.back.origin() * (depth / 2.0).ceil()).with_z(1.0)),
            _ => edge.back,
        };
        p = cross(tile, &step, p);
        moved = step * moved;
    }
    (p, moved)
}

/// Adds the further copies of the one point in `found`.
///
/// The search crosses just the edges that the disc of that radius around it touches, so no list of tiles is assumed.
#[inline]
pub(super) fn add_images(tile: &Tile, reach: Reach, found: &mut Vec<Image>) {
    let (mut parent, mut seen) = (0, FxHashSet::default());
    while let Some(&Image { point, .. }) = found.get(parent) {
        let is_in_reach = |edge: &Edge| (edge.normal.dot(point) >= -reach.sin) & (edge.normal.dot(point) <= 1e-6);
        for edge in set_bits(marked(&tile.edges, is_in_reach)).map(|edge| edge as usize) {
            let Edge { normal, back, .. } = &tile.edges[edge];
            if edge_within(tile, edge, point, normal.dot(point), reach) {
                let point = cross(tile, back, point);
                let is_apart = |known: &Image| known.point.distance_squared(point) > 0.25;
                if found.iter().take(FEW_IMAGES).all(is_apart)
                    && (found.len() < FEW_IMAGES || seen.insert(box_of(point)))
                {
                    found.push(Image { point, way: Way::Across { parent, edge } });
                }
            }
        }
        parent += 1;
    }
}

/// Returns the unit box that holds a point, as a key by which to recognise a copy. Copies of a point are at least 2
/// apart, so no two share a box. The offset keeps points with round coordinates off the sides of the boxes.
pub(crate) fn box_of(point: Point) -> [i64; 3] {
    point.to_array().map(|c| (c + 0.371_829).floor() as i64)
}

/// Moves a point across one edge. A hyperbolic point is put back on the hyperboloid, since its rounding error would
/// otherwise grow with every further step.
#[inline]
pub(super) fn cross(tile: &Tile, by: &Isometry, p: Point) -> Point {
    if tile.curvature == Curvature::Negative { tile.curvature.settle(*by * p) } else { *by * p }
}

/// Whether the part of edge `i` between its two vertices is within reach of `q`. The caller has found that the edge's
/// whole line is, with `beyond` the product of `q` and the edge's normal.
#[inline]
fn edge_within(tile: &Tile, i: usize, q: Point, beyond: f64, reach: Reach) -> bool {
    let Some(first) = tile.vertices.first() else { return true };
    let along = tile.edges[i].along.dot(q.truncate());
    let end = if along < 0.0 {
        i
    } else if i + 1 == tile.vertices.len() {
        0
    } else {
        i + 1
    };
    along * along <= first.y * first.y * (1.0 - tile.curvature.k() * beyond * beyond)
        || tile.curvature.chord2_between(q, tile.vertices[end]) <= reach.chord2
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Space;

    #[test]
    fn q_tiles_meet_at_every_vertex() {
        for space in Space::tilings().skip(2) {
            let tile = space.tile();
            let q: usize = space.symbol().trim_matches(['[', ']']).split(',').nth(1).unwrap().parse().unwrap();
            for &vertex in &tile.vertices {
                assert_eq!(tile.tiles_near(vertex, 0.01).len(), q, "{space}");
            }
        }
    }

    #[test]
    fn the_sampled_triangle_holds_its_part_of_the_tile() {
        for tile in Space::tilings().skip(2).map(Space::tile) {
            let Pattern::Regular { triangle: Some([midpoint, vertex]) } = tile.pattern else { unreachable!() };
            let k = tile.curvature;
            for t in (0..=100).map(|i| f64::from(i) / 100.0) {
                assert!(tile.edges[0].normal.dot(k.unproject_equal_area(midpoint.lerp(vertex, t))) > -1e-12);
            }
        }
    }

    #[test]
    fn genus_follows_from_the_area() {
        let euler: Vec<_> = Space::tilings().map(|space| space.tile().euler()).collect();
        assert_eq!(euler, [2, 1, 0, 0, -2, -2, -4, -4, -6, -6, -8, -8]);
    }
}
