//! Between the surface and the pixels of one picture.
//!
//! *World* points are those of the parking. *View* points are moved so that the middle of the picture is the origin;
//! that is done in f64, so deep zooms keep their digits. The *chart* is their projection, and the *screen* has y down.

use std::f64::consts::PI;

use glam::DVec2;

use super::{Layer, Look};
use crate::{
    Space,
    geometry::{Ball, Curvature, Isometry, ORIGIN, Point, Projection},
    space::Tile,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Camera {
    pub tile: &'static Tile,
    pub projection: Projection,
    pub world_from_view: Isometry,
    pub view_from_world: Isometry,
    /// The middle and the size of the picture on the screen.
    pub middle: DVec2,
    pub size: DVec2,
    /// Pixels to a unit of the chart.
    pub scale: f64,
    /// The chart radius beyond which nothing is in the picture, and the distance on the surface that it stands for.
    pub rim: f64,
    pub horizon: f64,
    copies: bool,
}

impl Camera {
    pub fn new(space: Space, look: &Look, corner: DVec2, size: DVec2) -> Self {
        let (tile, projection) = (space.tile(), look.projection);
        let (k, size) = (tile.curvature, size.max(DVec2::ONE));
        let scale = look.zoom * size.min_element() / 2.0 / fit_radius(space, look);
        let rim = ((size.length() * 0.51 + 4.0) / scale).min(projection.rim(k).unwrap_or(f64::INFINITY));
        let edge = projection.unproject(k, DVec2::X * rim * (1.0 - 1e-12));
        let horizon = edge.map_or(f64::INFINITY, |p| k.distance(ORIGIN, p)).min(projection.horizon(k));
        let world_from_view = look.world_from_view(k);
        let (view_from_world, copies) = (world_from_view.inverse(), look.shows(Layer::Copies));
        Self {
            tile,
            projection,
            world_from_view,
            view_from_world,
            middle: corner + size / 2.0,
            size,
            scale,
            rim,
            horizon,
            copies,
        }
    }

    pub fn screen_from_chart(&self, chart: DVec2) -> DVec2 {
        self.middle + DVec2::new(chart.x, -chart.y) * self.scale
    }

    fn chart_from_screen(&self, screen: DVec2) -> DVec2 {
        (screen - self.middle) * DVec2::new(1.0, -1.0) / self.scale
    }

    /// Where a view point is drawn, and whether it is in sight. Points out of sight are drawn on the rim.
    #[inline]
    pub fn screen_from_view(&self, p: Point) -> (DVec2, bool) {
        let chart = self.projection.project(p);
        let behind = p.z <= 0.0 && matches!(self.projection, Projection::Orthogonal | Projection::Gnomonic);
        let seen = !behind && chart.length_squared() <= self.rim * self.rim;
        (self.screen_from_chart(if seen { chart } else { p.truncate().normalize_or(DVec2::X) * self.rim }), seen)
    }

    pub fn screen_from_world(&self, p: Point) -> Option<DVec2> {
        let (screen, seen) = self.screen_from_view(self.view_from_world * p);
        seen.then_some(screen)
    }

    /// The world point at a pixel, if one is shown there and near enough to be known well.
    pub fn world_from_screen(&self, screen: DVec2) -> Option<Point> {
        let p = self.projection.unproject(self.tile.curvature, self.chart_from_screen(screen)).filter(|p| p.z < 1e4)?;
        Some(self.tile.curvature.settle(self.world_from_view * p)).filter(|&p| self.copies || self.tile.contains(p))
    }

    /// About how many pixels a unit of length takes at a view point.
    pub fn pixels_at(&self, p: Point) -> f64 {
        let (least, most) = self.projection.magnification(p);
        self.scale * (least * most).sqrt()
    }

    /// How far out it is worth drawing copies, if no more than `tiles` tiles' worth may be drawn.
    pub fn range(&self, tiles: f64) -> f64 {
        let k = self.tile.curvature;
        if k == Curvature::Positive { self.horizon } else { self.horizon.min(k.arc(tiles * self.tile.area / PI)) }
    }

    /// The view-from-world maps of the copies of the tile within `distance` of the middle. With the tile alone,
    /// those within `margin` of the tile.
    pub fn tiles(&self, distance: f64, margin: f64) -> Vec<Isometry> {
        let tiles = match self.copies {
            true => self.tile.tiles_near(self.world_from_view.origin(), distance + margin),
            false => self.tile.tiles_near(ORIGIN, self.tile.circumradius + margin),
        };
        tiles.into_iter().map(|copy| self.view_from_world * copy).collect()
    }

    /// A quick test of whether a ball of this radius, about a view point, can show in the picture.
    pub fn sight(&self, radius: f64, range: f64) -> impl Fn(Point) -> bool + use<> {
        let (camera, k) = (*self, self.tile.curvature);
        let limit = crate::space::Reach::new(k, range + radius).chord2;
        let margin = crate::space::Reach::new(k, radius).sin;
        move |p| {
            let near_tile =
                || camera.tile.edges.iter().all(|edge| edge.normal.dot(camera.world_from_view * p) <= margin);
            k.chord2_to(p) <= limit && (camera.copies || near_tile())
        }
    }

    /// Moves the surface so that the point under `from` comes to lie under `to`.
    pub fn drag(&self, look: &mut Look, from: DVec2, to: DVec2) {
        let (from, to) = (self.chart_from_screen(from), self.chart_from_screen(to));
        // At the rim a pixel is a long way, so there the middle follows the pointer instead.
        let half_step = ((to - from) / 2.0).clamp_length_max(0.5);
        let grip = self.grip(from).zip(self.grip(to)).or_else(|| self.grip(-half_step).zip(self.grip(half_step)));
        if let Some((from, to)) = grip {
            self.carry(look, from, to);
        }
    }

    /// Zooms by a factor, keeping the point under `pointer` where it is.
    pub fn zoom(&self, look: &mut Look, pointer: DVec2, factor: f64) {
        let before = look.zoom;
        look.zoom = (before * factor).clamp(Look::MIN_ZOOM, Look::MAX_ZOOM);
        let chart = self.chart_from_screen(pointer);
        if let Some((from, to)) = self.grip(chart).zip(self.grip(chart * before / look.zoom)) {
            self.carry(look, from, to);
        }
    }

    fn grip(&self, chart: DVec2) -> Option<Point> {
        let k = self.tile.curvature;
        self.projection
            .unproject(k, chart)
            .filter(|_| self.projection.rim(k).is_none_or(|rim| chart.length() < 0.97 * rim))
    }

    fn carry(&self, look: &mut Look, from: Point, to: Point) {
        let k = self.tile.curvature;
        let mut frame = self.world_from_view * Isometry::between(k, to, from);
        let leash = self.tile.circumradius + if self.copies { 1.0 } else { 0.0 };
        let distance = k.distance(ORIGIN, k.settle(frame.origin()));
        if k != Curvature::Positive && distance > leash {
            // Every copy looks the same, so the view can step back unseen. A lone tile just cannot be left behind.
            let nearest = k.polar(leash, frame.origin().truncate().to_angle());
            frame = if self.copies {
                self.tile.fold_with(frame.origin()).1
            } else {
                Isometry::between(k, k.settle(frame.origin()), nearest)
            } * frame;
        }
        if frame.matrix.is_finite() {
            look.place(frame);
        }
    }

    /// The look that frames a ball, reached without turning the picture.
    pub fn framing(&self, space: Space, look: &Look, ball: Ball) -> Look {
        let k = self.tile.curvature;
        let mut framed = look.clone();
        framed.place(
            Isometry::between(k, self.world_from_view.origin(), self.tile.fold(ball.centre)) * self.world_from_view,
        );
        let radius = self.projection.radius(k, ball.radius.min(0.9 * self.projection.horizon(k)).min(8.0));
        framed.zoom = (fit_radius(space, look) / (1.7 * radius)).clamp(1.0, Look::MAX_ZOOM);
        framed
    }
}

/// The chart radius that fills the picture at zoom 1.
fn fit_radius(space: Space, look: &Look) -> f64 {
    let (tile, projection) = (space.tile(), look.projection);
    let (k, copies) = (tile.curvature, look.shows(Layer::Copies));
    let corners = tile.vertices.iter().map(|&v| projection.project(v).abs().max_element()).reduce(f64::max);
    match (projection.rim(k), corners) {
        (Some(rim), _) if copies || space == Space::SPHERE => 1.04 * rim,
        (_, Some(corner)) => {
            corner
                * if copies && k == Curvature::Flat {
                    1.45
                } else if copies {
                    1.2
                } else {
                    1.16
                }
        }
        _ if space == Space::SPHERE || projection == Projection::Gnomonic => 3.0,
        _ => projection.radius(k, tile.inradius) * if copies { 1.3 } else { 1.05 },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn camera(space: Space, look: &Look) -> Camera {
        Camera::new(space, look, DVec2::ZERO, DVec2::new(800.0, 600.0))
    }

    #[test]
    fn the_point_under_the_pointer_stays_there_down_to_the_deepest_zoom() {
        let pointer = DVec2::new(470.0, 250.0);
        for (space, projection) in Space::NAMED.into_iter().flat_map(|space| Projection::ALL.map(|p| (space, p))) {
            let mut look = Look { projection, ..Look::default() };
            let point = camera(space, &look).world_from_screen(pointer).unwrap();
            while look.zoom < 1e9 {
                camera(space, &look).zoom(&mut look, pointer, 1.5);
            }
            camera(space, &look).drag(&mut look, pointer, pointer + 40.0);
            let found = camera(space, &look).screen_from_world(point).unwrap();
            assert!(found.distance(pointer + 40.0) < 0.05, "{space} {projection}: {found}");
        }
    }

    #[test]
    fn a_long_glide_stays_near_the_tile_and_retraces() {
        let (a, b) = (DVec2::new(300.0, 310.0), DVec2::new(420.0, 290.0));
        let mut look = Look::default();
        for _ in 0..10_000 {
            camera(Space::OCTAGON, &look).drag(&mut look, a, b);
            assert!(look.centre[2] < 20.0);
        }
        let start = Space::OCTAGON.tile().fold(Point::from_array(look.centre));
        for (from, to) in [(a, b); 8].into_iter().chain([(b, a); 8]) {
            camera(Space::OCTAGON, &look).drag(&mut look, from, to);
        }
        assert!(Space::OCTAGON.tile().fold(Point::from_array(look.centre)).abs_diff_eq(start, 1e-6));
    }
}
