//! Many parkings: sweeps over radii, their statistics, and searches for rare cases.

pub(crate) mod hypersphere;
#[cfg(any(feature = "gui", test))]
pub(crate) mod measure;
pub(crate) mod search;
mod summary;
mod sweep;
mod tally;

pub(crate) use summary::summary;
pub(crate) use sweep::{Plan, Shard, Sweep, log_ratios};
pub(crate) use tally::{Bin, Tally};
