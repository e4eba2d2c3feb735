//! Many parkings: sweeps over radii, their statistics, and searches for rare cases.

mod comparison;
pub(crate) mod hypersphere;
#[cfg(any(feature = "gui", test))]
pub(crate) mod measure;
mod observer;
pub(crate) mod pairs;
pub(crate) mod search;
mod structure;
mod summary;
mod sweep;
mod tally;

pub(crate) use comparison::Measured;
pub use comparison::{Comparison, Likeness, Spread};
pub(crate) use summary::summary;
pub(crate) use sweep::{Plan, Shard, Sweep, log_spaced};
pub(crate) use tally::Bin;
pub use tally::Tally;
