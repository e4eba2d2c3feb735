//! The process: discs land one by one, each uniformly in the space left, until none fits.

mod cover;
mod event;
mod grid;
mod history;
mod pixels;
mod process;
mod sieve;
mod squares;
mod weights;

pub(crate) use cover::Patch;
pub(crate) use event::Event;
pub(crate) use grid::Grid;
pub use history::Stage;
pub(crate) use history::{Arrival, Switch, fresh_seed, mix};
pub use process::Parking;

type Random = rand_xoshiro::Xoshiro256PlusPlus;

#[cfg(test)]
mod rectangle_tests;
#[cfg(test)]
mod tests;
