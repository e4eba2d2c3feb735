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
    /// Only the sphere has this span.
    pub const TO_FAR_POLE: Self = Self { chord: 2.0, cos_half: 0.0 };

    pub fn new(k: Curvature, distance: f64) -> Self {
        Self { chord: 2.0 * k.sin(distance / 2.0), cos_half: k.cos(distance / 2.0) }
    }

    /// Makes the span of a search, which on the sphere reaches no farther than the far pole.
    pub fn reaching(k: Curvature, distance: f64) -> Self {
        if distance < k.diameter() { Self::new(k, distance) } else { Self::TO_FAR_POLE }
    }

    #[inline]
    pub fn of_chord2(k: Curvature, chord2: f64) -> Self {
        let cos_half2 = 1.0 - k.k() * chord2 / 4.0;
        if cos_half2 > 0.0 {
            Self { chord: chord2.max(0.0).sqrt(), cos_half: cos_half2.sqrt() }
        } else {
            Self::TO_FAR_POLE
        }
    }

    /// Returns twice the distance that has this cotangent, if there is one. On the sphere it is capped like a sum.
    #[inline]
    pub fn twice_acot(k: Curvature, cot: f64) -> Option<Self> {
        let cosec2 = cot * cot + k.k();
        if cot <= 0.0 || cosec2 <= 0.0 {
            return (k == Curvature::Positive).then_some(Self::TO_FAR_POLE);
        }
        let sin = cosec2.sqrt().recip();
        Some(Self { chord: 2.0 * sin, cos_half: cot * sin })
    }

    /// Returns the radius of a disc with this many times the area, or of the whole sphere if that is less.
    #[inline]
    pub fn with_area_times(self, k: Curvature, factor: f64) -> Self {
        Self::of_chord2(k, factor * self.chord2())
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self.chord >= other.chord { self } else { other }
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if self.chord <= other.chord { self } else { other }
    }

    /// Adds two distances. On the sphere the sum is capped at the distance to the far pole.
    #[inline]
    pub fn plus(self, k: Curvature, other: Self) -> Self {
        let cos_half = self.cos_half * other.cos_half - k.k() * self.chord * other.chord / 4.0;
        let chord = self.chord * other.cos_half + other.chord * self.cos_half;
        if cos_half > 0.0 { Self { chord, cos_half } } else { Self::TO_FAR_POLE }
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
