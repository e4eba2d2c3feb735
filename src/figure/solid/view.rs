//! A solid projected on the screen, and what lies behind each place of that.

use std::sync::Arc;

use glam::{DQuat, DVec2, DVec3, Vec3Swizzles};

use super::{
    balls::{Balls, Core, FLIP, Falling},
    cluster::Cluster,
};
use crate::{
    figure::{Pane, Subject},
    geometry::Point,
    solid::{Solid, TriangleGrid, box_round, globe_pose},
    space::Tile,
};

/// The viewer's distance, in radii of the solid.
const DISTANCE: f64 = 6.0;
/// The solid fills the share `FILL` of its pane. Since it may be turned, it gets room for at least `LEAST_EXTENT` of
/// its radius along each axis.
const FILL: f64 = 0.84;
const LEAST_EXTENT: f64 = 0.6;
/// The room for a cluster fills this larger share, since few balls reach its edge.
const CLUSTER_FILL: f64 = 0.94;
/// The side of a cell of the screen is a multiple of `BLOCK` pixels, and a pane has at most `MAX_CELLS` along each
/// side.
const BLOCK: f64 = 4.0;
const MAX_CELLS: f64 = 256.0;
/// Triangles are sorted by depth to this fraction of a pixel.
const DEPTH_STEPS: f64 = 1024.0;
/// A triangle is listed this many pixels beyond its sides, for the samples off the middle of a pixel.
const SAMPLE_MARGIN: f64 = 0.5;
/// A triangle hides a position only if it is in front by this share of the solid's radius.
const OWN_SHEET: f64 = 0.12;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    /// The vertex's place on the screen, and how far it is towards the viewer, all in pixels.
    pub screen: DVec3,
    pub point: Point,
    /// The normal of the surface, turned into the viewer's frame.
    pub normal: DVec3,
}

/// Where the line of sight through a place on the screen meets a triangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub face: u32,
    pub depth: f64,
    /// The weights of the triangle's corners that give the point that is hit.
    pub weights: DVec3,
}

pub(crate) struct SolidView {
    pub tile: Arc<Tile>,
    pub solid: Arc<Solid>,
    pub pane: Pane,
    /// The number of pixels in a radius of the solid.
    pub scale: f64,
    /// In a cluster, the mesh is the core, and has this share of the solid's radius.
    core_share: Option<f64>,
    pub balls: Option<Balls>,
    turn: DQuat,
    shift: DVec2,
    /// The vertices of each part of the solid in turn.
    pub vertices: Vec<Vertex>,
    /// The triangles that may be seen, nearest first, and each with its nearest corner first.
    pub faces: Vec<[u32; 3]>,
    pub grid: TriangleGrid,
    /// Whether the mesh is see-through. A core never is, so that its free space is plain to see through the balls.
    pub see_through: bool,
    pub lifted: bool,
}

impl SolidView {
    pub fn new(subject: &Subject, solid: Arc<Solid>, pane: Pane) -> Self {
        Self::while_falling(subject, solid, pane, &[])
    }

    /// Makes the view while some balls of a cluster are still on their way to the core.
    pub fn while_falling(subject: &Subject, solid: Arc<Solid>, pane: Pane, falling: &[Falling]) -> Self {
        let look = subject.look.solid;
        let core_share = Cluster::shown(subject.look, subject.parking).map(Cluster::core_share);
        let places = || solid.parts.iter().flat_map(|part| part.mesh.points.iter().zip(&part.places));
        let positions = places().map(|(_, place)| place.position).chain(solid.pole).chain(solid.room.iter().copied());
        let extent = positions.map(|position| perspective(position).abs()).fold(DVec2::ZERO, DVec2::max);
        let (fill, extent) = if core_share.is_some() { (CLUSTER_FILL, DVec2::ONE) } else { (FILL, extent) };
        let scale = look.zoom * fill * (pane.size / 2.0 / extent.max(DVec2::splat(LEAST_EXTENT))).min_element();
        let mut view = Self {
            tile: Arc::clone(subject.parking.tile()),
            solid: Arc::clone(&solid),
            pane,
            scale,
            core_share,
            balls: None,
            turn: look.turn.normalize(),
            shift: look.shift,
            vertices: Vec::new(),
            faces: Vec::new(),
            grid: TriangleGrid::new(pane.corner, DVec2::ONE, 1.0, std::iter::empty()),
            see_through: look.see_through && core_share.is_none(),
            lifted: subject.is_faded(),
        };
        view.vertices = places()
            .map(|(&point, place)| Vertex {
                screen: view.project(place.position),
                point,
                normal: view.turn * place.normal,
            })
            .collect();
        view.list_faces();
        if core_share.is_some() {
            let middle = view.project(DVec3::ZERO).xy();
            let core = Core { middle, radius: view.mesh_scale(), turn: view.turn * globe_pose() };
            view.balls = Some(Balls::new(subject, falling, core, pane, &view.grid));
        }
        view
    }

    /// Returns the number of pixels in a radius of the mesh.
    pub(super) fn mesh_scale(&self) -> f64 {
        self.scale * self.core_share.unwrap_or(1.0)
    }

