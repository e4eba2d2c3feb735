//! Trigonometry of a surface of constant curvature.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use super::Point;
use crate::maths;

/// The sign of the Gaussian curvature, whose size is 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Curvature {
    Positive = 1,
    Flat = 0,
    Negative = -1,
}

impl Curvature {
    /// Returns the curvature as the number 1, 0 or -1.
    #[inline]
    pub fn k(self) -> f64 {
        f64::from(self as i8)
    }

    pub fn sin(self, x: f64) -> f64 {
        match self {
            Self::Positive => maths::sin(x),
            Self::Flat => x,
            Self::Negative => maths::sinh(x),
        }
    }

    pub fn cos(self, x: f64) -> f64 {
        match self {
            Self::Positive => maths::cos(x),
            Self::Flat => 1.0,
            Self::Negative => maths::cosh(x),
        }
    }

    pub fn cot(self, x: f64) -> f64 {
        self.cos(x) / self.sin(x)
    }

    /// Returns the distance that has this cotangent, or infinity if no distance has.
    pub fn acot(self, cot: f64) -> f64 {
        match self {
            Self::Positive => maths::atan2(1.0, cot),
            Self::Flat if cot > 0.0 => cot.recip(),
            Self::Negative if cot > 1.0 => maths::atanh(cot.recip()),
            _ => f64::INFINITY,
        }
    }

    /// The greatest distance between two points.
    pub fn diameter(self) -> f64 {
        if self == Self::Positive { PI } else { f64::INFINITY }
    }

    /// Returns the squared chord that spans `distance`. Unlike a cosine, a chord keeps its digits when the distance is
    /// small.
    pub fn chord2(self, distance: f64) -> f64 {
        maths::squared(2.0 * self.sin(distance.min(self.diameter()) / 2.0))
    }

    /// The distance that a squared chord spans.
    pub fn arc(self, chord2: f64) -> f64 {
        let half = chord2.max(0.0).sqrt() / 2.0;
        2.0 * match self {
            Self::Positive => maths::asin(half.min(1.0)),
            Self::Flat => half,
            Self::Negative => maths::asinh(half),
        }
    }

    #[inline]
    pub fn chord2_between(self, a: Point, b: Point) -> f64 {
        let d = a - b;
        d.x * d.x + d.y * d.y + self.k() * d.z * d.z
    }

    /// The squared chord from the origin to `p`.
    #[inline]
    pub fn chord2_to(self, p: Point) -> f64 {
        if p.z > 0.0 { 2.0 * p.truncate().length_squared() / (1.0 + p.z) } else { 2.0 * (1.0 - p.z) }
    }

    pub fn distance(self, a: Point, b: Point) -> f64 {
        match self {
            // Chords lose their digits between nearly opposite points.
            Self::Positive => 2.0 * maths::atan2((a - b).length(), (a + b).length()),
            _ => self.arc(self.chord2_between(a, b)),
        }
    }

    pub fn disc_area(self, radius: f64) -> f64 {
        PI * self.chord2(radius)
    }

    /// The point at `distance` from the origin in the direction `angle`.
    pub fn polar(self, distance: f64, angle: f64) -> Point {
        (maths::unit_at(angle) * self.sin(distance)).extend(self.cos(distance))
    }

    /// Returns the point where the ray from (0, 0, 0) through `v` meets the surface, if it does.
    pub fn normalise(self, v: DVec3) -> Option<Point> {
        let norm2 = v.z * v.z + self.k() * v.truncate().length_squared();
        (norm2 > 0.0 && norm2.is_finite()).then(|| v / norm2.sqrt())
    }

    /// Removes rounding error from a point that is nearly on the surface.
    pub fn settle(self, p: Point) -> Point {
        match self {
            Self::Positive => p.normalize_or(Point::Z),
            _ => p.with_z((1.0 - self.k() * p.truncate().length_squared()).sqrt()),
        }
    }

    /// The point at a position of the equal-area chart, which carries uniform points to uniform points.
    #[inline]
    pub fn unproject_equal_area(self, chart: DVec2) -> Point {
        let s = self.k() * chart.length_squared();
        (chart * (1.0 - s / 4.0).abs().sqrt()).extend(1.0 - s / 2.0)
    }

    /// A uniformly random point within the squared chord `chord2` of the origin.
    #[inline]
    pub fn sample_disc(self, chord2: f64, rng: &mut impl Rng) -> Point {
        loop {
            let unit = DVec2::new(rng.random(), rng.random()) * 2.0 - 1.0;
            if unit.length_squared() < 1.0 {
                return self.unproject_equal_area(unit * chord2.sqrt());
            }
        }
    }
}

#[cfg(test)]
impl Curvature {
    pub const ALL: [Self; 3] = [Self::Positive, Self::Flat, Self::Negative];
}

#[cfg(test)]
mod tests {
    use super::{super::ORIGIN, *};

    #[test]
    fn distances_survive_chords_and_cotangents() {
        for k in Curvature::ALL {
            for d in [1e-9, 1e-3, 0.7, 2.0, 3.0] {
                let p = k.polar(d, 0.4);
                for found in [k.distance(ORIGIN, p), k.arc(k.chord2(d)), k.arc(k.chord2_to(p)), k.acot(k.cot(d))] {
                    assert!((found / d - 1.0).abs() < 1e-13, "{k:?}: {found} for {d}");
                }
            }
        }
    }

    #[test]
    fn chords_do_not_wrap_round_the_sphere() {
        assert_eq!(Curvature::Positive.chord2(5.0), 4.0);
    }
}
