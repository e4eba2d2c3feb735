//! Mathematical functions that give the same bits on every platform.
//!
//! IEEE 754 fixes the results of arithmetic and of `sqrt`, but not those of a sine or a logarithm. The methods of `f64`
//! and of glam leave such functions to the system's library, and one last digit can change a whole parking. The `libm`
//! crate computes them by plain arithmetic. `clippy.toml` forbids the methods outside the modules that only draw.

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

/// Returns the angle of a vector from the x axis, between -π and π.
#[inline]
pub(crate) fn angle_of(vector: DVec2) -> f64 {
    atan2(vector.y, vector.x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_powers_may_be_zero_or_negative() {
        assert_eq!([0, 1, 5, 22, -3].map(|exponent| powi(10.0, exponent)), [1.0, 10.0, 1e5, 1e22, 1e-3]);
    }

    #[test]
    fn no_number_below_one_has_an_inverse_hyperbolic_cosine() {
        assert!((0..40).all(|power| acosh(0.5 - powi(3.0, power)).is_nan()));
        assert_eq!(acosh(1.0), 0.0);
    }
}
