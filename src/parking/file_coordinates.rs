//! Where a space lies in the coordinates of the table that its first discs came from.
//!
//! A parking only carries this, so that it can be written in the same coordinates. `files/placement.rs` does the work.

use glam::{DMat2, DVec3};
use serde::{Deserialize, Serialize};

/// The kind of coordinates in which a file gives its points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CoordinateSystem {
    #[default]
    Cartesian,
    Geographic,
    Polar,
    Poincare,
}

/// The coordinate plane in which flat points lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Plane {
    #[default]
    #[strum(to_string = "x-y")]
    Xy,
    #[strum(to_string = "x-z")]
    Xz,
    #[strum(to_string = "y-z")]
    Yz,
}

/// The default is the space's own coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FileCoordinates {
    pub system: CoordinateSystem,
    /// Where the origin of the space's own coordinates is, and the directions of its x and y. For flat points, both are
    /// in the two coordinates of their plane.
    pub origin: DVec3,
    pub axes: DMat2,
    pub plane: Plane,
    /// The third coordinate of flat points.
    pub height: f64,
    /// The side of the square that `--box` maps onto the space.
    #[serde(skip)]
    pub box_side: Option<f64>,
}

impl Default for FileCoordinates {
    fn default() -> Self {
        let (system, origin, plane, box_side) = Default::default();
        Self { system, origin, axes: DMat2::IDENTITY, plane, height: 1.0, box_side }
    }
}

impl FileCoordinates {
    /// Returns whether the space is shifted or turned in the file.
    pub fn is_moved(&self) -> bool {
        self.origin != DVec3::ZERO || self.axes != DMat2::IDENTITY
    }
}
