//! The surfaces as shapes in three dimensions.
//!
//! A [`SolidShape`] is a function from the tile into space. A [`Mesh`] cuts the tile into triangles that are small on
//! that shape, and a [`Solid`] is the two together. No shape but the sphere's can keep distances, so discs look
//! stretched.

mod band;
mod beat;
mod bins;
mod bottle;
mod boy;
mod locator;
mod mesh;
mod model;
mod outlook;
mod paper;
mod patch;
mod pretzel;
mod rectangle_mesh;
mod shape;
pub(crate) mod stages;
#[cfg(test)]
mod tests;
mod torus;

use std::sync::{Arc, OnceLock};

pub(crate) use bins::{Bins, TriangleGrid, box_round};
use glam::{DQuat, DVec3};
pub(crate) use mesh::Mesh;
pub(crate) use model::Model;
pub(crate) use paper::{Footing, MAX_PAPER_ARCS, Paper};
use shape::SolidShape;
pub(crate) use shape::globe_pose;
#[cfg(feature = "gui")]
pub(crate) use shape::shape_name;

use crate::{Space, geometry::Point};

/// A point in space, and a unit normal of the surface there. The viewer looks down the z axis, with y up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SolidPoint {
    pub position: DVec3,
    pub normal: DVec3,
}

impl SolidPoint {
    fn turned(self, turn: DQuat) -> Self {
        Self { position: turn * self.position, normal: turn * self.normal }
    }
}

/// A mesh, and where its vertices are in space.
pub(crate) struct Part {
    pub mesh: Arc<Mesh>,
    pub places: Vec<SolidPoint>,
}

/// What is on show in three dimensions, scaled to fit the unit ball.
pub(crate) struct Solid {
    pub parts: Vec<Part>,
    /// Whether the solid encloses an inside that can never be seen. Its triangles then run anticlockwise from outside.
    pub has_inside: bool,
    /// Whether the solid shows each point of the surface once. A model instead shows each copy of a point.
    pub is_glued: bool,
    /// The point from which the rays of a stereographic model start.
    pub pole: Option<DVec3>,
    /// A band that has left its surface is on this paper. The solid's second part then shows no free space.
    pub paper: Option<Arc<Paper>>,
    /// The picture keeps room for these positions, although nothing is drawn there.
    pub room: Vec<DVec3>,
    /// Positions were fitted to the unit ball by subtracting `centre` and then multiplying by `scale`.
    centre: DVec3,
    scale: f64,
}

impl Solid {
    /// Returns the solid of a space whose tile is glued up by `share`, from 0 for flat to 1 for closed.
    pub fn glued(space: Space, share: f64) -> Self {
        let (shape, mesh) = &*prepared(space);
        let places = shape.place_all(&mesh.points, share);
        let tile = space.tile();
        let has_inside = tile.is_orientable() && !tile.has_walls() && (share >= 1.0 || !tile.has_edges());
        Self { has_inside, is_glued: true, ..Self::fitted(vec![Part { mesh: Arc::clone(mesh), places }], None) }
    }

    fn fitted(mut parts: Vec<Part>, pole: Option<DVec3>) -> Self {
        let positions = parts.iter().flat_map(|part| &part.places).map(|place| place.position);
        let (centre, radius) = bounding_ball(positions.chain(pole));
        for place in parts.iter_mut().flat_map(|part| &mut part.places) {
            place.position = (place.position - centre) / radius;
        }
        Self {
            parts,
            has_inside: false,
            is_glued: false,
            pole: pole.map(|pole| (pole - centre) / radius),
            paper: None,
            room: Vec::new(),
            centre,
            scale: radius.recip(),
        }
    }

    /// Moves and scales a position of the shape or the model as the solid's own vertices were.
    pub fn fit(&self, position: DVec3) -> DVec3 {
        (position - self.centre) * self.scale
    }

    /// Returns where a point of the tile lies on the solid's first part.
    pub fn place(&self, p: Point) -> Option<SolidPoint> {
        let part = self.parts.first()?;
        Some(blend(&part.places, part.mesh.locate(p)?))
    }

    /// Works out a space's shape and mesh, which for a pretzel takes a noticeable moment.
    #[cfg(feature = "gui")]
    pub fn prepare(space: Space) {
        prepared(space);
    }
}

type Prepared = Arc<(SolidShape, Arc<Mesh>)>;

/// Returns a space's shape and mesh. Those of the regular tilings are cached, and a rectangle's are quick to make
/// again.
fn prepared(space: Space) -> Prepared {
    static KEPT: [OnceLock<Prepared>; Space::TILINGS] = [const { OnceLock::new() }; Space::TILINGS];
    let prepare = || {
        let shape = SolidShape::of(space.tile());
        let mesh = shape.mesh();
        Arc::new((shape, Arc::new(mesh)))
    };
    space.tiling().map_or_else(prepare, |row| Arc::clone(KEPT[row].get_or_init(prepare)))
}

/// The place at a weighted mean of three vertices.
fn blend(places: &[SolidPoint], (vertices, weights): ([u32; 3], DVec3)) -> SolidPoint {
    let [a, b, c] = vertices.map(|vertex| places[vertex as usize]);
    let normal = a.normal * weights.x + b.normal * weights.y + c.normal * weights.z;
    SolidPoint {
        position: a.position * weights.x + b.position * weights.y + c.position * weights.z,
        normal: normal.normalize_or(DVec3::Z),
    }
}

/// The middle of the box round some positions, and the distance from it to the farthest.
fn bounding_ball(positions: impl Iterator<Item = DVec3> + Clone) -> (DVec3, f64) {
    let low = positions.clone().fold(DVec3::INFINITY, DVec3::min);
    let high = positions.clone().fold(DVec3::NEG_INFINITY, DVec3::max);
    let centre = low.midpoint(high);
    (centre, positions.map(|position| position.distance(centre)).fold(0.0, f64::max))
}
