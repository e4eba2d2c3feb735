//! The tile: its shape, folding a point into it, and the copies of a point near it.

use std::{
    f64::consts::{FRAC_PI_2, PI, TAU},
    sync::OnceLock,
};

use glam::{DVec2, DVec3};
use rand::{Rng, RngExt};

use crate::geometry::{Curvature, Isometry, ORIGIN, Point, Projection};

/// One edge of the tile, which is glued to the opposite one.
#[derive(Debug)]
pub(crate) struct Edge {
    /// Its product with a point is the sine of how far beyond the edge the point lies.
    pub normal: DVec3,
    /// Takes the tile beyond this edge onto the central one.
    pub back: Isometry,
    along: DVec2,
}

#[derive(Debug)]
pub(crate) struct Tile {
    pub curvature: Curvature,
    pub inradius: f64,
    pub circumradius: f64,
    pub area: f64,
    /// Free space counts as none unless some point of it is further than this from every exclusion disc.
    pub tolerance: f64,
    /// None on the sphere; the equator alone on the projective plane.
    pub edges: Vec<Edge>,
    /// Edge `i` runs from vertex `i` to vertex `i + 1`. None on the sphere and the projective plane.
    pub vertices: Vec<Point>,
    /// An edge's midpoint and end in the equal-area chart. With the centre they span a triangle that holds the part of
    /// the tile between them, since there the edge is straight or bows inwards.
    triangle: Option<[DVec2; 2]>,
    systole: OnceLock<f64>,
}

/// A copy of a point, and the edge across which it was reached from an earlier one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub point: Point,
    parent: usize,
    edge: usize,
}

/// A distance, with the functions of it that [`Tile::images`] compares against.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// Its sine, held at the maximum beyond a quarter of the sphere.
    pub sin: f64,
    /// Its squared chord; more than any chord once it spans the sphere.
    pub chord2: f64,
}

impl Reach {
    pub fn new(k: Curvature, distance: f64) -> Self {
        Self {
            sin: if distance >= k.diameter() / 2.0 { 2.0 } else { k.sin(distance) },
            chord2: if distance >= k.diameter() { 4.001 } else { k.chord2(distance) },
        }
    }
}

impl Tile {
    pub(super) fn new(p: u32, q: u32) -> Self {
        let (half_turn, half_corner) = (PI / f64::from(p), PI / f64::from(q));
        let (curvature, inradius, circumradius, area) = match (p, q) {
            (_, 1) => (Curvature::Positive, PI, PI, 2.0 * TAU),
            (_, 2) => (Curvature::Positive, FRAC_PI_2, FRAC_PI_2, TAU),
            (4, 4) => (Curvature::Flat, 1.0, 2f64.sqrt(), 4.0),
            (6, 3) => (Curvature::Flat, 1.0, 2.0 / 3f64.sqrt(), 2.0 * 3f64.sqrt()),
            _ => (
                Curvature::Negative,
                (half_corner.cos() / half_turn.sin()).acosh(),
                (half_corner.tan() * half_turn.tan()).recip().acosh(),
                f64::from(p - 2 - 2 * p / q) * PI,
            ),
        };
        let k = curvature;
        let edge = |i: u32| {
            // Quarter turns are exact, so that the square's copies are too.
            let out = DVec2::from_angle(2.0 * half_turn * f64::from(i)).map(|c| if c.abs() < 1e-15 { 0.0 } else { c });
            Edge {
                normal: (out * k.cos(inradius)).extend(-k.sin(inradius)),
                back: Isometry::translation(k, (-out * k.sin(2.0 * inradius)).extend(k.cos(2.0 * inradius))),
                along: out.perp(),
            }
        };
        let vertex = |i: u32| k.polar(circumradius, half_turn * (2.0 * f64::from(i) - 1.0));
        let (edges, vertices) = match q {
            1 => (vec![], vec![]),
            2 => (vec![Edge { normal: -DVec3::Z, back: Isometry::antipodal(), along: DVec2::ZERO }], vec![]),
            _ => ((0..p).map(edge).collect(), (0..p).map(vertex).collect()),
        };
        // Hyperboloid coordinates grow towards the corners, and rounding errors with their square.
        let tolerance = 1e-12 * k.cos(circumradius).max(1.0).powi(2);
        let triangle = (q > 2).then(|| [k.polar(inradius, 0.0), vertex(1)].map(|p| Projection::EqualArea.project(p)));
        Self { curvature, inradius, circumradius, area, tolerance, edges, vertices, triangle, systole: OnceLock::new() }
    }

