//! What one step of the engine did.

use serde::{Deserialize, Serialize};

use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Event {
    /// A point of the coarse disc fell outside the tile. This does not count as an attempt.
    Outside(Point),
    /// The candidate is too near `disc`. The copy of that disc that blocks it is centred on `at`.
    Blocked { candidate: Point, disc: usize, at: Point },
    /// The candidate is in a region's cover, but not in that copy of the region.
    Missed(Point),
    /// The candidate was folded into the tile and parked.
    Parked(Point),
    /// The coarse stage ended.
    Switched,
    /// The step did a bounded share of the work that comes before the next attempt.
    Working,
    /// No disc fits.
    Complete,
}
