//! Points, isometries and projections, written once for curvature +1, 0 and -1.

mod curvature;
mod isometry;
mod projection;
mod quadrature;
mod span;

pub(crate) use curvature::Curvature;
pub(crate) use isometry::Isometry;
pub(crate) use projection::Projection;
pub(crate) use quadrature::integrate;
pub(crate) use span::Span;

use serde::{Deserialize, Serialize};

/// A point of the unit sphere, the plane z = 1 or the upper hyperboloid.
pub(crate) type Point = glam::DVec3;

/// The centre of the tile.
pub(crate) const ORIGIN: Point = Point::Z;

/// A geodesic disc.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ball {
    pub centre: Point,
    pub radius: f64,
}
