//! Distances that add up without trigonometry.

use super::Curvature;

/// A distance, stored as its chord and the cosine of its half, so that the angle sum formulas can add two of them.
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

    /// Adds two distances. On the sphere the sum is capped at the distance to the far pole.
    #[inline]
    pub fn plus(self, k: Curvature, other: Self) -> Self {
        let cos_half = self.cos_half * other.cos_half - k.k() * self.chord * other.chord / 4.0;
        let chord = self.chord * other.cos_half + other.chord * self.cos_half;
        if cos_half > 0.0 { Self { chord, cos_half } } else { Self { chord: 2.0, cos_half: 0.0 } }
    }

    /// Subtracts `other` from this distance. The result may be negative.
    #[inline]
    pub fn minus(self, k: Curvature, other: Self) -> Self {
        self.plus(k, Self { chord: -other.chord, ..other })
    }

    /// Returns the squared chord. A distance that reaches the sphere's far pole gives a little more than 4, so that
    /// every point counts as within it.
    #[inline]
    pub fn chord2(self) -> f64 {
        if self.cos_half > 0.0 { self.chord * self.chord } else { 4.001 }
    }

    #[inline]
    pub fn sin(self) -> f64 {
        self.chord * self.cos_half
    }
}
