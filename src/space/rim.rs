//! The walls of a rectangle, joined end to end into the closed rims of its surface.
//!
//! A box and a Möbius band have one rim, and a cylinder has two.

use glam::DVec2;

use super::{Gluing, Paving, Tile};
use crate::geometry::Point;

/// These are the indices of a rectangle's edges in [`Tile::edges`].
const RIGHT: usize = 0;
const TOP: usize = 1;
const LEFT: usize = 2;

/// A place on a wall.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OnRim {
    pub rim: usize,
    /// The distance along the rim from its start. It means the same in every copy of the tile.
    pub along: f64,
    /// Whether `along` grows here as one goes anticlockwise round the tile.
    pub is_anticlockwise: bool,
}

impl Tile {
    /// How many closed rims the walls make.
    pub fn rim_count(&self) -> usize {
        self.paving().map_or(0, Paving::rim_count)
    }

    /// The length of each rim, if there are any.
    pub fn rim_length(&self) -> f64 {
        self.paving().map_or(0.0, Paving::rim_length)
    }

    /// The place beside `p` on the wall that is edge number `wall`, or on its continuation in other copies of the tile.
    pub fn on_rim(&self, wall: usize, p: Point) -> Option<OnRim> {
        Some(self.paving()?.on_rim(wall, p))
    }
}

impl Paving {
    pub(super) fn rim_count(&self) -> usize {
        match self.gluing {
            Gluing::Torus | Gluing::KleinBottle => 0,
            Gluing::Moebius | Gluing::Box => 1,
            Gluing::Cylinder => 2,
        }
    }

    pub(super) fn rim_length(&self) -> f64 {
        match self.gluing {
            Gluing::Box => 4.0 * self.half.element_sum(),
            Gluing::Moebius => 4.0 * self.half.x,
            _ => 2.0 * self.half.x,
        }
    }

    fn on_rim(&self, wall: usize, p: Point) -> OnRim {
        let DVec2 { x: width, y: height } = 2.0 * self.half;
        let DVec2 { x, y } = p.truncate() + self.half;
        let (rim, along) = match (self.gluing, wall) {
            (Gluing::Box, RIGHT) => (0, width + y),
            (Gluing::Box, TOP) => (0, 2.0 * width + height - x),
            (Gluing::Box, LEFT) => (0, 2.0 * (width + height) - y),
            (Gluing::Moebius, TOP) => (0, width + x),
            (_, TOP) => (1, x),
            _ => (0, x),
        };
        let is_anticlockwise = self.gluing == Gluing::Box || wall != TOP;
        OnRim { rim, along: along.rem_euclid(self.rim_length()), is_anticlockwise }
    }
}
