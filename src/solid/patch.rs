//! The part of a closed shape that a curved tile covers while some of its edges are still open.
//!
//! The tile is drawn back from its open edges, and stays on the shape. So it starts as a small patch, and each stage of
//! the gluing sends out two arms that meet. The arms never cross, unless the closed shape crosses itself.

use std::f64::consts::PI;

use super::stages::{pair_count, stage_of};
use crate::{
    geometry::{Curvature, ORIGIN, Point},
    space::Tile,
};

/// A corner between two open edges is drawn back to this share of its distance from the centre.
pub(super) const FREE_CORNER: f64 = 0.35;
/// The middle of an open edge is within this share of the inradius.
const OPEN_MIDDLE: f64 = 0.55;
/// An edge that closes between two open ones takes up this share of its place.
const ARM_WIDTH: f64 = 0.45;

pub(super) struct Patch {
    k: Curvature,
    /// Edge `i` runs from corner `i` to the next. These are the tile's own corners.
    corners: Vec<Point>,
    /// The corners are drawn back to these points.
    drawn: Vec<Point>,
    /// The middle of each edge is drawn in by this further share of its distance from the centre.
    bows: Vec<f64>,
}

/// Returns the point that is a share of the way along the geodesic from one point to another.
fn along(k: Curvature, from: Point, to: Point, share: f64) -> Point {
    let length = k.distance(from, to);
    k.normalise(from * k.sin((1.0 - share) * length) + to * k.sin(share * length)).unwrap_or(from)
}

impl Patch {
    /// Returns the patch at the rest after so many stages.
    pub fn after(tile: &Tile, stages: usize) -> Self {
        let (k, pairs) = (tile.curvature, pair_count(tile));
        let edges = 2 * pairs;
        let corner = |i: usize| k.polar(tile.circumradius, PI * (i as f64 - 0.5) / pairs as f64);
        let is_closed = |edge: usize| stage_of(tile, edge % pairs) < stages;
        // Two closed edges meet in the tile's own corner. Each is glued end to end, so its other corner goes there too.
        let is_whole = |edge: usize| is_closed(edge) && (is_closed(edge + 1) || is_closed(edge + edges - 1));
        let inset = (1.0 - ARM_WIDTH) / 2.0;
        let drawn_back = |i: usize| {
            let before = i + edges - 1;
            if is_whole(i) || is_whole(before) {
                corner(i)
            } else if is_closed(i) {
                along(k, corner(i), corner(i + 1), inset)
            } else if is_closed(before) {
                along(k, corner(i), corner(before), inset)
            } else {
                along(k, ORIGIN, corner(i), FREE_CORNER)
            }
        };
        let bow = |edge: usize| {
            let middle = along(k, drawn_back(edge), drawn_back(edge + 1), 0.5);
            let excess = 1.0 - OPEN_MIDDLE * tile.inradius / k.distance(ORIGIN, middle);
            if is_closed(edge) { 0.0 } else { excess.max(0.0) }
        };
        Self {
            k,
            corners: (0..edges).map(corner).collect(),
            drawn: (0..edges).map(drawn_back).collect(),
            bows: (0..edges).map(bow).collect(),
        }
    }

    /// Returns the patch that is a share of the way from this one to another.
    pub fn towards(self, other: &Self, share: f64) -> Self {
        let drawn = self.drawn.iter().zip(&other.drawn).map(|(&from, &to)| along(self.k, from, to, share)).collect();
        let bows = self.bows.iter().zip(&other.bows).map(|(from, to)| from + (to - from) * share).collect();
        Self { drawn, bows, ..self }
    }

    /// Returns the point to which an edge is drawn back, a share of the way along it.
    pub fn on_edge(&self, edge: usize, share: f64) -> Point {
        let straight = along(self.k, self.drawn[edge], self.drawn[(edge + 1) % self.drawn.len()], share);
        along(self.k, ORIGIN, straight, 1.0 - self.bows[edge] * (PI * share).sin())
    }

    /// Returns the point to which a point of the tile is drawn back. Rays from the centre stay rays.
    pub fn point(&self, p: Point) -> Point {
        let (k, edges, direction) = (self.k, self.corners.len(), p.truncate());
        let edge = (direction.to_angle() / PI * edges as f64 / 2.0).round().rem_euclid(edges as f64) as usize;
        let [from, to] = [edge, (edge + 1) % edges].map(|corner| self.corners[corner]);
        let on_ray = from * direction.perp_dot(to.truncate()) + to * from.truncate().perp_dot(direction);
        let Some(rim) = k.normalise(on_ray) else { return ORIGIN };
        let drawn = self.on_edge(edge, k.distance(from, rim) / k.distance(from, to));
        along(k, ORIGIN, drawn, k.distance(ORIGIN, p) / k.distance(ORIGIN, rim))
    }
}
