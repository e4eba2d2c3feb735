//! Discs on a sphere as balls that stick to a core. Their *size ratio* is the radius of a ball over that of the core.
//!
//! A ball of size ratio A stands over a disc whose angular radius has the sine A / (1 + A).

use std::f64::consts::{FRAC_PI_2, PI};

use super::Space;
use crate::{
    error::{Result, bad_input},
    maths,
};

/// Returns the radius of the ball over a disc of this radius, on a core of radius 1. From a hemisphere on it is huge.
pub(crate) fn ball_radius(disc_radius: f64) -> f64 {
    let angle = disc_radius.min(FRAC_PI_2);
    // This is sin / (1 - sin), written so that it keeps its digits where the sine is nearly 1.
    maths::sin(angle) * (1.0 + maths::sin(angle)) / maths::squared(maths::cos(angle))
}

impl Space {
    /// Returns the ratio of the discs under balls of this size ratio.
    pub(crate) fn ratio_of_balls(self, size_ratio: f64) -> Result<f64> {
        if !self.is_sphere() {
            return Err(bad_input!("a size ratio is for balls on a sphere, and not for the {}", self.in_words()));
        }
        if !(size_ratio > 0.0 && size_ratio.is_finite()) {
            return Err(bad_input!("the size ratio must be a positive number, not {size_ratio}"));
        }
        // The tangent keeps its digits for huge balls, where the sine is nearly 1.
        Ok(PI / maths::atan2(size_ratio, (1.0 + 2.0 * size_ratio).sqrt()))
    }

    pub(crate) fn radius_of_balls(self, size_ratio: f64) -> Result<f64> {
        self.radius_at(self.ratio_of_balls(size_ratio)?)
    }

    /// Returns the size ratio of the balls over discs of this ratio. No ball stands over a hemisphere or more.
    pub(crate) fn size_ratio_at(self, ratio: f64) -> Option<f64> {
        (self.is_sphere() && ratio > 2.0).then(|| ball_radius(PI / ratio))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_4, SQRT_2};

    use super::*;

    #[test]
    fn the_critical_size_ratio_gives_a_quarter_of_pi() {
        assert_eq!(Space::SPHERE.radius_of_balls(1.0 + SQRT_2).unwrap(), FRAC_PI_4);
        let larger: Space = "sphere:3".parse().unwrap();
        assert!((larger.radius_of_balls(1.0).unwrap() - PI / 2.0).abs() < 1e-15);
    }

    #[test]
    fn size_ratios_come_back_and_only_spheres_have_them() {
        for size_ratio in [1e-3, 0.5, 2.45, 1e4] {
            let ratio = Space::SPHERE.ratio_of_balls(size_ratio).unwrap();
            assert!((Space::SPHERE.size_ratio_at(ratio).unwrap() / size_ratio - 1.0).abs() < 1e-12);
        }
        assert_eq!([Space::SPHERE.size_ratio_at(2.0), Space::PROJECTIVE.size_ratio_at(4.0)], [None; 2]);
        assert!(Space::PROJECTIVE.ratio_of_balls(1.0).is_err() && Space::SPHERE.ratio_of_balls(0.0).is_err());
    }
}
