//! Chooses the side from which a seam is best seen.

use std::f64::consts::PI;

use glam::{DQuat, DVec2, DVec3};

use super::{SolidPoint, bounding_ball};

const DIRECTIONS_TRIED: u32 = 200;
/// A vertex hides a point if it is within `BESIDE` of the line of sight and more than `IN_FRONT` nearer the viewer. Both
/// are shares of the shape's radius.
const BESIDE: f64 = 0.06;
const IN_FRONT: f64 = 0.15;
/// A seam that is wholly in sight and seen square on scores 1. A shape that is seen broadside scores `BROADSIDE` more,
/// and one that need not turn at all `UNTURNED` more.
const BROADSIDE: f64 = 0.8;
const UNTURNED: f64 = 0.15;

/// Returns a pose, not far from `before`, in which the points of a seam are in front of the shape with these vertices.
pub(super) fn pose_showing(seam: &[SolidPoint], vertices: &[SolidPoint], before: DQuat) -> DQuat {
    let (_, radius) = bounding_ball(vertices.iter().map(|vertex| vertex.position));
    let score = |&viewer: &DVec3| {
        let is_in_sight = |point: &&SolidPoint| {
            let mut offsets = vertices.iter().map(|vertex| (vertex.position - point.position) / radius);
            !offsets.any(|offset| offset.dot(viewer) > IN_FRONT && offset.cross(viewer).length() < BESIDE)
        };
        let squareness = |point: &SolidPoint| point.normal.dot(viewer).abs();
        let seen = seam.iter().filter(is_in_sight).map(|point| squareness(point).sqrt()).sum::<f64>();
        let breadth = vertices.iter().map(squareness).sum::<f64>() / vertices.len() as f64;
        seen / seam.len() as f64 + BROADSIDE * breadth + UNTURNED * (before * viewer).z
    };
    let scored = (0..DIRECTIONS_TRIED).map(direction).map(|viewer| (score(&viewer), viewer));
    let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(before, |(_, viewer)| DQuat::from_rotation_arc(before * viewer, DVec3::Z) * before)
}

/// Returns one of the directions that are tried. They lie evenly on a spiral, each a golden angle from the last.
fn direction(number: u32) -> DVec3 {
    let height = 1.0 - (2.0 * f64::from(number) + 1.0) / f64::from(DIRECTIONS_TRIED);
    let angle = f64::from(number) * PI * (3.0 - 5f64.sqrt());
    (DVec2::from_angle(angle) * (1.0 - height * height).sqrt()).extend(height)
}
