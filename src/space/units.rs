//! Between the user's own units and those of the tile.
//!
//! The engine works at unit size, so that its tolerance means the same for metres and for nanometres. A [`super::Space`],
//! and all that the user gives or is told, is in the user's units. A [`super::Tile`] and every `Point` is not.

use glam::{DVec2, DVec3};

use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Units {
    /// The user's units are those of the tile.
    Same,
    /// Points are on a sphere of this radius.
    Sphere(f64),
    /// Points are in a rectangle from the origin to `sides`.
    Rectangle { sides: DVec2, length: f64 },
}

impl Units {
    /// Returns the user's length that is 1 in the tile.
    pub fn length(self) -> f64 {
        match self {
            Self::Same => 1.0,
            Self::Sphere(length) | Self::Rectangle { length, .. } => length,
        }
    }

    pub fn area(self) -> f64 {
        self.length() * self.length()
    }

    pub fn tile_point(self, given: DVec3) -> Point {
        match self {
            Self::Same => given,
            Self::Sphere(radius) => given / radius,
            Self::Rectangle { sides, length } => ((given.truncate() - sides / 2.0) / length).extend(given.z),
        }
    }

    pub fn user_position(self, p: Point) -> DVec3 {
        match self {
            Self::Same => p,
            Self::Sphere(radius) => p * radius,
            Self::Rectangle { sides, length } => (p.truncate() * length + sides / 2.0).extend(p.z),
        }
    }

    /// Converts a point of the tile as [`Self::user_position`] does, and makes sure that rounding leaves it in the
    /// rectangle.
    pub fn user_point(self, p: Point) -> DVec3 {
        match self {
            Self::Rectangle { sides, .. } => self.user_position(p).truncate().clamp(DVec2::ZERO, sides).extend(p.z),
            _ => self.user_position(p),
        }
    }

    /// Converts the matrix of a map of the tile's points into the matrix of the same map in the user's units.
    pub fn user_matrix(self, mut matrix: glam::DMat3) -> glam::DMat3 {
        if let Self::Rectangle { sides, length } = self {
            let middle = (sides / 2.0).extend(0.0);
            matrix.z_axis = (matrix.z_axis * length + middle - matrix * middle).with_z(1.0);
        }
        matrix
    }
}
