//! Looks that bring something into the middle of the picture.

use glam::{DQuat, DVec2, DVec3};

use crate::{
    Region, Space,
    figure::{Look, Panes, map::camera::fit_radius},
    geometry::{Ball, Curvature, Isometry, Point},
    regions::{Circuit, Homecoming},
    solid::{Solid, SolidPoint},
};

/// A framed region is given this many times its own radius, and a framed path `ROOM_FOR_PATH` times.
const ROOM_FOR_REGION: f64 = 1.7;
const ROOM_FOR_PATH: f64 = 1.35;
/// On a sphere, a path that is wider than this shows best in the view as it is.
const WIDE_PATH: f64 = 1.0;
/// What is framed for this shape of picture fits any narrower one too.
const WIDEST_PICTURE: DVec2 = DVec2::new(3.0, 2.0);

impl Look {
    /// Frames a region on the map, without turning the picture.
    pub fn frame_region(&mut self, space: Space, region: &Region) {
        let ball = Ball { centre: space.tile().fold(region.bounds.centre), ..region.bounds };
        self.frame(space, ball, ROOM_FOR_REGION, 1.0);
    }

    /// Turns a solid so that a point of its tile faces the viewer.
    pub fn face(&mut self, solid: &Solid, p: Point) {
        // A paper shape is best seen as it stands.
        let place = solid.place(p).filter(|_| self.panes != Panes::Region);
        let Some(SolidPoint { position, normal }) = place else { return };
        // A surface with no inside is seen from the side that is away from its middle.
        let outward = if solid.has_inside || normal.dot(position) >= 0.0 { normal } else { -normal };
        let turn = self.solid.turn.normalize();
        self.solid.turn = DQuat::from_rotation_arc(turn * outward, DVec3::Z) * turn;
        self.solid.zoom = 1.0;
        self.solid.shift = DVec2::ZERO;
    }

    /// Frames a closed path on the map, from its start to where it ends.
    pub fn frame_circuit(&mut self, space: Space, circuit: &Circuit) {
        let (k, corners) = (space.curvature(), circuit.corners());
        let middle = match circuit.homecoming() {
            Homecoming::Home => corners.iter().sum::<Point>(),
            _ => corners[0] + corners[corners.len() - 1],
        };
        // On the sphere, a mirrored path ends opposite its start.
        let has_middle = k != Curvature::Positive || circuit.homecoming() != Homecoming::Mirrored;
        let Some(centre) = k.normalise(middle).filter(|_| has_middle) else { return };
        let radius = corners.iter().map(|&corner| k.distance(centre, corner)).fold(0.0, f64::max);
        if k != Curvature::Positive || radius < WIDE_PATH {
            self.frame(
                space,
                Ball { centre, radius },
                ROOM_FOR_PATH,
                if k == Curvature::Flat { Self::MIN_ZOOM } else { 1.0 },
            );
        }
    }

    fn frame(&mut self, space: Space, ball: Ball, room: f64, least_zoom: f64) {
        let k = space.curvature();
        let from = self.world_from_view(k);
        self.place(Isometry::between(k, from.origin(), ball.centre) * from);
        let radius = self.projection.radius(k, ball.radius.min(0.9 * self.projection.horizon(k)).min(8.0));
        self.zoom = (fit_radius(space, self, WIDEST_PICTURE) / (room * radius)).clamp(least_zoom, Self::MAX_ZOOM);
    }
}
