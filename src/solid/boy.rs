//! Boy's surface: the projective plane in space, which it cannot enter without passing through itself.

use glam::{DVec2, DVec3};

use crate::geometry::Point;

/// Places a point by the formula of Bryant and Kusner. That takes the unit disc of complex numbers, and gives opposite
/// points of its rim the same position.
pub(super) fn position(p: Point) -> DVec3 {
    // `rotate` multiplies vectors as complex numbers.
    let one = DVec2::X;
    let w = p.truncate() / (1.0 + p.z);
    let w3 = w.rotate(w).rotate(w);
    let (w4, w6) = (w3.rotate(w), w3.rotate(w3));
    let below = w6 + 5f64.sqrt() * w3 - one;
    // Their `g` has a division by |below|², which is zero at the triple point. So it is computed multiplied by that.
    let over = |above: DVec2| above.rotate(DVec2::new(below.x, -below.y));
    let g = DVec3::new(
        -1.5 * over(w.rotate(one - w4)).y,
        -1.5 * over(w.rotate(one + w4)).x,
        over(one + w6).y - 0.5 * below.length_squared(),
    );
    g * below.length_squared() / g.length_squared().max(f64::MIN_POSITIVE)
}
