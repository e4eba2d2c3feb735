//! Free space: where the centre of another disc could still go.
//!
//! It is cut along the Voronoi diagram of the discs' rims into [`Wedge`]s, each standing on a stretch of one
//! exclusion circle. Wedges are exact, disjoint and local, whatever shape the free space has. Following them
//! across Voronoi edges sews their boundary arcs into regions.

mod all_regions;
mod boundary;
mod cell;
mod circuits;
mod copies;
mod cut_cell;
mod fine_disc;
mod floors;
mod free_space;
mod kind;
mod neighbours;
mod outline;
mod sewing;
mod sewn;
mod shrinking;
mod size;
mod spacing;
mod survey;
mod tree;
mod vicinity;
mod walls;
mod wedge;

pub use boundary::RegionArc;
pub(crate) use cell::CellBound;
pub(crate) use circuits::{Circuit, Homecoming};
pub(crate) use cut_cell::CutCell;
pub(crate) use fine_disc::{FineDisc, MAX_ARCS, Verdict};
pub(crate) use free_space::{ArcId, FreeSpace};
pub use kind::RegionKind;
pub(crate) use neighbours::{Neighbours, Radii};
pub(crate) use sewn::{BoundaryArc, Sewn};
pub(crate) use shrinking::ShrinkingSpace;
pub(crate) use size::RegionSize;
pub(crate) use spacing::{Loneliest, Overlaps, Pair};
pub use survey::Region;
pub(crate) use survey::{Survey, largest_first};
use walls::WallStretch;
pub(crate) use wedge::{Sector, Wedge};
