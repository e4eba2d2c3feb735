//! The way of a band from its place on the glued surface to its paper shape.

use std::sync::Arc;

use glam::{DMat3, DQuat, DVec3};

use super::{COLUMNS, Paper, ROWS, Sheet, place_of_node};
use crate::solid::{Part, Solid, SolidPoint, shape::eased};

const ALIGNING_STEPS: usize = 40;
/// The picture's size follows every so many of the surface's vertices.
const OUTLINE_STRIDE: usize = 16;

/// Where the band is before it leaves its surface.
pub(super) struct Start {
    positions: Vec<DVec3>,
    middle: DVec3,
    /// This turn about `middle` brings the band nearest to its paper shape, so that it has the least left to bend.
    turn: DQuat,
    /// These are positions all over the surface.
    outline: Vec<DVec3>,
}

impl Start {
    fn of(paper: &Paper, goal: &[DVec3]) -> Self {
        let (surface, tile) = (Solid::glued(paper.space, 1.0), paper.space.tile());
        let place = |&p: &DVec3| surface.place(tile.bring_in(p)).map_or(DVec3::ZERO, |place| place.position);
        let positions: Vec<_> = paper.points.iter().map(place).collect();
        let middle = positions.iter().sum::<DVec3>() / positions.len() as f64;
        let outer = |(from, to): (&DVec3, &DVec3)| {
            let from = from - middle;
            DMat3::from_cols(to * from.x, to * from.y, to * from.z)
        };
        let turn = nearest_rotation(positions.iter().zip(goal).map(outer).sum());
        let outline = surface.parts[0].places.iter().step_by(OUTLINE_STRIDE).map(|place| place.position).collect();
        Self { positions, middle, turn, outline }
    }
}

/// Finds the rotation that is nearest to a matrix, by the iteration of Müller, Bender, Chentanez and Macklin (2016).
fn nearest_rotation(matrix: DMat3) -> DQuat {
    (0..ALIGNING_STEPS).fold(DQuat::IDENTITY, |turn, _| {
        let pairs = DVec3::AXES.map(|axis| (turn * axis, matrix * axis));
        let torque: DVec3 = pairs.iter().map(|(own, wanted)| own.cross(*wanted)).sum();
        let agreement: f64 = pairs.iter().map(|(own, wanted)| own.dot(*wanted)).sum();
        (DQuat::from_scaled_axis(torque / (agreement.abs() + f64::EPSILON)) * turn).normalize()
    })
}

impl Solid {
    /// Returns a band that has gone a share of the way from its surface to its paper shape.
    pub fn relaxing(paper: Arc<Paper>, share: f64) -> Self {
        let share = eased(share);
        let mut positions: Vec<_> =
            (0..paper.points.len()).map(|node| paper.ribbon.position(place_of_node(node))).collect();
        let mut room = Vec::new();
        if share < 1.0 {
            let start = paper.on_surface.get_or_init(|| Start::of(&paper, &positions));
            let turn = DQuat::IDENTITY.slerp(start.turn, share);
            for (position, from) in positions.iter_mut().zip(&start.positions) {
                *position = (start.middle + turn * (from - start.middle)).lerp(*position, share);
            }
            room = start.outline.iter().map(|position| position * (1.0 - share)).collect();
        }
        let places = with_normals(&positions);
        let part = |sheet: &Sheet| Part {
            mesh: Arc::clone(&sheet.mesh),
            places: sheet.nodes.iter().map(|&node| places[node]).collect(),
        };
        let parts = paper.sheets.iter().map(part).collect();
        Self {
            parts,
            has_inside: false,
            is_glued: true,
            pole: None,
            room,
            paper: Some(paper),
            centre: DVec3::ZERO,
            scale: 1.0,
        }
    }
}

/// Gives each node the normal that its neighbours span.
fn with_normals(positions: &[DVec3]) -> Vec<SolidPoint> {
    let at = |column: usize, row: usize| positions[column.min(COLUMNS) * (ROWS + 1) + row.min(ROWS)];
    let place = |(node, &position): (usize, &DVec3)| {
        let (column, row) = (node / (ROWS + 1), node % (ROWS + 1));
        let along = at(column + 1, row) - at(column.saturating_sub(1), row);
        let across = at(column, row + 1) - at(column, row.saturating_sub(1));
        SolidPoint { position, normal: along.cross(across).normalize_or(DVec3::Z) }
    };
    positions.iter().enumerate().map(place).collect()
}
