//! Azimuthal maps from a surface to the plane. All have scale 1 at the origin.

use std::{
    f64::consts::{FRAC_PI_2, PI},
    str::FromStr,
};

use glam::DVec2;
use serde::{Deserialize, Serialize};
use strum::{Display, VariantArray};

use super::{Curvature, Point};
use crate::{
    error::{Error, bad_input},
    maths,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[serde(try_from = "String", into = "String")]
pub(crate) enum Projection {
    #[default]
    Stereographic,
    Orthogonal,
    Gnomonic,
    EqualArea,
}

impl Projection {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.first_chunk().unwrap();

    /// The chart position of a point within [`Self::horizon`].
    #[inline]
    pub fn project(self, p: Point) -> DVec2 {
        let xy = p.truncate();
        // Near the sphere's far pole the sum 1 + z loses its digits, so there it is computed from x and y instead.
        let above_pole = || if p.z > -0.5 { 1.0 + p.z } else { xy.length_squared() / (1.0 - p.z) };
        match self {
            Self::Stereographic => xy * (2.0 / above_pole()),
            Self::Orthogonal => xy,
            Self::Gnomonic => xy / p.z,
            Self::EqualArea => xy * (2.0 / above_pole()).sqrt(),
        }
    }

    /// The point shown at a chart position, if any.
    #[inline]
    pub fn unproject(self, curvature: Curvature, chart: DVec2) -> Option<Point> {
        let s = curvature.k() * chart.length_squared();
        match self {
            Self::Stereographic => (s > -4.0).then(|| chart.extend(1.0 - s / 4.0) / (1.0 + s / 4.0)),
            Self::Orthogonal => (s <= 1.0).then(|| chart.extend((1.0 - s).sqrt())),
            Self::Gnomonic => (s > -1.0).then(|| chart.extend(1.0) / (1.0 + s).sqrt()),
            Self::EqualArea => (s <= 4.0).then(|| curvature.unproject_equal_area(chart)),
        }
    }

    /// The distance from the origin at which the map ends.
    pub fn horizon(self, curvature: Curvature) -> f64 {
        match (curvature, self) {
            (Curvature::Positive, Self::Orthogonal | Self::Gnomonic) => FRAC_PI_2,
            (Curvature::Positive, _) => PI,
            _ => f64::INFINITY,
        }
    }

    /// Returns the radius of the chart if the whole chart is a disc, and `None` if it is unbounded.
    pub fn rim(self, curvature: Curvature) -> Option<f64> {
        match (curvature, self) {
            (Curvature::Positive, Self::Orthogonal) | (Curvature::Negative, Self::Gnomonic) => Some(1.0),
            (Curvature::Positive, Self::EqualArea) | (Curvature::Negative, Self::Stereographic) => Some(2.0),
            _ => None,
        }
    }

    /// The chart radius of the points at `distance` from the origin.
    pub fn radius(self, curvature: Curvature, distance: f64) -> f64 {
        self.project(curvature.polar(distance, 0.0)).x
    }

    /// The smallest and the largest magnification at a point, over all directions.
    pub fn magnification(self, p: Point) -> (f64, f64) {
        let half = ((1.0 + p.z) / 2.0).max(1e-300);
        let (a, b) = match self {
            Self::Stereographic => (half.recip(), half.recip()),
            Self::Orthogonal => (1.0, p.z.abs()),
            Self::Gnomonic => (p.z.abs().recip(), maths::powi(p.z, -2)),
            Self::EqualArea => (half.sqrt(), half.sqrt().recip()),
        };
        (a.min(b), a.max(b))
    }
}

impl FromStr for Projection {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let choices = "stereographic (poincare), orthogonal, gnomonic (klein) or equal-area";
        let unknown = || bad_input!("unknown projection '{text}': use {choices}");
        match text.trim().to_lowercase().replace(['_', ' '], "-").as_str() {
            "poincare" | "poincaré" => Ok(Self::Stereographic),
            "orthographic" => Ok(Self::Orthogonal),
            "klein" => Ok(Self::Gnomonic),
            name => Self::ALL.into_iter().find(|known| known.to_string() == name).ok_or_else(unknown),
        }
    }
}

crate::text::serde_as_text!(Projection);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn projections_invert_and_magnify_as_stated() {
        for k in Curvature::ALL {
            for projection in Projection::ALL {
                let p = k.polar(1.2, 0.7);
                let back = projection.unproject(k, projection.project(p)).unwrap();
                assert!(back.abs_diff_eq(p, 1e-14), "{projection} on {k:?}");

                let radial = (projection.radius(k, 1.2 + 1e-6) - projection.radius(k, 1.2 - 1e-6)) / 2e-6;
                let around = projection.radius(k, 1.2) / k.sin(1.2);
                let (least, most) = projection.magnification(p);
                assert!((least - radial.min(around)).abs() < 1e-7 && (most - radial.max(around)).abs() < 1e-7);
            }
        }
    }
}
