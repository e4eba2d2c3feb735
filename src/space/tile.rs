//! The tile: its shape, folding a point into it, and the copies of a point near it.
//!
//! A tile is at unit size and centred on the origin, whatever [`super::Units`] its space has.

use std::{
    f64::consts::{PI, TAU},
    sync::OnceLock,
};

use glam::{DVec2, DVec3, IVec2};
use rand::Rng;

use super::{Paving, regular};
use crate::geometry::{Curvature, Isometry, ORIGIN, Point, Projection, Span};

/// The tolerance of a tile whose coordinates are all about 1.
pub(super) const TOLERANCE: f64 = 1e-12;

/// One edge of the tile, which is a wall or glued to the opposite one.
#[derive(Debug)]
pub(crate) struct Edge {
    /// The product of this normal with a point is the sine of how far beyond the edge the point lies.
    pub normal: DVec3,
    /// The map that takes the tile beyond the middle of this edge onto the central one. It is the identity for a wall.
    pub back: Isometry,
    pub is_wall: bool,
    pub(super) along: DVec2,
}

/// The piece of the sphere, the plane or the hyperbolic plane that a surface is glued from.
///
/// Callers ask it for what they need, such as its extent or its walls, and it knows how each kind of tile answers.
#[derive(Debug)]
pub(crate) struct Tile {
    pub curvature: Curvature,
    pub inradius: f64,
    pub circumradius: f64,
    pub area: f64,
    /// Free space counts as none unless some point of it is further than this from every exclusion disc.
    pub tolerance: f64,
    /// The edges run anticlockwise from +x. The sphere has none, and the projective plane has just the equator.
    pub edges: Vec<Edge>,
    /// Edge `i` runs from vertex `i` to vertex `i + 1`. The sphere and the projective plane have no vertices.
    pub vertices: Vec<Point>,
    pub(super) pattern: Pattern,
    pub(super) systole: OnceLock<f64>,
}

/// How the copies of a tile fit together.
#[derive(Debug)]
pub(super) enum Pattern {
    Regular {
        /// An edge's midpoint and end in the equal-area chart. With the centre they span a triangle that holds the
        /// part of the tile between them, since there the edge is straight or bows inwards.
        triangle: Option<[DVec2; 2]>,
    },
    Rectangle(Paving),
}

/// A copy of a point, and how it was reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub point: Point,
    pub(super) way: Way,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Way {
    /// The image is the point itself.
    Here,
    /// The image was reached from an earlier one, across an edge of a regular tile.
    Across { parent: usize, edge: usize },
    /// The image is this many columns and rows of rectangles away.
    By(IVec2),
}

/// A distance, with the functions of it that [`Tile::images`] compares against.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// The sine of the distance. From a quarter of the way round the sphere on it is 2, so that every edge is within
    /// reach.
    pub sin: f64,
    /// The squared chord of the distance. From the sphere's far pole on it is more than 4, so that every point is
    /// within reach.
    pub chord2: f64,
}

impl Reach {
    #[inline]
    pub fn of(k: Curvature, span: Span) -> Self {
        let is_past_quarter = k == Curvature::Positive && span.chord2() >= 2.0;
        Self { sin: if is_past_quarter { 2.0 } else { span.sin() }, chord2: span.chord2() }
    }

    pub fn new(k: Curvature, distance: f64) -> Self {
        Self {
            sin: if distance >= k.diameter() / 2.0 { 2.0 } else { k.sin(distance) },
            chord2: if distance >= k.diameter() { 4.001 } else { k.chord2(distance) },
        }
    }
}

impl Tile {
    /// The rows and columns of a rectangle's copies. Outside this module it is only for code that has a formula of its
    /// own for rectangles, as the shaders and the solid's shapes do.
    #[inline]
    pub fn paving(&self) -> Option<&Paving> {
        match &self.pattern {
            Pattern::Regular { .. } => None,
            Pattern::Rectangle(paving) => Some(paving),
        }
    }

    /// The Euler characteristic of the surface.
    pub fn euler(&self) -> i64 {
        let is_box = self.walls().count() == 4;
        (self.curvature.k() * self.area / TAU).round() as i64 + i64::from(is_box)
    }

