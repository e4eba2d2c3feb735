//! A rectangle with walls: left flat, rolled into a tube, or given a half twist and closed into a Möbius band.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec2, DVec3};

use super::shape::{curl, eased};
use crate::{geometry::Point, space::Paving};

/// The most that a Möbius band reaches to each side, in radii of its ring. A wider one would pass through itself.
const WIDEST: f64 = 0.56;

/// Places a point of the rectangle when it is glued up by `share`. It rolls away from the viewer. A Möbius band twists
/// in the first half of `share`, and rolls in the second.
pub(super) fn position(paving: &Paving, p: Point, share: f64) -> DVec3 {
    let (twisted, rolled) = match (paving.repeats.x, paving.is_twisted) {
        (false, _) => (0.0, 0.0),
        (true, false) => (0.0, eased(share)),
        (true, true) => (eased(2.0 * share), eased(2.0 * share - 1.0)),
    };
    let ring = 2.0 * paving.half.x / TAU;
    let (side, drop) = curl(p.x, rolled / ring);
    let outward = DVec2::from_angle(rolled * p.x / ring);
    let lean = DVec2::from_angle(twisted * FRAC_PI_2 * p.x / paving.half.x);
    let up = DVec3::Y * lean.x + DVec3::new(outward.y, 0.0, outward.x) * lean.y;
    let narrowing = (WIDEST * ring / paving.half.y).min(1.0).powf(twisted);
    DVec3::new(side, 0.0, -drop) + up * p.y * narrowing
}
