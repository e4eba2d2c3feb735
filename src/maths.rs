//! Mathematical functions that give the same bits on every platform.
//!
//! IEEE 754 fixes the results of arithmetic and of `sqrt`, but not those of a sine or a logarithm. The methods of `f64`
//! and of glam leave such functions to the system's library, and one last digit can change a whole parking. The `libm`
//! crate computes them by plain arithmetic. `clippy.toml` forbids the methods outside the modules that only draw.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};

use glam::DVec2;
pub(crate) use libm::{
    acos, asin, asinh, atan, atan2, atanh, cos, cosh, exp, hypot, log as ln, log10, pow as powf, sin, sinh, tan,
};

#[inline(always)]
pub(crate) fn squared(x: f64) -> f64 {
    x * x
}

/// Raises `base` to a whole power, by repeated squaring.
#[inline]
pub(crate) fn powi(mut base: f64, exponent: i32) -> f64 {
    let (mut product, mut bits) = (1.0, exponent.unsigned_abs());
    while bits > 0 {
        if bits % 2 == 1 {
            product *= base;
        }
        (base, bits) = (squared(base), bits / 2);
    }
    if exponent < 0 { product.recip() } else { product }
}

/// Returns the inverse hyperbolic cosine, or NaN below 1. `libm` alone gives a number for some large negative `x`.
pub(crate) fn acosh(x: f64) -> f64 {
    if x < 1.0 { f64::NAN } else { libm::acosh(x) }
}

/// Returns the unit vector at an angle from the x axis.
#[inline]
pub(crate) fn unit_at(angle: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(angle);
    DVec2::new(cos, sin)
}

/// Returns the angle of a finite vector from the x axis, between -π and π.
///
/// `atan2` branches on the direction, which for the sides of cells cannot be predicted. So the vector is mirrored and
/// turned, with no branch, to within a sixteenth of a turn of the axis.
#[inline]
pub(crate) fn angle_of(vector: DVec2) -> f64 {
    let (x, y) = (vector.x.abs(), vector.y.abs());
    let (long, short) = (if y > x { y } else { x }, if y > x { x } else { y });
    let is_diagonal = short > (SQRT_2 - 1.0) * long;
    let turn = f64::from(is_diagonal);
    let slope = (short - turn * long) / (long + turn * short);
    let in_octant = turn * FRAC_PI_4 + if long > 0.0 { atan(slope) } else { 0.0 };
    let mirrored = |is_mirrored: bool, angle: f64, twice_axis: f64| (f64::from(is_mirrored) * twice_axis - angle).abs();
    mirrored(vector.x.is_sign_negative(), mirrored(y > x, in_octant, FRAC_PI_2), PI).copysign(vector.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_powers_may_be_zero_or_negative() {
        assert_eq!([0, 1, 5, 22, -3].map(|exponent| powi(10.0, exponent)), [1.0, 10.0, 1e5, 1e22, 1e-3]);
    }

    #[test]
    fn the_angle_of_a_vector_is_that_of_the_system() {
        let parts = [0.0, 1e-300, 1e-9, 0.3, SQRT_2 - 1.0, 0.9, 1.0, 2.5, 4e12].map(|part| [part, -part]).concat();
        let round = (0..1000).map(|step| unit_at(0.01 * f64::from(step)));
        for vector in parts.iter().flat_map(|&x| parts.iter().map(move |&y| DVec2::new(x, y))).chain(round) {
            let angle = vector.y.atan2(vector.x);
            assert!((angle_of(vector) - angle).abs() <= 2.0 * f64::EPSILON * angle.abs() + 1e-310, "{vector}");
        }
    }

    #[test]
    fn no_number_below_one_has_an_inverse_hyperbolic_cosine() {
        assert!((0..40).all(|power| acosh(0.5 - powi(3.0, power)).is_nan()));
        assert_eq!(acosh(1.0), 0.0);
    }
}