    /// The Euler characteristic of the closed surface.
    pub fn euler(&self) -> i64 {
        (self.curvature.k() * self.area / TAU).round() as i64
    }

    #[inline]
    pub fn contains(&self, p: Point) -> bool {
        self.edges.iter().all(|edge| edge.normal.dot(p) <= 0.0)
    }

    /// A uniformly random point of the tile.
    #[inline]
    pub fn sample(&self, rng: &mut impl Rng) -> Point {
        let (k, Some([midpoint, vertex])) = (self.curvature, self.triangle) else {
            return self.curvature.sample_disc(self.area / PI, rng);
        };
        loop {
            let (a, b): (f64, f64) = (rng.random(), rng.random());
            let p = k.unproject_equal_area(midpoint * (a - b).abs() + vertex * if a < b { a } else { b });
            if self.edges[0].normal.dot(p) <= 0.0 {
                // The tile is that triangle, turned to every edge and mirrored.
                let choice = rng.random_range(0..2 * self.edges.len() as u32) as usize;
                let along = self.edges[choice / 2].along;
                return (along * p.y * [1.0, -1.0][choice % 2] - along.perp() * p.x).extend(p.z);
            }
        }
    }

    /// The copy of `p` in the tile. A point that is there already, or on its edge, is left as it is.
    pub fn fold(&self, p: Point) -> Point {
        self.fold_with(p).0
    }

    /// The copy of `p` in the tile, and the translation that takes it there.
    pub fn fold_with(&self, mut p: Point) -> (Point, Isometry) {
        let k = self.curvature;
        let mut moved = Isometry::identity(k);
        // Each step brings the point nearer the origin; the bound only guards against NaN.
        for _ in 0..4096 {
            let beyond = self.edges.iter().map(|edge| (edge.normal.dot(p), edge));
            let Some((depth, edge)) = beyond.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            if depth <= self.tolerance / 16.0 {
                break;
            }
            let step = match k {
                Curvature::Flat => Isometry::translation(k, (edge.back.origin() * (depth / 2.0).ceil()).with_z(1.0)),
                _ => edge.back,
            };
            p = self.step(&step, p);
            moved = step * moved;
        }
        (p, moved)
    }

    /// Fills `found` with every copy of `p`, a point of the tile, that lies within `reach` of the tile, `p` first.
    ///
    /// The search crosses just the edges that the disc of that radius around `p` touches, so no list of tiles is assumed.
    #[inline]
    pub fn images(&self, p: Point, reach: Reach, found: &mut Vec<Image>) {
        found.clear();
        found.push(Image { point: p, parent: 0, edge: 0 });
        let mut parent = 0;
        while let Some(&Image { point, .. }) = found.get(parent) {
            for (edge, Edge { normal, back, .. }) in self.edges.iter().enumerate() {
                let beyond = normal.dot(point);
                if (beyond >= -reach.sin) & (beyond <= 1e-6) && self.edge_within(edge, point, beyond, reach) {
                    let point = self.step(back, point);
                    if found.iter().rev().all(|known| known.point.distance_squared(point) > 0.25) {
                        found.push(Image { point, parent, edge });
                    }
                }
            }
            parent += 1;
        }
    }

    /// Moves a point across one edge. Off the hyperboloid, a rounding error would grow with every further step.
    #[inline]
    fn step(&self, by: &Isometry, p: Point) -> Point {
        if self.curvature == Curvature::Negative { self.curvature.settle(*by * p) } else { *by * p }
    }

    /// The steps that lead from one of [`Self::images`] back to the first.
    fn way_back<'a>(&'a self, images: &'a [Image], image: usize) -> impl Iterator<Item = &'a Isometry> {
        let way = std::iter::successors(Some(image), |&at| Some(images[at].parent)).take_while(|&at| at != 0);
        // Each edge's translation is undone by that of the opposite edge.
        way.map(|at| &self.edges[(images[at].edge + self.edges.len() / 2) % self.edges.len()].back)
    }

