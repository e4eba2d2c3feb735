//! The order in which a tile's pairs of edges are glued.
//!
//! The gluing goes in *stages* of equal length, and each closes one pair. Only the hexagon closes two pairs at once,
//! since together they are the ends of its tube.

use super::torus;
use crate::{geometry::Curvature, space::Tile};

/// The projective plane's rim is taken as this many pairs of opposite stretches.
pub(crate) const RIM_PAIRS: usize = 3;
/// A share that is within this many stages of a rest is at that rest, but for rounding.
const ROUNDING: f64 = 1e-9;

/// Counts the pairs of opposite edges, walls included.
pub(crate) fn pair_count(tile: &Tile) -> usize {
    if tile.edges.len() == 1 { RIM_PAIRS } else { tile.edges.len() / 2 }
}

pub(crate) fn stage_count(tile: &Tile) -> usize {
    match tile.curvature {
        Curvature::Flat if tile.has_walls() => usize::from(tile.has_seams()),
        Curvature::Flat => 2,
        _ => pair_count(tile),
    }
}

/// Returns the stage that closes a pair of edges, which must not be walls.
pub(crate) fn stage_of(tile: &Tile, pair: usize) -> usize {
    match tile.curvature {
        Curvature::Flat if tile.has_walls() => 0,
        Curvature::Flat if !tile.is_orientable() => usize::from(pair == 0),
        Curvature::Flat => usize::from(pair != torus::tube_pair(tile)),
        // Every other pair comes first, so that the first ones close apart from each other.
        _ => pair / 2 + pair % 2 * pair_count(tile).div_ceil(2),
    }
}

/// A moment of the gluing. At the rest after a stage, it is the end of that stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    pub stage: usize,
    /// This share of the stage is done.
    pub done: f64,
}

impl Moment {
    pub fn at(tile: &Tile, share: f64) -> Self {
        let stages = share * stage_count(tile) as f64;
        let stage = (stages - ROUNDING).ceil().max(1.0) - 1.0;
        Self { stage: stage as usize, done: (stages - stage).min(1.0) }
    }
}

/// Returns the share at which the gluing next rests, once it is glued up by `share`.
#[cfg(any(feature = "gui", test))]
pub(crate) fn next_rest(tile: &Tile, share: f64) -> f64 {
    let count = stage_count(tile).max(1) as f64;
    (((share * count + ROUNDING).floor() + 1.0) / count).min(1.0)
}
