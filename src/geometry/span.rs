//! Distances that add up without trigonometry.

use super::Curvature;

/// A distance, by its chord and the cosine of its half.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub chord: f64,
    pub cos_half: f64,
}

impl Span {
    pub const ZERO: Self = Self { chord: 0.0, cos_half: 1.0 };

    pub fn new(k: Curvature, distance: f64) -> Self {
        Self { chord: 2.0 * k.sin(distance / 2.0), cos_half: k.cos(distance / 2.0) }
    }

    #[inline]
    pub fn of_chord2(k: Curvature, chord2: f64) -> Self {
        Self { chord: chord2.max(0.0).sqrt(), cos_half: (1.0 - k.k() * chord2 / 4.0).max(0.0).sqrt() }
    }

    /// The two end to end. It stops short at the far side of the sphere.
    #[inline]
    pub fn plus(self, k: Curvature, other: Self) -> Self {
        let cos_half = self.cos_half * other.cos_half - k.k() * self.chord * other.chord / 4.0;
        let chord = self.chord * other.cos_half + other.chord * self.cos_half;
        if cos_half > 0.0 { Self { chord, cos_half } } else { Self { chord: 2.0, cos_half: 0.0 } }
    }

    /// The difference, which may be negative.
    #[inline]
    pub fn minus(self, k: Curvature, other: Self) -> Self {
        self.plus(k, Self { chord: -other.chord, ..other })
    }

    /// It is more than any chord once it spans the sphere.
    #[inline]
    pub fn chord2(self) -> f64 {
        if self.cos_half > 0.0 { self.chord * self.chord } else { 4.001 }
    }

    #[inline]
    pub fn sin(self) -> f64 {
        self.chord * self.cos_half
    }
}
