//! Where each point of a tile goes in space, at every stage of gluing it up.

use std::{
    f64::consts::FRAC_PI_2,
    sync::{Arc, OnceLock},
};

use glam::{DMat3, DQuat, DVec2, DVec3};

use super::{
    Mesh, SolidPoint, band,
    beat::Beat,
    bottle::Bottle,
    bounding_ball, boy, outlook,
    patch::{FREE_CORNER, Patch},
    pretzel::Pretzel,
    rectangle_mesh,
    stages::{pair_count, stage_of},
    torus::Torus,
};
use crate::{
    geometry::{Isometry, ORIGIN, Point, Projection},
    space::{Gluing, Paving, Tile},
};

/// Normals are found from differences over a step of this length on the surface.
const STEP: f64 = 1e-4;
/// A pose is chosen by about `POINTS_LOOKED_AT` points of the shape, and `SEAM_POINTS` of the seam.
const POINTS_LOOKED_AT: usize = 3000;
const SEAM_POINTS: u32 = 11;
/// A tube closes behind the tile. It is turned about its axis and then sideways by these angles, to show that seam.
const TUBE_TURNS: [f64; 2] = [2.6, 0.45];

enum ShapeKind {
    Globe,
    Boy,
    Flat(FlatShape),
    Pretzel(Box<Pretzel>),
}

/// The shapes of flat tiles. Each has a closed form at every stage of the gluing.
enum FlatShape {
    Torus(Torus),
    Bottle(Bottle),
    Band(Paving),
}

impl FlatShape {
    fn position(&self, p: Point, share: f64) -> DVec3 {
        match self {
            Self::Torus(torus) => torus.position(p, share),
            Self::Bottle(bottle) => bottle.position(p, share),
            Self::Band(paving) => band::position(paving, p, share),
        }
    }

    /// Returns the first pose of a torus or a bottle, and those in which its tube and then its ends close in front.
    fn poses(&self) -> [DQuat; 3] {
        let (around, ends) = match self {
            Self::Torus(torus) => (torus.around, tilt(42.0) * DQuat::from_rotation_arc_2d(torus.around, DVec2::Y)),
            // The bottle's ends meet in its mouth, which is seen from below.
            _ => (DVec2::Y, tilt(62.0) * DQuat::from_rotation_z(-0.35)),
        };
        let [over, sideways] = TUBE_TURNS;
        let about = |axis: DVec2, angle| DQuat::from_axis_angle(axis.extend(0.0), angle);
        [DQuat::IDENTITY, about(around, sideways) * about(around.perp(), over), ends]
    }
}

pub(super) struct SolidShape {
    tile: Arc<Tile>,
    kind: ShapeKind,
    /// The rotation that turns the closed shape to the side from which it is best understood.
    pose: DQuat,
    /// A curved tile's poses on the way there are chosen when they are first needed.
    poses: OnceLock<Vec<DQuat>>,
}

/// Returns the rotation that carries each point of the sphere to its place on the globe.
pub(crate) fn globe_pose() -> DQuat {
    tilt(55.0)
}

/// Returns the rotation that tips the top of a shape away from the viewer.
pub(super) fn tilt(degrees: f64) -> DQuat {
    DQuat::from_rotation_x(-degrees.to_radians())
}

