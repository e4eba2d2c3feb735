//! The browser's side of the boundary. `assets/web/` has the scripts that it calls.

pub(crate) mod disk;
mod host;
pub(crate) mod threads;
pub(crate) mod window;

/// Shared memory needs headers that an ordinary web server does not send.
pub(crate) const HAS_THREADS: bool = false;