    /// Whether the surface is two-sided, which it is if no copy of the tile is a mirror image.
    pub fn is_orientable(&self) -> bool {
        !self.edges.iter().any(|edge| edge.back.mirrors())
    }

    /// Whether the tile has an outline. Only the sphere has none, since its tile is the whole surface.
    pub fn has_edges(&self) -> bool {
        !self.edges.is_empty()
    }

    /// Whether any of the tile's edges are glued.
    pub fn has_seams(&self) -> bool {
        self.edges.iter().any(|edge| !edge.is_wall)
    }

    pub fn has_walls(&self) -> bool {
        self.walls().next().is_some()
    }

    /// The edges that are walls, with their numbers.
    pub fn walls(&self) -> impl Iterator<Item = (usize, &Edge)> + Clone {
        let edges = if self.paving().is_some() { &self.edges[..] } else { &[] };
        edges.iter().enumerate().filter(|(_, edge)| edge.is_wall)
    }

    /// Half the sides of an upright box round the tile in the stereographic chart, or round each hemisphere of the sphere.
    /// It is a square unless the tile is a rectangle.
    pub fn extent(&self) -> DVec2 {
        self.paving().map_or_else(
            || DVec2::splat(self.corner_extent(Projection::Stereographic).unwrap_or(2.0)),
            |paving| paving.half,
        )
    }

    /// Half the side of the least upright square that holds the tile's corners in a chart, if it has corners.
    pub fn corner_extent(&self, projection: Projection) -> Option<f64> {
        self.vertices.iter().map(|&vertex| projection.project(vertex).abs().max_element()).reduce(f64::max)
    }

    /// How many times as long as it is wide the tile is. That is 1 for a regular tile.
    #[cfg(any(feature = "gui", test))]
    pub fn elongation(&self) -> f64 {
        self.extent().max_element() / self.extent().min_element()
    }

    /// The radius of a disc that about this many copies of the tile fill. There is none on the sphere, which has two at
    /// most, or for a rectangle, whose copies may be long or all in one row.
    pub fn radius_of_copies(&self, copies: f64) -> Option<f64> {
        let fills_discs = self.curvature != Curvature::Positive && self.paving().is_none();
        fills_discs.then(|| self.curvature.arc(copies * self.area / PI))
    }

    /// How far anticlockwise the gluing slides an edge along itself, as a share of its length. Only the top and the bottom
    /// of a shifted torus slide.
    pub fn slip(&self, edge: usize) -> f64 {
        self.paving().filter(|_| edge % 2 == 1).map_or(0.0, |paving| paving.shift / (2.0 * paving.half.x))
    }

    /// The nearest point to `p` that is not beyond a wall.
    #[inline]
    pub fn confine(&self, p: Point) -> Point {
        self.keep_off_walls(p, 0.0)
    }

    /// The nearest point to `p` that is at least `margin` inside every wall, or else on the line midway between two.
    #[inline]
    pub fn keep_off_walls(&self, p: Point, margin: f64) -> Point {
        self.paving().map_or(p, |paving| paving.keep_off_walls(p, margin))
    }

    /// The chance that a step of this length, from a random place in a random direction, crosses no wall. The step may be
    /// at most twice the inradius.
    pub fn share_within_walls(&self, step: f64) -> f64 {
        self.paving().map_or(1.0, |paving| paving.share_within_walls(step))
    }

    /// Whether a point is on the surface or a copy of it, rather than beyond a wall by more than rounding.
    pub fn is_within_walls(&self, p: Point) -> bool {
        self.is_off_walls(p, 0.0)
    }

    /// The radius of the disc at which the paper throws its first darts. A long rectangle would fill next to none of
    /// that disc, so a rectangle has none, and darts are thrown at the tile itself.
    pub fn coarse_disc(&self) -> Option<f64> {
        self.paving().is_none().then_some(self.circumradius)
    }

    #[inline]
    pub fn contains(&self, p: Point) -> bool {
        self.edges.iter().all(|edge| edge.normal.dot(p) <= 0.0)
    }

