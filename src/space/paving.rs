//! A rectangle at unit size, and how its copies pave the plane or a strip of it.

use glam::{BVec2, DVec2, IVec2};
use rand::{Rng, RngExt};

use super::{
    Gluing, Join, Walls,
    tile::{Edge, Image, Pattern, TOLERANCE, Tile, Way},
};
use crate::geometry::{Curvature, Isometry, Point};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Paving {
    pub gluing: Gluing,
    pub walls: Walls,
    /// Beyond a field of view there may be discs of up to this radius.
    pub(super) unseen: f64,
    /// Half the rectangle's width and half its height. In a space's own tile, the lesser of the two is 1.
    pub half: DVec2,
    /// How far each row lies to the right of the one below: at most half the width either way.
    pub shift: f64,
    /// Whether there are copies to the left and right, and above and below.
    pub repeats: BVec2,
    /// Whether every other column is upside down.
    pub is_twisted: bool,
}

impl Paving {
    pub(super) fn new(gluing: Gluing, walls: Walls, half: DVec2, shift: f64) -> Self {
        let joins = gluing.joins();
        let repeats = BVec2::from_array(joins.map(|join| join != Join::Wall));
        Self { gluing, walls, unseen: 0.0, half, shift, repeats, is_twisted: joins[0] == Join::Twisted }
    }

    pub(super) fn tile(self) -> Tile {
        let edge = |out: IVec2| {
            let is_wall = !self.repeats.test(usize::from(out.x == 0));
            Edge {
                normal: out.as_dvec2().extend(-self.half.dot(out.abs().as_dvec2())),
                back: self.copy(if is_wall { IVec2::ZERO } else { -out }),
                is_wall,
                along: out.perp().as_dvec2(),
            }
        };
        let corners = [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
        Tile {
            curvature: Curvature::Flat,
            inradius: self.half.min_element(),
            circumradius: self.half.length(),
            area: 4.0 * self.half.element_product(),
            // Rounding errors grow with the coordinates.
            tolerance: TOLERANCE * self.half.max_element(),
            edges: [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(edge).into(),
            vertices: corners.map(|corner| (DVec2::from(corner) * self.half).extend(1.0)).into(),
            pattern: Pattern::Rectangle(self),
            systole: Default::default(),
        }
    }

    /// The map onto the copy that is this many columns and rows away.
    #[inline]
    pub fn copy(&self, steps: IVec2) -> Isometry {
        Isometry::glide(self.offset(steps), self.is_upside_down(steps))
    }

    #[inline]
    fn offset(&self, steps: IVec2) -> DVec2 {
        2.0 * self.half * steps.as_dvec2() + DVec2::X * self.shift * f64::from(steps.y)
    }

    #[inline]
    fn is_upside_down(&self, steps: IVec2) -> bool {
        self.is_twisted && steps.x % 2 != 0
    }

    #[inline]
    pub(super) fn sample(&self, rng: &mut impl Rng) -> Point {
        ((DVec2::new(rng.random(), rng.random()) * 2.0 - 1.0) * self.half).extend(1.0)
    }

    #[inline]
    pub(super) fn keep_off_walls(&self, p: Point, margin: f64) -> Point {
        let inner = (self.half - margin).max(DVec2::ZERO);
        DVec2::select(self.repeats, p.truncate(), p.truncate().clamp(-inner, inner)).extend(p.z)
    }

    /// Returns the copy of `p` in the tile, and the map that takes it there. A point that is no more than `margin`
    /// beyond an edge is not taken across it.
    pub(super) fn fold_with(&self, p: Point, margin: f64) -> (Point, Isometry) {
        let tiles_to = |at: f64, axis: usize| {
            let is_beyond = self.repeats.test(axis) && at.abs() > self.half[axis] + margin;
            if is_beyond { (at / (2.0 * self.half[axis])).round() as i32 } else { 0 }
        };
        let row = tiles_to(p.y, 1);
        let steps = IVec2::new(tiles_to(p.x - self.shift * f64::from(row), 0), row);
        let moved = self.copy(steps).inverse();
        (if steps == IVec2::ZERO { p } else { moved * p }, moved)
    }

    /// Adds the other copies of `p` that are within `reach` of the tile.
    #[inline]
    pub(super) fn add_images(&self, p: Point, reach: f64, found: &mut Vec<Image>) {
        let p = p.truncate();
        if !((p.abs() + reach).cmpge(self.half) & self.repeats).any() {
            return;
        }
        // This bounds how many steps along an axis a copy can take and still be within reach of the tile.
        let most = |at: f64, axis: usize| {
            let tiles = (at.abs() + reach + self.half[axis]) / (2.0 * self.half[axis]);
            if self.repeats.test(axis) { tiles as i32 } else { 0 }
        };
        let rows = most(p.y, 1);
        for row in -rows..rows + 1 {
            let columns = most(p.x + self.shift * f64::from(row), 0);
            for steps in (-columns..columns + 1).map(|column| IVec2::new(column, row)) {
                let point = self.offset(steps) + if self.is_upside_down(steps) { p.with_y(-p.y) } else { p };
                let outside = (point.abs() - self.half).max(DVec2::ZERO);
                if outside.length_squared() <= reach * reach && steps != IVec2::ZERO {
                    found.push(Image { point: point.extend(1.0), way: Way::By(steps) });
                }
            }
        }
    }

    pub(super) fn share_within_walls(&self, step: f64) -> f64 {
        let across = DVec2::select(self.repeats, DVec2::ZERO, step / (2.0 * self.half));
        1.0 - (2.0 * across.element_sum() - across.element_product()) / std::f64::consts::PI
    }
}
