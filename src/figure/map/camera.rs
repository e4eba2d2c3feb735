//! Between the surface and the pixels of one picture.
//!
//! *World* points are those of the parking. *View* points are moved so that the middle of the picture is the origin;
//! that is done in f64, so deep zooms keep their digits. The *chart* is their projection, and the *screen* has y down.

use std::sync::Arc;

use glam::{DVec2, Vec2Swizzles};

use crate::{
    Space,
    figure::{Layer, Look, drawing::Polyline},
    geometry::{Curvature, Isometry, ORIGIN, Point, Projection},
    space::Tile,
};

/// At least this many copies are drawn: a rectangle and the eight that touch it.
const NEIGHBOURHOOD: usize = 9;
/// A tile is fitted into a space this many times its size. It gets more room among its copies, so that some of them
/// show.
const ROOM_WITH_COPIES: f64 = 1.45;
const ROOM_ALONE: f64 = 1.16;

#[derive(Clone, Debug)]
pub(crate) struct Camera {
    pub tile: Arc<Tile>,
    pub projection: Projection,
    pub world_from_view: Isometry,
    pub view_from_world: Isometry,
    /// The middle and the size of the picture on the screen.
    pub middle: DVec2,
    pub size: DVec2,
    /// The number of pixels in a unit of the chart.
    pub scale: f64,
    /// Nothing beyond the chart radius `rim` is in the picture. `horizon` is the distance on the surface that this
    /// radius stands for.
    pub rim: f64,
    pub horizon: f64,
    pub(crate) copies: bool,
}

impl Camera {
    pub fn new(space: Space, look: &Look, corner: DVec2, size: DVec2) -> Self {
        let (tile, projection) = (space.tile(), look.projection);
        let (k, size) = (tile.curvature, size.max(DVec2::ONE));
        let scale = look.zoom * size.min_element() / 2.0 / fit_radius(space, look, size);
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

    /// Whether so little is in sight that f32 positions in the tile would start to show.
    #[cfg(feature = "gui")]
    pub fn is_close_up(&self) -> bool {
        self.horizon <= 0.05 * self.tile.elongation()
    }

    pub fn screen_from_chart(&self, chart: DVec2) -> DVec2 {
        self.middle + DVec2::new(chart.x, -chart.y) * self.scale
    }

    #[cfg(any(feature = "gui", test))]
    pub(super) fn chart_from_screen(&self, screen: DVec2) -> DVec2 {
        (screen - self.middle) * DVec2::new(1.0, -1.0) / self.scale
    }

    /// Returns the world point at a pixel, if one is shown there and it is not so far out that it has lost its digits.
    #[cfg(any(feature = "gui", test))]
    pub fn world_from_screen(&self, screen: DVec2) -> Option<Point> {
        let p = self.projection.unproject(self.tile.curvature, self.chart_from_screen(screen)).filter(|p| p.z < 1e4)?;
        Some(self.tile.curvature.settle(self.world_from_view * p)).filter(|&p| self.copies || self.tile.contains(p))
    }

    /// Returns the distance from the middle out to which copies are drawn, if about `tiles` of them may be.
    pub fn range(&self, tiles: f64) -> f64 {
        self.tile.radius_of_copies(tiles).map_or(self.horizon, |radius| radius.min(self.horizon))
    }

    /// Returns the view-from-world maps of the copies of the tile within `distance` plus `margin` of the middle. If the
    /// tile is shown alone, returns those within `margin` of the tile.
    pub fn tiles(&self, distance: f64, margin: f64) -> Vec<Isometry> {
        let tiles = match self.copies {
            true => self.tile.tiles_near(self.world_from_view.origin(), distance + margin),
            false => self.tile.tiles_around(margin),
        };
        tiles.into_iter().map(|copy| self.view_from_world * copy).collect()
    }

    /// Limits the copies to the `most` that are nearest the middle, where [`Self::range`] cannot limit them by distance.
    /// Returns whether any were dropped.
    pub fn keep_nearest(&self, tiles: &mut Vec<Isometry>, most: f64) -> bool {
        let most = (most as usize).max(NEIGHBOURHOOD);
        if !self.copies || tiles.len() <= most || self.tile.radius_of_copies(most as f64).is_some() {
            return false;
        }
        let tiles_away =
            |tile: &Isometry| (tile.inverse().origin().truncate() / self.tile.extent()).abs().max_element();
        tiles.sort_by_cached_key(|tile| tiles_away(tile).to_bits());
        tiles.truncate(most);
        true
    }

    /// Returns, for each wall, its outward direction in the chart and how many pixels it is that way from the middle. A
    /// wall that is far out of sight is brought nearer, though still out of sight. Each is first set back by `margin`.
    pub fn walls(&self, margin: f64) -> impl Iterator<Item = (DVec2, f64)> {
        let far = 2.0 * self.rim * self.scale;
        self.tile.walls().map(move |(_, wall)| {
            let normal = self.world_from_view.matrix.transpose() * wall.normal;
            (normal.truncate(), (-(normal.z + margin) * self.scale).clamp(-far, far))
        })
    }

    /// Returns the outlines that fill all that is beyond the walls, or within `margin` of them.
    pub fn beyond_walls(&self, margin: f64) -> Vec<Polyline> {
        let far = 3.0 * self.rim;
        let outline = |(out, pixels): (DVec2, f64)| {
            let near = pixels / self.scale;
            let corners = [[near, -far], [far, -far], [far, far], [near, far]];
            corners.map(|corner| self.screen_from_chart(out.rotate(corner.into()))).to_vec()
        };
        self.walls(margin).map(outline).collect()
    }

    /// A quick test of whether a ball of this radius, about a view point, can show in the picture.
    pub fn sight(&self, radius: f64, range: f64) -> impl Fn(Point) -> bool + use<> {
        let (camera, k) = (self.clone(), self.tile.curvature);
        let limit = crate::space::Reach::new(k, range + radius).chord2;
        let margin = crate::space::Reach::new(k, radius).sin;
        move |p| {
            let near_tile =
                || camera.tile.edges.iter().all(|edge| edge.normal.dot(camera.world_from_view * p) <= margin);
            k.chord2_to(p) <= limit && (camera.copies || near_tile())
        }
    }
}

/// The chart radius that fills the shorter side of a picture of this size, at zoom 1.
pub(crate) fn fit_radius(space: Space, look: &Look, size: DVec2) -> f64 {
    let (tile, projection) = (space.tile(), look.projection);
    let (k, copies) = (tile.curvature, look.shows(Layer::Copies));
    let room = match k {
        _ if !copies || !tile.has_seams() => ROOM_ALONE,
        Curvature::Flat => ROOM_WITH_COPIES,
        _ => 1.2,
    };
    // A rectangle may lie on its side. A regular tile keeps one scale however it is turned, which saved zooms rely on.
    if space.rectangle().is_some() {
        let turn = DVec2::from_angle(look.heading).abs();
        let extent = DVec2::new(tile.extent().dot(turn), tile.extent().yx().dot(turn));
        return room * (extent / size).max_element() * size.min_element();
    }
    match (projection.rim(k), tile.corner_extent(projection)) {
        (Some(rim), _) if copies || !tile.has_edges() => 1.04 * rim,
        (_, Some(corner)) => room * corner,
        _ if !tile.has_edges() || projection == Projection::Gnomonic => 3.0,
        _ => projection.radius(k, tile.inradius) * if copies { 1.3 } else { 1.05 },
    }
}