    fn list_faces(&mut self) {
        let hides_inside = self.solid.has_inside && self.is_opaque();
        let mut faces = Vec::new();
        for (part, solid_part) in self.solid.parts.iter().enumerate() {
            let first = self.first_vertex_of(part);
            for face in solid_part.mesh.triangles.iter().map(|corners| corners.map(|vertex| first + vertex)) {
                let [a, b, c] = face.map(|vertex| self.vertices[vertex as usize].screen.xy());
                let [low, high] = box_round([a, b, c]);
                let is_in_pane =
                    high.cmpge(self.pane.corner).all() && low.cmple(self.pane.corner + self.pane.size).all();
                // The screen has y down, so a triangle that faces the viewer is clockwise on it.
                let area = (b - a).perp_dot(c - a);
                if is_in_pane && (area < 0.0 || (area > 0.0 && !hides_inside)) {
                    let depth = |corner: &usize| self.vertices[face[*corner] as usize].screen.z;
                    let nearest = (0..3).max_by(|a, b| depth(a).total_cmp(&depth(b))).unwrap_or(0);
                    faces.push([0, 1, 2].map(|corner| face[(nearest + corner) % 3]));
                }
            }
        }
        let on_screen = |face: &[u32; 3]| face.map(|vertex| self.vertices[vertex as usize].screen);
        // With the nearest first, a search of a cell's list can stop at the first triangle that is wholly behind what
        // it has found.
        faces.sort_by_cached_key(|face| (-on_screen(face)[0].z * DEPTH_STEPS) as i64);
        // A GPU paints pixels in blocks, which go fastest if each is within one cell.
        let side = BLOCK * (self.pane.size.max_element() / MAX_CELLS / BLOCK).ceil().max(1.0);
        let corner = (self.pane.corner / side).floor() * side;
        let triangles = faces.iter().map(|face| (on_screen(face).map(DVec3::truncate), SAMPLE_MARGIN));
        self.grid = TriangleGrid::new(corner, self.pane.corner + self.pane.size - corner, side, triangles);
        self.faces = faces;
    }

    /// The least rectangle that holds all of the solid within one of `count` bands across the pane.
    #[cfg(feature = "gui")]
    pub fn band(&self, band: u32, count: u32) -> Option<Pane> {
        let TriangleGrid { corner, side, cells, .. } = self.grid;
        let rows = band * cells.y / count..(band + 1) * cells.y / count;
        let place = |column: u32, row: u32| corner + DVec2::new(column.into(), row.into()) * side;
        let grids = || self.balls.iter().map(|balls| &balls.grid).chain([&self.grid]);
        let holds_any = |at: DVec2| grids().any(|grid| !grid.near(at).is_empty());
        let is_used = |&column: &u32| rows.clone().any(|row| holds_any(place(column, row) + side / 2.0));
        let (first, last) = (0..cells.x).find(is_used).zip((0..cells.x).rfind(is_used))?;
        let low = place(first, rows.start).max(self.pane.corner);
        let high = place(last + 1, rows.end).min(self.pane.corner + self.pane.size);
        high.cmpgt(low).all().then_some(Pane { corner: low, size: high - low })
    }

    pub fn is_opaque(&self) -> bool {
        !self.see_through && !self.lifted
    }

    pub(super) fn first_vertex_of(&self, part: usize) -> u32 {
        self.solid.parts[..part].iter().map(|part| part.places.len() as u32).sum()
    }

    /// Counts the parts that show free space. Any others come after them.
    pub(super) fn shown_parts(&self) -> usize {
        if self.solid.paper.is_some() { 1 } else { self.solid.parts.len() }
    }

    /// Returns the first vertex of the triangles that show no free space, which is past the last if there are none.
    pub fn first_blank_vertex(&self) -> u32 {
        self.first_vertex_of(self.shown_parts())
    }

    /// Returns where a position is on the screen, and whether it is in sight.
    pub(super) fn see(&self, position: DVec3) -> (DVec2, bool) {
        let screen = self.project(position);
        (screen.xy(), self.hits(screen.xy()).all(|hit| hit.depth < screen.z + OWN_SHEET * self.scale))
    }

    pub fn project(&self, position: DVec3) -> DVec3 {
        let turned = self.turn * position;
        // A cluster has no perspective, so that its balls are circles.
        let seen = self.core_share.map_or_else(|| perspective(turned), |share| turned.xy() * share);
        let offset = (seen + self.shift) * FLIP;
        (self.pane.middle() + offset * self.scale).extend(turned.z * self.mesh_scale())
    }

    /// Returns where a position in the model's own coordinates, before the solid was fitted, is drawn on the screen.
    pub(super) fn screen_from_space(&self, position: DVec3) -> DVec2 {
        self.project(self.solid.fit(position)).xy()
    }

    pub fn corners(&self, face: u32) -> [Vertex; 3] {
        self.faces[face as usize].map(|vertex| self.vertices[vertex as usize])
    }

    /// Returns every triangle that the line of sight through a place meets, in no particular order.
    pub fn hits(&self, at: DVec2) -> impl Iterator<Item = Hit> {
        self.grid.near(at).iter().filter_map(move |&face| {
            let corners = self.faces[face as usize].map(|vertex| self.vertices[vertex as usize].screen);
            let weights = weights_at(corners.map(DVec3::truncate), at);
            let depth = weights.dot(corners.map(|corner| corner.z).into());
            (weights.min_element() >= 0.0).then_some(Hit { face, depth, weights })
        })
    }

    /// The point of the surface at a hit.
    pub fn point(&self, hit: Hit) -> Point {
        let [a, b, c] = self.corners(hit.face).map(|corner| corner.point);
        self.tile.curvature.normalise(a * hit.weights.x + b * hit.weights.y + c * hit.weights.z).unwrap_or(a)
    }
}

fn perspective(position: DVec3) -> DVec2 {
    // The divisor is kept from reaching zero. Only the far end of a model's ray can come that near the viewer.
    position.xy() * DISTANCE / (DISTANCE - position.z).max(1.0)
}

/// The weights of a triangle's corners that give a place. They add up to 1.
pub(super) fn weights_at(corners: [DVec2; 3], at: DVec2) -> DVec3 {
    let [a, b, c] = corners.map(|corner| corner - at);
    let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    areas / areas.element_sum()
}
