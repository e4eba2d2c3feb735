//! Free space: where the centre of another disc could still go.
//!
//! It is cut along the Voronoi diagram of the discs' rims into [`Wedge`]s, each standing on a stretch of one
//! exclusion circle. Wedges are exact, disjoint and local, whatever shape the free space has. Following them
//! across Voronoi edges sews their boundary arcs into regions.

mod boundary;
mod cell;
mod circuits;
mod fine_disc;
mod floors;
mod free_space;
mod neighbours;
mod outline;
mod sewing;
mod spacing;
mod survey;
mod tree;
mod walls;
mod wedge;

pub use boundary::RegionArc;
pub(crate) use circuits::{Circuit, Homecoming};
pub(crate) use fine_disc::{FineDisc, MAX_ARCS, Verdict};
pub(crate) use free_space::{ArcId, FreeSpace};
pub(crate) use neighbours::{Neighbours, Radii};
pub(crate) use sewing::{BoundaryArc, Sewn};
pub(crate) use spacing::{Overlaps, Pair};
pub(crate) use survey::Survey;
pub use survey::{Region, RegionKind};
use walls::WallStretch;
pub(crate) use wedge::{Sector, Wedge};