/// Returns how much of a move is done at time `t` from 0 to 1, if the move starts and ends gently.
pub(super) fn eased(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// How far ahead and how far aside a path of this length and curvature leads.
pub(super) fn curl(length: f64, curvature: f64) -> (f64, f64) {
    if curvature < 1e-9 {
        return (length, 0.0);
    }
    let turn = length * curvature;
    (turn.sin() / curvature, 2.0 * (turn / 2.0).sin().powi(2) / curvature)
}

/// What a space's shape is called in running text, with its article.
#[cfg(feature = "gui")]
pub(crate) fn shape_name(space: crate::Space) -> String {
    match (space.rectangle(), space.tile().euler()) {
        (Some(rectangle), _) => format!("a {}", rectangle.gluing.noun()),
        (_, 2) => "a globe".into(),
        (_, 1) => "Boy's surface".into(),
        (_, 0) => "a torus".into(),
        (_, euler) => format!("a pretzel with {} holes", 1 - euler / 2),
    }
}

impl SolidShape {
    pub fn of(tile: Arc<Tile>) -> Self {
        let rectangle = tile.paving().map(|paving| (paving.gluing, *paving));
        let (kind, pose) = match (rectangle, tile.euler()) {
            (Some((Gluing::KleinBottle, paving)), _) => (
                ShapeKind::Flat(FlatShape::Bottle(Bottle::new(paving.half))),
                tilt(24.0) * DQuat::from_rotation_z(-0.5),
            ),
            (Some((Gluing::Box, paving)), _) => (ShapeKind::Flat(FlatShape::Band(paving)), DQuat::IDENTITY),
            (Some((Gluing::Cylinder | Gluing::Moebius, paving)), _) => {
                let degrees = if paving.is_twisted { -50.0 } else { -32.0 };
                (ShapeKind::Flat(FlatShape::Band(paving)), tilt(degrees) * DQuat::from_rotation_y(-0.6))
            }
            (_, 2) => (ShapeKind::Globe, globe_pose()),
            (_, 1) => (ShapeKind::Boy, tilt(35.0)),
            (_, 0) => (ShapeKind::Flat(FlatShape::Torus(Torus::new(&tile))), tilt(42.0)),
            _ => (ShapeKind::Pretzel(Box::new(Pretzel::new(&tile))), tilt(35.0) * DQuat::from_rotation_z(0.2)),
        };
        Self { tile, kind, pose, poses: OnceLock::new() }
    }

    /// Cuts the tile into triangles that are small on the shape.
    pub fn mesh(&self) -> Mesh {
        self.tile.paving().map_or_else(|| Mesh::of_tile(&self.tile, |p| self.closed(p)), rectangle_mesh::of)
    }

    /// Places a point on the closed shape, before that is turned to its pose.
    fn closed(&self, p: Point) -> SolidPoint {
        match &self.kind {
            ShapeKind::Globe => SolidPoint { position: p, normal: p },
            ShapeKind::Boy => self.with_normal(p, boy::position),
            ShapeKind::Flat(flat) => self.with_normal(p, |p| flat.position(p, 1.0)),
            ShapeKind::Pretzel(pretzel) => pretzel.place(p),
        }
    }

    /// Places a mesh's points with the tile glued up by a share from 0, flat and facing the viewer, to 1.
    pub fn place_all(&self, points: &[Point], share: f64) -> Vec<SolidPoint> {
        let flat_places = |flat: &FlatShape, share| {
            points.iter().map(|&p| self.with_normal(p, |p| flat.position(p, share))).collect::<Vec<_>>()
        };
        let (places, pose) = match &self.kind {
            ShapeKind::Flat(band @ FlatShape::Band(_)) => {
                (flat_places(band, share), DQuat::IDENTITY.slerp(self.pose, eased(share)))
            }
            ShapeKind::Flat(flat) => {
                let beat = Beat::at(&self.tile, share);
                (flat_places(flat, (beat.stage as f64 + beat.closed) / 2.0), beat.pose(&flat.poses(), self.pose))
            }
            ShapeKind::Boy | ShapeKind::Pretzel(_) if share < 1.0 => {
                let beat = Beat::at(&self.tile, share);
                let poses = self.poses.get_or_init(|| self.choose_poses(points));
                (self.patch(points, beat, poses[0]), beat.pose(poses, self.pose))
            }
            _ => (points.iter().map(|&p| self.closed(p)).collect(), self.pose),
        };
        places.into_iter().map(|place| place.turned(pose)).collect()
    }

    fn with_normal(&self, p: Point, position: impl Fn(Point) -> DVec3) -> SolidPoint {
        let k = self.tile.curvature;
        let frame = Isometry::translation(k, p);
        let here = position(p);
        let [across, up] = [0.0, FRAC_PI_2].map(|angle| position(frame * k.polar(STEP, angle)) - here);
        SolidPoint { position: here, normal: across.cross(up).normalize_or(DVec3::Z) }
    }

    /// Returns the rotation after which the first patch faces the viewer, as the flat tile does.
    fn facing_viewer(&self) -> DQuat {
        let k = self.tile.curvature;
        let at = |distance: f64| self.closed(k.polar(distance * FREE_CORNER * self.tile.inradius, 0.0)).position;
        let normal = self.closed(ORIGIN).normal;
        let across = (at(1.0) - at(-1.0)).reject_from(normal).normalize();
        DQuat::from_mat3(&DMat3::from_cols(across, normal.cross(across), normal)).inverse()
    }

    /// Chooses a curved tile's first pose, and one for each stage in which the seam that it closes is in front.
    fn choose_poses(&self, points: &[Point]) -> Vec<DQuat> {
        let mut poses = vec![self.facing_viewer()];
        let mut pairs: Vec<_> = (0..pair_count(&self.tile)).collect();
        pairs.sort_by_key(|&pair| stage_of(&self.tile, pair));
        let some_points = || points.iter().step_by(points.len().div_ceil(POINTS_LOOKED_AT));
        for (stage, pair) in pairs.into_iter().enumerate() {
            let patch = Patch::after(&self.tile, stage + 1);
            let vertices: Vec<_> = some_points().map(|&p| self.closed(patch.point(p))).collect();
            let shares = (0..SEAM_POINTS).map(|i| (f64::from(i) + 0.5) / f64::from(SEAM_POINTS));
            let seam: Vec<_> = shares.map(|share| self.closed(patch.on_edge(pair, share))).collect();
            poses.push(outlook::pose_showing(&seam, &vertices, poses[stage]));
        }
        poses
    }

    /// Places the points of a curved tile that is part of the way through its gluing, before it is turned to its pose.
    fn patch(&self, points: &[Point], beat: Beat, facing: DQuat) -> Vec<SolidPoint> {
        let [before, after] = [beat.stage, beat.stage + 1].map(|stages| Patch::after(&self.tile, stages));
        let patch = before.towards(&after, eased(beat.closed));
        let mut places: Vec<_> = points.iter().map(|&p| self.closed(patch.point(p))).collect();

        let flatness = 1.0 - eased(beat.bent);
        if flatness > 0.0 {
            let rim = Projection::Stereographic.radius(self.tile.curvature, self.tile.circumradius);
            let (centre, radius) =
                (self.closed(ORIGIN).position, bounding_ball(places.iter().map(|place| place.position)).1);
            for (place, &p) in places.iter_mut().zip(points) {
                let flat = (Projection::Stereographic.project(p) * radius / rim).extend(0.0);
                place.position = place.position.lerp(centre + facing.inverse() * flat, flatness);
                place.normal = place.normal.lerp(facing.inverse() * DVec3::Z, flatness).normalize_or(DVec3::Z);
            }
        }
        places
    }
}
