//! The process: discs land one by one, each uniformly in the space left, until none fits.

mod classes;
mod coarse;
mod cover;
mod discs;
mod event;
mod file_coordinates;
mod grid;
mod history;
mod mixture;
mod noise;
mod polygons;
mod process;
mod recipe;
mod sieve;
mod weights;

pub(crate) use classes::Census;
pub(crate) use cover::CoverPart;
pub(crate) use event::Event;
pub(crate) use file_coordinates::{CoordinateSystem, FileCoordinates, Plane};
#[cfg(feature = "gui")]
pub(crate) use grid::Block;
pub(crate) use grid::Grid;
pub use history::Stage;
pub(crate) use history::{Arrival, Placed, Switch, fresh_seed, mix};
#[cfg(feature = "gui")]
pub(crate) use mixture::MAX_CONTRAST;
pub(crate) use mixture::{MAX_SIZES, Mixture, Size};
pub(crate) use noise::Noise;
pub use process::{Parking, Stop};
pub(crate) use process::{checked_coverage, is_complete, is_complete_but_for};
pub(crate) use recipe::Recipe;

pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// A size that is arriving now. Its radius is in the tile's units.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Arriving {
    /// The size has this number in the mixture.
    size: usize,
    radius: f64,
    /// The size gets this share of the attempts.
    share: f64,
}

#[cfg(test)]
mod tests;
