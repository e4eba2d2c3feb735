//! Marks on the solid: each point is found on the mesh, and is in sight unless more of the solid is in front of it.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{
    SolidView, Tints,
    view::{Hit, Vertex},
};
use crate::{
    figure::{Lens, Mark, drawing::Polyline, marks::lens::Trace},
    geometry::{Isometry, ORIGIN, Point},
    space::Tile,
};

/// A triangle that is less than this many pixels in front of a point counts as the point's own, and does not hide it.
const OWN_DEPTH: f64 = 0.5;
/// Curves are followed in pieces of at most this many pixels, so as not to miss where they pass behind something.
const LONGEST_PIECE: f64 = 12.0;
/// Among small balls the pieces are no longer than a ball's radius, but are allowed this many pixels.
const LEAST_PIECE: f64 = 2.0;
/// A shape is filled only if it is within this share of the solid's radius, since a larger one may wrap round it.
const FILLABLE: f64 = 0.45;
/// The opacity of marks on the far side.
const BEHIND: f64 = 0.3;
/// Copies of the tile are marked on a model out to this distance.
const MODEL_RANGE: f64 = 2.2;

pub(crate) struct SolidLens<'a> {
    view: &'a SolidView,
    tints: &'a Tints,
    part: usize,
    /// Whether the lens shows what is hidden, rather than what is in sight.
    behind: bool,
}

impl SolidView {
    /// Makes a lens for each part of the solid that shows free space.
    pub fn lenses<'a>(&'a self, tints: &'a Tints) -> impl Iterator<Item = SolidLens<'a>> {
        (0..self.shown_parts()).map(move |part| SolidLens { view: self, tints, part, behind: false })
    }

    /// Draws marks through the lens of each part, and keeps what is in sight.
    pub fn marks(&self, tints: &Tints, draw: impl Fn(&dyn Lens) -> Vec<Mark>) -> Vec<Mark> {
        self.lenses(tints).flat_map(|lens| draw(&lens)).collect()
    }

    /// Draws marks as [`Self::marks`] does, over a faint trace of their hidden parts. This is for what the user must
    /// not lose sight of.
    pub fn marks_all_round(&self, tints: &Tints, draw: impl Fn(&dyn Lens) -> Vec<Mark>) -> Vec<Mark> {
        let hidden = self.lenses(tints).flat_map(|lens| draw(&SolidLens { behind: true, ..lens }));
        hidden.map(|mark| mark.faded(BEHIND)).chain(self.marks(tints, &draw)).collect()
    }

    /// Whether a hit hides what is behind it. While a region is lifted out, only that region hides anything.
    fn hides(&self, hit: Hit, tints: &Tints) -> bool {
        !self.lifted || tints.is_lifted_at(self.tile.fold(self.point(hit)))
    }

    /// Says whether a ball of a cluster hides its core at a place on the screen.
    fn is_under_ball(&self, at: DVec2) -> bool {
        self.balls.as_ref().is_some_and(|balls| balls.hide_core(at))
    }

    /// The point that is seen at a place on the screen. For a ball, it is a point of the ball's disc.
    #[cfg(any(feature = "gui", test))]
    pub fn pick(&self, at: DVec2, tints: &Tints) -> Option<Point> {
        let front = self.hits(at).map(|hit| (self.hides(hit, tints), hit));
        let front = front.max_by(|a, b| a.0.cmp(&b.0).then(a.1.depth.total_cmp(&b.1.depth)));
        let on_mesh = front.filter(|_| !self.is_under_ball(at)).map(|(_, hit)| self.point(hit));
        on_mesh.or_else(|| self.balls.as_ref()?.pick(at))
    }
}

impl SolidLens<'_> {
    /// The corners of the triangle that holds a point, and their weights.
    fn locate(&self, p: Point) -> Option<([Vertex; 3], DVec3)> {
        let SolidView { solid, tile, vertices, .. } = self.view;
        let (corners, weights) = solid.parts[self.part].mesh.locate(if solid.is_glued { tile.fold(p) } else { p })?;
        let first = self.view.first_vertex_of(self.part);
        Some((corners.map(|corner| vertices[(first + corner) as usize]), weights))
    }
}

impl Lens for SolidLens<'_> {
    fn tile(&self) -> &Tile {
        &self.view.tile
    }

    fn view_from_world(&self) -> Isometry {
        Isometry::identity(self.view.tile.curvature)
    }

    fn screen_from_view(&self, p: Point) -> (DVec2, bool) {
        let Some(([a, b, c], weights)) = self.locate(p) else { return (self.view.pane.middle(), false) };
        let screen = a.screen * weights.x + b.screen * weights.y + c.screen * weights.z;
        let covers = |hit: Hit| hit.depth > screen.z + OWN_DEPTH && self.view.hides(hit, self.tints);
        let seen = self.view.pane.contains(screen.xy()) && self.view.hits(screen.xy()).any(covers) == self.behind;
        (screen.xy(), seen && !self.view.is_under_ball(screen.xy()))
    }

    fn pixels_at(&self, p: Point) -> f64 {
        let Some(([a, b, c], _)) = self.locate(p) else { return 0.0 };
        let in_space = (b.screen - a.screen).cross(c.screen - a.screen).length();
        (in_space / (b.point - a.point).cross(c.point - a.point).dot(a.point).abs()).sqrt()
    }

    fn scale(&self) -> f64 {
        // A solid has about the area of a square on its diameter, on each of its two sides.
        self.view.mesh_scale() * (8.0 / self.view.tile.area).sqrt()
    }

    fn copies(&self, _tiles: f64, _margin: f64) -> Vec<Isometry> {
        if self.view.solid.is_glued {
            vec![self.view_from_world()]
        } else {
            self.tile().tiles_near(ORIGIN, MODEL_RANGE)
        }
    }

    fn may_show(&self, _radius: f64, _tiles: f64) -> Box<dyn Fn(Point) -> bool> {
        Box::new(|_| true)
    }

    fn longest_pieces(&self) -> [f64; 2] {
        let smallest_ball = self.view.balls.as_ref().map_or(LONGEST_PIECE, |balls| balls.smallest);
        [smallest_ball.clamp(LEAST_PIECE, LONGEST_PIECE); 2]
    }

    fn outlines(&self, boundary: Trace, frame: Isometry, _holds: &dyn Fn(Point) -> bool) -> Vec<Polyline> {
        let (centre, _) = self.screen_from_view(frame.origin());
        let reach = boundary.0.iter().map(|(at, _)| at.distance(centre)).fold(0.0, f64::max);
        let is_fillable = reach < FILLABLE * self.view.mesh_scale()
            && boundary.0.iter().all(|&(_, seen)| seen)
            && !self.view.balls.as_ref().is_some_and(|balls| balls.hide_core_within(reach, centre));
        if is_fillable { boundary.lines() } else { Vec::new() }
    }

    fn ball_over(&self, centre: Point, radius: f64) -> Option<Trace> {
        let rim = self.view.balls.as_ref()?.rim_over(centre, radius)?;
        Some(if self.behind { Trace::default() } else { rim })
    }

    #[cfg(feature = "gui")]
    fn is_behind(&self) -> bool {
        self.behind
    }

    fn is_map(&self) -> bool {
        false
    }
}
