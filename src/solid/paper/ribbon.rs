//! The three shapes that a strip of paper makes when its ends are joined: a flat ring, a tube and a Möbius band.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DQuat, DVec2, DVec3};

use crate::{RegionKind, solid::shape::tilt};

/// A ribbon goes round a circle, in a pose in which it starts in front and runs up the screen from there.
#[derive(Clone, Copy)]
pub(super) struct Ribbon {
    /// The ribbon reaches this far to each side, in radii of its circle.
    half_width: f64,
    /// The ribbon starts at the angle `lean` to the plane of its circle, and turns by `twist` in a lap.
    lean: f64,
    twist: f64,
    pose: DQuat,
}

impl Ribbon {
    /// Makes the ribbon for a kind of region. It is as wide for its length as `proportion` says, as far as that leaves
    /// its shape plain to see.
    pub fn new(kind: RegionKind, proportion: f64) -> Self {
        let (widths, lean, twist, pose) = match kind {
            RegionKind::Moebius => ([0.3, 0.38], 0.4, PI, tilt(57.0)),
            RegionKind::Strip => ([0.35, 0.6], -FRAC_PI_2, 0.0, tilt(-12.0) * DQuat::from_rotation_y(0.85)),
            _ => ([0.3, 0.5], 0.0, 0.0, tilt(20.0)),
        };
        Self { half_width: (PI * proportion).clamp(widths[0], widths[1]), lean, twist, pose }
    }

    /// Places a point that is so many laps along, and from -1 to 1 across. The ribbon just fits the unit ball.
    pub fn position(&self, place: DVec2) -> DVec3 {
        let outward = DVec2::from_angle(PI - TAU * place.x).extend(0.0);
        let lean = DVec2::from_angle(self.lean + self.twist * place.x);
        let across = outward * lean.x + DVec3::Z * lean.y;
        self.pose * (outward + across * self.half_width * place.y) / (1.0 + self.half_width)
    }
}