    /// The translation that takes one of [`Self::images`] back to the first.
    pub fn copy_for(&self, images: &[Image], image: usize) -> Isometry {
        self.way_back(images, image).fold(Isometry::identity(self.curvature), |so_far, &step| step * so_far)
    }

    /// Where that translation takes `p`. Round the corners of a large tile, its matrix would lose half the digits.
    #[inline]
    pub fn carry_back(&self, images: &[Image], image: usize, p: Point) -> Point {
        self.way_back(images, image).fold(p, |p, step| self.step(step, p))
    }

    /// Whether edge `i`, whose line is within reach of `q`, is so too between its ends.
    #[inline]
    fn edge_within(&self, i: usize, q: Point, beyond: f64, reach: Reach) -> bool {
        let Some(first) = self.vertices.first() else { return true };
        let along = self.edges[i].along.dot(q.truncate());
        let end = if along < 0.0 {
            i
        } else if i + 1 == self.vertices.len() {
            0
        } else {
            i + 1
        };
        along * along <= first.y * first.y * (1.0 - self.curvature.k() * beyond * beyond)
            || self.curvature.chord2_between(q, self.vertices[end]) <= reach.chord2
    }

    /// The translations that take the central tile to each tile within `distance` of `p`, wherever `p` is.
    pub fn tiles_near(&self, p: Point, distance: f64) -> Vec<Isometry> {
        let (folded, moved) = self.fold_with(p);
        let (mut images, unfold) = (Vec::new(), moved.inverse());
        self.images(folded, Reach::new(self.curvature, distance), &mut images);
        (0..images.len()).map(|image| unfold * self.copy_for(&images, image)).collect()
    }

    /// The length of the shortest closed geodesic.
    pub fn systole(&self) -> f64 {
        *self.systole.get_or_init(|| {
            // A shortest one is no longer than two inradii, and some copy of it passes through the tile.
            let lengths = self.tiles_near(ORIGIN, self.circumradius + self.inradius).into_iter().skip(1);
            lengths.map(|copy| copy.translation_length()).fold(2.0 * self.inradius, f64::min)
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::Space;

    #[test]
    fn q_tiles_meet_at_every_vertex() {
        for space in Space::all().skip(2) {
            let tile = space.tile();
            let q: usize = space.symbol().trim_matches(['[', ']']).split(',').nth(1).unwrap().parse().unwrap();
            for &vertex in &tile.vertices {
                assert_eq!(tile.tiles_near(vertex, 0.01).len(), q, "{space}");
            }
        }
    }

    #[test]
    fn folding_undoes_any_translation() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for space in Space::all() {
            let tile = space.tile();
            let p = tile.sample(&mut rng);
            assert_eq!(tile.fold(p), p);
            for copy in tile.tiles_near(p, 3.0) {
                // Rounding moves a point of the hyperboloid by the square of its height.
                let bound = 1e-14 * ((copy * p).z.abs() + copy.origin().z.abs() * p.z.abs()).powi(2) + 1e-14;
                assert!(tile.curvature.distance(tile.fold(copy * p), p) < bound, "{space}");
            }
        }
        assert_eq!(Space::SQUARE.tile().fold(Point::new(1e9 + 0.5, -7.25, 1.0)), Point::new(0.5, 0.75, 1.0));
    }

    #[test]
    fn the_sampled_triangle_holds_its_part_of_the_tile() {
        for tile in Space::all().skip(2).map(Space::tile) {
            let ([midpoint, vertex], k) = (tile.triangle.unwrap(), tile.curvature);
            for t in (0..=100).map(|i| f64::from(i) / 100.0) {
                assert!(tile.edges[0].normal.dot(k.unproject_equal_area(midpoint.lerp(vertex, t))) > -1e-12);
            }
        }
    }

    #[test]
    fn genus_follows_from_the_area() {
        let euler: Vec<_> = Space::all().map(|space| space.tile().euler()).collect();
        assert_eq!(euler, [2, 1, 0, 0, -2, -2, -4, -4, -6, -6, -8, -8]);
    }
}
