//! The desktop's side of the boundary.

pub(crate) mod disk;
mod drafts;
#[cfg(feature = "gui")]
pub(crate) mod threads;
#[cfg(feature = "gui")]
pub(crate) mod window;

/// Whether work can go on beside this thread, in the same memory.
pub(crate) const HAS_THREADS: bool = true;
