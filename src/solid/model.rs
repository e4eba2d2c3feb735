//! The sphere and the hyperboloid over their maps, to show how a projection works.
//!
//! Each rests on the tile's centre, with the map under it. Positions are given with z up, and turned for the viewer.

use std::{
    f64::consts::{FRAC_PI_2, PI, TAU},
    sync::Arc,
};

use glam::{DQuat, DVec3};

use super::{Mesh, Part, Solid, SolidPoint};
use crate::geometry::{Curvature, ORIGIN, Point, Projection};

const RINGS: u32 = 40;
const SPOKES: u32 = 96;
/// The hyperboloid is shown out to the distance `BOWL_REACH` from the centre. The sphere's stereographic map is
/// endless, and is cut off at `SPHERE_MAP_REACH`.
const BOWL_REACH: f64 = 1.75;
const SPHERE_MAP_REACH: f64 = 1.95;
/// The Poincaré disc is shown until its discs are too small to see.
const POINCARE_REACH: f64 = 5.0;
/// An orthogonal map could lie at any height, so it is put this far under the surface, clear of it.
const ORTHOGONAL_GAP: f64 = 1.3;
/// The viewer looks down on the map at this angle, in degrees.
const ELEVATION: f64 = 18.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Model {
    k: Curvature,
    pub projection: Projection,
}

impl Model {
    /// Returns the model of a curvature, or `None` for the plane, which is its own map. Every projection but the
    /// orthogonal is shown as stereographic.
    pub fn new(k: Curvature, projection: Projection) -> Option<Self> {
        let projection = if projection == Projection::Orthogonal { projection } else { Projection::Stereographic };
        (k != Curvature::Flat).then_some(Self { k, projection })
    }

    /// Returns the distances from the centre out to which the surface and the map are shown.
    fn reaches(self) -> [f64; 2] {
        match (self.k, self.projection) {
            (Curvature::Positive, Projection::Orthogonal) => [PI, FRAC_PI_2],
            (Curvature::Positive, _) => [PI, SPHERE_MAP_REACH],
            (_, Projection::Orthogonal) => [BOWL_REACH; 2],
            _ => [BOWL_REACH, POINCARE_REACH],
        }
    }

    /// Builds the model as a solid whose first part is the surface and whose second is the map.
    pub fn solid(self) -> Solid {
        let [surface_reach, map_reach] = self.reaches();
        let part = |reach, place: fn(Self, Point) -> SolidPoint| {
            let mesh = polar_mesh(self.k, reach);
            let places = mesh.points.iter().map(|&p| place(self, p).turned(pose())).collect();
            Part { mesh: Arc::new(mesh), places }
        };
        Solid::fitted(vec![part(surface_reach, Self::on_surface), part(map_reach, Self::on_map)], self.pole())
    }

    fn on_surface(self, p: Point) -> SolidPoint {
        let normal = p.truncate().extend(-p.z).normalize();
        SolidPoint { position: p.with_z((p.z - 1.0).abs()), normal }
    }

    fn on_map(self, p: Point) -> SolidPoint {
        let gap = if self.projection == Projection::Orthogonal { ORTHOGONAL_GAP } else { 0.0 };
        SolidPoint { position: self.projection.project(p).extend(-gap), normal: DVec3::Z }
    }

    /// Where the stereographic rays start: the top of the sphere, or the tip of the hyperboloid's other sheet.
    pub fn pole(self) -> Option<DVec3> {
        (self.projection == Projection::Stereographic).then(|| pose() * DVec3::Z * 2.0 * self.k.k())
    }

    /// Returns the positions of `p` on the surface and on the map. The ray that projects `p` joins the two.
    pub fn ray(self, p: Point) -> [DVec3; 2] {
        [self.on_surface(p), self.on_map(p)].map(|place| pose() * place.position)
    }
}

fn pose() -> DQuat {
    DQuat::from_rotation_x((ELEVATION - 90.0).to_radians())
}

/// Builds a mesh of rings and spokes, out to the distance `reach` from the centre.
fn polar_mesh(k: Curvature, reach: f64) -> Mesh {
    let vertex = |ring: u32, spoke: u32| if ring == 0 { 0 } else { 1 + (ring - 1) * SPOKES + spoke % SPOKES };
    let mut points = vec![ORIGIN];
    let mut triangles = Vec::new();
    for ring in 1..=RINGS {
        for spoke in 0..SPOKES {
            points
                .push(k.polar(reach * f64::from(ring) / f64::from(RINGS), TAU * f64::from(spoke) / f64::from(SPOKES)));
            let [inner, inner_next] = [spoke, spoke + 1].map(|spoke| vertex(ring - 1, spoke));
            let [outer, outer_next] = [spoke, spoke + 1].map(|spoke| vertex(ring, spoke));
            // At a pole a whole ring is one point, so the triangles that would have no area are left out.
            if ring < RINGS || reach < k.diameter() {
                triangles.push([inner, outer, outer_next]);
            }
            if ring > 1 {
                triangles.push([inner, outer_next, inner_next]);
            }
        }
    }
    Mesh::new(points, triangles)
}
