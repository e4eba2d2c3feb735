//! From where the solid is seen, and how far it is glued up.

use glam::{DQuat, DVec2};
use serde::{Deserialize, Serialize};

use crate::error::{Result, bad_input};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SolidLook {
    /// The solid is turned so from its usual pose, with x to the right, y up and z towards the viewer.
    pub turn: DQuat,
    pub zoom: f64,
    /// The solid is moved this far from the middle of the picture, in its own radii.
    pub shift: DVec2,
    /// The tile is glued up by this share, from 0, the flat tile, to 1, the closed surface.
    pub glued: f64,
    /// In the region view, the band has come this share of the way from its surface to its paper shape.
    #[serde(skip_serializing_if = "is_whole")]
    pub relaxed: f64,
    pub see_through: bool,
}

pub(in crate::figure) fn is_whole(share: &f64) -> bool {
    *share == 1.0
}

impl Default for SolidLook {
    fn default() -> Self {
        Self { turn: DQuat::IDENTITY, zoom: 1.0, shift: DVec2::ZERO, glued: 1.0, relaxed: 1.0, see_through: false }
    }
}

impl SolidLook {
    pub const MIN_ZOOM: f64 = 0.5;
    /// Beyond this zoom the triangles would show. The map goes deeper.
    pub const MAX_ZOOM: f64 = 50.0;
    const MAX_SHIFT: f64 = 2.0;
    /// A band leaves its surface when it is relaxed by this share.
    const LEAVING: f64 = 0.2;

    /// Returns the share of its way that a band has flown. It has none while it is still shown on its faded surface.
    pub fn flown(&self) -> Option<f64> {
        (self.relaxed >= Self::LEAVING).then(|| (self.relaxed - Self::LEAVING) / (1.0 - Self::LEAVING))
    }

    /// Makes the turn to the right and then down by these angles, in degrees.
    pub fn turn_by(right: f64, down: f64) -> DQuat {
        DQuat::from_rotation_x(down.to_radians()) * DQuat::from_rotation_y(right.to_radians())
    }

    /// Refuses a look that cannot be drawn.
    pub fn checked(self) -> Result<Self> {
        if !(1e-3..1e3).contains(&self.turn.length()) {
            Err(bad_input!("the solid's turn is no quaternion to turn by"))
        } else if !(Self::MIN_ZOOM..=Self::MAX_ZOOM).contains(&self.zoom) {
            Err(bad_input!("the solid's zoom is from {} to {}, not {}", Self::MIN_ZOOM, Self::MAX_ZOOM, self.zoom))
        } else if self.shift.length() > Self::MAX_SHIFT {
            Err(bad_input!("the solid may be shifted by {} of its radii at most", Self::MAX_SHIFT))
        } else if !(0.0..=1.0).contains(&self.glued) {
            Err(bad_input!("the solid is glued by a share from 0 to 1, not {}", self.glued))
        } else if !(0.0..=1.0).contains(&self.relaxed) {
            Err(bad_input!("a band is relaxed by a share from 0 to 1, not {}", self.relaxed))
        } else {
            Ok(self)
        }
    }
}
