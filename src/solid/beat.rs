//! What moves when, within one stage of the gluing.
//!
//! The shape turns early in a stage, so that the seam is in front by the time it closes. A curved tile first bends, and
//! after the last seam the shape turns to its usual pose.

use glam::DQuat;

use super::{
    shape::eased,
    stages::{Moment, stage_count},
};
use crate::{geometry::Curvature, space::Tile};

/// The bending takes this share of the first stage, and the turn to the usual pose this share of the last.
const BENDING_TIME: f64 = 0.3;
const HOMING_TIME: f64 = 0.3;
/// The shape has turned by the time that this share of the closing is done.
const TURNING_TIME: f64 = 0.7;

/// Each of the three moves is done by a share from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Beat {
    pub stage: usize,
    pub bent: f64,
    pub closed: f64,
    homed: f64,
}

impl Beat {
    pub fn at(tile: &Tile, share: f64) -> Self {
        let Moment { stage, done } = Moment::at(tile, share);
        let start = if stage == 0 && tile.curvature != Curvature::Flat { BENDING_TIME } else { 0.0 };
        let end = if stage + 1 == stage_count(tile) { 1.0 - HOMING_TIME } else { 1.0 };
        Self {
            stage,
            bent: if done < start { done / start } else { 1.0 },
            closed: ((done - start) / (end - start)).clamp(0.0, 1.0),
            homed: ((done - end) / HOMING_TIME).clamp(0.0, 1.0),
        }
    }

    /// Returns the pose at this beat. `poses` has the first pose, and then the one in which each stage closes.
    pub fn pose(self, poses: &[DQuat], usual: DQuat) -> DQuat {
        let turned = poses[self.stage].slerp(poses[self.stage + 1], eased(self.closed / TURNING_TIME));
        turned.slerp(usual, eased(self.homed))
    }
}
