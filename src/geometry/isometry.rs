//! Rigid motions of a surface.

use std::ops::Mul;

use glam::{DMat3, DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::{Curvature, Point};
use crate::maths;

/// A map of the surface that keeps distances. Read as a frame, it is a place and a heading.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Isometry {
    pub matrix: DMat3,
    curvature: Curvature,
}

impl Isometry {
    pub fn identity(curvature: Curvature) -> Self {
        Self { matrix: DMat3::IDENTITY, curvature }
    }

    /// The map that exchanges opposite points of the sphere.
    pub fn antipodal() -> Self {
        Self { matrix: -DMat3::IDENTITY, curvature: Curvature::Positive }
    }

    /// Moves the plane by `offset`, having first turned it over about the x axis if it `flips`.
    #[inline]
    pub fn glide(offset: DVec2, flips: bool) -> Self {
        let up = if flips { DVec3::NEG_Y } else { DVec3::Y };
        Self { matrix: DMat3::from_cols(DVec3::X, up, offset.extend(1.0)), curvature: Curvature::Flat }
    }

    pub fn rotation(curvature: Curvature, angle: f64) -> Self {
        let across = maths::unit_at(angle);
        Self { matrix: DMat3::from_cols(across.extend(0.0), across.perp().extend(0.0), DVec3::Z), curvature }
    }

    /// Slides the origin to `p` along the geodesic between them.
    pub fn translation(curvature: Curvature, p: Point) -> Self {
        let (k, xy) = (curvature.k(), p.truncate());
        // The matrix needs k / (1 + z) times the outer square of xy. Writing that as `scale` times the outer square of
        // `u` keeps it finite at the sphere's far pole.
        let (u, scale) = if p.z > 0.0 { (xy, k / (1.0 + p.z)) } else { (xy.normalize_or(DVec2::X), 1.0 - p.z) };
        let matrix = DMat3::from_cols(
            DVec3::new(1.0 - scale * u.x * u.x, -scale * u.x * u.y, -k * p.x),
            DVec3::new(-scale * u.x * u.y, 1.0 - scale * u.y * u.y, -k * p.y),
            p,
        );
        Self { matrix, curvature }
    }

    /// Slides `from` to `to` along the geodesic between them.
    pub fn between(curvature: Curvature, from: Point, to: Point) -> Self {
        let frame = Self::translation(curvature, from);
        let back = frame.inverse();
        frame * Self::translation(curvature, back * to) * back
    }

    pub fn inverse(&self) -> Self {
        let mut m = self.matrix.transpose();
        let shift = self.matrix.z_axis.truncate();
        match self.curvature {
            Curvature::Positive => {}
            Curvature::Flat => {
                (m.x_axis.z, m.y_axis.z) = (0.0, 0.0);
                m.z_axis = (-m.x_axis * shift.x - m.y_axis * shift.y).with_z(1.0);
            }
            Curvature::Negative => {
                (m.x_axis.z, m.y_axis.z, m.z_axis.x, m.z_axis.y) = (-m.x_axis.z, -m.y_axis.z, -m.z_axis.x, -m.z_axis.y);
            }
        }
        Self { matrix: m, ..*self }
    }

    pub fn curvature(&self) -> Curvature {
        self.curvature
    }

    /// Returns the point to which the map takes the origin.
    pub fn origin(&self) -> Point {
        self.matrix.z_axis
    }

    /// The angle of the rotation that is left once the translation is taken out.
    pub fn heading(&self) -> f64 {
        let turn = Self::translation(self.curvature, self.curvature.settle(self.origin())).inverse() * *self;
        maths::angle_of(turn.matrix.x_axis.truncate())
    }

    /// The frame at `origin` with the given heading.
    pub fn frame(curvature: Curvature, origin: Point, heading: f64) -> Self {
        Self::translation(curvature, curvature.settle(origin)) * Self::rotation(curvature, heading)
    }

    /// Whether the map exchanges left and right. No hyperbolic gluing does, so that case needs no determinant.
    pub fn mirrors(&self) -> bool {
        self.curvature != Curvature::Negative && self.matrix.determinant() < 0.0
    }

    /// How far a translation moves the points of its axis.
    pub fn translation_length(&self) -> f64 {
        let m = &self.matrix;
        match self.curvature {
            Curvature::Negative => maths::acosh(((m.x_axis.x + m.y_axis.y + m.z_axis.z - 1.0) / 2.0).max(1.0)),
            k => k.distance(super::ORIGIN, self.origin()),
        }
    }
}

impl Mul for Isometry {
    type Output = Self;

    #[inline]
    fn mul(self, first: Self) -> Self {
        Self { matrix: self.matrix * first.matrix, ..self }
    }
}

impl Mul<Point> for Isometry {
    type Output = Point;

    #[inline]
    fn mul(self, p: Point) -> Point {
        self.matrix * p
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_keep_distances_and_invert() {
        for k in Curvature::ALL {
            for far in [0.0, 0.3, 2.0, std::f64::consts::PI] {
                let frame = Isometry::frame(k, k.polar(far, 1.0), 0.6);
                let (a, b) = (k.polar(0.5, 2.0), k.polar(1.1, -0.3));
                assert!((k.distance(frame * a, frame * b) - k.distance(a, b)).abs() < 1e-12);
                assert!((frame.inverse() * frame).matrix.abs_diff_eq(DMat3::IDENTITY, 1e-12));
                assert!((frame.heading() - 0.6).abs() < 1e-12 && !frame.mirrors());
                assert!((Isometry::between(k, a, b) * a).abs_diff_eq(b, 1e-12));
            }
        }
    }
}