    /// A uniformly random point of the tile.
    #[inline]
    pub fn sample(&self, rng: &mut impl Rng) -> Point {
        match &self.pattern {
            Pattern::Regular { triangle } => regular::sample(self, *triangle, rng),
            Pattern::Rectangle(paving) => paving.sample(rng),
        }
    }

    /// The copy of `p` in the tile. A point that is there already, or on its edge, is left as it is. One that is beyond
    /// a wall stays beyond it.
    pub fn fold(&self, p: Point) -> Point {
        self.fold_with(p).0
    }

    /// The copy of `p` in the tile, or the nearest point to that copy if it is beyond a wall.
    pub fn bring_in(&self, p: Point) -> Point {
        self.confine(self.fold(p))
    }

    /// The copy of `p` in the tile, and the map that takes it there.
    pub fn fold_with(&self, p: Point) -> (Point, Isometry) {
        match &self.pattern {
            Pattern::Regular { .. } => regular::fold_with(self, p),
            Pattern::Rectangle(paving) => paving.fold_with(p, self.tolerance / 16.0),
        }
    }

    /// Fills `found` with every copy of `p`, a point of the tile, that lies within `reach` of the tile, `p` first.
    #[inline]
    pub fn images(&self, p: Point, reach: Reach, found: &mut Vec<Image>) {
        found.clear();
        found.push(Image { point: p, way: Way::Here });
        match &self.pattern {
            Pattern::Regular { .. } => regular::add_images(self, reach, found),
            Pattern::Rectangle(paving) => paving.add_images(p, reach.sin, found),
        }
    }

    /// The steps that lead from one of [`Self::images`] back to the first.
    #[inline]
    fn way_back<'a>(&'a self, images: &'a [Image], mut image: usize) -> impl Iterator<Item = Isometry> {
        std::iter::from_fn(move || match images[image].way {
            Way::Here => None,
            Way::Across { parent, edge } => {
                image = parent;
                // Each edge's translation is undone by that of the opposite edge.
                Some(self.edges[(edge + self.edges.len() / 2) % self.edges.len()].back)
            }
            Way::By(steps) => {
                image = 0;
                Some(self.paving()?.copy(steps).inverse())
            }
        })
    }

    /// The map that takes one of [`Self::images`] back to the first.
    pub fn copy_for(&self, images: &[Image], image: usize) -> Isometry {
        self.way_back(images, image).fold(Isometry::identity(self.curvature), |so_far, step| step * so_far)
    }

    /// Returns where the map of [`Self::copy_for`] takes `p`. It goes one step at a time, because round the corners of
    /// a large tile the whole map's matrix would lose half the digits.
    #[inline]
    pub fn carry_back(&self, images: &[Image], image: usize, p: Point) -> Point {
        self.way_back(images, image).fold(p, |p, step| regular::cross(self, &step, p))
    }

    /// The maps that take the central tile to each tile within `distance` of `p`, wherever `p` is.
    pub fn tiles_near(&self, p: Point, distance: f64) -> Vec<Isometry> {
        let (folded, moved) = self.fold_with(p);
        let (mut images, unfold) = (Vec::new(), moved.inverse());
        self.images(folded, Reach::new(self.curvature, distance), &mut images);
        (0..images.len()).map(|image| unfold * self.copy_for(&images, image)).collect()
    }

    /// The maps that take the central tile to itself and to at least the tiles within `margin` of it.
    pub fn tiles_around(&self, margin: f64) -> Vec<Isometry> {
        let mut tiles = self.tiles_near(ORIGIN, self.circumradius + margin);
        if let Some(paving) = self.paving() {
            tiles.retain(|copy| copy.origin().truncate().abs().cmple(2.0 * paving.half + margin).all());
        }
        tiles
    }

    /// The length of the shortest closed geodesic. For a rectangle this is only a lower bound: its shorter side.
    pub fn systole(&self) -> f64 {
        if self.paving().is_some() {
            return 2.0 * self.inradius;
        }
        *self.systole.get_or_init(|| {
            // A shortest closed geodesic is no longer than two inradii, and some copy of it passes through the tile.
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
    fn folding_undoes_any_translation() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for space in Space::samples() {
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
}
