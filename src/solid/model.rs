//! The sphere and the hyperboloid over their maps, to show how a projection works.
//!
//! Each rests on the tile's centre, with the map under it. Positions are given with z up, and turned for the viewer.

use std::{
    f64::consts::{FRAC_PI_2, PI, TAU},
    sync::Arc,
};

use glam::{DQuat, DVec3};

use super::{Mesh, Part, Placed, Solid};
use crate::geometry::{Curvature, ORIGIN, Point, Projection};

const RINGS: u32 = 40;
const SPOKES: u32 = 96;
/// How far from the centre the hyperboloid is shown, and the sphere's endless stereographic map.
const BOWL_REACH: f64 = 1.75;
const SPHERE_MAP_REACH: f64 = 1.95;
/// The Poincaré disc is shown until its discs are too small to see.
const POINCARE_REACH: f64 = 5.0;
/// The gap under the surface, where an orthogonal map may be anywhere.
const ORTHOGONAL_GAP: f64 = 1.3;
/// The viewer looks down on the map at this angle, in degrees.
const ELEVATION: f64 = 18.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Model {
    k: Curvature,
    pub projection: Projection,
}

impl Model {
    /// The plane is its own model, so it has none. Other projections than the orthogonal are shown as stereographic.
    pub fn new(k: Curvature, projection: Projection) -> Option<Self> {
        let projection = if projection == Projection::Orthogonal { projection } else { Projection::Stereographic };
        (k != Curvature::Flat).then_some(Self { k, projection })
    }

    /// How far from the centre the surface is shown, and the map.
    fn reaches(self) -> [f64; 2] {
        match (self.k, self.projection) {
            (Curvature::Positive, Projection::Orthogonal) => [PI, FRAC_PI_2],
            (Curvature::Positive, _) => [PI, SPHERE_MAP_REACH],
            (_, Projection::Orthogonal) => [BOWL_REACH; 2],
            _ => [BOWL_REACH, POINCARE_REACH],
        }
    }

    /// Its first part is the surface, and its second the map.
    pub fn solid(self) -> Solid {
        let [surface_reach, map_reach] = self.reaches();
        let part = |reach, place: fn(Self, Point) -> Placed| {
            let mesh = polar_mesh(self.k, reach);
            let places = mesh.points.iter().map(|&p| place(self, p).turned(pose())).collect();
            Part { mesh: Arc::new(mesh), places }
        };
        Solid::fitted(vec![part(surface_reach, Self::on_surface), part(map_reach, Self::on_map)], self.pole())
    }

    fn on_surface(self, p: Point) -> Placed {
        let normal = p.truncate().extend(-p.z).normalize();
        Placed { position: p.with_z((p.z - 1.0).abs()), normal }
    }

    fn on_map(self, p: Point) -> Placed {
        let gap = if self.projection == Projection::Orthogonal { ORTHOGONAL_GAP } else { 0.0 };
        Placed { position: self.projection.project(p).extend(-gap), normal: DVec3::Z }
    }

    /// Where the stereographic rays start: the top of the sphere, or the tip of the hyperboloid's other sheet.
    pub fn pole(self) -> Option<DVec3> {
        (self.projection == Projection::Stereographic).then(|| pose() * DVec3::Z * 2.0 * self.k.k())
    }

    /// A point on the surface and on the map, which the ray that projects it joins.
    pub fn ray(self, p: Point) -> [DVec3; 2] {
        [self.on_surface(p), self.on_map(p)].map(|place| pose() * place.position)
    }
}

fn pose() -> DQuat {
    DQuat::from_rotation_x((ELEVATION - 90.0).to_radians())
}

/// Rings and spokes, out to a distance from the centre.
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
            // At a pole, a ring is one point.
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
