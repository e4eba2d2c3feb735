//! Fits a sphere to measured points.

use glam::{DMat4, DVec3, DVec4};

use crate::{
    error::{Result, bad_input},
    maths,
};

const REFINEMENTS: usize = 8;
/// Points whose equations have a determinant below this, at unit size, lie in one plane.
const FLAT: f64 = 1e-12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sphere {
    pub centre: DVec3,
    pub radius: f64,
}

impl Sphere {
    /// Finds the sphere from which the points have the least sum of squared distances.
    pub fn through(points: &[DVec3]) -> Result<Self> {
        let mean = points.iter().sum::<DVec3>() / points.len() as f64;
        let size = (points.iter().map(|p| p.distance_squared(mean)).sum::<f64>() / points.len() as f64).sqrt();
        let scaled = || points.iter().map(|&p| (p - mean) / size);
        let in_a_plane = || bad_input!("sphere:fit needs four points that are not in one plane");
        // |p|² = 2 p·c + (r² − |c|²) is linear in the unknowns, and gives a start for Gauss and Newton's method.
        let start =
            least_squares(scaled().map(|p| ((2.0 * p).extend(1.0), p.length_squared()))).ok_or_else(in_a_plane)?;
        let mut fit = start.with_w((start.w + start.truncate().length_squared()).sqrt());
        for _ in 0..REFINEMENTS {
            let miss =
                |p: DVec3| ((p - fit.truncate()).normalize_or_zero().extend(1.0), p.distance(fit.truncate()) - fit.w);
            fit += least_squares(scaled().map(miss)).unwrap_or(DVec4::ZERO);
        }
        Ok(Self { centre: mean + fit.truncate() * size, radius: fit.w * size })
    }

    /// Returns the root mean square of the points' distances from the sphere.
    pub fn scatter(&self, points: &[DVec3]) -> f64 {
        (points.iter().map(|p| maths::squared(p.distance(self.centre) - self.radius)).sum::<f64>()
            / points.len() as f64)
            .sqrt()
    }
}

/// Finds the x that best meets the equations a · x = b, or `None` if they do not determine it.
fn least_squares(equations: impl ExactSizeIterator<Item = (DVec4, f64)>) -> Option<DVec4> {
    let count = equations.len() as f64;
    let (mut matrix, mut right) = (DMat4::ZERO, DVec4::ZERO);
    for (a, b) in equations {
        matrix += DMat4::from_cols(a * a.x, a * a.y, a * a.z, a * a.w) / count;
        right += a * b / count;
    }
    (matrix.determinant() > FLAT).then(|| matrix.inverse() * right)
}
